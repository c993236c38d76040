import { expect, test } from "vitest";
import { apply, compose, IDENTITY, invert, orbit, shift, TAU, turn, X, Y } from "../../../bench/scenes/math.js";
import { coloured, merge, moved } from "../../../bench/scenes/mesh.js";
import { box, circle, extrude } from "../../../bench/scenes/solids.js";
import { openAutoInit } from "../../support/auto-init-session.js";
import { MACHINE_CAMERA, machineOf, photographOf } from "../../support/machine.js";

const BLANK = { width: 640, height: 480, data: new Uint8Array(4 * 640 * 480).fill(128) };

async function open(mesh) {
  const opened = await openAutoInit({ options: { meshes: [{ name: "machine", mesh }] } });
  const see = (frame) => opened.see(frame, MACHINE_CAMERA);
  const glance = (frame) => opened.run("resetHard").then(() => see(frame));
  return { ...opened, see, glance };
}

test("a machine is found in most close-ups, with nothing but autoInit, and another machine in none", async () => {
  const [machine, other] = [machineOf(11), machineOf(12)];
  const { glance, store } = await open(machine.mesh);
  const errors = [];
  for (let count = 0; count < 6; count++) {
    const { frame, errorOf } = machine.shoot(machine.closeView());
    errors.push(errorOf(await glance(frame)));
  }
  const found = errors.filter(Number.isFinite);
  expect(found.length).toBeGreaterThanOrEqual(4);
  expect(Math.max(...found)).toBeLessThan(3);
  for (let count = 0; count < 2; count++)
    expect((await glance(other.shoot(other.closeView()).frame)).state).toBe("lost");
  expect([...store.files.values()].reduce((sum, { length }) => sum + length, 0)).toBeLessThan(5e6);
});

test("a file with z up is found too, followed, and found again at once after a loss", async () => {
  const machine = machineOf(11, IDENTITY);
  const { see } = await open(machine.mesh);
  const view = machine.closeView();
  const at = (step) => machine.shoot(compose(turn(Y, 0.01 * step), shift(0.01 * step, 0, 0), view));
  const first = at(0);
  let tries = 1;
  while ((await see(first.frame)).state === "lost" && tries < 6) tries++;
  expect(tries).toBeLessThan(6);
  for (const { frame, errorOf } of [1, 2, 3, 4].map(at)) {
    const result = await see(frame);
    expect([result.state, errorOf(result) < 2]).toEqual(["tracked", true]);
  }
  while ((await see(BLANK)).state !== "lost");
  const later = at(8);
  expect(later.errorOf(await see(later.frame))).toBeLessThan(2);
});

test("a view that could be of several places stays lost until the camera has moved to what tells them apart", async () => {
  const along = turn(Y, TAU / 4);
  const valve = (x) => [
    moved(extrude(circle(0, 0, 0.3, 40), [], x - 0.03, x + 0.03), along),
    moved(box([0.16, 0.2, 0.22], 0), shift(x + 0.16, 0, 0.27)),
    moved(
      extrude(circle(0, 0, 0.07), [circle(0, 0, 0.04)], 0, 0.32),
      compose(shift(x - 0.17, 0, 0.03), turn(X, TAU / 4)),
    ),
    moved(extrude(circle(0, 0, 0.12, 6), [], 0.38, 0.43), shift(x + 0.16, 0, 0)),
  ];
  const pipe = moved(extrude(circle(0, 0, 0.2, 40), [], -2.2, 2.2), along);
  const cabinet = [
    moved(box([0.4, 0.7, 0.9], 0), shift(2.3, 0, 0.1)),
    moved(box([0.2, 0.2, 0.3], 0), shift(2.3, -0.4, 0.2)),
  ];
  const filmed = coloured(merge(pipe, ...[-1.4, 0.1, 1.6].flatMap(valve), ...cabinet), [0.2, 0.4, 0.7]);
  const toFile = turn(X, -TAU / 4);
  const { positions, indices } = moved(filmed, toFile);
  const { see, glance } = await open({ positions, indices });
  const viewAt = (x, distance) => orbit([x, 0, 0.1], distance, 0.15, 0.45);
  // The bare pipe, and one of three like valves.
  for (const view of [viewAt(-0.65, 0.6), viewAt(0.1, 1.1), viewAt(-1.4, 1.1)]) {
    expect((await glance(photographOf(filmed, view))).state).toBe("lost");
  }
  const view = viewAt(1.95, 1.5);
  const result = await glance(photographOf(filmed, view)).then((first) =>
    first.t ? first : see(photographOf(filmed, view)),
  );
  const eyes = [invert(compose(result, toFile)).t, invert(view).t];
  expect(Math.hypot(...eyes[0].map((value, axis) => value - eyes[1][axis]))).toBeLessThan(0.02);
});

const plane = (t, planeWidth, planeSteps) => ({
  type: "plane",
  parameters: { planeLength: 0.5, planeWidth, planeSteps, transformation: { t } },
});

test.each([
  { shape: "plane", width: 0.5 },
  { shape: "line", width: 0 },
])(
  "an advanced WorkSpace whose origin is a $shape finds the area that it is aimed at, and no other",
  async ({ width }) => {
    const machine = machineOf(11);
    const { glance, learn } = await open(machine.mesh);
    const near = machine.shoot(machine.closeView());
    const toModel = invert(near.pose);
    const [eye, aim] = [toModel.t, apply(toModel, [0, 0, 1.3])];
    await learn({ type: "WorkSpaceDef", origin: plane(eye, width, 3), destination: plane(aim, 0, 2) });
    expect(near.errorOf(await glance(near.frame))).toBeLessThan(3);
    const behind = machine.shoot(compose(near.pose, turn(Y, TAU / 2), turn(X, -TAU / 4)));
    expect((await glance(behind.frame)).state).toBe("lost");
  },
);
