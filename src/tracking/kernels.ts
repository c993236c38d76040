import { DEFLATED_KERNELS_BASE64 } from "../generated/kernels-wasm.js";
import type { Pose } from "../geometry/pose.js";
import { fromRows } from "../geometry/quaternion.js";
import { MOST_MEASURES } from "../kernels/layout.js";
import { unpackWasm } from "./embedded-wasm.js";
import type { Network } from "./judging/network.js";

/** A byte offset in the kernels' memory. */
export type Address = number;
type Flag = boolean;

/** The exports of src/kernels, where each is documented. */
interface KernelFunctions {
  readonly memory: WebAssembly.Memory;
  allocate(bytes: number): Address;
  release(block: Address): void;
  poseAddress(): Address;
  setCamera(fx: number, fy: number, cx: number, cy: number, skew: number): void;
  resizePyramid(width: number, height: number): Address;
  buildPyramid(left: number, top: number, right: number, bottom: number, inGrey: Flag, isBgr: Flag): void;
  resizeSource(width: number, height: number): Address;
  setDistortion(k1: number, k2: number, p1: number, p2: number, k3: number): void;
  resample(left: number, top: number, right: number, bottom: number): void;
  shrinkRow(row: number, left: number, right: number, upper: Address, lower: Address, taps: Address): void;

  createMesh(
    vertices: Address,
    vertexCount: number,
    faces: Address,
    faceCount: number,
    edges: Address,
    edgeCount: number,
    partCount: number,
  ): Address;
  leaveOut(mesh: Address, part: number, isOut: Flag): void;
  setPaint(mesh: Address, paint: Address): void;
  createPaint(voxelsPerUnit: number, capacity: number): Address;
  addPaint(paint: Address, ...positionNormalAndColour: number[]): void;
  finishPaint(paint: Address): void;
  releaseMesh(mesh: Address): void;
  rasterize(mesh: Address, focal: number, cx: number, cy: number, width: number, height: number): void;
  createView(edgeCapacity: number, surfaceCapacity: number, paintCapacity: number): Address;
  extractPaint(mesh: Address, view: Address, step: number, minContrast: number): void;
  swatchCount(view: Address): number;
  boundOutline(view: Address): Address;
  outlineRadius(view: Address): number;
  textureGrain(view: Address): number;
  extractEdges(mesh: Address, view: Address, depthStep: number, creaseCosine: number): void;
  extractSurface(mesh: Address, view: Address, margin: number): void;
  cropView(source: Address, target: Address, x: number, y: number, z: number, radius: number, inImage: Flag): void;
  layBackdrop(view: Address): void;
  clearCover(unitsPerMetre: number): void;
  addCover(view: Address, unitsPerMetre: number): void;
  edgePoints(view: Address, list: number): Address;
  unpackEdges(
    view: Address,
    list: number,
    stored: Address,
    count: number,
    length: number,
    growth: number,
    x: number,
    y: number,
    z: number,
  ): void;
  edgePointCount(view: Address, list: number): number;
  edgeLength(view: Address, list: number): number;

  addLineConstraint(
    x: number,
    y: number,
    z: number,
    u: number,
    v: number,
    normalU: number,
    normalV: number,
    reach: number,
    weight: number,
  ): void;
  constraintCount(): number;
  scaleFocalLength(factor: number): void;
  keepConstraints(first: number): void;
  solve(iterations: number, firstReach: number, turnDamping: number, shiftDamping: number): number;

  measureNoise(left: number, top: number, right: number, bottom: number): number;
  setMinContrast(greyLevels: number): void;
  addEdgeConstraints(
    view: Address,
    list: number,
    count: number,
    level: number,
    range: number,
    reach: number,
    weight: number,
  ): void;
  measureAgreement(view: Address, list: number, count: number, level: number, tolerance: number): Address;

  setGains(red: number, green: number, blue: number): void;
  measureOutline(view: Address, count: number, level: number): Address;
  measureSwatches(view: Address, count: number, level: number): Address;
  measureShape(mesh: Address, view: Address, count: number): Address;
  measurePaint(view: Address, count: number): Address;

  evaluate(weights: Address, weightCount: number, inputs: number, measures: Address): number;

  clearLines(): void;
  sumLines(): Address;

  createColours(): Address;
  forgetColours(colours: Address): void;
  learnColours(colours: Address, view: Address, count: number, rate: number, gap: number): void;
  addRegionConstraints(colours: Address, view: Address, count: number, segment: number, weight: number): void;
  measureSeparation(colours: Address, view: Address, count: number): number;

