import { shorten } from "../errors/shorten.js";
import { callFor } from "./app-call.js";
import type { Coordinate } from "./coordinates.js";
import type { Entry, Parameter } from "./entries.js";
import { fits, signatureOf } from "./functions.js";
import type { MeasurementFunction, Value } from "./types.js";

export type Read = (name: string) => Value;
type Coordinates = ReadonlyMap<string, Coordinate>;

/** How one value follows from others. */
export interface Rule {
  readonly entry: Entry;
  readonly reads: readonly string[];
  /** A length drawn by hand follows its ends, but can also be set. */
  readonly settable?: boolean;
  calculate(read: Read): Value;
}

export function namesIn(parameters: readonly Parameter[]): string[] {
  return parameters.flatMap(({ name }) => name ?? []);
}

export function valuesOf(parameters: readonly Parameter[], read: Read): Value[] {
  return parameters.map((parameter) => (parameter.name === undefined ? parameter.constant : read(parameter.name)));
}

/** The landmark whose x is parameter `i` and whose y is the next. */
export function landmarkAt(parameters: readonly Parameter[], i: number, all: Coordinates): Coordinate | undefined {
  const x = all.get(parameters[i].name ?? "");
  return x?.axis === 0 && parameters[i + 1]?.name === x.names[1] ? x : undefined;
}

/** The z of each coordinate among the parameters. It has a value while that point is on the model. */
export function depthsOf(parameters: readonly Parameter[], coordinates: Coordinates): string[] {
  return namesIn(parameters).flatMap((name) => coordinates.get(name)?.names[2] ?? []);
}

export function callRule(entry: Entry, called: MeasurementFunction): Rule {
  const signature = signatureOf(entry.function, called, entry.parameters.length);
  const calculate = (read: Read): Value => {
    const values = valuesOf(entry.parameters, read);
    return fits(signature, values) ? callFor(entry.target, () => called(...(values as never[]))) : null;
  };
  return { entry, reads: namesIn(entry.parameters), calculate };
}

/** Makes a `length` rule measure on the model too. There is no length from an image point to a model point. */
export function withModelLength(flat: Rule, coordinates: Coordinates, unitsPerMetre: number): Rule {
  const { parameters } = flat.entry;
  const depths = depthsOf(parameters, coordinates);
  const [start, end] = [0, 2].map((i) => landmarkAt(parameters, i, coordinates)?.names[2]);
  const calculate = (read: Read): Value => {
    const length = flat.calculate(read) as number | null;
    if (length === null || depths.every((z) => read(z) === null)) return length;
    if (depths.some((z) => read(z) === null)) return null;
    const [z0, z1] = [start, end].map((z) => (start && end && z ? Number(read(z)) : 0));
    return Math.hypot(length, z1 - z0) * unitsPerMetre;
  };
  return { ...flat, reads: [...flat.reads, ...depths], calculate };
}

/** The files know no z: a landmark's z is calculated as its x is, if that is from other x alone. */
export function depthRule({ entry }: Rule, called: MeasurementFunction, z: string, coordinates: Coordinates): Rule {
  const used = entry.parameters.map(({ name }) => coordinates.get(name ?? ""));
  const parameters = entry.parameters.map((given, i): Parameter => (used[i] ? { name: used[i].names[2] } : given));
  if (used.some(Boolean) && used.every((coordinate) => !coordinate?.axis))
    return callRule({ ...entry, target: z, parameters }, called);
  return { entry: { ...entry, target: z, parameters: [] }, reads: [], calculate: () => null };
}

/** Without its z, a coordinate calculated from model points would pass for pixels. */
export function requiringDepth(rule: Rule, z: string, coordinates: Coordinates): Rule {
  const depths = depthsOf(rule.entry.parameters, coordinates);
  const calculate = (read: Read): Value =>
    read(z) === null && depths.some((depth) => read(depth) !== null) ? null : rule.calculate(read);
  return { ...rule, reads: [...rule.reads, ...depths, z], calculate };
}

/** The rules by target, each after those it reads. Throws for a cycle. */
export function inDependencyOrder(rules: ReadonlyMap<string, Rule>): Map<string, Rule> {
  const ordered = new Map<string, Rule>();
  const entered = new Set<string>();
  for (const first of rules.keys()) {
    const path = [first];
    while (path.length) {
      const target = path[path.length - 1];
      const rule = rules.get(target) as Rule;
      entered.add(target);
      const next = rule.reads.find((name) => rules.has(name) && !ordered.has(name));
      if (next === undefined) ordered.set(path.pop() as string, rule);
      else if (!entered.has(next)) path.push(next);
      else {
        const cycle = [target, ...path.slice(path.indexOf(next))].map(shorten);
        throw rule.entry.error(`is in a cycle: ${cycle.slice(0, 12).join(" → ")}${cycle.length > 12 ? " …" : ""}`);
      }
    }
  }
  return ordered;
}
