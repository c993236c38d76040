import type { Scene } from "@babylonjs/core/scene.js";
import { AdvancedDynamicTexture } from "@babylonjs/gui/2D/advancedDynamicTexture.js";
import type { Control } from "@babylonjs/gui/2D/controls/control.js";
import { Ellipse } from "@babylonjs/gui/2D/controls/ellipse.js";
import { Line } from "@babylonjs/gui/2D/controls/line.js";
import { TextBlock } from "@babylonjs/gui/2D/controls/textBlock.js";
import type { ImagePoint } from "../../measure/types.js";
import type { Size } from "../view/image-fit.js";

/** In CSS pixels from the canvas's top left corner. */
export type Mark = { readonly name: string; readonly at: ImagePoint; readonly color: string } & (
  | { readonly kind: "line"; readonly to: ImagePoint }
  | { readonly kind: "dot"; readonly diameter: number }
  | { readonly kind: "label"; readonly text: string; readonly fontSize: number }
);

const DARK = "#0f141a";
const LINE_WIDTH = 2;
const LAYERS = { line: 0, dot: 1, label: 2 };

/** Draws marks over a scene. A mark keeps its control for as long as it keeps its name. */
export class CueOverlay {
  readonly texture: AdvancedDynamicTexture;
  private controls = new Map<string, Control>();

  constructor(scene: Scene) {
    this.texture = AdvancedDynamicTexture.CreateFullscreenUI("measurements", true, scene);
    // Nearly everything moves in each frame, and outlines reach beyond a control's rectangle.
    this.texture.useInvalidateRectOptimization = false;
    // Otherwise the Tab key never leaves the canvas.
    this.texture.disableTabNavigation = true;
  }

  draw(marks: readonly Mark[], view: Size): void {
    const unused = this.controls;
    this.controls = new Map();
    for (const mark of marks) {
      const key = `${mark.kind} ${mark.name}`;
      if (this.controls.has(key)) continue;
      const control = unused.get(key) ?? this.create(mark.kind, key);
      unused.delete(key);
      this.controls.set(key, Object.assign(control, this.propertiesOf(mark, view)));
    }
    for (const control of unused.values()) control.dispose();
  }

  dispose(): void {
    this.texture.dispose();
  }

  private create(kind: Mark["kind"], name: string): Control {
    const control = new { line: Line, dot: Ellipse, label: TextBlock }[kind](name);
    this.texture.addControl(Object.assign(control, { zIndex: LAYERS[kind], isHitTestVisible: false }));
    return control;
  }

  private propertiesOf(mark: Mark, view: Size): Partial<Line> | Partial<Ellipse> | Partial<TextBlock> {
    const density = this.texture.getSize().width / view.width;
    const { color, at } = mark;
    if (mark.kind === "line") {
      const [x1, y1, x2, y2] = [...at, ...mark.to].map((value) => value * density);
      return { x1, y1, x2, y2, color, lineWidth: LINE_WIDTH * density, shadowColor: DARK, shadowBlur: 3 * density };
    }
    const place = { left: (at[0] - view.width / 2) * density, top: (at[1] - view.height / 2) * density };
    if (mark.kind === "dot") {
      const side = `${mark.diameter * density}px`;
      return { ...place, width: side, height: side, background: color, color: DARK, thickness: LINE_WIDTH * density };
    }
    const font = { fontSize: mark.fontSize * density, fontWeight: "600", fontFamily: "system-ui, sans-serif" };
    return { ...place, ...font, text: mark.text, color, outlineColor: DARK, outlineWidth: 3 * density };
  }
}
