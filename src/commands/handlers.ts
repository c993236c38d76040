import * as v from "valibot";
import { ConfigurationDocument } from "../config/configuration-document.js";
import { poseSchema, toPose } from "../config/schema.js";
import { CommandError } from "../files/command-error.js";
import { IssueCode } from "../files/issues.js";
import type { Anchor } from "./anchor.js";
import { type CommandContext, type Handler, PARAM } from "./command-context.js";
import { readInitData, setWorkSpaces, setWorkSpacesFromFile, writeInitData } from "./init-data-commands.js";
import type { Command } from "./types.js";

function handler<Schema extends v.GenericSchema>(
  schema: Schema,
  run: (anchor: Anchor, param: v.InferOutput<Schema>) => unknown,
): Handler {
  return ({ anchor }, call) => run(anchor, call.read(schema, PARAM));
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
    setWorkSpaces,
    setWorkSpacesFromFile,
    cancelLearning: handler(noParam, ({ initData }) => initData.cancel("cancelLearning was called")),
    writeInitData,
    readInitData,
    resetInitData: handler(noParam, ({ initData }) => initData.reset()),
  }),
);

/** Commands come from JSON and from untyped code, so even their outer form may be wrong. */
export function nameOf(command: Command): string {
  return typeof command?.name === "string" ? command.name : "";
}

export async function runCommand(context: CommandContext, command: Command): Promise<unknown> {
  const name = nameOf(command);
  const run = HANDLERS.get(name);
  if (run) {
    const { param } = command;
    const call = new ConfigurationDocument(name, context.baseUrl, { param }, IssueCode.invalidCommandParameter);
    const result = await run(context, call);
    for (const issue of call.warnings) context.onIssue(issue);
    return result;
  }
  const cause = name ? `Unknown command "${name}"` : 'A command needs a name, as in { name: "resetHard" }';
  const message = `${cause}; the commands are ${[...HANDLERS.keys()].join(", ")}`;
  throw new CommandError({ errorCode: IssueCode.commandUnsupported, info: name, message });
}
