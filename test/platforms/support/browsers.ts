// Each opens a URL, with a fresh profile in `home`, and gives the function that closes the browser.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { findBrowser } from "../../../scripts/find-browser.mjs";
import { launch } from "../../browser/support/launch.js";

const WEBGPU = [
  "--enable-unsafe-webgpu",
  "--enable-features=Vulkan",
  "--use-vulkan=swiftshader",
  "--use-webgpu-adapter=swiftshader",
  "--use-angle=swiftshader",
];

const FIREFOX_PREFERENCES = {
  "webgl.force-enabled": true,
  "media.autoplay.default": 0,
  "browser.shell.checkDefaultBrowser": false,
  "browser.aboutwelcome.enabled": false,
  "browser.preonboarding.enabled": false,
  "termsofuse.bypassNotification": true,
  // Nothing but the test's own server is asked for anything: all else goes to a proxy that has no address.
  "network.proxy.type": 2,
  "network.proxy.autoconfig_url": 'data:text/plain,function FindProxyForURL(){return "PROXY proxy.invalid:1"}',
  "network.proxy.failover_direct": false,
  "network.captive-portal-service.enabled": false,
  "network.connectivity-service.enabled": false,
  "datareporting.policy.dataSubmissionEnabled": false,
  "toolkit.telemetry.enabled": false,
  "app.update.enabled": false,
};

/** Neither browser has WebGL without a display. */
function onVirtualDisplay(home, ...command) {
  const env = { ...process.env, HOME: home, XDG_RUNTIME_DIR: home, LIBGL_ALWAYS_SOFTWARE: "1", NO_AT_BRIDGE: "1" };
  const stdio = process.env.BROWSER_LOG ? "inherit" : "ignore";
  const child = spawn("xvfb-run", ["-a", "dbus-run-session", "--", ...command], { env, detached: true, stdio });
  const ended = once(child, "exit");
  return async () => {
    if (child.exitCode === null) process.kill(-child.pid, "SIGTERM");
    await ended;
  };
}

async function chromium(url, flags) {
  const browser = await launch(findBrowser(), "absent", "", flags);
  await (await browser.newPage()).goto(url);
  return () => browser.close();
}

export const BROWSERS = {
  Chromium: (url) => chromium(url, []),
  "Chromium with WebGPU": (url) => chromium(url, WEBGPU),
  Firefox(url, home) {
    const lines = Object.entries(FIREFOX_PREFERENCES).map(
      (entry) => `user_pref(${JSON.stringify(entry).slice(1, -1)});`,
    );
    writeFileSync(join(home, "user.js"), lines.join("\n"));
    return onVirtualDisplay(home, "firefox-esr", "--no-remote", "--profile", home, url);
  },
  WebKit(url, home) {
    const places = readdirSync("/usr/lib").map((folder) => `/usr/lib/${folder}/webkit2gtk-4.1/MiniBrowser`);
    return onVirtualDisplay(home, places.find(existsSync), "--autoplay-policy=allow", url);
  },
};
