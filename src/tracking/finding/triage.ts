/** A model of a recognition group. */
export interface Contender {
  /** Log odds from a small part of a search. Nothing if it would not search this frame on this thread. */
  probe(): number | undefined;
  /** Frames since it last had its turn. */
  passedOver: number;
}

/** Up to so many models all have their turn in each frame. */
const FEW = 3;
/** Of more, so many do. With the probes, that stays under three searches for ten models. */
const TURNS = 2;
/** Log odds that each frame of waiting adds, so that a model whose probes do badly still gets its turn. */
const PER_WAIT = 0.2;
/** Once one is found, those whose probes came this near to its own may be the same thing, and better. */
const RIVALRY = 1;

/**
 * Lets the likeliest models of a group search in full, and the others only if they could beat its find.
 * @param search Is called once for each, and says whether it has found its object.
 */
export function searchInTurn<Member extends Contender>(
  group: readonly Member[],
  search: (member: Member, hasTurn: boolean) => boolean,
): void {
  const probes = group.map((member) => ({ member, odds: group.length > FEW ? member.probe() : undefined }));
  const claimOf = ({ member, odds = -Infinity }: (typeof probes)[number]): number =>
    odds + PER_WAIT * member.passedOver;
  let found = Infinity;
  for (const [place, { member, odds }] of probes.sort((a, b) => claimOf(b) - claimOf(a) || 0).entries()) {
    const hasTurn = place < TURNS || odds === undefined || odds > found - RIVALRY;
    member.passedOver = hasTurn ? 0 : member.passedOver + 1;
    if (search(member, hasTurn)) found = Math.min(found, odds ?? Infinity);
  }
}
