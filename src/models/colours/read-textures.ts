import { messageOf } from "../../errors/command-error.js";
import { IssueCode } from "../../errors/issues.js";
import type { MeshColors, MeshTexture } from "../../geometry/mesh-colours.js";
import { decodePlainImage } from "../images/plain-images.js";
import type { LinkedFile, ModelResources } from "../model-resources.js";
import type { DraftColors, ImageFile } from "./draft.js";
import { finishColours } from "./finish-colours.js";

/** 1 GB of shrunk textures. */
const MAX_PIXELS = 2 ** 28;
/** Downloads overlap, but not many images are in memory at full size. */
const AT_ONCE = 4;

/** Reads and decodes each image once. One that fails gives a warning, and its triangles have no texture. */
export async function readTextures(draft: DraftColors, resources: ModelResources): Promise<MeshColors | undefined> {
  const keyOf = (image: ImageFile): unknown => ("bytes" in image ? image.bytes : image.uris[0]);
  const images = draft.cornerUvs ? draft.materials.flatMap(({ texture }) => texture?.image ?? []) : [];
  const waiting = new Map(images.map((image) => [keyOf(image), image])).values();
  const textures = new Map<unknown, MeshTexture>();
  let pixelCount = 0;
  const work = async (): Promise<void> => {
    for (const image of waiting) {
      const file: LinkedFile | undefined =
        "bytes" in image ? image : await resources.readOptional(image.uris, "texture");
      if (!file) continue;
      try {
        if (pixelCount >= MAX_PIXELS) throw new Error("is one too many: the limit is 1 GB of textures");
        if (!file.bytes.length) throw new Error("is empty");
        const texture = decodePlainImage(file.bytes) ?? (await resources.decode("image", file.bytes));
        pixelCount += texture.width * texture.height;
        textures.set(keyOf(image), texture);
      } catch (error) {
        resources.warn(`its texture is not used: ${file.name}: ${messageOf(error)}`, IssueCode.modelDecode, file.url);
      }
    }
  };
  await Promise.all(Array.from({ length: AT_ONCE }, work));
  return finishColours(draft, (image) => textures.get(keyOf(image)));
}
