import type { Learner, LearningControl, LearningTask } from "../init-data/types.js";
import type { InitView } from "../tracking/autoinit/init-view.js";
import type { LearningApi } from "./learning-role.js";
import { WorkerLink } from "./worker-link.js";

/** Viewpoints per call: few enough to share the work evenly, and to show progress. */
const BATCH_SIZE = 4;
/** Each worker holds a copy of the model. */
const MAX_WORKERS = 4;
/** Starting a worker costs about as much as learning this many viewpoints. */
const MIN_VIEWPOINTS_PER_WORKER = 16;

function poolSize(viewpointCount: number): number {
  // One core is left to the page, unless that leaves only one for learning.
  const cores = Math.max(2, (navigator.hardwareConcurrency || 0) - 1);
  return Math.min(MAX_WORKERS, cores, Math.ceil(viewpointCount / MIN_VIEWPOINTS_PER_WORKER));
}

/** Learns one object at a time, so that several need no more workers than one does. */
export function poolLearner(workerUrl: string): Learner {
  let turn: Promise<unknown> = Promise.resolve();
  return (task, control) => {
    const views = turn.then(() => learnInPool(workerUrl, task, control));
    turn = views.catch(() => {});
    return views;
  };
}

/** Learns in workers that last only as long as the task. If one dies, the others take over its share. */
async function learnInPool(
  workerUrl: string,
  { parts, viewpoints, thresholds }: LearningTask,
  { signal, onProgress }: LearningControl,
): Promise<InitView[]> {
  signal.throwIfAborted();
  const batchCount = Math.ceil(viewpoints.length / BATCH_SIZE);
  const waiting = Array.from({ length: batchCount }, (_, batch) => batch);
  const learned: InitView[][] = [];
  let learnedCount = 0;
  const workers = new Set<WorkerLink<LearningApi>>();
  let failure: unknown;

  const work = async (worker: WorkerLink<LearningApi>): Promise<void> => {
    let batch: number | undefined;
    try {
      for (batch = waiting.shift(); batch !== undefined; batch = waiting.shift()) {
        const share = viewpoints.slice(batch * BATCH_SIZE, (batch + 1) * BATCH_SIZE);
        learned[batch] = await worker.call((remote) => remote.learn(share, thresholds));
        onProgress(++learnedCount / batchCount);
      }
    } catch (error) {
      if (batch !== undefined) waiting.push(batch);
      throw error;
    }
  };
  /** Runs a step on every worker, and drops those on which it fails. */
  const onEachWorker = async (step: (worker: WorkerLink<LearningApi>) => Promise<void>): Promise<void> => {
    const steps = [...workers].map((worker) =>
      step(worker).catch((error) => {
        failure = error;
        worker.terminate();
        workers.delete(worker);
      }),
    );
    await Promise.all(steps);
  };
  const terminateAll = (): void => {
    for (const worker of workers) worker.terminate();
  };

  signal.addEventListener("abort", terminateAll);
  try {
    while (workers.size < poolSize(viewpoints.length)) workers.add(new WorkerLink(workerUrl, "learning"));
    await onEachWorker((worker) => worker.call((remote) => remote.load(parts)));
    while (waiting.length > 0) {
      if (workers.size === 0) throw failure;
      await onEachWorker(work);
    }
    return learned.flat();
  } finally {
    signal.removeEventListener("abort", terminateAll);
    terminateAll();
  }
}
