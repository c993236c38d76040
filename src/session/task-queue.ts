import { CommandError, toCommandError } from "../errors/command-error.js";
import { IssueCode } from "../errors/issues.js";

/** Runs tasks one at a time, in the order they came. A failure does not hold up the next. */
export class TaskQueue {
  private last: Promise<unknown> = Promise.resolve();
  private closed = false;

  get isClosed(): boolean {
    return this.closed;
  }

  /** Rejects with a `CommandError` that carries `name`. */
  run<Result>(name: string, task: () => Result | Promise<Result>): Promise<Result> {
    const result = this.last.then(async () => {
      if (this.closed) {
        const message = `${name} was cancelled: the tracker is closed`;
        throw new CommandError({ errorCode: IssueCode.commandCancelled, command: name, info: "", message });
      }
      try {
        return await task();
      } catch (error) {
        throw toCommandError(error, name);
      }
    });
    this.last = result.catch(() => undefined);
    return result;
  }

  /** Cancels every task that has not started. Resolves when the running one has ended. */
  async close(): Promise<void> {
    this.closed = true;
    await this.last;
  }
}
