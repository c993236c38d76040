import * as v from "valibot";
import { ConfigurationDocument } from "../config/configuration-document.js";
import { poseSchema, toPose } from "../config/schema.js";
import { didYouMean } from "../config/suggestions.js";
import { CommandError } from "../files/command-error.js";
import { IssueCode } from "../files/issues.js";
import type { Anchor } from "./anchor.js";
import { ATTRIBUTE_COMMANDS } from "./attribute-commands.js";
import { type CommandContext, type Handler, NO_PARAM, PARAM } from "./command-context.js";
import { readInitData, setWorkSpaces, setWorkSpacesFromFile, writeInitData } from "./init-data-commands.js";
import { PART_COMMANDS } from "./part-commands.js";
import { REFUSED_COMMANDS } from "./refused-commands.js";
import type { Command } from "./types.js";

function handler<Schema extends v.GenericSchema>(
  schema: Schema,
  run: (anchor: Anchor, param: v.InferOutput<Schema>) => unknown,
): Handler {
  return ({ anchor }, call) => run(anchor, call.read(schema, PARAM));
}

const resetSoft = handler(NO_PARAM, (anchor) => anchor.resetSoft());

/** The commands of one tracked object. */
const HANDLERS: ReadonlyMap<string, Handler> = new Map(
  Object.entries({
    ...PART_COMMANDS,
    ...ATTRIBUTE_COMMANDS,
    resetSoft,
    resetTracking: resetSoft,
    // No constraint can be set, so there is none to lift.
    disableConstraints: handler(NO_PARAM, () => undefined),
    resetHard: handler(NO_PARAM, (anchor) => anchor.resetHard()),
    // VisionLib's clients read the rotation as q up to its version 2.2, and as r since.
    getInitPose: handler(NO_PARAM, ({ initPose: pose }) =>
      pose ? { t: [...pose.t], q: [...pose.q], r: [...pose.q] } : null,
    ),
    setInitPose: handler(v.nullish(poseSchema), (anchor, pose) => {
      anchor.initPose = pose ? toPose(pose) : undefined;
    }),
    setWorkSpaces,
    setWorkSpacesFromFile,
    cancelLearning: handler(NO_PARAM, ({ initData }) => initData.cancel("cancelLearning was called")),
    writeInitData,
    readInitData,
    resetInitData: handler(NO_PARAM, ({ initData }) => initData.reset()),
  }),
);

/** `{ nodeName, content }` addresses one of several trackers, and here there is only one. */
function unwrap(command: Command & { readonly content?: Command }): Command {
  return command?.name === undefined && command?.content ? command.content : command;
}

/** Commands come from JSON and from untyped code, so even their outer form may be wrong. */
export function nameOf(command: Command): string {
  const name = unwrap(command)?.name;
  return typeof name === "string" ? name : "";
}

export async function runCommand(context: CommandContext, command: Command): Promise<unknown> {
  const name = nameOf(command);
  const run = HANDLERS.get(name);
  if (run) {
    const { param } = unwrap(command);
    const call = new ConfigurationDocument(
      name,
      context.baseUrl,
      { param },
      IssueCode.invalidCommandParameter,
      context.schemes,
    );
    const result = await run(context, call);
    for (const issue of call.warnings) context.onIssue(issue);
    return result;
  }
  const names = [...HANDLERS.keys()];
  const cause = name ? `Unknown command "${name}"` : 'A command needs a name, as in { name: "resetHard" }';
  const message = REFUSED_COMMANDS.has(name)
    ? `${name} is not supported: ${REFUSED_COMMANDS.get(name)}`
    : cause + (didYouMean(name, names) || `; the object's commands are ${names.join(", ")}`);
  throw new CommandError({ errorCode: IssueCode.commandUnsupported, info: name, message });
}
