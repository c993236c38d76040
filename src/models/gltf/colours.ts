import { uvsAtCorners } from "../colours/colour-builder.js";
import { type DraftColors, type DraftMaterial, NO_MATERIAL, withVertexColours } from "../colours/draft.js";
import { toColourBytes } from "../colours/srgb.js";
import type { ParsedModel } from "../loaded-model.js";
import { ModelFault } from "../model-fault.js";
import type { ModelResources } from "../model-resources.js";
import { normalise, readAccessor } from "./accessors.js";
import type { Asset } from "./asset.js";
import { entry } from "./entry.js";
import { readAssimpMaterial, readMaterial, uvAttributeOf } from "./materials.js";
import type { GltfPrimitive } from "./schema.js";

/** What Assimp gives the vertices of a DXF file without colours. */
const ASSIMP_GREY = 153;

type ColourReader = (primitive: GltfPrimitive, shape: ParsedModel) => DraftColors | undefined;

/** One attribute's numbers and how many each vertex has. */
function readAttribute(
  asset: Asset,
  primitive: GltfPrimitive,
  name: string,
  vertexCount: number,
): [values: ArrayLike<number>, width: number] {
  const index = primitive.attributes[name];
  if (typeof index !== "number") throw new ModelFault(`has a textured mesh without ${name}`);
  const { type, count, componentType, normalized, bufferView, sparse } = entry(asset.gltf, "accessors", index);
  const wanted = name !== "COLOR_0" ? "VEC2" : type === "VEC4" ? type : "VEC3";
  const width = Number(wanted[3]);
  const unpacked = asset.dracoMeshes.get(primitive)?.attributes[name];
  // Integer colours are fractions, even where an exporter forgot to say so.
  const isFraction = normalized || name === "COLOR_0";
  let values: ArrayLike<number> | undefined;
  if (unpacked) values = isFraction ? normalise(unpacked.slice(), componentType) : unpacked;
  else if (count === vertexCount && (bufferView !== undefined || sparse)) {
    values = readAccessor(asset, index, wanted, isFraction);
  }
  if (values?.length !== width * vertexCount) throw new ModelFault(`accessors[${index}] lacks ${name} for a vertex`);
  return [values, width];
}

/** Reads primitives' colours. What is damaged gives a warning and no colours. */
export function colourReader(asset: Asset, { warn }: ModelResources, isFromAssimp: boolean): ColourReader {
  const { gltf, views } = asset;
  // The same object for the same material, because the mesh lists each object once.
  const materials = new Map<string, DraftMaterial>();
  const materialOf = (index: number | undefined, usesVertexColors: boolean): DraftMaterial => {
    const plain =
      index === undefined ? NO_MATERIAL : (isFromAssimp ? readAssimpMaterial : readMaterial)(gltf, views, index);
    if (!usesVertexColors) return plain;
    return isFromAssimp ? withVertexColours(plain) : { ...plain, usesVertexColors };
  };
  const read: ColourReader = (primitive, { positions, indices }) => {
    const { material: index, attributes } = primitive;
    if (!indices.length) return undefined;
    const attribute = (name: string): [ArrayLike<number>, number] =>
      readAttribute(asset, primitive, name, positions.length / 3);
    let vertexColors =
      attributes.COLOR_0 === undefined
        ? undefined
        : toColourBytes(...attribute("COLOR_0"), isFromAssimp ? "srgb" : "linear");
    if (isFromAssimp && vertexColors?.every((byte) => byte === ASSIMP_GREY)) vertexColors = undefined;
    const usesVertexColors = vertexColors !== undefined;
    if (index === undefined && !usesVertexColors) return undefined;
    const key = `${index} ${usesVertexColors}`;
    const material = materials.get(key) ?? materialOf(index, usesVertexColors);
    materials.set(key, material);
    const uvName = material.texture && uvAttributeOf(gltf, primitive);
    return {
      materials: [material],
      cornerUvs: uvName ? uvsAtCorners(attribute(uvName)[0], indices) : undefined,
      vertexColors,
    };
  };
  return (primitive, shape) => {
    try {
      return read(primitive, shape);
    } catch (error) {
      if (!(error instanceof ModelFault)) throw error;
      warn(`some of its colours are not used: ${error.message}`);
      return undefined;
    }
  };
}
