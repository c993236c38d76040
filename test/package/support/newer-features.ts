// Finds, in built code, what MDN's compatibility data says that the oldest supported browsers lack.
import { createRequire } from "node:module";
import ts from "typescript";
import { OLDEST_BROWSERS } from "../../../scripts/bundling.mjs";

export const COMPATIBILITY = createRequire(import.meta.url)("@mdn/browser-compat-data");
const { api, javascript } = COMPATIBILITY;
const INTERFACES = { ...api, ...javascript.builtins, WebAssembly: COMPATIBILITY.webassembly.api };
const PHONES = { chrome: "chrome_android", firefox: "firefox_android", safari: "safari_ios" };

export function isSupported({ __compat: { support } }) {
  const isIn = (browser, oldest) =>
    [support[browser]].flat().some((entry) => {
      const isPlain = !entry.flags && !entry.prefix && !entry.alternative_name;
      // A partial implementation ends where the whole one begins.
      const lasts = !entry.version_removed || entry.partial_implementation;
      return isPlain && lasts && Number.parseFloat(String(entry.version_added).replace("≤", "")) <= Number(oldest);
    });
  return Object.entries(OLDEST_BROWSERS).every(([name, oldest]) => isIn(name, oldest) && isIn(PHONES[name], oldest));
}

/** For each name of a member, whether any interface has had it for long enough. */
const MEMBERS = new Map();
for (const members of [...Object.values(INTERFACES), ...Object.values(INTERFACES.WebAssembly)]) {
  for (const [key, feature] of Object.entries(members)) {
    const name = key.replace(/_static$/, "");
    if (feature.__compat) MEMBERS.set(name, MEMBERS.get(name) || isSupported(feature));
  }
}

/**
 * Built code has no types, so this goes by names: globals, their static members, and called methods that the code does
 * not define itself.
 */
export function newerFeaturesIn(code) {
  const [used, called, defined] = [new Map(), new Set(), new Set()];
  const featureOf = (owner, name) => (Object.hasOwn(owner, name) ? owner[name] : undefined);
  const visit = (node) => {
    const { parent } = node;
    if (ts.isIdentifier(node)) {
      const isMember = ts.isPropertyAccessExpression(parent) && parent.name === node;
      if (isMember) {
        const owner = featureOf(INTERFACES, parent.expression.getText().replace(/^navigator$/, "Navigator"));
        const feature = owner && (featureOf(owner, `${node.text}_static`) ?? featureOf(owner, node.text));
        if (feature) used.set(parent.getText(), feature);
        else if (ts.isCallExpression(parent.parent) && parent.parent.expression === parent) called.add(node.text);
      } else if (parent.name === node || parent.propertyName === node) defined.add(node.text);
      else if (featureOf(INTERFACES, node.text)) used.set(node.text, INTERFACES[node.text]);
    }
    ts.forEachChild(node, visit);
  };
  visit(ts.createSourceFile("built.js", code, ts.ScriptTarget.Latest, true));
  const globals = [...used].filter(([name, feature]) => !defined.has(name.split(".")[0]) && !isSupported(feature));
  const methods = [...called].filter((name) => MEMBERS.get(name) === false && !defined.has(name));
  return [...globals.map(([name]) => name), ...methods.map((name) => `.${name}()`)];
}
