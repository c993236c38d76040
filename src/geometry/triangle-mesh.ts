/** Triangles in any winding; vertices need not be shared. */
export interface TriangleMesh {
  /** x, y, z for each vertex. */
  readonly positions: Float32Array;
  /** Three vertex numbers for each triangle. */
  readonly indices: Uint32Array;
}
