import { checkedPose } from "../components/base/checked-pose.js";
import { OVERVIEW_DIRECTION } from "../components/scene/scene-axes.js";
import { refusal } from "../errors/command-error.js";
import type { Bounds } from "../geometry/bounds.js";
import type { Intrinsics } from "../geometry/intrinsics.js";
import { lookAt, type Pose } from "../geometry/pose.js";
import { rotate } from "../geometry/quaternion.js";
import { add, distance, lerp, scale, type Vector3 } from "../geometry/vector.js";
import { turnPoleTo } from "../workspace/layout.js";
import type { GuideViewDefinition } from "./definitions.js";

/** A usual camera: 53 degrees across. */
const USUAL_CAMERA: Intrinsics = { width: 1024, height: 768, fx: 1024, fy: 1024, cx: 511.5, cy: 383.5, skew: 0 };
const MAX_IMAGE_SIDE = 4096;
/** In diagonals of the model's box: it then fills most of the image's height. */
const OVERVIEW_DISTANCE = 1.8;
/** In longer sides of the image. The dark halo keeps the white line visible on a bright object. */
const STROKES = [
  { colour: "#0008", width: 1 / 170 },
  { colour: "#fff", width: 1 / 340 },
];

/** What a guide view needs of its target. */
export interface GuideViewOwner {
  traceEdges(pose: Pose, camera: Intrinsics): Promise<Float32Array>;
  onPoseChanged(view: GuideView): Promise<void>;
}

/** With no definition, one from above and one side. */
export function createGuideViews(
  given: readonly GuideViewDefinition[],
  { min, max }: Bounds,
  upVector: Vector3,
  owner: GuideViewOwner,
): GuideView[] {
  const centre = lerp(min, max, 0.5);
  const direction = rotate(turnPoleTo(upVector), OVERVIEW_DIRECTION);
  const from = add(centre, scale(direction, OVERVIEW_DISTANCE * distance(min, max)));
  return (given.length > 0 ? given : [{ name: "GuideView_0000", from }]).map(
    (view) => new GuideView(view.name, "from" in view ? lookAt(view.from, centre, upVector) : view.pose, owner),
  );
}

/**
 * A place from which tracking can start, and the picture that leads the user there.
 *
 * @example
 * const [front] = target.guideViews;
 * pen.drawImage(await front.getImageAsync(), 0, 0);
 */
export class GuideView {
  /** The camera that `getImageAsync` draws for by default, in pixels. */
  readonly intrinsics: Intrinsics = { ...USUAL_CAMERA };
  private modelToCamera: Pose;

  /** @internal */
  constructor(
    readonly name: string,
    pose: Pose,
    private readonly owner: GuideViewOwner,
  ) {
    this.modelToCamera = checkedPose("pose", pose);
  }

  /** Model to camera (x right, y down, z forward), in metres. */
  get pose(): Pose {
    return this.modelToCamera;
  }

  /**
   * Moves the place from which tracking starts. Images made from now on match it.
   *
   * @example
   * await view.setPoseAsync({ t: [0, 0, 0.5], q: [1, 0, 0, 0] });
   */
  async setPoseAsync(pose: Pose): Promise<void> {
    this.modelToCamera = checkedPose("pose", pose);
    await this.owner.onPoseChanged(this);
  }

  /**
   * The edges of the target's active state from this pose, white on a transparent ground.
   *
   * @example
   * tracking.onIntrinsicDataObservable.addOnce(async (camera) => show(await view.getImageAsync(camera)));
   */
  async getImageAsync(camera: Intrinsics = this.intrinsics): Promise<ImageBitmap> {
    const { width, height, fx, fy } = camera;
    const isSide = (side: number): boolean => Number.isInteger(side) && side > 0 && side <= MAX_IMAGE_SIDE;
    if (!(isSide(width) && isSide(height) && fx > 0 && fy > 0)) {
      throw refusal("intrinsics", `A guide view needs intrinsics in pixels, at most ${MAX_IMAGE_SIDE} a side.`);
    }
    const lines = await this.owner.traceEdges(this.pose, camera);
    const pen = new OffscreenCanvas(width, height).getContext("2d") as OffscreenCanvasRenderingContext2D;
    pen.translate(0.5, 0.5);
    for (let at = 0; at < lines.length; at += 4) {
      pen.moveTo(lines[at], lines[at + 1]);
      pen.lineTo(lines[at + 2], lines[at + 3]);
    }
    pen.lineCap = "round";
    for (const stroke of STROKES) {
      pen.strokeStyle = stroke.colour;
      pen.lineWidth = stroke.width * Math.max(width, height);
      pen.stroke();
    }
    return createImageBitmap(pen.canvas, { premultiplyAlpha: "none" });
  }
}
