import type { Scene } from "@babylonjs/core/scene.js";

export interface ProgressBar {
  /** From 0 to 1. */
  show(progress: number): void;
  dispose(): void;
}

/** Rejects if @babylonjs/gui is not installed. It is loaded only here, so other apps neither need nor ship it. */
export async function loadProgressBar(): Promise<(scene: Scene) => ProgressBar> {
  try {
    // Bundlers let an import be missing only if it stands directly in a try block.
    const { AdvancedDynamicTexture } = await import("@babylonjs/gui/2D/advancedDynamicTexture.js");
    const { Rectangle } = await import("@babylonjs/gui/2D/controls/rectangle.js");
    const { TextBlock } = await import("@babylonjs/gui/2D/controls/textBlock.js");

    return (scene) => {
      const screen = AdvancedDynamicTexture.CreateFullscreenUI("learning progress", true, scene);
      Object.assign(screen, { idealWidth: 480, idealHeight: 480, useSmallestIdeal: true, disableTabNavigation: true });
      const look = { thickness: 0, cornerRadius: 8 };
      const track = Object.assign(new Rectangle("track"), look, {
        width: "280px",
        height: "30px",
        top: "40%",
        background: "#0f141ad9",
      });
      const fill = Object.assign(new Rectangle("fill"), look, {
        width: 0,
        background: "#14805a",
        horizontalAlignment: Rectangle.HORIZONTAL_ALIGNMENT_LEFT,
      });
      const label = Object.assign(new TextBlock("label"), { color: "white", fontSize: 15 });
      screen.addControl(track.addControl(fill).addControl(label));
      return {
        show(progress: number): void {
          fill.width = progress;
          label.text = `Learning ${Math.round(100 * progress)} %`;
        },
        dispose: (): void => screen.dispose(),
      };
    };
  } catch (cause) {
    throw new Error("showProgressBar needs the package @babylonjs/gui, which could not be loaded.", { cause });
  }
}
