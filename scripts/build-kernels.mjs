// Compiles src/kernels to WebAssembly and embeds it in a module, so that no bundler needs to know about it.
import { mkdir, writeFile } from "node:fs/promises";
import { deflateRawSync } from "node:zlib";
import asc from "assemblyscript/asc";
import binaryen from "assemblyscript/binaryen";

/** In Binaryen's expressions. Engines inline little themselves, and a call in a pixel loop costs more than its body. */
const INLINE_SIZE = 400;

export async function buildKernels() {
  let wasm;
  const flags =
    "-O3 --noAssert --runtime minimal --enable simd --use abort= --disableWarning 112 --outFile kernels.wasm".split(
      " ",
    );
  const { error, stderr } = await asc.main(["src/kernels/index.ts", ...flags], {
    writeFile: (_name, contents) => {
      wasm = contents;
    },
    transforms: [
      {
        afterCompile(module) {
          binaryen.setAlwaysInlineMaxSize(INLINE_SIZE);
          module.runPasses(["inlining-optimizing"]);
        },
      },
    ],
  });
  if (error) throw new Error(`The kernels do not compile:\n${stderr}`);
  await mkdir("src/generated", { recursive: true });
  // A server's gzip does badly on base64, so the bytes are compressed first.
  const base64 = deflateRawSync(wasm, { level: 9 }).toString("base64");
  await writeFile("src/generated/kernels-wasm.ts", `export const DEFLATED_KERNELS_BASE64: string = "${base64}";\n`);
}
