// Finds the property names that never leave the engine, so that the embedded worker can shorten them.
import { readdir, readFile } from "node:fs/promises";

/** The engine's files whose names are read from outside: results, stored data, WebAssembly's exports, and networks. */
const OUTWARD = /(types|init-view|judge-weights|kernels|simplifier)\.ts$/;

/** Members and keys. A name that is only ever used may be the platform's. */
const DECLARED = /(?<![.\w])[A-Za-z_]\w+(?=\??(:|\(| =))/g;

const wordsIn = (text) => text.match(/[A-Za-z_]\w+/g) ?? [];

/** @param libraries The paths of the other packages' files in the worker. */
export async function innerNames(libraries) {
  const sources = (await readdir("src", { recursive: true }))
    .map((name) => `src/${name.replaceAll("\\", "/")}`)
    .filter((path) => path.endsWith(".ts") && !path.startsWith("src/generated/"));
  const [inner, outer] = [[], new Set()];
  for (const path of [...sources, ...libraries]) {
    const code = (await readFile(path, "utf8")).replace(/^\s*(\/\/|\/\*\*| \*).*/gm, "");
    const isInner = path.startsWith("src/tracking/") && !OUTWARD.test(path);
    if (isInner) inner.push(...(code.match(DECLARED) ?? []));
    const quoted = code.replace(/^import .*/gm, "").match(/"\w+"|`.*`/g) ?? [];
    for (const word of wordsIn(isInner ? quoted.join() : code)) outer.add(word);
  }
  return new RegExp(`^(${[...new Set(inner)].filter((name) => !outer.has(name)).join("|")})$`);
}
