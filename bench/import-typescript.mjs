import { build } from "esbuild";

/** Node 20 cannot run a `.ts` file of this folder by itself. */
export async function importTypeScript(name) {
  const outfile = `.cache/bench/${name}.mjs`;
  const options = { bundle: true, format: "esm", packages: "external", platform: "node" };
  await build({ ...options, entryPoints: [`bench/${name}.ts`], outfile });
  return import(`../${outfile}`);
}
