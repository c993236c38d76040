import { messageOf, refusal } from "../errors/command-error.js";

/** Runs an app's function, and names the target if it throws. */
export function callFor<Result>(target: string, call: () => Result): Result {
  try {
    return call();
  } catch (cause) {
    throw Object.assign(refusal(target, `"${target}" cannot be calculated: ${messageOf(cause)}`), { cause });
  }
}
