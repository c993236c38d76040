import type { FileAccess } from "../files/file-access.js";
import { listWebFolder } from "../files/web-folder.js";

/** A dead connection may never end, and frames wait behind a command that reads a file. */
const SILENCE_LIMIT_S = 60;

async function download(url: string): Promise<Response> {
  const silence = new AbortController();
  let timer: ReturnType<typeof setTimeout> | undefined;
  const keepWaiting = (): void => {
    clearTimeout(timer);
    timer = setTimeout(() => silence.abort(), SILENCE_LIMIT_S * 1000);
  };
  const fail = (cause: string) => (): never => {
    throw new Error(silence.signal.aborted ? `the server sent nothing for ${SILENCE_LIMIT_S} s` : cause);
  };
  keepWaiting();
  try {
    const response = await fetch(url, { signal: silence.signal }).catch(
      fail("the request failed; check the address, the connection and the server's CORS headers"),
    );
    if (!response.ok) throw new Error(`HTTP ${response.status}`);
    const copy = response.clone();
    await response.body?.pipeTo(new WritableStream({ write: keepWaiting })).catch(fail("the download was cut off"));
    return copy;
  } finally {
    clearTimeout(timer);
  }
}

/** Files as a page reaches them: `http:`, `https:`, `blob:` and `data:` URLs. */
export const browserFiles: FileAccess = {
  async read(url: string): Promise<Uint8Array> {
    const response = await download(url);
    if (response.headers.get("content-type")?.startsWith("text/html")) {
      const text = await response.clone().text();
      // Single-page servers answer a missing file with their index page.
      if (/^\s*<(!doctype html|html)/i.test(text)) throw new Error("the server sent a web page in its place");
    }
    return new Uint8Array(await response.arrayBuffer());
  },

  list: listWebFolder,
};
