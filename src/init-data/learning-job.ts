import { CommandError } from "../errors/command-error.js";
import { IssueCode } from "../errors/issues.js";
import type { WorkSpaceDefinition } from "../workspace/types.js";
import type { LearningResult } from "./types.js";

/** One request to learn. It outlives its attempts: a change of the model starts another. */
export class LearningJob {
  readonly result: Promise<LearningResult>;
  private resolve!: (result: LearningResult) => void;
  private reject!: (error: unknown) => void;
  private attempt = new AbortController();

  constructor(readonly workSpaces: readonly WorkSpaceDefinition[]) {
    this.result = new Promise((resolve, reject) => {
      this.resolve = resolve;
      this.reject = reject;
    });
  }

  /** Aborts the attempt before it, whose outcome then no longer counts. */
  run(work: (signal: AbortSignal) => Promise<LearningResult>): void {
    this.attempt.abort();
    this.attempt = new AbortController();
    const { signal } = this.attempt;
    work(signal).then(
      (result) => signal.aborted || this.resolve(result),
      (error: unknown) => signal.aborted || this.reject(error),
    );
  }

  cancel(reason: string): void {
    this.attempt.abort();
    const message = `Learning was cancelled: ${reason}`;
    this.reject(new CommandError({ errorCode: IssueCode.commandCancelled, info: "", message }));
  }
}
