import { transfer } from "comlink";
import { type Issue, IssueCode } from "../errors/issues.js";
import type { FileAccess } from "../files/file-access.js";
import { withStore } from "../files/file-store.js";
import { readFile } from "../files/read-file.js";
import { toBitmap } from "../input/bitmaps.js";
import { loadModel } from "../models/load-model.js";
import type { SessionPlatform } from "../session/platform.js";
import { browserFiles } from "./browser-files.js";
import { browserStore } from "./browser-store.js";
import { previewConfiguration } from "./configuration-preview.js";
import { DetectionPool } from "./detection-pool.js";
import { traceEdges } from "./edge-tracing.js";
import { poolLearner } from "./learning-pool.js";
import { decodeInWorker } from "./on-demand/decoding-client.js";
import { loadAddOn } from "./on-demand/worker-add-ons.js";
import { BitmapReader } from "./pixels/bitmap-reader.js";
import { SuppliedFileSet } from "./supplied-files.js";
import type { SessionNews, TrackingApi } from "./tracking-api.js";
import { TrackingHost } from "./tracking-host.js";
import { holdLock, toOutcome } from "./worker-protocol.js";

/** This worker starts the others from its own script, so frames and views reach them without crossing the page. */
function workerPlatform(): SessionPlatform {
  const tell = (news: SessionNews): void => postMessage({ news });
  return {
    store: browserStore(),
    learner: poolLearner(location.href),
    createDetector: () => new DetectionPool(location.href),
    loadAddOn,
    onIssue: (issue) => tell({ issue }),
    onAutoInitStatus: (status, objectName) => tell({ autoInit: { status, objectName } }),
  };
}

async function asBitmap(image: ImageBitmap | VideoFrame): Promise<ImageBitmap> {
  return image instanceof ImageBitmap ? image : toBitmap(image, "An image").finally(() => image.close());
}

async function proveReading(reader: BitmapReader, cards: ImageBitmap[], videoCard?: VideoFrame): Promise<boolean> {
  const fromVideo = videoCard && (await asBitmap(videoCard).catch(() => undefined));
  try {
    await reader.chooseWay(cards);
    return fromVideo !== undefined && (await reader.readsRightly([fromVideo]));
  } finally {
    for (const card of [...cards, fromVideo]) card?.close();
  }
}

export function trackingRole(): TrackingApi {
  let host: TrackingHost;
  const reader = new BitmapReader();
  let supplied = new SuppliedFileSet(new Map());
  const files = (): FileAccess => withStore(supplied.over(browserFiles), browserStore());
  return {
    holdLock,
    supplyFiles: (given) =>
      toOutcome(async () => {
        supplied = new SuppliedFileSet(given);
      }),
    readFile: (url) =>
      toOutcome(
        async () => supplied.find(url) ?? new Blob([(await readFile(files(), url, IssueCode.fileRead)) as BlobPart]),
      ),
    readModel: (url) =>
      toOutcome(async () => {
        const warnings: Issue[] = [];
        const onIssue = (issue: Issue): void => void warnings.push(issue);
        return { mesh: await loadModel(url, { ...files(), decode: decodeInWorker }, { onIssue }), warnings };
      }),
    traceEdges: (parts, pose, camera) => toOutcome(() => traceEdges(parts, pose, camera)),
    preview: (source, parameters) => toOutcome(() => previewConfiguration(source, parameters, files())),
    proveReading: (cards, videoCard) => toOutcome(() => proveReading(reader, cards, videoCard)),
    open: (source, options) =>
      toOutcome(async () => {
        host = await TrackingHost.open(source, options, files(), workerPlatform(), reader);
        return { trackerType: host.session.trackerType, imageSource: host.imageSource, warnings: host.warnings };
      }),
    command: (command) => toOutcome(() => host.command(command)),
    readShape: (anchorName) => toOutcome(async () => host.session.shapeOf(anchorName)),
    track: async (given, facts) => {
      const bitmap = await toOutcome(() => asBitmap(given));
      if ("error" in bitmap) return bitmap;
      const image = bitmap.value;
      const outcome = await toOutcome(() => host.track(image, facts));
      if ("error" in outcome) {
        image.close();
        return outcome;
      }
      const { background } = outcome.value;
      return transfer(outcome, background ? [image, background] : [image]);
    },
  };
}
