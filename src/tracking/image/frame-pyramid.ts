import { type Box, EVERYWHERE, intersect, isEmpty } from "../../geometry/box.js";
import { type Intrinsics, resizeIntrinsics } from "../../geometry/intrinsics.js";
import { TILE } from "../../kernels/layout.js";
import type { Address, Kernels } from "../kernels.js";
import type { Frame, FrameOptions } from "../types.js";
import { type Thumbnail, thumbnailOf } from "./picture-change.js";
import { AVERAGING_RATIO, Shrinker } from "./shrink.js";
import { frameGains } from "./white-balance.js";

const NO_FRAME: Frame = { width: 0, height: 0, data: new Uint8Array(0) };
const DEFAULT_MAX_SIZE = 640;
/** Frame pixels past a tile's own that resampling reads. */
const RESAMPLE_MARGIN = 2;

/** The current frame as the kernels see it. Work on its pixels is done on demand, once, for all trackers. */
export class FramePyramid {
  /** Of the tracking image, which may be smaller than the frame. */
  camera: Intrinsics = { width: 0, height: 0, fx: 1, fy: 1, cx: 0, cy: 0, skew: 0 };
  bounds: Box = { left: 0, top: 0, right: 0, bottom: 0 };
  /** Whether the focal length is a guess. */
  isUncalibrated = false;
  /** To be read. Frames are counted from 1. */
  number = 0;
  options: FrameOptions = {};
  private frame: Frame = NO_FRAME;
  private knownThumbnail: Thumbnail | undefined;
  private pixels: Address = 0;
  /** The whole frame, when it has to be resampled. */
  private source = { address: 0, width: 0, height: 0, isComplete: false };
  private shrinker: Shrinker | undefined;
  private columns = 0;
  private isColourful: boolean | undefined;
  private builtTiles: Uint8Array = new Uint8Array(0);
  private copiedRows: Uint8Array = new Uint8Array(0);

  constructor(private readonly kernels: Kernels) {}

  /** Frame pixels per pixel of the tracking image. */
  get shrinkage(): readonly [x: number, y: number] {
    return [this.frame.width / this.camera.width, this.frame.height / this.camera.height];
  }

  /** False for a monochrome camera, and where colours are turned off. Asking readies the kernels to compare colours. */
  get hasColour(): boolean {
    if (this.isColourful === undefined) {
      const gains = this.options.grey ? undefined : frameGains(this.frame);
      const red = this.options.isBgr ? 2 : 0;
      if (gains) this.kernels.call.setGains(gains[red], gains[1], gains[2 - red]);
      this.isColourful = gains !== undefined;
    }
    return this.isColourful;
  }

  get thumbnail(): Thumbnail {
    this.knownThumbnail ??= thumbnailOf(this.frame);
    return this.knownThumbnail;
  }

  setFrame(frame: Frame, frameCamera: Intrinsics, options: FrameOptions): void {
    const { call } = this.kernels;
    const shrink = Math.min(1, (options.maxSize ?? DEFAULT_MAX_SIZE) / Math.max(frame.width, frame.height));
    const width = Math.max(1, Math.round(frame.width * shrink));
    const height = Math.max(1, Math.round(frame.height * shrink));
    if (width !== this.camera.width || height !== this.camera.height) {
      this.pixels = call.resizePyramid(width, height);
      this.columns = Math.ceil(width / TILE);
      this.copiedRows = new Uint8Array(Math.ceil(height / TILE));
      this.builtTiles = new Uint8Array(this.columns * this.copiedRows.length);
      this.bounds = { left: 0, top: 0, right: width, bottom: height };
    }
    this.frame = frame;
    this.options = options;
    this.number++;
    this.isColourful = this.knownThumbnail = undefined;
    this.camera = resizeIntrinsics(frameCamera, width, height);
    this.isUncalibrated = options.refineFocalLength ?? false;
    this.builtTiles.fill(0);
    this.copiedRows.fill(0);
    call.forgetResponses();
    this.source.isComplete = false;
    const { fx, fy, cx, cy, skew } = this.camera;
    call.setCamera(fx, fy, cx, cy, skew);
    call.setDistortion(...(options.distortion ?? [0, 0, 0, 0, 0]));
  }

