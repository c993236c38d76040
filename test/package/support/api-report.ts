import { resolve } from "node:path";
import ts from "typescript";
import { ENTRY_POINTS } from "./entry-points.js";

const HEADER = `# Public API

Written by \`npm run api\` from the declarations in the package, and compared by \`npm test\`.
A line that changes or disappears here may break an app.
`;

/** Reads only the package's own declarations: Babylon's would take many seconds. */
function readDeclarations() {
  const options = { module: ts.ModuleKind.NodeNext, noLib: true, types: [] };
  const host = ts.createCompilerHost(options, true);
  host.resolveModuleNameLiterals = (names, from) =>
    names.map(({ text }) =>
      text.startsWith(".") ? ts.resolveModuleName(text, from, options, host) : { resolvedModule: undefined },
    );
  const roots = ENTRY_POINTS.map(({ types }) => resolve(types));
  return ts.createProgram(roots, options, host);
}

const isPrivate = (node) => ts.getCombinedModifierFlags(node) & ts.ModifierFlags.Private;
const byName = (a, b) => a.name.localeCompare(b.name, "en");
const section = (title, lines) => `\n## ${title}\n\n\`\`\`ts\n${lines.join("\n")}\n\`\`\`\n`;

/** What each entry point exports, then every type that an app can reach through those. */
export function reportApi() {
  const program = readDeclarations();
  const checker = program.getTypeChecker();
  const printer = ts.createPrinter({ removeComments: true, newLine: ts.NewLineKind.LineFeed });
  const original = (symbol) => (symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol);
  const statementsOf = ({ declarations = [] }) =>
    declarations
      .map((node) => (ts.isVariableDeclaration(node) ? node.parent.parent : node))
      .filter(({ parent }) => parent && ts.isSourceFile(parent));
  const reached = new Set();
  const printed = new Set();

  function reach(node) {
    const symbol = ts.isIdentifier(node) && checker.getSymbolAtLocation(node);
    if (symbol) reached.add(original(symbol));
    ts.forEachChild(node, reach);
  }

  function print(symbol) {
    printed.add(symbol);
    return statementsOf(symbol).map((node) => {
      reach(node);
      const members = ts.isClassDeclaration(node) && node.members.filter((each) => !isPrivate(each));
      const { modifiers, name, typeParameters, heritageClauses } = node;
      const shown = members
        ? ts.factory.updateClassDeclaration(node, modifiers, name, typeParameters, heritageClauses, members)
        : node;
      return printer.printNode(ts.EmitHint.Unspecified, shown, node.parent).replace(/^(export )?(declare )?/, "");
    });
  }

  const sections = ENTRY_POINTS.map(({ specifier, types }) => {
    const module = checker.getSymbolAtLocation(program.getSourceFile(resolve(types)));
    const exported = checker.getExportsOfModule(module).sort(byName);
    const nameOf = (symbol) => {
      const isTypeOnly = symbol.declarations.some(ts.isTypeOnlyImportOrExportDeclaration);
      return `  ${isTypeOnly || !(original(symbol).flags & ts.SymbolFlags.Value) ? "type " : ""}${symbol.name},`;
    };
    const fresh = exported.map(original).filter((symbol) => !printed.has(symbol));
    return section(specifier, ["export {", ...exported.map(nameOf), "};", ...fresh.flatMap(print)]);
  });
  const unnamed = [];
  // The set grows as its members are printed.
  for (const symbol of reached) if (!printed.has(symbol)) unnamed.push({ name: symbol.name, lines: print(symbol) });
  const rest = unnamed.sort(byName).flatMap(({ lines }) => lines);
  return HEADER + sections.join("") + section("Reachable, but not exported by name", rest);
}
