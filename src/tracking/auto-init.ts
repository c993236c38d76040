import { EVERYWHERE } from "../geometry/box.js";
import { compose, type Pose, transformPoint } from "../geometry/pose.js";
import type { Appearance } from "./appearance.js";
import { CloseUps } from "./close-ups.js";
import { isInOnePlace } from "./distinct.js";
import { type Clues, type Finding, leadInPlace, likeliestFirst, polish, rivalsOf } from "./examination.js";
import type { InitView } from "./init-view.js";
import { isWhole, loadInitView, rollsOf } from "./init-views.js";
import { type Attempt, isBeyondDoubt } from "./proof.js";
import { type SearchEffort, search, verifyMatches } from "./search.js";
import { areaAround, matchTemplates, type Template } from "./template-match.js";
import type { Workbench } from "./workbench.js";

/** For as many templates as the default WorkSpace has. */
const FULL_EFFORT: SearchEffort = { seeds: 2400, rough: 300, close: 36, judged: 10 };
const FULL_TEMPLATES = 3000;
/** The least share of the default WorkSpace that the effort is cut down for. */
const MIN_BREADTH = 1 / 16;
/**
 * The shares of that effort that go into a painted model's colours and into its shape alone, by what is known of them.
 * Every second search leans the other way, as even true colours can be lost in shadow or glare.
 */
const PAINT_AND_SHAPE = {
  proven: [
    [1, 0.25],
    [0.6, 0.6],
  ],
  unknown: [
    [1, 0.25],
    [0.4, 0.9],
  ],
  refuted: [
    [0.25, 1],
    [0.25, 1],
  ],
} as const;
/** Log odds from which a find by shape alone is looked at closely, although the model has colours. */
const WORTH_A_FALLBACK = -2;
const PLACE_SHARE = 0.07;
/**
 * The share of the rolls and distances that is tried all over the image, for the default WorkSpace. A narrower one
 * has fewer neighbours to make up for what is left out, and gets more.
 */
const DENSITY = 0.12;
/** The place is found more surely than the side, so from these log odds on every view is tried again in that place. */
const WORTH_A_SECOND_LOOK = -5;
const SECOND_LOOK = 0.25;
/** Model radii by which the aim may then be off, and the distances tried each way. */
const PLACE_REACH = 0.25;
const PLACE_DISTANCES = 1;
/** How many of a find's near-symmetries are judged, and the radians by which one may be outside the WorkSpace. */
const RIVALS = 3;
const WORKSPACE_LEEWAY = 0.5;
/** Of the image's longer side, and of a search's effort; and the density there. */
const BORDER_STRIP = 0.05;
const BORDER_EFFORT = 0.5;
const BORDER_DENSITY = 0.25;
const DEFAULT_IMAGE_SIZE = 640;

function share(effort: SearchEffort, factor: number): SearchEffort {
  const part = (count: number, least: number): number => Math.max(least, Math.round(factor * count));
  return {
    seeds: part(effort.seeds, 1),
    rough: part(effort.rough, 1),
    close: part(effort.close, 6),
    judged: part(effort.judged, 2),
  };
}

function placedAt({ frame: { camera } }: Workbench, template: Template, pose: Pose): Template {
  const aim = transformPoint(pose, template.aim);
  const { ratio } = template.distances;
  const distances = { count: 2 * PLACE_DISTANCES + 1, nearest: aim[2] / ratio ** PLACE_DISTANCES, ratio };
  return { ...template, distances, area: areaAround(camera, aim, (PLACE_REACH * camera.fx) / aim[2]) };
}

/** The learned views of one model, ready to be looked for. */
export class AutoInit {
  /** Made on first use: a tracker whose search runs on another thread never needs them. */
  private loaded: readonly Template[] | undefined;
  private closeUps: CloseUps | undefined;
  private loadedLooks = "";
  /** Each search tries other rolls and distances than the last. */
  searches = 0;

  constructor(
    private readonly bench: Workbench,
    private readonly views: readonly InitView[],
  ) {
    const templates = views.reduce((sum, view) => sum + 2 * rollsOf(view).turns + 1, 0);
    bench.searchBreadth = Math.min(1, templates / FULL_TEMPLATES);
    bench.searchesAreas = views.some((view) => !isWhole(bench, view));
  }

  /** Does what the first search would have to, and does it again once the model's colours count differently. */
  prepare(): readonly Template[] {
    const { bench } = this;
    const looks = `${bench.settings.appearance} ${bench.settings.textureSensitivity}`;
    if (this.loaded && looks === this.loadedLooks) return this.loaded;
    this.dispose();
    this.loadedLooks = looks;
    const loaded = this.views.map((view) => loadInitView(bench, view));
    this.loaded = loaded;
    bench.learnedViews = loaded.flatMap(({ view, eye }) => (eye ? [{ view, eye }] : []));
    void bench.model.symmetries;
    return loaded;
  }

