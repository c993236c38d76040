import fc from "fast-check";
import { expect, test } from "vitest";
import { readImage } from "../../src/node/footage/read-image.js";
import { bmpOf, netpbmOf } from "../support/frame-files.js";
import { memoryFiles, PROJECT } from "../support/memory-files.js";

const read = (bytes) => readImage(`${PROJECT}frame`, memoryFiles({ frame: bytes }));
const SIZE = { width: 2, height: 2 };
const PALETTE = [0xff0000, 0xff00, 0xff, 0xffffff];
const COLOURS = [255, 0, 0, 0, 255, 0, 0, 0, 255, 255, 255, 255];
const GREYS = [0, 85, 170, 255].flatMap((grey) => [grey, grey, grey]);
const words = (...values) => Buffer.from(Uint16Array.from(values).buffer);

const FILES = [
  ["24-bit BMP", bmpOf({ ...SIZE, bits: 24 }, [255, 0, 0, 255, 255, 255, 0, 0, 0, 0, 255, 0, 255, 0, 0, 0]), COLOURS],
  [
    "top-down 32-bit BMP",
    bmpOf({ ...SIZE, height: -2, bits: 32 }, Buffer.from(Int32Array.from(PALETTE).buffer)),
    COLOURS,
  ],
  ["16-bit BMP", bmpOf({ ...SIZE, bits: 16 }, words(0x1f, 0x7fff, 0x7c00, 0x3e0)), COLOURS],
  [
    "BMP with masks",
    bmpOf({ ...SIZE, bits: 16, compression: 3, extra: [0xf800, 0x7e0, 0x1f] }, words(0x1f, 0xffff, 0xf800, 0x7e0)),
    COLOURS,
  ],
  ["8-bit BMP", bmpOf({ ...SIZE, bits: 8, extra: PALETTE }, [2, 3, 0, 0, 0, 1, 0, 0]), COLOURS],
  ["4-bit BMP", bmpOf({ ...SIZE, bits: 4, extra: PALETTE }, [0x23, 0, 0, 0, 0x01, 0, 0, 0]), COLOURS],
  [
    "packed BMP",
    bmpOf({ ...SIZE, bits: 8, compression: 1, extra: PALETTE }, [0, 3, 2, 3, 0, 0, 0, 0, 1, 0, 1, 1, 0, 1]),
    COLOURS,
  ],
  ["PPM", netpbmOf("P6\n# a note\n2 2\n255\n", COLOURS), COLOURS],
  ["text PPM", netpbmOf(`P3 2 2 255 ${COLOURS.join(" ")}`), COLOURS],
  ["PGM with CRLF", netpbmOf("P5\r\n2 2\r\n255\r\n", [0, 85, 170, 255]), GREYS],
  ["12-bit PGM", netpbmOf("P5 2 2 4095\n", words(0, 1365, 2730, 4095).swap16()), GREYS],
  ["text PGM", netpbmOf("P2\n2 2\n3\n0 1\n2 3\n"), GREYS],
];

test.each(FILES)("%s gives its pixels", async (_, bytes, expected) => {
  const { data, ...size } = await read(bytes);
  expect(size).toEqual(SIZE);
  expect([...data]).toEqual(expected.flatMap((value, i) => (i % 3 === 2 ? [value, 255] : value)));
});

test("a frame keeps its size, however wide", async () => {
  expect((await read(bmpOf({ width: 2000, height: 1, bits: 24 }, Buffer.alloc(6000)))).width).toBe(2000);
});

test.each([
  ["is too large", netpbmOf("P5 40000 40000 255\n")],
  ["is too large", bmpOf({ width: 40_000, height: 40_000, bits: 8, compression: 1 }, [0, 1])],
  ["cut short", netpbmOf("P3 8000 8000 255\n1 2 3")],
  ["cut short", FILES[0][1].subarray(0, 60)],
  ["byte 3 should start a number", netpbmOf("P5 -2 2 255\n")],
])("a header is refused: %s", async (cause, bytes) => {
  await expect(read(bytes)).rejects.toThrow(cause);
});

test("a damaged file gives a whole image, or an error that names it", async () => {
  const damage = fc.tuple(fc.constantFrom(...FILES), fc.nat(80), fc.nat(255), fc.nat(3));
  const property = fc.asyncProperty(damage, async ([[, original], at, value, cut]) => {
    const bytes = Uint8Array.from(original.subarray(0, original.length - cut));
    bytes[at % bytes.length] = value;
    const outcome = await read(bytes).catch((error) => error);
    if (outcome instanceof Error)
      expect(outcome.message).toMatch(/^\/project\/frame: is (not a readable image|too large)/);
    else expect(outcome.data.length).toBe(4 * outcome.width * outcome.height);
  });
  await fc.assert(property, { seed: 16, numRuns: 1000 });
});
