import type { TriangleMesh } from "../geometry/triangle-mesh.js";

/** What a model file holds: triangles and line elements over one list of vertices. */
export interface LoadedModel extends TriangleMesh {
  /** Two vertex numbers for each line element. */
  readonly lines: Uint32Array;
}
