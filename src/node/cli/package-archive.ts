import { existsSync } from "node:fs";
import { readdir, readFile, stat } from "node:fs/promises";
import { join, posix, sep } from "node:path";
import { promisify } from "node:util";
import { gzip } from "node:zlib";

const BLOCK_BYTES = 512;
/** Where the fields of a POSIX ustar header begin. */
const FIELD = { name: 0, mode: 100, size: 124, time: 136, checksum: 148, type: 156, magic: 257, folder: 345 };
const CHECKSUM_BYTES = 8;
/** Seconds. A fixed time makes the same package give the same archive. */
const FILE_TIME = Date.UTC(2000, 0) / 1000;
const TOP_FILES = ["LICENSE", "README.md"];

const octal = (value: number, digits: number): string => `${value.toString(8).padStart(digits, "0")}\0`;

function tarEntry(path: string, content: Buffer): Buffer[] {
  const header = Buffer.alloc(BLOCK_BYTES);
  header.write(posix.basename(path), FIELD.name);
  header.write(posix.dirname(path), FIELD.folder);
  header.write(octal(0o644, 7), FIELD.mode);
  header.write(octal(content.length, 11), FIELD.size);
  header.write(octal(FILE_TIME, 11), FIELD.time);
  header.write("0", FIELD.type);
  header.write("ustar\u000000", FIELD.magic);
  // The checksum counts its own field as spaces.
  header.write(" ".repeat(CHECKSUM_BYTES), FIELD.checksum);
  const checksum = header.reduce((sum, byte) => sum + byte, 0);
  header.write(octal(checksum, 6), FIELD.checksum);
  return [header, content, Buffer.alloc((BLOCK_BYTES - (content.length % BLOCK_BYTES)) % BLOCK_BYTES)];
}

/** The built package in `root` as a tarball that npm installs. `npm pack` would first try to build it again. */
export async function packPackage(root: string): Promise<Buffer> {
  const built = (await readdir(join(root, "dist"), { recursive: true })).map((path) => join("dist", path));
  // Its scripts build it from sources that the archive does not hold.
  const { scripts: _scripts, ...manifest } = JSON.parse(await readFile(join(root, "package.json"), "utf8"));
  const blocks = tarEntry("package/package.json", Buffer.from(JSON.stringify(manifest, null, 2)));
  for (const path of [...TOP_FILES.filter((name) => existsSync(join(root, name))), ...built.sort()]) {
    if (!(await stat(join(root, path))).isFile()) continue;
    blocks.push(...tarEntry(`package/${path.replaceAll(sep, "/")}`, await readFile(join(root, path))));
  }
  return promisify(gzip)(Buffer.concat([...blocks, Buffer.alloc(2 * BLOCK_BYTES)]));
}
