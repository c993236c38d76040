// Runs in the page: an app on an emulated phone or headset. Tests reach it as the global `lab`.
import { FreeCamera } from "@babylonjs/core/Cameras/freeCamera.js";
import { Engine } from "@babylonjs/core/Engines/engine.js";
import { Matrix, Quaternion, Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { Scene } from "@babylonjs/core/scene.js";
import { metaQuest3, XRDevice } from "iwer";
import { ModelTracker, PosterTracker, TrackingManager } from "../../../dist/index.js";
import { ModelTargetManager } from "../../../dist/model-targets.js";
import { TrackingXR } from "../../../dist/xr.js";
import { BLOCKS, CALIBRATION } from "./object.js";
import { buildObject, OBJECT_POSITION, OBJECT_ROTATION, projectionOf, Room } from "./xr-room.js";

const DELAY_MS = 100;
const DISTANCE = 0.4;
const IPD = 0.064;
/** Larger than a tracking image, and off centre. */
const PHONE_LENS = { width: 960, height: 720, fx: 0.95, fy: (0.95 * 4) / 3, cx: 0.48, cy: 0.54 };
/** A Quest 3's left camera, seen from between the eyes. */
const HEADSET_CAMERA = Matrix.RotationX((-11.2 * Math.PI) / 180).multiply(Matrix.Translation(-0.032, 0.02, -0.025));
const FLIP_AXES = Matrix.Scaling(1, -1, -1);

const pause = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));
const toPose = (matrix) => ({
  t: matrix.getTranslation().asArray(),
  q: Quaternion.FromRotationMatrix(matrix).asArray(),
});

function worstGap(truth, shown) {
  const corners = BLOCKS.flatMap(({ size, centre }) =>
    [-0.5, 0.5].map((half) => new Vector3(...size).scale(half).add(new Vector3(...centre))),
  );
  const apart = (corner) =>
    Vector3.Distance(Vector3.TransformCoordinates(corner, truth), Vector3.TransformCoordinates(corner, shown));
  return Math.max(...corners.map(apart)) / DISTANCE;
}

class XRLab {
  readonly room = new Room();
  readonly engine = new Engine(document.body.appendChild(document.createElement("canvas")), false);
  readonly scene = new Scene(this.engine);
  readonly tracking = new TrackingManager(this.scene);
  /** Each change of state, with what carries the object. */
  readonly states = [];
  /** Of the Model Target, if the object is one. */
  readonly statuses = [];
  readonly issues = [];
  readonly streams = [];
  /** For each XR frame: the worst corner's distance from its true place, as a share of the viewing distance. */
  errors = [];
  /** How far the camera had gone on by the time a result came, in the same shares. */
  furthestLag = 0;
  frameCount = 0;
  imageWidth = 0;
  view = { around: 0.6, away: 0 };
  /** Where the device takes the room's origin to be. */
  origin = Matrix.Identity();
  /** Of the camera that `getUserMedia` opens, and what the app says of it. */
  lens = CALIBRATION;
  givenLens = CALIBRATION;
  device;
  node;
  tracker;
  xr;
  private readonly feed = Object.assign(document.createElement("canvas"), { width: 640, height: 480 });
  /** Called with the time at which the tracker's own video element shows each image. */
  private onShown;

  constructor(
    readonly kind,
    rightHanded,
  ) {
    const { scene, tracking } = this;
    scene.useRightHandedSystem = rightHanded;
    new FreeCamera("camera", new Vector3(30, 20, -50), scene);
    this.node = buildObject(scene, null);
    tracking.onIssueObservable.add(({ message }) => this.issues.push(message));
    tracking.onImageObservable.add(({ width }) => (this.imageWidth = width));
    tracking.onTrackingStatesObservable.add(([{ state, carriedBy }]) => {
      this.frameCount++;
      if (this.states.at(-1) !== (carriedBy ?? state)) this.states.push(carriedBy ?? state);
    });
    tracking.onCameraTransformObservable.add(({ t }) => {
      const lag = Vector3.Distance(new Vector3(...t), this.cameraToWorld().multiply(this.origin).getTranslation());
      this.furthestLag = Math.max(this.furthestLag, lag / DISTANCE);
    });
    scene.onAfterRenderObservable.add(() => this.xr?.isInXR && this.errors.push(this.worldError()));

    const post = Worker.prototype.postMessage;
    Worker.prototype.postMessage = function (...message) {
      setTimeout(() => post.apply(this, message), DELAY_MS);
    };
    navigator.mediaDevices.getUserMedia = async () => {
      this.streams.push(this.feed.captureStream());
      return this.streams.at(-1);
    };
    this.feed.getContext("2d");
    const watch = HTMLVideoElement.prototype.requestVideoFrameCallback;
    const tell = (metadata) => this.onShown?.(metadata.presentationTime);
    HTMLVideoElement.prototype.requestVideoFrameCallback = function (callback) {
      return watch.call(this, (now, metadata) => {
        callback(now, metadata);
        tell(metadata);
      });
    };
    if (kind === "desktop") delete Navigator.prototype.xr;
    else this.emulate();
  }

