/** A 2D canvas that is made when it is first needed, and keeps its memory while its size stays. */
export class ReusedCanvas {
  private pen: OffscreenCanvasRenderingContext2D | null = null;

  constructor(private readonly settings?: CanvasRenderingContext2DSettings) {}

  sized(width: number, height: number): OffscreenCanvasRenderingContext2D {
    this.pen ??= new OffscreenCanvas(width, height).getContext("2d", this.settings);
    if (!this.pen) throw new Error("This browser has no canvas to spare.");
    const { canvas } = this.pen;
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
    return this.pen;
  }
}
