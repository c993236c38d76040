/** Where a page's frames come from. Failures are `CommandError`s. */
export interface FrameSource {
  /** The newest frame not yet handed out, waiting for one if need be; older ones are dropped. The caller closes it. */
  nextFrame(): Promise<ImageBitmap>;
  /** Releases what the source opened itself. */
  close(): void;
}

/** Images that an app supplies in place of the device's camera. */
export type SuppliedImages = MediaStream | HTMLVideoElement | HTMLCanvasElement;
