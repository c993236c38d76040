import { ArcRotateCamera } from "@babylonjs/core/Cameras/arcRotateCamera.js";
import { Engine } from "@babylonjs/core/Engines/engine.js";
import { Color4 } from "@babylonjs/core/Maths/math.color.js";
import { type Matrix, Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { Observable } from "@babylonjs/core/Misc/observable.js";
import { Scene } from "@babylonjs/core/scene.js";
import type { Calibration } from "babylon-model-tracker";
import { createWorkbench } from "./workbench.js";

const WIDTH = 640;
const HEIGHT = 480;
const FOCAL_PIXELS = 640;
const FRAME_SECONDS = 1 / 30;
/** Steps of this size never come back to the same side. */
const GOLDEN_ANGLE = Math.PI * (3 - Math.sqrt(5));
/** Of the way that is left, in each frame. */
const APPROACH_SHARE = 0.12;

/** Films the workbench into a canvas, from a scene of its own that the tracker knows nothing of. */
export class SimulatedCamera {
  readonly canvas = Object.assign(document.createElement("canvas"), { width: WIDTH, height: HEIGHT });
  readonly calibration: Calibration = {
    width: WIDTH,
    height: HEIGHT,
    fx: FOCAL_PIXELS / WIDTH,
    fy: FOCAL_PIXELS / HEIGHT,
    cx: 0.5,
    cy: 0.5,
  };
  /** After each image, with the camera's world matrix. */
  readonly onFilmedObservable = new Observable<Matrix>();
  private readonly engine = new Engine(this.canvas, true, { alpha: false });
  readonly scene = new Scene(this.engine);
  private readonly camera = new ArcRotateCamera("lens", 0, 0, 1, Vector3.Zero(), this.scene);
  /** The real pump's parts, which can be taken off the bench. */
  readonly pumpParts = createWorkbench(this.scene);
  isWalking = false;
  private seconds = 0;
  private side = 0;
  /** Radians that are left to go round. */
  private turn = 0;

  constructor() {
    this.engine.setSize(WIDTH, HEIGHT);
    this.engine.maxFPS = 1 / FRAME_SECONDS;
    this.camera.fov = 2 * Math.atan(HEIGHT / 2 / FOCAL_PIXELS);
    this.scene.clearColor = new Color4(0.2, 0.17, 0.14, 1);
  }

  switchOn(): void {
    this.holdAtStart();
    this.carryOn();
  }

  /** Films on from where it was switched off. */
  carryOn(): void {
    this.engine.runRenderLoop(() => this.film());
  }

  switchOff(): void {
    this.engine.stopRenderLoop();
  }

  /** Points roughly at the outline and waits, as a person would. */
  holdAtStart(): void {
    this.seconds = 0;
    this.isWalking = false;
  }

  walkAround(): void {
    this.isWalking = true;
  }

  /** Cuts to a quite different view of the pump, which no tracker can follow. */
  jump(): void {
    this.side += GOLDEN_ANGLE;
    this.seconds += 3;
  }

  /** Cuts to one side of the bench, in radians from the start, and goes round from there to another. */
  approach(from: number, to = from): void {
    this.holdAtStart();
    this.side = from;
    this.turn = to - from;
  }

  private film(): void {
    this.side += APPROACH_SHARE * this.turn;
    this.turn *= 1 - APPROACH_SHARE;
    // Time passes by the frame, so a slow machine sees slow motion instead of jumps.
    if (this.isWalking) this.seconds += FRAME_SECONDS;
    const wave = (period: number): number => Math.sin((2 * Math.PI * this.seconds) / period);
    const { camera } = this;
    camera.target.set(3.5 * wave(7) + 0.15 * wave(0.9), 5 + 1.5 * wave(5) + 0.15 * wave(1.3), 0);
    camera.alpha = this.side - 1.08 - 1.5 * wave(20);
    camera.beta = 1.02 - 0.16 * wave(9);
    camera.radius = 46 + 7 * wave(13);
    this.scene.render();
    this.onFilmedObservable.notifyObservers(camera.getWorldMatrix());
  }
}
