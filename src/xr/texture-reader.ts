import type { AbstractEngine } from "@babylonjs/core/Engines/abstractEngine.js";
import { CARD_SIZE, givesTestCard, testCard } from "../input/test-card.js";

/** One triangle that covers the target, upside down, because WebGL reads the bottom row first. */
const VERTEX_SHADER = `#version 300 es
out vec2 uv;
void main() {
  vec2 corner = vec2(gl_VertexID & 1, gl_VertexID >> 1) * 2.0;
  uv = vec2(corner.x, 1.0 - corner.y);
  gl_Position = vec4(corner * 2.0 - 1.0, 0.0, 1.0);
}`;

/** Four bilinear taps average up to 4 x 4 texels, so that edges do not turn into stairs. */
const FRAGMENT_SHADER = `#version 300 es
precision highp float;
uniform sampler2D image;
uniform vec2 reach;
in vec2 uv;
out vec4 colour;
void main() {
  vec2 across = vec2(reach.x, -reach.y);
  vec4 sum = texture(image, uv + reach) + texture(image, uv - reach) + texture(image, uv + across) + texture(image, uv - across);
  colour = vec4(sum.rgb / 4.0, 1.0);
}`;

const POLL_MS = 2;

interface Size {
  readonly width: number;
  readonly height: number;
}

/** Shrinks a texture on the GPU and fetches the result without stalling the renderer. One read at a time. */
export class TextureReader {
  private readonly program: WebGLProgram;
  private readonly reach: WebGLUniformLocation | null;
  private readonly sampler: WebGLSampler;
  private readonly vertices: WebGLVertexArrayObject;
  private readonly framebuffer: WebGLFramebuffer;
  private readonly target: WebGLRenderbuffer;
  private readonly pixels: WebGLBuffer;
  private image: ImageData | undefined;
  private isDisposed = false;

  constructor(
    private readonly engine: AbstractEngine,
    private readonly gl: WebGL2RenderingContext,
  ) {
    this.program = gl.createProgram();
    for (const [kind, source] of [
      [gl.VERTEX_SHADER, VERTEX_SHADER],
      [gl.FRAGMENT_SHADER, FRAGMENT_SHADER],
    ] as const) {
      const shader = gl.createShader(kind) as WebGLShader;
      gl.shaderSource(shader, source);
      gl.compileShader(shader);
      gl.attachShader(this.program, shader);
      gl.deleteShader(shader);
    }
    gl.linkProgram(this.program);
    this.reach = gl.getUniformLocation(this.program, "reach");
    // The texture is the browser's, so its own filtering must not be changed.
    this.sampler = gl.createSampler();
    gl.samplerParameteri(this.sampler, gl.TEXTURE_MIN_FILTER, gl.LINEAR);
    gl.samplerParameteri(this.sampler, gl.TEXTURE_WRAP_S, gl.CLAMP_TO_EDGE);
    gl.samplerParameteri(this.sampler, gl.TEXTURE_WRAP_T, gl.CLAMP_TO_EDGE);
    this.vertices = gl.createVertexArray();
    this.framebuffer = gl.createFramebuffer();
    this.target = gl.createRenderbuffer();
    this.pixels = gl.createBuffer();
  }

