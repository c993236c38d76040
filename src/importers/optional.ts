// Two of the importers that users install themselves. Both are untyped Emscripten builds.
import { toNarrowText } from "../files/text.js";
import { checkIndices } from "../models/check-mesh.js";
import type { ImportJob } from "../models/decoders.js";
import type { ParsedModel } from "../models/loaded-model.js";
import { MeshBuilder } from "../models/mesh-builder.js";
import { type OcctColours, occtColourReader } from "./occt-colours.js";

interface AssimpModule {
  readonly FileList: new () => { AddFile(name: string, bytes: Uint8Array): void };
  ConvertFileList(files: object, format: string): { IsSuccess(): boolean; GetFile(index: number): AssimpFile };
}

interface AssimpFile {
  GetContent(): Uint8Array;
}

interface OcctMesh extends OcctColours {
  readonly attributes: { readonly position: { readonly array: number[] } };
  readonly index: { readonly array: number[] };
}

interface OcctModule {
  ReadFile(format: string, bytes: Uint8Array, settings: object): { success: boolean; meshes: OcctMesh[] };
}

export type ModuleFactory<Module> = (settings: object) => Promise<Module>;

/** The libraries' own remarks would go to the console, and spoil the command line's output. */
const QUIET = { print(): void {}, printErr(): void {} };

/** Round faces stray from the true surface by at most this share of the model's size. */
const STEP_SETTINGS = { linearUnit: "millimeter", linearDeflectionType: "bounding_box_ratio", linearDeflection: 0.001 };

/** A C++ exception arrives as a bare number, so it is reported like any other failure. */
export function attempt<Result>(extension: string, work: () => Result | false): Result {
  const failure = `is damaged, or is a kind of .${extension} file that the importer cannot read`;
  let result: Result | false;
  try {
    result = work();
  } catch (cause) {
    throw new Error(failure, { cause });
  }
  if (!result) throw new Error(failure);
  return result;
}

export async function importWithAssimp(
  create: ModuleFactory<AssimpModule>,
  wasmBinary: Uint8Array,
  { bytes, extension }: ImportJob,
): Promise<Uint8Array> {
  const assimp = await create({ ...QUIET, wasmBinary });
  return attempt(extension, () => {
    const files = new assimp.FileList();
    // Only a byte-order mark tells UTF-16 text from the binary formats.
    const isUtf16 = (bytes[0] === 0xff && bytes[1] === 0xfe) || (bytes[0] === 0xfe && bytes[1] === 0xff);
    files.AddFile(`model.${extension}`, isUtf16 ? toNarrowText(bytes) : bytes);
    const result = assimp.ConvertFileList(files, "glb2");
    return result.IsSuccess() && result.GetFile(0).GetContent().slice();
  });
}

export async function importWithOcct(
  create: ModuleFactory<OcctModule>,
  wasmBinary: Uint8Array,
  { bytes, extension }: ImportJob,
): Promise<ParsedModel> {
  const occt = await create({ ...QUIET, wasmBinary });
  const format = { stp: "step", igs: "iges" }[extension] ?? extension;
  const meshes = attempt(extension, () => {
    const result = occt.ReadFile(format, toNarrowText(bytes), STEP_SETTINGS);
    return result.success && result.meshes;
  });
  const model = new MeshBuilder();
  const readColours = occtColourReader();
  for (const mesh of meshes) {
    const { attributes, index } = mesh;
    const [positions, indices] = [new Float32Array(attributes.position.array), new Uint32Array(index.array)];
    checkIndices(indices, positions.length / 3);
    model.addModel({
      positions,
      indices,
      lines: new Uint32Array(),
      draft: readColours(mesh, Math.floor(indices.length / 3)),
    });
  }
  return model.finish();
}
