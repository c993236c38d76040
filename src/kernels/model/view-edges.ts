// Finds the mesh edges that show in the raster. Points lie on the mesh's own edges, so they are exact however coarse
// the raster is; the raster only says what is hidden and what lies on either side.
import { eyePosition, NEAR, toCamera } from "../camera";
import { cross, dot, greater, lesser, normalize, roundToInt, times, xOf, yOf, zOf } from "../lanes";
import {
  CONTOUR,
  EDGE_DRAWN,
  EDGE_FLIPPED,
  EDGE_SHARP,
  FACE_OCCLUDER,
  FACE_ONE_SIDED,
  FACE_PART_SHIFT,
  RASTER_SIZE,
} from "../layout";
import { allocate, intAt, recordAt, setIntAt } from "../memory";
import { clearCrowding, distinctness, noteEdge } from "./crowding";
import { faceAt, isLeftOut, Mesh, MeshEdge, rasterVertexAt, vertexAt, visibleNormal } from "./mesh";
import { faceSeenAt, inverseDepthAt, isInRaster, NO_FACE, raster, toRaster } from "./raster";
import { EdgePoint, edgePointAt, View } from "./view";

/** Raster pixels between samples along an edge, and the side of the cells that keep samples apart. */
const SPACING = 2;
const CELLS = RASTER_SIZE / SPACING + 1;
/** Raster pixels from an edge to where its two sides are looked at. */
const SIDE_OFFSET: f32 = 1.3;
/** Raster pixels' worth of depth by which a point may lie behind the raster and still count as seen. */
const DEPTH_TOLERANCE: f32 = 1.5;
/** Raster pixels: how far the room on each side of a contour is measured. */
const MAX_ROOM = 32;
/** Past this, 32 bits no longer tell one sample of an edge from the next. */
const MAX_EDGE_PIXELS: f32 = 4e6;
const MAX_CANDIDATES = 16384;

@unmanaged
export class Candidates {
  points: usize;
  count: i32;
  totalStrength: f32;
}

const contour = changetype<Candidates>(memory.data(offsetof<Candidates>()));
const inner = changetype<Candidates>(memory.data(offsetof<Candidates>()));
let takenCells: usize = 0;
let order: usize = 0;
let minStep: f32 = 0;
let maxCreaseCosine: f32 = 0;
/** Carried from edge to edge, so that chains of short edges are sampled as evenly as long ones. */
let untilNextSample: f32 = 0;

/**
 * @param depthStep Model units: the least gap behind an edge that makes it a depth step.
 * @param creaseCosine Of the least angle between two faces that makes a crease.
 */
export function extractEdges(mesh: Mesh, view: View, depthStep: f32, creaseCosine: f32): void {
  if (!takenCells) {
    takenCells = allocate(CELLS * CELLS);
    contour.points = allocate(MAX_CANDIDATES * offsetof<EdgePoint>());
    inner.points = allocate(MAX_CANDIDATES * offsetof<EdgePoint>());
  }
  memory.fill(takenCells, 0, CELLS * CELLS);
  contour.count = inner.count = 0;
  clearCrowding();
  minStep = depthStep;
  maxCreaseCosine = creaseCosine;
  untilNextSample = 0;

  for (let index = 0; index < mesh.edgeCount; index++) {
    const edge = recordAt<MeshEdge>(mesh.edges, index);
    const facing = <i32>load<u8>(mesh.facing + <usize>edge.face);
    const otherFacing = <i32>load<u8>(mesh.facing + <usize>edge.otherFace);
    const folds = (facing ^ otherFacing ^ <i32>((edge.flags & EDGE_FLIPPED) !== 0)) !== 0;
    if (!(<i32>folds | (edge.flags & EDGE_SHARP))) continue;
    const flags = faceAt(mesh, edge.face).flags;
    if (flags & FACE_OCCLUDER || ((flags & FACE_ONE_SIDED) !== 0 && !(facing | otherFacing))) continue;
    if (isLeftOut(mesh, faceAt(mesh, edge.face))) continue;
    walkEdge(mesh, edge, folds || edge.face === edge.otherFace);
  }

  weighByCrowding(contour);
  weighByCrowding(inner);
  const unitsPerSample = (<f32>SPACING * greater(zOf(toCamera(f32x4.splat(0))), 1)) / raster.focal;
  view.contourCount = choose(contour, view.contour, view.edgeCapacity);
  view.innerCount = choose(inner, view.inner, view.edgeCapacity);
  view.contourLength = contour.totalStrength * unitsPerSample;
  view.innerLength = inner.totalStrength * unitsPerSample;
  for (let index = 0; index < view.contourCount; index++) measureRoom(edgePointAt(view, CONTOUR, index));
}

/** Moves an end that lies behind the camera along the edge until it is just in front. */
function clipToNear(end: v128, other: v128): v128 {
  const depth = zOf(toCamera(end));
  if (depth >= NEAR) return end;
  const share = (NEAR * 2 - depth) / (zOf(toCamera(other)) - depth);
  return f32x4.add(end, times(f32x4.sub(other, end), share));
}

