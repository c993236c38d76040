import { readFileSync } from "node:fs";
import type { Plugin } from "vite";
import { DEMO, SAMPLES } from "./catalogue.js";

/** Replaces each `{{name}}` with its value, or else with the file `name.html` of this folder. */
function fill(html: string, values: Readonly<Record<string, string>>): string {
  const read = (name: string): string => readFileSync(new URL(`${name}.html`, import.meta.url), "utf8");
  return html.replace(/\{\{([\w-]+)\}\}/g, (_, name: string) => fill(values[name] ?? read(name), values));
}

function layOut(html: string, path: string): string {
  const sample = path === "/index.html" ? DEMO : SAMPLES.find(({ folder }) => path === `/${folder}/index.html`);
  if (!sample) return html;
  return fill("{{page}}", {
    ...sample,
    content: html,
    cards: SAMPLES.map((each) => fill("{{card}}", { ...each })).join(""),
    footer: sample === DEMO ? "{{gallery}}" : "",
  });
}

/** A sample's index.html holds only its controls and its snippet. This puts the shared page around them. */
export function sampleLayout(): Plugin {
  return {
    name: "sample-layout",
    transformIndexHtml: { order: "pre", handler: (html, { path }) => layOut(html, path) },
  };
}
