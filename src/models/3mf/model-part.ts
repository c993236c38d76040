import { shorten } from "../../errors/shorten.js";
import { decodeText } from "../../files/text.js";
import { type Affine, NO_CHANGE } from "../affine.js";
import { checkIndices } from "../check-mesh.js";
import type { ParsedModel } from "../loaded-model.js";
import { MeshBuilder } from "../mesh-builder.js";
import { ModelFault } from "../model-fault.js";
import { type Archive, partKey } from "./archive.js";
import { PartColours } from "./colours.js";
import { type Tag, tagsIn } from "./tags.js";

/** A build item or a component. */
export interface Placement {
  /** The key of the part that defines the object. */
  readonly part: string;
  readonly objectId: string;
  readonly transform: Affine;
}

export interface PartObject {
  readonly attributes: Tag["attributes"];
  readonly components: Placement[];
  mesh?: ParsedModel;
}

export interface ModelPart {
  readonly objects: ReadonlyMap<string, PartObject>;
  readonly items: readonly Placement[];
  readonly colourFault?: string;
  /** Whether some of its shape is given by beams, slices or other extensions. */
  readonly hasOtherShapes: boolean;
}

const OTHER_SHAPES = ["beam", "slicestack", "booleanshape", "displacementmesh", "levelset"];

function required({ name, attributes }: Tag, key: string): string {
  const text = attributes.get(key)?.trim();
  if (!text) throw new ModelFault(`<${name}> needs ${key}`);
  return text;
}

function numberOf(tag: Tag, key: string): number {
  const text = required(tag, key);
  const value = Number(text);
  if (!Number.isFinite(value)) throw new ModelFault(`<${tag.name}> ${key} must be a number, not "${shorten(text)}"`);
  return value;
}

function cornerOf(tag: Tag, key: string): number {
  const vertex = numberOf(tag, key);
  if (vertex !== vertex >>> 0) throw new ModelFault(`<triangle> has no vertex ${vertex}`);
  return vertex;
}

function placementOf(tag: Tag, ownPart: string): Placement {
  const [path, text] = [tag.attributes.get("path"), tag.attributes.get("transform")?.trim()];
  // The images of the three axes, and then of the origin.
  const m = text ? text.split(/\s+/, 13).map(Number) : undefined;
  if (m && !(m.length === 12 && m.every(Number.isFinite)))
    throw new ModelFault(`<${tag.name}> transform must be 12 numbers`);
  const transform = m ? [...m.slice(0, 3), 0, ...m.slice(3, 6), 0, ...m.slice(6, 9), 0, ...m.slice(9), 1] : NO_CHANGE;
  return { part: path ? partKey(path) : ownPart, objectId: required(tag, "objectid"), transform };
}

/** Reads the objects and the build of one part. A fault names the part and the line. */
export function readModelPart(archive: Archive, key: string): ModelPart {
  const bytes = archive.read(key);
  if (!bytes) throw new ModelFault(`lacks its part "${shorten(key)}"`);
  const text = decodeText(bytes);
  const objects = new Map<string, PartObject>();
  const items: Placement[] = [];
  const colours = new PartColours(archive);
  let object: PartObject | undefined;
  let mesh: MeshBuilder | undefined;
  let hasOtherShapes = false;
  let offset = 0;
  try {
    for (const tag of tagsIn(text)) {
      const { name, attributes } = tag;
      offset = tag.offset;
      if (name === "vertex") mesh?.addVertex(numberOf(tag, "x"), numberOf(tag, "y"), numberOf(tag, "z"));
      else if (name === "triangle" && mesh && object) {
        colours.addTriangle(
          mesh,
          [cornerOf(tag, "v1"), cornerOf(tag, "v2"), cornerOf(tag, "v3")],
          attributes,
          object.attributes,
        );
      } else if (name === "object") {
        object = { attributes, components: [] };
        objects.set(required(tag, "id"), object);
      } else if (name === "mesh") mesh = new MeshBuilder();
      else if (name === "/mesh" && mesh && object) {
        object.mesh = mesh.finish();
        checkIndices(object.mesh.indices, mesh.vertexCount);
        mesh = undefined;
      } else if (name === "component") object?.components.push(placementOf(tag, key));
      else if (name === "item") items.push(placementOf(tag, key));
      else if (name === "/model") return { objects, items, colourFault: colours.fault, hasOtherShapes };
      else if (OTHER_SHAPES.includes(name)) hasOtherShapes = true;
      else colours.define(tag);
    }
    throw new ModelFault("is cut short: <model> is not closed");
  } catch (error) {
    if (!(error instanceof ModelFault)) throw error;
    let line = 1;
    for (let i = 0; i < offset; i++) if (text[i] === "\n") line++;
    throw new ModelFault(`${shorten(key)}, line ${line}: ${error.message}`);
  }
}
