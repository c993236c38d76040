import { transfer } from "comlink";
import { type Issue, IssueCode } from "../errors/issues.js";
import { withStore } from "../files/file-store.js";
import { readFile } from "../files/read-file.js";
import { toBitmap } from "../input/bitmaps.js";
import type { ModelFiles } from "../models/decoders.js";
import { loadModel } from "../models/load-model.js";
import type { SessionPlatform } from "../session/platform.js";
import { TrackingSession } from "../session/tracking-session.js";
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
import { checkCalibration, trackImage } from "./track-image.js";
import type { SessionNews, TrackingApi } from "./tracking-api.js";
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
  let session: TrackingSession;
  const reader = new BitmapReader();
  let supplied = new SuppliedFileSet(new Map());
  const files = (): ModelFiles => ({
    ...withStore(supplied.over(browserFiles), browserStore()),
    decode: decodeInWorker,
  });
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
        return { mesh: await loadModel(url, files(), { onIssue }), warnings };
      }),
    traceEdges: (parts, pose, camera) => toOutcome(() => traceEdges(parts, pose, camera)),
    preview: (source, parameters) => toOutcome(() => previewConfiguration(source, parameters, files())),
    proveReading: (cards, videoCard) => toOutcome(() => proveReading(reader, cards, videoCard)),
    open: (source, options) =>
      toOutcome(async () => {
        const calibration = checkCalibration(options.calibration);
        session = await TrackingSession.open(source, files(), { ...options, calibration }, workerPlatform());
        const { trackerType, imageSource, warnings } = session;
        return { trackerType, imageSource, warnings };
      }),
    command: (command) => toOutcome(() => session.command(command)),
    readShape: (anchorName) => toOutcome(async () => session.shapeOf(anchorName)),
    async track(given, facts) {
      let image: ImageBitmap | undefined;
      const outcome = await toOutcome(async () => {
        image = await asBitmap(given);
        return trackImage(session, reader, image, facts);
      });
      if ("value" in outcome) return transfer(outcome, [outcome.value.image, outcome.value.background ?? []].flat());
      image?.close();
      return outcome;
    },
  };
}
