import { didYouMean } from "../config/suggestions.js";
import { type Issue, IssueCode } from "../errors/issues.js";
import { shorten } from "../errors/shorten.js";
import { fileError } from "../files/read-file.js";
import { looksMisread } from "../files/text.js";
import { readColumns, typeOfColumn, type ValueType } from "./columns.js";
import { type Coordinate, type CoordinateNames, findCoordinates } from "./coordinates.js";
import { CUE_FUNCTIONS } from "./cue-functions.js";
import { type Cue, checkRange } from "./cues.js";
import { type Entry, readAssignments, readCalculations } from "./entries.js";
import { checkCall, MEASUREMENT_FUNCTIONS, registered, signatureOf, unknownFunction } from "./functions.js";
import {
  callRule,
  depthRule,
  inDependencyOrder,
  namesIn,
  type Rule,
  requiringDepth,
  withModelLength,
} from "./rules.js";
import type { Column, MeasurementFunction, MeasurementsOptions } from "./types.js";

/** The four files, checked against each other. */
export interface Definition {
  readonly names: ReadonlySet<string>;
  readonly columns: ReadonlyMap<string, Column>;
  /** A name without a type takes any value. */
  readonly types: ReadonlyMap<string, ValueType | undefined>;
  readonly coordinates: ReadonlyMap<string, Coordinate>;
  readonly landmarks: ReadonlyMap<string, CoordinateNames>;
  /** In dependency order. */
  readonly rules: ReadonlyMap<string, Rule>;
  /** By the name whose selection shows them. */
  readonly cues: ReadonlyMap<string, ReadonlySet<Cue>>;
  readonly warnings: readonly Issue[];
}

interface Calls {
  readonly functions: ReadonlyMap<string, MeasurementFunction>;
  readonly calculations: ReadonlyMap<string, Entry>;
  readonly cues: ReadonlyMap<string, Cue>;
  /** The names that are passed where a number is needed, with an entry that does so. */
  readonly numbers: ReadonlyMap<string, Entry>;
}

export function isInput({ names, rules }: Definition, name: string): boolean {
  return names.has(name) && (!rules.has(name) || !!rules.get(name)?.settable);
}

export function isInMillimetres(column: Column | undefined): boolean {
  return /^(millimet(er|re)s|mm)$/i.test(column?.units ?? "");
}

function checkCalls(measurements: Entry[], references: Entry[], options: MeasurementsOptions): Calls {
  const builtIn = Object.keys({ ...MEASUREMENT_FUNCTIONS, ...CUE_FUNCTIONS });
  const functions = new Map([...Object.entries(MEASUREMENT_FUNCTIONS), ...registered(options.functions, builtIn)]);
  const cueFunctions = new Map<string, Cue["called"]>([
    ...Object.entries(CUE_FUNCTIONS),
    ...registered(options.cueFunctions, [...builtIn, ...functions.keys()]),
  ]);
  const calculations = new Map<string, Entry>();
  const cues = new Map<string, Cue>();
  const numbers = new Map<string, Entry>();
  for (const [i, entry] of [...measurements, ...references].entries()) {
    const { target, function: name, parameters } = entry;
    const cue = cueFunctions.get(name);
    const called = cue ?? functions.get(name);
    if (!called) throw unknownFunction(entry, [...functions.keys(), ...cueFunctions.keys()]);
    if (cue && i < measurements.length)
      throw entry.error(`calls ${name}, which draws a cue; move it to the references`);
    if ((cue ? cues : calculations).has(target)) throw entry.error("is defined twice");
    const signature = typeof called === "function" ? signatureOf(name, called, parameters.length) : called.signature;
    for (const number of checkCall(entry, signature)) numbers.set(number, entry);
    if (typeof called !== "function" && called.rangeAt) checkRange(entry, called.rangeAt);
    if (cue) cues.set(target, { entry, signature, called: cue });
    else calculations.set(target, entry);
  }
  return { functions, calculations, cues, numbers };
}

function checkKnown(entry: Entry, name: string, names: ReadonlySet<string>): void {
  if (names.has(name)) return;
  const cause = name === entry.target ? "is an unknown column" : `uses the unknown column "${shorten(name)}"`;
  const advice = "; if a file is in Shift-JIS or another legacy encoding, save it as UTF-8";
  throw entry.error(cause + ([name, ...names].some(looksMisread) ? advice : didYouMean(name, [...names])));
}

