import { realpath, stat } from "node:fs/promises";
import { basename } from "node:path";
import { pathToFileURL } from "node:url";
import { type CalibrationResult, Calibrator, calibrationFileText } from "../../calibration/calibrator.js";
import { summarize } from "../../calibration/summary.js";
import { listImageSequence } from "../../config/sources/image-sequence.js";
import { messageOf } from "../../errors/command-error.js";
import type { Frame } from "../../tracking/types.js";
import { readImage } from "../footage/read-image.js";
import { videoFrames } from "../footage/video-frames.js";
import { toPath } from "../local-paths.js";
import { causeOf, nodeFiles } from "../node-files.js";
import { nodeStore } from "../node-store.js";
import { reportingTo } from "./reporting.js";
import type { Terminal } from "./terminal.js";

export interface CalibrateOptions {
  /** A folder of images, or a video. */
  readonly footage: string;
  readonly output: string;
  readonly deviceID?: string;
}

/** Images of one size that show a board. Photos that were taken upright and sideways are two cameras. */
interface SizeGroup {
  readonly calibrator: Calibrator;
  readonly names: string[];
  views: number;
}

/** Undefined for a file, which is taken to be a video. */
async function listImages(footage: string): Promise<string[] | undefined> {
  const facts = await stat(footage).catch((error: unknown) => {
    throw new Error(`${footage}: cannot be read: ${causeOf(error)}`);
  });
  if (!facts.isDirectory()) return undefined;
  const urls = await listImageSequence(pathToFileURL(`${footage}/`).href, nodeFiles);
  if (!urls.length) throw new Error(`${footage}: holds no images of a kind that is read, such as JPEG or PNG`);
  return urls;
}

async function refuseToReplace(output: string, inputs: readonly string[]): Promise<void> {
  const [target, ...sources] = await Promise.all([output, ...inputs].map((path) => realpath(path).catch(() => path)));
  if (sources.includes(target)) throw new Error(`${output}: is the footage itself; choose another --output`);
}

async function fromImages(urls: readonly string[], terminal: Terminal): Promise<Calibrator> {
  const groups = new Map<string, SizeGroup>();
  for (const [index, url] of urls.entries()) {
    terminal.progress(`image ${index + 1} of ${urls.length}`);
    let frame: Frame;
    try {
      frame = await readImage(url, nodeFiles);
    } catch (error) {
      terminal.report(`warning: ${messageOf(error)}`);
      continue;
    }
    const name = basename(toPath(url));
    const size = `${frame.width}×${frame.height}`;
    const group = groups.get(size) ?? { calibrator: new Calibrator(), names: [], views: 0 };
    const { corners, views } = group.calibrator.see(frame);
    if (!corners) {
      terminal.report(`warning: ${name}: shows no chessboard`);
      continue;
    }
    group.names.push(name);
    group.views = views;
    groups.set(size, group);
  }
  const [best, ...others] = [...groups].sort(([, a], [, b]) => b.views - a.views);
  for (const [size, { names }] of others) {
    for (const name of names)
      terminal.report(`warning: ${name}: is left out, as it has ${size} pixels, not ${best[0]}`);
  }
  return best?.[1].calibrator ?? new Calibrator();
}

async function fromVideo(path: string, terminal: Terminal): Promise<Calibrator> {
  const calibrator = new Calibrator();
  let frames = 0;
  let boardless = 0;
  for await (const frame of videoFrames(pathToFileURL(path).href, { onIssue: reportingTo(terminal).onIssue })) {
    const { corners, views } = calibrator.see(frame);
    if (!corners) boardless++;
    terminal.progress(`frame ${++frames}: ${views} views`);
  }
  if (boardless) terminal.report(`warning: ${boardless} of ${frames} frames show no chessboard`);
  return calibrator;
}

/** `model-tracker calibrate`: writes the file that `calibrationURI` names, or nothing. */
export async function calibrate({ footage, output, deviceID }: CalibrateOptions, terminal: Terminal): Promise<void> {
  const imageUrls = await listImages(footage);
  await refuseToReplace(output, imageUrls?.map((url) => toPath(url)) ?? [footage]);
  const calibrator = await (imageUrls ? fromImages(imageUrls, terminal) : fromVideo(footage, terminal));
  let result: CalibrationResult;
  try {
    result = calibrator.solve(deviceID);
  } catch (advice) {
    throw new Error(`${footage}: gives no calibration. ${messageOf(advice)}`);
  }
  const bytes = new TextEncoder().encode(calibrationFileText(result));
  await nodeStore.write(pathToFileURL(output).href, bytes, undefined).catch((error: unknown) => {
    throw new Error(`${output}: cannot be written: ${messageOf(error)}`);
  });
  for (const [heading, text] of summarize(result)) await terminal.print(`${heading}: ${text}`);
  terminal.report(`wrote ${output}`);
}