function walkEdge(mesh: Mesh, edge: MeshEdge, canOcclude: bool): void {
  let from = vertexAt(mesh, edge.from);
  let to = vertexAt(mesh, edge.to);
  let start = rasterVertexAt(mesh, edge.from);
  let end = rasterVertexAt(mesh, edge.to);
  if (zOf(start) < 0 || zOf(end) < 0) {
    if (zOf(start) < 0 && zOf(end) < 0) return;
    from = clipToNear(from, to);
    to = clipToNear(to, from);
    start = toRaster(toCamera(from));
    end = toRaster(toCamera(to));
  }
  const span = f32x4.sub(end, start);
  const length = sqrt<f32>(xOf(span) * xOf(span) + yOf(span) * yOf(span));
  if (!(length < MAX_EDGE_PIXELS)) return;
  let along = untilNextSample;
  let last = length;
  if (length > <f32>RASTER_SIZE) {
    // Only the stretch that passes the raster is walked.
    const toCentre = f32x4(<f32>raster.width / 2 - xOf(start), <f32>raster.height / 2 - yOf(start), 0, 0);
    const nearest = dot(toCentre, span) / length;
    along = greater(along, nearest - <f32>RASTER_SIZE);
    last = lesser(length, nearest + <f32>RASTER_SIZE);
  }
  for (; along < last; along += <f32>SPACING) {
    const share = along / length;
    const sample = f32x4.add(start, times(span, share));
    if (!isInRaster(roundToInt(xOf(sample)) - 2, roundToInt(yOf(sample)) - 2)) continue;
    if (!isInRaster(roundToInt(xOf(sample)) + 2, roundToInt(yOf(sample)) + 2)) continue;
    // Equal steps in the image are not equal steps along the edge.
    const position = f32x4.add(from, times(f32x4.sub(to, from), (share * zOf(end)) / zOf(sample)));
    addSample(mesh, edge, canOcclude, sample, -yOf(span) / length, xOf(span) / length, position);
  }
  untilNextSample = greater(0, lesser(along - length, <f32>SPACING));
}

function addSample(
  mesh: Mesh,
  edge: MeshEdge,
  canOcclude: bool,
  sample: v128,
  normalX: f32,
  normalY: f32,
  position: v128,
): void {
  const x = xOf(sample);
  const y = yOf(sample);
  const pixelSize: f32 = 1 / (zOf(sample) * raster.focal);
  if (isHidden(mesh, edge, sample, pixelSize)) return;

  const aheadX = roundToInt(x + SIDE_OFFSET * normalX);
  const aheadY = roundToInt(y + SIDE_OFFSET * normalY);
  const behindX = roundToInt(x - SIDE_OFFSET * normalX);
  const behindY = roundToInt(y - SIDE_OFFSET * normalY);
  const farIsAhead = inverseDepthAt(aheadX, aheadY) < inverseDepthAt(behindX, behindY);
  const farFace = farIsAhead ? faceSeenAt(aheadX, aheadY) : faceSeenAt(behindX, behindY);
  const nearFace = farIsAhead ? faceSeenAt(behindX, behindY) : faceSeenAt(aheadX, aheadY);
  const isDrawn = (edge.flags & EDGE_DRAWN) !== 0;
  const isContour = farFace === NO_FACE && !(isDrawn && nearFace === NO_FACE);
  if (isContour && !canOcclude) return;

  const cell = takenCells + <usize>((roundToInt(y) / SPACING) * CELLS + roundToInt(x) / SPACING);
  const mark = (abs(normalX) > abs(normalY) ? 1 : 2) << (isContour ? 2 : 0);
  if (load<u8>(cell) & mark) return;
  const strength =
    isContour || isDrawn ? <f32>1 : innerStrength(mesh, nearFace, farFace, canOcclude, position, pixelSize);
  const list = isContour ? contour : inner;
  if (strength === 0 || list.count === MAX_CANDIDATES) return;
  store<u8>(cell, load<u8>(cell) | mark);

  let tangent = f32x4.sub(vertexAt(mesh, edge.to), vertexAt(mesh, edge.from));
  if (!(edge.flags & EDGE_SHARP)) {
    // A smooth surface's outline zigzags along the line of sight; only the part across it says anything.
    const sight = normalize(f32x4.sub(position, eyePosition()));
    tangent = f32x4.sub(tangent, times(sight, dot(tangent, sight)));
  }
  const point = recordAt<EdgePoint>(list.points, list.count++);
  point.position = position;
  point.tangent = normalize(farIsAhead ? tangent : f32x4.neg(tangent));
  point.strength = strength;
  point.part = <f32>(faceAt(mesh, edge.face).flags >> FACE_PART_SHIFT);
  noteEdge(point, x, y, normalX, normalY);
}

