import { didYouMean } from "../config/suggestions.js";
import { refusal } from "../errors/command-error.js";
import { type Issue, IssueCode, warning } from "../errors/issues.js";
import { shorten } from "../errors/shorten.js";
import { isRecord } from "../errors/validation.js";
import type { CoordinateNames } from "./coordinates.js";
import { drawCue } from "./cues.js";
import { type Definition, isInput, readDefinition } from "./definition.js";
import { checkName, evaluate, evaluateRow, ownerOfUnit, readerOf, type State, spatialUnit } from "./evaluation.js";
import { listLandmarks, listMeasurements } from "./listing.js";
import type {
  Column,
  CsvExportOptions,
  CsvImportOptions,
  CueShape,
  FileContent,
  Landmark,
  Measurement,
  MeasurementsOptions,
  Point,
  Projection,
  Value,
  Values,
} from "./types.js";
import { readValues, writeValues } from "./values-csv.js";

const CSV_NAME = "measurements.csv";

/**
 * Values that follow from points in an image or on the tracked model, and the cues that help to place them.
 *
 * @example
 * const m = new Measurements({
 *   measurements: [{ target: "SNDF", function: "length", parameters: ["SN_x", "SN_y", "DF_x", "DF_y"] }],
 * });
 * m.set({ SN_x: 0, SN_y: 0, DF_x: 3, DF_y: 4 });
 * m.get("SNDF"); // 5
 */
export class Measurements {
  /** The names that `set` takes. */
  readonly inputs: readonly string[];
  readonly landmarks: readonly Landmark[];
  readonly measurements: readonly Measurement[];
  readonly columns: readonly Column[];
  /** What in the files has no effect. */
  readonly warnings: readonly Issue[];
  private readonly definition: Definition;
  private readonly listeners = new Set<(names: readonly string[]) => void>();
  private state: State;

  /** Throws a `CommandError` that names the file and the target of the first fault. */
  constructor(options: MeasurementsOptions) {
    if (!isRecord(options) || options.measurements === undefined)
      throw refusal("measurements", "Measurements needs { measurements }, the content of MeasurementConf.json");
    const definition = readDefinition(options);
    this.definition = definition;
    this.inputs = [...definition.names].filter((name) => isInput(definition, name));
    this.landmarks = listLandmarks(definition);
    this.measurements = listMeasurements(definition, this.landmarks);
    this.columns = [...definition.columns.values()];
    this.warnings = definition.warnings;
    this.state = evaluate(definition, {});
  }

  /** Null if the value, or one that it needs, is missing. */
  get(name: string): Value {
    checkName(this.definition, name);
    return readerOf(this.state)(name);
  }

  /**
   * Sets inputs and recalculates what depends on them. If one is refused, none is set.
   *
   * @example
   * m.set("SN_x", 10);
   * m.set({ SN_y: 20, DF_x: null });
   */
  set(name: string, value: Value): void;
  set(values: Values): void;
  set(given: string | Values, value?: Value): void {
    const inputs = isRecord(given) ? given : { [given]: value as Value };
    this.change(evaluate(this.definition, inputs, this.state));
  }

  /** `[x, y]` in the image, `[x, y, z]` on the model, or null. */
  getPoint(landmark: string): Point | null {
    const [x, y, z] = this.coordinatesOf(landmark).map(readerOf(this.state));
    if (typeof x !== "number" || typeof y !== "number") return null;
    return typeof z === "number" ? [x, y, z] : [x, y];
  }

  /**
   * Places a landmark in the image, in pixels, or on the model, in metres. Null removes it.
   *
   * @example
   * m.setPoint("SN", [0, 0, 0]);
   * m.setPoint("DF", [0, 0.3, 0.4]);
   * m.get("SNDF"); // 0.5
   */
  setPoint(landmark: string, point: Point | null): void {
    const [x, y, z] = this.coordinatesOf(landmark);
    if (point !== null && !(Array.isArray(point) && [2, 3].includes(point.length) && point.every(Number.isFinite)))
      throw refusal(landmark, `"${landmark}" must be [x, y], [x, y, z] or null, in finite numbers`);
    this.set({ [x]: point?.[0] ?? null, [y]: point?.[1] ?? null, [z]: point?.[2] ?? null });
  }

