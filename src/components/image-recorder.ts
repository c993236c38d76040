import type { Recording } from "../commands/command-types.js";
import type { TrackingManager } from "./tracking-manager.js";

/**
 * Records the frames of a running tracker in the browser's storage, each with its calibration and device pose.
 *
 * @example
 * const recorder = new ImageRecorder(tracking);
 * await recorder.startAsync();
 */
export class ImageRecorder {
  constructor(readonly tracking: TrackingManager) {}

  /**
   * Begins a take, unless one is running, and gives its URI.
   *
   * @example
   * const uri = await recorder.startAsync();
   */
  async startAsync(): Promise<string> {
    return (await this.send<{ uri: string }>("start")).uri;
  }

  /**
   * Resolves when every frame is stored.
   *
   * @example
   * const { uri, frameCount } = await recorder.stopAsync();
   */
  stopAsync(): Promise<Recording> {
    return this.send("stop");
  }

  /**
   * The latest take, or the one with this URI, as a ZIP file.
   *
   * @example
   * link.href = URL.createObjectURL(await recorder.exportAsync());
   */
  async exportAsync(uri?: string): Promise<Blob> {
    const { zip } = await this.send<{ zip: Uint8Array<ArrayBuffer> }>("export", { uri });
    return new Blob([zip], { type: "application/zip" });
  }

  /**
   * Removes the latest take, or the one with this URI, from the browser's storage.
   *
   * @example
   * await recorder.discardAsync();
   */
  async discardAsync(uri?: string): Promise<void> {
    await this.send("discard", { uri });
  }

  private send<Result>(name: string, param?: object): Promise<Result> {
    return this.tracking.sendCommandAsync({ name, param }) as Promise<Result>;
  }
}
