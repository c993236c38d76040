import type { TriangleMesh } from "../../src/geometry/triangle-mesh.js";
import { trianglesOf } from "./shapes.js";

function triples(values: Float32Array | Uint32Array): number[][] {
  return Array.from({ length: values.length / 3 }, (_, i) => [...values.subarray(3 * i, 3 * i + 3)]);
}

export function bytesOf(values: ArrayBufferView): Buffer {
  return Buffer.from(new Uint8Array(values.buffer, values.byteOffset, values.byteLength));
}

export function toObj({ positions, indices }: TriangleMesh): string {
  const vertices = triples(positions).map((point) => `v ${point.join(" ")}\n`);
  return [...vertices, ...triples(indices.map((i) => i + 1)).map((face) => `f ${face.join(" ")}\n`)].join("");
}

export function toTextStl(mesh: TriangleMesh): string {
  const facets = trianglesOf(mesh).map((corners) => {
    const vertices = corners.map((point) => `  vertex ${point.map((value) => value.toExponential()).join(" ")}\n`);
    return `facet normal 0 0 0\n outer loop\n${vertices.join("")} endloop\nendfacet\n`;
  });
  return `solid part\n${facets.join("")}endsolid part\n`;
}

export function toBinaryStl(mesh: TriangleMesh, comment = ""): Buffer {
  const header = Buffer.alloc(84);
  header.write(comment);
  header.writeUInt32LE(mesh.indices.length / 3, 80);
  const facets = trianglesOf(mesh).map((corners) => bytesOf(new Float32Array([0, 0, 0, ...corners.flat()])));
  return Buffer.concat([header, ...facets.flatMap((facet) => [facet, Buffer.alloc(2)])]);
}

export function toPly(mesh: TriangleMesh, format: "ascii" | "binary_little_endian" | "binary_big_endian"): Buffer {
  const [vertices, faces] = [triples(mesh.positions), triples(mesh.indices)];
  const header = `ply\nformat ${format} 1.0\nelement vertex ${vertices.length}
property float x\nproperty float y\nproperty float z\nproperty uchar red
element face ${faces.length}\nproperty list uchar int vertex_indices\nend_header\n`;
  if (format === "ascii") {
    const rows = [...vertices.map((point) => [...point, 7]), ...faces.map((face) => [3, ...face])];
    return Buffer.from(header + rows.map((row) => `${row.join(" ")}\n`).join(""));
  }
  const ordered = (values: ArrayBufferView) => (format.includes("big") ? bytesOf(values).swap32() : bytesOf(values));
  return Buffer.concat([
    Buffer.from(header),
    ...vertices.flatMap((point) => [ordered(new Float32Array(point)), Buffer.of(7)]),
    ...faces.flatMap((face) => [Buffer.of(3), ordered(new Int32Array(face))]),
  ]);
}

/** A glTF scene of one mesh, and the content of its buffer. */
export function toGltfParts({ positions, indices }: TriangleMesh) {
  const binary = Buffer.concat([bytesOf(positions), bytesOf(indices)]);
  const json = {
    asset: { version: "2.0" },
    scenes: [{ nodes: [0] }],
    nodes: [{ mesh: 0 }],
    meshes: [{ primitives: [{ attributes: { POSITION: 0 }, indices: 1 }] }],
    accessors: [
      { bufferView: 0, componentType: 5126, count: positions.length / 3, type: "VEC3" },
      { bufferView: 1, componentType: 5125, count: indices.length, type: "SCALAR" },
    ],
    bufferViews: [
      { buffer: 0, byteLength: positions.byteLength },
      { buffer: 0, byteOffset: positions.byteLength, byteLength: indices.byteLength },
    ],
    buffers: [{ byteLength: binary.length }],
  };
  return { json, binary };
}

export function toGltf({ json, binary }: { json: object; binary: Buffer }): string {
  const uri = `data:application/octet-stream;base64,${binary.toString("base64")}`;
  return JSON.stringify({ ...json, buffers: [{ byteLength: binary.length, uri }] });
}

export function toGlb({ json, binary }: { json: object; binary: Buffer }): Buffer {
  const words = (...values: number[]) => bytesOf(new Uint32Array(values));
  const chunk = (type: string, data: Buffer, filler: number) => {
    const padding = Buffer.alloc(-data.length & 3, filler);
    return Buffer.concat([words(data.length + padding.length), Buffer.from(type), data, padding]);
  };
  const chunks = Buffer.concat([chunk("JSON", Buffer.from(JSON.stringify(json)), 32), chunk("BIN\0", binary, 0)]);
  return Buffer.concat([Buffer.from("glTF"), words(2, 12 + chunks.length), chunks]);
}
