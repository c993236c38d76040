import { type CalibrationProgress, COVERAGE_CELLS, coveredCells } from "../../src/studio-interface.js";

/** Pixels along the canvas's longer side. */
const SIDE = 960;
const COVERED = "#3df0a840";
const CORNERS = "#ffc94d";
const CORNER_RADIUS = 5;

/** Draws an image, the board in it, and the parts that the kept views have covered. */
export class Preview {
  private readonly pen: CanvasRenderingContext2D;
  private covered: boolean[] = [];

  constructor(canvas: HTMLCanvasElement) {
    this.pen = canvas.getContext("2d") as CanvasRenderingContext2D;
  }

  clear(): void {
    this.covered = [];
    this.pen.clearRect(0, 0, SIDE, SIDE);
  }

  draw(image: ImageBitmap, { corners, isKept }: CalibrationProgress): void {
    const { pen } = this;
    const zoom = SIDE / Math.max(image.width, image.height);
    const [width, height] = [Math.round(zoom * image.width), Math.round(zoom * image.height)];
    Object.assign(pen.canvas, { width, height });
    pen.drawImage(image, 0, 0, width, height);
    if (corners && isKept) this.covered = coveredCells([{ corners }], image).map((cell, i) => cell || this.covered[i]);
    const [cellWidth, cellHeight] = [width / COVERAGE_CELLS, height / COVERAGE_CELLS];
    pen.fillStyle = COVERED;
    for (const [i, isCovered] of this.covered.entries()) {
      const [column, row] = [i % COVERAGE_CELLS, Math.floor(i / COVERAGE_CELLS)];
      if (isCovered) pen.fillRect(column * cellWidth + 1, row * cellHeight + 1, cellWidth - 2, cellHeight - 2);
    }
    pen.fillStyle = CORNERS;
    for (let i = 0; corners && i < corners.length; i += 2) {
      pen.beginPath();
      pen.arc((corners[i] + 0.5) * zoom, (corners[i + 1] + 0.5) * zoom, CORNER_RADIUS, 0, 2 * Math.PI);
      pen.fill();
      pen.stroke();
    }
  }
}
