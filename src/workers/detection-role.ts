import { Engine } from "../tracking/engine.js";
import type { DetectionAnswer, DetectionRequest, DetectionTarget } from "../tracking/finding/detector.js";
import type { SearchShare } from "../tracking/finding/leads.js";
import { SearchDesk } from "../tracking/finding/search-desk.js";
import type { ModelPart } from "../tracking/types.js";
import { holdLock, type Outcome, toOutcome, type WorkerLifeSign } from "./worker-protocol.js";

/** What a detection worker offers: see `SearchDesk`. `open` comes first. */
export interface DetectionApi extends WorkerLifeSign {
  open(share: SearchShare): Promise<Outcome<void>>;
  setTarget(id: number, target: Omit<DetectionTarget, "parts">, parts?: readonly ModelPart[]): Promise<Outcome<void>>;
  detect(request: DetectionRequest): Promise<Outcome<DetectionAnswer[]>>;
  forget(id: number): Promise<Outcome<void>>;
}

export function detectionRole(): DetectionApi {
  const loading = Engine.create();
  let opening: Promise<SearchDesk>;
  const atDesk = <Result>(work: (desk: SearchDesk) => Result): Promise<Outcome<Result>> =>
    toOutcome(() => opening.then(work));
  return {
    holdLock,
    open(share) {
      opening = loading.then((engine) => new SearchDesk(engine, share));
      return atDesk(() => {});
    },
    setTarget: (id, target, parts) => atDesk((desk) => desk.setTarget(id, target, parts)),
    detect: (request) => atDesk((desk) => desk.detect(request)),
    forget: (id) => atDesk((desk) => desk.forget(id)),
  };
}
