import type { LineDrawing } from "../anchors/types.js";
import { Calibrator } from "../calibration/calibrator.js";
import { calibrationFileText } from "../calibration/result.js";
import type { CalibrationProgress, CalibrationResult } from "../calibration/types.js";
import type { AddOns, FrameTool } from "../commands/add-ons.js";
import { type Handler, NO_PARAM, PARAM } from "../commands/command-context.js";
import type { CalibrationStatus } from "../commands/command-types.js";
import { readUriParam } from "../commands/uri-param.js";
import { messageOf, notPossible } from "../errors/command-error.js";
import { LOCAL_STORAGE, writeFile } from "../files/file-store.js";
import type { Frame } from "../tracking/types.js";

const DEFAULT_FILE = `${LOCAL_STORAGE}VisionLib/calibration.json`;
const NOT_BEGUN: CalibrationProgress = { isKept: false, views: 0, progress: 0, advice: "Show the board." };
const COLOURS = { kept: [60, 220, 90, 255], seen: [255, 200, 0, 255] };
const LINE_WIDTH = 2;

function plain(run: () => unknown): Handler {
  return (_, call) => {
    call.read(NO_PARAM, PARAM);
    return run();
  };
}

/** Joins each corner to its neighbours. */
function drawGrid({ corners, columns = 1, isKept }: CalibrationProgress): LineDrawing | undefined {
  if (!corners) return undefined;
  const count = corners.length / 2;
  const ends: number[] = [];
  for (let corner = 0; corner < count; corner++) {
    const others = [(corner + 1) % columns ? corner + 1 : count, corner + columns].filter((other) => other < count);
    for (const at of others.flatMap((other) => [corner, other])) ends.push(corners[2 * at], corners[2 * at + 1]);
  }
  const colour = isKept ? COLOURS.kept : COLOURS.seen;
  const colors = Uint8Array.from(ends, (_, at) => colour[at % 4]);
  return { lines: Float32Array.from(ends), colors, lineWidth: LINE_WIDTH };
}

/** The tracker type `cameraCalibration`: collects views of a chessboard, and works the camera out from them. */
class CalibrationTool implements FrameTool {
  readonly commands: Readonly<Record<string, Handler>> = {
    run: plain(() => this.collect(true)),
    pause: plain(() => this.collect(false)),
    cancel: plain(() => this.dropResult()),
    reset: plain(() => {
      this.calibrator.reset();
      this.latest = NOT_BEGUN;
      this.result = undefined;
    }),
    getProgress: plain((): CalibrationStatus => {
      const { views, progress, advice, corners } = this.latest;
      return { isCollecting: this.isCollecting, seesBoard: corners !== undefined, views, progress, advice };
    }),
    optimize: plain(() => this.optimize()),
    getResults: plain(() => this.knownResult()),
    write: async ({ store }, call) => {
      const uri = (call.get(PARAM) ?? null) === null ? DEFAULT_FILE : readUriParam(call);
      await writeFile(store, uri, new TextEncoder().encode(calibrationFileText(this.knownResult())));
      return { uri };
    },
  };
  private readonly calibrator = new Calibrator();
  private isCollecting = false;
  private latest = NOT_BEGUN;
  private result: CalibrationResult | undefined;

  constructor(private readonly deviceID: string | undefined) {}

  async see(frame: Frame): Promise<LineDrawing | undefined> {
    this.latest = this.calibrator.see(frame, this.isCollecting);
    return drawGrid(this.latest);
  }

  private collect(isCollecting: boolean): void {
    this.isCollecting = isCollecting;
  }

  private dropResult(): void {
    this.isCollecting = false;
    this.result = undefined;
  }

  private optimize(): CalibrationResult {
    try {
      this.result = this.calibrator.solve(this.deviceID);
    } catch (error) {
      const isIdle = !this.isCollecting && this.latest.views === 0;
      throw notPossible(isIdle ? "No views have been collected: send run, and show the board" : messageOf(error));
    }
    this.isCollecting = false;
    return this.result;
  }

  private knownResult(): CalibrationResult {
    if (!this.result) throw notPossible("There is no calibration yet: send optimize first");
    return this.result;
  }
}

export const calibrationAddOn: AddOns["calibrator"] = { open: (deviceID) => new CalibrationTool(deviceID) };