  /** Makes every level valid within a box. */
  prepare(box: Box): void {
    const area = intersect(box, this.bounds);
    if (isEmpty(area)) return;
    const end = Math.ceil(area.right / TILE);
    for (let row = Math.floor(area.top / TILE); row * TILE < area.bottom; row++) {
      for (let column = Math.floor(area.left / TILE); column < end; column++) {
        const first = column;
        while (column < end && !this.builtTiles[row * this.columns + column])
          this.builtTiles[row * this.columns + column++] = 1;
        if (column > first) this.build(first * TILE, row * TILE, column * TILE, (row + 1) * TILE);
      }
    }
  }

  /** A copy of the tracking image. */
  toFrame(): Frame {
    this.prepare(EVERYWHERE);
    const { width, height } = this.camera;
    const data = new Uint8ClampedArray(width * height * 4);
    for (let y = 0; y < height; y++) {
      data.set(
        new Uint8Array(this.kernels.call.memory.buffer, this.pixels + y * this.columns * TILE * 4, width * 4),
        y * width * 4,
      );
    }
    for (let alpha = 3; alpha < data.length; alpha += 4) data[alpha] = 255;
    return { width, height, data };
  }

  private build(left: number, top: number, right: number, bottom: number): void {
    const { frame, camera, options } = this;
    if (!options.distortion && Math.min(...this.shrinkage) > AVERAGING_RATIO) {
      this.shrink({ left, top, right, bottom });
    } else if (options.distortion || frame.width !== camera.width || frame.height !== camera.height) {
      this.copyToSource({ left, top, right, bottom });
      this.kernels.call.resample(left, top, right, bottom);
    } else if (!this.copiedRows[top / TILE]) {
      // Whole rows are one copy, which is quicker than many short ones.
      this.copiedRows[top / TILE] = 1;
      this.copy(intersect({ ...EVERYWHERE, top, bottom }, this.bounds), this.pixels, this.columns * TILE);
    }
    this.kernels.call.buildPyramid(left, top, right, bottom, options.grey ?? false, options.isBgr ?? false);
  }

  private shrink(box: Box): void {
    const { frame, camera } = this;
    if (this.shrinker?.frameWidth !== frame.width || this.shrinker.width !== camera.width) {
      this.shrinker?.dispose();
      this.shrinker = new Shrinker(this.kernels, frame.width, camera.width);
    }
    this.shrinker.fill(intersect(box, this.bounds), frame, frame.height / camera.height);
  }

  private copyToSource(tiles: Box): void {
    const { width, height } = this.frame;
    if (this.source.width !== width || this.source.height !== height) {
      this.source = { address: this.kernels.call.resizeSource(width, height), width, height, isComplete: false };
    }
    if (this.source.isComplete) return;
    // A lens can send any pixel anywhere.
    this.source.isComplete = this.options.distortion !== undefined;
    const [x, y] = this.shrinkage;
    const needed = {
      left: Math.floor(tiles.left * x) - RESAMPLE_MARGIN,
      top: Math.floor(tiles.top * y) - RESAMPLE_MARGIN,
      right: Math.ceil(tiles.right * x) + RESAMPLE_MARGIN,
      bottom: Math.ceil(tiles.bottom * y) + RESAMPLE_MARGIN,
    };
    const whole = { left: 0, top: 0, right: width, bottom: height };
    this.copy(this.source.isComplete ? whole : intersect(needed, whole), this.source.address, width);
  }

  private copy({ left, top, right, bottom }: Box, target: Address, stride: number): void {
    const { width, data } = this.frame;
    const memory = new Uint8Array(this.kernels.call.memory.buffer);
    const rowsAtOnce = right - left === stride ? bottom - top : 1;
    const bytes = 4 * (right - left) * rowsAtOnce;
    for (let y = top; y < bottom; y += rowsAtOnce) {
      memory.set(
        new Uint8Array(data.buffer, data.byteOffset + 4 * (y * width + left), bytes),
        target + 4 * (y * stride + left),
      );
    }
  }
}
