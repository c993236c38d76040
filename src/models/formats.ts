import { decodeText } from "../files/text.js";
import { isZip } from "./3mf/archive.js";
import { parse3mf } from "./3mf/build.js";
import { isBinaryFbx } from "./fbx/signature.js";
import { isGlb } from "./gltf/asset.js";
import { parseGltf } from "./gltf/scene.js";
import type { ParsedModel } from "./loaded-model.js";
import type { ModelResources } from "./model-resources.js";
import { parseObj } from "./obj.js";
import { parsePly } from "./ply.js";
import { looksLikeStl, parseStl } from "./stl.js";

type Parser = (bytes: Uint8Array, resources: ModelResources) => ParsedModel | Promise<ParsedModel>;

const decodeFbx: Parser = (bytes, { decode }) => decode("fbx", bytes);

const decodeIfc: Parser = (bytes, { decode }) => decode("ifc", { bytes, extension: "ifc" });

function stepParser(extension: string): Parser {
  return (bytes, { decode }) => decode("step", { bytes, extension });
}

const BUILT_IN: ReadonlyMap<string, Parser> = new Map<string, Parser>([
  ["obj", parseObj],
  ["stl", parseStl],
  ["ply", parsePly],
  ["gltf", parseGltf],
  ["glb", parseGltf],
  ["fbx", decodeFbx],
  ["3mf", parse3mf],
]);

const STEP_FORMATS = "step stp iges igs brep";
const ASSIMP_FORMATS =
  "3d 3ds ac ac3d amf ase b3d blend bvh cob csm dae dxf hmp irr irrmesh lwo lws lxo md2 md3 md5mesh mdc mdl " +
  "ms3d ndo nff off ogex pk3 q3o q3s raw scn smd ter vta x xgl xml zae zgl";
/** Here Assimp's root node only converts to its own up axis and unit, which the file's numbers must not undergo. */
const CONVERTED_AT_ROOT = "3ds ase dae dxf zae";

/** IFC and STEP files start alike, and differ in the schema that their header names. */
const IFC_SCHEMA = /FILE_SCHEMA[\s(]*'IFC/i;
const HEADER_BYTES = 16_384;

const isAmong = (formats: string, extension: string): boolean => formats.split(" ").includes(extension);

/** The optional importer that a format needs, if any. */
export function importerOf(extension: string): "ifc" | "step" | "assimp" | undefined {
  if (extension === "ifc") return "ifc";
  if (isAmong(STEP_FORMATS, extension)) return "step";
  return isAmong(ASSIMP_FORMATS, extension) ? "assimp" : undefined;
}

export function parserOf(extension: string): Parser | undefined {
  const importer = importerOf(extension);
  if (importer === "ifc") return decodeIfc;
  if (importer === "step") return stepParser(extension);
  if (!importer) return BUILT_IN.get(extension);
  return async (bytes, resources) =>
    parseGltf(await resources.decode("assimp", { bytes, extension }), resources, {
      isFromAssimp: true,
      skipRootTransform: isAmong(CONVERTED_AT_ROOT, extension),
    });
}

/** For URLs without an extension, such as `blob:` and `data:`. */
export function parserByContent(bytes: Uint8Array, start: string): Parser {
  if (isBinaryFbx(bytes) || /^(; ?FBX|FBXHeader)/.test(start)) return decodeFbx;
  if (start.startsWith("ISO-10303-21")) {
    return IFC_SCHEMA.test(decodeText(bytes.subarray(0, HEADER_BYTES))) ? decodeIfc : stepParser("step");
  }
  if (isZip(bytes)) return parse3mf;
  if (looksLikeStl(bytes)) return parseStl;
  if (isGlb(bytes) || start.startsWith("{")) return parseGltf;
  return start.startsWith("ply") ? parsePly : parseObj;
}

export function unknownFormatCause(extension: string): string {
  const builtIn = [...BUILT_IN.keys()].join(", .");
  return `.${extension} models cannot be read; use .${builtIn}, or with an importer .step, .iges, .ifc, .dae, .3ds and others`;
}
