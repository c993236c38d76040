import { mkdir, realpath, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import sharp from "sharp";
import type { Frame, TrackingState } from "../tracking/types.js";
import { isLocal, toPath } from "./local-paths.js";
import { causeOf } from "./node-files.js";

const COLOURS: Readonly<Record<TrackingState, string>> = { tracked: "#00ff00", critical: "#ffff00", lost: "#ff0000" };

function toSvg({ width, height }: Frame, lines: Float32Array, state: TrackingState): string {
  let path = "";
  // SVG has the top-left pixel's centre at (0.5, 0.5).
  for (let i = 0; i < lines.length; i += 2) {
    path += `${i % 4 ? "L" : "M"}${(lines[i] + 0.5).toFixed(2)} ${(lines[i + 1] + 0.5).toFixed(2)}`;
  }
  const stroke = `stroke="${COLOURS[state]}" stroke-width="${Math.max(1.5, width / 640)}" stroke-linecap="round"`;
  const size = `width="${width}" height="${height}"`;
  return `<svg xmlns="http://www.w3.org/2000/svg" ${size}><path d="${path}" fill="none" ${stroke}/></svg>`;
}

/** Creates the folder. The footage's own is refused: overlays would replace its images or join the sequence. */
export async function prepareOverlayFolder(folder: string, firstFrameUrl: string): Promise<void> {
  await mkdir(folder, { recursive: true }).catch((error: unknown) => {
    throw new Error(`${folder}: the overlay folder cannot be created: ${causeOf(error)}`);
  });
  if (!isLocal(firstFrameUrl)) return;
  const footage = await realpath(dirname(toPath(firstFrameUrl))).catch(() => undefined);
  if (footage === (await realpath(folder)))
    throw new Error(`${folder}: holds the footage; give --overlay another folder`);
}

/** Saves a frame with the line model drawn in, as `00012.png` for frame 12. */
export async function writeOverlay(
  folder: string,
  index: number,
  frame: Frame,
  lines: Float32Array,
  state: TrackingState,
): Promise<void> {
  const png = await sharp(frame.data, { raw: { width: frame.width, height: frame.height, channels: 4 } })
    .composite([{ input: Buffer.from(toSvg(frame, lines, state)) }])
    .removeAlpha()
    .png({ compressionLevel: 2 })
    .toBuffer();
  const path = join(folder, `${String(index).padStart(5, "0")}.png`);
  await writeFile(path, png).catch((error: unknown) => {
    throw new Error(`${path}: cannot be written: ${causeOf(error)}`);
  });
}
