import type { MeshColors, MeshMaterial, MeshTexture } from "../../geometry/mesh-colours.js";
import { type TriangleMesh, vertexAt } from "../../geometry/triangle-mesh.js";
import { cross, distance, length, scale, subtract, type Vector3 } from "../../geometry/vector.js";
import type { Address, Kernels } from "../kernels.js";
import type { AppearanceMode } from "../types.js";

/** Across one model radius: about a voxel a pixel for an object that fills a third of the image. */
const VOXELS_PER_UNIT = 112;
const MAX_VOXELS = 2 ** 19;
/** Places in the table for each voxel's worth of area: a surface cuts through more, and the table needs room. */
const PLACES_PER_AREA = 4;
/** In voxels, between the points of a triangle that are painted. */
const SAMPLE_SPACING = 0.7;
/** Colours that differ by no more than this, out of 255, are one flat colour. */
const FLAT = 2;

/** Where the unit model lies in the parts' coordinates. */
interface Placement {
  readonly centre: Vector3;
  readonly radius: number;
}

/** Whether the numbered colours, of `stride` bytes each, are not all alike. */
function varies(bytes: ArrayLike<number>, stride: number, numbers?: Uint32Array): boolean {
  const first = stride * (numbers?.[0] ?? 0);
  for (let index = 0; index < (numbers?.length ?? bytes.length / stride); index++) {
    const at = stride * (numbers?.[index] ?? index);
    for (let channel = 0; channel < 3; channel++)
      if (Math.abs(bytes[at + channel] - bytes[first + channel]) > FLAT) return true;
  }
  return false;
}

/** For each material, itself if its colours are taken for the real object's. */
function trustedMaterials({ colors, indices }: TriangleMesh, mode: AppearanceMode): (MeshMaterial | undefined)[] {
  if (!colors || mode === "shape") return [];
  const { materials, cornerUvs, vertexColors } = colors;
  const verticesVary = vertexColors !== undefined && varies(vertexColors, 3, indices);
  return materials.map(({ baseColor, ...given }) => {
    const texture = cornerUvs && given.texture;
    const usesVertexColors = vertexColors && given.usesVertexColors;
    const isTrusted =
      mode === "realistic"
        ? baseColor || texture || usesVertexColors
        : (texture && varies(texture.data, 4)) || (usesVertexColors && verticesVary);
    return isTrusted ? { baseColor, texture, usesVertexColors } : undefined;
  });
}

function forEachPainted(
  mesh: TriangleMesh,
  materials: readonly (MeshMaterial | undefined)[],
  { centre, radius }: Placement,
  visit: (triangle: number, corners: readonly Vector3[], area: Vector3, material: MeshMaterial) => void,
): void {
  if (!materials.some(Boolean)) return;
  const corner = (index: number): Vector3 =>
    scale(subtract(vertexAt(mesh.positions, mesh.indices[index]), centre), 1 / radius);
  for (let triangle = 0; triangle < mesh.indices.length / 3; triangle++) {
    const material = materials[mesh.colors?.triangleMaterials?.[triangle] ?? 0];
    if (!material) continue;
    const corners = [corner(3 * triangle), corner(3 * triangle + 1), corner(3 * triangle + 2)];
    visit(triangle, corners, cross(subtract(corners[1], corners[0]), subtract(corners[2], corners[0])), material);
  }
}

function texelAt({ width, height }: MeshTexture, u: number, v: number): number {
  const column = Math.min(width - 1, Math.floor((u - Math.floor(u)) * width));
  return 4 * (Math.min(height - 1, Math.floor((v - Math.floor(v)) * height)) * width + column);
}

/** Writes the colour, from 0 to 255, at the point of a triangle that has these shares of its second and third corner. */
function colourAt(
  colour: Float32Array,
  { cornerUvs: uvs, vertexColors }: MeshColors,
  { baseColor, texture, usesVertexColors }: MeshMaterial,
  indices: Uint32Array,
  triangle: number,
  second: number,
  third: number,
): void {
  const first = 1 - second - third;
  const at = 6 * triangle;
  const texel =
    texture && uvs
      ? texelAt(
          texture,
          first * uvs[at] + second * uvs[at + 2] + third * uvs[at + 4],
          first * uvs[at + 1] + second * uvs[at + 3] + third * uvs[at + 5],
        )
      : 0;
  for (let channel = 0; channel < 3; channel++) {
    colour[channel] = (texture ? texture.data[texel + channel] : 255) * (baseColor?.[channel] ?? 1);
    if (!usesVertexColors || !vertexColors) continue;
    colour[channel] *=
      (first * vertexColors[3 * indices[3 * triangle] + channel] +
        second * vertexColors[3 * indices[3 * triangle + 1] + channel] +
        third * vertexColors[3 * indices[3 * triangle + 2] + channel]) /
      255;
  }
}

/** The meshes' trusted colours as a new block in the kernels' memory, or 0 if they have none. */
export function bakePaint(
  { call }: Kernels,
  meshes: readonly TriangleMesh[],
  placement: Placement,
  mode: AppearanceMode,
): Address {
  const materials = meshes.map((mesh) => trustedMaterials(mesh, mode));
  let totalArea = 0;
  for (const [index, mesh] of meshes.entries()) {
    forEachPainted(mesh, materials[index], placement, (_triangle, _corners, area) => {
      totalArea += length(area) / 2;
    });
  }
  if (!(totalArea > 0)) return 0;
  const voxelsPerUnit = Math.min(VOXELS_PER_UNIT, Math.sqrt(MAX_VOXELS / (PLACES_PER_AREA * totalArea)));
  const places = Math.max(2 ** 14, PLACES_PER_AREA * totalArea * voxelsPerUnit ** 2);
  const paint = call.createPaint(voxelsPerUnit, Math.min(MAX_VOXELS, 2 ** Math.ceil(Math.log2(places))));
  const colour = new Float32Array(3);
  for (const [index, mesh] of meshes.entries()) {
    forEachPainted(mesh, materials[index], placement, (triangle, [a, b, c], normal, material) => {
      // Rows from the first corner to the opposite side, each with as many points as its length needs.
      const rows = Math.ceil((Math.max(distance(a, b), distance(a, c)) * voxelsPerUnit) / SAMPLE_SPACING);
      const widest = (distance(b, c) * voxelsPerUnit) / SAMPLE_SPACING;
      const [nx, ny, nz] = normal;
      for (let row = 0; row < rows; row++) {
        const along = (row + 0.6) / rows;
        const points = Math.ceil(along * widest);
        for (let point = 0; point < points; point++) {
          const third = (along * (point + 0.5)) / points;
          const second = along - third;
          colourAt(colour, mesh.colors as MeshColors, material, mesh.indices, triangle, second, third);
          const x = a[0] * (1 - along) + b[0] * second + c[0] * third;
          const y = a[1] * (1 - along) + b[1] * second + c[1] * third;
          const z = a[2] * (1 - along) + b[2] * second + c[2] * third;
          call.addPaint(paint, x, y, z, nx, ny, nz, colour[0], colour[1], colour[2]);
        }
      }
    });
  }
  call.finishPaint(paint);
  return paint;
}
