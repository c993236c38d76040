import { mkdir, realpath, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import sharp from "sharp";
import type { LineDrawing } from "../../anchors/types.js";
import type { Frame } from "../../tracking/types.js";
import { isLocal, toPath } from "../local-paths.js";
import { causeOf } from "../node-files.js";
import type { Step } from "../sequence-tracker.js";

function toSvgPaths({ lines, colors, lineWidth }: LineDrawing): string[] {
  const paths = new Map<string, string>();
  for (let at = 0; at < lines.length; at += 4) {
    const colour = `#${Buffer.from(colors.subarray(at, at + 4)).toString("hex")}`;
    // SVG has the top-left pixel's centre at (0.5, 0.5).
    const [x0, y0, x1, y1] = Array.from(lines.subarray(at, at + 4), (value) => (value + 0.5).toFixed(2));
    paths.set(colour, `${paths.get(colour) ?? ""}M${x0} ${y0}L${x1} ${y1}`);
  }
  return [...paths].map(([colour, path]) => `<path d="${path}" stroke="${colour}" stroke-width="${lineWidth}"/>`);
}

function toSvg({ width, height }: Frame, drawings: readonly LineDrawing[]): string {
  const attributes = `width="${width}" height="${height}" fill="none" stroke-linecap="round"`;
  return `<svg xmlns="http://www.w3.org/2000/svg" ${attributes}>${drawings.flatMap(toSvgPaths).join("")}</svg>`;
}

function toImage({ width, height, data }: Frame): ReturnType<typeof sharp> {
  return sharp(data, { raw: { width, height, channels: 4 } });
}

async function writePng(path: string, image: ReturnType<typeof sharp>): Promise<void> {
  await writeFile(path, await image.removeAlpha().png({ compressionLevel: 2 }).toBuffer()).catch((error: unknown) => {
    throw new Error(`${path}: cannot be written: ${causeOf(error)}`);
  });
}

/** Creates the folder. The footage's own is refused: overlays would replace its images or join the sequence. */
export async function prepareOverlayFolder(folder: string, firstFrameUrl = ""): Promise<void> {
  await mkdir(folder, { recursive: true }).catch((error: unknown) => {
    throw new Error(`${folder}: the overlay folder cannot be created: ${causeOf(error)}`);
  });
  if (!isLocal(firstFrameUrl)) return;
  const footage = await realpath(dirname(toPath(firstFrameUrl))).catch(() => undefined);
  if (footage === (await realpath(folder)))
    throw new Error(`${folder}: holds the footage; give --overlay another folder`);
}

/** Saves a frame with the line model drawn in, as `00012.png` for frame 12, and any debug image beside it. */
export async function writeOverlay(folder: string, index: number, step: Step): Promise<void> {
  const { frame, undistortedImage = frame, lineModels = [], debugImage } = step;
  const path = join(folder, String(index).padStart(5, "0"));
  const background = toImage(undistortedImage).resize(frame.width, frame.height, { fit: "fill" });
  await writePng(`${path}.png`, background.composite([{ input: Buffer.from(toSvg(frame, lineModels)) }]));
  if (debugImage) await writePng(`${path}-debug.png`, toImage(debugImage));
}
