import { didYouMean } from "../config/suggestions.js";
import { refusal } from "../errors/command-error.js";
import { shorten } from "../errors/shorten.js";
import type { Entry } from "./entries.js";
import type { MeasurementFunction, Value } from "./types.js";

export const MEASUREMENT_FUNCTIONS: Readonly<Record<string, MeasurementFunction>> = {
  length: (x0: number, y0: number, x1: number, y1: number): number => Math.hypot(x1 - x0, y1 - y0),
  copy: (source: Value): Value => source,
  ratio: (antecedent: number, consequent: number): number => antecedent / consequent,
  parametric_point: (start: number, end: number, share: number): number => start + (end - start) * share,
};

/** A letter for each parameter: `n` a number, `x` and `y` a point's numbers, `*` anything. */
export type Signature = string;

export function signatureOf(name: string, called: (...parameters: never[]) => unknown, given: number): Signature {
  if (name !== "copy" && called === MEASUREMENT_FUNCTIONS[name]) return "n".repeat(called.length);
  return "*".repeat(called.length || given);
}

/** An app's functions by name. Built-in ones cannot be replaced, as they also work on the model. */
export function registered<Called>(given: Readonly<Record<string, Called>> = {}, taken: string[]): Map<string, Called> {
  for (const [name, called] of Object.entries(given)) {
    if (typeof called !== "function") throw refusal(name, `"${name}" cannot be registered: it is not a function`);
    if (taken.includes(name)) throw refusal(name, `"${name}" cannot be registered: there is such a function already`);
  }
  return new Map(Object.entries(given));
}

export function unknownFunction(entry: Entry, known: readonly string[]): Error {
  return entry.error(`calls the unknown function "${shorten(entry.function)}"${didYouMean(entry.function, known)}`);
}

/** Checks an entry's parameters, and gives the names of those that must be numbers. */
export function checkCall(entry: Entry, signature: Signature): string[] {
  const { parameters, function: called } = entry;
  if (parameters.length !== signature.length)
    throw entry.error(`gives ${called} ${parameters.length} parameters, but it takes ${signature.length}`);
  return parameters.flatMap(({ name, constant }, i) => {
    if (signature[i] === "*") return [];
    if (name !== undefined) return [name];
    if (typeof constant === "number") return [];
    throw entry.error(`needs a number as parameter ${i + 1} of ${called}, not ${shorten(JSON.stringify(constant))}`);
  });
}

export function fits(signature: Signature, values: readonly Value[]): boolean {
  return values.every((value, i) => (signature[i] === "*" ? value !== null : typeof value === "number"));
}
