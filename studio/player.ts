import type { TrackingManager } from "babylon-model-tracker";
import { element } from "../kit/panel.js";
import { type FrameSource, type ImageSource, SuppliedFileSet } from "../src/studio-interface.js";
import type { Files } from "./files.js";
import { type Footage, SequenceFootage, VideoFootage } from "./footage.js";

/** The pause button and the slider below a video or an image sequence. */
export class Player {
  private readonly slider = element<HTMLInputElement>("position");
  private footage: Footage | undefined;

  constructor(private readonly tracking: TrackingManager) {
    element("pause").onclick = () => this.setPaused(!this.footage?.isPaused);
    this.slider.oninput = () => {
      if (this.footage) this.footage.position = this.slider.valueAsNumber;
      this.setPaused(true);
    };
    tracking.onImageObservable.add(() => this.refresh());
    tracking.onTrackerStoppedObservable.add(() => {
      this.footage = undefined;
      this.refresh();
    });
  }

  /** Opens the footage of the next start, from among these files. With none, the tracker opens its own source. */
  takeOver(files: Files | undefined): void {
    const openSource = async (
      source: ImageSource,
      openUsual: (source: ImageSource) => Promise<FrameSource>,
    ): Promise<FrameSource> => {
      if (source.type === "imageSequence") {
        this.footage = new SequenceFootage(source.frames, (frames) => openUsual({ ...source, frames }));
      } else if (source.type === "video") {
        const content = files && new SuppliedFileSet(files).find(source.uri);
        // Where a browser wants a tap before it plays, any tap will do, and this button invites one.
        const onTapNeeded = (isNeeded: boolean): void => void (isNeeded && this.setPaused(true));
        if (content || /^https?:/.test(source.uri)) this.footage = new VideoFootage(source.uri, content, onTapNeeded);
      }
      return this.footage ?? openUsual(source);
    };
    // The way by which an XR session supplies frames, which keeps what recorded images say of their camera.
    this.tracking.lifeCycle.immerse(files && { openSource });
  }

  private setPaused(isPaused: boolean): void {
    if (this.footage) this.footage.isPaused = isPaused;
    this.refresh();
  }

  private refresh(): void {
    const { footage } = this;
    element("player").hidden = !footage;
    if (!footage) return;
    Object.assign(this.slider, { max: footage.end, step: footage.step, value: footage.position });
    this.slider.ariaValueText = element("place").textContent = footage.describePosition();
    const label = footage.isPaused ? "Play" : "Pause";
    if (element("pause").textContent !== label) element("pause").textContent = label;
  }
}
