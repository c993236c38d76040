import zopfli from "@gfx/zopfli";
import { replaceFile } from "./bundling.mjs";

/** As a module, so that no bundler needs to know about it. A server's gzip does badly on base64, hence the deflating. */
export async function embedWasm(name, bytes) {
  const base64 = Buffer.from(await zopfli.deflateAsync(bytes, {})).toString("base64");
  const constant = `DEFLATED_${name.toUpperCase()}_BASE64`;
  return replaceFile(`src/generated/${name}-wasm.ts`, `export const ${constant}: string = "${base64}";\n`);
}
