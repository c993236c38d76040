import { EVERYWHERE } from "../../geometry/box.js";
import type { Vector3 } from "../../geometry/vector.js";
import { type SearchShare, WHOLE_SEARCH } from "../finding/leads.js";
import type { FitContext } from "../fit-context.js";
import type { Appearance } from "../following/appearance.js";
import { type Clues, type Finding, likeliestFirst } from "../judging/examination.js";
import type { Attempt } from "../judging/proof.js";
import { CloseUps } from "./close-ups.js";
import type { InitView } from "./init-view.js";
import { isWhole, loadInitView, rollsOf } from "./init-views.js";
import { matchAll, probeMatches, type Sampling, type SearchEffort, scaled, search, verifyMatches } from "./search.js";
import { lookAgain } from "./second-look.js";
import { matchTemplates, type Template } from "./template-match.js";
import { likelyUpsOf, stoodUp } from "./upright.js";

/** For as many templates as the default WorkSpace has. */
const FULL_EFFORT: SearchEffort = { seeds: 2400, rough: 120, close: 16, judged: 7 };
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
const DENSITY = 0.05;
/**
 * A WorkSpace below this breadth leaves time for two searches of a frame: a glance, which mostly does, and a thorough
 * one. Each has so many times the usual effort and density.
 */
const NARROW = 0.35;
const GLANCE = { effort: 0.5, density: 0.6 };
const THOROUGH = { effort: 2, density: 2.4 };
/** Of the image's longer side, and of a search's effort; and the density there. */
const BORDER_STRIP = 0.05;
const BORDER_EFFORT = 0.5;
const BORDER_DENSITY = 0.25;
/** Times the usual effort and density: for the upright views, and for a probe. */
const UPRIGHT = { effort: 0.35, density: 2.5 };
const PROBE = { seeds: 0.1, density: 0.2 };
const DEFAULT_IMAGE_SIZE = 640;

/** The learned views of one model, ready to be looked for. */
export class AutoInit {
  /** Made on first use: a tracker whose search runs on another thread never needs them. */
  private loaded: readonly Template[] | undefined;
  private closeUps: CloseUps | undefined;
  private modelUps: readonly Vector3[] | undefined;
  private loadedLooks = "";
  /** Each search tries other rolls and distances than the last. */
  searches = 0;
  /** Of the views, and of the effort. */
  share: SearchShare = WHOLE_SEARCH;
  private probes = 0;

  constructor(
    private readonly context: FitContext,
    private readonly views: readonly InitView[],
  ) {
    const templates = views.reduce((sum, view) => sum + 2 * rollsOf(view).turns + 1, 0);
    context.searchBreadth = Math.min(1, templates / FULL_TEMPLATES);
    context.searchesAreas = views.some((view) => !isWhole(context, view));
  }

  /** Does what the first search would have to, and does it again once the model's colours count differently. */
  prepare(): readonly Template[] {
    const { context } = this;
    const looks = `${context.settings.appearance} ${context.settings.textureSensitivity}`;
    if (this.loaded && looks === this.loadedLooks) return this.loaded;
    this.unload();
    this.loadedLooks = looks;
    const loaded = this.views.map((view) => loadInitView(context, view));
    this.loaded = loaded;
    context.learnedViews = loaded.flatMap(({ view, eye }) => (eye ? [{ view, eye }] : []));
    void context.model.symmetries;
    return loaded;
  }

  get isNarrow(): boolean {
    return this.context.searchBreadth < NARROW;
  }

  /**
   * The likeliest finding by the model's paint, if it has any, and the likeliest by its shape alone.
   * @param isGlance For a narrow WorkSpace. It does not count as a search.
   */
  find(appearance: Appearance, isGlance = false): Finding[] {
    const { context, searches } = this;
    const factors = isGlance ? GLANCE : this.isNarrow ? THOROUGH : { effort: 1, density: 1 };
    const effort = scaled(this.effort, factors.effort);
    const density = factors.density * this.density;
    // The two ways of fitting seeds miss different objects, so they take turns. Print that a model lacks misleads a fit.
    const rematches = !isGlance && (this.isNarrow || searches % 2 === (context.seesPaint ? 1 : 0));
    if (!isGlance) this.searches++;
    const [paintShare, shapeShare] = context.seesPaint ? PAINT_AND_SHAPE[context.paintTrust][searches % 2] : [0, 1];
    const matches = matchTemplates(context, this.ownTemplates(), {
      level: this.level,
      round: isGlance ? searches + 1 : searches,
      rematches,
      shapeDensity: shapeShare * density,
      paintDensity: paintShare * density,
      shapeSeeds: Math.round(shapeShare * effort.seeds),
      paintSeeds: Math.round(paintShare * effort.seeds),
      placeShare: PLACE_SHARE,
    });
    const verify = (usesPaint: boolean, factor: number): Finding[] => {
      return verifyMatches(context, { appearance, usesPaint }, matches(usesPaint), scaled(effort, factor), PLACE_SHARE);
    };
    const byShape = verify(false, shapeShare);
    const alsoPainted = byShape.flatMap(({ byPaint, ...finding }) =>
      byPaint === undefined ? [] : [{ ...finding, byPaint, usesPaint: true, logOdds: byPaint }],
    );
    const byPaint = likeliestFirst([...verify(true, paintShare), ...alsoPainted]);
    const painted = this.settle({ appearance, usesPaint: true }, byPaint, effort, rematches);
    const isShapeAhead =
      !painted ||
      (context.paintTrust !== "proven" && byShape[0]?.logOdds > Math.max(painted.logOdds, WORTH_A_FALLBACK));
    const shaped = isShapeAhead ? this.settle({ appearance, usesPaint: false }, byShape, effort, rematches) : undefined;
    return [painted, shaped].filter((finding) => finding !== undefined);
  }

