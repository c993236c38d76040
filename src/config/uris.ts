import { IssueCode } from "../errors/issues.js";
import { shorten } from "../errors/shorten.js";
import type { KeyPath } from "../errors/validation.js";
import { LOCAL_STORAGE } from "../files/file-store.js";
import { resolvePath } from "../files/urls.js";
import type { ConfigurationDocument, Schemes } from "./configuration-document.js";
import { nearest } from "./suggestions.js";

const PLAIN_SCHEMES = ["file", "http", "https", "data", "blob"];
const RESERVED_SCHEMES = ["project-dir", "local-storage-dir", "capture-dir", ...PLAIN_SCHEMES];
const UNITY_ASSETS = "streaming-assets-dir";
const BUILT_IN: Schemes = { "capture-dir": `${LOCAL_STORAGE}records` };
const MAX_SCHEMES = 100;

function normalizeScheme(name: string): string {
  return name.toLowerCase().replaceAll("_", "-");
}

/** A drive letter is no scheme. */
function splitScheme(uri: string): { name: string; scheme: string; rest: string } {
  const [, name = "", rest = uri] = /^([a-z][\w+.-]+):(.*)/is.exec(uri) ?? [];
  return { name, scheme: normalizeScheme(name), rest };
}

function withoutLeadingSlashes(path: string): string {
  return path.replace(/^[/\\]+/, "");
}

/** Replaces custom schemes until none is left. */
function expand(uri: string, schemes: Schemes, fail: (cause: string) => Error, seen: readonly string[] = []): string {
  const { name, scheme, rest } = splitScheme(uri);
  if (!Object.hasOwn(schemes, scheme)) return uri;
  if (seen.map(normalizeScheme).includes(scheme)) throw fail(`leads into a cycle: ${[...seen, name].join(" → ")}`);
  const [target, tail] = [schemes[scheme], withoutLeadingSlashes(rest)];
  const joined = !tail || /[/\\]$/.test(target) ? target + tail : `${target}/${tail}`;
  return expand(joined, schemes, fail, [...seen, name]);
}

/** Checks the `schemes` section, and lets the document's URIs use it. */
export function defineSchemes(document: ConfigurationDocument, given: Schemes = {}): void {
  if (Object.keys(given).length > MAX_SCHEMES)
    throw document.error(["schemes"], `has more than ${MAX_SCHEMES} entries`);
  const entries = Object.entries(given).filter(([name]) => {
    const path = ["schemes", name];
    if (splitScheme(`${name}:`).name !== name) {
      throw document.error(path, "is no scheme name: use a letter, then one or more letters, digits, - or _");
    }
    const isReserved = RESERVED_SCHEMES.includes(normalizeScheme(name));
    if (isReserved) document.warn(path, "has no effect: a built-in scheme cannot be redefined");
    return !isReserved;
  });
  document.schemes = Object.fromEntries(entries.map(([name, target]) => [normalizeScheme(name), target.trim()]));
  for (const [name] of entries)
    expand(`${name}:`, document.schemes, (cause) => document.error(["schemes", name], cause));
}

/** Undefined if the path leads out of the folder. */
function inLocalStorage(path: string): string | undefined {
  const root = "file:///local-storage-dir/";
  const url = resolvePath(path, root);
  return url.startsWith(root) ? LOCAL_STORAGE + url.slice(root.length) : undefined;
}

/** Unity's StreamingAssets folder if the configuration lies in one, and otherwise the configuration's own folder. */
function streamingAssetsOf(baseUrl: string): string {
  return /^[^?]*\/StreamingAssets\//i.exec(baseUrl)?.[0] ?? baseUrl;
}

/** The absolute URL of the URI that a configuration has at `path`. */
export function resolveUri(document: ConfigurationDocument, path: KeyPath): string {
  const given = String(document.get(path)).trim();
  const uri = expand(given, { ...document.schemes, ...BUILT_IN }, (cause) => document.error(path, cause));
  const { name, scheme, rest } = splitScheme(uri);
  const known = [...RESERVED_SCHEMES, UNITY_ASSETS, ...Object.keys(document.schemes)];
  if (scheme && !known.includes(scheme)) {
    const match = scheme.length > 4 && nearest(scheme, known);
    const advice = match ? `did you mean "${match}:"?` : `use ${known.join(":, ")}: or a relative path`;
    throw document.error(path, `has the unknown scheme "${name}:"; ${advice}`, IssueCode.unsupportedScheme);
  }
  if (scheme === "data") return `data:${rest}`;
  const inFolder = `./${withoutLeadingSlashes(rest)}`;
  if (scheme === "local-storage-dir") {
    const url = inLocalStorage(inFolder);
    if (!url) throw document.error(path, `leads out of local storage: "${shorten(given)}"`);
    return url;
  }
  try {
    if (scheme === "project-dir") return resolvePath(inFolder, document.baseUrl);
    if (scheme === UNITY_ASSETS) return resolvePath(inFolder, streamingAssetsOf(document.baseUrl));
    return resolvePath(/^[a-z]:/i.test(uri) ? `file:///${uri}` : uri, document.baseUrl);
  } catch {
    throw document.error(path, `is not a URI that can be resolved: "${shorten(given)}"`);
  }
}
