import { dot, TAU, times, type Vector } from "./math.js";
import { crop, css, drawSvg, open, type Picture, paint } from "./pictures.js";
import { Random } from "./random.js";

/** What the panels of one package share. */
export interface Brand {
  ground: Vector;
  accents: Vector[];
  name: string;
  font: string;
  photo: string;
  seed: number;
}

const WHITE = [0.85, 0.85, 0.82];
const BLACK = [0.015, 0.015, 0.02];
const FONTS = ["Liberation Sans", "Liberation Serif", "DejaVu Sans", "DejaVu Serif", "Liberation Sans Narrow"];
const lightness = (colour: Vector): number => Math.sqrt(dot(colour, [0.3, 0.6, 0.1]));
const word = (random: Random, letters: number): string =>
  times(letters, (i) => random.pick([...(i % 2 ? "aeiouy" : "bcdfghklmnprstvwz")])).join("");
export const patch = (x: number, y: number, w: number, h: number, colour: Vector, radius = 0): string =>
  `<rect x="${x}" y="${y}" width="${w}" height="${h}" rx="${radius}" fill="${css(colour)}"/>`;

export async function makeBrand(random: Random, photos: Picture[], ground = paint(random, 0.2)): Promise<Brand> {
  const name = word(random, random.int(3, 8));
  const jpeg = await open(await crop(random, photos, 200, 200, 0.25))
    .jpeg()
    .toBuffer();
  return {
    ground,
    accents: times(3, () => paint(random, 0.3)),
    name: random.chance(0.5) ? name.toUpperCase() : name[0].toUpperCase() + name.slice(1),
    font: `font-family="${random.pick(FONTS)}" font-weight="bold" font-style="${random.pick(["normal", "normal", "italic"])}"`,
    photo: `data:image/jpeg;base64,${jpeg.toString("base64")}`,
    seed: random.int(0, 1e9),
  };
}

function inkOn(random: Random, ground: Vector, brand: Brand): string {
  return css(
    random.pick([WHITE, BLACK, ...brand.accents].filter((ink) => Math.abs(lightness(ink) - lightness(ground)) > 0.3)),
  );
}

function headline(text: string, x: number, y: number, w: number, h: number, style: string, tilt = 0): string {
  const stretch = Math.min(1.4 * h, w / (0.68 * text.length));
  return `<text transform="translate(${x} ${y}) skewY(${tilt}) scale(${stretch / 20} ${Math.min(h, 2.2 * stretch) / 20})" y="7" font-size="20" text-anchor="middle" ${style}>${text}</text>`;
}

export function smallPrint(
  random: Random,
  x: number,
  y: number,
  w: number,
  h: number,
  size: number,
  ink: string,
): string {
  return times(Math.floor(h / (1.25 * size)), (row) => {
    const text = times(30, () => word(random, random.int(2, 8)))
      .join(" ")
      .slice(0, (random.range(0.6, 1) * w) / (0.5 * size));
    return `<text x="${x}" y="${y + (row + 0.8) * 1.25 * size}" font-size="${size}" font-family="Liberation Sans" font-weight="${random.pick([400, 400, 700])}" fill="${ink}">${text}</text>`;
  }).join("");
}

function barcode(random: Random, x: number, y: number, w: number, h: number): string {
  return (
    patch(x, y, w, h, WHITE) +
    times(22, (i) =>
      patch(x + (w * (i + 2)) / 26, y + 0.1 * h, (w * random.range(0.2, 0.85)) / 26, 0.7 * h, BLACK),
    ).join("")
  );
}

function front(random: Random, brand: Brand, w: number, h: number): string {
  const { ground, accents, name, font } = brand;
  const parts: string[] = [];
  const within = (low: number, high: number): number => h * random.range(low, high);
  for (let i = random.int(0, 2); i > 0; i--) {
    const [y, edge, bend] = [within(0.1, 0.9), random.pick([0, h]), random.pick([0, within(-0.3, 0.3)])];
    const end = random.chance(0.4) ? y + within(0.03, 0.12) : edge;
    parts.push(
      `<path d="M0 ${y}Q${w / 2} ${y + bend} ${w} ${y + random.pick([0, bend / 2])}V${end}H0Z" fill="${css(random.pick([WHITE, ...accents]))}"/>`,
    );
  }
  if (random.chance(0.8)) {
    const [pw, ph, id] = [w * random.range(0.45, 1), within(0.3, 0.55), `c${random.int(0, 1e9)}`];
    const frame = `x="${random.range(0, w - pw)}" y="${random.range(0.4 * h, h - ph)}" width="${pw}" height="${ph}"`;
    parts.push(
      `<clipPath id="${id}"><rect ${frame} rx="${random.pick([0, pw / 8, pw, pw])}"/></clipPath><image ${frame} href="${brand.photo}" preserveAspectRatio="xMidYMid slice" clip-path="url(#${id})"/>`,
    );
  }
  const [y, tall, wide] = [within(0.15, 0.38), within(0.14, 0.32), w * random.range(0.65, 0.92)];
  const plate = random.chance(0.5) ? ground : random.pick([WHITE, ...accents]);
  if (plate !== ground)
    parts.push(patch((w - wide) / 2 - 3, y - 0.6 * tall, wide + 6, 1.2 * tall, plate, random.pick([0, tall / 3, w])));
  const outline = random.chance(0.4)
    ? `stroke="${css(random.pick([WHITE, BLACK]))}" stroke-width="1.5" paint-order="stroke"`
    : "";
  parts.push(
    headline(
      name,
      w / 2,
      y,
      wide,
      tall,
      `${font} fill="${inkOn(random, plate, brand)}" ${outline}`,
      random.pick([0, 0, -8]),
    ),
  );
  parts.push(
    headline(
      word(random, random.int(5, 11)).toUpperCase(),
      w / 2,
      y + 0.9 * tall,
      0.7 * wide,
      0.4 * tall,
      `${font} fill="${inkOn(random, ground, brand)}"`,
    ),
  );
  for (let i = random.int(0, 3); i > 0; i--) {
    const [x, cy, r, colour] = [
      w * random.range(0.12, 0.88),
      within(0.5, 0.9),
      Math.min(w, h) * random.range(0.07, 0.16),
      random.pick(accents),
    ];
    const dent = random.pick([1, 1, 0.75]);
    const points = times(24, (k) => [
      x + r * (k % 2 ? dent : 1) * Math.cos((TAU * k) / 24),
      cy + r * (k % 2 ? dent : 1) * Math.sin((TAU * k) / 24),
    ]);
    parts.push(
      `<polygon points="${points.join(" ")}" fill="${css(colour)}"/>`,
      headline(`${random.int(2, 99)}`, x, cy, 1.3 * r, r, `${font} fill="${inkOn(random, colour, brand)}"`),
    );
  }
  return (
    parts.join("") + smallPrint(random, 0.08 * w, 0.88 * h, 0.6 * w, 0.1 * h, 0.035 * h, inkOn(random, ground, brand))
  );
}

