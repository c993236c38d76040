import { once } from "node:events";
import { createServer } from "node:http";
import { build } from "esbuild";
import { renderPictures } from "./pictures.js";
import { PROJECT_FILES } from "./project-files.js";

const PAGE = '<!doctype html><link rel="icon" href="data:,"><body><script type="module" src="/lab.js"></script>';

/** The lab as one script, with the package and the Babylon that are found from where its file lies. */
export async function bundleLab(entry = "test/browser/support/lab.ts") {
  const settings = { bundle: true, format: "esm", minifyWhitespace: true, write: false };
  return (await build({ entryPoints: [entry], ...settings })).outputFiles[0].contents;
}

/** Serves the lab page on loopback. `intercept` may take a request first, and says so. */
export async function serveLab(script, intercept = (_request, _response) => false) {
  const pictures = await renderPictures();
  const server = createServer((request, response) => {
    const [, first, name] = new URL(request.url, "http://localhost").pathname.split("/");
    const send = (type, body, headers = {}) => response.writeHead(200, { "content-type": type, ...headers }).end(body);
    if (first === "never-answered" || intercept(request, response)) return;
    if (first === "cut-off") response.writeHead(200, { "content-length": 9999 }).write("{", () => response.destroy());
    else if (first === "lab.js") send("text/javascript", script);
    else if (first === "" || first === "single-page-app") send("text/html", PAGE);
    else if (first === "no-workers") send("text/html", PAGE, { "content-security-policy": "worker-src 'none'" });
    else if (first === "project" && name in PROJECT_FILES) send("application/octet-stream", PROJECT_FILES[name]);
    else if (first === "pictures" && name in pictures) send(name ? "image/png" : "text/html", pictures[name]);
    else response.writeHead(404).end();
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return {
    origin: `http://127.0.0.1:${server.address().port}`,
    close: () => void server.close().closeAllConnections(),
  };
}
