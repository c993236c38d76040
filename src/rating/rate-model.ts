import { median } from "../geometry/median.js";
import { length, normalize, type Vector3 } from "../geometry/vector.js";
import { MIN_VIEW_RADIUS } from "../kernels/layout.js";
import { FitContext } from "../tracking/fit-context.js";
import { FramePyramid } from "../tracking/image/frame-pyramid.js";
import { Kernels } from "../tracking/kernels.js";
import { Model } from "../tracking/model/model.js";
import { loadSimplifier } from "../tracking/model/simplifier.js";
import type { AppearanceMode, ModelPart } from "../tracking/types.js";
import { rateSides } from "./sides.js";
import { symmetryAxes } from "./symmetry-axes.js";
import type { ColourUse, ModelRating, Size } from "./types.js";
import { showBlankFrame, USUAL_CAMERA } from "./view-measures.js";

/** Pixels across from which, in generated scenes, a larger image helps little more. */
const ADVISED_PIXELS = 100;

function colourUse({ hasPaint, parts }: Model, appearance: AppearanceMode): ColourUse {
  if (hasPaint) return "used";
  const hasColours = parts.some(
    ({ mesh: { colors }, occluder }) =>
      !occluder &&
      colors?.materials.some(
        ({ baseColor, texture, usesVertexColors }) =>
          baseColor || (texture && colors.cornerUvs) || (usesVertexColors && colors.vertexColors),
      ),
  );
  if (!hasColours) return "none";
  return appearance === "shape" ? "ignored" : "flat";
}

/**
 * Rates a model by what the engine would have to go by. Rejects if the parts hold nothing to track.
 * @param parts In metres.
 * @param settings `up` names the sides, and is +y unless set.
 */
export async function rateModel(
  parts: readonly ModelPart[],
  settings: { appearance?: AppearanceMode; up?: Vector3 } = {},
): Promise<ModelRating> {
  const { appearance = "auto", up = [0, 1, 0] } = settings;
  if (!(length(up) > 0 && length(up) < Infinity)) throw new RangeError(`up is no direction: ${up.join(", ")}`);
  // The kernels are this call's own, so their memory goes when it ends.
  const [kernels] = await Promise.all([Kernels.load(), loadSimplifier()]);
  const model = Model.build(kernels, parts, new WeakMap());
  if (!model) throw new Error("The model has nothing to track");
  const context = new FitContext(kernels, new FramePyramid(kernels), model);
  context.settings = { appearance };
  showBlankFrame(context);
  const sides = rateSides(context, normalize(up));
  const metresAcross = 2 * model.radius * median(sides.map(({ reach }) => reach));
  const { width, fx } = USUAL_CAMERA;
  const sizeOf = (pixels: number): Size => ({ pixels, distance: (fx * metresAcross) / pixels });
  return {
    sides: sides.map(({ side }) => side),
    symmetries: symmetryAxes(model.symmetries),
    leastSize: sizeOf(2 * MIN_VIEW_RADIUS),
    advisedSize: sizeOf(ADVISED_PIXELS),
    camera: { pixels: width, fieldOfView: (360 / Math.PI) * Math.atan(width / 2 / fx) },
    colours: colourUse(model, appearance),
  };
}
