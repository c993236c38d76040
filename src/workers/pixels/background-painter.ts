import type { LineDrawing } from "../../anchors/types.js";
import { ReusedCanvas } from "../../input/reused-canvas.js";
import type { FrameResult } from "../../session/types.js";
import type { Frame } from "../../tracking/types.js";

export function toImageData({ width, height, data }: Frame): ImageData {
  return new ImageData(new Uint8ClampedArray(data), width, height);
}

function drawLines(pen: OffscreenCanvasRenderingContext2D, { lines, colors, lineWidth }: LineDrawing): void {
  // One stroke for each colour is far quicker than one for each dash.
  const paths = new Map<string, Path2D>();
  for (let at = 0; at < lines.length; at += 4) {
    const colour = `rgb(${colors[at]} ${colors[at + 1]} ${colors[at + 2]} / ${colors[at + 3] / 255})`;
    const path = paths.get(colour) ?? new Path2D();
    paths.set(colour, path);
    path.moveTo(lines[at] + 0.5, lines[at + 1] + 0.5);
    path.lineTo(lines[at + 2] + 0.5, lines[at + 3] + 0.5);
  }
  pen.lineWidth = lineWidth;
  for (const [colour, path] of paths) {
    pen.strokeStyle = colour;
    pen.stroke(path);
  }
}

/** Makes the image to show behind the scene, where the camera's own will not do. */
export class BackgroundPainter {
  private readonly canvas = new ReusedCanvas();

  /** @param thickness For a frame that was not shrunk, so that lines are as wide however it was read. */
  async paint(image: ImageBitmap, result: FrameResult, thickness: number): Promise<ImageBitmap | undefined> {
    const { intrinsics, lineModels = [], undistortedImage } = result;
    const undistorted = undistortedImage && (await createImageBitmap(toImageData(undistortedImage)));
    if (lineModels.length === 0) return undistorted;
    const pen = this.canvas.sized(image.width, image.height);
    pen.setTransform(image.width / intrinsics.width, 0, 0, image.height / intrinsics.height, 0, 0);
    pen.drawImage(undistorted ?? image, 0, 0, intrinsics.width, intrinsics.height);
    undistorted?.close();
    for (const drawing of lineModels) drawLines(pen, { ...drawing, lineWidth: thickness * drawing.lineWidth });
    return pen.canvas.transferToImageBitmap();
  }
}