  async start(asModelTarget = false, options = {}) {
    const modelToWorld = Matrix.Compose(Vector3.One(), OBJECT_ROTATION, OBJECT_POSITION);
    const { t, q } = toPose(modelToWorld.multiply(Matrix.Invert(FLIP_AXES.multiply(this.cameraToWorld()))));
    if (asModelTarget) await this.activateTarget({ t, q });
    else if (options.imageURI) {
      this.room.hang(options.imageURI, options.realWidth / 1000, (0.75 * options.realWidth) / 1000);
      this.node.addBehavior(new PosterTracker(this.tracking, { metric: "mm", extendibleTracking: true, ...options }));
    } else {
      const initPose = { t: t.map((metres) => 1000 * metres), q };
      this.tracker = new ModelTracker(this.tracking, { metric: "mm", initPose, extendibleTracking: true, ...options });
      this.node.addBehavior(this.tracker);
    }
    this.xr = await TrackingXR.createAsync(this.tracking);
    this.engine.runRenderLoop(() => this.scene.render());
    await this.room.whenReady();
    this.tracking.catchCommandErrors(this.tracking.startTrackingAsync({ calibration: this.givenLens }));
    await this.holdUntil("tracked");
  }

  /** Stands still for at least three results, and until the latest has this state. */
  async holdUntil(state) {
    const first = this.frameCount;
    while (this.frameCount < first + 3 || this.states.at(-1) !== state) {
      if (this.frameCount > first + 60 || this.issues.length)
        throw new Error(`Not ${state}: ${this.states} ${this.issues}`);
      await this.step();
    }
  }

  /** Moves on while results are under way, but at most three steps for each, however slow the machine is. */
  async move(key, to, steps) {
    const from = this.view[key];
    let count = this.frameCount;
    for (let step = 1; step <= steps; step++) {
      this.view[key] = from + ((to - from) * step) / steps;
      await this.step();
      if (step % 3) continue;
      while (this.frameCount === count) await this.step();
      count = this.frameCount;
    }
  }

  /** As an app with its own source of poses would give it. */
  devicePose() {
    return toPose(FLIP_AXES.multiply(this.cameraToWorld()));
  }

  camerasOn() {
    return this.streams.filter((stream) => stream.active).length;
  }

  showsBackground() {
    return this.scene.layers.some((layer) => layer.isEnabled);
  }

  /** Tells the device where it is. */
  place() {
    const offset = this.kind === "headset" ? Matrix.Invert(HEADSET_CAMERA) : Matrix.Identity();
    const { t, q } = toPose(offset.multiply(this.cameraToWorld()).multiply(this.origin));
    this.device?.position.set(...t);
    this.device?.quaternion.set(...q);
  }

  private async activateTarget(pose) {
    const modelTargets = new ModelTargetManager(this.tracking);
    const targets = [{ name: "blocks", model: this.node, guideViews: [{ name: "front", pose }] }];
    const database = await modelTargets.createDatabaseAsync({ metric: "mm", targets });
    await modelTargets.activateAsync(database);
    const [target] = database.targets;
    target.onStatusChangedObservable.add(({ status }) => this.statuses.push(status));
    this.node.parent = target.node;
    this.node.scaling.setAll(0.001);
  }

