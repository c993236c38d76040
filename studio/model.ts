import { TargetCamera } from "@babylonjs/core/Cameras/targetCamera.js";
import type { AbstractEngine } from "@babylonjs/core/Engines/abstractEngine.js";
import { Matrix, Quaternion, Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import { VertexData } from "@babylonjs/core/Meshes/mesh.vertexData.js";
import { Scene } from "@babylonjs/core/scene.js";
import { type ModelImporter, type ModelInfo, type Pose, TrackingManager } from "babylon-model-tracker";
import { ModelTargetManager } from "babylon-model-tracker/model-targets";
import { findPath, readText } from "./files.js";
import type { Project } from "./project.js";

export interface Part {
  readonly name: string;
  /** In the model's axes and units. */
  readonly shape: VertexData;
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

/** An object URL has no folder, so a glTF file's buffers get object URLs of their own. */
async function withLinkedBuffers({ files }: Project, path: string, lend: (file: Blob) => string): Promise<Blob> {
  const file = files.get(path) as Blob;
  if (!/\.gltf$/i.test(path)) return file;
  const gltf = JSON.parse(await readText(file));
  for (const buffer of gltf.buffers ?? []) {
    const linked = buffer.uri && !buffer.uri.startsWith("data:") && findPath(files, buffer.uri, path);
    if (linked) buffer.uri = lend(files.get(linked) as Blob);
  }
  return new Blob([JSON.stringify(gltf)]);
}

/** Reads a part with the tracker's own loaders, so that what is shown is what is tracked. */
async function readShape(reader: ModelTargetManager, project: Project, info: ModelInfo): Promise<VertexData> {
  const urls: string[] = [];
  const lend = (file: Blob): string => urls[urls.push(URL.createObjectURL(file)) - 1];
  const path = /^(https?|data):/i.test(info.uri) ? undefined : findPath(project.files, info.uri, project.path);
  try {
    const model = path ? lend(await withLinkedBuffers(project, path, lend)) : info.uri;
    const { targets } = await reader.createDatabaseAsync({ targets: [{ name: "part", model }] });
    const { s, q, t } = info.transform;
    const placement = Matrix.Compose(new Vector3(...s), new Quaternion(...q), new Vector3(...t));
    return VertexData.ExtractFromMesh(targets[0].meshes[0], true, true).transform(placement);
  } catch (cause) {
    throw new Error(`${path ?? info.uri} cannot be shown: ${(cause as Error).message}`, { cause });
  } finally {
    for (const url of urls) URL.revokeObjectURL(url);
  }
}

function measure(parts: readonly Part[]): Pick<Model, "centre" | "size"> {
  const min = new Vector3().setAll(Infinity);
  const max = new Vector3().setAll(-Infinity);
  const point = new Vector3();
  const tracked = parts.filter(({ occluder }) => !occluder);
  for (const { shape } of tracked.length > 0 ? tracked : parts) {
    const positions = shape.positions ?? [];
    for (let at = 0; at < positions.length; at += 3) {
      min.minimizeInPlace(point.fromArray(positions, at));
      max.maximizeInPlace(point);
    }
  }
  return { centre: Vector3.Center(min, max), size: max.subtract(min) };
}

/** Checks a project and reads its parts, without disturbing the one on show. */
export async function readModel(project: Project, engine: AbstractEngine, importers: ModelImporter[]): Promise<Model> {
  const scene = new Scene(engine, { virtual: true });
  scene.useRightHandedSystem = true;
  new TargetCamera("unused", Vector3.Zero(), scene);
  const tracking = new TrackingManager(scene);
  tracking.importers.push(...importers);
  // The start that follows gives the same warnings.
  tracking.onIssueObservable.add(() => {});
  try {
    const { trackerType } = await tracking.createTrackerAsync({ ...project.startOptions, source: "inject" });
    if (trackerType !== "modelTracker") {
      throw new Error(`${project.path} has several anchors. The studio sets up one object at a time: drop its model.`);
    }
    const { info } = (await tracking.sendCommandAsync({ name: "getModelProperties" })) as { info: ModelInfo[] };
    const pose = (await tracking.sendCommandAsync({ name: "getInitPose" })) as Pose | null;
    tracking.stopTracking();
    const reader = new ModelTargetManager(tracking);
    const parts: Part[] = [];
    for (const each of info) {
      const shape = each.uri ? await readShape(reader, project, each) : new VertexData();
      parts.push({ name: each.name, enabled: each.enabled, occluder: each.occluder, shape });
    }
    if (!parts.some(({ shape }) => shape.positions)) throw new Error(`${project.path} names no model.`);
    return { parts, ...measure(parts), initPose: pose ? { t: pose.t, q: pose.q } : undefined };
  } finally {
    scene.dispose();
  }
}

export function createPartMesh({ name, shape, enabled }: Part, scene: Scene): Mesh {
  const mesh = new Mesh(name, scene);
  if (shape.positions) shape.applyToMesh(mesh);
  mesh.setEnabled(enabled);
  mesh.isPickable = false;
  return mesh;
}

/** Turns a model so that its axis, such as `+z`, points along y. */
export function uprightTurn(upAxis: string): Quaternion {
  const up = Vector3.Zero();
  up[upAxis[1] as "x" | "y" | "z"] = upAxis[0] === "-" ? -1 : 1;
  return Quaternion.FromUnitVectorsToRef(up, Vector3.Up(), new Quaternion());
}
