import type { BaseTexture } from "@babylonjs/core/Materials/Textures/baseTexture.js";
import type { Texture } from "@babylonjs/core/Materials/Textures/texture.js";
import type { NamedMesh } from "../../anchors/types.js";
import { messageOf } from "../../errors/command-error.js";
import { type Issue, IssueCode, warning } from "../../errors/issues.js";
import { displayUrl } from "../../files/urls.js";
import type { MeshTexture } from "../../geometry/mesh-colours.js";
import { finishColours } from "../../models/colours/finish-colours.js";
import { clampToUnit, linearToSrgb } from "../../models/colours/srgb.js";
import { MAX_TEXTURE_SIDE, shrinkTexture } from "../../models/colours/texture-size.js";
import type { ScenePart } from "./scene-mesh.js";

const LOADING_LIMIT_S = 20;
const POLL_MS = 25;

/** Polls, because a texture tells only its creator that it has failed, and a shared image tells nobody. */
async function whenLoaded(texture: BaseTexture, waits: boolean): Promise<void> {
  const deadline = performance.now() + 1000 * LOADING_LIMIT_S;
  for (;;) {
    // Babylon puts a chequered image in the place of one that has failed.
    if (texture.loadingError) throw new Error("it could not be loaded");
    if (texture.isReady()) return;
    if (!waits || !(texture as Texture).url || !texture.getScene()) throw new Error("it has no image");
    if (performance.now() > deadline) throw new Error(`it did not load within ${LOADING_LIMIT_S} s`);
    await new Promise((resolve) => setTimeout(resolve, POLL_MS));
  }
}

/** Undefined where the graphics card gives nothing back, as for a compressed texture. */
async function readLevel(texture: BaseTexture, level: number): Promise<MeshTexture | undefined> {
  const size = texture.getSize();
  const [width, height] = [size.width >> level, size.height >> level];
  const values = await texture.readPixels(0, level);
  const isReadable = values instanceof Uint8Array || values instanceof Float32Array;
  if (!isReadable || values.length !== 4 * width * height || !values.some(Boolean)) return undefined;
  const isSrgb = texture.gammaSpace || texture.getInternalTexture()?._useSRGBBuffer;
  if (isSrgb && values instanceof Uint8Array) return { width, height, data: values };
  const [full, convert] = [values instanceof Uint8Array ? 255 : 1, isSrgb ? clampToUnit : linearToSrgb];
  const data = new Uint8ClampedArray(values.length);
  for (let i = 0; i < data.length; i++) data[i] = 255 * convert(values[i] / full);
  return { width, height, data };
}

async function readPixels(texture: BaseTexture): Promise<MeshTexture> {
  const { width, height } = texture.getSize();
  // A mipmap spares the page the copying and shrinking of a huge image.
  let level = 0;
  const canHalve = (): boolean =>
    ((width | height) >> level) % 2 === 0 && Math.min(width, height) >> level > 2 * MAX_TEXTURE_SIDE;
  while (texture.getInternalTexture()?.generateMipMaps && canHalve()) level++;
  const pixels = (level ? await readLevel(texture, level) : undefined) ?? (await readLevel(texture, 0));
  if (!pixels) throw new Error("its pixels cannot be read back; it may be compressed");
  return shrinkTexture(pixels);
}

/**
 * Parts with their colours. Materials are read at once, and textures when they have loaded. Without `onIssue`, as for
 * a tracker that ignores colours, a texture that is still loading is left out.
 */
export async function withColours(parts: readonly ScenePart[], onIssue?: (issue: Issue) => void): Promise<NamedMesh[]> {
  const drafts = parts.map(({ occluder, readColours }) => (occluder ? undefined : readColours()));
  const wanted = new Set(
    drafts.flatMap((draft) => draft?.materials.flatMap(({ texture }) => texture?.image ?? []) ?? []),
  );
  // Textures that differ only in their transforms share one image.
  const images = new Map<unknown, Promise<MeshTexture>>();
  const textures = new Map<BaseTexture, MeshTexture>();
  const reported = new Set<string>();
  const read = async (texture: BaseTexture): Promise<void> => {
    try {
      await whenLoaded(texture, onIssue !== undefined);
      const pixels = images.get(texture.getInternalTexture()) ?? readPixels(texture);
      images.set(texture.getInternalTexture(), pixels);
      textures.set(texture, await pixels);
    } catch (error) {
      const name = displayUrl(texture.name ?? "");
      if (!reported.has(name))
        onIssue?.(warning(IssueCode.modelLoad, name, `The texture "${name}" is not used: ${messageOf(error)}.`));
      reported.add(name);
    }
  };
  await Promise.all([...wanted].map(read));
  return parts.map(({ name, occluder, mesh }, i) => {
    const colors = drafts[i] && finishColours(drafts[i], (image) => textures.get(image));
    return { name, occluder, mesh: colors ? { ...mesh, colors } : mesh };
  });
}
