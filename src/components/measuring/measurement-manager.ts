import type { AbstractMesh } from "@babylonjs/core/Meshes/abstractMesh.js";
import { Observable, type Observer } from "@babylonjs/core/Misc/observable.js";
import type { Scene } from "@babylonjs/core/scene.js";
import type { AdvancedDynamicTexture } from "@babylonjs/gui/2D/advancedDynamicTexture.js";
import type { LengthUnit } from "../../config/types.js";
import { METRES_PER_UNIT } from "../../config/units.js";
import type { Measurements } from "../../measure/measurements.js";
import type { ImagePoint, Measurement, Point, Projection } from "../../measure/types.js";
import { checkChoice } from "../base/checks.js";
import { notify } from "../base/notify.js";
import { applyOptions } from "../base/options.js";
import type { ModelTracker } from "../model-tracker.js";
import { CameraBackground } from "../view/camera-background.js";
import { mainCamera } from "../view/camera-view.js";
import { ImageFit, type Size } from "../view/image-fit.js";
import { type Drawing, marksOf } from "./cue-marks.js";
import { CueOverlay } from "./cue-overlay.js";
import { MeasuredObject } from "./measured-object.js";
import { listenForPoints } from "./point-input.js";

export type MeasurementManagerOptions = Partial<
  Pick<MeasurementManager, "showCues" | "snapToCorners" | "pickOnModel" | "isPickable" | "unit">
>;

/**
 * Draws the selected measurement and its cues over the camera image, and lets users place and drag its points.
 * Create it before tracking is paused: it learns of the image and the pose with each frame.
 *
 * @example
 * const manager = new MeasurementManager(tracker, new Measurements({ measurements, references, cues }));
 * manager.select("SNDF");
 * manager.placePoints();
 */
export class MeasurementManager {
  /** Off, only the selected measurement's own points and line are drawn. */
  showCues = true;
  snapToCorners = true;
  /** Off, every point is one of the image, even on the object. */
  pickOnModel = true;
  /** Whether points can be placed on a mesh at or below the tracked node. */
  isPickable: (mesh: AbstractMesh) => boolean = () => true;
  /** The user has placed or dragged the point of this name, and let go of it. */
  readonly onPointPlacedObservable = new Observable<string>();

  private readonly scene: Scene;
  private readonly tracker: ModelTracker | undefined;
  private readonly object: MeasuredObject | undefined;
  private readonly overlay: CueOverlay;
  private readonly observers: Pick<Observer<unknown>, "remove">[];
  private shownUnit: LengthUnit = "mm";
  private selection: Measurement | undefined;
  private waiting: string[] = [];
  private still: { readonly image: ImageBitmap; readonly background: CameraBackground } | undefined;

  /** @param subject The object to measure; or a scene, to measure in stills alone. */
  constructor(
    subject: ModelTracker | Scene,
    readonly measurements: Measurements,
    { unit, ...options }: MeasurementManagerOptions = {},
  ) {
    applyOptions("MeasurementManager", this, options, ["showCues", "snapToCorners", "pickOnModel", "isPickable"]);
    if (unit !== undefined) this.unit = unit;
    const [tracker, scene] = "tracking" in subject ? [subject, subject.tracking.scene] : [undefined, subject];
    this.tracker = tracker;
    this.scene = scene;
    this.object = tracker && new MeasuredObject(tracker, (mesh) => this.isPickable(mesh));
    this.overlay = new CueOverlay(scene);
    this.observers = [
      scene.onBeforeRenderObservable.add(() => this.draw()),
      scene.onDisposeObservable.add(() => this.dispose()),
      listenForPoints(scene, {
        press: (place, reach) => this.press(place, reach),
        drag: (name, place, reach) => this.move(name, place, reach),
        release: (name) => notify(this.onPointPlacedObservable, name),
      }),
    ];
  }

  /** Of the lengths that are shown; `mm` by default. `Measurements` keeps its own. */
  get unit(): LengthUnit {
    return this.shownUnit;
  }

  set unit(unit: LengthUnit) {
    checkChoice("unit", unit, Object.keys(METRES_PER_UNIT));
    this.shownUnit = unit;
  }

  /** The layer on which everything is drawn. */
  get texture(): AdvancedDynamicTexture {
    return this.overlay.texture;
  }

  get selected(): string | null {
    return this.selection?.name ?? null;
  }

  /** The point that the next press places. */
  get nextPoint(): string | null {
    return this.waiting[0] ?? null;
  }

  /**
   * Shows a measurement or a point with its cues, or nothing. Presses then place those of its points that are missing.
   *
   * @example
   * list.onchange = () => manager.select(list.value);
   */
  select(name: string | null): void {
    this.selection = name === null ? undefined : this.find(name);
    this.waiting = this.selection?.landmarks.filter((landmark) => !this.measurements.getPoint(landmark)) ?? [];
  }

  /**
   * Removes the selected measurement's points, so that the next presses place them anew.
   *
   * @example
   * againButton.onclick = () => manager.placePoints();
   */
  placePoints(): void {
    for (const landmark of this.selection?.landmarks ?? []) this.measurements.setPoint(landmark, null);
    this.select(this.selected);
  }

