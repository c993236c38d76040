import { transfer } from "comlink";
import type { DetectionAnswer, DetectionRequest, DetectionTarget, Detector } from "../tracking/finding/detector.js";
import { bestAnswers } from "../tracking/finding/search-desk.js";
import type { ModelPart } from "../tracking/types.js";
import type { DetectionApi } from "./detection-role.js";
import { WorkerLink } from "./worker-link.js";

/** Each holds a copy of the models, and a third of a search is the same in all of them. */
const MAX_WORKERS = 3;
/** For the page and for tracking. */
const CORES_LEFT = 2;
/** Past so many triangles in a model, the memory for more copies is not worth it. */
const MAX_SHARED_TRIANGLES = 500_000;

interface Helper {
  readonly link: WorkerLink<DetectionApi>;
  readonly sent: Map<number, DetectionTarget>;
}

function trianglesOf(parts: readonly ModelPart[]): number {
  return parts.reduce((sum, { mesh }) => sum + mesh.indices.length / 3, 0);
}

/** The tracking worker's end of the detection workers. They split AutoInit's views; the first does the near searches. */
export class DetectionPool implements Detector {
  private readonly targets = new Map<number, DetectionTarget>();
  private readonly helpers: Helper[] = [];
  private size: number | undefined;

  constructor(private readonly workerUrl: string) {}

  async setTarget(id: number, target: DetectionTarget): Promise<void> {
    this.targets.set(id, target);
    const cores = Math.max(1, (navigator.hardwareConcurrency || 0) - CORES_LEFT);
    this.size ??= trianglesOf(target.parts) > MAX_SHARED_TRIANGLES ? 1 : Math.min(MAX_WORKERS, cores);
    const needed = target.views.length > 0 ? this.size : 1;
    const calls: Promise<void>[] = [];
    while (this.helpers.length < needed) {
      const link = new WorkerLink<DetectionApi>(this.workerUrl, "detection");
      const share = { index: this.helpers.length, count: this.size };
      calls.push(link.call((worker) => worker.open(share)));
      this.helpers.push({ link, sent: new Map() });
    }
    for (const { link, sent } of this.helpers) {
      for (const [each, latest] of this.targets) {
        if (sent.get(each) === latest) continue;
        const { parts, ...rest } = latest;
        const newParts = parts === sent.get(each)?.parts ? undefined : parts;
        calls.push(link.call((worker) => worker.setTarget(each, rest, newParts)));
        sent.set(each, latest);
      }
    }
    await Promise.all(calls);
  }

  async detect(request: DetectionRequest): Promise<DetectionAnswer[]> {
    const { width, height, data } = request.frame;
    const calls = this.helpers.slice(0, request.scope === "near" ? 1 : undefined).map(({ link }) => {
      const copy = new Uint8Array(data);
      const own = transfer({ ...request, frame: { width, height, data: copy } }, [copy.buffer]);
      return link.call((worker) => worker.detect(own));
    });
    return bestAnswers((await Promise.all(calls)).flat(), request);
  }

  forget(id: number): void {
    this.targets.delete(id);
    for (const { link, sent } of this.helpers) {
      sent.delete(id);
      // It fails only if the worker is gone, and its memory with it.
      link.call((worker) => worker.forget(id)).catch(() => {});
    }
  }

  dispose(): void {
    for (const { link } of this.helpers.splice(0)) link.terminate();
  }
}
