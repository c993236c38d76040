import { LOCAL_STORAGE } from "../files/file-store.js";
import { IssueCode } from "../files/issues.js";
import { shorten } from "../files/text.js";
import { resolvePath } from "../files/urls.js";
import type { KeyPath } from "../files/validation.js";
import type { ConfigurationDocument } from "./configuration-document.js";

const PLAIN_SCHEMES = ["file", "http", "https", "data", "blob"];
const FOLDER_SCHEMES = ["project-dir", "local-storage-dir"];

/** Undefined if the path leads out of the folder. */
function inLocalStorage(path: string): string | undefined {
  const root = "file:///local-storage-dir/";
  const url = resolvePath(path, root);
  return url.startsWith(root) ? LOCAL_STORAGE + url.slice(root.length) : undefined;
}

/** The absolute URL of the URI that a configuration has at `path`. */
export function resolveUri(document: ConfigurationDocument, path: KeyPath): string {
  const uri = String(document.get(path)).trim();
  const [, name = "", rest = uri] = /^([a-z][\w+.-]*):(.*)/is.exec(uri) ?? [];
  const scheme = name.toLowerCase().replaceAll("_", "-");
  const isDriveLetter = scheme.length === 1;
  const schemes = [...FOLDER_SCHEMES, ...PLAIN_SCHEMES];
  if (scheme && !isDriveLetter && !schemes.includes(scheme)) {
    const cause = `has the unknown scheme "${name}:"; use ${schemes.join(":, ")}: or a relative path`;
    throw document.error(path, cause, IssueCode.unsupportedScheme);
  }
  if (scheme === "data") return `data:${rest}`;
  const inFolder = `./${rest.replace(/^[/\\]+/, "")}`;
  if (scheme === "local-storage-dir") {
    const url = inLocalStorage(inFolder);
    if (!url) throw document.error(path, `leads out of local storage: "${shorten(uri)}"`);
    return url;
  }
  try {
    if (scheme === "project-dir") return resolvePath(inFolder, document.baseUrl);
    return resolvePath(isDriveLetter ? `file:///${uri}` : uri, document.baseUrl);
  } catch {
    throw document.error(path, `is not a URI that can be resolved: "${shorten(uri)}"`);
  }
}
