// How time and memory grow with the size of the frames and of the model.
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import sharp from "sharp";
import { configurationOf, inScratchFolder, median, node, save, track } from "./clips.mjs";
import { BENCH_FOLDER } from "./scorer.mjs";

/** Runs take turns this often, since a machine's speed drifts. */
const ROUNDS = 3;
/** Pieces along each side of a triangle: 27,000 triangles become 2.2 million. */
const CUTS = 9;
const STL_HEADER = 84;
const STL_RECORD = 50;

const OPEN = `import { readFileSync } from "node:fs";
import { openTracker } from "./dist/node/index.js";
const tracker = await openTracker(process.argv[1]);
await tracker.nextFrame();
// On Linux, maxRSS starts from the size of the parent process.
const kilobytes = process.platform === "linux"
  ? /VmHWM:\\s*(\\d+)/.exec(readFileSync("/proc/self/status", "utf8"))[1]
  : process.resourceUsage().maxRSS;
console.log(JSON.stringify({ readySeconds: process.uptime(), peakMegabytes: kilobytes / 1000 }));
await tracker.close();`;

/** The median frame time of each configuration, and its ratio to the first's. */
function compare(scratch, configurations) {
  const time = (configuration) => median(track(scratch, configuration).map(({ ms }) => ms));
  const rounds = Array.from({ length: ROUNDS }, () => configurations.map(time));
  const times = configurations.map((_, index) => median(rounds.map((round) => round[index])));
  return times.map((ms) => ({ ms, ratio: ms / times[0] }));
}

/** The cube clip, enlarged to this width and cut to this height. */
async function enlargedClip(scratch, width, height) {
  const frames = join(BENCH_FOLDER, "frames/cube");
  const folder = join(scratch, `${width}`);
  mkdirSync(folder);
  for (const name of readdirSync(frames).sort().slice(0, 120)) {
    await sharp(join(frames, name)).resize(width, height).jpeg({ quality: 92 }).toFile(join(folder, name));
  }
  const configuration = configurationOf("cube", "track");
  const { data } = configuration.input.imageSources[0];
  const stretch = (0.75 * width) / height;
  const { fy, cy } = data.calibration;
  data.uri = `${pathToFileURL(folder)}/*.jpg`;
  Object.assign(data.calibration, { width, height, fy: fy * stretch, cy: 0.5 + (cy - 0.5) * stretch });
  return configuration;
}

export function measureFrameSizes() {
  const sizes = [
    [640, 480],
    [1280, 720],
    [1920, 1080],
  ];
  return inScratchFolder(async (scratch) => {
    const clips = [];
    for (const [width, height] of sizes) clips.push(await enlargedClip(scratch, width, height));
    return Object.fromEntries(compare(scratch, clips).map((row, index) => [sizes[index].join("×"), row]));
  });
}

function subdivided(stl) {
  const count = stl.readUInt32LE(80);
  const result = Buffer.alloc(STL_HEADER + STL_RECORD * count * CUTS * CUTS);
  result.writeUInt32LE(count * CUTS * CUTS, 80);
  let record = STL_HEADER;
  for (let triangle = 0; triangle < count; triangle++) {
    const value = (corner, axis) => stl.readFloatLE(STL_HEADER + STL_RECORD * triangle + 12 * (corner + 1) + 4 * axis);
    const write = (...corners) => {
      for (const [corner, [i, j]] of corners.entries()) {
        for (let axis = 0; axis < 3; axis++) {
          const mixed = (value(0, axis) * (CUTS - i - j) + value(1, axis) * i + value(2, axis) * j) / CUTS;
          result.writeFloatLE(mixed, record + 12 * (corner + 1) + 4 * axis);
        }
      }
      record += STL_RECORD;
    };
    for (let i = 0; i < CUTS; i++) {
      for (let j = 0; i + j < CUTS; j++) {
        write([i, j], [i + 1, j], [i, j + 1]);
        if (i + j < CUTS - 1) write([i + 1, j], [i + 1, j + 1], [i, j + 1]);
      }
    }
  }
  return result;
}

export function measureModelSizes() {
  return inScratchFolder((scratch) => {
    const path = join(scratch, "housing.stl");
    writeFileSync(path, subdivided(readFileSync(join(BENCH_FOLDER, "models/housing.stl"))));
    const configurations = [configurationOf("housing-plain", "track"), configurationOf("housing-plain", "track")];
    configurations[1].tracker.parameters.modelURI = pathToFileURL(path).href;
    const [plain, large] = compare(scratch, configurations).map((row, index) => ({
      ...row,
      ...JSON.parse(node(scratch, "--input-type=module", "-e", OPEN, save(scratch, configurations[index]))),
    }));
    return { "27,000 triangles": plain, "2.2 million triangles": large };
  });
}
