import { type Box, EVERYWHERE, grow } from "../geometry/box.js";
import { type Intrinsics, project } from "../geometry/intrinsics.js";
import type { Pose } from "../geometry/pose.js";
import type { Quaternion } from "../geometry/quaternion.js";
import type { Vector3 } from "../geometry/vector.js";
import { MATCH_SCORE, MATCH_TEMPLATE } from "../kernels/layout.js";
import type { Address } from "./kernels.js";
import type { Workbench } from "./workbench.js";

/** A model view to look for, at several turns about the line of sight and several distances. */
export interface Template {
  readonly view: Address;
  /** Model to camera, for a camera that looks at `aim`. */
  readonly rotation: Quaternion;
  /** A point in the unit model, and how far from it the view's points lie at most. */
  readonly aim: Vector3;
  readonly reach: number;
  /** So many steps each way, of so many radians. */
  readonly rolls: { readonly turns: number; readonly step: number };
  /** To `aim`, in model radii. Each is `ratio` times the one before. */
  readonly distances: { readonly count: number; readonly nearest: number; readonly ratio: number };
  /** Where `aim` may be in the image; anywhere when absent. */
  readonly area?: Box;
}

export interface Candidate {
  readonly pose: Pose;
  readonly view: Address;
  readonly score: number;
}

/** The pixels within a reach of where a point before the camera is seen. */
export function areaAround(camera: Intrinsics, point: Vector3, reach: number): Box {
  const [u, v] = project(camera, point);
  return grow({ left: u, top: v, right: u, bottom: v }, reach);
}

/** Places for the templates, best first, each scored against what it gives elsewhere. Valid until the next search. */
export function* matchTemplates(
  { kernels, frame }: Workbench,
  templates: readonly Template[],
  finestLevel: number,
): Generator<Candidate> {
  const { call } = kernels;
  frame.prepare(EVERYWHERE);
  call.startSearch(templates.length, finestLevel);
  for (const { view, rotation, aim, reach, rolls, distances, area = EVERYWHERE } of templates) {
    const { count, nearest, ratio } = distances;
    const { left, top, right, bottom } = area;
    kernels.pose = { q: rotation, t: aim };
    call.searchTemplate(view, reach, rolls.turns, rolls.step, count, nearest, ratio, left, top, right, bottom);
  }
  call.searchNearSeeds();
  for (let at = call.nextMatch() / 4; at; at = call.nextMatch() / 4) {
    const { floats, pose } = kernels;
    yield { pose, view: templates[floats[at + MATCH_TEMPLATE]].view, score: floats[at + MATCH_SCORE] };
  }
}
