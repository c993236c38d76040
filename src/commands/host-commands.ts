import { refusal, toCommandError } from "../errors/command-error.js";
import { type Issue, IssueCode, warning } from "../errors/issues.js";
import { shorten } from "../errors/shorten.js";
import { isRecord } from "../errors/validation.js";
import type { Command, CreatedTracker } from "./command-types.js";

// This runs on the page, so it checks its few parameters without the schema library.

/** Whatever feeds a session with frames. */
export interface SessionHost {
  /** Replaces the tracker, which then waits for `runTracking`. `uri` is as the user gave it. */
  createTracker(uri: string): Promise<CreatedTracker>;
  /** The same from a `.vl` file's text, as if it were at `fakeFilename`. */
  createTrackerFromString(text: string, fakeFilename: string): Promise<CreatedTracker>;
  runTracking(): unknown;
  pauseTracking(): unknown;
  /** Resolves once one more frame is tracked. */
  runTrackingOnce(): unknown;
  /** 0 lifts the limit. */
  setTargetFPS(framesPerSecond: number): unknown;
  /** The attribute `imageSource.enabled`: while it is false, the last frame is tracked again and again. */
  imageSourceEnabled: boolean;
}

const SOURCE_ENABLED = "imageSource.enabled";

/** The keys of `param`, for the commands that have one. */
const KEYS: Readonly<Record<string, readonly string[] | undefined>> = {
  createTracker: ["uri"],
  createTrackerFromString: ["str", "fakeFilename"],
  setTargetFPS: ["targetFPS"],
  getAttribute: ["att"],
  setAttribute: ["att", "val"],
};

type Fields = Readonly<Record<string, unknown>>;

function refuse(key: string, expected: string): never {
  const info = `param.${key}`;
  throw refusal(info, `${info} must be ${expected}`);
}

function textAt(param: Fields, key: string): string {
  const value = param[key];
  return typeof value === "string" && value ? value : refuse(key, "some text");
}

function actionOf(host: SessionHost, name: string, param: Fields): (() => unknown) | undefined {
  switch (name) {
    case "createTracker":
      return () => host.createTracker(textAt(param, "uri"));
    case "createTrackerFromString":
      return () =>
        host.createTrackerFromString(
          textAt(param, "str"),
          param.fakeFilename ? textAt(param, "fakeFilename") : "configuration.vl",
        );
    case "runTracking":
    case "pauseTracking":
    case "runTrackingOnce":
      return async () => void (await host[name]());
    case "setTargetFPS":
      return async () => {
        const { targetFPS: rate } = param;
        await host.setTargetFPS(typeof rate === "number" && rate >= 0 ? rate : refuse("targetFPS", "a number from 0"));
      };
  }
  if (param.att !== SOURCE_ENABLED) return undefined;
  if (name === "getAttribute") return () => ({ value: String(host.imageSourceEnabled) });
  if (name !== "setAttribute") return undefined;
  return () => {
    const value = String(param.val).toLowerCase();
    if (!/^(true|false|0|1)$/.test(value)) refuse("val", "true or false");
    host.imageSourceEnabled = value === "true" || value === "1";
    return { warnings: [] };
  };
}

/** The paths in `param` that the command does not read. */
function unusedIn({ name, param }: Command): string[] {
  if (!isRecord(param)) return param === undefined || param === null ? [] : ["param"];
  const unknown = Object.keys(param).filter((key) => param[key] !== undefined && !KEYS[name]?.includes(key));
  return unknown.map((key) => `param.${shorten(key)}`);
}

/** Runs a command that is the host's. Undefined for any other, which the host passes on to its session. */
export function runHostCommand(
  host: SessionHost,
  command: Command,
  onIssue: (issue: Issue) => void,
): Promise<unknown> | undefined {
  const action = actionOf(host, command?.name, isRecord(command?.param) ? command.param : {});
  if (!action) return undefined;
  const { name } = command;
  const run = async (): Promise<unknown> => {
    const unused = unusedIn(command);
    const result = await action();
    const known = KEYS[name]?.join(" and ") ?? "no parameter";
    for (const path of unused) {
      onIssue(warning(IssueCode.featureUnsupported, path, `${name}: ${path} has no effect: it takes ${known}`));
    }
    return result;
  };
  return run().catch((error) => Promise.reject(toCommandError(error, name)));
}
