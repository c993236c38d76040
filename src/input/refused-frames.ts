// Loaded on demand, as dist/decoders/frames.js.
import { adviceForContent, adviceForName, decodeFrameFile } from "../models/images/frame-files.js";

/** For a file that the browser cannot decode: its image, or a message that says why not, or nothing if that is unknown. */
export async function decodeRefusedFrame(file: Blob, name: string): Promise<ImageBitmap | string | undefined> {
  try {
    const adviceByName = adviceForName(name);
    if (adviceByName) return `${name}: ${adviceByName}`;
    const bytes = new Uint8Array(await file.arrayBuffer());
    const image = decodeFrameFile(bytes);
    if (image) return await createImageBitmap(new ImageData(new Uint8ClampedArray(image.data), image.width));
    const advice = adviceForContent(bytes);
    return advice && `${name}: ${advice}`;
  } catch (error) {
    return `${name}: ${(error as Error).message}`;
  }
}
