// Runs in the page. Tests reach it as the global `lab`.

import { ArcRotateCamera } from "@babylonjs/core/Cameras/arcRotateCamera.js";
import { FreeCamera } from "@babylonjs/core/Cameras/freeCamera.js";
import { Engine } from "@babylonjs/core/Engines/engine.js";
import { WebGPUEngine } from "@babylonjs/core/Engines/webgpuEngine.js";
import { ImportMeshAsync } from "@babylonjs/core/Loading/sceneLoader.js";
import { StandardMaterial } from "@babylonjs/core/Materials/standardMaterial.js";
import { RawTexture } from "@babylonjs/core/Materials/Textures/rawTexture.js";
import { Color3 } from "@babylonjs/core/Maths/math.color.js";
import { Matrix, Quaternion, Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { CreateBox } from "@babylonjs/core/Meshes/Builders/boxBuilder.js";
import { CreateLines } from "@babylonjs/core/Meshes/Builders/linesBuilder.js";
import { ImageProcessingPostProcess } from "@babylonjs/core/PostProcesses/imageProcessingPostProcess.js";
import { DefaultRenderingPipeline } from "@babylonjs/core/PostProcesses/RenderPipeline/Pipelines/defaultRenderingPipeline.js";
import { TrackingXR } from "babylon-model-tracker/xr";
import "@babylonjs/core/Meshes/instancedMesh.js";
import { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import "@babylonjs/core/Meshes/thinInstanceMesh.js";
import { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import { Scene } from "@babylonjs/core/scene.js";
import "@babylonjs/loaders/glTF/2.0/glTFLoader.js";
import "@babylonjs/loaders/glTF/glTFFileLoader.js";
import {
  AdvancedWorkSpace,
  CommandError,
  ImageRecorder,
  ModelTracker,
  PosterTracker,
  SimpleWorkSpace,
  TrackingManager,
  WorkSpaceManager,
} from "babylon-model-tracker";
import { WorkSpaceGizmo } from "babylon-model-tracker/gizmos";
import { Measurements } from "babylon-model-tracker/measure";
import { MeasurementManager } from "babylon-model-tracker/measuring";
import { GuideViewDisplay, ModelTargetManager } from "babylon-model-tracker/model-targets";
import { BLOCKS, CALIBRATION, FRAME_COUNT, poseAt } from "./object.js";

class Lab {
  readonly classes = {
    AdvancedWorkSpace,
    SimpleWorkSpace,
    WorkSpaceGizmo,
    WorkSpaceManager,
    GuideViewDisplay,
    ModelTargetManager,
    Measurements,
    MeasurementManager,
    CommandError,
    ImageRecorder,
    ModelTracker,
    PosterTracker,
    TrackingManager,
    TrackingXR,
    ArcRotateCamera,
    DefaultRenderingPipeline,
    ImageProcessingPostProcess,
    RawTexture,
    CreateBox,
    CreateLines,
    FreeCamera,
    Mesh,
    TransformNode,
    Vector3,
  };
  readonly calibration = CALIBRATION;
  readonly initPose = poseAt(0);
  readonly canvas;
  readonly scene;
  readonly tracking;
  /** What the observables have told, in order. */
  readonly events = [];
  readonly issues = [];
  /** Every stream that the camera has given out. */
  readonly streams = [];
  frameCount = 0;
  camera;
  node;
  tracker;

  constructor(
    readonly engine,
    { rightHanded = false, size = [400, 300], manager = undefined },
  ) {
    this.canvas = engine.getRenderingCanvas();
    this.scene = new Scene(engine);
    this.tracking = new TrackingManager(this.scene, manager);
    const { scene, tracking } = this;
    scene.useRightHandedSystem = rightHanded;
    this.engine.setSize(...size);
    this.camera = new FreeCamera("camera", new Vector3(30, 20, -50), scene);
    this.camera.rotation.set(0.3, -0.7, 0.1);
    for (const phase of ["Initializing", "Initialized", "Running", "Paused", "Stopped"]) {
      tracking[`onTracker${phase}Observable`].add(() => this.events.push(phase.toLowerCase()));
    }
    tracking.onIssueObservable.add((issue) => this.issues.push(issue));
    tracking.onTrackingStatesObservable.add(() => this.frameCount++);

    const getUserMedia = navigator.mediaDevices.getUserMedia.bind(navigator.mediaDevices);
    navigator.mediaDevices.getUserMedia = async (constraints) => {
      this.streams.push(await getUserMedia(constraints));
      return this.streams.at(-1);
    };
  }

  /** The object as meshes made in code, in the way that `kind` names. */
  build(kind = "children") {
    const { scene } = this;
    const mirror = scene.useRightHandedSystem ? 1 : -1;
    const blocks = BLOCKS.map(({ size, centre: [x, y, z] }) => ({
      size: new Vector3(...size),
      centre: new Vector3(mirror * x, y, z),
    }));
    const cube = CreateBox("block", {}, scene);
    if (kind === "thin instances") {
      for (const { size, centre } of blocks) cube.thinInstanceAdd(Matrix.Compose(size, Quaternion.Identity(), centre));
      return this.paint(cube);
    }
    const root = new TransformNode("object", scene);
    blocks.forEach(({ size, centre }, index) => {
      const block =
        index === 0 ? cube : kind === "instances" ? cube.createInstance("block") : CreateBox("block", {}, scene);
      Object.assign(block, { parent: root, scaling: size, position: centre });
    });
    return this.paint(kind === "merged" ? Mesh.MergeMeshes(root.getChildMeshes()) : root);
  }

  async import() {
    const { meshes } = await ImportMeshAsync("/project/object.gltf", this.scene, {
      pluginOptions: { gltf: { skipMaterials: true } },
    });
    return this.paint(meshes[0]);
  }

  /** Moves the scene's camera to where a developer would put it to show the node as the real camera sees the object. */
  aimCamera(unitsPerMm = 1) {
    const mirror = this.scene.useRightHandedSystem ? 1 : -1;
    this.camera.position.set(mirror * 200, 190, 290).scaleInPlace(unitsPerMm);
    this.camera.setTarget(Vector3.Zero());
    this.camera.rotation.z = 0;
  }

  follow(node, options = { metric: "mm", initPose: this.initPose }) {
    this.node = node;
    this.tracker = new ModelTracker(this.tracking, options);
    node.addBehavior(this.tracker);
    this.tracker.onTrackedObservable.add(() => this.events.push("tracked"));
    this.tracker.onTrackingCriticalObservable.add(() => this.events.push("critical"));
    this.tracker.onTrackingLostObservable.add(() => this.events.push("lost"));
  }

  start(options = {}) {
    return this.tracking.startTrackingAsync({ calibration: this.calibration, ...options });
  }

  /** Has the tracker use AutoInit alone: the fallback init pose is far out of view. */
  find(node, options = {}) {
    // The warning about that pose is expected, and kept from the tests.
    this.tracking.onIssueObservable.add(({ info }) => info === "initPose" && this.issues.pop());
    this.follow(node, { metric: "mm", initPose: { t: [3000, 0, 400], q: [0, 0, 0, 1] }, ...options });
  }

  /** A canvas with no object on it, as an image source. */
  emptyWall() {
    const wall = Object.assign(document.createElement("canvas"), { width: 640, height: 480 });
    const pen = wall.getContext("2d");
    pen.fillStyle = "#000080";
    setInterval(() => pen.fillRect(0, 0, wall.width, wall.height), 50);
    return wall;
  }

  /** A canvas on which the footage runs, as an image source. */
  async filmCanvas() {
    const load = async (_, frame) => createImageBitmap(await this.download(`/film/${frame}.png`));
    const frames = await Promise.all(Array.from({ length: FRAME_COUNT }, load));
    const film = Object.assign(document.createElement("canvas"), { width: 640, height: 480 });
    let frame = 0;
    const advance = () => film.getContext("2d").drawImage(frames[frame++ % FRAME_COUNT], 0, 0);
    advance();
    setInterval(advance, 100);
    return film;
  }

  /** A video element that plays a file of the footage, as an image source. */
  async filmVideo(name) {
    const video = Object.assign(document.createElement("video"), { muted: true, loop: true, src: `/film/${name}` });
    await document.body.appendChild(video).play();
    return video;
  }

  /** A box of one flat colour. */
  box(name, colour, options = {}) {
    const material = new StandardMaterial(name, this.scene);
    Object.assign(material, { disableLighting: true, emissiveColor: new Color3(...colour), backFaceCulling: false });
    return Object.assign(CreateBox(name, options, this.scene), { material });
  }

  async download(path) {
    return (await fetch(path)).blob();
  }

  /** Injects a picture several times, and gives the last result. */
  async show(picture, times = 4) {
    for (let turn = 1; turn < times; turn++) await this.tracking.injectFrameAsync(picture);
    return (await this.tracking.injectFrameAsync(picture))[0];
  }

  /** How a promise was rejected, in a form that can leave the page. */
  failure(promise) {
    return promise.then(
      () => "resolved",
      (error) => (error instanceof CommandError ? error.toJSON() : `not a CommandError: ${error}`),
    );
  }

  isCameraOn() {
    return this.streams.some((stream) => stream.active);
  }

  /** What the canvas shows, as a PNG data URL. */
  async snapshot() {
    await this.scene.whenReadyAsync();
    this.engine.beginFrame();
    this.scene.render();
    this.engine.endFrame();
    return this.canvas.toDataURL();
  }

  /** Pure green, which the footage does not hold. */
  private paint(node) {
    const green = new StandardMaterial("green", this.scene);
    Object.assign(green, { disableLighting: true, emissiveColor: new Color3(0, 1, 0) });
    for (const mesh of this.scene.meshes) if (!mesh.isAnInstance) mesh.material = green;
    return node;
  }
}

globalThis.openLab = async ({ webGPU = false, ...options }) => {
  const canvas = document.body.appendChild(document.createElement("canvas"));
  const engine = webGPU ? await WebGPUEngine.CreateAsync(canvas, { antialias: false }) : new Engine(canvas, false);
  globalThis.lab = new Lab(engine, options);
};