/** 0 where the surface simply carries on, as across a seam or between two flush parts. */
function innerStrength(mesh: Mesh, nearFace: i32, farFace: i32, canOcclude: bool, position: v128, pixelSize: f32): f32 {
  if (faceAt(mesh, nearFace).flags & FACE_OCCLUDER) return 0;
  const farNormal = visibleNormal(mesh, farFace);
  const cosine = dot(farNormal, visibleNormal(mesh, nearFace));
  const bend = sqrt<f32>(greater(0, lesser(1, 1 - cosine)));
  const gap = dot(farNormal, f32x4.sub(position, vertexAt(mesh, faceAt(mesh, farFace).a)));
  // Faces that are lit alike show little of the step between them.
  if (canOcclude && gap > greater(minStep, pixelSize)) return 0.4 + 0.6 * bend;
  return cosine < maxCreaseCosine ? bend : 0;
}

function isHidden(mesh: Mesh, edge: MeshEdge, sample: v128, pixelSize: f32): bool {
  const left = roundToInt(floor(xOf(sample)));
  const top = roundToInt(floor(yOf(sample)));
  const limit: f32 = 1 / (1 / zOf(sample) - DEPTH_TOLERANCE * pixelSize);
  let covered = 0;
  for (let corner = 0; corner < 4; corner++) {
    const face = faceSeenAt(left + (corner & 1), top + (corner >> 1));
    if (face === edge.face || face === edge.otherFace) return false;
    covered += <i32>(inverseDepthAt(left + (corner & 1), top + (corner >> 1)) > limit);
  }
  if (covered === 0 || covered === 4) return covered === 4;
  // Beside an outline the pixels disagree, and only the faces themselves can tell.
  for (let corner = 0; corner < 4; corner++) {
    const face = faceSeenAt(left + (corner & 1), top + (corner >> 1));
    if (face !== NO_FACE && inverseDepthOnFace(mesh, face, sample) > limit) return true;
  }
  return false;
}

/** 0 unless the face covers the sample. */
function inverseDepthOnFace(mesh: Mesh, index: i32, sample: v128): f32 {
  const face = faceAt(mesh, index);
  const a = f32x4.sub(rasterVertexAt(mesh, face.a), sample);
  const b = f32x4.sub(rasterVertexAt(mesh, face.b), sample);
  const c = f32x4.sub(rasterVertexAt(mesh, face.c), sample);
  const weightA = zOf(cross(b, c));
  const weightB = zOf(cross(c, a));
  const weightC = zOf(cross(a, b));
  if (weightA * weightB <= 0 || weightA * weightC <= 0) return 0;
  return zOf(sample) + (weightA * zOf(a) + weightB * zOf(b) + weightC * zOf(c)) / (weightA + weightB + weightC);
}

function weighByCrowding(candidates: Candidates): void {
  candidates.totalStrength = 0;
  for (let index = 0; index < candidates.count; index++) {
    const point = recordAt<EdgePoint>(candidates.points, index);
    point.strength *= distinctness(point);
    candidates.totalStrength += point.strength;
  }
}

/** Picks candidates at even steps of strength, then stores them in bit-reversed order so that every prefix is even. */
export function choose(candidates: Candidates, target: usize, capacity: i32): i32 {
  if (!order) order = allocate(MAX_CANDIDATES * 4);
  const step: f32 = candidates.count > capacity ? candidates.totalStrength / <f32>capacity : 0;
  let count = 0;
  let credit: f32 = 0;
  for (let index = 0; index < candidates.count && count < capacity; index++) {
    credit += recordAt<EdgePoint>(candidates.points, index).strength;
    if (credit < step) continue;
    credit -= step;
    setIntAt(order, count++, index);
  }
  const highestBit = 1 << (31 - clz(count));
  for (let stored = 0, reversed = 0; stored < count; ) {
    if (reversed < count) {
      const point = changetype<usize>(recordAt<EdgePoint>(candidates.points, intAt(order, reversed)));
      memory.copy(target + <usize>stored * offsetof<EdgePoint>(), point, offsetof<EdgePoint>());
      // Strong edges are already picked more often; what is left of a point's strength is its weight.
      const copy = recordAt<EdgePoint>(target, stored);
      if (step > 0) copy.strength = sqrt<f32>(copy.strength);
      stored++;
    }
    let bit = highestBit;
    for (; reversed & bit; bit >>= 1) reversed ^= bit;
    reversed |= bit;
  }
  return count;
}

function measureRoom(point: EdgePoint): void {
  const sample = toRaster(toCamera(point.position));
  const pixelSize: f32 = 1 / (zOf(sample) * raster.focal);
  const along = f32x4.sub(toRaster(toCamera(f32x4.add(point.position, times(point.tangent, pixelSize)))), sample);
  const direction = normalize(f32x4(-yOf(along), xOf(along), 0, 0));
  point.outside = roomFrom(sample, direction, false) * pixelSize;
  point.inside = roomFrom(sample, f32x4.neg(direction), true) * pixelSize;
}

function roomFrom(sample: v128, direction: v128, onObject: bool): f32 {
  for (let steps = 2; steps < MAX_ROOM; steps += 2) {
    const x = roundToInt(xOf(sample) + xOf(direction) * <f32>steps);
    const y = roundToInt(yOf(sample) + yOf(direction) * <f32>steps);
    if (!isInRaster(x, y)) break;
    if (inverseDepthAt(x, y) > 0 !== onObject) return <f32>(steps - 1);
  }
  return <f32>RASTER_SIZE;
}
