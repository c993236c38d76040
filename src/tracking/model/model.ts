import { type Bounds, boundsOf } from "../../geometry/bounds.js";
import { type Box, EVERYWHERE } from "../../geometry/box.js";
import type { Intrinsics } from "../../geometry/intrinsics.js";
import { type Pose, poseThrough, scalePose, transformPoint } from "../../geometry/pose.js";
import { rotate } from "../../geometry/quaternion.js";
import type { TriangleMesh } from "../../geometry/triangle-mesh.js";
import { lerp, scale, subtract, type Vector3 } from "../../geometry/vector.js";
import { EDGE_WORDS, FACE_OCCLUDER, FACE_ONE_SIDED, FACE_PART_SHIFT } from "../../kernels/layout.js";
import type { Address, Kernels } from "../kernels.js";
import type { AppearanceMode, ModelPart } from "../types.js";
import { reduceMesh } from "./mesh-reduction.js";
import { analyseMesh, type MeshTopology, withLines } from "./mesh-topology.js";
import { bakePaint } from "./model-paint.js";
import { findSymmetries, type Symmetry } from "./symmetries.js";

/** Metres. A model past the second is most likely in the wrong unit. */
const LARGE_RADII = { least: 0.35, most: 25 };

/** Meshes that have been prepared before, so that switching parts costs little. */
export type TopologyCache = WeakMap<TriangleMesh, MeshTopology>;

export function topologyOf(mesh: TriangleMesh, cache: TopologyCache): MeshTopology {
  const topology = cache.get(mesh) ?? analyseMesh(reduceMesh(mesh));
  cache.set(mesh, topology);
  return topology;
}

/**
 * The parts as one mesh in the kernels' memory, moved to the origin and scaled to radius 1. Poses of this unit model
 * keep their precision in 32 bits, and let one set of constants fit a screw and a car.
 */
export class Model {
  /** Whether it has colours that are taken for the real object's. */
  hasPaint = false;
  /** To be read: for each part, whether it is left out, so that it neither shows nor hides anything. */
  leftOut: readonly boolean[] = [];
  private readonly partBounds: Bounds[] = [];
  private knownSymmetries: readonly Symmetry[] | undefined;

  private constructor(
    private readonly kernels: Kernels,
    readonly mesh: Address,
    /** In metres. */
    readonly centre: Vector3,
    readonly radius: number,
    /** Of the unit model's bounding box. */
    readonly halfSize: Vector3,
    readonly parts: readonly ModelPart[],
    /** Of each part, simplified. */
    private readonly surfaces: readonly TriangleMesh[],
  ) {}

  get partCount(): number {
    return this.parts.length;
  }

  /** Whether people stand too near to see all of it. */
  get isLarge(): boolean {
    return this.radius > LARGE_RADII.least && this.radius < LARGE_RADII.most;
  }

  get hasDrawnLines(): boolean {
    return this.parts.some(({ lines }) => lines !== undefined);
  }

  /** Worked out on first use. */
  get symmetries(): readonly Symmetry[] {
    this.knownSymmetries ??= findSymmetries(
      this.surfaces.filter((_, part) => !this.parts[part].occluder),
      this.centre,
      this.radius,
    );
    return this.knownSymmetries;
  }

  /** Views that were drawn before are out of date afterwards. */
  leaveOut(isOut: (part: number) => boolean): void {
    this.leftOut = this.parts.map((_, part) => isOut(part));
    for (const [part, flag] of this.leftOut.entries()) this.kernels.call.leaveOut(this.mesh, part, flag);
  }

  /** The same holds here. */
  paint(mode: AppearanceMode): void {
    const meshes = this.parts.flatMap(({ mesh, occluder }) => (occluder ? [] : [mesh]));
    const paint = bakePaint(this.kernels, meshes, this, mode);
    this.kernels.call.setPaint(this.mesh, paint);
    this.hasPaint = paint !== 0;
  }

  /** Undefined when the parts hold nothing to track. */
  static build(kernels: Kernels, parts: readonly ModelPart[], cache: TopologyCache): Model | undefined {
    const meshes = parts.map(({ mesh, lines }) => {
      const topology = topologyOf(mesh, cache);
      return lines ? withLines(topology, lines) : topology;
    });
    const tracked = meshes.filter((_, index) => !parts[index].occluder);
    const low: [number, number, number] = [Infinity, Infinity, Infinity];
    const high: [number, number, number] = [-Infinity, -Infinity, -Infinity];
    for (const { positions } of tracked) {
      for (let index = 0; index < positions.length; index++) {
        low[index % 3] = Math.min(low[index % 3], positions[index]);
        high[index % 3] = Math.max(high[index % 3], positions[index]);
      }
    }
    const centre = lerp(low, high, 0.5);
    let radius = 0;
    for (const { positions: p } of tracked) {
      for (let i = 0; i < p.length; i += 3) {
        radius = Math.max(radius, Math.hypot(p[i] - centre[0], p[i + 1] - centre[1], p[i + 2] - centre[2]));
      }
    }
    if (!(radius > 0)) return undefined;
    const mesh = uploadMesh(kernels, parts, meshes, centre, radius);
    return new Model(kernels, mesh, centre, radius, scale(subtract(high, centre), 1 / radius), parts, meshes);
  }

