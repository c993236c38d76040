import { CommandError, messageOf } from "../files/command-error.js";
import { IssueCode } from "../files/issues.js";

/** An error about what a caller passed. */
export function refusal(name: string, message: string): CommandError {
  return new CommandError({ errorCode: IssueCode.invalidCommandParameter, info: name, message });
}

/** Runs an app's function, and names the target if it throws. */
export function callFor<Result>(target: string, call: () => Result): Result {
  try {
    return call();
  } catch (cause) {
    throw Object.assign(refusal(target, `"${target}" cannot be calculated: ${messageOf(cause)}`), { cause });
  }
}
