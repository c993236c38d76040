import * as v from "valibot";
import { formatPath, validate } from "../../errors/validation.js";
import type { MeshColors, MeshTexture } from "../../geometry/mesh-colours.js";
import type { TriangleMesh } from "../../geometry/triangle-mesh.js";
import { ModelFault } from "../model-fault.js";
import { shrinkTexture } from "./texture-size.js";

const SHARE = "a number from 0 to 1";
const SIDE = "a whole number from 1 to 16384";
const share = v.pipe(v.number(SHARE), v.minValue(0, SHARE), v.maxValue(1, SHARE));
const side = v.pipe(v.number(SIDE), v.integer(SIDE), v.minValue(1, SIDE), v.maxValue(16384, SIDE));
const bytes = v.union([v.instance(Uint8Array), v.instance(Uint8ClampedArray)], "a Uint8Array or a Uint8ClampedArray");

const material = v.object({
  baseColor: v.optional(v.pipe(v.array(share), v.length(3, "3 numbers, [red, green, blue]"))),
  texture: v.optional(v.object({ width: side, height: side, data: bytes })),
  usesVertexColors: v.optional(v.boolean()),
});

const colorsSchema = v.object({
  materials: v.pipe(v.array(material), v.minLength(1, "a list of at least one material")),
  triangleMaterials: v.optional(v.instance(Uint32Array, "a Uint32Array")),
  cornerUvs: v.optional(v.instance(Float32Array, "a Float32Array")),
  vertexColors: v.optional(v.instance(Uint8Array, "a Uint8Array")),
});

const fault = (place: string, cause: string): ModelFault => new ModelFault(`has unusable colours: ${place} ${cause}`);

function checkLength(place: string, values: ArrayLike<number> | undefined, length: number, rule: string): void {
  if (values && values.length !== length)
    throw fault(place, `must have ${length} values, ${rule}, not ${values.length}`);
}

/** Colours that an app gives, with their textures shrunk. Throws a `ModelFault` unless they suit the mesh. */
export function checkedColours(colors: MeshColors, { positions, indices }: TriangleMesh): MeshColors {
  validate(colorsSchema, colors, (path, cause) => fault(formatPath(["colors", ...path]), cause));
  const { triangleMaterials, cornerUvs, vertexColors } = colors;
  checkLength("colors.triangleMaterials", triangleMaterials, indices.length / 3, "one for each triangle");
  checkLength("colors.cornerUvs", cornerUvs, 2 * indices.length, "six for each triangle");
  checkLength("colors.vertexColors", vertexColors, positions.length, "three for each vertex");
  for (let i = 0; triangleMaterials && i < triangleMaterials.length; i++) {
    if (triangleMaterials[i] < colors.materials.length) continue;
    throw fault(`colors.triangleMaterials[${i}]`, `is ${triangleMaterials[i]}, and there is no such material`);
  }
  for (let i = 0; cornerUvs && i < cornerUvs.length; i++) {
    if (!Number.isFinite(cornerUvs[i])) throw fault(`colors.cornerUvs[${i}]`, `is ${cornerUvs[i]}`);
  }
  const shrunk = new Map<MeshTexture, MeshTexture>();
  const materials = colors.materials.map((given, i) => {
    const { texture, usesVertexColors } = given;
    const place = `colors.materials[${i}]`;
    if (usesVertexColors && !vertexColors) throw fault(place, "uses vertex colours, so it needs colors.vertexColors");
    if (!texture) return given;
    if (!cornerUvs) throw fault(place, "has a texture, so it needs colors.cornerUvs");
    checkLength(`${place}.texture.data`, texture.data, 4 * texture.width * texture.height, "four for each pixel");
    if (!shrunk.has(texture)) shrunk.set(texture, shrinkTexture(texture));
    return { ...given, texture: shrunk.get(texture) };
  });
  return { materials, triangleMaterials, cornerUvs, vertexColors };
}