  /**
   * Shows a photograph behind the scene and measures in its pixels, until `null` is given. It must stay open meanwhile.
   *
   * @example
   * manager.showStill(await createImageBitmap(file));
   */
  showStill(image: ImageBitmap | null): void {
    if (image !== null && !(image instanceof ImageBitmap && image.width > 0)) {
      throw new TypeError("showStill takes an open ImageBitmap, as createImageBitmap gives, or null.");
    }
    this.still?.background.dispose();
    this.still = image ? { image, background: new CameraBackground(this.scene) } : undefined;
    if (image) this.still?.background.setImage(image);
  }

  /**
   * A value as it is shown: a length in `unit` or in pixels, and a dash if it is missing.
   *
   * @example
   * output.value = manager.format("SNDF"); // "120.0 mm"
   */
  format(name: string): string {
    const value = this.measurements.get(name);
    if (typeof value !== "number") return String(value ?? "–");
    const given = this.measurements.unitOf(name);
    if (given === "px") return `${value.toFixed(1)} px`;
    if (given !== "m" && given !== "mm") return fourDigits(value);
    return `${fourDigits((value * METRES_PER_UNIT[given]) / METRES_PER_UNIT[this.unit])} ${this.unit}`;
  }

  /** Removes the drawing and drops all observers. Disposing the scene does this too. The values stay. */
  dispose(): void {
    for (const observer of this.observers.splice(0)) observer.remove();
    this.showStill(null);
    this.object?.dispose();
    this.overlay.dispose();
    this.onPointPlacedObservable.clear();
  }

  /** The tracked pose says nothing about a still. */
  private get objectInView(): MeasuredObject | undefined {
    return this.still ? undefined : this.object;
  }

  private find(name: string): Measurement {
    const { measurements, landmarks } = this.measurements;
    const measurement = measurements.find((each) => each.name === name);
    if (measurement) return measurement;
    const landmark = landmarks.find((each) => each.name === name);
    if (!landmark) throw new RangeError(`There is no measurement or point "${name}".`);
    return { name, description: "", landmarks: landmark.placeable ? [name] : [] };
  }

  private press(place: ImagePoint, reach: number): string | undefined {
    this.object?.forgetMesh();
    // The app may have set a waiting point meanwhile.
    this.waiting = this.waiting.filter((name) => !this.measurements.getPoint(name));
    const gapTo = ({ at }: { at: ImagePoint }): number => Math.hypot(at[0] - place[0], at[1] - place[1]);
    if (this.waiting.length > 0) return this.move(this.waiting[0], place, reach) ? this.waiting.shift() : undefined;
    const near = this.drawing(this.fit()).handles.filter((handle) => gapTo(handle) <= reach);
    return near.sort((a, b) => gapTo(a) - gapTo(b))[0]?.name;
  }

  /** Says whether the point could go there. */
  private move(name: string, place: ImagePoint, reach: number): boolean {
    const fit = this.fit();
    if (!fit) return false;
    const pixel = fit.toImage(place);
    // Metres and pixels do not mix, so a measurement's other points decide what this one is.
    const others = this.selection?.landmarks.filter((other) => other !== name) ?? [];
    const sibling = others.map((other) => this.measurements.getPoint(other)).find(Boolean);
    const mayPick = this.pickOnModel && sibling?.length !== 2;
    const picked = mayPick ? this.objectInView?.pick(pixel, this.snapToCorners ? reach / fit.zoom : 0) : undefined;
    const mayBePixel = sibling?.length !== 3 && (this.still || this.tracker?.tracking.isPaused);
    const point = picked ?? (mayBePixel ? pixel : undefined);
    if (point) this.measurements.setPoint(name, point);
    return point !== undefined;
  }

  private draw(): void {
    const camera = mainCamera(this.scene);
    const view = this.viewSize();
    const fit = this.fit(view);
    if (camera && fit) this.still?.background.prepare(camera, fit.visibleShare);
    this.overlay.draw(marksOf(this.drawing(fit)), view);
  }

  private drawing(fit: ImageFit | undefined): Drawing {
    const { selection, measurements } = this;
    const project: Projection = (point) => this.objectInView?.project(point) ?? null;
    if (!selection || !fit) return { cues: [], handles: [] };
    const toView = (point: Point | null): ImagePoint | null => {
      const pixel = point?.length === 3 ? project(point) : point;
      return pixel && fit.toView(pixel);
    };
    const handles = selection.landmarks.flatMap((name) => {
      const point = measurements.getPoint(name);
      const at = toView(point);
      return at ? [{ name, at, isOnModel: point?.length === 3 }] : [];
    });
    const shapes = this.showCues ? measurements.cuesFor(selection.name, project) : [];
    const cues = shapes.map((shape) => ({ ...shape, points: shape.points.map((point) => fit.toView(point)) }));
    const [from, to] = selection.ends?.map((end) => toView(measurements.getPoint(end))) ?? [];
    return { cues, handles, length: from && to ? { from, to, text: this.format(selection.name) } : undefined };
  }

  private fit(view: Size = this.viewSize()): ImageFit | undefined {
    const image = this.still?.image ?? this.object?.intrinsics;
    return image && view.width > 0 ? new ImageFit(image, view, this.tracker?.tracking.imageFit ?? "cover") : undefined;
  }

  private viewSize(): Size {
    return this.scene.getEngine().getRenderingCanvasClientRect() ?? { width: 0, height: 0 };
  }
}

/** With no exponent for a large number, which `toPrecision` would write. */
function fourDigits(value: number): string {
  return Math.abs(value) >= 1000 ? value.toFixed(0) : value.toPrecision(4);
}
