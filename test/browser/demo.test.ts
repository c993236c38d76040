import { createServer, type ViteDevServer } from "vite";
import { afterAll, beforeAll, expect, test } from "vitest";
import { SAMPLES } from "../../samples/site/catalogue.js";
import { useBrowser } from "./support/browser.js";

const { openPage } = useBrowser("absent");
let server: ViteDevServer;

beforeAll(async () => {
  server = await createServer({
    configFile: "samples/vite.config.ts",
    logLevel: "error",
    server: { host: "127.0.0.1", port: 0, watch: null },
  });
  await server.listen();
});
afterAll(() => server?.close());

test("the demo tracks with no camera on a phone's screen, and explains when the webcam is missing", async () => {
  const page = await openPage(server.resolvedUrls.local[0], { viewport: { width: 360, height: 740 } });
  const whenTracked = () => page.locator('#state[data-state="tracked"]').waitFor();
  await whenTracked();
  // The simulated camera starts 46 cm from the pump and backs away to 53 cm.
  await page.waitForFunction(() => Number.parseInt(document.getElementById("distance").textContent, 10) >= 52);
  await whenTracked();
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(360);

  await page.getByText("Webcam", { exact: true }).click();
  await page.getByRole("alert").getByText("No camera was found").waitFor();
  expect(await page.getByLabel("Width").isVisible()).toBe(true);

  await page.getByText("Simulated", { exact: true }).click();
  await whenTracked();
  expect(await page.getByRole("alert").isVisible()).toBe(false);
});

test("the gallery leads to every sample, and the keyboard to the paper model's sheets", async () => {
  const page = await openPage(server.resolvedUrls.local[0]);
  await page.locator("#simulated").press("ArrowRight");
  await page.keyboard.press("Tab");
  await page.keyboard.press("ArrowRight");
  await page.getByRole("alert").getByText("Choose Simulated").waitFor();
  const follow = (link) => link.evaluate(async ({ href }) => (await fetch(href)).text());
  expect(await follow(page.getByRole("link", { name: "A4" }))).toContain('width="210mm"');
  expect(await follow(page.getByRole("link", { name: "Letter" }))).toContain('width="215.9mm"');
  for (const { folder, title } of SAMPLES) {
    expect(await follow(page.locator(".card", { hasText: title }))).toContain(`/${folder}/main.ts`);
  }
});

test("the first sample finds the pump from its GLB, and shows a hint while it is away", async () => {
  const page = await openPage(`${server.resolvedUrls.local[0]}${SAMPLES[0].folder}/`, {
    viewport: { width: 360, height: 740 },
  });
  const hint = page.getByText("Point the camera at the object");
  await page.locator('#state[data-state="tracked"]').waitFor();
  await page.getByLabel("Take the pump away").check();
  await hint.waitFor();
  await page.getByLabel("Take the pump away").uncheck();
  await hint.waitFor({ state: "detached" });
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(360);
});

test("the measuring sample's points can be placed by keyboard, and Tab leaves the view", async () => {
  const page = await openPage(`${server.resolvedUrls.local[0]}measure/`);
  await page.locator('#state[data-state="tracked"]').waitFor();
  await page.getByRole("button", { name: "Pause" }).press("Enter");
  await page.locator('#state[data-state="paused"]').waitFor();
  await page.locator('[value="Width"]').press("ArrowDown");
  await page.getByText("Place its points").press("Enter");
  for (const key of ["Enter", "ArrowLeft", "ArrowLeft", "ArrowLeft", "ArrowLeft", "Enter"])
    await page.keyboard.press(key);
  await page.locator("#Span").getByText(/[1-9]/).waitFor({ timeout: 20_000 });
  await page.keyboard.press("Tab");
  expect(await page.evaluate(() => document.activeElement.id)).toBe("place");
});

test("the AutoInit sample finds the pump, previews its poses and finds it again from the cache", async () => {
  const page = await openPage(`${server.resolvedUrls.local[0]}autoinit/`, { viewport: { width: 360, height: 740 } });
  await page.locator('#state[data-state="tracked"]').waitFor();
  await page.getByText("WorkSpaces", { exact: true }).click();
  await page.getByLabel("Preview the").fill("3");
  await page.getByText(/^Pose 3 of/).waitFor();
  const poseCount = () => page.locator("#pose").getAttribute("max").then(Number);
  const allRound = await poseCount();
  await page.getByLabel("Azimuth length").press("PageDown");
  expect(await poseCount()).toBeLessThan(allRound);
  await page.getByLabel("Azimuth length").press("End");
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(360);

  await page.getByText("Find", { exact: true }).click();
  await page.getByText("loaded from the cache").waitFor();
  await page.locator('#state[data-state="tracked"]').waitFor();
});

test("the assembly guide moves on when a part is really there, and its switches reach the tracker", async () => {
  const page = await openPage(`${server.resolvedUrls.local[0]}parts/`, { viewport: { width: 360, height: 740 } });
  const figureOf = (name) => page.getByRole("row", { name }).locator("output");
  await figureOf("Motor").getByText("absent").waitFor();
  expect(await page.locator("#task").innerText()).toBe("Fit the motor");
  await page.getByText("Fit the part").click();
  await page.getByText("Fit the terminal box").waitFor();
  await page.getByLabel("Motor as an occluder").check();
  await figureOf("Motor").getByText("–").waitFor();
  await figureOf("Pump body").getByText("present").waitFor();
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(360);
});

test("the WebXR sample falls back to the camera view, where the device's pose carries the hidden pump", async () => {
  const page = await openPage(`${server.resolvedUrls.local[0]}webxr/`, { viewport: { width: 360, height: 740 } });
  const whenIn = (state) => page.locator(`#state[data-state="${state}"]`).waitFor();
  await page.getByText("This browser has no AR").waitFor();
  await whenIn("tracked");
  await page.getByLabel("Cover the lens").check();
  await whenIn("critical");
  await page.getByLabel("Cover the lens").uncheck();
  await whenIn("tracked");
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(360);
});

test("the Model Targets sample tracks from a guide view, and its advanced database tells the objects apart", async () => {
  const page = await openPage(`${server.resolvedUrls.local[0]}model-targets/`, {
    viewport: { width: 360, height: 740 },
  });
  const whenTracked = (name) => page.locator(`#${name}-status`).getByText("TRACKED", { exact: true }).waitFor();
  await page.locator("#Pump-info").getByText("GUIDANCE").waitFor();
  await page.getByText("Walk to the guide view").click();
  await whenTracked("Pump");
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(360);
  await page.getByText("Advanced", { exact: true }).click();
  await page.getByRole("group").getByText("Valve").click();
  await whenTracked("Valve");
});
