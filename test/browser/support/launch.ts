import { chromium } from "playwright-core";

const QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-quic"];

const CAMERAS = {
  filming: (footage: string) => [
    "--use-fake-device-for-media-stream",
    "--use-fake-ui-for-media-stream",
    `--use-file-for-fake-video-capture=${footage}`,
  ],
  several: () => ["--use-fake-device-for-media-stream=device-count=3", "--use-fake-ui-for-media-stream"],
  denied: () => ["--use-fake-device-for-media-stream", "--use-fake-ui-for-media-stream=deny"],
  absent: () => ["--use-fake-device-for-media-stream=device-count=0", "--use-fake-ui-for-media-stream"],
};

export type Camera = keyof typeof CAMERAS;

export function launch(executablePath: string, camera: Camera, footage: string, flags: string[] = []) {
  return chromium.launch({
    executablePath,
    args: [...QUIET, "--enable-unsafe-swiftshader", ...CAMERAS[camera](footage), ...flags],
  });
}
