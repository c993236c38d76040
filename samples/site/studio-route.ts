import { fileURLToPath } from "node:url";
import type { Plugin } from "vite";
import { serveStudio } from "../../src/node/cli/studio-command.js";

/** Serves the built studio at `/studio/`, beside the samples. */
export function studioRoute(): Plugin {
  const serve = serveStudio(fileURLToPath(new URL("../../dist/studio", import.meta.url)));
  return {
    name: "studio-route",
    configureServer({ middlewares }): void {
      middlewares.use("/studio", (request, response) => {
        if (request.originalUrl === "/studio") response.writeHead(302, { location: "/studio/" }).end();
        else serve(request, response);
      });
    },
  };
}
