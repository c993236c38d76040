import type { Intrinsics } from "../../geometry/intrinsics.js";
import { compose, invert, type Pose } from "../../geometry/pose.js";
import type { Frame, FrameOptions } from "../types.js";
import type { DetectionAnswer, DetectionRequest, DetectionTarget, Detector } from "./detector.js";
import type { Lead, SearchBrief, SearchScope } from "./leads.js";

/** One object whose searches run elsewhere. */
export interface SearchClient {
  /** A new object after every change. */
  readonly target: DetectionTarget;
  /** Whether AutoInit's views are there or on their way. */
  readonly usesAutoInit: boolean;
  readonly isUrgent: boolean;
  /** In metres, while it is seen. */
  readonly seenPose: Pose | undefined;
  brief(scope: SearchScope): SearchBrief | undefined;
  onLead(lead: Lead): void;
  onFailure(error: unknown): void;
}

/** The frame that has just been tracked. */
export interface TrackedMoment {
  readonly frame: Frame;
  /** The corrected one. */
  readonly camera: Intrinsics;
  readonly options: FrameOptions;
  readonly cameraToWorld: Pose | undefined;
}

interface Seat {
  readonly id: number;
  sentTarget?: DetectionTarget;
  wantsAnswer: boolean;
}

interface Seated {
  readonly client: SearchClient;
  readonly seat: Seat;
}

const SCOPES: readonly SearchScope[] = ["near", "anywhere"];

/** Keeps a platform's detector busy with one frame at a time, and drops answers that have gone out of date. */
export class RemoteSearch {
  private readonly seats = new Map<SearchClient, Seat>();
  private nextId = 0;
  private detector: Detector | undefined;
  private isBusy = false;
  private lastScope: SearchScope = "anywhere";
  private latest: { answers: readonly DetectionAnswer[]; cameraToWorld: Pose | undefined } | undefined;

  constructor(private readonly createDetector: () => Detector) {}

  join(client: SearchClient): void {
    this.seats.set(client, { id: this.nextId++, wantsAnswer: false });
  }

  dropAnswer(client: SearchClient): void {
    const seat = this.seats.get(client);
    if (seat) seat.wantsAnswer = false;
  }

  /** The detector goes with the last object that it knows. */
  leave(client: SearchClient): void {
    const seat = this.seats.get(client);
    this.seats.delete(client);
    if (seat?.sentTarget) this.detector?.forget(seat.id);
    if ([...this.seats.values()].some(({ sentTarget }) => sentTarget)) return;
    this.detector?.dispose();
    this.detector = undefined;
  }

  /** Before a frame is tracked: hands out what has been found since the last. */
  deliver(cameraToWorld: Pose | undefined): void {
    if (!this.latest) return;
    const { answers, cameraToWorld: before } = this.latest;
    this.latest = undefined;
    const motion = cameraToWorld && before && compose(invert(cameraToWorld), before);
    for (const [client, { id, wantsAnswer, sentTarget }] of this.seats) {
      const lead = wantsAnswer && sentTarget === client.target && answers.find((answer) => answer.id === id);
      if (lead) client.onLead({ ...lead, carried: motion && compose(motion, lead.pose) });
    }
  }

  /** After it. Returns at once, and keeps no reference to the pixels. */
  offer(moment: TrackedMoment, clients: readonly SearchClient[], rivals: readonly SearchClient[]): void {
    if (this.isBusy || this.latest) return;
    const seated = clients.flatMap((client) => {
      const seat = this.seats.get(client);
      return seat ? { client, seat } : [];
    });
    // The detector is readied before it is needed, so that the first loss is as short as any.
    if (!moment.options.isLive && !seated.some(({ client }) => client.usesAutoInit)) return;
    const stale = seated.filter(({ client, seat }) => seat.sentTarget !== client.target);
    const request = this.requestFor(moment, seated, rivals);
    if (stale.length > 0 || request) void this.run(stale, request, moment.cameraToWorld);
  }

  /** The scopes take turns, unless an object has only just been lost. */
  private requestFor(
    { frame, camera, options }: TrackedMoment,
    seated: readonly Seated[],
    rivals: readonly SearchClient[],
  ): DetectionRequest | undefined {
    const isNearDue = this.lastScope === "anywhere" || seated.some(({ client }) => client.isUrgent);
    for (const scope of isNearDue ? SCOPES : SCOPES.toReversed()) {
      const briefs = new Map<number, SearchBrief>();
      for (const { client, seat } of seated) {
        const brief = client.brief(scope);
        if (brief) briefs.set(seat.id, brief);
      }
      if (briefs.size === 0) continue;
      const ids = seated.flatMap(({ client, seat }) => (rivals.includes(client) ? seat.id : []));
      for (const { seat } of seated) seat.wantsAnswer = briefs.has(seat.id) || ids.includes(seat.id);
      this.lastScope = scope;
      const placed = new Map(
        seated.flatMap(({ client, seat }) => (client.seenPose ? [[seat.id, client.seenPose]] : [])),
      );
      return { frame, camera, options: { ...options, refineFocalLength: false }, scope, briefs, rivals: ids, placed };
    }
    return undefined;
  }

  private async run(
    stale: readonly Seated[],
    given: DetectionRequest | undefined,
    cameraToWorld?: Pose,
  ): Promise<void> {
    this.isBusy = true;
    let { detector } = this;
    try {
      const own = detector ?? this.createDetector();
      detector = this.detector = own;
      const mustKeep = given && stale.length > 0;
      const request = mustKeep
        ? { ...given, frame: { ...given.frame, data: new Uint8Array(given.frame.data) } }
        : given;
      for (const { client, seat } of stale) seat.sentTarget = client.target;
      if (stale.length > 0) await Promise.all(stale.map(({ client, seat }) => own.setTarget(seat.id, client.target)));
      if (request) this.latest = { answers: await own.detect(request), cameraToWorld };
    } catch (error) {
      if (detector === this.detector) for (const client of [...this.seats.keys()]) client.onFailure(error);
    } finally {
      this.isBusy = false;
    }
  }
}
