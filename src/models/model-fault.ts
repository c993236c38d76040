/** Something wrong in a model's content. Whoever knows the file's name adds it. */
export class ModelFault extends Error {}

/** The model may be sound, but its format needs a package that is not there. */
export class MissingImporter extends ModelFault {}

/** Keeps a mesh under half a gigabyte, which a browser tab can still hold. */
const MAX_TRIANGLES = 10_000_000;
export const MAX_CORNERS = 3 * MAX_TRIANGLES;

/** Refuses a list of vertices or triangle corners that is too long, before memory is set aside for it. */
export function checkCornerCount(count: number): void {
  if (count > MAX_CORNERS) {
    throw new ModelFault(`is too large: the limit is ${MAX_TRIANGLES / 1e6} million triangles`);
  }
}

const MAX_GIGABYTES = 1;

/** Refuses a file, or what it unpacks to, that is too large. */
export function checkByteCount(count: number, state: "on disk" | "unpacked"): void {
  if (count > MAX_GIGABYTES * 1e9) throw new ModelFault(`is too large: the limit is ${MAX_GIGABYTES} GB ${state}`);
}
