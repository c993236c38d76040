import type { Pose } from "../../geometry/pose.js";
import type { FrameFacts, FrameSource, SourceFrame } from "../../input/frame-source.js";
import { MotionSensors } from "../../input/motion-sensors.js";

/** After a longer gap, the next frame may be long in coming too, as from a canvas that is drawn now and then. */
const STREAM_GAP_MS = 500;

export interface FactSources {
  /** An XR session has its own poses. */
  isImmersed(): boolean;
  usesMotionSensors(): boolean;
  getDevicePose(captureTime: number): Pose | undefined;
}

/** Adds to a source's frames what the page knows of them. */
export class FactFinder {
  /** Whether the frames are those of one of the device's cameras. */
  isCamera = false;
  private readonly sensors: MotionSensors;
  private lastShown = -Infinity;

  constructor(
    private readonly sources: FactSources,
    ending: AbortSignal,
  ) {
    this.sensors = new MotionSensors(ending);
  }

  /** @param isRunning False for a single step. */
  factsOf(frame: Partial<SourceFrame>, source: FrameSource | undefined, isRunning: boolean): FrameFacts {
    const { sources } = this;
    const { calibration, refinesFocalLength, captureTime, note } = frame;
    const time = sources.isImmersed() ? undefined : captureTime;
    const devicePose = frame.devicePose ?? (time ? sources.getDevicePose(time) : undefined);
    const isSensed = time && this.isCamera && sources.usesMotionSensors();
    const attitude = isSensed ? this.sensors.attitudeAt(time, source?.facesUser ?? false) : undefined;
    const isLive = isRunning && source?.isLive && performance.now() - this.lastShown < STREAM_GAP_MS;
    return { calibration, refinesFocalLength, devicePose, attitude, isLive, note };
  }

  noteShown(): void {
    this.lastShown = performance.now();
  }
}
