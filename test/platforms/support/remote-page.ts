import { readFile } from "node:fs/promises";
import { basename, join } from "node:path";
import { expect, inject, onTestFinished } from "vitest";
import { openRemoteBrowser } from "./remote-browser.js";

/** Video elements ask for ranges. */
async function sendFilm({ url, headers }, response) {
  const bytes = await readFile(join(inject("film"), basename(url)));
  const [, from, to] = /(\d+)-(\d*)/.exec(headers.range) ?? [];
  const type = { "content-type": url.endsWith(".png") ? "image/png" : "video/mp4", "accept-ranges": "bytes" };
  const part = bytes.subarray(Number(from ?? 0), to ? Number(to) + 1 : undefined);
  const range = from && { "content-range": `bytes ${from}-${Number(from) + part.length - 1}/${bytes.length}` };
  response.writeHead(from ? 206 : 200, { ...type, ...range, "content-length": part.length }).end(part);
}

/** A script in a browser, until the test ends. It fails on uncaught errors. */
export async function openRemotePage(browser, script) {
  const { load, evaluate, close, errors } = await openRemoteBrowser(browser, script, { film: sendFilm });
  onTestFinished(async () => {
    await close();
    expect(errors).toEqual([]);
  });
  await load();
  return { evaluate };
}

export async function openRemoteLab(browser, script) {
  const page = await openRemotePage(browser, script);
  await page.evaluate(() => globalThis.openLab({ webGPU: globalThis.usesWebGPU }));
  return page;
}
