import { searchInTurn } from "../tracking/finding/triage.js";
import type { Detection } from "../tracking/object-tracker.js";
import type { Anchor } from "./anchor.js";
import type { TrackedObject } from "./types.js";

export type Track = (anchor: Anchor, hasTurn?: boolean) => TrackedObject;

function isSeen({ state, carriedBy }: TrackedObject): boolean {
  return state !== "lost" && !carriedBy;
}

/** Lets each anchor look for its object as if the others were not there, and gives the winner's result. */
function compete(rivals: readonly Anchor[], track: Track): [Anchor, TrackedObject] | undefined {
  const finds: { anchor: Anchor; find: Detection }[] = [];
  searchInTurn(rivals, (anchor, hasTurn) => {
    const find = isSeen(track(anchor, hasTurn)) ? anchor.lastFind : undefined;
    if (!find) return false;
    anchor.resetSoft();
    finds.push({ anchor, find });
    return true;
  });
  if (finds.length === 0) return undefined;
  // A search on another thread answers later, and the quickest need not be right.
  for (const anchor of rivals.filter((rival) => !finds.some((each) => each.anchor === rival))) {
    const find = anchor.detectNow();
    if (find) finds.push({ anchor, find });
  }
  const [best, ...losers] = finds.sort((a, b) => b.find.evidence - a.find.evidence);
  // They have just learned the looks of another object.
  for (const { anchor } of losers) anchor.resetHard();
  best.anchor.resumeAt(best.find);
  const result = track(best.anchor);
  return isSeen(result) ? [best.anchor, result] : undefined;
}

/** One frame of a recognition group: the one member that has a result, if any. The others rest. */
export function recognise(
  members: readonly Anchor[],
  resumesOnLoss: boolean,
  track: Track,
): [Anchor, TrackedObject] | undefined {
  const current = members.find(({ isRecognised }) => isRecognised);
  const rivals = members.filter((anchor) => anchor !== current);
  let outcome: [Anchor, TrackedObject] | undefined = current && [current, track(current)];
  if (!outcome || (resumesOnLoss && !isSeen(outcome[1]))) {
    outcome = compete(rivals, track) ?? (outcome?.[1].carriedBy ? outcome : undefined);
  }
  for (const anchor of members) {
    anchor.isRecognised = anchor === outcome?.[0];
    if (!anchor.isRecognised && outcome && (isSeen(outcome[1]) || !resumesOnLoss)) anchor.rest();
  }
  return outcome;
}
