import { unzlibSync } from "fflate";
import { messageOf } from "../../errors/command-error.js";
import { checkByteCount, ModelFault } from "../model-fault.js";
import { FLOAT32, FLOAT64, INT16, INT32, type Scalar, UINT8, UINT32, viewOf } from "../scalars.js";
import { checkDepth, type FbxRecord, type FbxValue, type Purpose } from "./record.js";

const VERSION_OFFSET = 23;
/** From this version on, a record's header has 64-bit numbers. */
const WIDE_VERSION = 7500;
const INT64: Scalar = { size: 8, read: (view, offset, little) => Number(view.getBigInt64(offset, little)) };

/** By type code. The same letter in lower case is an array. Z is a byte, which audio clips have. */
const SCALARS: ReadonlyMap<string, Scalar> = new Map(
  Object.entries({ B: UINT8, C: UINT8, Z: UINT8, Y: INT16, I: INT32, L: INT64, F: FLOAT32, D: FLOAT64 }),
);

class BinaryReader {
  private position = VERSION_OFFSET;
  private readonly unpackedSize: Record<Purpose, number> = { shape: 0, colours: 0 };
  private readonly view: DataView;
  private readonly headerNumber: Scalar;
  private readonly text = new TextDecoder();

  constructor(private readonly bytes: Uint8Array) {
    this.view = viewOf(bytes);
    this.headerNumber = this.read(UINT32) >= WIDE_VERSION ? INT64 : UINT32;
  }

  /** A list of records ends at `end`, or at an empty record. */
  readRecords(end: number, depth: number): FbxRecord[] {
    checkDepth(depth);
    const records: FbxRecord[] = [];
    while (this.position < end) {
      const recordEnd = this.read(this.headerNumber);
      const valueCount = this.read(this.headerNumber);
      this.skip(this.headerNumber.size);
      const name = this.text.decode(this.take(this.read(UINT8)));
      if (!recordEnd) break;
      if (recordEnd > end) throw this.fault("a record is cut short");
      const values: FbxValue[] = [];
      while (values.length < valueCount) values.push(this.readValue());
      records.push({ name, values, children: this.readRecords(recordEnd, depth + 1) });
      if (this.position > recordEnd) throw this.fault("a record is longer than it says");
      this.position = recordEnd;
    }
    return records;
  }

  private readValue(): FbxValue {
    const code = String.fromCharCode(this.read(UINT8));
    if (code === "S" || code === "R") {
      const content = this.take(this.read(UINT32));
      return code === "S" ? this.text.decode(content) : content;
    }
    // Object ids must not be rounded.
    if (code === "L") return String(this.view.getBigInt64(this.skip(INT64.size), true));
    const scalar = SCALARS.get(code.toUpperCase());
    if (!scalar) throw this.fault("a value has an unknown type");
    return SCALARS.has(code) ? this.read(scalar) : this.readArray(scalar);
  }

  private readArray(scalar: Scalar): (purpose: Purpose) => Float64Array {
    const start = this.position;
    const count = this.read(UINT32);
    const isPacked = this.read(UINT32) !== 0;
    const stored = this.take(this.read(UINT32));
    return (purpose) => {
      const size = count * scalar.size;
      this.unpackedSize[purpose] += count * FLOAT64.size;
      checkByteCount(this.unpackedSize[purpose], "unpacked");
      const view = viewOf(isPacked ? this.unpack(stored, size, start) : stored);
      if (view.byteLength < size) throw this.fault("an array holds less than it says", start);
      const values = new Float64Array(count);
      for (let i = 0; i < count; i++) values[i] = scalar.read(view, i * scalar.size, true);
      return values;
    };
  }

  private unpack(stored: Uint8Array, size: number, start: number): Uint8Array {
    try {
      return unzlibSync(stored, { out: new Uint8Array(size) });
    } catch (error) {
      throw this.fault(`an array cannot be unpacked: ${messageOf(error)}`, start);
    }
  }

  /** Gives the position before the step. */
  private skip(size: number): number {
    if (this.position + size > this.bytes.length) throw this.fault("the file is cut short");
    this.position += size;
    return this.position - size;
  }

  private take(size: number): Uint8Array {
    return this.bytes.subarray(this.skip(size), this.position);
  }

  private read(scalar: Scalar): number {
    return scalar.read(this.view, this.skip(scalar.size), true);
  }

  private fault(cause: string, position = this.position): ModelFault {
    return new ModelFault(`byte ${position}: ${cause}`);
  }
}

export function readBinaryFbx(bytes: Uint8Array): FbxRecord {
  return { name: "", values: [], children: new BinaryReader(bytes).readRecords(bytes.length, 0) };
}