  /** `px`, `m` or `mm` for a length or a coordinate; otherwise the units of its column, if it has one. */
  unitOf(name: string): string {
    checkName(this.definition, name);
    return spatialUnit(this.definition, name, readerOf(this.state)) ?? this.definition.columns.get(name)?.units ?? "";
  }

  /**
   * What to draw while a measurement or landmark is selected. Cues on the model need `project`.
   *
   * @example
   * for (const { label, points } of m.cuesFor("SN")) draw(label, points);
   */
  cuesFor(name: string, project: Projection = () => null): CueShape[] {
    const { cues, coordinates } = this.definition;
    return [...(cues.get(name) ?? [])].flatMap((cue) => drawCue(cue, coordinates, readerOf(this.state), project));
  }

  /**
   * Calls the listener once after each change, with the names of all values that changed.
   *
   * @example
   * const stop = m.onChange((names) => console.log(names));
   */
  onChange(listener: (names: readonly string[]) => void): () => void {
    this.listeners.add(listener);
    return () => void this.listeners.delete(listener);
  }

  /** A copy of every value, by name. A length on the model that was imported without its points also has `NAME unit`. */
  values(): Values {
    const units = [...this.state].filter(([key]) => ownerOfUnit(this.definition, key));
    return Object.fromEntries([...[...this.definition.names].map((name) => [name, this.get(name)]), ...units]);
  }

  /** Removes every input. */
  clear(): void {
    this.change(evaluate(this.definition, {}));
  }

  /**
   * The values as CSV for a spreadsheet, and for `importCsv`.
   *
   * @example
   * const csv = m.toCsv({ rows: [firstPart, m.values()] });
   */
  toCsv({ rows, exportedOnly = false }: CsvExportOptions = {}): string {
    const states = rows?.map((row) => evaluateRow(this.definition, row)) ?? [this.state];
    return writeValues(this.definition, states, exportedOnly);
  }

  /** The rows of a CSV file as they are written there. No value changes. */
  parseCsv(content: FileContent, fileName: string = CSV_NAME): { rows: Values[]; warnings: Issue[] } {
    return readValues(this.definition, content, fileName);
  }

  /**
   * Replaces all inputs by those in one row, and recalculates the rest. A result whose inputs are absent is kept. Returns warnings about what was not taken.
   *
   * @example
   * m.importCsv(await file.arrayBuffer(), { row: "part-7.jpg", fileName: file.name });
   */
  importCsv(content: FileContent, { row, fileName = CSV_NAME }: CsvImportOptions = {}): Issue[] {
    const { rows, warnings } = this.parseCsv(content, fileName);
    const chosen = rows.filter(({ Filename }, i) => row === undefined || row === i || row === Filename);
    if (chosen.length !== 1) {
      const which = row === undefined ? "of values" : JSON.stringify(row);
      const cause = chosen.length
        ? `${chosen.length} rows ${which}; choose one with the row option`
        : `no row ${which}`;
      throw refusal(fileName, `${fileName}: has ${cause}`);
    }
    const state = evaluateRow(this.definition, chosen[0]);
    for (const [name, written] of Object.entries(chosen[0])) {
      const value = readerOf(state)(name);
      if (written === null || ownerOfUnit(this.definition, name) || agrees(written, value)) continue;
      const message = `${fileName}: "${name}" is ${shorten(String(written))} there, but its inputs make it ${value}`;
      warnings.push(warning(IssueCode.featureUnsupported, name, message));
    }
    this.change(state);
    return warnings;
  }

  private coordinatesOf(landmark: string): CoordinateNames {
    const { landmarks } = this.definition;
    const names = landmarks.get(landmark);
    if (names) return names;
    const name = String(landmark);
    throw refusal(name, `There is no landmark "${shorten(name)}"${didYouMean(name, [...landmarks.keys()])}`);
  }

  private change(state: State): void {
    const [before, after] = [this.state, state].map(readerOf);
    const changed = [...this.definition.names].filter((name) => before(name) !== after(name));
    this.state = state;
    if (changed.length) for (const listener of [...this.listeners]) listener(changed);
  }
}

/** Allows for the digits that a spreadsheet drops on saving. */
function agrees(written: Value, value: Value): boolean {
  if (typeof written !== "number" || typeof value !== "number") return written === value;
  return Math.abs(written - value) <= 1e-6 * Math.abs(value);
}
