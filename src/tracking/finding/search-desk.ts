import type { Engine } from "../engine.js";
import type { ModelPart } from "../types.js";
import type { DetectionAnswer, DetectionRequest, DetectionTarget } from "./detector.js";
import { bestLead, type Lead, type SearchScope, type SearchShare, WHOLE_SEARCH } from "./leads.js";
import type { Searcher } from "./searcher.js";
import { searchInTurn } from "./triage.js";

interface Entry {
  readonly searcher: Searcher;
  /** See `Contender`. */
  readonly passedOver: Record<SearchScope, number>;
}

/** The best answer for each object, and only the best of all the rivals'. */
export function bestAnswers(
  answers: readonly DetectionAnswer[],
  { briefs, rivals }: DetectionRequest,
): DetectionAnswer[] {
  const groups = [rivals, ...[...briefs.keys()].flatMap((id) => (rivals.includes(id) ? [] : [[id]]))];
  return groups.flatMap((ids) => bestLead(answers.filter(({ id }) => ids.includes(id))) ?? []);
}

/** A detector's work on its own thread: one searcher for each object, all on one frame. */
export class SearchDesk {
  private readonly entries = new Map<number, Entry>();

  constructor(
    private readonly engine: Engine,
    private readonly share: SearchShare = WHOLE_SEARCH,
  ) {}

  /** Without `parts`, the model stays. */
  setTarget(id: number, { views, settings }: Omit<DetectionTarget, "parts">, parts?: readonly ModelPart[]): void {
    if (parts) {
      this.forget(id);
      const searcher = this.engine.createSearcher(parts);
      if (searcher) this.entries.set(id, { searcher, passedOver: { near: 0, anywhere: 0 } });
    }
    this.entries.get(id)?.searcher.setTarget(views, settings);
  }

  detect(request: DetectionRequest): DetectionAnswer[] {
    const { frame, camera, options, scope, briefs, rivals, placed } = request;
    this.engine.setFrame(frame, camera, options);
    for (const [id, { searcher }] of this.entries) searcher.place(placed.get(id));
    const answers: DetectionAnswer[] = [];
    const note = (id: number, lead: Lead | undefined): boolean => {
      if (lead) answers.push({ ...lead, id });
      return lead !== undefined && lead.margin >= 0;
    };
    const task = { scope, share: this.share };
    const group = [...briefs].flatMap(([id, brief]) => {
      const entry = this.entries.get(id);
      if (!entry) return [];
      const search = (): boolean => note(id, entry.searcher.search(task, brief));
      if (rivals.includes(id))
        return { entry, search, probe: () => entry.searcher.probe(task, brief), passedOver: entry.passedOver[scope] };
      search();
      return [];
    });
    searchInTurn(group, ({ entry, search, passedOver }, hasTurn) => {
      entry.passedOver[scope] = passedOver;
      return hasTurn && search();
    });
    // A rival that has no init pose may fit better than the one that is found at its own.
    const winner = answers.find(({ id, way, margin }) => rivals.includes(id) && way === "initPose" && margin >= 0);
    for (const id of winner ? rivals : []) if (id !== winner?.id) note(id, this.entries.get(id)?.searcher.challenge());
    return bestAnswers(answers, request);
  }

  forget(id: number): void {
    this.entries.get(id)?.searcher.dispose();
    this.entries.delete(id);
  }
}
