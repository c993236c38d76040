import { transfer } from "comlink";
import type { Command } from "../commands/command-types.js";
import type { ConfigurationSource, TrackerParameters } from "../config/types.js";
import type { CommandError } from "../errors/command-error.js";
import { WORKER_SOURCE } from "../generated/worker-source.js";
import type { ModelImporter } from "../importers/model-importer.js";
import { drawnCopy, tellsRotation } from "../input/bitmaps.js";
import type { FrameFacts } from "../input/frame-source.js";
import type { ProjectFiles } from "../input/project-files.js";
import { testCard } from "../input/test-card.js";
import type { SessionOptions } from "../session/types.js";
import type { ConfigurationPreview } from "./configuration-preview.js";
import { supplyDecoders } from "./on-demand/decoder-supply.js";
import type { TrackedFrame } from "./track-image.js";
import type { OpenedSession, SessionNews, TrackingApi } from "./tracking-api.js";
import { WorkerLink } from "./worker-link.js";

/** The page's end of the tracking worker. Meshes and images are moved to it, not copied. */
export class TrackingClient extends WorkerLink<TrackingApi> {
  /** It must last as long as the worker, which starts its own workers from it. */
  private readonly url: string | undefined;
  private takesVideoFrames = false;

  constructor(
    createWorker: (() => Worker) | undefined,
    onDeath: (error: CommandError) => void,
    onNews: (news: SessionNews) => void,
  ) {
    const workerOrUrl = createWorker
      ? createWorker()
      : URL.createObjectURL(new Blob([WORKER_SOURCE], { type: "text/javascript" }));
    if (createWorker && !(workerOrUrl instanceof Worker)) throw new TypeError("createWorker must return a new Worker.");
    super(workerOrUrl, "tracking", onDeath, (issue) => onNews({ issue }));
    this.url = typeof workerOrUrl === "string" ? workerOrUrl : undefined;
    this.worker.onmessage = ({ data }): void => data.news && onNews(data.news);
  }

  /** Lets the worker ask for the decoders that its models need. */
  offerDecoders(importers: readonly ModelImporter[]): void {
    supplyDecoders(this.worker, importers);
  }

  /** The browser ends the learning and detection workers together with their owner. */
  override terminate(reason?: CommandError): void {
    this.worker.onmessage = null;
    super.terminate(reason);
    if (this.url) URL.revokeObjectURL(this.url);
  }

  supplyFiles(files: ProjectFiles): Promise<void> {
    return this.call((worker) => worker.supplyFiles(files));
  }

  readFile(url: string): Promise<Blob> {
    return this.call((worker) => worker.readFile(url));
  }

  preview(source: ConfigurationSource, parameters: TrackerParameters): Promise<ConfigurationPreview> {
    return this.call((worker) => worker.preview(source, parameters));
  }

  open(source: ConfigurationSource, options: SessionOptions): Promise<OpenedSession> {
    const meshes = [options, ...(options.anchors ?? [])].flatMap((owner) => owner.meshes ?? []);
    const buffers = meshes.flatMap(({ mesh }) => [mesh.positions.buffer, mesh.indices.buffer]);
    return this.call((worker) => worker.open(source, transfer(options, buffers)));
  }

  command(command: Command): Promise<unknown> {
    return this.call((worker) => worker.command(command));
  }

  /** Sends test cards by each way that images take to the worker. Rejects if their pixels cannot be read. */
  async proveReading(): Promise<void> {
    const card = await createImageBitmap(testCard());
    const cards = [card, drawnCopy(card)];
    const videoCard = tellsRotation() ? new VideoFrame(card, { timestamp: 0 }) : undefined;
    const moved = transfer(cards, videoCard ? [...cards, videoCard] : cards);
    this.takesVideoFrames = await this.call((worker) => worker.proveReading(moved, videoCard));
  }

  track(given: ImageBitmap | VideoFrame, facts: FrameFacts): Promise<TrackedFrame> {
    const image = given instanceof ImageBitmap || this.takesVideoFrames ? given : drawnCopy(given);
    if (image !== given) given.close();
    return this.call((worker) => worker.track(transfer(image, [image]), facts));
  }
}
