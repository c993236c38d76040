import { readdirSync, readFileSync } from "node:fs";

const topics = readdirSync("docs").filter((name) => name.endsWith(".md"));

export const PAGES = ["README.md", "CONTRIBUTING.md", ...topics.map((name) => `docs/${name}`)].map((path) => ({
  path,
  text: readFileSync(path, "utf8").replaceAll("\r\n", "\n"),
}));
