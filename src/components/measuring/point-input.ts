import { PointerEventTypes, type PointerInfoPre } from "@babylonjs/core/Events/pointerEvents.js";
import type { Observer } from "@babylonjs/core/Misc/observable.js";
import type { Scene } from "@babylonjs/core/scene.js";
import type { ImagePoint } from "../../measure/types.js";

/** Places are CSS pixels from the canvas's top left corner. `reach` is how far this kind of pointer may miss. */
interface PointHandler {
  /** Gives the point that a press takes hold of, if any. */
  press(place: ImagePoint, reach: number): string | undefined;
  drag(point: string, place: ImagePoint, reach: number): void;
  release(point: string): void;
}

const MOUSE_REACH = 12;
const FINGER_REACH = 22;

/** Lets one pointer at a time hold a point. The scene hears nothing of that pointer meanwhile. */
export function listenForPoints(scene: Scene, handler: PointHandler): Observer<PointerInfoPre> {
  let held: { point: string; pointerId: number } | undefined;
  return scene.onPrePointerObservable.add((info) => {
    const event = info.event as PointerEvent;
    const place: ImagePoint = [info.localPosition.x, info.localPosition.y];
    const reach = event.pointerType === "touch" ? FINGER_REACH : MOUSE_REACH;
    if (held) {
      if (event.pointerId !== held.pointerId) return;
      const { point } = held;
      info.skipOnPointerObservable = true;
      if (info.type === PointerEventTypes.POINTERMOVE) handler.drag(point, place, reach);
      if (info.type !== PointerEventTypes.POINTERUP) return;
      held = undefined;
      handler.release(point);
    } else if (info.type === PointerEventTypes.POINTERDOWN && event.button === 0 && !info.skipOnPointerObservable) {
      const point = handler.press(place, reach);
      if (point === undefined) return;
      held = { point, pointerId: event.pointerId };
      info.skipOnPointerObservable = true;
    }
  });
}
