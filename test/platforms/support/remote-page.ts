// A page that takes its orders from the test's server, so that any browser that can open a URL can be tested.
import { mkdtemp, readFile, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { json } from "node:stream/consumers";
import { expect, inject, onTestFinished } from "vitest";
import { serveLab } from "../../browser/support/lab-server.js";
import { BROWSERS } from "./browsers.js";

/** Runs in the page. Each answer asks for the next order. */
async function obey() {
  const errors = [];
  addEventListener("error", ({ message }) => errors.push(message));
  addEventListener("unhandledrejection", ({ reason }) => errors.push(String(reason)));
  let answer = {};
  for (;;) {
    const body = JSON.stringify({ ...answer, errors: errors.splice(0) });
    const code = await (await fetch("/orders", { method: "POST", body })).text();
    try {
      answer = { value: await new Function(`return ${code}`)() };
    } catch (error) {
      answer = { error: `${error}\n${error?.stack}` };
    }
  }
}

const PAGE = `<!doctype html><link rel="icon" href="data:,"><body><script>(${obey})()</script>`;

/** Video elements ask for ranges. */
async function sendFilm({ url, headers }, response) {
  const bytes = await readFile(join(inject("film"), basename(url)));
  const [, from, to] = /(\d+)-(\d*)/.exec(headers.range) ?? [];
  const type = { "content-type": url.endsWith(".png") ? "image/png" : "video/mp4", "accept-ranges": "bytes" };
  const part = bytes.subarray(Number(from ?? 0), to ? Number(to) + 1 : undefined);
  const range = from && { "content-range": `bytes ${from}-${Number(from) + part.length - 1}/${bytes.length}` };
  response.writeHead(from ? 206 : 200, { ...type, ...range, "content-length": part.length }).end(part);
}

/** A script in a browser, until the test ends. Like Playwright's page it has `evaluate`, and fails on uncaught errors. */
export async function openRemotePage(browser, script) {
  const errors = [];
  let deliver: (answer: object) => void;
  const nextAnswer = () => new Promise((resolve) => (deliver = resolve));
  let turn = nextAnswer();
  const routes = {
    remote: (_, response) => response.writeHead(200, { "content-type": "text/html" }).end(PAGE),
    orders: async (request, response) => {
      const answer = await json(request);
      errors.push(...answer.errors);
      deliver({ ...answer, response });
    },
    film: sendFilm,
  };
  const server = await serveLab(script, (request, response) => routes[request.url.split("/")[1]]?.(request, response));
  const home = await mkdtemp(join(tmpdir(), "model-tracker-profile-"));
  const closeBrowser = await BROWSERS[browser](`${server.origin}/remote`, home);
  onTestFinished(async () => {
    await closeBrowser();
    server.close();
    await rm(home, { recursive: true, force: true, maxRetries: 10 });
    expect(errors).toEqual([]);
  });

  const send = async (code) => {
    turn = turn.then(({ response }) => {
      const answer = nextAnswer();
      response.end(code);
      return answer;
    });
    const { value, error } = await turn;
    if (error) throw new Error(error);
    return value;
  };
  const evaluate = (work, argument?) => send(`(${work})(${JSON.stringify(argument)})`);
  await send(`(globalThis.usesWebGPU = ${browser.includes("WebGPU")}, import("/lab.js").then(() => {}))`);
  return { evaluate };
}

export async function openRemoteLab(browser, script) {
  const page = await openRemotePage(browser, script);
  await page.evaluate(() => globalThis.openLab({ webGPU: globalThis.usesWebGPU }));
  return page;
}
