// Compiles src/kernels to WebAssembly.
import asc from "assemblyscript/asc";
import binaryen from "assemblyscript/binaryen";
import { embedWasm } from "./embed-wasm.mjs";

/** In Binaryen's expressions. Engines inline little themselves, and a call in a pixel loop costs more than its body. */
const INLINE_SIZE = 250;

export async function buildKernels() {
  let wasm;
  const flags =
    "-O3 --shrinkLevel 1 --noAssert --runtime minimal --enable simd --use abort= --disableWarning 112 --outFile kernels.wasm".split(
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
  await embedWasm("kernels", wasm);
}
