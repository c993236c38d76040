import { type Remote, wrap } from "comlink";
import { CommandError } from "../errors/command-error.js";
import { type Issue, IssueCode, warning } from "../errors/issues.js";
import { fromOutcome, type Outcome, type WorkerLifeSign, type WorkerRole, workerName } from "./worker-protocol.js";

/**
 * Seconds in which the page is visible and its timers run. A worker that cannot start sends an error event, so one that
 * is silent is most likely waiting for a busy device.
 */
const START_S = { slow: 15, hopeless: 600 };

/**
 * Chromium never frees a worker that is ended just after it ended one of its own, as when a failed start stops the
 * tracker. One that is ended with its own still alive goes cleanly, so those are left for a moment.
 */
const NESTED_END_DELAY_MS = 1000;

/** A Comlink worker whose calls always settle. Comlink's own never do once the worker is gone. */
export class WorkerLink<Api extends WorkerLifeSign> {
  protected readonly worker: Worker;
  /** Dropped at the end: while it can be reached, Comlink keeps the worker, its listeners and all that they know. */
  private remote: Remote<Api> | undefined;
  private readonly pending = new Set<(reason: CommandError) => void>();
  private readonly startTimer: ReturnType<typeof setInterval>;
  /** Calls wait for this: a worker that one of them killed any earlier would never be missed. */
  private readonly isWatched: Promise<void>;
  private endReason: CommandError | undefined;

  /** @param onDeath Called if the worker ends other than by `terminate`. */
  constructor(
    workerOrUrl: Worker | string,
    private readonly role: WorkerRole,
    private readonly onDeath?: (error: CommandError) => void,
    onSlowStart?: (issue: Issue) => void,
  ) {
    this.worker = typeof workerOrUrl === "string" ? new Worker(workerOrUrl, { name: workerName(role) }) : workerOrUrl;
    this.remote = wrap<Api>(this.worker);
    const advice =
      typeof workerOrUrl === "string"
        ? "a Content Security Policy must allow worker-src blob:"
        : "createWorker must start the package's worker.js, from this origin";
    this.worker.addEventListener("error", (event) => {
      // Otherwise it is raised again in the owner, and would end an owner that is a worker too.
      event.preventDefault();
      this.die(event.message || `it could not be loaded; ${advice}`);
    });
    let seconds = 0;
    this.startTimer = setInterval(() => {
      if (globalThis.document?.hidden) return;
      const message = `The ${role} worker is slow to start. The device may be busy; the start goes on.`;
      if (++seconds === START_S.slow) onSlowStart?.(warning(IssueCode.internal, "worker", message));
      if (seconds === START_S.hopeless) this.die(`it did not start within ${seconds / 60} minutes`);
    }, 1000);
    this.isWatched = this.watchLifeSign(this.remote as Remote<WorkerLifeSign>);
  }

  call<Result>(request: (remote: Remote<Api>) => Promise<Outcome<Result>>): Promise<Result> {
    if (this.endReason) return Promise.reject(this.endReason);
    return new Promise((resolve, reject) => {
      const answer = this.isWatched
        .then(() => (this.remote ? request(this.remote) : Promise.reject(this.endReason)))
        .then(fromOutcome);
      this.pending.add(reject);
      answer.then(resolve, reject).finally(() => this.pending.delete(reject));
    });
  }

  /** Pending and later calls reject with `reason`. */
  terminate(reason: CommandError = this.stopped(IssueCode.commandCancelled, "it is no longer needed")): void {
    this.endReason ??= reason;
    this.remote = undefined;
    clearInterval(this.startTimer);
    if (typeof document === "undefined") setTimeout(() => this.worker.terminate(), NESTED_END_DELAY_MS);
    else this.worker.terminate();
    for (const reject of this.pending) reject(this.endReason);
    this.pending.clear();
  }

  /** A killed worker sends no event, but the browser frees its locks. */
  private async watchLifeSign(remote: Remote<WorkerLifeSign>): Promise<void> {
    const lock = await remote.holdLock();
    clearInterval(this.startTimer);
    // Where locks are not allowed, only the error event is left to tell.
    if ("error" in lock) return;
    navigator.locks
      .request(lock.value, () => this.die("it was shut down, possibly for lack of memory"))
      .catch(() => {});
  }

  private die(cause: string): void {
    if (this.endReason) return;
    const error = this.stopped(IssueCode.internal, cause);
    this.terminate(error);
    this.onDeath?.(error);
  }

  private stopped(errorCode: number, cause: string): CommandError {
    return new CommandError({ errorCode, info: "worker", message: `The ${this.role} worker stopped: ${cause}.` });
  }
}
