import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { chromium } from "playwright-core";
import { aptInstall, findOnPath, run } from "./system-packages.mjs";

const SETTING = "CHROMIUM_PATH";
const COMMANDS = ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "chrome", "chrome.exe"];
const MAC_CHROME = "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome";

function installedBrowser() {
  return findOnPath(...COMMANDS) ?? [MAC_CHROME, chromium.executablePath()].find((path) => existsSync(path));
}

function installWithApt() {
  return aptInstall(["chromium"]) ? installedBrowser() : undefined;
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
