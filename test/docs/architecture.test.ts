import { readdirSync, readFileSync } from "node:fs";
import { posix } from "node:path";
import { expect, test } from "vitest";

const FOLDERS = [...readFileSync("docs/architecture.md", "utf8").matchAll(/^\| `src\/([\w-]+)` \|/gm)].map(
  ([, name]) => name,
);

test("the architecture page lists every folder", () => {
  const present = readdirSync("src").filter((name) => !name.includes(".") && name !== "generated");
  expect(FOLDERS.toSorted()).toEqual(present.sort());
});

test("a folder imports only from those listed below it", () => {
  const upwards = FOLDERS.flatMap((folder, rank) =>
    readdirSync(`src/${folder}`, { recursive: true })
      .filter((name) => name.endsWith(".ts"))
      .map((name) => `src/${folder}/${name.replaceAll("\\", "/")}`)
      .flatMap((path) =>
        [...readFileSync(path, "utf8").matchAll(/(?:from |import\()"(\.[^"]+)"/g)]
          .map(([, relative]) => posix.join(posix.dirname(path), relative).split("/")[1])
          .filter((target) => FOLDERS.slice(0, rank).includes(target))
          .map((target) => `${path} imports from ${target}`),
      ),
  );
  expect(upwards).toEqual([]);
});
