import type { Camera } from "@babylonjs/core/Cameras/camera.js";
import { ShaderStore } from "@babylonjs/core/Engines/shaderStore.js";
import { ShaderLanguage } from "@babylonjs/core/Materials/shaderLanguage.js";
import type { BaseTexture } from "@babylonjs/core/Materials/Textures/baseTexture.js";
import { Color4 } from "@babylonjs/core/Maths/math.color.js";
import { PostProcess } from "@babylonjs/core/PostProcesses/postProcess.js";
import type { Scene } from "@babylonjs/core/scene.js";
import type { Share } from "./image-fit.js";

const NAME = "modelTrackerImage";
const NOTHING = new Color4(0, 0, 0, 0);

const GLSL = `varying vec2 vUV;
uniform sampler2D textureSampler, drawn, image;
uniform vec2 share;
uniform vec3 border;
void main() {
  vec2 at = (vUV - .5) * share;
  vec3 behind = mix(texture2D(image, at + .5).rgb, border, step(.5, max(abs(at.x), abs(at.y))));
  float open = 1. - clamp(texture2D(drawn, vUV).a, 0., 1.);
  vec3 light = pow(texture2D(textureSampler, vUV).rgb, vec3(2.2)) + open * pow(behind, vec3(2.2));
  gl_FragColor = vec4(pow(light, vec3(1. / 2.2)), 1.);
}`;

const WGSL = `varying vUV: vec2f;
${["textureSampler", "drawn", "image"].map((name) => `var ${name}Sampler: sampler;\nvar ${name}: texture_2d<f32>;`).join("\n")}
uniform share: vec2f;
uniform border: vec3f;
@fragment
fn main(input: FragmentInputs) -> FragmentOutputs {
  let at = (input.vUV - .5) * uniforms.share;
  let behind = mix(textureSample(image, imageSampler, at + .5).rgb, uniforms.border, step(.5, max(abs(at.x), abs(at.y))));
  let open = 1. - clamp(textureSample(drawn, drawnSampler, input.vUV).a, 0., 1.);
  let light = pow(textureSample(textureSampler, textureSamplerSampler, input.vUV).rgb, vec3f(2.2)) + open * pow(behind, vec3f(2.2));
  fragmentOutputs.color = vec4f(pow(light, vec3f(1. / 2.2)), 1.);
}`;

interface Request {
  readonly owner: object;
  readonly camera: Camera;
  readonly texture: BaseTexture;
  readonly share: Share;
}

const compositors = new WeakMap<Scene, ImageCompositor>();

/** Puts an image behind a scene after all its post-processes, so that tone mapping changes the scene alone. */
export class ImageCompositor {
  private request: Request | undefined;
  private pass: PostProcess | undefined;
  private ownClearColor: Color4 | undefined;

  private constructor(private readonly scene: Scene) {
    ShaderStore.ShadersStore[`${NAME}FragmentShader`] = GLSL;
    ShaderStore.ShadersStoreWGSL[`${NAME}FragmentShader`] = WGSL;
  }

  /** A scene has one. Of several images, it shows the last. */
  static of(scene: Scene): ImageCompositor {
    const compositor = compositors.get(scene) ?? new ImageCompositor(scene);
    compositors.set(scene, compositor);
    return compositor;
  }

  /** Call it before each render. */
  show(request: Request): void {
    const { scene } = this;
    const { camera } = request;
    if (this.request?.camera !== camera) this.withdraw(this.request?.owner);
    this.request = request;
    this.pass ??= this.createPass();
    // A pipeline that is built anew puts its passes at the end.
    if (camera._postProcesses.filter(Boolean).at(-1) !== this.pass) {
      camera.detachPostProcess(this.pass);
      camera.attachPostProcess(this.pass);
    }
    if (this.ownClearColor) return;
    // The scene's alpha then says how much of the image it covers.
    const own = scene.clearColor;
    this.ownClearColor = own;
    scene.clearColor = NOTHING;
    scene.onAfterRenderObservable.addOnce(() => {
      if (scene.clearColor === NOTHING) scene.clearColor = own;
      this.ownClearColor = undefined;
    });
  }

  withdraw(owner: object | undefined): void {
    if (!this.request || this.request.owner !== owner) return;
    this.pass?.dispose(this.request.camera);
    this.pass = this.request = undefined;
  }

  private createPass(): PostProcess {
    const engine = this.scene.getEngine();
    const shaderLanguage = engine.isWebGPU ? ShaderLanguage.WGSL : ShaderLanguage.GLSL;
    const inputs = { uniforms: ["share", "border"], samplers: ["drawn", "image"] };
    const pass = new PostProcess(NAME, NAME, { ...inputs, size: 1, engine, shaderLanguage });
    pass.onApplyObservable.add((effect) => {
      const { camera, texture, share } = this.request as Request;
      // The first pass still has the scene's own alpha, which later ones may overwrite.
      effect.setTextureFromPostProcess("drawn", camera._postProcesses.find(Boolean) ?? null);
      effect.setTexture("image", texture);
      effect.setFloat2("share", share[0], -share[1]);
      effect.setColor3("border", this.ownClearColor ?? NOTHING);
    });
    return pass;
  }
}
