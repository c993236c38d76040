import { type Remote, wrap } from "comlink";
import { CommandError } from "../files/command-error.js";
import { IssueCode } from "../files/issues.js";
import { fromOutcome, type Outcome, type WorkerLifeSign } from "./worker-protocol.js";

/** A Comlink worker whose calls always settle. Comlink's own never do once the worker is gone. */
export class WorkerLink<Api extends WorkerLifeSign> {
  private readonly worker: Worker;
  private readonly url: string;
  private readonly remote: Remote<Api>;
  private readonly pending = new Set<(reason: CommandError) => void>();
  private endReason: CommandError | undefined;

  /** @param onDeath Called if the worker ends other than by `terminate`. */
  constructor(
    source: string,
    private readonly onDeath: (error: CommandError) => void,
  ) {
    this.url = URL.createObjectURL(new Blob([source], { type: "text/javascript" }));
    this.worker = new Worker(this.url, { name: "model-tracker" });
    this.remote = wrap<Api>(this.worker);
    this.worker.addEventListener("error", (event) => {
      this.die(event.message || "it could not be loaded; a Content Security Policy must allow worker-src blob:");
    });
    // Where locks are not allowed, only the error event is left to tell.
    this.watchLifeSign().catch(() => {});
  }

  call<Result>(request: (remote: Remote<Api>) => Promise<Outcome<Result>>): Promise<Result> {
    if (this.endReason) return Promise.reject(this.endReason);
    return new Promise((resolve, reject) => {
      const answer = request(this.remote).then(fromOutcome);
      this.pending.add(reject);
      answer.then(resolve, reject).finally(() => this.pending.delete(reject));
    });
  }

  /** Pending and later calls reject with `reason`. */
  terminate(reason: CommandError): void {
    this.endReason ??= reason;
    this.worker.terminate();
    URL.revokeObjectURL(this.url);
    for (const reject of this.pending) reject(this.endReason);
    this.pending.clear();
  }

  /** A killed worker sends no event, but the browser frees its locks. */
  private async watchLifeSign(): Promise<void> {
    const lock = await this.call((remote) => (remote as Remote<WorkerLifeSign>).holdLock());
    await navigator.locks.request(lock, () => this.die("it was shut down, possibly for lack of memory"));
  }

  private die(cause: string): void {
    if (this.endReason) return;
    const message = `The tracking worker stopped: ${cause}.`;
    const error = new CommandError({ errorCode: IssueCode.internal, info: "worker", message });
    this.terminate(error);
    this.onDeath(error);
  }
}
