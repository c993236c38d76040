import Papa from "papaparse";
import { type Issue, IssueCode, warning } from "../errors/issues.js";
import { shorten } from "../errors/shorten.js";
import { fileError } from "../files/read-file.js";
import type { ValueType } from "./columns.js";
import { isFileContent, parseFlag, readTable, warningsOfUnknownColumns } from "./csv-table.js";
import type { Definition } from "./definition.js";
import { isModelUnit, ownerOfUnit, readerOf, type State, spatialUnit, UNIT_SUFFIX } from "./evaluation.js";
import type { FileContent, Value, Values } from "./types.js";

const FORMAT_VERSION = 1;
const VERSION_HEADING = "format_version";
const NUMBER = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
/** Text that starts with a letter, and that a spreadsheet or this reader would still take for something else. */
const MISTAKABLE = /^(na|true|false)$|^(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*[\s./-]*\d|\s$/i;

/** An apostrophe keeps a spreadsheet from running a formula, or making a number or date of the text. */
function toCell(value: Value): string {
  if (typeof value !== "string") return String(value ?? "");
  return /^\p{L}/u.test(value) && !MISTAKABLE.test(value) ? value : `'${value}`;
}

function unmark(cell: string): string {
  return cell.replace(/^'/, "");
}

/** Undefined if the cell holds no value of the type. */
function fromCell(cell: string, type: ValueType | undefined, decimalComma: boolean): Value | undefined {
  const marked = cell.trimStart().startsWith("'");
  if (marked && (!type || type === "text")) return unmark(cell.trimStart());
  const text = unmark(cell.trim());
  if (text === "" || text === "NA") return null;
  if (type === "text") return text;
  if (type === "boolean" || (!type && /^(true|false)$/i.test(text))) return parseFlag(text);
  const digits = (decimalComma ? text.replace(",", ".") : text).replace("−", "-");
  if (NUMBER.test(digits) && Number.isFinite(Number(digits))) return Number(digits);
  return type ? undefined : text;
}

export function writeValues(definition: Definition, states: readonly State[], exportedOnly: boolean): string {
  const { names, columns, coordinates } = definition;
  const reads = states.map(readerOf);
  const fields: [heading: string, cells: Value[]][] = [];
  for (const name of names) {
    const coordinate = coordinates.get(name);
    const cells = reads.map((read) => read(name));
    const addedZ = coordinate?.axis === 2 && !columns.has(name);
    if (addedZ && cells.every((cell) => cell === null)) continue;
    if (exportedOnly && columns.size && !columns.get(addedZ ? coordinate.names[0] : name)?.export) continue;
    fields.push([name, cells]);
    const units = reads.map((read) => spatialUnit(definition, name, read) ?? null);
    if (!coordinate && units.some(Boolean) && !names.has(name + UNIT_SUFFIX))
      fields.push([name + UNIT_SUFFIX, units.map((unit, i) => (cells[i] === null ? null : unit))]);
  }
  fields.push([VERSION_HEADING, reads.map(() => FORMAT_VERSION)]);
  const table = [fields.map(([heading]) => heading), ...reads.map((_, i) => fields.map(([, cells]) => cells[i]))];
  // Without the byte-order mark, Excel reads UTF-8 as a legacy code page.
  return `\uFEFF${Papa.unparse(table.map((row) => row.map(toCell)))}\r\n`;
}

/** Gives a heading as the definition spells it. A heading in another case is left alone if it could mean two names. */
function speller(names: ReadonlySet<string>): (heading: string) => string | undefined {
  const headings = new Set([...names, ...[...names].map((name) => name + UNIT_SUFFIX), VERSION_HEADING]);
  const byLowerCase = new Map<string, string | undefined>();
  for (const name of headings)
    byLowerCase.set(name.toLowerCase(), byLowerCase.has(name.toLowerCase()) ? undefined : name);
  return (heading) => (headings.has(heading) ? heading : byLowerCase.get(heading.toLowerCase()));
}

export function readValues(
  definition: Definition,
  content: FileContent,
  fileName: string,
): { rows: Values[]; warnings: Issue[] } {
  const { names, types } = definition;
  const refuse = (cause: string): Error => fileError(IssueCode.fileSyntax, fileName, cause);
  if (!isFileContent(content)) throw refuse("must be given as text or bytes");
  const spell = speller(names);
  const isKnown = (heading: string): boolean => {
    const name = spell(unmark(heading)) ?? "";
    return names.has(name) || name === VERSION_HEADING;
  };
  const table = readTable(content, fileName, isKnown, "any of the configured columns");
  const taken = new Set(table.header.map(unmark));
  // Of two spellings of one name, the exact or else the first one counts, and the other is warned of.
  const header = table.header.map(unmark).map((heading) => {
    const name = spell(heading);
    if (!name || taken.has(name)) return heading;
    taken.add(name);
    return name;
  });
  const versionAt = header.indexOf(VERSION_HEADING);
  const decimalComma = table.delimiter !== ",";
  const known = [...header.entries()].filter(([, name]) => names.has(name));
  const units = [...header.entries()].filter(([, key]) => ownerOfUnit(definition, key));
  const unitWarnings = new Map<string, Issue>();

  const rows = table.rows.map(({ number, cells }): Values => {
    const read = (i: number, type: ValueType | undefined): Value => {
      const value = fromCell(cells[i] ?? "", type, decimalComma);
      if (value !== undefined) return value;
      const expected = type === "number" ? "a number such as 1234.5" : "true or false";
      throw refuse(`row ${number}: "${header[i]}" must be ${expected}, not "${shorten(cells[i])}"`);
    };
    const version = Number(read(versionAt, "number"));
    if (version > FORMAT_VERSION)
      throw refuse(`row ${number}: format_version is ${version}, but this release reads up to ${FORMAT_VERSION}`);
    // The version is written last, so a row that ends before it has lost its end.
    if (cells.length <= versionAt) throw refuse(`row ${number}: is cut short`);
    const row = new Map(known.map(([i, name]) => [name, read(i, types.get(name))]));
    for (const [i, key] of units) {
      // Without its points, a length on the model would pass for pixels.
      const unit = String(read(i, "text") ?? "px").toLowerCase();
      const name = key.slice(0, -UNIT_SUFFIX.length);
      if (unit === "px" || spatialUnit(definition, name, readerOf(row)) !== "px") continue;
      if (isModelUnit(unit)) row.set(key, unit);
      else if (!unitWarnings.has(key)) {
        const message = `${fileName}: row ${number}: "${key}" is not px, m or mm, so the length counts as pixels`;
        unitWarnings.set(key, warning(IssueCode.featureUnsupported, key, message));
      }
    }
    return Object.fromEntries(row);
  });
  if (!known.length) throw refuse("has none of the configured columns");

  const unknown = header.filter(
    (name, i) => name && i !== versionAt && !names.has(name) && !ownerOfUnit(definition, name),
  );
  return {
    rows,
    warnings: [...warningsOfUnknownColumns(fileName, unknown, [...names]), ...unitWarnings.values(), ...table.warnings],
  };
}
