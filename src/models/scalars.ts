/** A kind of number in a binary file. */
export interface Scalar {
  /** In bytes. */
  readonly size: number;
  read(view: DataView, offset: number, littleEndian: boolean): number;
}

export const INT8: Scalar = { size: 1, read: (view, offset) => view.getInt8(offset) };
export const UINT8: Scalar = { size: 1, read: (view, offset) => view.getUint8(offset) };
export const INT16: Scalar = { size: 2, read: (view, offset, little) => view.getInt16(offset, little) };
export const UINT16: Scalar = { size: 2, read: (view, offset, little) => view.getUint16(offset, little) };
export const INT32: Scalar = { size: 4, read: (view, offset, little) => view.getInt32(offset, little) };
export const UINT32: Scalar = { size: 4, read: (view, offset, little) => view.getUint32(offset, little) };
export const FLOAT32: Scalar = { size: 4, read: (view, offset, little) => view.getFloat32(offset, little) };
export const FLOAT64: Scalar = { size: 8, read: (view, offset, little) => view.getFloat64(offset, little) };

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}
