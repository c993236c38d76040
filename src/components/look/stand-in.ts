import type { Camera } from "@babylonjs/core/Cameras/camera.js";
import type { Matrix } from "@babylonjs/core/Maths/math.vector.js";
import type { Scene } from "@babylonjs/core/scene.js";
import type { ModelShape } from "../../tracking/model/model-shape.js";
import type { ShapeMeshes } from "./shape-meshes.js";

export type StandInStyle = "outline" | "occluder";

/** Where a model's shape comes from. */
export interface ShapeSupply {
  /** Changes with the model. */
  readonly version: number | undefined;
  read(): Promise<ModelShape | undefined>;
  onFailure(error: unknown): void;
}

/** Draws the tracker's own model, whether that came from the scene or from a file. It is fetched when first wanted. */
export class StandIn {
  supply: ShapeSupply | undefined;
  private version: number | undefined;
  private meshes: ShapeMeshes | undefined;
  private isLoading = false;
  private isDisposed = false;

  constructor(private readonly scene: Scene) {}

  /** @param modelToWorld From model units. */
  draw(style: StandInStyle | undefined, modelToWorld: Matrix | undefined, camera: Camera): void {
    const { supply } = this;
    if (style && supply && supply.version !== this.version && !this.isLoading)
      this.load(supply).catch(supply.onFailure);
    if (style && modelToWorld) this.meshes?.show(style, modelToWorld, camera);
    else this.meshes?.hide();
  }

  dispose(): void {
    this.isDisposed = true;
    this.meshes?.dispose();
  }

  private async load({ version, read }: ShapeSupply): Promise<void> {
    this.version = version;
    this.isLoading = true;
    // Apps that never draw one are spared Babylon's standard material.
    const loading = Promise.all([read(), import("./shape-meshes.js")]);
    const [shape, { ShapeMeshes }] = await loading.finally(() => (this.isLoading = false));
    if (this.isDisposed || !shape) return;
    this.meshes ??= new ShapeMeshes(this.scene);
    this.meshes.setShape(shape);
  }
}
