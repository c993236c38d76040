// One scanned household object in a recognition group with nine that are not in the photographs, against it alone.
import { readdirSync, readFileSync } from "node:fs";
import { resolve } from "node:path";
import { inScratchFolder, median, track } from "./clips.mjs";
import { BENCH_FOLDER } from "./scorer.mjs";

const OTHERS = 9;
/** An object with at least so many photographs is measured. */
const PHOTOGRAPHS = 4;
/** Each picture is shown so many times in a row, as to a camera that is held still. */
const REPEATS = 6;
const ROOM_STRIDE = 5;

const fieldFile = (path) => resolve(BENCH_FOLDER, "field", path);

function configurationOf(models, { camera: [fx, fy, cx, cy, width, height] }, images) {
  const calibration = {
    width,
    height,
    fx: fx / width,
    fy: fy / height,
    cx: (cx + 0.5) / width,
    cy: (cy + 0.5) / height,
  };
  const anchors = models.map((name) => ({ name, parameters: { modelURI: fieldFile(name) } }));
  const uri = images.flatMap((image) => Array(REPEATS).fill(fieldFile(image)));
  return {
    type: "VisionLibTrackerConfig",
    version: 1,
    tracker: { type: "multiModelTracker", parameters: { metric: "m", autoInit: true, recognition: true, anchors } },
    input: { imageSources: [{ name: "field", type: "imageSequence", data: { uri, calibration } }] },
  };
}

/** For each picture: the time of its first frame, and the first frame in which any model is named. */
function run(scratch, models, each, images) {
  const lines = track(scratch, configurationOf(models, each, images), "--reset-every", String(REPEATS));
  return images.map((_, picture) => {
    const own = lines.filter(({ frame }) => Math.floor(frame / REPEATS) === picture);
    const named = own.find(({ state }) => state !== "lost");
    return { ms: own[0].ms, name: named?.name, frame: named && named.frame % REPEATS };
  });
}

function summarise(pairs) {
  const count = (counts) => pairs.filter(counts).length;
  const isRight = ({ together, model }) => together.name === model;
  const [ms, aloneMs] = ["together", "alone"].map((key) => median(pairs.map((pair) => pair[key].ms)));
  return {
    pictures: pairs.length,
    ms,
    ratio: ms / aloneMs,
    foundAlone: count(({ alone }) => alone.name),
    inFirstFrame: count((pair) => isRight(pair) && pair.together.frame === 0),
    inAny: count(isRight),
    otherName: count((pair) => pair.together.name && !isRight(pair)),
  };
}

export function measureGroup() {
  const { cases } = JSON.parse(readFileSync(fieldFile("cases.json"), "utf8"));
  const spares = readdirSync(fieldFile("spare-models")).slice(0, OTHERS);
  return inScratchFolder((scratch) => {
    const compare = (each, stride = 1) => {
      const images = each.frames.flatMap(({ image }, at) => (at % stride === 0 ? image : []));
      const model = `models/${each.model}.glb`;
      const alone = run(scratch, [model], each, images);
      const group = [...spares.map((name) => `spare-models/${name}`), model];
      return run(scratch, group, each, images).map((together, at) => ({ together, alone: alone[at], model }));
    };
    const photos = cases.filter(({ task, frames }) => task === "photos" && frames.length >= PHOTOGRAPHS);
    const rooms = cases.find(({ task }) => task === "empty");
    return {
      "with the object": summarise(photos.flatMap((each) => compare(each))),
      "without it": summarise(compare(rooms, ROOM_STRIDE)),
    };
  });
}
