import { IssueCode } from "../errors/issues.js";
import type { KeyPath } from "../errors/validation.js";
import { LOCAL_STORAGE } from "../files/file-store.js";
import { tryUrl } from "../files/urls.js";
import type { ConfigurationDocument } from "./configuration-document.js";
import { resolveUri } from "./uris.js";

export function projectFolderOf({ baseUrl }: ConfigurationDocument): string | undefined {
  return tryUrl(".", baseUrl);
}

function isIn(url: string, folder: string | undefined): boolean {
  return folder !== undefined && url.startsWith(folder) && !/%2f|%5c/i.test(url);
}

/** A configuration may come from anywhere, so it only gets to write to local storage and to its own folder. */
export function readOutputUri(document: ConfigurationDocument, path: KeyPath, ending: "/" | ""): string | undefined {
  if (document.get(path) === undefined) return undefined;
  const given = resolveUri(document, path).replaceAll("?", "%3F");
  const url = given.endsWith(ending) ? given : given + ending;
  if (url.startsWith(LOCAL_STORAGE) || isIn(url, projectFolderOf(document))) return url;
  const cause = "is outside local-storage-dir: and project-dir:, so the default is used";
  document.warn(path, cause, IssueCode.permissionDenied);
  return undefined;
}