  toUnitPose(modelToCamera: Pose): Pose {
    return { t: scale(transformPoint(modelToCamera, this.centre), 1 / this.radius), q: modelToCamera.q };
  }

  fromUnitPose(pose: Pose): Pose {
    return poseThrough(pose.q, this.centre, scalePose(pose, this.radius).t);
  }

  /** Encloses one part's image. */
  partBox(part: number, pose: Pose, camera: Intrinsics): Box {
    this.partBounds[part] ??= boundsOf([this.surfaces[part]]) ?? { min: this.centre, max: this.centre };
    const { min, max } = this.partBounds[part];
    const t = transformPoint(pose, scale(subtract(lerp(min, max, 0.5), this.centre), 1 / this.radius));
    return this.imageBox({ t, q: pose.q }, camera, scale(subtract(max, min), 0.5 / this.radius));
  }

  /** Encloses the unit model's image. */
  imageBox({ t, q }: Pose, camera: Intrinsics, halfSize: Vector3 = this.halfSize): Box {
    const a = rotate(q, [halfSize[0], 0, 0]);
    const b = rotate(q, [0, halfSize[1], 0]);
    const c = rotate(q, [0, 0, halfSize[2]]);
    const box = { left: Infinity, top: Infinity, right: -Infinity, bottom: -Infinity };
    for (let corner = 0; corner < 8; corner++) {
      const i = corner & 1 ? 1 : -1;
      const j = corner & 2 ? 1 : -1;
      const k = corner & 4 ? 1 : -1;
      const z = t[2] + i * a[2] + j * b[2] + k * c[2];
      if (!(z > 0.05)) return EVERYWHERE;
      const y = (t[1] + i * a[1] + j * b[1] + k * c[1]) / z;
      const u = (camera.fx * (t[0] + i * a[0] + j * b[0] + k * c[0])) / z + camera.skew * y + camera.cx;
      const v = camera.fy * y + camera.cy;
      box.left = Math.min(box.left, u);
      box.right = Math.max(box.right, u);
      box.top = Math.min(box.top, v);
      box.bottom = Math.max(box.bottom, v);
    }
    return box;
  }

  dispose(): void {
    this.kernels.call.releaseMesh(this.mesh);
  }
}

function uploadMesh(
  kernels: Kernels,
  parts: readonly ModelPart[],
  meshes: readonly MeshTopology[],
  centre: Vector3,
  radius: number,
): Address {
  const total = (size: (mesh: MeshTopology) => number): number => meshes.reduce((sum, mesh) => sum + size(mesh), 0);
  const vertices = new Float32Array(4 * total((mesh) => mesh.positions.length / 3));
  const faces = new Int32Array(4 * total((mesh) => mesh.indices.length / 3));
  const edges = new Int32Array(total((mesh) => mesh.edges.length));
  let vertexCount = 0;
  let faceCount = 0;
  let edgeWords = 0;
  for (const [part, mesh] of meshes.entries()) {
    const edgeShifts = [vertexCount, vertexCount, faceCount, faceCount, 0];
    for (let word = 0; word < mesh.edges.length; word++)
      edges[edgeWords++] = mesh.edges[word] + edgeShifts[word % EDGE_WORDS];
    const flags = (part << FACE_PART_SHIFT) | (parts[part].occluder ? FACE_OCCLUDER : 0);
    for (let face = 0; face < mesh.oneSided.length; face++, faceCount++) {
      for (let corner = 0; corner < 3; corner++)
        faces[4 * faceCount + corner] = mesh.indices[3 * face + corner] + vertexCount;
      faces[4 * faceCount + 3] = flags | (mesh.oneSided[face] ? FACE_ONE_SIDED : 0);
    }
    for (let first = 0; first < mesh.positions.length; first += 3, vertexCount++) {
      for (let axis = 0; axis < 3; axis++)
        vertices[4 * vertexCount + axis] = (mesh.positions[first + axis] - centre[axis]) / radius;
    }
  }
  return kernels.call.createMesh(
    kernels.upload(vertices),
    vertexCount,
    kernels.upload(faces),
    faceCount,
    kernels.upload(edges),
    edgeWords / EDGE_WORDS,
    parts.length,
  );
}
