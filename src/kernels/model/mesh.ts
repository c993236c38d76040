import { cross, normalize } from "../lanes";
import { FACE_PART_SHIFT } from "../layout";
import { allocate, recordAt, release } from "../memory";
import { Paint } from "./paint";

@unmanaged
export class Face {
  a: i32;
  b: i32;
  c: i32;
  flags: i32;
}

@unmanaged
export class MeshEdge {
  from: i32;
  to: i32;
  face: i32;
  /** The same as `face` on a border. */
  otherFace: i32;
  flags: i32;
}

/** A model centred on the origin, with radius 1. */
@unmanaged
export class Mesh {
  /** One padded 3-vector a vertex. */
  vertices: usize;
  faces: usize;
  edges: usize;
  /** Scratch: each vertex in the raster, as x, y and inverse depth. */
  rasterVertices: usize;
  /** Scratch: a byte a face, 1 where it turns its front to the camera. */
  facing: usize;
  /** A byte a part: 1 where it is left out, so that it neither shows nor hides anything. */
  leftOut: usize;
  /** Null for a model without colours that are trusted. */
  paint: Paint;
  vertexCount: i32;
  faceCount: i32;
  edgeCount: i32;
}

/** Takes over the three blocks. */
export function createMesh(
  vertices: usize,
  vertexCount: i32,
  faces: usize,
  faceCount: i32,
  edges: usize,
  edgeCount: i32,
  partCount: i32,
): Mesh {
  const mesh = changetype<Mesh>(allocate(offsetof<Mesh>()));
  mesh.vertices = vertices;
  mesh.faces = faces;
  mesh.edges = edges;
  mesh.rasterVertices = allocate(vertexCount * 16);
  mesh.facing = allocate(faceCount);
  mesh.leftOut = allocate(partCount);
  mesh.vertexCount = vertexCount;
  mesh.faceCount = faceCount;
  mesh.edgeCount = edgeCount;
  return mesh;
}

/** Takes over the block, which may be null. */
export function setPaint(mesh: Mesh, paint: Paint): void {
  release(changetype<usize>(mesh.paint));
  mesh.paint = paint;
}

export function leaveOut(mesh: Mesh, part: i32, isOut: bool): void {
  store<u8>(mesh.leftOut + <usize>part, isOut ? 1 : 0);
}

export function isLeftOut(mesh: Mesh, face: Face): bool {
  return load<u8>(mesh.leftOut + <usize>(face.flags >> FACE_PART_SHIFT)) !== 0;
}

export function releaseMesh(mesh: Mesh): void {
  release(changetype<usize>(mesh.paint));
  release(mesh.vertices);
  release(mesh.faces);
  release(mesh.edges);
  release(mesh.rasterVertices);
  release(mesh.facing);
  release(mesh.leftOut);
  release(changetype<usize>(mesh));
}

export function vertexAt(mesh: Mesh, index: i32): v128 {
  return v128.load(mesh.vertices + ((<usize>index) << 4));
}

export function rasterVertexAt(mesh: Mesh, index: i32): v128 {
  return v128.load(mesh.rasterVertices + ((<usize>index) << 4));
}

export function faceAt(mesh: Mesh, index: i32): Face {
  return recordAt<Face>(mesh.faces, index);
}

/** The face's unit normal, on the side that the camera saw in the last raster. */
export function visibleNormal(mesh: Mesh, index: i32): v128 {
  const face = faceAt(mesh, index);
  const corner = vertexAt(mesh, face.a);
  const normal = normalize(cross(f32x4.sub(vertexAt(mesh, face.b), corner), f32x4.sub(vertexAt(mesh, face.c), corner)));
  return load<u8>(mesh.facing + <usize>index) ? normal : f32x4.neg(normal);
}
