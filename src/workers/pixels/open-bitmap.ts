import { checkImageSize } from "../../models/colours/texture-size.js";
import { declaredImageSize } from "../../models/images/image-header.js";

/** An image that says it is too large is refused undecoded. A failure's message gives only the cause. */
export async function openBitmap(bytes: Uint8Array, options?: ImageBitmapOptions): Promise<ImageBitmap> {
  checkImageSize(...declaredImageSize(bytes));
  return createImageBitmap(new Blob([bytes as BlobPart]), options).catch((): never => {
    throw new Error("is not a readable image: it is damaged, or this browser does not know its format");
  });
}
