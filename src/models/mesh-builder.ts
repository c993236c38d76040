import type { TriangleMesh } from "../geometry/triangle-mesh.js";
import { checkIndices } from "./check-mesh.js";
import { checkCornerCount } from "./model-fault.js";
import { triangulate } from "./triangulate.js";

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

  /** Takes the first `count` corners, so that callers can reuse the list. Points and lines are left out. */
  addFace(corners: readonly number[], count: number): void {
    if (count === 3) this.addTriangle(corners[0], corners[1], corners[2]);
    if (count <= 3) return;
    this.polygons.push(count);
    for (let i = 0; i < count; i++) this.polygons.push(corners[i]);
    checkCornerCount(this.polygons.length);
  }

  finish(): TriangleMesh {
    const positions = this.positions.toArray();
    const polygons = this.polygons.toArray();
    for (let start = 0; start < polygons.length; start += polygons[start] + 1) {
      const corners = polygons.subarray(start + 1, start + 1 + polygons[start]);
      checkIndices(corners, this.vertexCount);
      for (const corner of triangulate(positions, corners)) this.triangles.push(corners[corner]);
    }
    return { positions, indices: this.triangles.toArray() };
  }
}
