import { didYouMean } from "../config/suggestions.js";
import { refusal } from "../errors/command-error.js";
import { shorten } from "../errors/shorten.js";
import { type Definition, isInMillimetres, isInput } from "./definition.js";
import { depthsOf, namesIn, type Read } from "./rules.js";
import type { Value, Values } from "./types.js";

export type State = ReadonlyMap<string, Value>;

/** After a length's name, it names the length's unit: a CSV heading, and a key of a row whose points are absent. */
export const UNIT_SUFFIX = " unit";

const EXPECTED = { number: "a finite number", text: "text", boolean: "true or false" };

export function readerOf(state: State): Read {
  return (name) => state.get(name) ?? null;
}

export function checkName({ names }: Definition, name: string): void {
  if (names.has(name)) return;
  throw refusal(name, `There is no value "${shorten(String(name))}"${didYouMean(String(name), [...names])}`);
}

/** The name whose unit a key gives, if it gives one. */
export function ownerOfUnit({ names }: Definition, key: string): string | undefined {
  const name = key.slice(0, -UNIT_SUFFIX.length);
  return key.endsWith(UNIT_SUFFIX) && names.has(name) && !names.has(key) ? name : undefined;
}

function isValue(value: unknown): value is Value {
  return value === null || typeof value === "string" || typeof value === "boolean" || Number.isFinite(value);
}

function checkInput(definition: Definition, name: string, value: unknown): Value {
  checkName(definition, name);
  if (!isInput(definition, name)) throw refusal(name, `"${name}" is calculated, so it cannot be set`);
  return checkType(definition, name, value);
}

function checkType(definition: Definition, name: string, value: unknown): Value {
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

/**
 * The values after a change of inputs, leaving `before` as it is. Without it, all are calculated afresh. A result that
 * was `stored` in a file stands while its inputs are missing, until it can be calculated.
 */
export function evaluate(definition: Definition, inputs: Values, before?: State, stored: Values = {}): State {
  const state = new Map(before);
  const read = readerOf(state);
  const changed = new Set<string>();
  const store = (name: string, value: Value): void => {
    if (value !== read(name)) changed.add(name);
    state.set(name, value);
    if (ownerOfUnit(definition, name + UNIT_SUFFIX)) state.delete(name + UNIT_SUFFIX);
  };
  for (const [name, value] of Object.entries(inputs)) store(name, checkInput(definition, name, value));
  for (const [target, rule] of definition.rules) {
    if (Object.hasOwn(inputs, target) || (before && !rule.reads.some((name) => changed.has(name)))) continue;
    const result = rule.calculate(read);
    if (isValue(result) && result !== null) store(target, result);
    else if (Object.hasOwn(stored, target) && rule.reads.some((name) => read(name) === null)) {
      store(target, checkType(definition, target, stored[target]));
    } else if (!before || rule.settable || read(target) === null || rule.calculate(readerOf(before)) !== null)
      store(target, null);
  }
  return state;
}

/** The values that follow from the inputs in a row of values, and the row's own results where nothing follows. */
export function evaluateRow(definition: Definition, row: Values): State {
  const entries = Object.entries(row);
  for (const [key] of entries) checkName(definition, ownerOfUnit(definition, key) ?? key);
  const inputs = Object.fromEntries(entries.filter(([name]) => isInput(definition, name)));
  const state = new Map(evaluate(definition, inputs, undefined, row));
  for (const [key, unit] of entries) {
    const name = ownerOfUnit(definition, key);
    if (name && isModelUnit(unit) && row[name] !== null && state.get(name) === row[name]) state.set(key, unit);
  }
  return state;
}

export function isModelUnit(unit: unknown): unit is string {
  return unit === "m" || unit === "mm";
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
  const storedUnit = [name, source].map((each) => read(each + UNIT_SUFFIX)).find(isModelUnit);
  if (depths.every((z) => read(z) === null)) return storedUnit ?? "px";
  return isInMillimetres(columns.get(source)) ? "mm" : "m";
}
