import * as v from "valibot";
import { shorten } from "./shorten.js";

/** The way to a value inside a JSON document. */
export type KeyPath = readonly (string | number)[];

/** For example `input.imageSources[0].name`. */
export function formatPath(path: KeyPath): string {
  return path.map((key, i) => (typeof key === "number" ? `[${key}]` : i ? `.${key}` : key)).join("");
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

function describeValue(value: unknown): string {
  if (Array.isArray(value)) return `a list of ${value.length}`;
  if (isRecord(value)) return "an object";
  return shorten(typeof value === "string" ? JSON.stringify(value) : String(value));
}

const EXPECTED_BY_TYPE: Readonly<Record<string, string>> = {
  array: "a list",
  boolean: "true or false",
  number: "a number",
  object: "an object",
  string: "text in quotes",
};

/**
 * Checks a value against a schema, and throws what `fail` makes of the first fault.
 * A schema's own messages say what is expected, such as "a number from 0 to 1".
 */
export function validate<Schema extends v.GenericSchema>(
  schema: Schema,
  value: unknown,
  fail: (path: KeyPath, cause: string) => Error,
): v.InferOutput<Schema> {
  const result = v.safeParse(schema, value, {
    abortEarly: true,
    message: ({ type, expected }) => EXPECTED_BY_TYPE[type] ?? expected?.replace(/[()]/g, "") ?? "another value",
  });
  if (result.success) return result.output;
  const [{ path = [], input, message, type }] = result.issues;
  const keys = path.map(({ key }) => key as string | number);
  if (input === undefined) throw fail(keys, "is missing");
  throw fail(keys, type === "check" ? message : `must be ${message}, not ${describeValue(input)}`);
}
