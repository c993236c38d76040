import { execFileSync, spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { check } from "../../src/node/cli/check-command.js";
import { toneMapper } from "../../src/node/footage/tone-mapping.js";
import { videoFrames } from "../../src/node/footage/video-frames.js";
import { openTracker } from "../../src/node/index.js";
import { type Footage, orbit, pixelError, writeFootage } from "../support/footage.js";
import { useTempFolders } from "../support/temp-folder.js";

const folder = useTempFolders()();
const hasFfmpeg = spawnSync("ffmpeg", ["-version"]).status === 0;
const ffmpeg = (line) => execFileSync("ffmpeg", `-y -v error ${line}`.split(" "), { cwd: folder });
const CARD = "-f lavfi -i testsrc=s=160x120:r=10:d=2";

/** Black, an 18 % grey card and white paper in BT.2408's signal levels, then the brightest signal. */
const LEVELS = { hlg: [0, 0.38, 0.75, 1], pq: [0, 0.38, 0.58, 1] };
const expectSdrLevels = (bytes) =>
  expect(bytes.map((byte, i) => Math.abs(byte - [0, 108, 232, 253][i]) <= 3)).toEqual([true, true, true, true]);

test.each(["hlg", "pq"])("%s gives an ordinary camera's greys, and BT.709's red", (transfer) => {
  const toneMap = toneMapper({ transfer, isWideGamut: true });
  const map = (...rgb) => [...toneMap(Buffer.from(Uint16Array.from(rgb, (share) => share * 65_535).buffer).swap16())];
  expectSdrLevels(LEVELS[transfer].map((level) => map(level, level, level)[0]));
  // The red of BT.2111's colour bars.
  const [red, green, blue] = map(
    ...(transfer === "hlg" ? [639, 269, 164] : [531, 351, 257]).map((code) => (code - 64) / 876),
  );
  expect(red).toBeGreaterThan(190);
  expect(Math.max(green, blue)).toBeLessThan(70);
});

describe.skipIf(!hasFfmpeg)("with ffmpeg", () => {
  let footage: Footage;
  beforeAll(async () => {
    footage = await writeFootage(folder, { poses: orbit(3) });
  });

  async function decode(name) {
    const [frames, warnings] = [[], []];
    const onIssue = ({ message }) => warnings.push(message);
    for await (const frame of videoFrames(pathToFileURL(join(folder, name)).href, { onIssue })) frames.push(frame);
    return { frames, warnings };
  }

  function configure(name, changeCalibration = {}) {
    const config = JSON.parse(readFileSync(footage.path, "utf8"));
    const calibration = { ...config.input.imageSources[0].data.calibration, ...changeCalibration };
    config.input.imageSources = [{ type: "video", data: { uri: name, calibration } }];
    writeFileSync(join(folder, "video.vl"), JSON.stringify(config));
    return join(folder, "video.vl");
  }

  async function runCheck(name) {
    const lines = [];
    const write = (line) => lines.push(line);
    const report = (line) => line.startsWith("rating") || write(line);
    await check({ configuration: configure(name) }, { print: write, report, progress() {}, endProgress() {} });
    return lines;
  }

  /** Writes a quarter turn into the track's matrix, for which ffmpeg's versions have no common option. */
  function markTurned(name) {
    const bytes = readFileSync(join(folder, name));
    const matrix = bytes.lastIndexOf("tkhd") + 44;
    for (const [i, value] of [0, 1, 0, -1, 0].entries()) bytes.writeInt32BE(value * 65_536, matrix + 4 * i);
    writeFileSync(join(folder, name), bytes);
  }

  test.each([
    ["wide pixels, calibrated as shown", "scale=240:240", {}],
    ["wide pixels, calibrated as stored", "scale=240:240", { width: 240 }],
    ["wide pixels, calibrated as stored at twice the size", "scale=240:240", { width: 480, height: 480 }],
    ["tall pixels", "scale=320:180", {}],
    ["a false tag, calibrated as stored", "setsar=4/3", {}],
    ["turned pixels, calibrated as shown", "scale=260:240,transpose=cclock", {}],
    ["turned pixels, calibrated as stored", "scale=260:240,transpose=cclock", { width: 260 }],
  ])("a video with %s is tracked true", async (_, filter, calibration) => {
    ffmpeg(`-i frames/%d.png -vf ${filter} -c:v mpeg4 -q:v 1 oblong.mp4`);
    if (filter.includes("transpose")) markTurned("oblong.mp4");
    const tracker = await openTracker(configure("oblong.mp4", calibration));
    onTestFinished(() => tracker.close());
    for (const pose of footage.poses) {
      expect(pixelError(footage.mesh, (await tracker.nextFrame())[0], pose)).toBeLessThan(1);
    }
  });

  test.each(["mp4", "mkv", "avi", "ts"])(
    "a whole .%s is no warning, and one that is cut short is",
    async (extension) => {
      ffmpeg(`${CARD} -c:v mpeg4 ${extension === "mp4" ? "-movflags +faststart " : ""}whole.${extension}`);
      expect(await decode(`whole.${extension}`)).toMatchObject({ frames: { length: 20 }, warnings: [] });
      const bytes = readFileSync(join(folder, `whole.${extension}`));
      writeFileSync(join(folder, `cut.${extension}`), bytes.subarray(0, Math.round(0.8 * bytes.length)));
      const { frames, warnings } = await decode(`cut.${extension}`);
      expect(frames.length).toBeLessThan(20);
      expect(warnings).toEqual([
        expect.stringMatching(`cut.${extension}: is cut short.* ${frames.length} could be read`),
      ]);
      expect(await runCheck(`cut.${extension}`)).toEqual([`warning: ${warnings[0]}`, "No errors, 1 warning."]);
      const tracker = await openTracker(configure(`cut.${extension}`));
      onTestFinished(() => tracker.close());
      while (await tracker.nextFrame());
      expect(tracker.warnings).toMatchObject([{ code: 6, message: warnings[0] }]);
    },
  );

  test("frames at uneven times come once each, with no warning", async () => {
    const times = "settb=1/1000,setpts=N*100-mod(N\\,2)*90+gt(N\\,9)*2000";
    const passThrough = ffmpeg("-h long").includes("-fps_mode") ? "-fps_mode" : "-vsync";
    ffmpeg(`${CARD} -vf ${times} ${passThrough} passthrough -enc_time_base 1/1000 -c:v ffv1 uneven.mkv`);
    expect(await decode("uneven.mkv")).toMatchObject({ frames: { length: 20 }, warnings: [] });
  });

  test.each([
    ["hlg", "arib-std-b67"],
    ["pq", "smpte2084"],
  ])("%s video is tone-mapped", async (transfer, tag) => {
    const luma = Array.from({ length: 64 * 16 }, (_, i) => Math.round(64 + 876 * LEVELS[transfer][(i >> 4) % 4]));
    writeFileSync(join(folder, "hdr.yuv"), Uint16Array.from([...luma, ...Array(512).fill(512)]));
    const tags = `setparams=range=tv:color_primaries=bt2020:color_trc=${tag}:colorspace=bt2020nc`;
    const options = `-color_primaries bt2020 -color_trc ${tag} -colorspace bt2020nc`;
    ffmpeg(`-f rawvideo -pix_fmt yuv420p10le -s 64x16 -i hdr.yuv -vf ${tags} ${options} -c:v ffv1 hdr.mkv`);
    const [{ data }] = (await decode("hdr.mkv")).frames;
    expectSdrLevels([8, 24, 40, 56].map((x) => data[4 * x + 1]));
  });

  test("what is no video says what to do, in check too", async () => {
    ffmpeg("-f lavfi -i sine=d=0.2 -i frames/0.png -map 0 -map 1 -c:v copy -disposition:v attached_pic sound.m4a");
    await expect(runCheck("sound.m4a")).rejects.toThrow("sound.m4a: has no video stream");
    await expect(runCheck("frames")).rejects.toThrow('give the source the type "imageSequence"');
    ffmpeg(`${CARD} -c:v mpeg4 late-index.mp4`);
    writeFileSync(join(folder, "unfinished.mp4"), readFileSync(join(folder, "late-index.mp4")).subarray(0, 9000));
    await expect(runCheck("unfinished.mp4")).rejects.toThrow("the recording or the copy did not finish");
  });
});
