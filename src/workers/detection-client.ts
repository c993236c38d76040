import { transfer } from "comlink";
import type { Detector } from "../autoinit/types.js";
import type { ModelPart } from "../tracking/types.js";
import type { DetectionApi } from "./detection-role.js";
import { WorkerLink } from "./worker-link.js";

/** The tracking worker's end of the detection worker, which all objects share for as long as one needs it. */
export class DetectionClient {
  private readonly ids = new Set<number>();
  private nextId = 0;
  private link: WorkerLink<DetectionApi> | undefined;

  constructor(private readonly workerUrl: string) {}

  createDetector(): Detector {
    this.link ??= new WorkerLink<DetectionApi>(this.workerUrl, "detection");
    const { link } = this;
    const id = this.nextId++;
    let sentParts: readonly ModelPart[] | undefined;
    this.ids.add(id);
    return {
      async setTarget({ parts, ...target }) {
        await link.call((worker) => worker.setTarget(id, target, parts === sentParts ? undefined : parts));
        sentParts = parts;
      },
      detect({ width, height, data }, camera, options) {
        const copy = new Uint8Array(data);
        return link.call((worker) =>
          worker.detect(id, transfer({ width, height, data: copy }, [copy.buffer]), camera, options),
        );
      },
      dispose: () => this.release(id),
    };
  }

  private release(id: number): void {
    if (!this.ids.delete(id)) return;
    if (this.ids.size > 0) {
      // It fails only if the worker is gone, and its memory with it.
      this.link?.call((worker) => worker.forget(id)).catch(() => {});
      return;
    }
    this.link?.terminate();
    this.link = undefined;
  }
}
