import type { ModelImporter } from "babylon-model-tracker";
import {
  Archive,
  decodeText,
  extensionOf,
  IMAGE_EXTENSIONS,
  importerOf,
  parserOf,
  rootPartOf,
  tagsIn,
} from "../src/studio-interface.js";
import { bytesOf, type Files, fileNameOf } from "./files.js";

const VIDEO_EXTENSIONS = "mp4 m4v mov webm mkv avi ogv mpg mpeg ts mts m2ts wmv flv 3gp mxf y4m".split(" ");
/** Taken as frames, so that the user hears how to convert them. */
const APPLE_IMAGE_EXTENSIONS = ["heic", "heif"];
/** Assimp has formats of these names, but such a file is most often something else. */
const AMBIGUOUS_EXTENSIONS = ["xml", "raw", "csm", "ter", "scn", "mdl"];
/** What the importers convert to, whatever unit the file has. */
const IMPORTED_UNITS: Readonly<Record<string, string>> = { step: "mm", stp: "mm", iges: "mm", igs: "mm", ifc: "m" };
const UNITS_OF_3MF: ReadonlyMap<string, string> = new Map([
  ["micron", "0.000001"],
  ["millimeter", "mm"],
  ["centimeter", "cm"],
  ["inch", "in"],
  ["foot", "ft"],
  ["meter", "m"],
]);
/** The root tag of a 3MF model lies within these. */
const HEADER_BYTES = 65_536;

const extensionOfPath = (path: string): string => extensionOf(fileNameOf(path));

export function isVideo(path: string): boolean {
  return VIDEO_EXTENSIONS.includes(extensionOfPath(path));
}

export function isImage(path: string): boolean {
  return [...IMAGE_EXTENSIONS, ...APPLE_IMAGE_EXTENSIONS].includes(extensionOfPath(path));
}

/** A file with an ambiguous extension counts only when it comes alone. */
export function modelsIn(files: Files): string[] {
  return [...files.keys()].filter((path) => {
    const extension = extensionOfPath(path);
    return parserOf(extension) && (files.size === 1 || !AMBIGUOUS_EXTENSIONS.includes(extension));
  });
}

export function importersFor(paths: readonly string[]): ModelImporter["name"][] {
  return [...new Set(paths.flatMap((path) => importerOf(extensionOfPath(path)) ?? []))];
}

/** These formats prescribe that z is up. */
export function hasZUp(path: string): boolean {
  return ["ifc", "3mf"].includes(extensionOfPath(path));
}

function unitOf3mf(bytes: Uint8Array): string | undefined {
  const archive = new Archive(bytes);
  const start = archive.read(rootPartOf(archive))?.subarray(0, HEADER_BYTES);
  const [root] = tagsIn(decodeText(start ?? new Uint8Array()));
  return UNITS_OF_3MF.get(root?.attributes.get("unit") ?? "millimeter");
}

/** The unit in which a model's triangles arrive, as a `metric`, where its format settles that. */
export async function unitOf(path: string, file: Blob): Promise<string | undefined> {
  const extension = extensionOfPath(path);
  if (extension !== "3mf") return IMPORTED_UNITS[extension];
  // A damaged file is reported when its triangles are read.
  return bytesOf(file)
    .then(unitOf3mf)
    .catch(() => undefined);
}
