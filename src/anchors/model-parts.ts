import type { ModelDefinition } from "../config/model-definitions.js";
import type { Parameters } from "../config/parameter-schema.js";
import { CommandError, refusal } from "../errors/command-error.js";
import { type Issue, IssueCode } from "../errors/issues.js";
import { fileError } from "../files/read-file.js";
import { type Bounds, boundsOf } from "../geometry/bounds.js";
import { countingIndices, type TriangleMesh, vertexAt } from "../geometry/triangle-mesh.js";
import { affineFrom, transformPositions } from "../models/affine.js";
import type { ModelFiles } from "../models/decoders.js";
import { loadModel } from "../models/load-model.js";
import type { ModelPart, PartResult } from "../tracking/types.js";
import type { PartReport } from "./types.js";

type Shape = TriangleMesh & { readonly lines?: Uint32Array };

/** A part never changes: a command makes a new list, which replaces the old one only once all of it is usable. */
export interface Part extends ModelDefinition {
  /** As the file or the app gave it. A file is read when its part is first enabled. */
  readonly shape?: Shape;
  /** The shape in the model's frame and units. Kept, because the engine knows a prepared mesh by its identity. */
  readonly placed?: TriangleMesh;
}

export function namesOf(parts: readonly { readonly name?: string }[]): Set<string> {
  return new Set(parts.map(({ name = "" }) => name));
}

export function checkNamesDiffer(parts: readonly Part[]): void {
  const names = new Set<string>();
  for (const { name } of parts) {
    if (names.has(name)) {
      const message = `There is already a model named "${name}"`;
      throw new CommandError({ errorCode: IssueCode.duplicateModelName, info: name, message });
    }
    names.add(name);
  }
}

/** Where warnings of unreadable colours go: nowhere, for an anchor that ignores colours. */
export function colourWarnings(
  { appearance }: Parameters,
  onIssue: (issue: Issue) => void,
): ((issue: Issue) => void) | undefined {
  return appearance === "shape" ? undefined : onIssue;
}

/** Reads and places what the enabled parts still lack. Each file is read once. */
export function loadParts(
  parts: readonly Part[],
  files: ModelFiles,
  onIssue?: (issue: Issue) => void,
): Promise<Part[]> {
  const loading = new Map<string, Promise<Shape>>();
  const read = ({ url, useLines }: Part): Promise<Shape> => {
    const key = `${useLines} ${url}`;
    const shape = loading.get(key) ?? loadModel(url, files, { allowLinesOnly: useLines, onIssue });
    loading.set(key, shape);
    return shape;
  };
  const load = async (part: Part): Promise<Part> => {
    const shape = part.enabled && (part.shape ?? (part.url && (await read(part))));
    if (!shape) return part;
    if (!(part.useLines ? shape.lines : shape.indices)?.length) {
      const cause = part.useLines ? "has no line elements to track" : "has only lines, so it needs useLines";
      throw fileError(IssueCode.modelDecode, part.url || part.name, cause);
    }
    if (part.placed) return part;
    const positions = transformPositions(affineFrom(part.partToModel, part.scale), shape.positions);
    if (!positions.every(Number.isFinite)) {
      const message = `The transform of "${part.name}" is too large`;
      throw refusal(part.name, message);
    }
    return { ...part, shape, placed: { positions, indices: shape.indices, colors: shape.colors } };
  };
  return Promise.all(parts.map(load));
}

export interface NamedPart extends ModelPart {
  readonly name: string;
}

/** The enabled parts as the engine takes them, but still in model units. `lineModel` replaces all their edges. */
export function activeParts(parts: readonly Part[], lineModel?: Part): NamedPart[] {
  if (lineModel) {
    const surfaces = activeParts(parts).map((part) => ({ ...part, lines: new Float32Array() }));
    return [...surfaces, ...activeParts([lineModel])];
  }
  return parts.flatMap(({ name, enabled, occluder, useLines, shape, placed: mesh }) => {
    if (!enabled || !mesh) return [];
    const ends = useLines && !occluder ? shape?.lines : undefined;
    const lines = ends && Float32Array.from([...ends].flatMap((vertex) => vertexAt(mesh.positions, vertex)));
    return [{ name, mesh, occluder, lines }];
  });
}

/** Around all that is tracked. */
export function boundsOfParts(parts: readonly ModelPart[]): Bounds | undefined {
  const meshesOf = ({ mesh, lines = new Float32Array() }: ModelPart): TriangleMesh[] => [
    mesh,
    { positions: lines, indices: countingIndices(lines.length / 3) },
  ];
  return boundsOf(parts.filter(({ occluder }) => !occluder).flatMap(meshesOf));
}

/** For the parts that have edges to be judged by. */
export function reportParts(parts: readonly NamedPart[], results: readonly PartResult[]): PartReport[] {
  return results.flatMap(({ quality, correspondences, box, presence }, i) => {
    const { name, occluder, lines } = parts[i];
    if (occluder || lines?.length === 0) return [];
    const position = box && { modelPosition: { minX: box.left, minY: box.top, maxX: box.right, maxY: box.bottom } };
    return [{ modelName: name, quality, numberOfCorrespondences: correspondences, presence, ...position }];
  });
}
