import type { FileAccess } from "../../src/files/file-access.js";

export const PROJECT = "file:///project/";

/** Files by their plain path under `PROJECT`. `reads` records each URL that was asked for. */
export function memoryFiles(contents: Record<string, string | Uint8Array>): FileAccess & { reads: string[] } {
  const pathOf = (url: string) => decodeURIComponent(new URL(url).pathname).replace("/project/", "");
  const reads: string[] = [];
  return {
    reads,
    async read(url) {
      reads.push(url);
      const content = contents[pathOf(url)];
      if (content === undefined) throw new Error("no such file");
      return typeof content === "string" ? new TextEncoder().encode(content) : content;
    },
    async list(url) {
      const folder = pathOf(url);
      const names = Object.keys(contents).filter((path) => path.startsWith(folder));
      if (!names.length) throw new Error("no such folder");
      return names.map((path) => path.slice(folder.length)).filter((name) => !name.includes("/"));
    },
  };
}
