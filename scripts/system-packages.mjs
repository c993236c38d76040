import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";

/** Says whether the program succeeded. */
export function run(command, ...args) {
  const env = { ...process.env, DEBIAN_FRONTEND: "noninteractive" };
  return spawnSync(command, args, { stdio: "inherit", env }).status === 0;
}

export function findOnPath(...commands) {
  const folders = (process.env.PATH ?? "").split(delimiter);
  return commands.flatMap((command) => folders.map((folder) => join(folder, command))).find((path) => existsSync(path));
}

/** Installs those of some Debian packages that are missing, and says whether all are there. */
export function aptInstall(packages) {
  // Ubuntu's browsers of the same names are only stubs for snaps.
  if (!existsSync("/etc/debian_version") || existsSync("/etc/lsb-release")) return false;
  const stateOf = (name) => spawnSync("dpkg-query", ["--status", name]).stdout;
  const missing = packages.filter((name) => !String(stateOf(name)).includes("install ok installed"));
  if (missing.length === 0) return true;
  if (process.getuid?.() !== 0) return false;
  console.log(`Installing ${missing.join(", ")} with apt-get…`);
  run("apt-get", "update", "-qq");
  return run("apt-get", "install", "-y", "-qq", "--no-install-recommends", ...missing);
}
