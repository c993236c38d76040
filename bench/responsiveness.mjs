// How soon an object is tracked, how smoothly the picture runs meanwhile, and what waiting for it costs.
import { execFileSync } from "node:child_process";
import { setTimeout as sleep } from "node:timers/promises";
import { findBrowser } from "../scripts/find-browser.mjs";
import { median, typical } from "./clips.mjs";
import { importTypeScript } from "./import-typescript.mjs";
import { peerFrameMs } from "./speed.mjs";
import { buildStage, takeOut, timeEntrance, watchFrames } from "./stage.mjs";

const BROWSERS = ["Chromium", "Firefox", "WebKit"];
/** Radians: one for each time that the object comes into view, within the 40° of a scene's default WorkSpace. */
const ROLLS = [0, 0.6, -0.3, 0.15, -0.6, 0.3, -0.15];
const PATIENCE_MS = 5000;
const WATCHED_S = 4;
const IDLE_S = { baseline: 15, searching: 60 };

async function loadRig() {
  execFileSync(process.execPath, ["scripts/build.mjs"], { stdio: "inherit" });
  return importTypeScript("browser-rig");
}

/** In the page: AutoInit with no other setting, until it has learned. */
async function startAutoInit() {
  lab.find(lab.build(), { autoInit: true });
  await lab.start({ source: lab.stage.canvas });
  while (lab.tracker.autoInitStatus.state !== "READY") await new Promise((resolve) => setTimeout(resolve, 50));
}

async function measureIn({ evaluate }, peerMs) {
  await evaluate(() => openLab({ size: [160, 120] }));
  await evaluate(buildStage);
  await evaluate(() => lab.tracking.onTrackingStatesObservable.add(() => lab.scene.render()) && undefined);
  await evaluate(startAutoInit);
  await sleep(2000);
  const entrances = async (rolls, forgets) => {
    const times = [];
    for (const roll of rolls) {
      await evaluate(takeOut, [1, forgets]);
      times.push(await evaluate(timeEntrance, [roll, PATIENCE_MS]));
      await sleep(500);
    }
    return { ms: median(times), worstMs: Math.max(...times) };
  };
  const watch = async (wanted) => {
    const { filmed, shown, times, state } = await evaluate(watchFrames, WATCHED_S);
    if (state !== wanted) throw new Error(`The object is ${state}, not ${wanted}.`);
    const ms = typical(times);
    return { ms, worstMs: Math.max(...times), ratio: ms / peerMs, filmed, shown };
  };
  const rows = { "never seen": await watch("lost"), "into view to tracked": await entrances(ROLLS, true) };
  rows.tracked = await watch("tracked");
  rows["back into view to tracked"] = await entrances(
    ROLLS.map(() => ROLLS.at(-1)),
    false,
  );
  await evaluate(takeOut, [0, false]);
  return { ...rows, lost: await watch("lost") };
}

/** For a state: the tracking thread's frame, against the peer's, and the frames a second. */
export async function measureResponsiveness() {
  const rig = await loadRig();
  rig.installBrowsers();
  const script = await rig.bundleLab();
  const rows = [];
  for (const browser of BROWSERS) {
    const peerMs = peerFrameMs();
    const page = await rig.openRemoteBrowser(browser, script);
    try {
      await page.load();
      for (const [name, row] of Object.entries(await measureIn(page, peerMs))) rows.push([`${browser}: ${name}`, row]);
    } finally {
      await page.close();
    }
  }
  return Object.fromEntries(rows);
}

/** Shares of a core that all of Chromium's processes take, before an unchanged room. The scene is not drawn. */
export async function measureIdling() {
  const rig = await loadRig();
  const lab = {};
  const stopServing = await rig.serveLab({ provide: (key, value) => (lab[key] = value) });
  const browser = await rig.launch(findBrowser(), "absent", "");
  try {
    const session = await browser.newBrowserCDPSession();
    const busySeconds = async () =>
      (await session.send("SystemInfo.getProcessInfo")).processInfo.reduce((sum, { cpuTime }) => sum + cpuTime, 0);
    const loadOver = async (seconds) => {
      const before = await busySeconds();
      await sleep(1000 * seconds);
      return ((await busySeconds()) - before) / seconds;
    };
    const page = await browser.newPage();
    await page.goto(lab.origin);
    await page.evaluate(() => openLab({}));
    await page.evaluate(buildStage);
    await page.evaluate(startAutoInit);
    const moving = await loadOver(IDLE_S.baseline);
    await page.evaluate(() => Object.assign(lab.stage, { pans: false }) && undefined);
    const still = await loadOver(IDLE_S.searching);
    await page.evaluate(() => lab.tracking.pauseTrackingAsync());
    const paused = await loadOver(IDLE_S.baseline);
    return {
      "the camera alone": { cores: paused },
      "what searching a moving picture adds": { cores: moving - paused },
      "what the first minute of an unchanged one adds": { cores: still - paused },
    };
  } finally {
    await browser.close();
    await stopServing();
  }
}
