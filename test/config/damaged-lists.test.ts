import fc from "fast-check";
import { afterEach, expect, test, vi } from "vitest";
import { listWebFolder } from "../../src/files/web-folder.js";
import { damaged } from "../support/damage.js";
import { CALIBRATION, load, withParameters } from "./load.js";

const SEEDED = { seed: 7, numRuns: 200 };
afterEach(() => vi.unstubAllGlobals());

test.each([
  ["list.txt", "# Take 1\na.png\nnew/b 2.png\n"],
  ["list.json", '["a.png", "new/b 2.png"]'],
])("a damaged %s gives URLs or an error that names it", async (uri, list) => {
  const property = fc.asyncProperty(damaged(list), (text) =>
    load(withParameters({}, { calibration: CALIBRATION, uri }), { files: { [uri]: text } }).then(
      ({ imageSource }) => void expect(imageSource.frames.every((url) => URL.canParse(url))).toBe(true),
      (error) => void expect(error).toMatchObject({ errorCode: 98, message: expect.stringContaining(uri) }),
    ),
  );
  await fc.assert(property, SEEDED);
});

test("a damaged index page gives names, or says that it has none", async () => {
  const property = fc.asyncProperty(damaged('<a href="../">Up</a><a href="b%202&amp;.png">b</a>'), (page) => {
    vi.stubGlobal("fetch", async () => new Response(page));
    return listWebFolder("https://example.test/take/").then(
      (names) => void expect(names.length > 0 && names.every(Boolean)).toBe(true),
      (error) => void expect(error.message).toContain("links to no file"),
    );
  });
  await fc.assert(property, SEEDED);
});
