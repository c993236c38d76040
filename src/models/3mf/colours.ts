import { CornerColours } from "../colours/corner-colours.js";
import { type DraftMaterial, FLIP_V, NO_MATERIAL, type Wrap, withVertexColours } from "../colours/draft.js";
import type { MeshBuilder } from "../mesh-builder.js";
import { type Archive, partKey } from "./archive.js";
import type { Tag } from "./tags.js";

/** A list that triangles pick from. Its colours are 0xrrggbb, or NaN where they are damaged. */
type Group =
  | { readonly kind: "basematerials"; readonly entries: (DraftMaterial | undefined)[] }
  | { readonly kind: "colorgroup"; readonly entries: number[] }
  | { readonly kind: "texture2dgroup"; readonly entries: [u: number, v: number][]; readonly textureId?: string };

const CORNERS = ["p1", "p2", "p3"];
const WRAPS = new Map<string | undefined, Wrap>([
  ["mirror", "mirror"],
  ["clamp", "clamp"],
  ["none", "clamp"],
]);

function colourOf(text = ""): number {
  return /^#[\da-f]{6}/i.test(text) ? Number.parseInt(text.slice(1, 7), 16) : Number.NaN;
}

function flatMaterial(colour: number): DraftMaterial | undefined {
  if (Number.isNaN(colour)) return undefined;
  return { baseColor: [(colour >> 16) / 255, ((colour >> 8) & 255) / 255, (colour & 255) / 255] };
}

/** The base materials, colour groups and textures of one model part. */
export class PartColours {
  /** Why some triangles have lost their colour. */
  fault: string | undefined;
  private readonly groups = new Map<string | undefined, Group>();
  private readonly textureTags = new Map<string | undefined, Tag["attributes"]>();
  private readonly textures = new Map<string | undefined, DraftMaterial | undefined>();
  private readonly cornerColours = new WeakMap<MeshBuilder, CornerColours>();
  private latest: Group | undefined;

  constructor(private readonly archive: Archive) {}

  /** Takes any tag, and keeps what it says of colours. */
  define({ name, attributes }: Tag): void {
    const { latest } = this;
    if (name === "basematerials" || name === "colorgroup" || name === "texture2dgroup") {
      this.latest = { kind: name, entries: [], textureId: attributes.get("texid") } as Group;
      this.groups.set(attributes.get("id"), this.latest);
    } else if (name === "texture2d") this.textureTags.set(attributes.get("id"), attributes);
    else if (name === "base" && latest?.kind === "basematerials")
      latest.entries.push(flatMaterial(colourOf(attributes.get("displaycolor"))));
    else if (name === "color" && latest?.kind === "colorgroup") latest.entries.push(colourOf(attributes.get("color")));
    else if (name === "tex2coord" && latest?.kind === "texture2dgroup")
      latest.entries.push([Number(attributes.get("u")), Number(attributes.get("v"))]);
  }

  /** Adds a triangle with its own properties, or else those of its object. */
  addTriangle(mesh: MeshBuilder, corners: number[], triangle: Tag["attributes"], object: Tag["attributes"]): void {
    const first = triangle.get("p1");
    const id = (first !== undefined && triangle.get("pid")) || object.get("pid");
    mesh.material = NO_MATERIAL;
    if (id === undefined) return void mesh.addFace(corners, 3);
    const picks = CORNERS.map((key) => Number(triangle.get(key) ?? first ?? object.get("pindex") ?? 0));
    const group = this.groups.get(id);
    let uvs: number[] | undefined;
    if (group?.kind === "basematerials") mesh.material = group.entries[picks[0]] ?? NO_MATERIAL;
    else if (group?.kind === "colorgroup" && picks.every((pick) => group.entries[pick] >= 0)) {
      const colours = this.cornerColours.get(mesh) ?? new CornerColours(mesh);
      this.cornerColours.set(mesh, colours);
      for (const [i, pick] of picks.entries()) corners[i] = colours.vertexFor(corners[i], group.entries[pick]);
      mesh.material = withVertexColours(NO_MATERIAL);
    } else if (group?.kind === "texture2dgroup" && picks.every((pick) => group.entries[pick])) {
      uvs = picks.flatMap((pick) => group.entries[pick]);
      mesh.material = this.textureOf(group.textureId) ?? NO_MATERIAL;
    }
    if (mesh.material === NO_MATERIAL)
      this.fault ??= `the property group ${Number(id)} is missing, damaged, or mixes several materials`;
    mesh.addFace(corners, 3, uvs);
  }

  private textureOf(id: string | undefined): DraftMaterial | undefined {
    if (this.textures.has(id)) return this.textures.get(id);
    const attributes = this.textureTags.get(id);
    const name = attributes?.get("path") ?? "";
    const bytes = this.archive.read(partKey(name));
    const wrapOf = (key: string): Wrap => WRAPS.get(attributes?.get(key)) ?? "repeat";
    const wrap = [wrapOf("tilestyleu"), wrapOf("tilestylev")] as const;
    this.textures.set(id, bytes && { texture: { image: { name, bytes }, transform: FLIP_V, wrap } });
    return this.textures.get(id);
  }
}
