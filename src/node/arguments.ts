import { parseArgs } from "node:util";
import { messageOf } from "../files/command-error.js";
import type { TrackOptions } from "./track-command.js";

export const HELP = `Usage: model-tracker track CONFIG.vl [options]

Follows the object through the configuration's image sequence and prints one JSON line a frame:
  {"frame":0,"name":"TrackedObject","state":"tracked","quality":0.9,"t":[0,0,0.5],"q":[0,0,0,1],"ms":1.2}
t and q are model to camera (x right, y down, z forward), t in model units.

Options:
  --overlay DIR      Save each frame with the line model drawn in: green tracked, yellow critical, red lost
  --reset-every N    Forget everything learned from earlier frames before every Nth frame
  -h, --help         Show this help
  -v, --version      Show the version

Any key of the configuration can be overridden after its name:
  model-tracker track "engine.vl?tracker.parameters.metric=mm"`;

export class UsageError extends Error {}

export type Request = { readonly action: "help" | "version" } | ({ readonly action: "track" } & TrackOptions);

const OPTIONS = {
  overlay: { type: "string" },
  "reset-every": { type: "string" },
  help: { type: "boolean", short: "h" },
  version: { type: "boolean", short: "v" },
} as const;

function split(args: string[]): ReturnType<typeof parseArgs<{ options: typeof OPTIONS; allowPositionals: true }>> {
  try {
    return parseArgs({ args, options: OPTIONS, allowPositionals: true });
  } catch (error) {
    // Node's first sentence names the fault; the rest is advice on positionals that does not apply.
    throw new UsageError(messageOf(error).split(/\.\s/)[0]);
  }
}

export function parseArguments(args: string[]): Request {
  const { values, positionals } = split(args);
  const [action, configuration, extra] = positionals;
  if (values.help || action === "help") return { action: "help" };
  if (values.version) return { action: "version" };
  if (action !== "track")
    throw new UsageError(`${action ? `Unknown command "${action}"` : "No command"}: use "track CONFIG.vl"`);
  if (!configuration) throw new UsageError("track needs a .vl file");
  if (extra !== undefined) throw new UsageError(`track takes one .vl file, but "${extra}" follows it`);
  if (values.overlay === "") throw new UsageError("--overlay needs a folder");
  const every = values["reset-every"];
  if (every !== undefined && !/^0*[1-9]\d*$/.test(every)) {
    throw new UsageError(`--reset-every needs a whole number from 1, not "${every}"`);
  }
  return { action, configuration, overlayFolder: values.overlay, resetEvery: every ? Number(every) : undefined };
}
