import Papa from "papaparse";
import { didYouMean } from "../config/suggestions.js";
import { type Issue, IssueCode, warning } from "../errors/issues.js";
import { shorten } from "../errors/shorten.js";
import { fileError } from "../files/read-file.js";
import { decodeText, isCodePageGuessed, SAVE_AS_UTF8 } from "../files/text.js";
import type { FileContent } from "./types.js";

const MAX_MEGABYTES = 16;
/** Rows times columns, which short rows under a wide header could make far more than the file's size suggests. */
const MAX_CELLS = 2_000_000;
const MAX_WARNINGS = 100;
const DELIMITERS = [",", ";", "\t", "|"];
/** A title or a `sep=` line may stand above the header. */
const HEADER_ROWS = 20;

export interface Table {
  readonly delimiter: string;
  readonly warnings: readonly Issue[];
  readonly header: readonly string[];
  /** Without the empty ones. Each has its number in a spreadsheet. */
  readonly rows: readonly { readonly number: number; readonly cells: readonly string[] }[];
}

export function isFileContent(value: unknown): value is FileContent {
  return typeof value === "string" || ArrayBuffer.isView(value) || value instanceof ArrayBuffer;
}

export function toBytes(content: FileContent): Uint8Array {
  return typeof content === "string" ? new TextEncoder().encode(content) : new Uint8Array(content);
}

/** True and false as people and spreadsheets write them. */
export function parseFlag(cell: string): boolean | undefined {
  if (/^(true|yes|y|1|wahr|vrai|verdadero)$/i.test(cell)) return true;
  return /^(false|no|n|0|falsch|faux|falso)$/i.test(cell) ? false : undefined;
}

/** Reads CSV whose header is the early row with the most known names. `expected` describes one for a message. */
export function readTable(
  content: FileContent,
  fileName: string,
  isKnown: (heading: string) => boolean,
  expected: string,
): Table {
  const refuse = (cause: string): Error => fileError(IssueCode.fileSyntax, fileName, cause);
  const bytes = toBytes(content);
  if (bytes.length > MAX_MEGABYTES * 2 ** 20) throw refuse(`is too large (over ${MAX_MEGABYTES} MB)`);
  if (bytes[0] === 0x50 && bytes[1] === 0x4b && bytes[2] === 3)
    throw refuse("is a workbook or archive; save it as CSV");
  const decoded = decodeText(bytes);
  const isGuessed = isCodePageGuessed(bytes, decoded);
  const advice = isGuessed ? `; ${SAVE_AS_UTF8}` : "";
  const text = decoded.replace(/"[^"]*"|\r\n?/g, (match) => (match[0] === '"' ? match : "\n"));
  if (!text.trim()) throw refuse("is empty");

  let best = { known: 0, delimiter: "", index: 0 };
  for (const delimiter of DELIMITERS) {
    const { data } = Papa.parse<string[]>(text, { delimiter, newline: "\n", preview: HEADER_ROWS, fastMode: false });
    for (const [index, cells] of data.entries()) {
      const known = new Set(cells.map((cell) => cell.trim()).filter(isKnown)).size;
      if (known > best.known) best = { known, delimiter, index };
    }
  }
  if (!best.known) throw refuse(`has no header with ${expected}${advice}`);

  const { delimiter, index } = best;
  const { data, errors } = Papa.parse<string[]>(text, { delimiter, newline: "\n" });
  if (errors.length) throw refuse(`row ${(errors[0].row ?? 0) + 1}: a quote is not closed, or text follows it`);
  const header = data[index].map((cell) => cell.trim());
  const seen = new Set<string>();
  for (const heading of header.filter(isKnown)) {
    if (seen.has(heading)) throw refuse(`row ${index + 1}: the column "${shorten(heading)}" is there twice`);
    seen.add(heading);
  }
  const rows = data
    .map((cells, i) => ({ number: i + 1, cells }))
    .filter(({ number, cells }) => number > index + 1 && cells.some((cell) => cell.trim()));
  if (rows.length * header.length > MAX_CELLS) throw refuse(`has over ${MAX_CELLS} cells`);
  const long = rows.find(({ cells }) => cells.slice(header.length).some((cell) => cell.trim()));
  if (long)
    throw refuse(`row ${long.number}: has more cells than the header; put text with "${delimiter}" in quotes${advice}`);
  const message = `${fileName}: is read as Windows-1252; ${SAVE_AS_UTF8}`;
  const warnings = isGuessed ? [warning(IssueCode.fileSyntax, fileName, message)] : [];
  return { delimiter, warnings, header, rows };
}

export function warningsOfUnknownColumns(
  fileName: string,
  unknown: readonly string[],
  known: readonly string[],
): Issue[] {
  return unknown.slice(0, MAX_WARNINGS).map((name) => {
    const message = `${fileName}: the unknown column "${shorten(name)}" is not read${didYouMean(name, known)}`;
    return warning(IssueCode.featureUnsupported, name, message);
  });
}