  createSurfacePoints(): Address;
  forgetSurfacePoints(points: Address): void;
  copySurfacePoints(source: Address, target: Address): void;
  recognizeSurface(points: Address): number;
  curvedShare(points: Address): number;
  surfacePointCount(points: Address): number;
  addSurfaceConstraints(points: Address, level: number, stride: number, reach: number, weight: number): number;
  reviewSurfacePoints(points: Address, slip: number): number;
  renewSurfacePoints(points: Address, view: Address, wanted: number): void;

  forgetResponses(): void;
  createTemplates(capacity: number): Address;
  takeTemplate(templates: Address, index: number, view: Address, range: number): void;
  startSearch(templates: Address, level: number, byShape: number, byPaint: number, round: number, keen: Flag): void;
  searchTemplate(
    index: number,
    middleRoll: number,
    turns: number,
    rollStep: number,
    distances: number,
    nearest: number,
    distanceRatio: number,
    left: number,
    top: number,
    right: number,
    bottom: number,
  ): void;
  keepBestMatches(byShape: number, byPaint: number, placeShare: number): void;
  searchNearSeeds(shapeSeeds: number, paintSeeds: number, placeShare: number): number;
  chooseSeeds(shapeSeeds: number, paintSeeds: number, placeShare: number, rematches: Flag): number;
  fitSeed(index: number): Address;
  fitSeedFinely(index: number): Address;
  moveToSeed(index: number): void;
  matchAddress(index: number): Address;
  moveToMatch(index: number): void;
}

/** One instance of the WebAssembly kernels, with access to its memory and its working pose. */
export class Kernels {
  private floatView: Float32Array = new Float32Array(0);
  private readonly poseIndex: number;
  private templates: Address = 0;
  private readonly networks = new Map<Network, Address>();
  /** Room for what a network reads. */
  readonly measures: Address;

  private constructor(readonly call: KernelFunctions) {
    this.poseIndex = call.poseAddress() / 4;
    this.measures = call.allocate(4 * MOST_MEASURES);
  }

  static async load(): Promise<Kernels> {
    const bytes = await unpackWasm(DEFLATED_KERNELS_BASE64);
    if (!WebAssembly.validate(bytes)) throw new Error("Tracking needs WebAssembly SIMD, which this browser lacks.");
    const { instance } = await WebAssembly.instantiate(bytes);
    return new Kernels(instance.exports as unknown as KernelFunctions);
  }

  /** A block of templates that lasts until the next is asked for. */
  scratchTemplates(capacity: number): Address {
    this.call.release(this.templates);
    this.templates = this.call.createTemplates(capacity);
    return this.templates;
  }

  /** The log of the odds that a network gives the measures at an address. */
  evaluate(network: Network, measures: Address): number {
    let weights = this.networks.get(network);
    if (!weights) {
      weights = this.upload(network.weights);
      this.networks.set(network, weights);
    }
    return this.call.evaluate(weights, network.weights.length, network.inputs, measures);
  }

  /** Do not keep it across a call: growing the memory empties every view of it. */
  get floats(): Float32Array {
    if (this.floatView.length === 0) this.floatView = new Float32Array(this.call.memory.buffer);
    return this.floatView;
  }

  /** Copies an array into a new block. */
  upload(array: ArrayBufferView): Address {
    const block = this.call.allocate(array.byteLength);
    new Uint8Array(this.call.memory.buffer).set(
      new Uint8Array(array.buffer, array.byteOffset, array.byteLength),
      block,
    );
    return block;
  }

  /** Of the working pose. */
  get depth(): number {
    return this.floats[this.poseIndex + 14];
  }

  /** Model to camera, which the kernels project with and the solver moves. */
  get pose(): Pose {
    const m = this.floats;
    const i = this.poseIndex;
    return {
      t: [m[i + 12], m[i + 13], m[i + 14]],
      q: fromRows([m[i], m[i + 4], m[i + 8]], [m[i + 1], m[i + 5], m[i + 9]], [m[i + 2], m[i + 6], m[i + 10]]),
    };
  }

  set pose({ t, q }: Pose) {
    const m = this.floats;
    const i = this.poseIndex;
    const x = q[0];
    const y = q[1];
    const z = q[2];
    const w = q[3];
    m[i] = 1 - 2 * (y * y + z * z);
    m[i + 1] = 2 * (x * y + z * w);
    m[i + 2] = 2 * (x * z - y * w);
    m[i + 4] = 2 * (x * y - z * w);
    m[i + 5] = 1 - 2 * (x * x + z * z);
    m[i + 6] = 2 * (y * z + x * w);
    m[i + 8] = 2 * (x * z + y * w);
    m[i + 9] = 2 * (y * z - x * w);
    m[i + 10] = 1 - 2 * (x * x + y * y);
    m[i + 12] = t[0];
    m[i + 13] = t[1];
    m[i + 14] = t[2];
  }
}
