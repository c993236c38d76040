import { IssueCode } from "../files/issues.js";
import { shorten } from "../files/text.js";
import { resolvePath } from "../files/urls.js";
import type { KeyPath } from "../files/validation.js";
import type { ConfigurationDocument } from "./configuration-document.js";

const PLAIN_SCHEMES = ["file", "http", "https", "data", "blob"];

/** The absolute URL of the URI that a configuration has at `path`. */
export function resolveUri(document: ConfigurationDocument, path: KeyPath): string {
  const uri = String(document.get(path)).trim();
  const [, name = "", rest = uri] = /^([a-z][\w+.-]*):(.*)/is.exec(uri) ?? [];
  const scheme = name.toLowerCase().replaceAll("_", "-");
  const isDriveLetter = scheme.length === 1;
  if (scheme && !isDriveLetter && scheme !== "project-dir" && !PLAIN_SCHEMES.includes(scheme)) {
    const cause = `has the unknown scheme "${name}:"; use project-dir:, ${PLAIN_SCHEMES.join(":, ")}: or a relative path`;
    throw document.error(path, cause, IssueCode.unsupportedScheme);
  }
  if (scheme === "data") return `data:${rest}`;
  try {
    if (scheme === "project-dir") return resolvePath(`./${rest.replace(/^[/\\]+/, "")}`, document.baseUrl);
    return resolvePath(isDriveLetter ? `file:///${uri}` : uri, document.baseUrl);
  } catch {
    throw document.error(path, `is not a URI that can be resolved: "${shorten(uri)}"`);
  }
}
