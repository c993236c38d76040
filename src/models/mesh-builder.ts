import { checkIndices } from "./check-mesh.js";
import { ColourBuilder } from "./colours/colour-builder.js";
import { type DraftMaterial, NO_MATERIAL } from "./colours/draft.js";
import { GrowingList } from "./growing-list.js";
import type { ParsedModel } from "./loaded-model.js";
import { checkCornerCount, ModelFault } from "./model-fault.js";
import { triangulate } from "./triangulate.js";

/** Splitting a tangled polygon takes a time that grows with the square of this, or faster. */
const MAX_POLYGON_CORNERS = 20_000;

/** Collects vertices and faces in any order, and splits polygons once all their vertices are known. */
export class MeshBuilder {
  vertexCount = 0;
  /** That of the faces added from now on. */
  material: DraftMaterial = NO_MATERIAL;
  readonly colours = new ColourBuilder();
  private readonly positions = new GrowingList(Float32Array);
  private readonly triangles = new GrowingList(Uint32Array);
  private readonly lines = new GrowingList(Uint32Array);
  /** For each polygon, the number of corners and then the corners. */
  private readonly polygons = new GrowingList(Uint32Array);
  /** By a polygon's place in that list, where its material is not that of the one before. */
  private readonly polygonMaterials = new Map<number, DraftMaterial>();
  private latestPolygonMaterial: DraftMaterial = NO_MATERIAL;
  /** u and v for each entry of that list. */
  private readonly polygonUvs = new GrowingList(Float32Array);

  addVertex(x: number, y: number, z: number): void {
    checkCornerCount(++this.vertexCount);
    this.positions.pushThree(x, y, z);
  }

  /** Gives the copy's number. */
  copyVertex(vertex: number): number {
    const { values } = this.positions;
    this.addVertex(values[3 * vertex], values[3 * vertex + 1], values[3 * vertex + 2]);
    return this.vertexCount - 1;
  }

  addTriangle(a: number, b: number, c: number): void {
    this.colours.setMaterial(this.triangles.length / 3, this.material);
    this.triangles.pushThree(a, b, c);
    checkCornerCount(this.triangles.length);
  }

  get hasLines(): boolean {
    return this.lines.length > 0;
  }

  addLine(a: number, b: number): void {
    this.lines.push(a);
    this.lines.push(b);
    checkCornerCount(this.lines.length);
  }

  /** Adds a copy of a model whose indices have been checked. */
  addModel({ positions, indices, lines, draft }: ParsedModel): void {
    const { vertexCount: first, triangles } = this;
    const start = triangles.length;
    const cornerCount = indices.length - (indices.length % 3);
    this.vertexCount += positions.length / 3;
    checkCornerCount(Math.max(this.vertexCount, start + cornerCount));
    if (cornerCount) this.colours.add(start / 3, first, draft);
    this.positions.append(positions);
    triangles.append(indices.subarray(0, cornerCount));
    const { values } = triangles;
    for (let i = start; first && i < start + cornerCount; i++) values[i] += first;
    for (let i = 1; i < lines.length; i += 2) this.addLine(first + lines[i - 1], first + lines[i]);
  }

  /**
   * Takes the first `count` corners, so that callers can reuse the list. Two make a line; a point is left out.
   * `uvs` has u and v for each corner.
   */
  addFace(corners: readonly number[], count: number, uvs?: readonly number[]): void {
    if (count > MAX_POLYGON_CORNERS) throw new ModelFault(`has a face with more than ${MAX_POLYGON_CORNERS} corners`);
    if (count === 2) this.addLine(corners[0], corners[1]);
    if (count === 3) {
      for (let i = 0; uvs && i < 3; i++) this.colours.setUv(this.triangles.length + i, uvs[2 * i], uvs[2 * i + 1]);
      this.addTriangle(corners[0], corners[1], corners[2]);
    }
    if (count <= 3) return;
    if (this.material !== this.latestPolygonMaterial) this.polygonMaterials.set(this.polygons.length, this.material);
    this.latestPolygonMaterial = this.material;
    this.polygons.push(count);
    if (uvs) this.polygonUvs.padTo(2 * this.polygons.length, Number.NaN);
    for (let i = 0; uvs && i < 2 * count; i++) this.polygonUvs.push(uvs[i]);
    for (let i = 0; i < count; i++) this.polygons.push(corners[i]);
    checkCornerCount(this.polygons.length);
  }

  finish(): ParsedModel {
    const { colours, triangles } = this;
    const positions = this.positions.toArray();
    const polygons = this.polygons.toArray();
    const uvs = this.polygonUvs.toArray();
    let material: DraftMaterial = NO_MATERIAL;
    for (let start = 0; start < polygons.length; start += polygons[start] + 1) {
      const corners = polygons.subarray(start + 1, start + 1 + polygons[start]);
      checkIndices(corners, this.vertexCount);
      material = this.polygonMaterials.get(start) ?? material;
      colours.setMaterial(triangles.length / 3, material);
      for (const corner of triangulate(positions, corners)) {
        const at = 2 * (start + 1 + corner);
        if (at < uvs.length) colours.setUv(triangles.length, uvs[at], uvs[at + 1]);
        triangles.push(corners[corner]);
      }
    }
    const draft = colours.finish(triangles.length / 3, this.vertexCount);
    return { positions, indices: triangles.toArray(), lines: this.lines.toArray(), ...(draft && { draft }) };
  }
}
