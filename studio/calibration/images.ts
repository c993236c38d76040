import { drawnCopy } from "../../src/studio-interface.js";

/** A hand moves a board little in less. */
const VIDEO_STEP_SECONDS = 0.2;
/** A long video is sampled more thinly. */
const MAX_VIDEO_FRAMES = 600;
const VIDEO_FILE = /\.(mp4|m4v|mov|webm|mkv|avi|ogv)$/i;

export function isVideo({ name, type }: File): boolean {
  return type.startsWith("video/") || VIDEO_FILE.test(name);
}

function whenDone(video: HTMLVideoElement, event: "loadeddata" | "seeked"): Promise<unknown> {
  return new Promise((resolve, reject) => {
    video.addEventListener(event, resolve, { once: true });
    video.onerror = () => reject(new Error("this browser cannot play it; most play MP4 (H.264) and WebM"));
  });
}

/** Frames from all over a video, each with the share of it that has been passed. */
export async function* videoImages(file: File): AsyncGenerator<[image: ImageBitmap, share: number]> {
  const video = Object.assign(document.createElement("video"), { muted: true, playsInline: true, preload: "auto" });
  video.src = URL.createObjectURL(file);
  try {
    await whenDone(video, "loadeddata");
    // A browser's own recording tells its duration only once its end has been reached.
    const step = Math.max(VIDEO_STEP_SECONDS, Number.isFinite(video.duration) ? video.duration / MAX_VIDEO_FRAMES : 0);
    for (let time = step / 2; time < video.duration; time += step) {
      video.currentTime = time;
      await whenDone(video, "seeked");
      if (video.currentTime < time - step) return;
      yield [drawnCopy(video), time / video.duration];
    }
  } finally {
    URL.revokeObjectURL(video.src);
    video.removeAttribute("src");
    video.load();
  }
}

export function photoImage(file: File): Promise<ImageBitmap> {
  return createImageBitmap(file).catch(() => {
    throw new Error("this browser cannot read it as an image; all read JPEG and PNG");
  });
}

/** Each time the newest frame of a playing camera, until the signal. */
export async function* cameraImages(video: HTMLVideoElement, signal: AbortSignal): AsyncGenerator<ImageBitmap> {
  let wake = (): void => {};
  signal.addEventListener("abort", () => wake());
  while (!signal.aborted) {
    await new Promise<void>((resolve) => {
      wake = resolve;
      video.requestVideoFrameCallback(() => resolve());
    });
    if (!signal.aborted) yield drawnCopy(video);
  }
}
