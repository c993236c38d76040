import { PointerDragBehavior } from "@babylonjs/core/Behaviors/Meshes/pointerDragBehavior.js";
import { StandardMaterial } from "@babylonjs/core/Materials/standardMaterial.js";
import { Color3 } from "@babylonjs/core/Maths/math.color.js";
import { Matrix, Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { CreateSphere } from "@babylonjs/core/Meshes/Builders/sphereBuilder.js";
import type { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { type PlacedSphere, pointOnSphere } from "./placed-sphere.js";

const COLOURS = { polar: "#3df06a", azimuth: "#ff5a4d" };
/** As a share of the distance from the camera, so that a handle is as easy to hit at any zoom. */
const DIAMETER = 0.035;
/** How far along its border a handle sits. Two that meet at one angle stay apart. */
const SEAT = { Start: 0.4, End: 0.7 };

/** Drags one border of a sphere's section, in whole degrees. The opposite border stays. */
export class AngleHandle {
  private readonly mesh: Mesh;
  private sphere: PlacedSphere | undefined;
  private modelToWorld = Matrix.Identity();

  constructor(
    private readonly angle: "polar" | "azimuth",
    private readonly border: "Start" | "End",
    scene: Scene,
    onChange: () => void,
  ) {
    this.mesh = CreateSphere(angle + border, { segments: 8 }, scene);
    const material = new StandardMaterial(angle, scene);
    material.disableLighting = true;
    material.emissiveColor = Color3.FromHexString(COLOURS[angle]);
    this.mesh.material = material;
    const drag = new PointerDragBehavior();
    drag.moveAttached = false;
    drag.onDragObservable.add(
      ({ dragPlanePoint }) => this.sphere && this.follow(this.sphere, dragPlanePoint) && onChange(),
    );
    this.mesh.addBehavior(drag, true);
  }

  /** With no sphere, the handle is hidden. */
  show(sphere: PlacedSphere | undefined, modelToWorld: Matrix): void {
    this.sphere = sphere;
    this.modelToWorld = modelToWorld;
    this.mesh.setEnabled(sphere !== undefined);
    if (!sphere) return;
    const [start, end] = this.span(sphere);
    this.mesh.position = this.positionAt(sphere, this.border === "Start" ? start : end);
    this.mesh.scaling.setAll(DIAMETER * Vector3.Distance(this.mesh.position, this.eye()));
  }

  /**
   * Walks along the handle's circle for as long as that brings it nearer to the pointer on screen. Unlike a drag
   * plane, this also works when the circle is seen edge on. Tells whether it moved.
   */
  private follow(sphere: PlacedSphere, pointer: Vector3): boolean {
    const eye = this.eye();
    const aim = pointer.subtract(eye).normalize();
    const miss = (degrees: number): number =>
      Vector3.DistanceSquared(this.positionAt(sphere, degrees).subtract(eye).normalize(), aim);
    const [start, end] = this.span(sphere);
    const isStart = this.border === "Start";
    const [first, last] = this.angle === "polar" ? [0, 180] : [end - 360, start + 360];
    const [least, most] = isStart ? [first, end] : [start, last];
    const before = isStart ? start : end;
    let degrees = before;
    for (const step of [1, -1]) {
      const next = (): number => Math.min(most, Math.max(least, Math.round(degrees + step)));
      while (miss(next()) < miss(degrees)) degrees = next();
    }
    if (degrees === before) return false;
    if (isStart) sphere.constraints[`${this.angle}Start`] = (degrees + 360) % 360;
    sphere.constraints[`${this.angle}Length`] = isStart ? end - degrees : degrees - start;
    return true;
  }

  private span({ constraints }: PlacedSphere, angle = this.angle): [start: number, end: number] {
    const start = constraints[`${angle}Start`];
    const end = start + constraints[`${angle}Length`];
    return [start, angle === "polar" ? Math.min(end, 180) : end];
  }

  private positionAt(sphere: PlacedSphere, degrees: number): Vector3 {
    const isPolar = this.angle === "polar";
    const [start, end] = this.span(sphere, isPolar ? "azimuth" : "polar");
    const seat = start + SEAT[this.border] * (end - start);
    const point = isPolar ? pointOnSphere(sphere, degrees, seat) : pointOnSphere(sphere, seat, degrees);
    return Vector3.TransformCoordinates(new Vector3(...point), this.modelToWorld);
  }

  private eye(): Vector3 {
    return this.mesh.getScene().activeCamera?.globalPosition ?? Vector3.Zero();
  }
}
