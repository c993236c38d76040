import { shorten } from "../../errors/shorten.js";
import { decodeText } from "../../files/text.js";
import { type Affine, multiplyAffine, NO_CHANGE, transformPositions } from "../affine.js";
import type { ParsedModel } from "../loaded-model.js";
import { MeshBuilder } from "../mesh-builder.js";
import { ModelFault } from "../model-fault.js";
import { Archive, partKey } from "./archive.js";
import { type ModelPart, type Placement, readModelPart } from "./model-part.js";
import { tagsIn } from "./tags.js";

const USUAL_ROOT_PART = "3d/3dmodel.model";
const MAX_DEPTH = 64;
/** Components of components multiply, even where they hold no triangle. */
const MAX_PLACEMENTS = 100_000;

export function rootPartOf(archive: Archive): string {
  for (const { attributes } of tagsIn(decodeText(archive.read("_rels/.rels") ?? new Uint8Array()))) {
    if (attributes.get("Type")?.endsWith("/3dmodel")) return partKey(attributes.get("Target") ?? "");
  }
  return USUAL_ROOT_PART;
}

/** The build of a 3MF file, in its own axes and unit. Objects may lie in further parts, as the production extension allows. */
export function parse3mf(bytes: Uint8Array): ParsedModel {
  const archive = new Archive(bytes);
  const root = rootPartOf(archive);
  const parts = new Map<string, ModelPart>();
  const partOf = (key: string): ModelPart => {
    const part = parts.get(key) ?? readModelPart(archive, key);
    parts.set(key, part);
    return part;
  };
  const model = new MeshBuilder();
  let placementCount = 0;
  const place = ({ part, objectId, transform }: Placement, parentToBuild: Affine, depth: number): void => {
    if (depth > MAX_DEPTH) throw new ModelFault(`has a loop of components, or nests them more than ${MAX_DEPTH} deep`);
    if (++placementCount > MAX_PLACEMENTS) throw new ModelFault(`places more than ${MAX_PLACEMENTS} objects`);
    const object = partOf(part).objects.get(objectId);
    if (!object) throw new ModelFault(`${shorten(part)}: has no object ${shorten(objectId)}`);
    // So slicers mark their modifiers and other helping volumes, which are no part of the print.
    if (part !== root && object.attributes.get("type") === "other") return;
    const toBuild = multiplyAffine(parentToBuild, transform);
    if (object.mesh) model.addModel({ ...object.mesh, positions: transformPositions(toBuild, object.mesh.positions) });
    for (const component of object.components) place(component, toBuild, depth + 1);
  };
  const { items } = partOf(root);
  if (!items.length)
    throw new ModelFault("has nothing in its build; if it is a sliced plate, save the project instead");
  for (const item of items) place(item, NO_CHANGE, 0);
  const read = [...parts.values()];
  return {
    ...model.finish(),
    colourFault: read.find(({ colourFault }) => colourFault)?.colourFault,
    remark: read.some(({ hasOtherShapes }) => hasOtherShapes)
      ? "only its plain meshes are read, not its beams, slices or other shapes"
      : undefined,
  };
}
