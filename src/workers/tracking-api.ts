import type { Command } from "../commands/command-types.js";
import type { ConfigurationSource, ImageSource, TrackerParameters } from "../config/types.js";
import type { Issue } from "../errors/issues.js";
import type { Intrinsics } from "../geometry/intrinsics.js";
import type { Pose } from "../geometry/pose.js";
import type { TriangleMesh } from "../geometry/triangle-mesh.js";
import type { AutoInitStatus } from "../init-data/types.js";
import type { FrameFacts } from "../input/frame-source.js";
import type { ProjectFiles } from "../input/project-files.js";
import type { SessionOptions } from "../session/types.js";
import type { ModelShape } from "../tracking/model/model-shape.js";
import type { ModelPart } from "../tracking/types.js";
import type { ConfigurationPreview } from "./configuration-preview.js";
import type { TrackedFrame } from "./track-image.js";
import type { Outcome, WorkerLifeSign } from "./worker-protocol.js";

export interface OpenedSession {
  readonly trackerType: string;
  readonly imageSource: ImageSource;
  readonly warnings: readonly Issue[];
}

/** What the worker tells unasked. It is posted beside Comlink's answers, so it keeps its order among them. */
export interface SessionNews {
  readonly issue?: Issue;
  readonly autoInit?: { readonly status: AutoInitStatus; readonly objectName: string };
}

export interface ReadModel {
  readonly mesh: TriangleMesh;
  /** Of colours that could not be read. */
  readonly warnings: readonly Issue[];
}

/** What the tracking worker offers. It hosts one session, so `open` comes once, before commands and frames. */
export interface TrackingApi extends WorkerLifeSign {
  supplyFiles(files: ProjectFiles): Promise<Outcome<void>>;
  /** For the page's image sources, which may play any file that the worker can reach. */
  readFile(url: string): Promise<Outcome<Blob>>;
  /** This and `traceEdges` need no session. */
  readModel(url: string): Promise<Outcome<ReadModel>>;
  traceEdges(parts: readonly ModelPart[], pose: Pose, camera: Intrinsics): Promise<Outcome<Float32Array>>;
  preview(source: ConfigurationSource, parameters: TrackerParameters): Promise<Outcome<ConfigurationPreview>>;
  /** Chooses a way of reading that gives these test cards, or fails. Says whether it also reads the video frame. */
  proveReading(cards: ImageBitmap[], videoCard?: VideoFrame): Promise<Outcome<boolean>>;
  open(source: ConfigurationSource, options: SessionOptions): Promise<Outcome<OpenedSession>>;
  command(command: Command): Promise<Outcome<unknown>>;
  readShape(anchorName: string): Promise<Outcome<ModelShape | undefined>>;
  track(image: ImageBitmap | VideoFrame, facts: FrameFacts): Promise<Outcome<TrackedFrame>>;
}
