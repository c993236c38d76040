import { samplesForDetail } from "../../workspace/shapes.js";
import type { SphereSection } from "../../workspace/types.js";
import { learningRefusal } from "./learning-refusal.js";

/** A part of a sphere. Angles are degrees. */
export interface SphereConstraints {
  /** From 0 to 1: the whole sphere would have 42 to 1281 points. 0.1 by default. */
  detailLevel: number;
  /** Down from the pole; 0 and 90 by default, which is the upper half. */
  polarStart: number;
  polarLength: number;
  /** Around the pole; 0 and 360 by default. */
  azimuthStart: number;
  azimuthLength: number;
}

const UPPER_LIMITS: SphereConstraints = {
  detailLevel: 1,
  polarStart: 180,
  polarLength: 180,
  azimuthStart: 360,
  azimuthLength: 360,
};

/** Checked here, since the JSON form has other names than those that the user typed. */
export function toSphereSection(sphere: SphereConstraints): SphereSection {
  for (const [key, limit] of Object.entries(UPPER_LIMITS)) {
    const value = sphere[key as keyof SphereConstraints];
    if (!(Number.isFinite(value) && value >= 0 && value <= limit)) {
      throw learningRefusal(key, `A WorkSpace's ${key} must be a number from 0 to ${limit}, not ${value}.`);
    }
  }
  return {
    sphereSamples: samplesForDetail(sphere.detailLevel),
    sphereThetaStart: sphere.polarStart,
    sphereThetaLength: sphere.polarLength,
    spherePhiStart: sphere.azimuthStart,
    spherePhiLength: sphere.azimuthLength,
  };
}

export const SPHERE_OPTIONS = ["detailLevel", "polarStart", "polarLength", "azimuthStart", "azimuthLength"] as const;
