import type { Frame } from "../tracking/types.js";
import { type Assessment, assess } from "./assessment.js";
import { findBoard } from "./find-board.js";
import { toResult } from "./result.js";
import type { CalibrationProgress, CalibrationResult, ImageSize } from "./types.js";
import { toView, ViewSet } from "./view-set.js";

export { calibrationFileText } from "./result.js";
export type { CalibrationProgress, CalibrationResult } from "./types.js";

const NO_BOARD =
  "No chessboard is seen. Show one flat, sharp and evenly lit, so that it fills a good part of the image.";
const NO_VIEWS: Assessment = { progress: 0, advice: NO_BOARD };

/** Gathers views of a chessboard from one camera, and fits that camera to them. */
export class Calibrator {
  private kept = new ViewSet();
  private size?: ImageSize;
  private assessment = NO_VIEWS;

  /**
   * Looks for the board in an RGBA frame (valid only during the call; channel order may be BGR) and keeps the view if
   * it adds something new; the number kept is bounded. With `collects` false it only looks. A frame of another size
   * than those kept is not kept and the advice says so.
   */
  see(frame: Frame, collects = true): CalibrationProgress {
    const { width, height } = frame;
    const size = this.size ?? { width, height };
    const isOtherSize = size.width !== width || size.height !== height;
    const board = findBoard(frame);
    const view = board && collects && !isOtherSize ? toView(board, size) : undefined;
    const viewsBefore = this.kept.views;
    const isKept = view !== undefined && this.kept.offer(view);
    const { views } = this.kept;
    if (views !== viewsBefore) {
      this.size = size;
      this.assessment = assess(views, size);
    }
    const { progress } = this.assessment;
    let { advice } = this.assessment;
    if (isOtherSize) {
      advice = `This image has ${width}×${height} pixels, but the views so far have ${size.width}×${size.height}. Keep to one size and orientation, or start again.`;
    } else if (!board && progress < 1) advice = NO_BOARD;
    else if (!views.length) advice = "The board is seen, but views are not being collected.";
    // A copy, as callers may transfer it to another thread.
    return {
      ...(board && { ...board, corners: board.corners.slice() }),
      isKept,
      views: views.length,
      progress,
      advice,
    };
  }

  reset(): void {
    this.kept = new ViewSet();
    this.size = undefined;
    this.assessment = NO_VIEWS;
  }

  /** Throws an Error whose message is the advice when the views do not suffice. */
  solve(deviceID = ""): CalibrationResult {
    const { bundle, advice } = this.assessment;
    if (!bundle || !this.size) throw new Error(advice);
    return toResult(bundle, this.size, this.kept.views.length, deviceID);
  }
}
