import { type Box, EVERYWHERE, intersect, isEmpty } from "../geometry/box.js";
import type { Intrinsics } from "../geometry/intrinsics.js";
import { TILE } from "../kernels/layout.js";
import type { Address, Kernels } from "./kernels.js";
import type { Frame } from "./types.js";

const NO_FRAME: Frame = { width: 0, height: 0, data: new Uint8Array(0) };

/** The current frame as the kernels see it. Work on its pixels is done on demand, once, for all trackers. */
export class FramePyramid {
  camera: Intrinsics = { width: 0, height: 0, fx: 1, fy: 1, cx: 0, cy: 0, skew: 0 };
  bounds: Box = { left: 0, top: 0, right: 0, bottom: 0 };
  private frame: Frame = NO_FRAME;
  private pixels: Address = 0;
  private columns = 0;
  private builtTiles: Uint8Array = new Uint8Array(0);
  private copiedRows: Uint8Array = new Uint8Array(0);
  private readonly responseLevels = new Set<number>();

  constructor(private readonly kernels: Kernels) {}

  setFrame(frame: Frame, camera: Intrinsics): void {
    const { width, height } = frame;
    if (width !== this.frame.width || height !== this.frame.height) {
      this.pixels = this.kernels.call.resizePyramid(width, height);
      this.columns = Math.ceil(width / TILE);
      this.copiedRows = new Uint8Array(Math.ceil(height / TILE));
      this.builtTiles = new Uint8Array(this.columns * this.copiedRows.length);
      this.bounds = { left: 0, top: 0, right: width, bottom: height };
    }
    this.frame = frame;
    this.camera = camera;
    this.builtTiles.fill(0);
    this.copiedRows.fill(0);
    this.responseLevels.clear();
    this.kernels.call.setCamera(camera.fx, camera.fy, camera.cx, camera.cy, camera.skew);
  }

  /** Makes every level valid within a box. */
  prepare(box: Box): void {
    const area = intersect(box, this.bounds);
    if (isEmpty(area)) return;
    for (let row = Math.floor(area.top / TILE); row * TILE < area.bottom; row++) {
      if (!this.copiedRows[row]) this.copyRow(row);
      for (let column = Math.floor(area.left / TILE); column * TILE < area.right; column++) {
        if (this.builtTiles[row * this.columns + column]) continue;
        this.builtTiles[row * this.columns + column] = 1;
        this.kernels.call.buildPyramid(column * TILE, row * TILE, (column + 1) * TILE, (row + 1) * TILE);
      }
    }
  }

  /** Makes a level ready for template matching. */
  prepareResponses(level: number): void {
    if (this.responseLevels.has(level)) return;
    this.responseLevels.add(level);
    this.prepare(EVERYWHERE);
    this.kernels.call.buildResponses(level);
  }

  private copyRow(row: number): void {
    this.copiedRows[row] = 1;
    const { width, height, data } = this.frame;
    const rowBytes = width * 4;
    const stride = this.columns * TILE * 4;
    const memory = new Uint8Array(this.kernels.call.memory.buffer);
    const end = Math.min(height, (row + 1) * TILE);
    const linesAtOnce = stride === rowBytes ? end - row * TILE : 1;
    for (let y = row * TILE; y < end; y += linesAtOnce) {
      memory.set(
        new Uint8Array(data.buffer, data.byteOffset + y * rowBytes, linesAtOnce * rowBytes),
        this.pixels + y * stride,
      );
    }
  }
}
