import { figurine } from "./household.js";
import { compose, scaled, shift, times, type Vector } from "./math.js";
import { coloured, type Mesh, merge, moved } from "./mesh.js";
import { makeThing, type Thing } from "./models.js";
import { crop, drawSvg, fill, type Picture, paint } from "./pictures.js";
import { boxPrint, makeBrand, panel, patch, smallPrint } from "./prints.js";
import type { Random } from "./random.js";
import { box, chamfered, lathe, sheet, tube } from "./solids.js";

/** What fills a scene besides the models. It is made once, since scenes can share it. */
export interface Props {
  photos: Picture[];
  tables: Picture[];
  papers: Mesh[];
  boards: Mesh[];
  things: Thing[];
}

const WHITE = [0.8, 0.8, 0.78];
const BLACK = [0.02, 0.02, 0.02];

function tableTop(random: Random, style: string): Picture {
  const [broad, fine] = [random.waves(0.4), random.waves(0.03)];
  if (style === "wood") {
    const red = random.scale(0.08, 0.7);
    const tone = [red, red * random.range(0.5, 0.78), red * random.range(0.25, 0.48)];
    const [rings, depth, planks] = [random.range(15, 60), random.range(0.1, 0.5), random.pick([1, 1, 3, 5])];
    return fill(512, 512, (u, v) => {
      const grain = rings * v + 2.5 * broad(u / 2, v, Math.floor(v * planks));
      const joint = planks > 1 && (v * planks) % 1 < 0.012 ? 0.4 : 1;
      return scaled(
        tone,
        joint * (1 - depth * ((grain - Math.floor(grain)) ** 2 + 0.4 * fine(u / 12, 3 * v) + 0.3 * random.next())),
      );
    });
  }
  const [a, b, count] = [paint(random, 0.65), paint(random, 0.5), 2 * random.int(3, 14)];
  const speckle = style === "speckled" ? random.range(0.3, 0.9) : 0.04;
  return fill(384, 384, (u, v) => {
    const isOdd = style === "chequered" && (Math.floor(u * count) + Math.floor(v * count)) % 2;
    return scaled(isOdd ? b : a, 1 + 0.06 * broad(u, v) + random.within(speckle));
  });
}

async function paper(random: Random, photos: Picture[]): Promise<Mesh> {
  const content = random.chance(0.45)
    ? patch(0, 0, 300, 420, WHITE) +
      smallPrint(random, 30, 30, 240, random.range(100, 360), random.range(7, 14), "#222")
    : panel(random, await makeBrand(random, photos), true, 0.7, [0, 0, 300, 420]);
  return {
    ...sheet(0.21, 0.297),
    texture: random.chance(0.25) ? await crop(random, photos, 300, 420) : await drawSvg(300, 420, content),
  };
}

async function markerBoard(random: Random): Promise<Mesh> {
  const [count, isFull] = [random.int(5, 9), random.chance(0.35)];
  const cell = 640 / count;
  const markers = times(count * count, (n) => {
    const [i, j] = [n % count, Math.floor(n / count)];
    if (!isFull && i % (count - 1) && j % (count - 1)) return "";
    const bits = times(16, (k) =>
      random.chance(0.45)
        ? patch(
            cell * (i + 0.26 + 0.12 * (k % 4)),
            cell * (j + 0.26 + 0.12 * (k >> 2)),
            0.125 * cell,
            0.125 * cell,
            WHITE,
          )
        : "",
    );
    return patch(cell * (i + 0.1), cell * (j + 0.1), 0.8 * cell, 0.8 * cell, BLACK) + bits.join("");
  });
  return { ...sheet(0.5, 0.5), texture: await drawSvg(640, 640, patch(0, 0, 640, 640, WHITE) + markers.join("")) };
}

function keyboard(random: Random): Mesh {
  const [columns, colour] = [random.int(10, 19), paint(random, 1)];
  const key = coloured(box([0.0155, 0.0155, 0.008], 0), scaled(colour, random.range(0.6, 1.2)));
  const keys = times(5 * columns, (n) =>
    moved(
      key,
      compose(shift(0.019 * ((n % columns) - (columns - 1) / 2), 0.019 * (Math.floor(n / columns) - 2), 0.009)),
    ),
  );
  return merge(coloured(box([0.019 * columns + 0.02, 0.12, 0.014], 0.003), colour), ...keys);
}

export function cable(random: Random, length: number): Mesh {
  const [x, y, radius] = [random.waves(0.5), random.waves(0.5), random.range(0.0015, 0.004)];
  const path = (s: number): Vector => [length * (s - 0.5 + 0.25 * x(s)), 0.25 * length * y(s), radius];
  return coloured(
    tube(90, path, () => radius, 6),
    random.chance(0.6) ? BLACK : paint(random, 0.5),
  );
}

async function oddment(random: Random, photos: Picture[], index: number): Promise<Thing> {
  const style = index % 8;
  if (style === 0) return makeThing(random, keyboard(random), "keyboard");
  if (style < 3) return makeThing(random, figurine(random, 18).mesh, "blob");
  if (style < 5) {
    const [r, h] = [random.scale(0.012, 0.06), random.scale(0.02, 0.2)];
    const mesh = lathe(
      chamfered(
        [
          [0, 0],
          [r, 0],
          [r * random.pick([1, 1, 0.7, 1.2]), h],
          [0, h],
        ],
        0.002,
      ),
      24,
    );
    return makeThing(random, coloured(mesh, paint(random, 0.5)), "cylinder", random.chance(0.3));
  }
  if (style === 5)
    return makeThing(
      random,
      coloured(
        box(
          times(3, () => random.scale(0.02, 0.2)),
          0.003,
        ),
        paint(random, 0.6),
      ),
      "box",
    );
  const size = [random.range(0.1, 0.2), random.range(0.01, 0.05), random.range(0.16, 0.28)];
  return makeThing(
    random,
    { ...box(size, 0.001), texture: await boxPrint(await makeBrand(random, photos), size, false, 224) },
    "box",
  );
}

export async function makeProps(random: Random, photos: Picture[], variety = 24): Promise<Props> {
  const styles = ["wood", "plain", "wood", "chequered", "plain", "speckled"];
  const props: Props = {
    photos,
    tables: times(variety, (i) => tableTop(random, styles[i % styles.length])),
    papers: [],
    boards: [],
    things: [],
  };
  for (let i = 0; i < variety; i++) {
    props.papers.push(await paper(random, photos));
    if (i % 4 === 0) props.boards.push(await markerBoard(random));
    for (let k = 0; k < 3; k++) props.things.push(await oddment(random, photos, 3 * i + k));
  }
  return props;
}
