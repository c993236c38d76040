import type * as v from "valibot";
import { CommandError } from "../files/command-error.js";
import { type Issue, IssueCode, warning } from "../files/issues.js";
import { formatPath, isRecord, type KeyPath, validate } from "../files/validation.js";

/** A configuration's raw values, and where each came from, so that messages can point there. */
export class ConfigurationDocument {
  readonly warnings: Issue[] = [];
  /** By formatted key path: "engine.vl:12", or what replaced the file's value. */
  private readonly places = new Map<string, string>();

  constructor(
    /** The file's name in messages. */
    readonly name: string,
    /** What `project-dir:` and relative URIs start from. */
    readonly baseUrl: string,
    public root: Record<string, unknown> = {},
    /** The code of an error about a value. */
    private readonly errorCode: number = IssueCode.invalidConfiguration,
  ) {}

  setPlace(path: KeyPath, place: string): void {
    this.places.set(formatPath(path), place);
  }

  get(path: KeyPath): unknown {
    return path.reduce<unknown>((parent, key) => ownValue(parent, key), this.root);
  }

  /** Replaces a value, creating the objects and lists on the way to it. */
  set(path: KeyPath, value: unknown, place: string): void {
    const name = formatPath(path);
    for (const known of this.places.keys()) {
      if (known.startsWith(`${name}.`) || known.startsWith(`${name}[`)) this.places.delete(known);
    }
    this.setPlace(path, place);
    this.root = this.withValue(this.root, path, 0, value) as Record<string, unknown>;
  }

  /** Checks the value at `path`, and warns of every key in it that the schema does not use. */
  read<Schema extends v.GenericSchema>(schema: Schema, path: KeyPath): v.InferOutput<Schema> {
    const given = this.get(path);
    const used = validate(schema, given, (inner, cause) => this.error([...path, ...inner], cause));
    this.warnOfUnused(given, used, path);
    return used;
  }

  error(path: KeyPath, cause: string, errorCode: number = this.errorCode): CommandError {
    return new CommandError({ errorCode, info: formatPath(path), message: this.describe(path, cause) });
  }

  warn(path: KeyPath, cause: string, code: number = IssueCode.featureUnsupported): void {
    this.warnings.push(warning(code, formatPath(path), this.describe(path, cause)));
  }

  private describe(path: KeyPath, cause: string): string {
    let place: string | undefined;
    for (let depth = path.length; depth > 0 && !place; depth--)
      place = this.places.get(formatPath(path.slice(0, depth)));
    return `${place ?? this.name}: ${formatPath(path)} ${cause}`;
  }

  /** Copies along the path, so that neither a caller's object nor a prototype is ever written to. */
  private withValue(parent: unknown, path: KeyPath, depth: number, value: unknown): unknown {
    if (depth === path.length) return value;
    const key = path[depth];
    const child = this.withValue(ownValue(parent, key), path, depth + 1, value);
    const refuse = (cause: string): Error =>
      this.error(path, `cannot be set: ${formatPath(path.slice(0, depth))} ${cause}`, IssueCode.badFileParameter);
    if (typeof key === "string") {
      if (parent !== undefined && !isRecord(parent)) throw refuse("is not an object");
      return { ...parent, [key]: child };
    }
    const list = parent ?? [];
    if (!Array.isArray(list)) throw refuse("is not a list");
    if (key > list.length) throw refuse(`is a list of only ${list.length}`);
    return list.toSpliced(key, 1, child);
  }

  private warnOfUnused(given: unknown, used: unknown, path: KeyPath): void {
    if (given === used || typeof given !== "object" || given === null) return;
    for (const [key, value] of Array.isArray(given) ? given.entries() : Object.entries(given)) {
      const kept = ownValue(used, key);
      if (kept !== undefined) this.warnOfUnused(value, kept, [...path, key]);
      else if (value !== undefined) this.warn([...path, key], "has no effect: this version does not support it");
    }
  }
}

function ownValue(parent: unknown, key: string | number): unknown {
  const has = typeof parent === "object" && parent !== null && Object.hasOwn(parent, key);
  return has ? (parent as Record<string | number, unknown>)[key] : undefined;
}
