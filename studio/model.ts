import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import { VertexData } from "@babylonjs/core/Meshes/mesh.vertexData.js";
import type { Scene } from "@babylonjs/core/scene.js";
import type { MeshColors, Pose, TrackingManager } from "babylon-model-tracker";
import {
  affineFrom,
  browserFiles,
  type LoadedModel,
  loadConfiguration,
  type ModelDefinition,
  PROJECT_ROOT,
  SuppliedFileSet,
  type TrackingClient,
  transformPositions,
} from "../src/studio-interface.js";
import type { Project } from "./project.js";

export interface Part {
  readonly name: string;
  /** Empty for a part that has no file. */
  readonly url: string;
  /** In the model's axes and units. */
  readonly shape: VertexData;
  readonly colors?: MeshColors;
  /** Both ends of each edge, for a part whose own lines are tracked. */
  readonly lines?: Float32Array;
  enabled: boolean;
  occluder: boolean;
}

export interface Model {
  readonly parts: readonly Part[];
  readonly centre: Vector3;
  readonly size: Vector3;
  /** The project's own. */
  readonly initPose: Pose | undefined;
}

async function readPart(client: TrackingClient, definition: ModelDefinition): Promise<Part> {
  const { name, url, enabled, occluder, useLines, scale, partToModel } = definition;
  const part = { name, url, enabled, occluder, shape: new VertexData() };
  if (!url) return part;
  try {
    // Its warnings come again when the tracker reads it.
    const { mesh } = await client.call((worker) => worker.readModel(url));
    const { positions, indices, colors, lines } = mesh as LoadedModel;
    // Babylon's own transform would reorder the corners of a mirrored part, and part them from their colours.
    const placed = transformPositions(affineFrom(partToModel, scale), positions);
    Object.assign(part.shape, { positions: placed, indices });
    const ends = useLines
      ? [...lines].flatMap((vertex) => [...placed.subarray(3 * vertex, 3 * vertex + 3)])
      : undefined;
    return { ...part, colors, lines: ends && Float32Array.from(ends) };
  } catch (error) {
    // The tracker reads a part only once it is enabled, and a part made of lines needs no surface.
    if (enabled && !useLines) throw error;
  }
  return part;
}

function measure(parts: readonly Part[]): Pick<Model, "centre" | "size"> {
  const min = new Vector3().setAll(Infinity);
  const max = new Vector3().setAll(-Infinity);
  const point = new Vector3();
  const tracked = parts.filter(({ occluder, shape }) => !occluder && shape.positions);
  for (const { shape } of tracked.length > 0 ? tracked : parts) {
    const positions = shape.positions ?? [];
    for (let at = 0; at < positions.length; at += 3) {
      min.minimizeInPlace(point.fromArray(positions, at));
      max.maximizeInPlace(point);
    }
  }
  return { centre: Vector3.Center(min, max), size: max.subtract(min) };
}

/** Checks a project and reads its parts as the tracker does, without disturbing the project on show. */
export async function readModel(project: Project, tracking: TrackingManager): Promise<Model> {
  const { files, uri, text } = project.startOptions;
  const access = new SuppliedFileSet(files).over(browserFiles);
  const { trackerType, models, initPose } = await loadConfiguration({ uri: PROJECT_ROOT + uri, text }, access);
  if (trackerType !== "modelTracker") {
    throw new Error(`${project.path} has several anchors. The studio sets up one object at a time: drop its model.`);
  }
  const parts = await tracking.lifeCycle.withWorker(async (client) => {
    await client.supplyFiles(files);
    return Promise.all(models.map((definition) => readPart(client, definition)));
  });
  if (!parts.some(({ shape }) => shape.positions)) throw new Error(`${project.path} names no model with a surface.`);
  return { parts, ...measure(parts), initPose };
}

export function createPartMesh({ name, shape, enabled }: Part, scene: Scene): Mesh {
  const mesh = new Mesh(name, scene);
  if (shape.positions) shape.applyToMesh(mesh);
  mesh.setEnabled(enabled);
  mesh.isPickable = false;
  return mesh;
}
