import { CornerColours } from "./colours/corner-colours.js";
import { type DraftMaterial, FLIP_V, NO_MATERIAL, withVertexColours } from "./colours/draft.js";
import { urisOfPath } from "./colours/linked-paths.js";
import { type ColourPacker, colourPacker } from "./colours/srgb.js";
import { GrowingList } from "./growing-list.js";
import type { MeshBuilder } from "./mesh-builder.js";
import type { PlyElement, PlyHeader } from "./ply-header.js";
import { FLOAT32, FLOAT64, UINT16 } from "./scalars.js";

const CHANNELS = [/^(diffuse_)?r(ed)?$/, /^(diffuse_)?g(reen)?$/, /^(diffuse_)?b(lue)?$/];
const COORDINATES = [/^(texture_)?[su]$/, /^(texture_)?[tv]$/];

/** Takes what one element's rows say of colours. */
export interface RowColours {
  /** For each property that is wanted, the list into which a row's values go. */
  readonly columns: readonly (number[] | undefined)[];
  /** After a row's vertex has been added. */
  addVertex(): void;
  /** Adds the row's face. */
  addFace(corners: number[], count: number): void;
}

/** A PLY file's vertex colours, face colours and textures. Those of vertices count if the vertices come first. */
export class PlyColours {
  private readonly textures: DraftMaterial[];
  private readonly vertexUvs = new GrowingList(Float32Array);
  private hasVertexColours = false;

  constructor(
    { textureFiles }: PlyHeader,
    private readonly mesh: MeshBuilder,
  ) {
    this.textures = textureFiles.map((path) => ({ texture: { image: { uris: urisOfPath(path) }, transform: FLIP_V } }));
  }

  /** `isLast`: no vertices follow, so some may be added. */
  rowsOf({ name, properties }: PlyElement, isLast: boolean): RowColours {
    const { mesh, textures, vertexUvs } = this;
    const columns: (number[] | undefined)[] = properties.map(() => undefined);
    const want = (patterns: readonly RegExp[], isWanted: boolean): number[][] | undefined => {
      const found = patterns.map((pattern) => properties.findIndex((property) => pattern.test(property.name)));
      if (!isWanted || found.includes(-1)) return undefined;
      for (const column of found) columns[column] = [];
      return found.map((column) => columns[column] ?? []);
    };
    const [isVertex, isFace] = [name === "vertex", name === "face"];
    const rgb = want(CHANNELS, isVertex || (isFace && isLast && !this.hasVertexColours));
    const uv = want(COORDINATES, isVertex && textures.length > 0);
    const [texcoord] = want([/^texcoord$/], isFace && textures.length > 0) ?? [];
    const [texnumber] = want([/^texnumber$/], isFace && textures.length > 0) ?? [];
    const pack = packerFor(properties);
    const colour = (): number => (rgb ? pack(rgb[0][0], rgb[1][0], rgb[2][0]) : 0);
    const painter = rgb && isFace ? new CornerColours(mesh) : undefined;
    this.hasVertexColours ||= isVertex && rgb !== undefined;
    const isColoured = this.hasVertexColours || painter !== undefined;
    const isPlain = !isColoured && !textures.length;
    const uvs: number[] = [];
    return {
      columns,
      addVertex(): void {
        if (rgb) mesh.colours.setVertexColour(mesh.vertexCount - 1, colour());
        if (uv) for (const [value] of uv) vertexUvs.push(value);
      },
      addFace(corners, count): void {
        if (isPlain) {
          mesh.addFace(corners, count);
          return;
        }
        const hasOwnUvs = texcoord?.length === 2 * count;
        const textured = hasOwnUvs || vertexUvs.length ? textures[texnumber?.[0] ?? 0] : undefined;
        for (let i = 0; textured && !hasOwnUvs && i < 2 * count; i++) {
          uvs[i] = vertexUvs.values[2 * corners[i >> 1] + (i & 1)];
        }
        for (let i = 0; painter && i < count; i++) corners[i] = painter.vertexFor(corners[i], colour());
        mesh.material = isColoured ? withVertexColours(textured ?? NO_MATERIAL) : (textured ?? NO_MATERIAL);
        mesh.addFace(corners, count, textured && (hasOwnUvs ? texcoord : uvs));
      },
    };
  }
}

function packerFor(properties: PlyElement["properties"]): ColourPacker {
  const type = properties.find(({ name }) => CHANNELS[0].test(name))?.type;
  return colourPacker(type === FLOAT32 || type === FLOAT64 ? 1 : type === UINT16 ? 65535 : 255);
}