  /** The likeliest finding by the model's paint, if it has any, and the likeliest by its shape alone. */
  find(appearance: Appearance): Finding[] {
    const { bench } = this;
    const templates = this.prepare();
    const narrowing = Math.sqrt(Math.max(MIN_BREADTH, bench.searchBreadth));
    // Clutter takes most of the rough fits, and there is as much of it whatever the WorkSpace.
    const effort = { ...share(FULL_EFFORT, narrowing), rough: Math.round(FULL_EFFORT.rough * Math.sqrt(narrowing)) };
    const density = DENSITY / narrowing;
    const [paintShare, shapeShare] = bench.seesPaint ? PAINT_AND_SHAPE[bench.paintTrust][this.searches % 2] : [0, 1];
    const matches = matchTemplates(bench, templates, {
      level: this.level,
      round: this.searches++,
      shapeDensity: shapeShare * density,
      paintDensity: paintShare * density,
      shapeSeeds: Math.round(shapeShare * effort.seeds),
      paintSeeds: Math.round(paintShare * effort.seeds),
      placeShare: PLACE_SHARE,
    });
    const verify = (usesPaint: boolean, factor: number): Finding[] => {
      return verifyMatches(bench, { appearance, usesPaint }, matches(usesPaint), share(effort, factor), PLACE_SHARE);
    };
    const byShape = verify(false, shapeShare);
    const alsoPainted = byShape.flatMap(({ byPaint, ...finding }) =>
      byPaint === undefined ? [] : [{ ...finding, byPaint, usesPaint: true, logOdds: byPaint }],
    );
    const byPaint = likeliestFirst([...verify(true, paintShare), ...alsoPainted]);
    const painted = this.settle({ appearance, usesPaint: true }, byPaint, effort);
    const isShapeAhead =
      !painted || (bench.paintTrust !== "proven" && byShape[0]?.logOdds > Math.max(painted.logOdds, WORTH_A_FALLBACK));
    const shaped = isShapeAhead ? this.settle({ appearance, usesPaint: false }, byShape, effort) : undefined;
    return [painted, shaped].filter((finding) => finding !== undefined);
  }

  /**
   * Comes after `find`, at every second one, for one border after another. An object that is half out of the image
   * matches half as well, so it stands a chance only against matches that are cut off too.
   */
  findAtBorder(appearance: Appearance): Finding | undefined {
    const { bench, searches } = this;
    if (searches % 2 === 1) return undefined;
    const { width, height } = bench.frame.camera;
    const strip = BORDER_STRIP * Math.max(width, height);
    const sides = [{ right: strip }, { left: width - strip }, { top: height - strip }, { bottom: strip }];
    const area = { ...EVERYWHERE, ...sides[(searches / 2) % sides.length] };
    const templates = this.prepare().map((template) => ({ ...template, area }));
    const clues = { appearance, usesPaint: bench.usesPaint };
    const findings = search(bench, clues, templates, share(FULL_EFFORT, BORDER_EFFORT), this.level, BORDER_DENSITY);
    return this.settle(clues, findings, FULL_EFFORT);
  }

  /** Comes after `find`. It takes much longer, so it has a turn only at those in between. */
  findCloseUp(): Attempt | undefined {
    const { bench, searches } = this;
    if (!bench.model.isLarge || bench.model.hasDrawnLines) return undefined;
    this.closeUps ??= new CloseUps(bench, this.views);
    return this.closeUps.learn() && searches % 2 === 1 ? this.closeUps.find(searches >> 1) : undefined;
  }

  dispose(): void {
    this.closeUps?.dispose();
    this.closeUps = undefined;
    for (const { view } of this.loaded ?? []) this.bench.kernels.call.release(view);
    this.bench.learnedViews = [];
  }

  /** The finest pyramid level that is no larger than `maxImageSize`. */
  private get level(): number {
    const { width, height } = this.bench.frame.camera;
    const { maxImageSize = DEFAULT_IMAGE_SIZE } = this.bench.settings;
    return Math.max(0, Math.ceil(Math.log2(Math.max(width, height) / maxImageSize)));
  }

  /** Looks for a better pose in the place of the first finding. */
  private settle(clues: Clues, [first, ...others]: readonly Finding[], effort: SearchEffort): Finding | undefined {
    const { bench } = this;
    if (!(first?.logOdds > WORTH_A_SECOND_LOOK)) return first;
    const inPlace = isBeyondDoubt(first) ? [] : this.prepare().map((template) => placedAt(bench, template, first.pose));
    const findings = likeliestFirst([
      first,
      ...others,
      ...search(bench, clues, inPlace, share(effort, SECOND_LOOK), this.level, 1),
    ]);
    const [{ pose }] = findings;
    const symmetries = bench.model.symmetries.filter(
      ({ isExact, motion }) =>
        (clues.usesPaint || !isExact) && bench.learnedViewNear(compose(pose, motion), WORKSPACE_LEEWAY),
    );
    const [best] = [
      ...findings.filter((finding) => isInOnePlace(finding.pose, pose)),
      ...rivalsOf(bench, clues, pose, symmetries, RIVALS),
    ].sort((a, b) => leadInPlace(b, a));
    return polish(bench, clues, best);
  }
}
