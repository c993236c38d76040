import type { AutoInitStatus } from "../../init-data/types.js";

const FRAME = "pointer-events:none;display:flex;justify-content:center";
const CORNERS = ["left top", "right top", "left bottom", "right bottom"];
const STROKES = CORNERS.flatMap((corner) =>
  ["32px 3px", "3px 32px"].map((size) => `linear-gradient(#fff,#fff) ${corner}/${size} no-repeat`),
);
const BRACKETS = `position:absolute;inset:12%;filter:drop-shadow(0 0 2px #000);background:${STROKES}`;
const TEXT =
  "position:absolute;bottom:max(8px,12% - 48px);max-width:80%;padding:8px 16px;border-radius:18px;background:#0f141ad9;color:#fff;" +
  "font:15px/1.35 system-ui,sans-serif;text-align:center;overflow-wrap:anywhere";

/** What to tell a user while an object is lost. */
export function hintText(hint: true | string, { state, progress }: AutoInitStatus): string {
  if (state === "PREPARING") return `${hint === true ? "Learning the object" : hint} … ${Math.round(100 * progress)} %`;
  if (hint !== true) return hint;
  return state === "READY" ? "Point the camera at the object" : "Line the outline up with the object";
}

function createBox(style: string): HTMLElement {
  const box = document.createElement("div");
  box.style.cssText = style;
  return box;
}

/** Viewfinder corners and a line of text over a canvas. */
export class ScanningHint {
  private readonly frame = createBox(FRAME);
  private readonly label = createBox(TEXT);

  constructor(private readonly canvas: HTMLElement | null) {
    this.frame.className = "model-tracker-hint";
    this.label.setAttribute("role", "status");
    this.frame.append(createBox(BRACKETS), this.label);
  }

  /** Nothing takes it off the page. */
  show(text: string | undefined): void {
    const { canvas, frame, label } = this;
    if (!text || !canvas?.offsetWidth) {
      frame.remove();
      return;
    }
    if (label.textContent !== text) label.textContent = text;
    // Right after the canvas and at its depth, it stays below whatever the app puts over that.
    if (!frame.isConnected) canvas.after(frame);
    const { position, zIndex } = getComputedStyle(canvas);
    const box = {
      left: canvas.offsetLeft,
      top: canvas.offsetTop,
      width: canvas.offsetWidth,
      height: canvas.offsetHeight,
    };
    Object.assign(frame.style, { position: position === "fixed" ? position : "absolute", zIndex });
    for (const [side, pixels] of Object.entries(box)) frame.style.setProperty(side, `${pixels}px`);
  }
}
