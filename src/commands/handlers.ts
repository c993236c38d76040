import * as v from "valibot";
import { poseSchema, toPose } from "../config/schema.js";
import { CommandError } from "../files/command-error.js";
import { IssueCode } from "../files/issues.js";
import { formatPath, validate } from "../files/validation.js";
import type { Anchor } from "./anchor.js";
import type { Command } from "./types.js";

type Handler = (anchor: Anchor, command: Command) => unknown;

/** The parameter is checked before anything runs, so a refused command changes nothing. */
function handler<Schema extends v.GenericSchema>(
  schema: Schema,
  run: (anchor: Anchor, param: v.InferOutput<Schema>) => unknown,
): Handler {
  return (anchor, { name, param }) => {
    const checked = validate(schema, param, (path, cause) => {
      const info = formatPath(["param", ...path]);
      return new CommandError({
        errorCode: IssueCode.invalidCommandParameter,
        info,
        message: `${name}: ${info} ${cause}`,
      });
    });
    return run(anchor, checked);
  };
}

const noParam = v.nullish(v.strictObject({}, "left out"));

const HANDLERS: ReadonlyMap<string, Handler> = new Map(
  Object.entries({
    resetSoft: handler(noParam, (anchor) => anchor.resetSoft()),
    resetHard: handler(noParam, (anchor) => anchor.resetHard()),
    // VisionLib's clients read the rotation as q up to its version 2.2, and as r since.
    getInitPose: handler(noParam, ({ initPose: pose }) =>
      pose ? { t: [...pose.t], q: [...pose.q], r: [...pose.q] } : null,
    ),
    setInitPose: handler(v.nullish(poseSchema), (anchor, pose) => {
      anchor.initPose = pose ? toPose(pose) : undefined;
    }),
  }),
);

/** Commands come from JSON and from untyped code, so even their outer form may be wrong. */
export function nameOf(command: Command): string {
  return typeof command?.name === "string" ? command.name : "";
}

export function runCommand(anchor: Anchor, command: Command): unknown {
  const name = nameOf(command);
  const run = HANDLERS.get(name);
  if (run) return run(anchor, command);
  const cause = name ? `Unknown command "${name}"` : 'A command needs a name, as in { name: "resetHard" }';
  const message = `${cause}; the commands are ${[...HANDLERS.keys()].join(", ")}`;
  throw new CommandError({ errorCode: IssueCode.commandUnsupported, info: name, message });
}
