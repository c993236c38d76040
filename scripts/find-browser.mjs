import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { delimiter, dirname, join } from "node:path";
import { chromium } from "playwright-core";

const SETTING = "CHROMIUM_PATH";
const COMMANDS = ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "chrome", "chrome.exe"];
const MAC_CHROME = "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome";

function run(command, ...args) {
  const env = { ...process.env, DEBIAN_FRONTEND: "noninteractive" };
  return spawnSync(command, args, { stdio: "inherit", env }).status === 0;
}

function installedBrowser() {
  const folders = (process.env.PATH ?? "").split(delimiter);
  const onPath = COMMANDS.flatMap((command) => folders.map((folder) => join(folder, command)));
  return [...onPath, MAC_CHROME, chromium.executablePath()].find((path) => existsSync(path));
}

function installWithApt() {
  // Ubuntu's package of the same name is only a stub for a snap.
  const isDebian = existsSync("/etc/debian_version") && !existsSync("/etc/lsb-release");
  if (!isDebian || process.getuid?.() !== 0) return undefined;
  console.log("Installing Chromium with apt-get…");
  run("apt-get", "update", "-qq");
  run("apt-get", "install", "-y", "-qq", "--no-install-recommends", "chromium");
  return installedBrowser();
}

function installWithPlaywright() {
  console.log("Downloading Chromium with Playwright…");
  const playwright = dirname(createRequire(import.meta.url).resolve("playwright-core/package.json"));
  run(process.execPath, join(playwright, "cli.js"), "install", "--no-shell", "chromium");
  return installedBrowser();
}

/** The path of a Chromium or Chrome for the tests, installing one if there is none. */
export function findBrowser() {
  const chosen = process.env[SETTING];
  if (chosen && !existsSync(chosen)) throw new Error(`${SETTING} is set to ${chosen}, but there is no such file.`);
  const path = chosen || (installedBrowser() ?? installWithApt() ?? installWithPlaywright());
  if (path) return path;
  throw new Error(
    `The browser tests need Chromium or Chrome, and none could be installed. Install one, then put it on PATH or set ${SETTING} to its program file.`,
  );
}
