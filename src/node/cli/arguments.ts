import { parseArgs } from "node:util";
import { messageOf } from "../../errors/command-error.js";
import type { CalibrateOptions } from "./calibrate-command.js";
import type { CheckOptions } from "./check-command.js";
import type { LearnOptions } from "./learn-command.js";
import type { StudioOptions } from "./studio-command.js";
import type { TrackOptions } from "./track-command.js";

export const HELP = `Usage: model-tracker track CONFIG.vl [options]
       model-tracker learn CONFIG.vl --output FILE.binz [--workspaces FILE]
       model-tracker check CONFIG.vl
       model-tracker calibrate FOLDER_OR_VIDEO --output FILE.json [--device-id NAME]
       model-tracker studio [--port N]

track follows the object through the configuration's image sequence or video and prints one JSON line a frame and anchor:
  {"frame":0,"name":"TrackedObject","state":"tracked","quality":0.9,"t":[0,0,0.5],"q":[0,0,0,1],"ms":1.2}
t and q are model to camera (x right, y down, z forward), t in model units.

learn prepares AutoInit's data as a file that an app can ship and name in initDataURI.

check reads the configuration and the files it names, and reports errors and warnings.

calibrate measures a camera from its images of a chessboard, and writes a file to name in calibrationURI.

studio serves a page, to this computer alone, on which a target is set up from a CAD file and exported.

Options:
  --workspaces FILE  Learn these WorkSpaces first; without it, autoInit and learn take every side of the model
  --output FILE      Where learn writes its .binz file, or calibrate its JSON
  --device-id NAME   The deviceID that calibrate gives the camera
  --overlay DIR      Save each frame with the line model drawn in: green tracked, yellow critical, red lost
  --reset-every N    Forget everything learned from earlier frames before every Nth frame
  --port N           Where studio listens: 5180 if that is free; 0 takes any free port
  -h, --help         Show this help
  -v, --version      Show the version

Any key of the configuration can be overridden after its name:
  model-tracker track "engine.vl?tracker.parameters.metric=mm"

What was learned is cached in a per-user folder, which MODEL_TRACKER_STORAGE overrides.`;

export class UsageError extends Error {}

export type Request =
  | { readonly action: "help" | "version" }
  | ({ readonly action: "check" } & CheckOptions)
  | ({ readonly action: "calibrate" } & CalibrateOptions)
  | ({ readonly action: "studio" } & StudioOptions)
  | ({ readonly action: "track" } & TrackOptions)
  | ({ readonly action: "learn" } & LearnOptions);

const OPTIONS = {
  workspaces: { type: "string" },
  output: { type: "string" },
  "device-id": { type: "string" },
  overlay: { type: "string" },
  "reset-every": { type: "string" },
  port: { type: "string" },
  help: { type: "boolean", short: "h" },
  version: { type: "boolean", short: "v" },
} as const;

const OPTIONS_OF_ACTION: Readonly<Record<string, string[]>> = {
  check: [],
  calibrate: ["output", "device-id"],
  studio: ["port"],
  track: ["workspaces", "overlay", "reset-every"],
  learn: ["workspaces", "output"],
};

function split(args: string[]): ReturnType<typeof parseArgs<{ options: typeof OPTIONS; allowPositionals: true }>> {
  try {
    return parseArgs({ args, options: OPTIONS, allowPositionals: true });
  } catch (error) {
    // Node's first sentence names the fault; the rest is advice on positionals that does not apply.
    throw new UsageError(messageOf(error).split(/\.\s/)[0]);
  }
}

function parsePort(text: string | undefined): number | undefined {
  if (text === undefined) return undefined;
  if (/^\d+$/.test(text) && Number(text) <= 65535) return Number(text);
  throw new UsageError(`--port needs a whole number from 0 to 65535, not "${text}"`);
}

function parseCalibrate([footage, extra]: string[], output?: string, deviceID?: string): Request {
  if (!footage) throw new UsageError("calibrate needs a folder of images or a video");
  if (extra !== undefined) throw new UsageError(`calibrate takes one folder or video, but "${extra}" follows it`);
  if (!output) throw new UsageError("calibrate needs --output with a file name, such as camera.json");
  if (/\.(vl|xml|ya?ml)$/i.test(output))
    throw new UsageError(`calibrate writes JSON, so "${output}" is no name for it`);
  return { action: "calibrate", footage, output, deviceID };
}

export function parseArguments(args: string[]): Request {
  const { values, positionals } = split(args);
  const [action, configuration, extra] = positionals;
  if (values.help || action === "help") return { action: "help" };
  if (values.version) return { action: "version" };
  if (!Object.hasOwn(OPTIONS_OF_ACTION, action)) {
    const fault = action ? `Unknown command "${action}"` : "No command";
    throw new UsageError(
      `${fault}: use "track CONFIG.vl", "learn CONFIG.vl", "check CONFIG.vl", "calibrate FOLDER_OR_VIDEO" or "studio"`,
    );
  }
  const stray = Object.keys(values).find((name) => !OPTIONS_OF_ACTION[action].includes(name));
  if (stray) throw new UsageError(`--${stray} is not an option of ${action}`);
  if (action === "calibrate") return parseCalibrate(positionals.slice(1), values.output, values["device-id"]);
  if (action === "studio") {
    if (configuration !== undefined) throw new UsageError(`studio takes no file: drop "${configuration}" on its page`);
    return { action, port: parsePort(values.port) };
  }
  if (!configuration) throw new UsageError(`${action} needs a .vl file`);
  if (extra !== undefined) throw new UsageError(`${action} takes one .vl file, but "${extra}" follows it`);
  if (action === "check") return { action, configuration };
  const { workspaces: workSpacesFile, output = "" } = values;
  if (workSpacesFile === "") throw new UsageError("--workspaces needs a file");
  if (action === "learn") {
    if (!/\.binz$/i.test(output)) throw new UsageError("learn needs --output with a file name that ends in .binz");
    return { action, configuration, workSpacesFile, output };
  }
  if (values.overlay === "") throw new UsageError("--overlay needs a folder");
  const every = values["reset-every"];
  if (every !== undefined && !/^0*[1-9]\d*$/.test(every)) {
    throw new UsageError(`--reset-every needs a whole number from 1, not "${every}"`);
  }
  return {
    action: "track",
    configuration,
    workSpacesFile,
    overlayFolder: values.overlay,
    resetEvery: every ? Number(every) : undefined,
  };
}
