import { execFile } from "node:child_process";
import { existsSync } from "node:fs";
import { cp, mkdir, writeFile } from "node:fs/promises";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { promisify } from "node:util";
import { manifest } from "./entry-points.js";

/** Gives the program's output, and rejects if it fails. */
export async function run(cwd, program, ...args) {
  const shell = process.platform === "win32" && program.startsWith("np");
  return (await promisify(execFile)(program, args, { cwd, shell, maxBuffer: 1e8 })).stdout;
}

/** Packs dist/ as it was built for this run. */
export async function pack(folder) {
  const [{ filename }] = JSON.parse(
    await run(".", "npm", "pack", "--json", "--ignore-scripts", "--pack-destination", folder),
  );
  return join(folder, filename);
}

/** The URL of a new repository with the files of this checkout, committed or not, and no build. */
export async function commitCopy(folder) {
  const listing = await run(".", "git", "ls-files", "-z", "--cached", "--others", "--exclude-standard");
  for (const path of listing.split("\0").filter(existsSync)) await cp(path, join(folder, path));
  const identity = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"];
  await run(folder, "git", "init");
  await run(folder, "git", "add", ".");
  await run(folder, "git", ...identity, "commit", "--message", "Copy");
  return `git+${pathToFileURL(folder)}`;
}

const CORE = `@babylonjs/core@${manifest.devDependencies["@babylonjs/core"]}`;

/** A new app with the package. By default it has Babylon's core, and none of the optional packages. */
export async function install(folder, source, babylon = [CORE]) {
  await mkdir(folder, { recursive: true });
  await writeFile(join(folder, "package.json"), JSON.stringify({ name: "app", private: true, type: "module" }));
  await run(resolve(folder), "npm", "install", "--prefer-offline", "--no-audit", "--no-fund", source, ...babylon);
}
