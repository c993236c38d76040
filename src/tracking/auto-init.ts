import { type Pose, transformPoint } from "../geometry/pose.js";
import { distance, length, normalize } from "../geometry/vector.js";
import type { Appearance } from "./appearance.js";
import { distinct, FITS_APART } from "./distinct.js";
import { type Attempt, polish } from "./examination.js";
import type { InitView } from "./init-view.js";
import { loadInitView } from "./init-views.js";
import { search } from "./search.js";
import { areaAround, type Template } from "./template-match.js";
import type { Workbench } from "./workbench.js";

const ROUGH_CANDIDATES = 120;
const FINE_CANDIDATES = 4;
/**
 * The best fit elsewhere in the image shows what its clutter can do, and a find must beat that by this ratio. The bar
 * stays within these limits, the upper one so that two of the same object do not cancel out.
 */
const LEAD = 1.45;
const MIN_EVIDENCE = 0.84;
const MAX_EVIDENCE = 0.98;
/** The least evidence that polishing may lift far enough. */
const WORTH_POLISHING = 0.35;
/** A near-symmetric object fits well in several ways, so those with this share of the best evidence are polished too. */
const CLOSE_RIVAL = 0.55;
const MAX_POLISHED = 3;
/**
 * The place is found more surely than the side. So a find with this evidence, unless it has this agreement too, has
 * every view tried again in its place, within these pixels.
 */
const WORTH_A_SECOND_LOOK = 0.5;
const BEYOND_DOUBT = 0.6;
const PLACE_PIXELS = 12;
const SECOND_LOOK = { rough: 32, fine: 2, placeShare: 1 };
const DEFAULT_IMAGE_SIZE = 640;

/** Whether neither origin is seen within the other model's radius. */
function areApart({ t: a }: Pose, { t: b }: Pose): boolean {
  return distance(normalize(a), normalize(b)) * Math.min(length(a), length(b)) > 1;
}

function placedAt({ frame }: Workbench, template: Template, pose: Pose): Template {
  const aim = transformPoint(pose, template.aim);
  const distances = { count: 1, nearest: aim[2], ratio: 1 };
  return { ...template, distances, area: areaAround(frame.camera, aim, PLACE_PIXELS) };
}

/** The learned views of one model, ready to be looked for. */
export class AutoInit {
  /** Made on first use: a tracker whose search runs on another thread never needs them. */
  private templates: readonly Template[] | undefined;

  constructor(
    private readonly bench: Workbench,
    private readonly views: readonly InitView[],
  ) {}

  /** @param maxImageSize Pixels: the frame is halved until it is no larger. Templates are matched at half of that. */
  find(appearance: Appearance, maxImageSize: number = DEFAULT_IMAGE_SIZE): Attempt {
    this.templates ??= this.views.map((view) => loadInitView(this.bench, view));
    const { width, height } = this.bench.frame.camera;
    const level = Math.max(0, 1 + Math.ceil(Math.log2(Math.max(width, height) / maxImageSize)));
    const findings = search(this.bench, appearance, this.templates, {
      rough: ROUGH_CANDIDATES,
      fine: FINE_CANDIDATES,
      level,
    });
    const [first] = findings;
    if (first?.evidence > WORTH_A_SECOND_LOOK && first.agreement < BEYOND_DOUBT) {
      const inPlace = this.templates.map((template) => placedAt(this.bench, template, first.pose));
      findings.push(...search(this.bench, appearance, inPlace, { ...SECOND_LOOK, level }));
      findings.sort((a, b) => b.evidence - a.evidence);
    }
    const bar = Math.max(WORTH_POLISHING, CLOSE_RIVAL * findings[0]?.evidence);
    const contenders = distinct(findings, MAX_POLISHED, FITS_APART).filter(({ evidence }) => evidence > bar);
    const polished = contenders.map((contender) => polish(this.bench, appearance, contender));
    const [finding = findings[0]] = polished.sort((a, b) => b.evidence - a.evidence);
    if (!finding) return { finding, convincing: false };
    const rival = findings.find(({ pose }) => areApart(pose, finding.pose))?.evidence ?? 0;
    return { finding, convincing: finding.evidence >= Math.min(MAX_EVIDENCE, Math.max(MIN_EVIDENCE, LEAD * rival)) };
  }

  dispose(): void {
    for (const { view } of this.templates ?? []) this.bench.kernels.call.release(view);
  }
}
