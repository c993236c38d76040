import { unzipSync } from "fflate";
import { messageOf } from "../../errors/command-error.js";
import { percentDecode } from "../../files/urls.js";
import { checkByteCount, ModelFault } from "../model-fault.js";

/** A part is read as one string, which cannot be much longer. */
const MAX_PART_MEGABYTES = 500;
const MAX_PARTS = 10_000;

/** Part names ignore case, and may be percent-encoded. */
export function partKey(name: string): string {
  return percentDecode(name).replaceAll("\\", "/").replace(/^\/+/, "").toLowerCase();
}

export function isZip(bytes: Uint8Array): boolean {
  return bytes[0] === 0x50 && bytes[1] === 0x4b && bytes[2] === 3;
}

/** The parts of a 3MF file, by `partKey`. Only those that are asked for are unpacked: slicers add large ones of their own. */
export class Archive {
  private unpackedSize = 0;

  constructor(private readonly bytes: Uint8Array) {
    if (!isZip(bytes)) throw new ModelFault("is not 3MF, which is a ZIP archive");
  }

  read(key: string): Uint8Array | undefined {
    let count = 0;
    const filter = ({ name, originalSize }: { name: string; originalSize: number }): boolean => {
      if (++count > MAX_PARTS) throw new ModelFault(`has more than ${MAX_PARTS} parts`);
      if (partKey(name) !== key) return false;
      if (originalSize > MAX_PART_MEGABYTES * 1e6)
        throw new ModelFault(`is too large: the limit is ${MAX_PART_MEGABYTES} MB for one part`);
      this.unpackedSize += originalSize;
      checkByteCount(this.unpackedSize, "unpacked");
      return true;
    };
    try {
      return Object.values(unzipSync(this.bytes, { filter }))[0];
    } catch (error) {
      throw error instanceof ModelFault ? error : new ModelFault(`is cut short or damaged: ${messageOf(error)}`);
    }
  }
}
