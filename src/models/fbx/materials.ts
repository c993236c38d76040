import { type DraftMaterial, type DraftTexture, type ImageFile, NO_MATERIAL, type Wrap } from "../colours/draft.js";
import { urisOfPath } from "../colours/linked-paths.js";
import { toRgb } from "../colours/srgb.js";
import { childOf, type FbxRecord, type FbxValue, propertiesOf, textOf } from "./record.js";

const KINDS = ["Material", "Texture", "LayeredTexture", "Video"];
/** The standard property, and those of the physical materials of Maya and 3ds Max. */
const DIFFUSE = /^(DiffuseColor|Maya\|(baseColor|TEX_color_map)|3dsMax\|.*base_color_map)$/;

export interface FbxMaterial {
  readonly material: DraftMaterial;
  /** The name of the layer that places its texture. */
  readonly uvSet?: string;
}

function pathsOf(record: FbxRecord | undefined): string[] {
  return ["RelativeFilename", "FileName", "Filename"].map((name) => textOf(record, name)).filter(Boolean);
}

/** Text files hold it in Base64, in one or more strings. */
function contentOf(video: FbxRecord): Uint8Array | undefined {
  const values = childOf(video, "Content")?.values ?? [];
  if (values[0] instanceof Uint8Array) return values[0].length ? new Uint8Array(values[0]) : undefined;
  try {
    const binary = values.map((value) => atob(String(value))).join("");
    const bytes = new Uint8Array(binary.length);
    for (let i = 0; i < bytes.length; i++) bytes[i] = binary.charCodeAt(i);
    return bytes.length ? bytes : undefined;
  } catch {
    // The image is then looked for as a file, which reports it.
    return undefined;
  }
}

/** The materials of a file's nodes. */
export class FbxMaterials {
  readonly hasTextures: boolean;
  /** What is connected to each object, by its id, with the property that it is connected to. */
  private readonly sources = new Map<string, { record: FbxRecord; property: string }[]>();
  /** By path: of several records for one image, only one holds it. */
  private readonly embedded = new Map<string, ImageFile>();
  private readonly known = new Map<FbxRecord, FbxMaterial>();

  constructor(file: FbxRecord) {
    const records = childOf(file, "Objects")?.children.filter(({ name }) => KINDS.includes(name)) ?? [];
    const byId = new Map(records.map((record) => [String(record.values[0]), record]));
    this.hasTextures = records.some(({ name }) => name === "Texture");
    for (const { values } of childOf(file, "Connections")?.children ?? []) {
      const [, sourceId, targetId, property = ""] = values.slice(0, 4).map(String);
      const record = byId.get(sourceId);
      if (!record) continue;
      const siblings = this.sources.get(targetId) ?? [];
      this.sources.set(targetId, siblings);
      siblings.push({ record, property });
    }
    for (const video of records.filter(({ name }) => name === "Video")) {
      const bytes = contentOf(video);
      const paths = [...pathsOf(video), String(video.values[0])];
      if (bytes) for (const path of paths) this.embedded.set(path, { name: paths[0], bytes });
    }
  }

  /** In the order that a geometry's material layer counts them. */
  of(node: FbxRecord): FbxMaterial[] {
    const materials = this.sourcesOf(node, "Material").map((record) => this.read(record));
    // FBX 6 connects textures to the node.
    const textures = [...new Set(this.sourcesOf(node, "Texture"))];
    return textures.length === 1 && materials.length <= 1 ? [this.read(textures[0])] : materials;
  }

  private sourcesOf(target: FbxRecord, kind: string, properties = /^/): FbxRecord[] {
    const sources = this.sources.get(String(target.values[0])) ?? [];
    return sources.flatMap(({ record, property }) => (record.name === kind && properties.test(property) ? record : []));
  }

  private read(record: FbxRecord): FbxMaterial {
    const material =
      this.known.get(record) ?? (record.name === "Texture" ? this.readTexture(record) : this.readMaterial(record));
    this.known.set(record, material);
    return material;
  }

  private readMaterial(record: FbxRecord): FbxMaterial {
    const layers = this.sourcesOf(record, "LayeredTexture", DIFFUSE).flatMap((stack) =>
      this.sourcesOf(stack, "Texture"),
    );
    const [texture] = [...this.sourcesOf(record, "Texture", DIFFUSE), ...layers];
    const textured = texture && this.read(texture);
    if (textured?.material.texture) return textured;
    const properties = propertiesOf(record);
    const colour = (properties.get("DiffuseColor") ?? properties.get("Diffuse"))?.slice(-3).map(Number);
    return {
      material: colour?.length === 3 && colour.every(Number.isFinite) ? { baseColor: toRgb(colour) } : NO_MATERIAL,
    };
  }

  private readTexture(record: FbxRecord): FbxMaterial {
    const [video] = this.sourcesOf(record, "Video");
    const paths = [...pathsOf(record), ...pathsOf(video)];
    const [inside] = [String(video?.values[0]), ...paths].flatMap((key) => this.embedded.get(key) ?? []);
    if (!inside && !paths.length) return { material: NO_MATERIAL };
    const properties = propertiesOf(record);
    const pair = (name: string, older: string): number[] =>
      (properties.get(name)?.slice(-3) ?? childOf(record, older)?.values ?? []).map(Number);
    const last = (name: string): FbxValue | undefined => properties.get(name)?.at(-1);
    const wrap = (name: string): Wrap => (last(name) === 1 ? "clamp" : "repeat");
    const [u = 0, v = 0] = pair("Translation", "ModelUVTranslation");
    const [across = 1, up = 1] = pair("Scaling", "ModelUVScaling");
    const texture: DraftTexture = {
      image: inside ?? { uris: paths.flatMap((path) => urisOfPath(path)) },
      transform: [across, 0, u, 0, -up, 1 - v],
      wrap: [wrap("WrapModeU"), wrap("WrapModeV")],
    };
    return { material: { texture }, uvSet: String(last("UVSet")) };
  }
}
