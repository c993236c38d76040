import type * as v from "valibot";
import { CommandError } from "../errors/command-error.js";
import { type Issue, IssueCode, warning } from "../errors/issues.js";
import { formatPath, isRecord, type KeyPath, validate } from "../errors/validation.js";
import { didYouMean, homeOf, keysAt, nearest } from "./suggestions.js";

/** What each custom scheme stands for, as written, by its name in lower case and with hyphens. */
export type Schemes = Readonly<Record<string, string>>;

/** A configuration's raw values, and where each came from, so that messages can point there. */
export class ConfigurationDocument {
  readonly warnings: Issue[] = [];
  /** By formatted key path: "engine.vl:12", or what replaced the file's value. */
  private readonly places = new Map<string, string>();

  constructor(
    /** The file's name in messages. */
    readonly name: string,
    /** What `project-dir:` and relative URIs start from. */
    public baseUrl: string,
    public root: Record<string, unknown> = {},
    /** The code of an error about a value. */
    private readonly errorCode: number = IssueCode.invalidConfiguration,
    /** The custom schemes that its URIs may use. */
    public schemes: Schemes = {},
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
    const keysIn = (inner: KeyPath): string[] => keysAt(schema, given, inner);
    const known = (inner: KeyPath): string[] => keysIn(inner.slice(0, -1));
    const used = validate(schema, given, (inner, cause) => {
      const full = [...path, ...inner];
      const parent = this.get(full.slice(0, -1));
      const strays = isRecord(parent) ? Object.keys(parent).filter((key) => !known(inner).includes(key)) : [];
      const typo = this.get(full) === undefined && nearest(String(full.at(-1)), strays);
      return this.error(full, typo ? `${cause}; is "${typo}" a misspelling of it?` : cause);
    });
    for (const inner of unusedPaths(given, used, [])) {
      const key = String(inner.at(-1));
      const home = homeOf(key, inner.slice(0, -1), keysIn);
      const hint = home ? `; it belongs in ${formatPath([...path, ...home])}` : didYouMean(key, known(inner));
      this.warn([...path, ...inner], `has no effect: the key is unknown${hint}`);
    }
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
}

function unusedPaths(given: unknown, used: unknown, path: KeyPath): KeyPath[] {
  if (given === used || typeof given !== "object" || given === null) return [];
  return (Array.isArray(given) ? [...given.entries()] : Object.entries(given)).flatMap(([key, value]) => {
    const kept = ownValue(used, key);
    if (kept !== undefined) return unusedPaths(value, kept, [...path, key]);
    return value === undefined ? [] : [[...path, key]];
  });
}

function ownValue(parent: unknown, key: string | number): unknown {
  const has = typeof parent === "object" && parent !== null && Object.hasOwn(parent, key);
  return has ? (parent as Record<string | number, unknown>)[key] : undefined;
}
