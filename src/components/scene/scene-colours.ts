import type { Material } from "@babylonjs/core/Materials/material.js";
import type { MultiMaterial } from "@babylonjs/core/Materials/multiMaterial.js";
import type { BaseTexture } from "@babylonjs/core/Materials/Textures/baseTexture.js";
import type { AbstractMesh } from "@babylonjs/core/Meshes/abstractMesh.js";
import type { InstancedMesh } from "@babylonjs/core/Meshes/instancedMesh.js";
import type { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import { ColourBuilder } from "../../models/colours/colour-builder.js";
import type { DraftColors } from "../../models/colours/draft.js";
import { linearToSrgb, toColourBytes, toRgb } from "../../models/colours/srgb.js";
import { isLinear, readMaterial, type SceneMaterial } from "./scene-materials.js";

export type SceneColours = DraftColors<BaseTexture>;

/** A run of corners with one material. */
interface Stretch {
  readonly material: Material | null;
  readonly start: number;
  readonly end: number;
}

function stretchesOf({ material, subMeshes, isUnIndexed }: Mesh, cornerCount: number): Stretch[] {
  if (!material || !("subMaterials" in material)) return [{ material, start: 0, end: cornerCount }];
  return (subMeshes ?? []).map(({ materialIndex, indexStart, indexCount, verticesStart, verticesCount }) => {
    const [start, count] = isUnIndexed || !indexCount ? [verticesStart, verticesCount] : [indexStart, indexCount];
    const own = (material as MultiMaterial).subMaterials[materialIndex] ?? null;
    return { material: own, start, end: Math.min(start + count, cornerCount) };
  });
}

function readVertexColours(mesh: Mesh, vertexCount: number, space: "linear" | "srgb"): Uint8Array | undefined {
  if (!mesh.useVertexColors || mesh.getVertexBuffer("color")?.getIsInstanced()) return undefined;
  const values = mesh.getVerticesData("color") ?? [];
  const stride = values.length / vertexCount;
  return stride === 3 || stride === 4 ? toColourBytes(values, stride, space) : undefined;
}

/** The colour that an instance or one of a mesh's thin instances has of its own. */
function instanceColour(mesh: AbstractMesh, copy: number): ArrayLike<number> | undefined {
  if (!mesh.hasThinInstances)
    return (mesh.instancedBuffers?.instanceColor ?? mesh.instancedBuffers?.color)?.asArray?.();
  const buffer = (mesh as Mesh).getVertexBuffer("instanceColor");
  const values = buffer?.getData();
  const start = copy * (buffer?.getSize() ?? 0);
  return values instanceof Float32Array && start + 3 <= values.length ? values.subarray(start, start + 3) : undefined;
}

function tinted(material: SceneMaterial, [red, green, blue]: readonly number[]): SceneMaterial {
  const [r, g, b] = material.baseColor ?? [1, 1, 1];
  return { ...material, baseColor: [r * red, g * green, b * blue] };
}

/** The colours of `copies` copies of a mesh, each with these corners and this many vertices. */
export function readSceneColours(
  mesh: AbstractMesh,
  corners: ArrayLike<number>,
  vertexCount: number,
  copies: number,
): SceneColours | undefined {
  const source = mesh.isAnInstance ? (mesh as InstancedMesh).sourceMesh : (mesh as Mesh);
  const stretches = stretchesOf(source, corners.length);
  const linear = stretches.some(({ material }) => isLinear(material));
  const vertexColors = readVertexColours(source, vertexCount, linear ? "linear" : "srgb");
  // What no submesh covers keeps the first material, which is none.
  const materials: SceneMaterial[] = [{}];
  const triangleMaterials = new Uint32Array(corners.length / 3);
  let cornerUvs: Float32Array | undefined;
  for (const { material: given, start, end } of stretches) {
    const material = { ...readMaterial(given), ...(vertexColors && { usesVertexColors: true }) };
    triangleMaterials.fill(materials.push(material) - 1, start / 3, end / 3);
    if (!material.texture) continue;
    const { coordinatesIndex } = material.texture.image;
    const uvs = source.getVerticesData(coordinatesIndex ? `uv${coordinatesIndex + 1}` : "uv") ?? [];
    cornerUvs ??= new Float32Array(2 * corners.length);
    for (let i = 2 * start; i < 2 * end; i++) cornerUvs[i] = uvs[2 * corners[i >> 1] + (i & 1)];
  }
  const builder = new ColourBuilder<BaseTexture>();
  for (let copy = 0; copy < copies; copy++) {
    const colour = instanceColour(mesh, copy);
    const tint = colour && toRgb(colour, linear ? linearToSrgb : undefined);
    const own = tint ? materials.map((material) => tinted(material, tint)) : materials;
    builder.add(copy * triangleMaterials.length, copy * vertexCount, {
      materials: own,
      triangleMaterials,
      cornerUvs,
      vertexColors,
    });
  }
  return builder.finish(copies * triangleMaterials.length, copies * vertexCount);
}
