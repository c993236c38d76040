import { readdirSync, readFileSync } from "node:fs";
import { resolve } from "node:path";
import binaryen from "assemblyscript/binaryen";
import { transformSync } from "esbuild";
import { expect, test } from "vitest";
import { OLDEST_BROWSERS, SYNTAX } from "../../scripts/bundling.mjs";
import { DEFLATED_KERNELS_BASE64 } from "../../src/generated/kernels-wasm.js";
import { DEFLATED_SIMPLIFIER_BASE64 } from "../../src/generated/simplifier-wasm.js";
import { unpackWasm } from "../../src/tracking/embedded-wasm.js";
import { COMPATIBILITY, isSupported, newerFeaturesIn } from "./support/newer-features.js";

const read = (path) => readFileSync(path, "utf8");
const scriptsIn = (folder) =>
  readdirSync(folder)
    .filter((name) => name.endsWith(".js"))
    .map((name) => `${folder}/${name}`);
/** The polyfill is for browsers that lack things, and looks for many. */
const pageScripts = scriptsIn("dist")
  .filter((path) => !path.includes("polyfill"))
  .map(read);
const decoders = await Promise.all(
  scriptsIn("dist/decoders").map(async (path) => (await import(resolve(path))).SOURCE ?? read(path)),
);
const scripts = [...pageScripts, ...decoders];

/** Used only after a check that it is there. */
const OPTIONAL = [
  ...["navigator.xr", ".isSessionSupported()", ".getViewerPose()", "XRWebGLBinding", ".getCameraImage()"],
  ...[".showPopover()", ".webkitGetAsEntry()", "Error.captureStackTrace", "Uint8Array.fromBase64"],
  "DeviceOrientationEvent",
];
/** Methods of Babylon, valibot, yaml, Draco and the kernels, which share a name with something new. */
const NAMESAKES = [
  "check",
  "createView",
  "destroy",
  "dispose",
  "fallback",
  "hide",
  "linePos",
  "number",
  "setStatus",
  "union",
].map((name) => `.${name}()`);

test("the check notices what is too new, and nothing else", () => {
  const code =
    "URL.canParse(a); a.toSorted(); Object.groupBy(a); a.isSubsetOf(b); new Float16Array(); a.at(1); URL.revokeObjectURL(a)";
  expect(newerFeaturesIn(code)).toEqual(["URL.canParse", "Object.groupBy", "Float16Array", ".isSubsetOf()"]);
});

test("the built code calls nothing that the oldest browsers lack, unless it can do without", () => {
  const found = new Set(scripts.flatMap(newerFeaturesIn));
  expect([...found].filter((name) => !NAMESAKES.includes(name)).sort()).toEqual(OPTIONAL.toSorted());
});

test("the built code has no syntax that they lack", () => {
  for (const code of scripts) {
    const [forOldest, asItIs] = [SYNTAX, {}].map((syntax) => transformSync(code, syntax).code);
    expect(forOldest === asItIs).toBe(true);
  }
});

test("the WebAssembly needs nothing that they lack", async () => {
  const features = {
    SIMD128: "fixed-width-SIMD",
    BulkMemory: "bulk-memory-operations",
    BulkMemoryOpt: "bulk-memory-operations",
    NontrappingFPToInt: "non-trapping-float-to-int-conversions",
    SignExt: "sign-extension-operations",
  };
  expect(Object.values(features).filter((name) => !isSupported(COMPATIBILITY.webassembly[name]))).toEqual([]);
  for (const base64 of [DEFLATED_KERNELS_BASE64, DEFLATED_SIMPLIFIER_BASE64]) {
    const module = binaryen.readBinary(new Uint8Array(await unpackWasm(base64)));
    module.setFeatures(
      Object.keys(features).reduce((all, name) => all | binaryen.Features[name], binaryen.Features.MutableGlobals),
    );
    expect(module.validate()).toBeTruthy();
  }
});

test("the manual states those versions", () => {
  const { chrome, firefox, safari } = OLDEST_BROWSERS;
  for (const page of ["README.md", "docs/browsers.md"]) {
    expect(read(page).replace(/\s+/g, " ")).toContain(`Chrome ${chrome}, Firefox ${firefox} and Safari ${safari}`);
  }
});
