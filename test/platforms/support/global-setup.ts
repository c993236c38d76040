import { execFileSync } from "node:child_process";
import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { findBrowser } from "../../../scripts/find-browser.mjs";
import { aptInstall } from "../../../scripts/system-packages.mjs";
import { renderFootage } from "../../browser/support/footage.js";

const PACKAGES = `firefox-esr webkit2gtk-driver ffmpeg xvfb xauth dbus-x11 libgl1-mesa-dri libegl1 libgles2 libpci3
  gstreamer1.0-plugins-base gstreamer1.0-plugins-good gstreamer1.0-gl gstreamer1.0-libav`.split(/\s+/);

/** The footage as pictures, as a video, and as one that is stored on its side and says so, as a phone's does. */
function encodeFilm(folder) {
  const ffmpeg = (line) => execFileSync("ffmpeg", ["-v", "error", ...line.split(" ")], { cwd: folder, maxBuffer: 1e7 });
  const h264 = "-c:v libx264 -crf 12 -bf 0 -g 12 -pix_fmt yuv420p";
  ffmpeg("-i footage.y4m -start_number 0 %d.png");
  // WebKitGTK plays a looping video whole only once, then its first second over and over: the files repeat instead.
  const repeats = "-stream_loop 24";
  ffmpeg(`-r 10 -i footage.y4m ${h264} once.mp4`);
  ffmpeg(`${repeats} -i once.mp4 -c copy -movflags faststart upright.mp4`);
  ffmpeg(`-r 10 -i footage.y4m -vf transpose=clock ${h264} sideways.mp4`);
  // Debian 12's ffmpeg takes the turn as metadata, and later ones as an option of the input.
  const isNew = String(ffmpeg("-h full")).includes("-display_rotation");
  const input = isNew ? "-display_rotation 90 -i sideways.mp4" : "-i sideways.mp4 -metadata:s:v rotate=90";
  ffmpeg(`${repeats} ${input} -c copy -movflags faststart turned.mp4`);
}

export function installBrowsers() {
  if (!aptInstall(PACKAGES)) {
    throw new Error(`These browsers run on Debian. As root, what they need is installed: ${PACKAGES.join(" ")}`);
  }
}

/** Installs the browsers, and films the object. */
export default async function setup(project) {
  installBrowsers();
  findBrowser();
  const folder = await mkdtemp(join(tmpdir(), "model-tracker-film-"));
  await writeFile(join(folder, "footage.y4m"), renderFootage());
  encodeFilm(folder);
  project.provide("film", folder);
  return () => rm(folder, { recursive: true });
}
