import { shorten } from "../errors/shorten.js";

/** Undoes percent-encoding, and leaves text that only looks like it. */
export function percentDecode(text: string): string {
  return text.replace(/(%[\da-f]{2})+/gi, (escaped) => {
    try {
      return decodeURIComponent(escaped);
    } catch {
      return escaped;
    }
  });
}

/** Nothing if it is no valid URL. `URL.canParse` needs Safari 17. */
export function tryUrl(url: string, baseUrl: string | undefined): string | undefined {
  try {
    return new URL(url, baseUrl).href;
  } catch {
    return undefined;
  }
}

/** Resolves a path as people type it: backslashes separate folders, and `#` and a lone `%` belong to the name. */
export function resolvePath(path: string, baseUrl: string): string {
  const escaped = path.replaceAll("\\", "/").replace(/#|%(?![\da-f]{2})/gi, encodeURIComponent);
  return new URL(escaped, baseUrl).href;
}

/** The last segment of a URL's path, decoded. */
export function fileNameOf(url: string): string {
  if (/^(data|blob):/.test(url)) return "";
  const { pathname } = new URL(url);
  return percentDecode(pathname.slice(pathname.lastIndexOf("/") + 1));
}

/** In lower case, without the dot; empty if there is none. */
export function extensionOf(fileName: string): string {
  return /\.([^.]+)$/.exec(fileName)?.[1].toLowerCase() ?? "";
}

/** A URL as messages show it: local files as paths, and no query, which may hold an access token. */
export function displayUrl(url: string): string {
  if (url.startsWith("data:")) return shorten(url);
  return percentDecode(url.replace(/\?.*/s, "").replace(/^file:\/\/(\/(?=[a-z]:))?/i, ""));
}
