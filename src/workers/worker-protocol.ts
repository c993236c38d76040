// What both ends of every worker share.
import { CommandError, type CommandErrorData, toCommandError } from "../errors/command-error.js";

/** Every worker but a decoding one runs the same script, and reads its role from its name. */
export type WorkerRole = "tracking" | "learning" | "detection" | "decoding";

export function workerName(role: WorkerRole): string {
  return `model-tracker-${role}`;
}

/** How a call ended. Comlink would keep only the message of a thrown error. */
export type Outcome<Value> = { readonly value: Value } | { readonly error: CommandErrorData };

export async function toOutcome<Value>(work: () => Promise<Value>): Promise<Outcome<Value>> {
  try {
    return { value: await work() };
  } catch (error) {
    return { error: toCommandError(error, "").toJSON() };
  }
}

export function fromOutcome<Value>(outcome: Outcome<Value>): Value {
  if ("error" in outcome) throw new CommandError(outcome.error);
  return outcome.value;
}

export interface WorkerLifeSign {
  holdLock(): Promise<Outcome<string>>;
}

/** The lock only tells of a death, so a browser that is slow to grant it must not hold up the start. */
const LOCK_PATIENCE_MS = 5000;

/** Takes a Web Lock for as long as this worker lives, and gives its name. */
export function holdLock(): Promise<Outcome<string>> {
  return toOutcome(
    () =>
      new Promise((resolve, reject) => {
        const name = `model-tracker-${crypto.randomUUID()}`;
        setTimeout(() => reject(new Error("No lock was granted.")), LOCK_PATIENCE_MS);
        navigator.locks.request(name, () => new Promise(() => resolve(name))).catch(reject);
      }),
  );
}
