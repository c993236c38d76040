import { type DraftMaterial, NO_MATERIAL, withVertexColours } from "./colours/draft.js";
import { unquote, urisOfPath } from "./colours/linked-paths.js";
import { colourPacker } from "./colours/srgb.js";
import { GrowingList } from "./growing-list.js";
import type { MeshBuilder } from "./mesh-builder.js";
import type { ModelResources } from "./model-resources.js";
import { materialName, parseMtl } from "./mtl.js";
import { TextScanner } from "./text-scanner.js";

const LOWER_M = 109;
const MAX_LIBRARIES = 256;

/** Jumps from one m to the next: few lines have any, so that takes next to no time. */
function libraryNames(bytes: Uint8Array): string[] {
  const text = new TextScanner(bytes);
  const names = new Set<string>();
  for (let at = bytes.indexOf(LOWER_M); at >= 0; at = bytes.indexOf(LOWER_M, Math.max(at + 1, text.position))) {
    text.position = at;
    if (!text.isFirstOnLine() || !text.accept("mtllib")) continue;
    // A space separates two names only after an extension, since names may have spaces too.
    for (const name of text
      .readLine()
      .trim()
      .split(/(?<=\.mtl"?)\s+/i)) {
      if (name.startsWith("#")) break;
      if (name) names.add(unquote(name));
    }
  }
  return [...names].slice(0, MAX_LIBRARIES);
}

/** A face may come before its texture coordinates, so these are read first. */
function readUvs(bytes: Uint8Array): Float32Array {
  const text = new TextScanner(bytes);
  const uvs = new GrowingList(Float32Array);
  for (; text.nextWord(); text.skipLine()) {
    if (!text.accept("vt")) continue;
    uvs.push(text.tryNumber());
    uvs.push(text.nextWordOnLine() ? text.tryNumber() : 0);
  }
  return uvs.toArray();
}

/** What an OBJ file says of colours, as its lines go by. Nothing here fails: a damaged value is left out. */
export class ObjColours {
  /** Of the current face's corners, if its material has a texture. */
  faceUvs: number[] | undefined;
  private material: DraftMaterial = NO_MATERIAL;
  private uvCount = 0;
  private readonly isColoured = new GrowingList(Uint8Array);
  private readonly pack = colourPacker();

  private constructor(
    private readonly materials: ReadonlyMap<string, DraftMaterial>,
    private readonly uvs: Float32Array,
  ) {}

  static async open(bytes: Uint8Array, resources: ModelResources): Promise<ObjColours> {
    const materials = new Map<string, DraftMaterial>();
    for (const path of libraryNames(bytes)) {
      const file = await resources.readOptional(urisOfPath(path), "material library");
      for (const [name, material] of file ? parseMtl(file, resources) : []) materials.set(name, material);
    }
    const isTextured = [...materials.values()].some(({ texture }) => texture);
    return new ObjColours(materials, isTextured ? readUvs(bytes) : new Float32Array());
  }

  /** After the latest vertex's coordinates, where its line goes on. */
  readVertex(text: TextScanner, mesh: MeshBuilder): void {
    const red = text.tryNumber();
    const green = text.tryNumber();
    const blue = text.tryNumber();
    if (Number.isNaN(red + green + blue)) return;
    mesh.colours.setVertexColour(mesh.vertexCount - 1, this.pack(red, green, blue));
    this.isColoured.padTo(mesh.vertexCount - 1, 0);
    this.isColoured.push(1);
  }

  /** At the start of a line that is no vertex, face or polyline. */
  readStatement(text: TextScanner): void {
    if (!this.materials.size) return;
    if (text.accept("vt")) this.uvCount++;
    else if (text.accept("usemtl")) {
      this.material = this.materials.get(materialName(text.readToLineEnd())) ?? NO_MATERIAL;
      this.faceUvs = this.material.texture && [];
    }
  }

  /** After the vertex number of a face's corner. */
  readCorner(text: TextScanner, corner: number, faceUvs: number[]): void {
    const number = text.tryNumberAfterSlash();
    const at = 2 * (number < 0 ? this.uvCount + number : number - 1);
    faceUvs[2 * corner] = this.uvs[at] ?? Number.NaN;
    faceUvs[2 * corner + 1] = this.uvs[at + 1] ?? Number.NaN;
  }

  materialAt(vertex: number): DraftMaterial {
    const { isColoured, material } = this;
    return vertex < isColoured.length && isColoured.values[vertex] ? withVertexColours(material) : material;
  }
}
