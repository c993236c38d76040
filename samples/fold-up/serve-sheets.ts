import type { Plugin } from "vite";
import { drawSheet, PAPERS, type Paper } from "./sheet.js";

/** Serves /fold-up/A4.svg and /fold-up/Letter.svg. */
export function foldUpSheets(): Plugin {
  return {
    name: "fold-up-sheets",
    configureServer({ middlewares }): void {
      for (const paper of Object.keys(PAPERS) as Paper[]) {
        middlewares.use(`/fold-up/${paper}.svg`, (_, response) => {
          response.writeHead(200, { "content-type": "image/svg+xml" }).end(drawSheet(paper));
        });
      }
    },
  };
}
