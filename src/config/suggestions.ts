import leven from "leven";
import type { KeyPath } from "../errors/validation.js";

/** Longer text is no misspelt key, and would be slow to compare. */
const MAX_KEY_LENGTH = 80;

/** Parts of keys and commands that turn their meaning round. */
const OPPOSITES = [
  [/min/, /max/],
  [/enabl|^use|show/, /disabl|hide|ignore|^no[^r]|^dont/],
  [/start|resum|^run/, /stop|pause|end$/],
  [/^add/, /^remove/],
  [/^read|^get/, /^write|^set/],
];

function areOpposites(one: string, other: string): boolean {
  const isOnlyIn = (part: RegExp, a: string, b: string): boolean => part.test(a) && !part.test(b);
  const opposes = (a: string, b: string): boolean =>
    OPPOSITES.some(([first, second]) => isOnlyIn(first, a, b) && isOnlyIn(second, b, a)) ||
    leven(a.replace(/^(un|no[nt]?|dis|dont)/, ""), b) < leven(a, b) - 1;
  return opposes(one, other) || opposes(other, one);
}

/** The candidate that differs in the fewest letters, if at most a third of them do, and never an opposite. Case does not count. */
export function nearest(word: string, candidates: readonly string[]): string | undefined {
  if (word.length > MAX_KEY_LENGTH) return undefined;
  let best: string | undefined;
  let limit = Math.ceil(word.length / 3) - (word.length < 3 ? 1 : 0);
  for (const candidate of candidates) {
    const [given, known] = [word.toLowerCase(), candidate.slice(0, MAX_KEY_LENGTH).toLowerCase()];
    const distance = leven(given, known);
    if (distance <= limit && !areOpposites(given, known)) [best, limit] = [candidate, distance - 1];
  }
  return best;
}

/** The end of a message about an unknown word; empty if nothing is near. */
export function didYouMean(word: string, candidates: readonly string[]): string {
  const match = nearest(word, candidates);
  return match ? `; did you mean "${match}"?` : "";
}

/** The members through which valibot's schemas contain others. */
interface SchemaNode {
  readonly type: string;
  readonly wrapped?: SchemaNode;
  readonly getter?: (given: unknown) => SchemaNode;
  readonly item?: SchemaNode;
  readonly entries?: Readonly<Record<string, SchemaNode & { readonly literal?: unknown }>>;
  readonly options?: readonly SchemaNode[];
}

/** The keys that a schema knows in the object at `path` inside `given`. */
export function keysAt(schema: SchemaNode | undefined, given: unknown, path: KeyPath): string[] {
  if (!schema) return [];
  const members = (given ?? {}) as Record<string | number, unknown>;
  const variant =
    schema.type === "variant" && schema.options?.find(({ entries }) => entries?.type?.literal === members.type);
  const inner = schema.wrapped ?? schema.getter?.(given) ?? variant;
  if (inner) return keysAt(inner, given, path);
  if (!path.length) return Object.keys(schema.entries ?? {});
  return keysAt(schema.item ?? schema.entries?.[path[0]], members[path[0]], path.slice(1));
}

/** For a key that was put too far out: the nearest object, up to two levels inside `path`, that knows it. */
export function homeOf(key: string, path: KeyPath, keysIn: (path: KeyPath) => string[]): KeyPath | undefined {
  const childrenOf = (parent: KeyPath): KeyPath[] => keysIn(parent).map((name) => [...parent, name]);
  const children = childrenOf(path);
  return [...children, ...children.flatMap(childrenOf)].find((inner) => keysIn(inner).includes(key));
}
