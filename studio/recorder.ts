import type { Calibration, TrackingManager } from "babylon-model-tracker";
import type { Files } from "./files.js";

/** A minute at 30 frames a second. The frames are held in memory. */
const MAX_FRAMES = 1800;
const JPEG_QUALITY = 0.92;

export interface Recording {
  readonly frames: Files;
  readonly calibration: Calibration;
}

/** Keeps each tracked frame as a JPEG until the signal, a stop or the limit. Gives nothing if no frame came. */
export async function record(
  tracking: TrackingManager,
  signal: AbortSignal,
  onFrame: (count: number) => void,
): Promise<Recording | undefined> {
  const images: Promise<Blob>[] = [];
  let calibration: Calibration | undefined;
  const observers: { remove(): void }[] = [];
  await new Promise<unknown>((end) => {
    signal.addEventListener("abort", end);
    observers.push(
      tracking.onTrackerStoppedObservable.add(end),
      tracking.onImageObservable.add((image) => {
        const canvas = new OffscreenCanvas(image.width, image.height);
        canvas.getContext("2d", { willReadFrequently: true })?.drawImage(image, 0, 0);
        onFrame(images.push(canvas.convertToBlob({ type: "image/jpeg", quality: JPEG_QUALITY })));
        if (images.length >= MAX_FRAMES) end(undefined);
      }),
      tracking.onIntrinsicDataObservable.add(({ width, height, fx, fy, cx, cy }) => {
        calibration = {
          width,
          height,
          fx: fx / width,
          fy: fy / height,
          cx: (cx + 0.5) / width,
          cy: (cy + 0.5) / height,
        };
      }),
    );
  });
  for (const observer of observers) observer.remove();
  const named = (await Promise.all(images)).map((image, index) => [`${index}.jpg`.padStart(9, "0"), image] as const);
  return calibration && { frames: new Map(named), calibration };
}