  /** Whether it gives back a known image. Nothing if the reader or the context ends meanwhile. */
  async prove(): Promise<boolean | undefined> {
    const { gl } = this;
    const texture = gl.createTexture();
    this.keepingState(() => {
      gl.bindTexture(gl.TEXTURE_2D, texture);
      // As a camera's image is.
      gl.pixelStorei(gl.UNPACK_FLIP_Y_WEBGL, true);
      gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA, gl.RGBA, gl.UNSIGNED_BYTE, testCard());
    });
    const image = await this.read(texture, CARD_SIZE, CARD_SIZE.width / 2).finally(() => gl.deleteTexture(texture));
    return image && givesTestCard(async () => image);
  }

  /**
   * The texture is used only before this returns, and the image is valid until the next read. Gives nothing if the
   * reader or the context ends meanwhile.
   */
  async read(texture: WebGLTexture, full: Size, longerSide: number): Promise<ImageData | undefined> {
    const { gl } = this;
    const zoom = Math.min(1, longerSide / Math.max(full.width, full.height));
    const size = { width: Math.round(full.width * zoom), height: Math.round(full.height * zoom) };
    const image = this.keepingState(() => this.draw(texture, size, zoom < 1));
    const fence = gl.fenceSync(gl.SYNC_GPU_COMMANDS_COMPLETE, 0);
    if (!fence) return undefined;
    gl.flush();
    do await new Promise((resolve) => setTimeout(resolve, POLL_MS));
    while (gl.clientWaitSync(fence, 0, 0) === gl.TIMEOUT_EXPIRED);
    gl.deleteSync(fence);
    if (this.isDisposed || gl.isContextLost()) return undefined;
    gl.bindBuffer(gl.PIXEL_PACK_BUFFER, this.pixels);
    gl.getBufferSubData(gl.PIXEL_PACK_BUFFER, 0, image.data);
    gl.bindBuffer(gl.PIXEL_PACK_BUFFER, null);
    return image;
  }

  dispose(): void {
    const { gl } = this;
    this.isDisposed = true;
    gl.deleteProgram(this.program);
    gl.deleteSampler(this.sampler);
    gl.deleteVertexArray(this.vertices);
    gl.deleteFramebuffer(this.framebuffer);
    gl.deleteRenderbuffer(this.target);
    gl.deleteBuffer(this.pixels);
  }

  /** Gives the image that the pixels on their way will fit. */
  private draw(texture: WebGLTexture, { width, height }: Size, shrinks: boolean): ImageData {
    const { gl } = this;
    gl.bindFramebuffer(gl.FRAMEBUFFER, this.framebuffer);
    if (this.image?.width !== width || this.image.height !== height) {
      this.image = new ImageData(width, height);
      gl.bindRenderbuffer(gl.RENDERBUFFER, this.target);
      gl.renderbufferStorage(gl.RENDERBUFFER, gl.RGBA8, width, height);
      gl.framebufferRenderbuffer(gl.FRAMEBUFFER, gl.COLOR_ATTACHMENT0, gl.RENDERBUFFER, this.target);
      gl.bindRenderbuffer(gl.RENDERBUFFER, null);
    }
    gl.viewport(0, 0, width, height);
    gl.useProgram(this.program);
    gl.uniform2f(this.reach, shrinks ? 0.25 / width : 0, shrinks ? 0.25 / height : 0);
    gl.activeTexture(gl.TEXTURE0);
    gl.bindTexture(gl.TEXTURE_2D, texture);
    gl.bindSampler(0, this.sampler);
    gl.bindVertexArray(this.vertices);
    gl.drawArrays(gl.TRIANGLES, 0, 3);
    gl.bindBuffer(gl.PIXEL_PACK_BUFFER, this.pixels);
    gl.bufferData(gl.PIXEL_PACK_BUFFER, this.image.data.length, gl.STREAM_READ);
    gl.readPixels(0, 0, width, height, gl.RGBA, gl.UNSIGNED_BYTE, 0);
    return this.image;
  }

  /** Babylon remembers what it has told the context, and must find that true or forget it. */
  private keepingState<Result>(work: () => Result): Result {
    const { gl } = this;
    const framebuffer = gl.getParameter(gl.FRAMEBUFFER_BINDING);
    const enabled = [gl.BLEND, gl.CULL_FACE, gl.SCISSOR_TEST].filter((ability) => gl.isEnabled(ability));
    for (const ability of enabled) gl.disable(ability);
    try {
      return work();
    } finally {
      for (const ability of enabled) gl.enable(ability);
      gl.bindBuffer(gl.PIXEL_PACK_BUFFER, null);
      gl.bindVertexArray(null);
      gl.bindSampler(0, null);
      gl.bindTexture(gl.TEXTURE_2D, null);
      gl.bindFramebuffer(gl.FRAMEBUFFER, framebuffer);
      this.engine.wipeCaches(true);
    }
  }
}
