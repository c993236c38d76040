import sharp from "sharp";
import { type ImageCodec, JPEG_QUALITY, PICTURE_SIZE } from "../add-ons/image-codec.js";
import { addOnLoader } from "../add-ons/load.js";
import type { LoadAddOn } from "../commands/add-ons.js";
import { openImage, unreadable } from "../importers/node-images.js";

const nodeCodec: ImageCodec = {
  async decode(file) {
    if (file.length === 0) unreadable("it is empty");
    const { image } = await openImage(file, false);
    image.toColourspace("srgb").ensureAlpha();
    image.resize(PICTURE_SIZE, PICTURE_SIZE, { fit: "inside", withoutEnlargement: true });
    const { data, info } = await image.raw().toBuffer({ resolveWithObject: true }).catch(unreadable);
    return { width: info.width, height: info.height, data };
  },
  encode({ width, height, data }, type) {
    const image = sharp(data, { raw: { width, height, channels: 4 } }).removeAlpha();
    return (type === "png" ? image.png({ compressionLevel: 3 }) : image.jpeg({ quality: JPEG_QUALITY })).toBuffer();
  },
};

export const loadAddOn: LoadAddOn = addOnLoader(nodeCodec);
