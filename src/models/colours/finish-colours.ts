import type { MeshColors, MeshMaterial, MeshTexture } from "../../geometry/mesh-colours.js";
import { type DraftColors, type DraftMaterial, hasColour, type UvTransform } from "./draft.js";
import { redraw, spanOf } from "./wrapping.js";

/** Coordinates beyond this have too few digits left to tell a pixel. */
const MAX_COORDINATE = 1e6;
/** Past this many, textures repeat: each drawing takes up to 4 MB. */
const MAX_DRAWINGS = 64;

/** Gives each triangle's six coordinates the transform of its material. */
function transformUvs(uvs: Float32Array, numbers: Uint32Array, transforms: readonly (UvTransform | undefined)[]): void {
  if (!transforms.some(Boolean)) return;
  for (let triangle = 0; triangle < numbers.length; triangle++) {
    const m = transforms[numbers[triangle]];
    for (let i = 6 * triangle; m && i < 6 * triangle + 6; i += 2) {
      const u = uvs[i];
      uvs[i] = m[0] * u + m[1] * uvs[i + 1] + m[2];
      uvs[i + 1] = m[3] * u + m[4] * uvs[i + 1] + m[5];
    }
  }
}

/** A colour that was to tint a texture says nothing without it. */
function withoutTexture({ usesVertexColors, fallsBackOnVertices }: DraftMaterial<unknown>): MeshMaterial {
  return usesVertexColors || fallsBackOnVertices ? { usesVertexColors: true } : {};
}

/** Moves triangles that lack usable coordinates to untextured materials, which it adds to the list. */
function separateUnmapped(
  uvs: Float32Array,
  numbers: Uint32Array,
  materials: MeshMaterial[],
  drafts: readonly DraftMaterial<unknown>[],
): void {
  const untextured: number[] = [];
  for (let i = 0; i < uvs.length; i++) {
    if (Math.abs(uvs[i]) < MAX_COORDINATE) continue;
    uvs[i] = 0;
    const triangle = Math.floor(i / 6);
    const number = numbers[triangle];
    if (!materials[number].texture) continue;
    untextured[number] ??= materials.push(withoutTexture(drafts[number])) - 1;
    numbers[triangle] = untextured[number];
  }
}

/** Redraws the textures that clamp or mirror where it shows, and moves their coordinates to suit. */
function applyWrapping(
  uvs: Float32Array,
  numbers: Uint32Array,
  materials: MeshMaterial[],
  drafts: readonly DraftMaterial<unknown>[],
): void {
  if (!drafts.some(({ texture }) => texture?.wrap?.some((wrap) => wrap !== "repeat"))) return;
  const least = new Float32Array(2 * materials.length);
  const most = new Float32Array(2 * materials.length);
  for (let i = 0; i < uvs.length; i++) {
    const slot = 2 * numbers[(i / 6) | 0] + (i & 1);
    if (uvs[i] < least[slot]) least[slot] = uvs[i];
    if (uvs[i] > most[slot]) most[slot] = uvs[i];
  }
  const drawings: { source: MeshTexture; key: string; texture: MeshTexture }[] = [];
  const transforms = drafts.map((draft, number): UvTransform | undefined => {
    const source = materials[number].texture;
    const spans = draft.texture?.wrap?.map((wrap, i) => spanOf(wrap, least[2 * number + i], most[2 * number + i]));
    if (!source || !spans?.some(({ wrap }) => wrap !== "repeat")) return undefined;
    const [u, v] = spans;
    const key = JSON.stringify(spans);
    let drawing = drawings.find((other) => other.source === source && other.key === key);
    if (!drawing) {
      if (drawings.length === MAX_DRAWINGS) return undefined;
      drawing = { source, key, texture: redraw(source, u, v) };
      drawings.push(drawing);
    }
    materials[number] = { ...materials[number], texture: drawing.texture };
    return [1 / u.length, 0, -u.start / u.length, 0, 1 / v.length, -v.start / v.length];
  });
  transformUvs(uvs, numbers, transforms);
}

/** Colours as the engine takes them, if any are left. It reuses the draft's arrays. */
export function finishColours<Image>(
  draft: DraftColors<Image>,
  textureOf: (image: Image) => MeshTexture | undefined,
): MeshColors | undefined {
  const { cornerUvs, vertexColors } = draft;
  const materials = draft.materials.map((given): MeshMaterial => {
    const { texture: wanted, fallsBackOnVertices, ...material } = given;
    if (!wanted) return material;
    const texture = cornerUvs && textureOf(wanted.image);
    return texture ? { ...material, texture } : withoutTexture(given);
  });
  if (!materials.some(hasColour)) return undefined;
  let { triangleMaterials } = draft;
  const isTextured = cornerUvs !== undefined && materials.some(({ texture }) => texture);
  if (isTextured) {
    const numbers = triangleMaterials ?? new Uint32Array(cornerUvs.length / 6);
    const transforms = draft.materials.map(({ texture }) => texture?.transform);
    transformUvs(cornerUvs, numbers, transforms);
    separateUnmapped(cornerUvs, numbers, materials, draft.materials);
    applyWrapping(cornerUvs, numbers, materials, draft.materials);
    if (materials.length > 1) triangleMaterials = numbers;
  }
  return {
    materials,
    ...(triangleMaterials && { triangleMaterials }),
    ...(isTextured && { cornerUvs }),
    ...(materials.some(({ usesVertexColors }) => usesVertexColors) && { vertexColors }),
  };
}
