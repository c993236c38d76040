import { resolve } from "node:path";
import ts from "typescript";
import { expect, test } from "vitest";
import { PAGES } from "./pages.js";

/** Each example as a module, whose lines have the numbers that they have on its page. */
const examples = new Map<string, string>(
  PAGES.flatMap(({ path, text }) =>
    [...text.matchAll(/^ *```(?:ts(x?)|typescript)\n(.*?)^ *```/gms)].map(({ 1: jsx = "", 2: code, index }, number) => {
      const blankLines = text.slice(0, index).replace(/.+/g, "");
      return [resolve(`${path}.${number}.ts${jsx}`), `export {};\n${blankLines}${code}`];
    }),
  ),
);

test("the manual's TypeScript examples compile against the built package", { timeout: 240_000 }, () => {
  const options = {
    strict: true,
    jsx: ts.JsxEmit.ReactJSX,
    skipLibCheck: true,
    types: [],
    target: ts.ScriptTarget.ES2022,
    module: ts.ModuleKind.ESNext,
    moduleResolution: ts.ModuleResolutionKind.Bundler,
  };
  const host = ts.createCompilerHost(options);
  host.readFile = (path) => examples.get(resolve(path)) ?? ts.sys.readFile(path);
  const context = resolve("test/docs/example-context.ts");
  const program = ts.createProgram([context, ...examples.keys()], options, host);
  const faults = [context, ...examples.keys()]
    .map((path) => program.getSourceFile(path))
    .flatMap((file) => [...program.getSyntacticDiagnostics(file), ...program.getSemanticDiagnostics(file)]);

  expect(examples.size).toBeGreaterThan(30);
  expect(ts.formatDiagnostics(faults, host)).toBe("");
});
