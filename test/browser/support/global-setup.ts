import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { findBrowser } from "../../../scripts/find-browser.mjs";
import { renderFootage } from "./footage.js";
import { bundleLab, serveLab } from "./lab-server.js";

/** Finds a browser, films the object, and serves the lab page, which uses the built package. */
export default async function setup(project) {
  project.provide("browserPath", findBrowser());

  const folder = await mkdtemp(join(tmpdir(), "model-tracker-browser-"));
  const footage = join(folder, "footage.y4m");
  await writeFile(footage, renderFootage());
  project.provide("footage", footage);

  const server = await serveLab(await bundleLab());
  project.provide("origin", server.origin);

  return async () => {
    server.close();
    await rm(folder, { recursive: true });
  };
}
