import type { Vector3 } from "../geometry/vector.js";

/** Null stands for a missing value. */
export type Value = number | string | boolean | null;
export type Values = Readonly<Record<string, Value>>;

/** Pixels in the image, from its top left corner. */
export type ImagePoint = readonly [x: number, y: number];
/** Metres, in the tracked model's frame. */
export type ModelPoint = Vector3;
export type Point = ImagePoint | ModelPoint;

/** Where a point on the model is seen now; null if it is not. */
export type Projection = (point: ModelPoint) => ImagePoint | null;

/** A file's text or bytes. */
export type FileContent = string | Uint8Array | ArrayBuffer;

/** An entry of `MeasurementConf.json` or `ReferenceConf.json`. */
export interface Calculation {
  readonly target: string;
  readonly function: string;
  /** Names of values, constants, or text with quotes of its own: `'"BH"'`. */
  readonly parameters: readonly Value[];
}

/** An entry of `CueConfig.json`. */
export interface CueAssignment {
  readonly cue: string;
  readonly measurements: readonly string[];
}

/** A row of `CSV-Columns.csv`. */
export interface ColumnRow {
  readonly column_name: string;
  readonly description?: string | null;
  readonly units?: string | null;
  readonly measurement_type?: string | null;
  readonly export?: boolean | string | null;
  readonly editable?: boolean | string | null;
  readonly is_metadata?: boolean | string | null;
}

/** A JSON file, parsed or not. */
export type ConfigurationFile<Entry> =
  readonly Entry[] | { readonly format_version?: number; readonly configuration: readonly Entry[] } | FileContent;

/** Takes as many parameters as it declares, or any number through a rest parameter alone. None is ever null. */
export type MeasurementFunction = (...parameters: never[]) => Value;
/** Like a `MeasurementFunction`, but gives the points to draw, by label. */
export type CueFunction = (...parameters: never[]) => Readonly<Record<string, readonly ImagePoint[]>>;

export interface MeasurementFiles {
  /** `MeasurementConf.json` */
  readonly measurements: ConfigurationFile<Calculation>;
  /** `ReferenceConf.json` */
  readonly references?: ConfigurationFile<Calculation>;
  /** `CueConfig.json` */
  readonly cues?: ConfigurationFile<CueAssignment>;
  /** `CSV-Columns.csv` */
  readonly columns?: readonly ColumnRow[] | FileContent;
}

export interface MeasurementsOptions extends MeasurementFiles {
  /** More functions for the files to call, by name. */
  readonly functions?: Readonly<Record<string, MeasurementFunction>>;
  readonly cueFunctions?: Readonly<Record<string, CueFunction>>;
  /** What messages call the files, if not by their usual names. */
  readonly fileNames?: { readonly [Kind in keyof MeasurementFiles]?: string };
}

export interface Column {
  readonly name: string;
  readonly description: string;
  readonly units: string;
  readonly measurementType: string;
  readonly export: boolean;
  readonly editable: boolean;
  readonly isMetadata: boolean;
}

/** A point: `SN` is `SN_x`, `SN_y` and, on the model, `SN_z`; `FW_start` is `FW_x_start` and so on. */
export interface Landmark {
  readonly name: string;
  /** False if it is calculated from other points. */
  readonly placeable: boolean;
}

/** A length, a ratio or any other result that is not a coordinate. */
export interface Measurement {
  readonly name: string;
  readonly description: string;
  /** The placeable landmarks it depends on, in the order of its parameters. */
  readonly landmarks: readonly string[];
  /** For a length, the two landmarks it runs between. They need not be placeable. */
  readonly ends?: readonly [start: string, end: string];
}

/** One part of a cue. */
export interface CueShape {
  /** Its target in `ReferenceConf.json`. */
  readonly cue: string;
  /** A `point` is one point and a `tick` two or more, each with a label to show. A `line` shows no label. */
  readonly kind: "point" | "tick" | "line";
  readonly label: string;
  readonly points: readonly ImagePoint[];
}

export interface CsvExportOptions {
  /** Results of `values()` or `parseCsv()` to write, one a row. The default is the current values. */
  readonly rows?: readonly Values[];
  /** Leaves out the columns whose `export` is false. The points needed to import it again may be among them. */
  readonly exportedOnly?: boolean;
}

export interface CsvImportOptions {
  /** The row to take, by its `Filename` or its index from 0. Required if there are several. */
  readonly row?: string | number;
  /** What messages call the file. */
  readonly fileName?: string;
}
