import { GrowingList } from "../growing-list.js";
import { type DraftColors, type DraftMaterial, hasColour, type ImageFile, NO_MATERIAL } from "./draft.js";

/** Collects a mesh's colours by the numbers of its triangles and vertices. What a file lacks costs nothing. */
export class ColourBuilder<Image = ImageFile> {
  private readonly numbers = new Map<DraftMaterial<Image>, number>();
  /** The first triangle and the material's number of each run of triangles that share one. */
  private readonly runs = new GrowingList(Uint32Array);
  private latest: DraftMaterial<Image> | undefined;
  private readonly uvs = new GrowingList(Float32Array);
  private readonly vertexColors = new GrowingList(Uint8Array);

  /** Applies to this triangle and those after it. */
  setMaterial(triangle: number, material: DraftMaterial<Image>): void {
    if (material === this.latest) return;
    this.latest = material;
    const number = this.numbers.get(material) ?? this.numbers.size;
    this.numbers.set(material, number);
    this.runs.push(triangle);
    this.runs.push(number);
  }

  /** Corners come in order, but some may be left out. */
  setUv(corner: number, u: number, v: number): void {
    this.uvs.padTo(2 * corner, Number.NaN);
    this.uvs.push(u);
    this.uvs.push(v);
  }

  /** The colour is 0xrrggbb. */
  setVertexColour(vertex: number, colour: number): void {
    this.vertexColors.padTo(3 * vertex + 3, 255);
    const { values } = this.vertexColors;
    values[3 * vertex] = colour >> 16;
    values[3 * vertex + 1] = colour >> 8;
    values[3 * vertex + 2] = colour;
  }

  /** Takes the colours of a mesh that is added at this triangle and vertex. */
  add(firstTriangle: number, firstVertex: number, colors: DraftColors<Image> = { materials: [NO_MATERIAL] }): void {
    const { materials, triangleMaterials = [0], cornerUvs, vertexColors } = colors;
    for (let i = 0; i < triangleMaterials.length; i++) {
      this.setMaterial(firstTriangle + i, materials[triangleMaterials[i]]);
    }
    if (cornerUvs) {
      this.uvs.padTo(6 * firstTriangle, Number.NaN);
      this.uvs.append(cornerUvs);
    }
    if (vertexColors) {
      this.vertexColors.padTo(3 * firstVertex, 255);
      this.vertexColors.append(vertexColors);
    }
  }

  finish(triangleCount: number, vertexCount: number): DraftColors<Image> | undefined {
    const { uvs, vertexColors } = this;
    const materials = [...this.numbers.keys()];
    if (!materials.some(hasColour)) return undefined;
    const hasUvs = uvs.length > 0;
    const hasVertexColors = vertexColors.length > 0;
    if (hasUvs) uvs.padTo(6 * triangleCount, Number.NaN);
    if (hasVertexColors) vertexColors.padTo(3 * vertexCount, 255);
    return {
      materials,
      ...(materials.length > 1 && { triangleMaterials: this.triangleMaterials(triangleCount) }),
      ...(hasUvs && { cornerUvs: uvs.toArray() }),
      ...(hasVertexColors && { vertexColors: vertexColors.toArray() }),
    };
  }

  private triangleMaterials(triangleCount: number): Uint32Array {
    const numbers = new Uint32Array(triangleCount);
    const runs = this.runs.toArray();
    for (let i = 0; i < runs.length; i += 2) numbers.fill(runs[i + 1], runs[i], runs[i + 2]);
    return numbers;
  }
}

/** The texture coordinates of vertices, repeated for each corner that uses them. */
export function uvsAtCorners(vertexUvs: ArrayLike<number>, indices: Uint32Array): Float32Array {
  const uvs = new Float32Array(2 * indices.length);
  for (let corner = 0; corner < indices.length; corner++) {
    uvs[2 * corner] = vertexUvs[2 * indices[corner]];
    uvs[2 * corner + 1] = vertexUvs[2 * indices[corner] + 1];
  }
  return uvs;
}
