import { ModelFault } from "../model-fault.js";

/** An array in a binary file is unpacked only when called: most hold normals and animations. */
export type FbxValue = number | string | Uint8Array | ((purpose: Purpose) => Float64Array);

/** Each has its own limit on unpacked data, so that colours cannot crowd out the shape. */
export type Purpose = "shape" | "colours";

/** Both forms of FBX are a tree of these. */
export interface FbxRecord {
  readonly name: string;
  readonly values: FbxValue[];
  readonly children: FbxRecord[];
}

const MAX_DEPTH = 64;

export function checkDepth(depth: number): void {
  if (depth > MAX_DEPTH) throw new ModelFault(`has records nested more than ${MAX_DEPTH} deep`);
}

export function childOf(record: FbxRecord | undefined, name: string): FbxRecord | undefined {
  return record?.children.find((child) => child.name === name);
}

/** The array of that name, which FBX 7 text keeps in a child `a`, and FBX 6 as plain values. */
export function numbersOf(parent: FbxRecord, name: string, purpose: Purpose = "shape"): Float64Array {
  const record = childOf(parent, name);
  const values = (childOf(record, "a") ?? record)?.values ?? [];
  return typeof values[0] === "function" ? values[0](purpose) : Float64Array.from(values, Number);
}

/** The text of the child of that name; empty if there is none. */
export function textOf(parent: FbxRecord | undefined, name: string): string {
  const value = childOf(parent, name)?.values[0];
  return typeof value === "string" ? value : "";
}

/** The values of each property by its name, which is also the first of them. */
export function propertiesOf(record: FbxRecord): Map<FbxValue, FbxValue[]> {
  const list = (childOf(record, "Properties70") ?? childOf(record, "Properties60"))?.children ?? [];
  return new Map(list.map(({ values }) => [values[0], values]));
}