  /** Comes before `find`, where gravity is known: few views and rolls stand upright, so more of them can be tried. */
  findUpright(appearance: Appearance): Finding | undefined {
    const { context } = this;
    const { up } = context.frame.options;
    if (!up) return undefined;
    this.modelUps ??= likelyUpsOf(this.views);
    const templates = this.modelUps.flatMap((modelUp) =>
      this.ownTemplates().flatMap((template) => stoodUp(template, modelUp, up) ?? []),
    );
    const clues = { appearance, usesPaint: context.usesPaint };
    const effort = scaled(this.effort, UPRIGHT.effort);
    const sampling = { ...this.sampling, density: UPRIGHT.density * this.density };
    return this.settle(clues, search(context, clues, templates, effort, sampling), effort);
  }

  /** Log odds from a small part of a search. */
  probe(appearance: Appearance): number {
    const { context, effort } = this;
    const clues = { appearance, usesPaint: context.usesPaint };
    const sampling = { ...this.sampling, round: this.probes++, density: PROBE.density * this.density };
    const seeds = Math.round(PROBE.seeds * effort.seeds);
    return probeMatches(context, clues, matchAll(context, clues, this.ownTemplates(), seeds, sampling));
  }

  /**
   * Comes after `find`, at every second one, for one border after another. An object that is half out of the image
   * matches half as well, so it stands a chance only against matches that are cut off too.
   */
  findAtBorder(appearance: Appearance): Finding | undefined {
    const { context, searches } = this;
    if (searches % 2 === 1) return undefined;
    const { width, height } = context.frame.camera;
    const strip = BORDER_STRIP * Math.max(width, height);
    const sides = [{ right: strip }, { left: width - strip }, { top: height - strip }, { bottom: strip }];
    const area = { ...EVERYWHERE, ...sides[(searches / 2) % sides.length] };
    const templates = this.prepare().map((template) => ({ ...template, area }));
    const clues = { appearance, usesPaint: context.usesPaint };
    const findings = search(context, clues, templates, scaled(FULL_EFFORT, BORDER_EFFORT), {
      level: this.level,
      density: BORDER_DENSITY,
    });
    return this.settle(clues, findings, FULL_EFFORT);
  }

  /** Comes after `find`. It takes much longer, so it has a turn only at those in between. */
  findCloseUp(): Attempt | undefined {
    const { context, searches } = this;
    if (!context.model.isLarge || context.model.hasDrawnLines) return undefined;
    this.closeUps ??= new CloseUps(context, this.views);
    return this.closeUps.learn() && searches % 2 === 1 ? this.closeUps.find(searches >> 1) : undefined;
  }

  /** Starts again with the first rolls and distances. */
  forget(): void {
    this.searches = this.probes = 0;
  }

  dispose(): void {
    this.unload();
    this.context.searchBreadth = 1;
    this.context.searchesAreas = false;
  }

  private unload(): void {
    this.closeUps?.dispose();
    this.closeUps = undefined;
    for (const { view } of this.loaded ?? []) this.context.kernels.call.release(view);
    this.context.learnedViews = [];
  }

  private ownTemplates(): readonly Template[] {
    const { index, count } = this.share;
    return this.prepare().filter((_, at) => at % count === index);
  }

  /** From 0 to 1: how much of the default WorkSpace's effort this one needs. */
  private get narrowing(): number {
    return Math.sqrt(Math.max(MIN_BREADTH, this.context.searchBreadth));
  }

  private get effort(): SearchEffort {
    // Clutter takes most of the rough fits, and there is as much of it whatever the WorkSpace.
    const rough = FULL_EFFORT.rough * Math.sqrt(this.narrowing);
    return scaled({ ...scaled(FULL_EFFORT, this.narrowing), rough }, 1 / this.share.count);
  }

  private get density(): number {
    return DENSITY / this.narrowing;
  }

  private get sampling(): Sampling {
    return { level: this.level, round: this.searches, placeShare: PLACE_SHARE, rematches: false };
  }

  /** The finest pyramid level that is no larger than `maxImageSize`. */
  private get level(): number {
    const { width, height } = this.context.frame.camera;
    const { maxImageSize = DEFAULT_IMAGE_SIZE } = this.context.settings;
    return Math.max(0, Math.ceil(Math.log2(Math.max(width, height) / maxImageSize)));
  }

  private settle(
    clues: Clues,
    findings: readonly Finding[],
    effort: SearchEffort,
    rematches = false,
  ): Finding | undefined {
    const sampling = { level: this.level, density: 1 / this.narrowing, rematches };
    return lookAgain(this.context, clues, findings, this.prepare(), effort, sampling);
  }
}