  /** The image is taken between two XR frames with the same pose, so that a stalled page does not blur the truth. */
  private async step() {
    this.place();
    await this.nextRender();
    if (this.kind === "phone" && this.xr.isInXR) return;
    const drawn = performance.now();
    const shown = new Promise((resolve) => {
      this.onShown = (time) => time >= drawn && resolve(time);
    });
    this.feed.getContext("2d").drawImage(this.room.film(this.cameraToWorld(), this.lens), 0, 0);
    await Promise.race([shown, pause(this.camerasOn() ? 2000 : 50)]);
    // An XR frame's time is that of its start, which may lie before the image's.
    await this.nextRender();
    await this.nextRender();
  }

  private nextRender() {
    return new Promise((resolve) => this.scene.onAfterRenderObservable.addOnce(() => setTimeout(resolve)));
  }

  private cameraToWorld() {
    const { around, away } = this.view;
    return Matrix.RotationY(away)
      .multiply(Matrix.Translation(0.03 * Math.sin(4 * around), 0, DISTANCE))
      .multiply(Matrix.RotationX(-0.5))
      .multiply(Matrix.RotationY(around))
      .multiply(Matrix.Translation(...OBJECT_POSITION.asArray()));
  }

  /** Where the model's corners are before the scene's camera and before the real one: the worst gap, as a share. */
  viewError() {
    const side = this.scene.useRightHandedSystem ? 1 : -1;
    const modelToWorld = Matrix.Compose(Vector3.One().scale(0.001), OBJECT_ROTATION, OBJECT_POSITION);
    const truth = modelToWorld.multiply(Matrix.Invert(this.cameraToWorld())).multiply(Matrix.Scaling(1, 1, side));
    const eye = this.scene.activeCamera.rigCameras[0] ?? this.scene.activeCamera;
    const shown = Matrix.Scaling(side, 1, 1).multiply(this.node.getWorldMatrix()).multiply(eye.getViewMatrix());
    // The scene is in millimetres, and a session's view in metres.
    const unit = this.xr.isInXR ? 1 : 0.001;
    return worstGap(truth, shown.multiply(Matrix.Scaling(unit, unit, unit)));
  }

  private worldError() {
    const side = this.scene.useRightHandedSystem ? 1 : -1;
    const modelToWorld = Matrix.Compose(Vector3.One().scale(0.001), OBJECT_ROTATION, OBJECT_POSITION);
    const truth = modelToWorld.multiply(this.origin).multiply(Matrix.Scaling(1, 1, side));
    const shown = Matrix.Scaling(side, 1, 1).multiply(this.node.getWorldMatrix());
    return worstGap(truth, shown);
  }

  /** The emulator has no raw camera access, so a phone's is added here. */
  private emulate() {
    const isPhone = this.kind === "phone";
    const supportedFeatures = [...metaQuest3.supportedFeatures, ...(isPhone ? ["camera-access"] : [])];
    this.device = new XRDevice(
      { ...metaQuest3, supportedFeatures },
      { stereoEnabled: !isPhone, ipd: isPhone ? 0 : IPD },
    );
    this.device.installRuntime({ forceInstall: true });
    if (!isPhone) return;
    Object.defineProperties(XRView.prototype, {
      camera: { get: () => PHONE_LENS },
      projectionMatrix: { get: () => new Float32Array(projectionOf(PHONE_LENS)) },
    });
    const gl = this.engine.getRenderingCanvas().getContext("webgl2");
    XRWebGLBinding.prototype.getCameraImage = () => {
      const texture = gl.createTexture();
      gl.bindTexture(gl.TEXTURE_2D, texture);
      gl.pixelStorei(gl.UNPACK_FLIP_Y_WEBGL, true);
      const image = this.room.film(this.cameraToWorld(), PHONE_LENS);
      gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA, gl.RGBA, gl.UNSIGNED_BYTE, image);
      // As on a phone, it lasts for this frame alone.
      queueMicrotask(() => gl.deleteTexture(texture));
      return texture;
    };
  }
}

globalThis.openXRLab = (kind, rightHanded) => {
  globalThis.lab = new XRLab(kind, rightHanded);
};
Object.assign(globalThis, { Matrix, TrackingXR });
