import { ModelFault } from "../model-fault.js";

/** An array in a binary file is unpacked only when called: most hold normals and animations. */
export type FbxValue = number | string | (() => Float64Array);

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
export function numbersOf(parent: FbxRecord, name: string): Float64Array {
  const record = childOf(parent, name);
  const values = (childOf(record, "a") ?? record)?.values ?? [];
  return typeof values[0] === "function" ? values[0]() : Float64Array.from(values, Number);
}
