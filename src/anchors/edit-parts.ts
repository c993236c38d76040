import type { ConfigurationDocument } from "../config/configuration-document.js";
import { automaticName, blankModel, updateModel } from "../config/model-definitions.js";
import { CommandError } from "../errors/command-error.js";
import { IssueCode } from "../errors/issues.js";
import type { KeyPath } from "../errors/validation.js";
import { checkMesh } from "../models/check-mesh.js";
import { checkedColours } from "../models/colours/check-colours.js";
import { ModelFault } from "../models/model-fault.js";
import { namesOf, type Part } from "./model-parts.js";
import type { ModelProperties, NamedMesh } from "./types.js";

type MeshPart = Omit<NamedMesh, "name"> & { name?: string };

/** `given` is what the call has at `path`. What was read and placed stays for as long as it is still right. */
export function changePart(part: Part, given: ModelProperties, call: ConfigurationDocument, path: KeyPath): Part {
  const definition = updateModel(part, given, call, path);
  const shape = definition.url === part.url ? part.shape : undefined;
  return { ...definition, shape, placed: shape && !given.transform ? part.placed : undefined };
}

function partOfMesh(name: string, { mesh, ...given }: MeshPart, call: ConfigurationDocument): Part {
  let shape = mesh;
  try {
    checkMesh(mesh);
    if (mesh.colors !== undefined) shape = { ...mesh, colors: checkedColours(mesh.colors, mesh) };
  } catch (error) {
    if (!(error instanceof ModelFault)) throw error;
    const message = `Mesh "${name}" ${error.message}`;
    throw new CommandError({ errorCode: IssueCode.modelDecode, info: name, message });
  }
  return changePart({ ...blankModel(name), shape }, given, call, []);
}

/** `parts` with the meshes after them; with `replace`, a mesh takes the place of the part that has its name. */
export function withMeshes(
  parts: readonly Part[],
  { models, replace }: { models: readonly MeshPart[]; replace?: boolean },
  call: ConfigurationDocument,
): { all: Part[]; added: Part[] } {
  const taken = namesOf([...parts, ...models]);
  const added = models.map(({ name = automaticName(taken), ...given }) => {
    taken.add(name);
    return partOfMesh(name, given, call);
  });
  const kept = parts.map((part) => (replace && added.find(({ name }) => name === part.name)) || part);
  return { all: [...kept, ...added.filter((part) => !kept.includes(part))], added };
}
