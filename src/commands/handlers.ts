import * as v from "valibot";
import type { Anchor } from "../anchors/anchor.js";
import { ConfigurationDocument } from "../config/configuration-document.js";
import { poseSchema, text, toPose } from "../config/schema.js";
import { didYouMean } from "../config/suggestions.js";
import { isTool } from "../config/tracker-type.js";
import { CommandError } from "../errors/command-error.js";
import { IssueCode } from "../errors/issues.js";
import { RECORDER_COMMANDS } from "./add-ons.js";
import { ANCHOR_COMMANDS } from "./anchor-commands.js";
import { ATTRIBUTE_COMMANDS } from "./attribute-commands.js";
import { getBestCandidate } from "./best-candidate.js";
import { type Handler, NO_PARAM, PARAM, type SessionContext } from "./command-context.js";
import type { Command } from "./command-types.js";
import { readInitData, setWorkSpaces, setWorkSpacesFromFile, writeInitData } from "./init-data-commands.js";
import { PART_COMMANDS } from "./part-commands.js";
import { REFUSED_COMMANDS } from "./refused-commands.js";
import { WORLD_COMMANDS } from "./world-commands.js";

function handler<Schema extends v.GenericSchema>(
  schema: Schema,
  run: (anchor: Anchor, param: v.InferOutput<Schema>) => unknown,
): Handler {
  return ({ anchor }, call) => run(anchor, call.read(schema, PARAM));
}

const resetSoft = handler(NO_PARAM, (anchor) => anchor.resetSoft());

const HANDLERS: ReadonlyMap<string, Handler> = new Map(
  Object.entries({
    ...PART_COMMANDS,
    ...ATTRIBUTE_COMMANDS,
    ...ANCHOR_COMMANDS,
    ...WORLD_COMMANDS,
    resetSoft,
    resetTracking: resetSoft,
    resetHard: handler(NO_PARAM, (anchor) => anchor.resetHard()),
    // VisionLib's clients read the rotation as q up to its version 2.2, and as r since.
    getInitPose: handler(NO_PARAM, ({ initPose: pose }) =>
      pose ? { t: [...pose.t], q: [...pose.q], r: [...pose.q] } : null,
    ),
    setInitPose: handler(v.nullish(poseSchema), (anchor, pose) => {
      anchor.initPose = pose ? toPose(pose) : undefined;
    }),
    getBestCandidate,
    setWorkSpaces,
    setWorkSpacesFromFile,
    cancelLearning: handler(NO_PARAM, ({ initData }) => initData.cancel("cancelLearning was called")),
    writeInitData,
    readInitData,
    resetInitData: handler(NO_PARAM, ({ initData }) => initData.reset()),
  }),
);

/** Sent to a `multiModelTracker` itself, these reach the shared values and every anchor. */
const FOR_ALL: ReadonlySet<string> = new Set([
  "resetSoft",
  "resetTracking",
  "resetHard",
  "resetParameter",
  "resetInitData",
  "setInitPose",
  "setAttribute",
  "cancelLearning",
  "disableConstraints",
]);
/** These concern the shared values, or find their anchors by themselves. */
const FOR_ROOT: ReadonlySet<string> = new Set([
  "getInitPose",
  "getAttribute",
  "getNonDefaultAttributes",
  "setWorkSpaces",
  "setWorkSpacesFromFile",
  ...Object.keys(ANCHOR_COMMANDS).filter((name) => name !== "setRelativeInitPose"),
]);

const anchorCommandSchema = v.object({ anchorName: text, content: v.looseObject({}, "a command") });

/** `{ nodeName, content }` addresses one of several trackers, and here there is only one. */
function unwrap(command: Command & { readonly content?: Command }): Command {
  return command?.name === undefined && command?.content ? command.content : command;
}

/** Commands come from JSON and from untyped code, so even their outer form may be wrong. */
export function nameOf(command: Command): string {
  const name = unwrap(command)?.name;
  return typeof name === "string" ? name : "";
}

function unknownCommand(name: string): CommandError {
  const names = [...HANDLERS.keys(), "anchorCommand"];
  const cause = name ? `Unknown command "${name}"` : 'A command needs a name, as in { name: "resetHard" }';
  const message = REFUSED_COMMANDS.has(name)
    ? `${name} is not supported: ${REFUSED_COMMANDS.get(name)}`
    : cause + (didYouMean(name, names) || `; the object's commands are ${names.join(", ")}`);
  return new CommandError({ errorCode: IssueCode.commandUnsupported, info: name, message });
}

function recipientsOf(name: string, { anchors }: SessionContext, addressed: Anchor | undefined): readonly Anchor[] {
  const refuse = (errorCode: number, cause: string): Error =>
    new CommandError({ errorCode, info: name, message: `${name} ${cause}` });
  if (!anchors.isMulti && Object.hasOwn(ANCHOR_COMMANDS, name)) {
    throw refuse(
      IssueCode.commandUnsupported,
      "is not supported: it belongs to a multiModelTracker, and this is a modelTracker",
    );
  }
  if (addressed) return [addressed];
  if (FOR_ALL.has(name)) return anchors.withRoot;
  if (FOR_ROOT.has(name)) return [anchors.root];
  if (anchors.all.length === 1) return anchors.all;
  throw refuse(IssueCode.commandNotPossibleNow, "is for one anchor: send it as the content of an anchorCommand");
}

/** A tracker that tracks nothing has only its tool's commands, and the parameters. */
async function toolHandler(context: SessionContext, name: string): Promise<Handler | undefined> {
  if (RECORDER_COMMANDS.includes(name)) context.tool ??= (await context.loadAddOn("recorder")).open(context, false);
  const commands = context.tool?.commands ?? {};
  if (Object.hasOwn(commands, name)) return commands[name];
  if (!isTool(context.trackerType) || Object.hasOwn(ATTRIBUTE_COMMANDS, name)) return undefined;
  const message = `"${name}" is no command of ${context.trackerType}, which has ${Object.keys(commands).join(", ")}`;
  throw new CommandError({ errorCode: IssueCode.commandUnsupported, info: name, message });
}

export async function runCommand(context: SessionContext, command: Command, addressed?: Anchor): Promise<unknown> {
  const name = nameOf(command);
  const ofTool = await toolHandler(context, name);
  const run = ofTool ?? HANDLERS.get(name);
  if (!run && (name !== "anchorCommand" || addressed)) throw unknownCommand(name);
  const { param } = unwrap(command);
  const newCall = (): ConfigurationDocument =>
    new ConfigurationDocument(name, context.baseUrl, { param }, IssueCode.invalidCommandParameter, context.schemes);
  const call = newCall();
  let result: unknown;
  if (run) {
    // All recipients get the same parameter, so the first refuses it, or warns of it, for all.
    const [first, ...others] = ofTool ? [context.anchors.root] : recipientsOf(name, context, addressed);
    result = await run({ ...context, anchor: first }, call);
    for (const anchor of others) await run({ ...context, anchor }, newCall());
  } else {
    const { anchorName, content } = call.read(anchorCommandSchema, PARAM);
    result = await runCommand(context, content as unknown as Command, context.anchors.named(anchorName));
  }
  for (const issue of call.warnings) context.onIssue(issue);
  return result;
}
