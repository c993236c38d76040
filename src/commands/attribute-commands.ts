import * as v from "valibot";
import { changePart } from "../anchors/edit-parts.js";
import { namesOf } from "../anchors/model-parts.js";
import {
  getParameter,
  nonDefaultParameters,
  type ParameterChange,
  resetParameter,
  setParameter,
} from "../config/attributes.js";
import type { ConfigurationDocument } from "../config/configuration-document.js";
import { automaticName, blankModel } from "../config/model-definitions.js";
import { text } from "../config/schema.js";
import { type CommandContext, type Handler, NO_PARAM, PARAM } from "./command-context.js";
import { replaceParts } from "./part-commands.js";

/** Replaces the part that `modelURI` made, and leaves the others. */
function setModelUri(context: CommandContext, call: ConfigurationDocument, uri: string | undefined): Promise<void> {
  const { parts } = context.anchor;
  const old = parts.find(({ parameter }) => parameter === "modelURI");
  const others = parts.filter((part) => part !== old);
  if (!uri) return replaceParts(context, others);
  call.set(["modelURI", "uri"], uri, call.name);
  const blank = { ...blankModel(automaticName(namesOf(parts))), parameter: "modelURI" as const };
  return replaceParts(context, [...others, changePart(old ?? blank, { uri }, call, ["modelURI"])]);
}

export async function applyChange(
  context: CommandContext,
  call: ConfigurationDocument,
  name: string,
  { parameters, warnings }: ParameterChange,
): Promise<unknown> {
  const { poster } = context.anchor;
  const isIdle = poster ? !poster.usesParameter(name) : name === "featurePrediction";
  if (isIdle) call.warn([name], `has no effect on a ${poster ? "poster" : "model"}`);
  else if (name === "modelURI") await setModelUri(context, call, parameters.modelURI);
  context.anchor.setParameters(parameters);
  call.warnings.push(...warnings);
  return { warnings: call.warnings };
}

export const ATTRIBUTE_COMMANDS: Readonly<Record<string, Handler>> = {
  setAttribute(context, call) {
    const { att, val } = call.read(v.object({ att: text, val: v.unknown() }), PARAM);
    return applyChange(context, call, att, setParameter(context.anchor.parameters, att, val));
  },
  resetParameter(context, call) {
    const { parameterName: name } = call.read(v.object({ parameterName: text }), PARAM);
    return applyChange(context, call, name, resetParameter(context.anchor.parameters, name));
  },
  getAttribute: ({ anchor }, call) => ({
    value: getParameter(anchor.parameters, call.read(v.object({ att: text }), PARAM).att),
  }),
  getNonDefaultAttributes({ anchor }, call) {
    call.read(NO_PARAM, PARAM);
    return { parameters: structuredClone(nonDefaultParameters(anchor.parameters)) };
  },
};
