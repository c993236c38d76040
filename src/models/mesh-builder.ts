import { checkIndices } from "./check-mesh.js";
import type { LoadedModel } from "./loaded-model.js";
import { checkCornerCount, ModelFault } from "./model-fault.js";
import { triangulate } from "./triangulate.js";

/** Splitting a tangled polygon takes a time that grows with the square of this, or faster. */
const MAX_POLYGON_CORNERS = 20_000;

class GrowingList<Values extends Float32Array | Uint32Array> {
  length = 0;
  private values: Values;

  constructor(private readonly create: new (length: number) => Values) {
    this.values = new create(1024);
  }

  push(value: number): void {
    if (this.length === this.values.length) {
      const longer = new this.create(2 * this.length);
      longer.set(this.values);
      this.values = longer;
    }
    this.values[this.length++] = value;
  }

  toArray(): Values {
    return this.values.slice(0, this.length) as Values;
  }
}

/** Collects vertices and faces in any order, and splits polygons once all their vertices are known. */
export class MeshBuilder {
  vertexCount = 0;
  private readonly positions = new GrowingList(Float32Array);
  private readonly triangles = new GrowingList(Uint32Array);
  private readonly lines = new GrowingList(Uint32Array);
  /** For each polygon, the number of corners and then the corners. */
  private readonly polygons = new GrowingList(Uint32Array);

  addVertex(x: number, y: number, z: number): void {
    checkCornerCount(++this.vertexCount);
    this.positions.push(x);
    this.positions.push(y);
    this.positions.push(z);
  }

  addTriangle(a: number, b: number, c: number): void {
    this.triangles.push(a);
    this.triangles.push(b);
    this.triangles.push(c);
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
  addModel({ positions, indices, lines }: LoadedModel): void {
    const first = this.vertexCount;
    for (let i = 0; i < positions.length; i += 3) this.addVertex(positions[i], positions[i + 1], positions[i + 2]);
    for (let i = 2; i < indices.length; i += 3) {
      this.addTriangle(first + indices[i - 2], first + indices[i - 1], first + indices[i]);
    }
    for (let i = 1; i < lines.length; i += 2) this.addLine(first + lines[i - 1], first + lines[i]);
  }

  /** Takes the first `count` corners, so that callers can reuse the list. Two make a line; a point is left out. */
  addFace(corners: readonly number[], count: number): void {
    if (count > MAX_POLYGON_CORNERS) throw new ModelFault(`has a face with more than ${MAX_POLYGON_CORNERS} corners`);
    if (count === 2) this.addLine(corners[0], corners[1]);
    if (count === 3) this.addTriangle(corners[0], corners[1], corners[2]);
    if (count <= 3) return;
    this.polygons.push(count);
    for (let i = 0; i < count; i++) this.polygons.push(corners[i]);
    checkCornerCount(this.polygons.length);
  }

  finish(): LoadedModel {
    const positions = this.positions.toArray();
    const polygons = this.polygons.toArray();
    for (let start = 0; start < polygons.length; start += polygons[start] + 1) {
      const corners = polygons.subarray(start + 1, start + 1 + polygons[start]);
      checkIndices(corners, this.vertexCount);
      for (const corner of triangulate(positions, corners)) this.triangles.push(corners[corner]);
    }
    return { positions, indices: this.triangles.toArray(), lines: this.lines.toArray() };
  }
}
