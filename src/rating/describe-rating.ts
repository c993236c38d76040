import type { Vector3 } from "../geometry/vector.js";
import type { ColourUse, Grade, ModelRating, SideRating, SymmetryAxis } from "./types.js";

const GRADES: readonly Grade[] = ["distinctive", "fair", "plain"];
/** Of 5 degrees: a direction this near to one of the model's axes is named after it. */
const ON_AXIS_COSINE = 0.996;
/** More axes than a brick has would be a list that nobody reads. */
const NAMED_AXES = 3;

const COLOURS: Readonly<Record<ColourUse, string>> = {
  used: 'Used. If the real object has other colours than the model, set appearance to "shape".',
  flat:
    "Not used: the model has only plain colours, and those of a CAD file are seldom the real ones. " +
    'If the real object has these very colours, set appearance to "realistic".',
  ignored:
    'Not used, because appearance is "shape". If the real object has the model\'s colours, set it to "realistic".',
  none: "Not used: the model has none. If the real object has a print or a label, a model with that texture is easier to find.",
};

function listOf(words: readonly string[]): string {
  return words.length > 1 ? `${words.slice(0, -1).join(", ")} and ${words.at(-1)}` : words[0];
}

/** Such as `-y`, or else its coordinates. */
function nameOf(direction: Vector3): string {
  const along = direction.findIndex((value) => Math.abs(value) > ON_AXIS_COSINE);
  if (along < 0) return direction.map((value) => Number(value.toFixed(2))).join(", ");
  return `${direction[along] < 0 ? "-" : "+"}${"xyz"[along]}`;
}

function lengthOf(metres: number): string {
  const rounded = Number(metres.toPrecision(2));
  return rounded < 1 ? `${Number((100 * rounded).toPrecision(2))} cm` : `${rounded} m`;
}

function adviceOn(sides: readonly SideRating[]): string {
  const has = (grade: Grade): boolean => sides.some((side) => side.grade === grade);
  const help = "Start close to it, before a calm background of another colour";
  if (!has("plain")) return has("distinctive") ? "" : ` Among other things it may be missed at first. ${help}.`;
  const risk = " A plain side looks like many other things, so it may be missed.";
  if (has("distinctive") || has("fair"))
    return `${risk} Start from a ${has("distinctive") ? "distinctive" : "fair"} side, or from a corner.`;
  return `${risk} ${help}, or line it up with an init pose. Add any details that the real object has to the model.`;
}

function describeSides({ sides }: ModelRating): string {
  const sentences = GRADES.flatMap((grade) => {
    const names = sides
      .filter((side) => side.grade === grade)
      .map((side) => `${side.name} (${nameOf(side.direction)})`);
    if (names.length === 0) return [];
    const where = names.length === sides.length ? "every side" : `the ${listOf(names)}`;
    return [`${grade[0].toUpperCase()}${grade.slice(1)} from ${where}.`];
  });
  return sentences.join(" ") + adviceOn(sides);
}

function describeTurn({ axis, angle }: SymmetryAxis): string {
  const name = nameOf(axis);
  const about = name.startsWith("+") ? `its ${name[1]} axis` : `the direction (${name})`;
  return `by ${angle === 0 ? "any angle" : `${Math.round(angle)}°`} about ${about}`;
}

function describeSymmetry({ symmetries, colours }: ModelRating): string {
  if (symmetries.length === 0) return "None found.";
  const named = symmetries.slice(0, NAMED_AXES);
  const turns = (isExact: boolean): string[] => named.filter((each) => each.isExact === isExact).map(describeTurn);
  const likeness = [true, false]
    .filter((isExact) => turns(isExact).length > 0)
    .map((isExact) => `${isExact ? "the same" : "nearly the same"} when turned ${listOf(turns(isExact))}`);
  const others = symmetries.length - named.length;
  const more = others > 0 ? ` It has ${others} more such ${others === 1 ? "axis" : "axes"}.` : "";
  const remedy = symmetries.some(({ isExact }) => isExact)
    ? "start from an init pose, or add what differs on the real object to the model"
    : "start from an init pose, or with whatever differs in plain view";
  const advice =
    colours === "used"
      ? "Its colours tell these positions apart only where they differ, so keep a marked side in view."
      : `The tracker may take one position for another, so what you attach may appear turned. If that matters, ${remedy}.`;
  return `Its shape is ${likeness.join(", and ")}.${more} ${advice}`;
}

function describeSize({ leastSize, advisedSize, camera }: ModelRating): string {
  return (
    `AutoInit looks for it down to about ${leastSize.pixels} pixels across, in an image ${camera.pixels} pixels wide: ` +
    `${lengthOf(leastSize.distance)} from a usual camera (${Math.round(camera.fieldOfView)}° wide). ` +
    `Among other things it is mostly missed at that size. Start within ${lengthOf(advisedSize.distance)}, where it is ${advisedSize.pixels} pixels across.`
  );
}

/** A rating in words for someone who writes no code, with advice where the news is bad. */
export function describeRating(rating: ModelRating): [heading: string, text: string][] {
  return [
    ["Sides", describeSides(rating)],
    ["Symmetry", describeSymmetry(rating)],
    ["Size", describeSize(rating)],
    ["Colours", COLOURS[rating.colours]],
  ];
}
