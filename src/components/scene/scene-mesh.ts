import { Constants } from "@babylonjs/core/Engines/constants.js";
import type { BaseTexture } from "@babylonjs/core/Materials/Textures/baseTexture.js";
import { type Matrix, Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { AbstractMesh } from "@babylonjs/core/Meshes/abstractMesh.js";
import type { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import type { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import type { Node } from "@babylonjs/core/node.js";
import type { NamedMesh } from "../../anchors/types.js";
import { type CommandError, refusal } from "../../errors/command-error.js";
import { IssueCode } from "../../errors/issues.js";
import { joinMeshes } from "../../geometry/triangle-mesh.js";
import { ColourBuilder } from "../../models/colours/colour-builder.js";
import { readSceneColours, type SceneColours } from "./scene-colours.js";

export interface ScenePart extends NamedMesh {
  /** Reads the materials as they are at the call. `withColours` does that, and then reads the textures. */
  readonly readColours: () => SceneColours | undefined;
}

const LINE_CLASSES = ["LinesMesh", "InstancedLinesMesh", "GreasedLineMesh", "GreasedLineRibbonMesh"];

/** The meshes at and below a node, but for lines, points, billboards and disabled branches: those are no solid parts. */
export function solidMeshes(root: TransformNode): AbstractMesh[] {
  const isSolid = (mesh: AbstractMesh): boolean =>
    !LINE_CLASSES.includes(mesh.getClassName()) && !mesh.material?.pointsCloud;
  const visit = (node: Node): AbstractMesh[] => {
    if (node !== root && (!node.isEnabled(false) || (node as TransformNode).billboardMode)) return [];
    node.computeWorldMatrix(true);
    return [...(isMesh(node) && isSolid(node) ? [node] : []), ...node.getChildren().flatMap(visit)];
  };
  return visit(root);
}

/** The triangles of a node and of everything below it, one part for each solid mesh, in model coordinates. */
export function readSceneMeshes(
  root: TransformNode,
  worldToModel: Matrix,
  isPart: (mesh: AbstractMesh) => boolean = () => true,
  isOccluder: (mesh: AbstractMesh) => boolean = () => false,
): ScenePart[] {
  const names = new Set([""]);
  return solidMeshes(root).flatMap((mesh) => {
    const shape =
      (isPart(mesh) || isOccluder(mesh)) && readTriangles(mesh, mesh.getWorldMatrix().multiply(worldToModel));
    if (!shape) return [];
    // Babylon's names need not be unique; the names of parts must be.
    const name = names.has(mesh.name) ? `${mesh.name}#${mesh.uniqueId}` : mesh.name;
    names.add(name);
    return [{ name, ...shape, occluder: isOccluder(mesh) }];
  });
}

/** All triangles at and below a node as one mesh. Throws if there are none. */
export function readAsOneMesh(node: TransformNode, worldToModel: Matrix): ScenePart {
  const parts = readSceneMeshes(node, worldToModel);
  if (parts.length === 0) throw meshError(node, "has no triangles");
  return { name: node.name, mesh: joinMeshes(parts), readColours: () => joinColours(parts) };
}

export function meshError({ name }: TransformNode, cause: string): CommandError {
  return refusal(name, `The mesh "${name}" ${cause}.`, IssueCode.modelLoad);
}

function joinColours(parts: readonly ScenePart[]): SceneColours | undefined {
  const builder = new ColourBuilder<BaseTexture>();
  let triangleCount = 0;
  let vertexCount = 0;
  for (const { mesh, readColours } of parts) {
    builder.add(triangleCount, vertexCount, readColours());
    triangleCount += mesh.indices.length / 3;
    vertexCount += mesh.positions.length / 3;
  }
  return builder.finish(triangleCount, vertexCount);
}

/** By shape, since `instanceof` would pull Babylon's mesh classes into every bundle. */
export function isMesh(node: Node): node is AbstractMesh {
  return "getTotalVertices" in node;
}

function readTriangles(mesh: AbstractMesh, localToModel: Matrix): Omit<ScenePart, "name"> | undefined {
  const stored = mesh.getVerticesData("position");
  // Skinning and morphing write into the array that they are given.
  const vertices = stored && mesh.getPositionData(true, true, Float32Array.from(stored));
  if (!vertices) return undefined;
  const vertexCount = vertices.length / 3;
  const corners = triangleCorners(mesh, vertexCount);
  if (corners.length === 0) return undefined;

  const placements = mesh.hasThinInstances
    ? (mesh as Mesh).thinInstanceGetWorldMatrices().slice(0, (mesh as Mesh).thinInstanceCount)
    : undefined;
  const copies = placements?.map((placement) => placement.multiply(localToModel)) ?? [localToModel];
  const positions = new Float32Array(vertices.length * copies.length);
  const indices = new Uint32Array(corners.length * copies.length);
  const point = new Vector3();
  copies.forEach((toModel, copy) => {
    for (let at = 0; at < vertices.length; at += 3) {
      Vector3.TransformCoordinatesFromFloatsToRef(vertices[at], vertices[at + 1], vertices[at + 2], toModel, point);
      point.toArray(positions, copy * vertices.length + at);
    }
    for (let at = 0; at < corners.length; at++) indices[copy * corners.length + at] = copy * vertexCount + corners[at];
  });
  return {
    mesh: { positions, indices },
    readColours: () => readSceneColours(mesh, corners, vertexCount, copies.length),
  };
}

/** Three vertex numbers for each triangle, however the mesh is drawn. */
function triangleCorners(mesh: AbstractMesh, vertexCount: number): ArrayLike<number> {
  const stored = mesh.getIndices();
  const order = stored?.length ? stored : Uint32Array.from({ length: vertexCount }, (_, vertex) => vertex);
  const cornerCount = 3 * Math.max(0, order.length - 2);
  switch (mesh.material?.fillMode ?? Constants.MATERIAL_TriangleFillMode) {
    case Constants.MATERIAL_TriangleFillMode:
    case Constants.MATERIAL_WireFrameFillMode:
      return order.slice(0, order.length - (order.length % 3));
    case Constants.MATERIAL_TriangleStripDrawMode:
      return Uint32Array.from({ length: cornerCount }, (_, at) => order[Math.floor(at / 3) + (at % 3)]);
    case Constants.MATERIAL_TriangleFanDrawMode:
      return Uint32Array.from({ length: cornerCount }, (_, at) => order[at % 3 && Math.floor(at / 3) + (at % 3)]);
    default:
      return [];
  }
}
