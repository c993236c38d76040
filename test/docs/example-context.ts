// What the manual's examples take for granted. An example's own declarations hide these.
type Api = typeof import("babylon-model-tracker");
type Mesh = import("@babylonjs/core/Meshes/mesh.js").Mesh;
type Pose = import("babylon-model-tracker").Pose;

declare global {
  const TrackingManager: Api["TrackingManager"], ModelTracker: Api["ModelTracker"];
  const WorkSpaceManager: Api["WorkSpaceManager"];
  const SimpleWorkSpace: Api["SimpleWorkSpace"], AdvancedWorkSpace: Api["AdvancedWorkSpace"];
  const Measurements: typeof import("babylon-model-tracker/measure").Measurements;
  const MeasurementManager: typeof import("babylon-model-tracker/measuring").MeasurementManager;
  const WebXRModelTracking: typeof import("babylon-model-tracker/xr").WebXRModelTracking;
  const Vector3: typeof import("@babylonjs/core/Maths/math.vector.js").Vector3;
  const ImportMeshAsync: typeof import("@babylonjs/core/Loading/sceneLoader.js").ImportMeshAsync;

  const scene: import("@babylonjs/core/scene.js").Scene;
  const mesh: Mesh, engineMesh: Mesh, pumpMesh: Mesh, valveMesh: Mesh, bodyMesh: Mesh, leverMesh: Mesh;
  const label: Mesh, clamp: Mesh;

  const tracking: InstanceType<typeof TrackingManager>;
  const tracker: InstanceType<typeof ModelTracker>;
  const manager: InstanceType<typeof WorkSpaceManager>;
  const front: InstanceType<typeof SimpleWorkSpace>;
  const measurements: InstanceType<typeof Measurements>;
  const modelTargets: import("babylon-model-tracker/model-targets").ModelTargetManager;
  const calibration: import("babylon-model-tracker").Calibration;
  const cameraProfile: import("babylon-model-tracker/xr").CameraProfile;
  const pose: Pose, devicePose: Pose;
  const arm: { cameraPoseAt(time: number): Pose };

  const canvas: HTMLCanvasElement, image: ImageBitmap, file: File;
  const arButton: HTMLButtonElement, retryButton: HTMLButtonElement;
  const banner: HTMLElement, output: HTMLOutputElement;
}

export {};
