import type { ModelDefinition } from "../config/model-definitions.js";
import { CommandError } from "../files/command-error.js";
import type { FileAccess } from "../files/file-access.js";
import { IssueCode } from "../files/issues.js";
import type { TriangleMesh } from "../geometry/triangle-mesh.js";
import { affineFrom, transformPositions } from "../models/affine.js";
import { checkMesh } from "../models/check-mesh.js";
import { loadModel } from "../models/load-model.js";
import { ModelFault } from "../models/model-fault.js";
import type { ModelPart } from "../tracking/types.js";
import type { NamedMesh } from "./types.js";

function toPart({ name, mesh, occluder = false }: NamedMesh): ModelPart {
  try {
    checkMesh(mesh);
  } catch (error) {
    if (!(error instanceof ModelFault)) throw error;
    throw new CommandError({
      errorCode: IssueCode.modelDecode,
      info: name,
      message: `Mesh "${name}" ${error.message}`,
    });
  }
  return { mesh, occluder };
}

/** The enabled parts, placed in the model's frame and still in model units. Each file is read once. */
export async function loadParts(
  definitions: readonly ModelDefinition[],
  meshes: readonly NamedMesh[],
  files: FileAccess,
): Promise<ModelPart[]> {
  const inMemory = meshes.map(toPart);
  const loading = new Map<string, Promise<TriangleMesh>>();
  const place = async ({ url, occluder, partToModel, scale }: ModelDefinition): Promise<ModelPart> => {
    const mesh = loading.get(url) ?? loadModel(url, files);
    loading.set(url, mesh);
    const { positions, indices } = await mesh;
    return { mesh: { positions: transformPositions(affineFrom(partToModel, scale), positions), indices }, occluder };
  };
  return [...(await Promise.all(definitions.filter(({ enabled }) => enabled).map(place))), ...inMemory];
}
