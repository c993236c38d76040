import { checkCornerCount, ModelFault } from "../model-fault.js";
import { FLOAT32, INT8, INT16, type Scalar, UINT8, UINT16, UINT32, viewOf } from "../scalars.js";
import type { Asset } from "./asset.js";
import { entry } from "./entry.js";
import type { ComponentType } from "./schema.js";

const WIDTHS = { SCALAR: 1, VEC2: 2, VEC3: 3, VEC4: 4 } as const;

/** Each type with the value that stands for 1 in a normalised accessor. */
const COMPONENTS: Readonly<Record<ComponentType, readonly [Scalar, number]>> = {
  5120: [INT8, 127],
  5121: [UINT8, 255],
  5122: [INT16, 32767],
  5123: [UINT16, 65535],
  5125: [UINT32, 1],
  5126: [FLOAT32, 1],
};

interface Run {
  readonly bufferView: number;
  readonly byteOffset: number;
  readonly componentType: ComponentType;
  readonly count: number;
}

function readRun({ gltf, views }: Asset, run: Run, width: number): Float64Array {
  const [scalar] = COMPONENTS[run.componentType];
  const { byteStride } = entry(gltf, "bufferViews", run.bufferView);
  const view = viewOf(views[run.bufferView]);
  const stride = byteStride || width * scalar.size;
  if (run.count && run.byteOffset + (run.count - 1) * stride + width * scalar.size > view.byteLength) {
    throw new ModelFault(`is cut short: bufferViews[${run.bufferView}] holds less than its accessor needs`);
  }
  const values = new Float64Array(run.count * width);
  for (let item = 0; item < run.count; item++) {
    const start = run.byteOffset + item * stride;
    for (let i = 0; i < width; i++) values[item * width + i] = scalar.read(view, start + i * scalar.size, true);
  }
  return values;
}

/** Turns integers into the fractions that they stand for, in place. */
export function normalise<Values extends Float32Array | Float64Array>(values: Values, type: ComponentType): Values {
  const [, one] = COMPONENTS[type];
  for (let i = 0; one > 1 && i < values.length; i++) values[i] = Math.max(values[i] / one, -1);
  return values;
}

/** An accessor's numbers, with sparse replacements made and normalised integers scaled. */
export function readAccessor(
  asset: Asset,
  index: number,
  type: keyof typeof WIDTHS,
  normalized?: boolean,
): Float64Array {
  const accessor = entry(asset.gltf, "accessors", index);
  const { bufferView, componentType, count, sparse } = accessor;
  if (accessor.type !== type) throw new ModelFault(`accessors[${index}] must be ${type}, not ${accessor.type}`);
  checkCornerCount(count);
  const width = WIDTHS[type];
  const values =
    bufferView === undefined ? new Float64Array(count * width) : readRun(asset, { ...accessor, bufferView }, width);
  if (sparse) {
    checkCornerCount(sparse.count);
    const replacements = readRun(asset, { ...sparse.values, componentType, count: sparse.count }, width);
    readRun(asset, { ...sparse.indices, count: sparse.count }, 1).forEach((item, i) => {
      if (!(item >= 0 && item < count)) throw new ModelFault(`accessors[${index}] has no item ${item} to replace`);
      values.set(replacements.subarray(i * width, (i + 1) * width), item * width);
    });
  }
  return (normalized ?? accessor.normalized) ? normalise(values, componentType) : values;
}