function buildRules(
  { functions, calculations }: Calls,
  { names, columns, coordinates, landmarks }: Pick<Definition, "names" | "columns" | "coordinates" | "landmarks">,
  columnsFile: string,
): Map<string, Rule> {
  const calledBy = (entry: Entry): MeasurementFunction => functions.get(entry.function) as MeasurementFunction;
  const toRule = (entry: Entry): Rule => {
    const rule = callRule(entry, calledBy(entry));
    if (entry.function !== "length") return rule;
    return withModelLength(rule, coordinates, isInMillimetres(columns.get(entry.target)) ? 1000 : 1);
  };
  const rules = new Map([...calculations].map(([target, entry]) => [target, toRule(entry)]));
  for (const target of names) {
    const [start, end] = [landmarks.get(`${target}_start`), landmarks.get(`${target}_end`)];
    if (!start || !end || rules.has(target)) continue;
    const parameters = [start[0], start[1], end[0], end[1]].map((name) => ({ name }));
    const error: Entry["error"] = (cause) =>
      fileError(IssueCode.invalidConfiguration, columnsFile, `"${shorten(target)}" ${cause}`);
    rules.set(target, { ...toRule({ target, function: "length", parameters, error }), settable: true });
  }
  // A cycle in the files is reported in their own names, before any z is added.
  inDependencyOrder(rules);
  for (const [x, y, z] of landmarks.values()) {
    const [xRule, yRule] = [rules.get(x), rules.get(y)];
    if (!xRule || rules.has(z)) continue;
    rules.set(z, depthRule(xRule, calledBy(xRule.entry), z, coordinates));
    rules.set(x, requiringDepth(xRule, z, coordinates));
    if (yRule) rules.set(y, requiringDepth(yRule, z, coordinates));
  }
  return inDependencyOrder(rules);
}

export function readDefinition(options: MeasurementsOptions): Definition {
  const { fileNames = {} } = options;
  const columnsFile = fileNames.columns ?? "CSV-Columns.csv";
  const measurements = readCalculations(options.measurements, fileNames.measurements ?? "MeasurementConf.json");
  const references = readCalculations(options.references ?? [], fileNames.references ?? "ReferenceConf.json");
  const hasColumns = (options.columns ?? null) !== null;
  const { columns, warnings: columnWarnings } = readColumns(options.columns ?? [], columnsFile);
  const calls = checkCalls(measurements.entries, references.entries, options);

  const entries = [...measurements.entries, ...references.entries];
  const names = new Set(hasColumns ? columns.keys() : entries.flatMap(({ parameters }) => namesIn(parameters)));
  if (hasColumns) for (const entry of measurements.entries) checkKnown(entry, entry.target, names);
  for (const target of calls.calculations.keys()) names.add(target);
  const coordinates = findCoordinates(names);
  for (const name of coordinates.keys()) names.add(name);
  for (const entry of entries) for (const name of namesIn(entry.parameters)) checkKnown(entry, name, names);
  const landmarks = new Map([...coordinates.values()].map((each) => [each.landmark, each.names]));
  const rules = buildRules(calls, { names, columns, coordinates, landmarks }, columnsFile);

  const types = new Map([...columns].map(([name, column]) => [name, typeOfColumn(column)]));
  for (const [name, entry] of calls.numbers) {
    if ((types.get(name) ?? "number") !== "number")
      throw entry.error(`needs a number, but the column "${name}" holds ${columns.get(name)?.units}`);
  }
  for (const name of [...calls.numbers.keys(), ...coordinates.keys()]) types.set(name, "number");

  const { assignments, warnings } = readAssignments(
    options.cues ?? [],
    fileNames.cues ?? "CueConfig.json",
    (name) => calls.cues.has(name),
    (name) => !hasColumns || names.has(name) || landmarks.has(name),
  );
  const cues = new Map<string, Set<Cue>>();
  for (const assignment of assignments) {
    const cue = calls.cues.get(assignment.cue);
    if (cue) for (const name of assignment.measurements) cues.set(name, (cues.get(name) ?? new Set()).add(cue));
  }
  const allWarnings = [...measurements.warnings, ...references.warnings, ...columnWarnings, ...warnings];
  return { names, columns, types, coordinates, landmarks, rules, cues, warnings: allWarnings };
}
