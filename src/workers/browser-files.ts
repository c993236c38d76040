import type { FileAccess } from "../files/file-access.js";
import { listWebFolder } from "../files/web-folder.js";

/** Files as a page reaches them: `http:`, `https:`, `blob:` and `data:` URLs. */
export const browserFiles: FileAccess = {
  async read(url: string): Promise<Uint8Array> {
    const response = await fetch(url).catch(() => {
      throw new Error("the request failed; check the address, the connection and the server's CORS headers");
    });
    if (!response.ok) throw new Error(`HTTP ${response.status}`);
    if (response.headers.get("content-type")?.startsWith("text/html")) {
      const text = await response.clone().text();
      // Single-page servers answer a missing file with their index page.
      if (/^\s*<(!doctype html|html)/i.test(text)) throw new Error("the server sent a web page in its place");
    }
    return new Uint8Array(await response.arrayBuffer());
  },

  list: listWebFolder,
};
