import * as v from "valibot";
import { inertEntries } from "../config/inert-keys.js";
import { either, numberFrom, transformSchema, vector } from "../config/schema.js";
import { length } from "../geometry/vector.js";

const MAX_LENGTH = 1e12;
/** Editors round to 32 bits. */
const SCALE_TOLERANCE = 1e-4;

const point = v.pipe(
  vector,
  v.check((value) => length(value) <= MAX_LENGTH, "is too far from the model's origin"),
);
const size = v.optional(numberFrom(0, MAX_LENGTH, "a length of 0 or more"));
const count = v.optional(v.pipe(numberFrom(1, 1e9, "a whole number from 1"), v.integer("a whole number from 1")));

const transformation = v.optional(
  v.pipe(
    transformSchema,
    v.check(
      ({ s = [] }) => s.every((factor) => Math.abs(factor - 1) < SCALE_TOLERANCE),
      "has a scale, which would change the distances to the model: keep it at 1, and set the radius or size instead",
    ),
  ),
);

const section = {
  sphereSamples: count,
  sphereThetaStart: v.optional(numberFrom(0, 180)),
  sphereThetaLength: v.optional(numberFrom(0, 180)),
  spherePhiStart: v.optional(numberFrom(-360, 360)),
  spherePhiLength: v.optional(numberFrom(0, 360)),
};

/** An empty list stands for a corner that is not given. A dropped value would count as an unknown key, hence null. */
const corner = v.optional(
  either(
    (given) => Array.isArray(given) && !given.length,
    v.pipe(
      v.unknown(),
      v.transform(() => null as never),
    ),
    point,
  ),
);

/** The parameters that each geometry uses. */
export const GEOMETRIES = {
  baseSphere: section,
  sphere: { ...section, sphereRadius: size, transformation },
  plane: { planeWidth: size, planeLength: size, planeSteps: count, transformation },
  boundingBox: { boundingBoxMin: corner, boundingBoxMax: corner, modelURI: v.optional(v.string()) },
};

/** Unity writes the parameters of every geometry into each, so none of them is unknown. */
const others = inertEntries(Object.assign({}, ...Object.values(GEOMETRIES)));

const sphere = v.object({
  type: v.literal("sphere"),
  parameters: v.optional(v.object({ ...others, ...GEOMETRIES.sphere })),
});

const plane = v.object({
  type: v.literal("plane"),
  parameters: v.optional(v.object({ ...others, ...GEOMETRIES.plane })),
});

const boxParameters = v.optional(
  v.pipe(
    v.object({ ...others, ...GEOMETRIES.boundingBox }),
    v.check((box) => !box.boundingBoxMin === !box.boundingBoxMax, "needs both boundingBoxMin and boundingBoxMax"),
  ),
);

const basics = {
  transformation,
  upVector: v.optional(
    v.pipe(
      point,
      v.check((up) => length(up) > 1e-9, "has no direction: its length is 0"),
    ),
  ),
  rollAngleRange: v.optional(numberFrom(0, 360)),
  rollAngleStep: v.optional(numberFrom(0, 360)),
  fieldOfView: v.optional(numberFrom(1, 170, "an angle from 1 to 170 degrees")),
};

const definition = v.pipe(
  v.variant("type", [
    v.object({
      type: v.literal("Simple"),
      ...basics,
      origin: v.optional(
        v.object({
          type: v.optional(v.literal("baseSphere")),
          parameters: v.optional(v.object({ ...others, ...section })),
        }),
      ),
      destination: v.optional(v.object({ type: v.optional(v.literal("boundingBox")), parameters: boxParameters })),
    }),
    v.object({
      type: v.literal("WorkSpaceDef"),
      ...basics,
      origin: v.variant("type", [sphere, plane]),
      destination: v.optional(
        v.variant("type", [
          sphere,
          plane,
          v.object({ type: v.optional(v.literal("boundingBox")), parameters: boxParameters }),
        ]),
      ),
    }),
  ]),
  v.check(
    ({ rollAngleRange, rollAngleStep }) => rollAngleStep !== 0 || rollAngleRange === 0,
    "needs a rollAngleStep above 0, or a rollAngleRange of 0",
  ),
);

export const workSpacesSchema = v.object({
  $schema: v.optional(v.unknown()),
  type: v.literal("VisionLibWorkSpacesConfig"),
  version: v.literal(1),
  meta: v.optional(v.unknown()),
  workSpaces: v.pipe(
    v.array(definition),
    v.check((list) => list.length > 0, "is empty: give at least one WorkSpace"),
  ),
});
