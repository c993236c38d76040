// Lets `npm start` and `npm test` work on a fresh clone. It can use nothing but Node itself.
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";

const readJson = (path) => JSON.parse(readFileSync(path, "utf8"));

const { dependencies, devDependencies } = readJson("package.json");
const { packages } = readJson("package-lock.json");
const isCurrent = Object.keys({ ...dependencies, ...devDependencies }).every((name) => {
  const folder = `node_modules/${name}`;
  return (
    existsSync(`${folder}/package.json`) && readJson(`${folder}/package.json`).version === packages[folder]?.version
  );
});

if (!isCurrent) {
  console.log("Installing packages…");
  // Without scripts, since `prepare` would build what the caller is about to build.
  const command = "npm ci --include=dev --ignore-scripts --no-audit --no-fund";
  const { status } = spawnSync(command, { shell: true, stdio: "inherit" });
  process.exitCode = status ?? 1;
}
