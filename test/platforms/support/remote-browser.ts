// A page that takes its orders from a server of its own, so that any browser that can open a URL can be driven.
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { json } from "node:stream/consumers";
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

/** `load` runs the script. Like Playwright's page it has `evaluate`; `errors` are those that were left uncaught. */
export async function openRemoteBrowser(browser, script, moreRoutes = {}) {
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
    ...moreRoutes,
  };
  const server = await serveLab(script, (request, response) => routes[request.url.split("/")[1]]?.(request, response));
  const home = await mkdtemp(join(tmpdir(), "model-tracker-profile-"));
  const closeBrowser = await BROWSERS[browser](`${server.origin}/remote`, home);
  const close = async () => {
    await closeBrowser();
    server.close();
    await rm(home, { recursive: true, force: true, maxRetries: 10 });
  };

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
  const load = () => send(`(globalThis.usesWebGPU = ${browser.includes("WebGPU")}, import("/lab.js").then(() => {}))`);
  return { load, evaluate, close, errors };
}
