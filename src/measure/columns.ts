import { type Issue, IssueCode } from "../errors/issues.js";
import { shorten } from "../errors/shorten.js";
import { isRecord } from "../errors/validation.js";
import { fileError } from "../files/read-file.js";
import { isFileContent, parseFlag, readTable, warningsOfUnknownColumns } from "./csv-table.js";
import type { Column, MeasurementFiles } from "./types.js";

export type ValueType = "number" | "text" | "boolean";
type ColumnFile = NonNullable<MeasurementFiles["columns"]>;

const HEADINGS = ["column_name", "description", "units", "measurement_type", "export", "editable", "is_metadata"];

/** Undefined for units that say nothing about it, whose column takes any value. */
export function typeOfColumn({ units }: Column): ValueType | undefined {
  if (/^((fractional )?pixels|(milli)?met(er|re)s|unitless percentage)$/i.test(units)) return "number";
  if (/^((editable )?text|timestamp|fractional degrees)$/i.test(units)) return "text";
  return /^boolean$/i.test(units) ? "boolean" : undefined;
}

function toKey(heading: string): string {
  return heading.toLowerCase().replace(/[\s-]+/g, "_");
}

function numberedRows(file: ColumnFile, fileName: string): { rows: [number, unknown][]; warnings: Issue[] } {
  if (Array.isArray(file)) return { rows: file.map((row, i) => [i + 1, row]), warnings: [] };
  if (!isFileContent(file)) throw fileError(IssueCode.invalidConfiguration, fileName, "must be CSV or a list of rows");
  const isKnown = (heading: string): boolean => HEADINGS.includes(toKey(heading));
  const { header, rows, warnings } = readTable(file, fileName, isKnown, "column_name");
  const unknown = header.filter((heading) => heading && !isKnown(heading));
  return {
    rows: rows.map(({ number, cells }) => [
      number,
      Object.fromEntries(header.map((name, i) => [toKey(name), cells[i]])),
    ]),
    warnings: [...warningsOfUnknownColumns(fileName, unknown, HEADINGS), ...warnings],
  };
}

/** The columns by name. */
export function readColumns(file: ColumnFile, fileName: string): { columns: Map<string, Column>; warnings: Issue[] } {
  const columns = new Map<string, Column>();
  const { rows, warnings } = numberedRows(file, fileName);
  for (const [number, row] of rows) {
    const refuse = (cause: string): Error =>
      fileError(IssueCode.invalidConfiguration, fileName, `row ${number}: ${cause}`);
    if (!isRecord(row)) throw refuse("must be an object with a column_name");
    const text = (key: string): string => String(row[key] ?? "").trim();
    if (!Object.keys(row).some(text)) continue;
    const name = text("column_name");
    if (!name) throw refuse("column_name is missing");
    if (columns.has(name)) throw refuse(`the column "${shorten(name)}" is defined twice`);
    const flag = (key: string, fallback: boolean): boolean => {
      const value = text(key) ? parseFlag(text(key)) : fallback;
      if (value !== undefined) return value;
      throw refuse(`${key} of "${shorten(name)}" must be True or False, not "${shorten(text(key))}"`);
    };
    columns.set(name, {
      name,
      description: text("description"),
      units: text("units"),
      measurementType: text("measurement_type"),
      export: flag("export", true),
      editable: flag("editable", true),
      isMetadata: flag("is_metadata", false),
    });
  }
  return { columns, warnings };
}
