import { readdirSync, readFileSync } from "node:fs";

const topics = readdirSync("docs").filter((name) => name.endsWith(".md"));

const FOR_MAINTAINERS = ["CONTRIBUTING.md", "bench/README.md", "src/tracking/README.md"];

export const PAGES = ["README.md", ...FOR_MAINTAINERS, ...topics.map((name) => `docs/${name}`)].map((path) => ({
  path,
  text: readFileSync(path, "utf8").replaceAll("\r\n", "\n"),
}));
