import { didYouMean } from "../config/suggestions.js";
import { refusal } from "../files/command-error.js";
import { shorten } from "../files/text.js";
import { type Definition, isInMillimetres, isInput } from "./definition.js";
import { depthsOf, namesIn, type Read } from "./rules.js";
import type { Value, Values } from "./types.js";

export type State = ReadonlyMap<string, Value>;

const EXPECTED = { number: "a finite number", text: "text", boolean: "true or false" };

export function readerOf(state: State): Read {
  return (name) => state.get(name) ?? null;
}

export function checkName({ names }: Definition, name: string): void {
  if (names.has(name)) return;
  throw refusal(name, `There is no value "${shorten(String(name))}"${didYouMean(String(name), [...names])}`);
}

function isValue(value: unknown): value is Value {
  return value === null || typeof value === "string" || typeof value === "boolean" || Number.isFinite(value);
}

function checkInput(definition: Definition, name: string, value: unknown): Value {
  checkName(definition, name);
  if (!isInput(definition, name)) throw refusal(name, `"${name}" is calculated, so it cannot be set`);
  const type = definition.types.get(name);
  if (isValue(value)) {
    if (value === null || !type || typeof value === type) return value;
    if (type === "text") return String(value);
  }
  const given = shorten(typeof value === "string" ? `"${value}"` : String(value));
  throw refusal(
    name,
    `"${name}" must be ${type ? EXPECTED[type] : "a finite number, text or a boolean"}, not ${given}`,
  );
}

/** The values after a change of inputs, leaving `before` as it is. Without it, all are calculated afresh. */
export function evaluate(definition: Definition, inputs: Values, before?: State): State {
  const state = new Map(before);
  const read = readerOf(state);
  const changed = new Set<string>();
  const store = (name: string, value: Value): void => {
    if (value !== read(name)) changed.add(name);
    state.set(name, value);
  };
  for (const [name, value] of Object.entries(inputs)) store(name, checkInput(definition, name, value));
  for (const [target, rule] of definition.rules) {
    if (Object.hasOwn(inputs, target) || (before && !rule.reads.some((name) => changed.has(name)))) continue;
    const result = rule.calculate(read);
    store(target, isValue(result) ? result : null);
  }
  return state;
}

/** The values that follow from the inputs in a row of values. */
export function evaluateRow(definition: Definition, row: Values): State {
  for (const name of Object.keys(row)) checkName(definition, name);
  return evaluate(definition, Object.fromEntries(Object.entries(row).filter(([name]) => isInput(definition, name))));
}

/** The unit of a length or coordinate, which depends on where its points are; undefined for any other value. */
export function spatialUnit(definition: Definition, name: string, read: Read): string | undefined {
  const { rules, coordinates, columns } = definition;
  let entry = rules.get(name)?.entry;
  let source = name;
  while (entry?.function === "copy" && !coordinates.has(source)) {
    [source = ""] = namesIn(entry.parameters);
    entry = rules.get(source)?.entry;
  }
  const coordinate = coordinates.get(source);
  if (coordinate) return read(coordinate.names[2]) === null ? "px" : "m";
  const depths = entry?.function === "length" ? depthsOf(entry.parameters, coordinates) : [];
  if (!depths.length) return undefined;
  if (depths.every((z) => read(z) === null)) return "px";
  return isInMillimetres(columns.get(source)) ? "mm" : "m";
}
