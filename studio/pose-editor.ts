import { Quaternion, Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { Pose } from "babylon-model-tracker";
import { ARROWS, element } from "../kit/panel.js";

/** For a drag across the height of the view. */
const TURN_RADIANS = 3;
const MOVE_DISTANCES = 0.75;
/** As a share of the view's height. */
const KEY_STEP = 0.02;

export interface PoseOwner {
  /** The pose, and the point of the model that it turns about. Undefined while it cannot be edited. */
  read(): { pose: Pose; centre: Vector3 } | undefined;
  write(pose: Pose): void;
}

/** Lets the pointer, the wheel and the keys change the init pose. */
export function editPoseOn(canvas: HTMLCanvasElement, owner: PoseOwner): void {
  const chosenTool = (): string => element<HTMLFormElement>("tools").tool.value;

  function apply(tool: string, right: number, down: number): boolean {
    const current = owner.read();
    if (!current) return false;
    const { pose, centre } = current;
    let turn = new Quaternion(...pose.q);
    const place = centre.applyRotationQuaternion(turn).add(new Vector3(...pose.t));
    if (tool === "move") place.addInPlace(new Vector3(right, down, 0).scale(MOVE_DISTANCES * place.z));
    else if (tool === "distance") place.scaleInPlace(Math.exp(-2 * down));
    else {
      const axis = tool === "roll" ? new Vector3(0, 0, right) : new Vector3(down, -right, 0);
      turn = Quaternion.FromEulerVector(axis.scale(TURN_RADIANS)).multiply(turn).normalize();
    }
    owner.write({ t: place.subtract(centre.applyRotationQuaternion(turn)).asArray(), q: turn.asArray() });
    return true;
  }

  let last: PointerEvent | undefined;
  canvas.addEventListener("pointerdown", (event) => {
    if (!event.isPrimary || !owner.read()) return;
    canvas.setPointerCapture(event.pointerId);
    last = event;
  });
  canvas.addEventListener("pointermove", (event) => {
    if (event.pointerId !== last?.pointerId) return;
    const { clientHeight } = canvas;
    const tool = event.shiftKey ? "move" : chosenTool();
    apply(tool, (event.clientX - last.clientX) / clientHeight, (event.clientY - last.clientY) / clientHeight);
    last = event;
  });
  canvas.addEventListener("lostpointercapture", () => {
    last = undefined;
  });
  canvas.addEventListener("wheel", (event) => {
    if (apply("distance", 0, -Math.sign(event.deltaY) * KEY_STEP)) event.preventDefault();
  });
  canvas.addEventListener("keydown", (event) => {
    const arrow = ARROWS[event.key];
    const tool = event.shiftKey ? "move" : chosenTool();
    if (arrow && apply(tool, KEY_STEP * arrow[0], KEY_STEP * arrow[1])) event.preventDefault();
  });
}
