import { DOWNLOAD_TIMEOUT_MS } from "./file-access.js";
import { decodeText } from "./text.js";
import { fileNameOf, tryUrl } from "./urls.js";

const LINK = /\bhref\s*=\s*(?:"([^"]*)"|'([^']*)'|([^\s>]+))/gi;
const ENTITIES: Readonly<Record<string, string>> = { "&amp;": "&", "&#39;": "'", "&#x27;": "'" };

/** The names of the files in a folder that its index page links to. */
function linkedNames(page: string, folderUrl: string): string[] {
  const names = [...page.matchAll(LINK)]
    .map(([, double, single, bare]) =>
      (double ?? single ?? bare).replace(/&[#\w]+;/g, (code) => ENTITIES[code] ?? code),
    )
    .flatMap((link) => tryUrl(link, folderUrl) ?? [])
    .filter((url) => /^https?:/.test(url) && new URL(".", url).href === folderUrl)
    .map(fileNameOf);
  return [...new Set(names)].filter(Boolean);
}

/** `FileAccess.list` for a folder on a web server that shows index pages. */
export async function listWebFolder(folderUrl: string): Promise<string[]> {
  const advice = "turn on the server's index pages, or name a .txt or .json list of the images";
  const response = await fetch(folderUrl, { signal: AbortSignal.timeout(DOWNLOAD_TIMEOUT_MS) });
  if (!response.ok) throw new Error(`HTTP ${response.status}; ${advice}`);
  const names = linkedNames(decodeText(new Uint8Array(await response.arrayBuffer())), folderUrl);
  if (!names.length) throw new Error(`the folder's page links to no file; ${advice}`);
  return names;
}
