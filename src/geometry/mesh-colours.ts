/** An image as tightly packed sRGB bytes, four a pixel, top row first. Alpha is ignored. */
export interface MeshTexture {
  readonly width: number;
  readonly height: number;
  readonly data: Uint8Array | Uint8ClampedArray;
}

export interface MeshMaterial {
  /** Red, green and blue from 0 to 1, in sRGB. It tints the texture and the vertex colours. */
  readonly baseColor?: readonly [red: number, green: number, blue: number];
  readonly texture?: MeshTexture;
  /** Whether the mesh's `vertexColors` apply to this material's triangles. */
  readonly usesVertexColors?: boolean;
}

/** What a mesh's surface looks like. A triangle whose material has none of its three fields has no known colour. */
export interface MeshColors {
  readonly materials: readonly MeshMaterial[];
  /** A material's number for each triangle. Without it, all have the first. */
  readonly triangleMaterials?: Uint32Array;
  /** u and v for each corner of each triangle. (0, 0) is a texture's top left, (1, 1) its bottom right; it repeats. */
  readonly cornerUvs?: Float32Array;
  /** Red, green and blue sRGB bytes for each vertex. */
  readonly vertexColors?: Uint8Array;
}
