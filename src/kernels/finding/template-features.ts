// A view boiled down to the features that are slid over the response maps, and those placed for one roll and distance.
import { camera, projectEdge, projected, toCamera } from "../camera";
import { greater, lesser, plusProduct, roundLanes, roundToInt, times, xOf, yOf, zOf } from "../lanes";
import { CONTOUR, INNER, TEMPLATE_RADIUS, TEXTURE } from "../layout";
import { floatAt, recordAt, setFloatAt } from "../memory";
import { edgePointAt, edgePointCount, Swatch, View } from "../model/view";
import { COLOUR_PLANES, Responses, responseOffsets } from "./responses";

/** Sixteen responses of at most 15 add up within a byte. */
export const GROUP = 16;
/** The groups, in order: four of the shape's edges, two of the texture's, and two of colours. */
export const TEXTURE_GROUP = 4;
export const COLOUR_GROUP = 6;
export const GROUPS = 8;
const FEATURES = GROUPS * GROUP;
/** Each feature's x, y and z from the aim in camera axes, and its direction in eighths of a half turn or its plane. */
const XS: usize = 0;
const YS: usize = FEATURES * 4;
const ZS: usize = 2 * YS;
const KINDS: usize = 3 * YS;
export const FEATURE_BYTES: usize = 4 * YS;
/** Inner edges show less reliably than the contour, so they get less than their share of the features. */
const INNER_SHARE: f32 = 0.6;

/** Where each feature reads the response maps, after `placeFeatures`. */
export const offsets = memory.data(FEATURES * 4, 16);

function setFeature(features: usize, index: i32, position: v128, range: f32, kind: f32): void {
  const inCamera = toCamera(position);
  setFloatAt(features + XS, index, xOf(inCamera));
  setFloatAt(features + YS, index, yOf(inCamera));
  setFloatAt(features + ZS, index, zOf(inCamera) - range);
  setFloatAt(features + KINDS, index, kind);
}

/** Eighths of a half turn from the x axis to a unit vector or its opposite. Good to a degree, and far quicker than atan2. */
function eighthsOf(x: f32, y: f32): f32 {
  const cosine = x * x - y * y;
  const diamond = cosine / (abs(cosine) + abs(x * y * 2) + <f32>1e-6);
  const correction = diamond * (1 - abs(diamond)) * (1 - 2 * abs(diamond)) * <f32>0.46;
  return copysign<f32>(2 - 2 * (diamond - correction), x * y);
}

function setEdgeFeature(features: usize, index: i32, view: View, list: i32, number: i32, range: f32): void {
  const point = edgePointAt(view, list, number % edgePointCount(view, list));
  projectEdge(point.position, point.tangent);
  // A direction between two orientations goes to either in turn.
  const dither: f32 = index & 1 ? 0.2 : -0.2;
  const eighths = eighthsOf(projected.normalU, projected.normalV);
  setFeature(features, index, point.position, range, eighths + dither);
}

/**
 * Takes the features from a view at the working pose, whose aim lies `range` along the optical axis. Returns how far
 * they reach from the aim, in model units; 0 if the view has no edges.
 */
export function takeFeatures(features: usize, view: View, range: f32): f32 {
  if (view.contourCount + view.innerCount === 0) return 0;
  const innerLength = view.innerCount > 0 ? INNER_SHARE * view.innerLength : <f32>0;
  const innerShare = view.contourCount > 0 ? innerLength / (view.contourLength + innerLength + 1e-9) : <f32>1;
  // A view with little print lends the texture's groups to its shape.
  const textureShare = view.textureCount > 0 ? lesser(1, view.textureLength / (view.contourLength + 1e-9)) : <f32>0;
  let inner = 0;
  let contour = 0;
  let texture = 0;
  let reach: f32 = 0;
  for (let index = 0; index < COLOUR_GROUP * GROUP; index++) {
    if (texture < roundToInt(textureShare * <f32>(index + 1 - TEXTURE_GROUP * GROUP))) {
      setEdgeFeature(features, index, view, TEXTURE, texture++, range);
    } else if (inner < roundToInt(innerShare * <f32>(inner + contour + 1))) {
      setEdgeFeature(features, index, view, INNER, inner++, range);
    } else setEdgeFeature(features, index, view, CONTOUR, contour++, range);
    const x = floatAt(features + XS, index);
    const y = floatAt(features + YS, index);
    reach = greater(reach, x * x + y * y);
  }
  for (let index = 0; index < (GROUPS - COLOUR_GROUP) * GROUP && view.swatchCount > 0; index++) {
    const swatch = recordAt<Swatch>(view.swatches, index % view.swatchCount);
    setFeature(features, COLOUR_GROUP * GROUP + index, swatch.position, range, <f32>(COLOUR_PLANES + swatch.name));
  }
  return sqrt<f32>(reach);
}

function toCells(coordinates: v128, cellsPerUnit: v128): v128 {
  const limit = f32x4.splat(<f32>(TEMPLATE_RADIUS / 2));
  return roundLanes(f32x4.pmin(limit, f32x4.pmax(f32x4.neg(limit), f32x4.mul(coordinates, cellsPerUnit))));
}

let placedRoll: f32 = 0;
let cosine: f32 = 1;
let sine: f32 = 0;

/** Fills some groups of `offsets`. @param roll Radians about the line of sight. */
export function placeFeatures(
  features: usize,
  responses: Responses,
  roll: f32,
  range: f32,
  firstGroup: i32,
  endGroup: i32,
): void {
  if (roll !== placedRoll) {
    placedRoll = roll;
    cosine = Mathf.cos(roll);
    sine = Mathf.sin(roll);
  }
  const turn = f32x4.splat((roll * 8) / Mathf.PI);
  for (let at = <usize>(firstGroup * GROUP * 4); at < <usize>(endGroup * GROUP * 4); at += 16) {
    const x = v128.load(features + at, XS);
    const y = v128.load(features + at, YS);
    const depth = f32x4.add(v128.load(features + at, ZS), f32x4.splat(range));
    const perDepth = f32x4.div(f32x4.splat(responses.scale / 2), depth);
    const cellX = toCells(plusProduct(times(x, cosine), y, f32x4.splat(-sine)), times(perDepth, camera.fx));
    const cellY = toCells(plusProduct(times(y, cosine), x, f32x4.splat(sine)), times(perDepth, camera.fy));
    const kinds = v128.load(features + at, KINDS);
    const isEdge = at < <usize>(COLOUR_GROUP * GROUP * 4);
    const planes = isEdge ? v128.and(roundLanes(f32x4.add(kinds, turn)), i32x4.splat(7)) : roundLanes(kinds);
    v128.store(offsets + at, responseOffsets(responses, cellX, cellY, planes));
  }
}
