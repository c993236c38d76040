import { ModelFault } from "../model-fault.js";
import type { Gltf } from "./schema.js";

/** The entry of one of the file's lists that an index refers to. */
export function entry<List extends Exclude<keyof Gltf, "scene">>(
  gltf: Gltf,
  list: List,
  index: number,
): Gltf[List][number] {
  if (!(index in gltf[list])) throw new ModelFault(`refers to ${list}[${index}], which does not exist`);
  return gltf[list][index];
}
