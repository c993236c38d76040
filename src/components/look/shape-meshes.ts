import type { Camera } from "@babylonjs/core/Cameras/camera.js";
import { StandardMaterial } from "@babylonjs/core/Materials/standardMaterial.js";
import { Matrix } from "@babylonjs/core/Maths/math.vector.js";
import { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import type { Scene } from "@babylonjs/core/scene.js";
import type { ModelShape } from "../../tracking/model/model-shape.js";
import { placeNode } from "../scene/node-placement.js";
import { cameraToWorld } from "../scene/scene-axes.js";
import { EDGE_VALUES, writeRibbons } from "./outline-ribbons.js";
import type { StandInStyle } from "./stand-in.js";

const RIBBON = [0, 1, 2, 2, 1, 3];
/** Shows on light and on dark things, and is the colour of few. */
const OUTLINE_COLOUR = [0.1, 0.85, 1] as const;

function createMesh(name: string, scene: Scene, look: Partial<StandardMaterial>): Mesh {
  const flat = { disableLighting: true, backFaceCulling: false, fogEnabled: false, doNotSerialize: true };
  const material = Object.assign(new StandardMaterial(name, scene), flat, look);
  const apart = { isPickable: false, alwaysSelectAsActiveMesh: true, doNotSerialize: true, isVisible: false };
  return Object.assign(new Mesh(name, scene), apart, { material });
}

/** A model's shape in a scene: a surface that writes only depth, and lines on it. */
export class ShapeMeshes {
  private readonly occluder: Mesh;
  private readonly outline: Mesh;
  private edges: Float32Array = new Float32Array();
  private corners = new Float32Array();

  constructor(scene: Scene) {
    // Babylon draws depth passes before all else, whatever the order of materials. The offset lets content lie on it.
    const depthOnly = { disableColorWrite: true, needDepthPrePass: true, zOffset: 1, zOffsetUnits: 4 };
    this.occluder = createMesh("target occluder", scene, depthOnly);
    this.outline = createMesh("target outline", scene, {});
    (this.outline.material as StandardMaterial).emissiveColor.set(...OUTLINE_COLOUR);
    this.outline.parent = this.occluder;
  }

  setShape({ positions, indices, edges }: ModelShape): void {
    this.edges = edges;
    if (edges.length === 0) return;
    const count = edges.length / EDGE_VALUES;
    const ribbons = Uint32Array.from({ length: 6 * count }, (_, at) => 4 * Math.floor(at / 6) + RIBBON[at % 6]);
    this.corners = new Float32Array(12 * count);
    this.occluder.setVerticesData("position", positions).setIndices(indices, positions.length / 3);
    this.outline.setVerticesData("position", this.corners, true).setIndices(ribbons, 4 * count);
  }

  /** @param modelToWorld From model units. */
  show(style: StandInStyle, modelToWorld: Matrix, camera: Camera): void {
    const { occluder, outline, edges, corners } = this;
    occluder.isVisible = edges.length > 0;
    outline.isVisible = occluder.isVisible && style === "outline";
    occluder.layerMask = outline.layerMask = camera.layerMask;
    placeNode(occluder, modelToWorld);
    if (!outline.isVisible) return;
    const eye = cameraToWorld(camera).multiply(Matrix.Invert(modelToWorld)).getTranslation().asArray();
    const count = writeRibbons(edges, eye, corners);
    outline.getVertexBuffer("position")?.updateDirectly(corners.subarray(0, 12 * count), 0);
    outline.subMeshes[0].indexCount = 6 * count;
    outline.computeWorldMatrix(true);
  }

  hide(): void {
    this.occluder.isVisible = this.outline.isVisible = false;
  }

  dispose(): void {
    this.occluder.dispose(false, true);
  }
}
