// A generated machine of about 3 m, and photographs of it from close by. Its z is up, unless it is turned.
import { closeView, makeMachine } from "../../bench/scenes/machines.js";
import { apply, compose, IDENTITY, invert, TAU, turn, X } from "../../bench/scenes/math.js";
import { moved } from "../../bench/scenes/mesh.js";
import { Random } from "../../bench/scenes/random.js";
import { PLAIN_STAGE, render, toRgba } from "../../bench/scenes/render.js";

const CAMERA = [600, 600, 319.5, 239.5, 640, 480];
export const MACHINE_CAMERA = { fx: 600, fy: 600, cx: 319.5, cy: 239.5, width: 640, height: 480, skew: 0 };
export const Y_UP = turn(X, -TAU / 4);

export function photographOf(mesh, view) {
  const rendering = render([{ mesh, pose: IDENTITY }], CAMERA, view, { ...PLAIN_STAGE, radius: 3 });
  return { width: 640, height: 480, data: toRgba(rendering) };
}

export function machineOf(seed, toFile = Y_UP) {
  const random = new Random(seed, 7, 0);
  const machine = makeMachine(random);
  const { positions, indices } = moved(machine.mesh, toFile);
  const pixelOf = (pose, point) => {
    const [x, y, z] = apply(pose, point);
    return [(600 * x) / z, (600 * y) / z, z];
  };
  /** A frame, and how many pixels a result is off in it. */
  const shoot = (view) => {
    const seen = machine.points.filter((point) =>
      pixelOf(view, point).every((value, axis) => (axis < 2 ? Math.abs(value) < 300 : value > 0)),
    );
    const errorOf = (result) => {
      if (!result.t) return Infinity;
      const gaps = seen.map((point) => {
        const [a, b] = [view, compose(result, toFile)].map((pose) => pixelOf(pose, point));
        return Math.hypot(a[0] - b[0], a[1] - b[1]);
      });
      return gaps.reduce((sum, gap) => sum + gap) / gaps.length;
    };
    return { frame: photographOf(machine.mesh, view), pose: compose(view, invert(toFile)), errorOf };
  };
  return { mesh: { positions, indices }, shoot, closeView: () => closeView(random, machine, CAMERA) };
}
