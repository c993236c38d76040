import { readFileSync } from "node:fs";
import { build } from "esbuild";
import { expect, inject, test } from "vitest";
import { countWorkers, useBrowser } from "./support/browser.js";

const { openPage } = useBrowser();

const APP = `
import { StrictMode } from "react";
import { createRoot } from "react-dom/client";
const open = navigator.mediaDevices.getUserMedia.bind(navigator.mediaDevices);
globalThis.streams = [];
navigator.mediaDevices.getUserMedia = (wanted) => open(wanted).then((stream) => streams.push(stream) && stream);
globalThis.root = createRoot(document.body.appendChild(document.createElement("div")));
globalThis.show = (modelUrl) => root.render(<StrictMode><TrackedView modelUrl={modelUrl} /></StrictMode>);`;

test("the manual's React component tracks under StrictMode, and leaves nothing behind", async () => {
  const [, component] = /```tsx\n(.*?)```/s.exec(readFileSync("docs/react.md", "utf8"));
  const stdin = { contents: component + APP, loader: "tsx", resolveDir: "." };
  const define = { "process.env.NODE_ENV": '"development"' };
  const { outputFiles } = await build({
    stdin,
    define,
    jsx: "automatic",
    bundle: true,
    minifyWhitespace: true,
    write: false,
  });
  const page = await openPage(`${inject("origin")}/pictures/`);
  await page.addScriptTag({ content: outputFiles[0].text });
  const camerasOn = () => page.evaluate(() => streams.map(({ active }) => active));

  await page.evaluate(() => show("/project/object.gltf"));
  await page.getByText("tracked", { exact: true }).waitFor();
  expect(await camerasOn()).toEqual([true]);

  await page.evaluate(() => show("/project/missing.glb"));
  await page.getByText("missing.glb").waitFor();
  expect(await camerasOn()).toEqual([false]);
  await page.evaluate(() => root.unmount());
  await expect.poll(() => countWorkers(page)).toBe(0);
});