function facts(random: Random, brand: Brand, w: number, h: number): string {
  const paper = random.chance(0.55) ? WHITE : brand.ground;
  const [top, tall, size] = [
    h * random.range(0.18, 0.3),
    h * random.range(0.3, 0.48),
    Math.max(w, h) * random.range(0.022, 0.04),
  ];
  const ink = paper === WHITE ? css(BLACK) : inkOn(random, paper, brand);
  return [
    headline(
      brand.name,
      w / 2,
      top / 2,
      0.8 * w,
      0.6 * top,
      `${brand.font} fill="${inkOn(random, brand.ground, brand)}"`,
    ),
    patch(0.08 * w, top, 0.84 * w, tall, paper),
    smallPrint(random, 0.12 * w, top, 0.76 * w, tall, size, ink),
    ...times(random.int(0, 4), () => patch(0.1 * w, top + tall * random.next(), 0.8 * w, size / 4, BLACK)),
    random.chance(0.6)
      ? barcode(random, w * random.range(0.1, 0.35), 0.8 * h, Math.min(0.6 * w, 0.45 * h), 0.15 * h)
      : "",
  ].join("");
}

/** A panel of the given width to height, squeezed into a cell (x, y, width, height) of a texture. */
export function panel(
  random: Random,
  brand: Brand,
  isFront: boolean,
  aspect: number,
  [x, y, width, height]: Vector,
): string {
  const [w, h] = [300 * Math.min(1, aspect), 300 / Math.max(1, aspect)];
  const content = isFront ? front(random, brand, w, h) : facts(random, brand, w, h);
  return `<svg x="${x}" y="${y}" width="${width}" height="${height}" viewBox="0 0 ${w} ${h}" preserveAspectRatio="none">${patch(0, 0, w, h, brand.ground)}${content}</svg>`;
}

/** The texture of a `box`. A revised print differs in one patch of each large face. */
export function boxPrint(brand: Brand, [w, d, h]: Vector, isRevised = false, cell = 384): Promise<Picture> {
  const random = new Random(brand.seed);
  const panels = [w / h, w / h, d / h, d / h, w / d, w / d].map((aspect, face) => {
    const place = [(face % 3) * cell, Math.floor(face / 3) * cell, cell, cell];
    const isFront = face === 0 || random.chance(face === 1 ? 0.7 : 0.4);
    const own = new Random(brand.seed, face === 1 && random.chance(0.6) ? 0 : face);
    return panel(own, brand, isFront, aspect, place) + (isRevised && face < 2 ? revision(brand, place) : "");
  });
  return drawSvg(3 * cell, 2 * cell, panels.join(""));
}

function revision(brand: Brand, [x, y, w, h]: Vector): string {
  const random = new Random(brand.seed, 99);
  const place = [
    x + w * random.range(0, 0.55),
    y + h * random.range(0, 0.7),
    w * random.range(0.25, 0.45),
    h * random.range(0.15, 0.3),
  ];
  return panel(random, { ...brand, ground: random.pick([brand.ground, ...brand.accents]) }, true, 1.5, place);
}

/** Where the stripes of plain colour below a wrapped label lie, in v. */
export const LABEL_END = 0.8;
export const STRIPES = [0.85, 0.95];

export function wrapPrint(brand: Brand, aspect: number, stripes: Vector[], isRevised = false): Promise<Picture> {
  const random = new Random(brand.seed);
  const isDouble = random.chance(0.5);
  const [bare, tall] = [random.pick([0, 0.08, 0.15]), 480 * LABEL_END];
  const fronts = [0, 1].map((half) => {
    const place = [(half + 0.18) * 512, 0, 0.64 * 512, tall];
    return (
      panel(new Random(brand.seed, 1), brand, !half || isDouble, 0.32 * aspect, place) +
      (isRevised ? revision(brand, place) : "")
    );
  });
  const between = panel(random, brand, false, 0.16 * aspect, [430, 0, 164, tall]);
  const band = patch(0, tall * (1 - bare), 1024, tall * bare, brand.accents[0]);
  const plain = stripes.map((colour, i) => patch(0, tall + 48 * i, 1024, 48, colour));
  return drawSvg(1024, 480, [patch(0, 0, 1024, tall, brand.ground), ...fronts, between, band, ...plain].join(""));
}
