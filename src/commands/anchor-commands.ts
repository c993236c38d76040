import * as v from "valibot";
import type { Anchor } from "../anchors/anchor.js";
import type { AnchorSet } from "../anchors/anchor-set.js";
import { openAnchor } from "../anchors/open-anchor.js";
import {
  anchorSchema,
  MAX_ANCHORS,
  readAnchorEntry,
  readRecognition,
  recognitionSchema,
} from "../config/anchor-list.js";
import { getParameter, setParameter } from "../config/attributes.js";
import { poseSchema, text, toPose } from "../config/schema.js";
import { IssueCode } from "../errors/issues.js";
import { applyChange } from "./attribute-commands.js";
import { type Handler, PARAM } from "./command-context.js";

const nameSchema = v.object({ anchorName: text });

function onAnchor(run: (anchor: Anchor, anchors: AnchorSet) => unknown): Handler {
  return ({ anchors }, call) => run(anchors.named(call.read(nameSchema, PARAM).anchorName), anchors);
}

/** The commands that only a `multiModelTracker` has. */
export const ANCHOR_COMMANDS: Readonly<Record<string, Handler>> = {
  async addAnchor(context, call) {
    const { anchors } = context;
    const given = call.read(anchorSchema, PARAM);
    if (anchors.find(given.name)) {
      const cause = `is "${given.name}", which another anchor already has`;
      throw call.error([...PARAM, "name"], cause, IssueCode.duplicateAnchorName);
    }
    if (anchors.all.length >= MAX_ANCHORS) throw call.error(PARAM, `is one more than the limit of ${MAX_ANCHORS}`);
    const anchor = await openAnchor(context, call, readAnchorEntry(call, PARAM, given, anchors.root));
    anchors.all = [...anchors.all, anchor];
    return { warnings: call.warnings };
  },
  removeAnchor: onAnchor((anchor, anchors) => anchors.remove(anchor)),
  enableAnchor: onAnchor((anchor) => {
    anchor.enabled = true;
  }),
  disableAnchor: onAnchor((anchor) => {
    anchor.enabled = false;
    anchor.rest();
  }),
  anchorExists: ({ anchors }, call) => ({ value: Boolean(anchors.find(call.read(nameSchema, PARAM).anchorName)) }),
  anchorEnabled: onAnchor(({ enabled }) => ({ value: enabled })),
  setAnchorParent({ anchors }, call) {
    const { anchorName, parentAnchorName } = call.read(v.object({ anchorName: text, parentAnchorName: text }), PARAM);
    anchors.setParent(anchors.named(anchorName), anchors.named(parentAnchorName));
  },
  removeAnchorParent: onAnchor((anchor) => {
    anchor.parent = undefined;
  }),
  setRelativeInitPose({ anchor }, call) {
    const pose = call.read(v.nullish(poseSchema), PARAM);
    anchor.relativeInitPose = pose ? toPose(pose) : undefined;
  },
  async setAttributeSeparately(context, call) {
    const values = v.array(v.object({ anchor: text, value: v.unknown() }));
    const given = call.read(v.object({ name: text, values }), PARAM);
    if (given.name === "modelURI" && given.values.length > 1) {
      throw call.error([...PARAM, "values"], "must have one entry for modelURI, as any file may fail to load");
    }
    const changes = given.values.map(({ anchor: name, value }) => {
      const anchor = context.anchors.named(name);
      return { anchor, change: setParameter(anchor.parameters, given.name, value) };
    });
    for (const { anchor, change } of changes) await applyChange({ ...context, anchor }, call, given.name, change);
    return { warnings: call.warnings };
  },
  getAttributeSeparately({ anchors }, call) {
    const { att } = call.read(v.object({ att: text }), PARAM);
    return anchors.all.map(({ name, parameters }) => ({ anchor: name, value: getParameter(parameters, att) }));
  },
  setRecognition({ anchors }, call) {
    const names = anchors.all.map(({ name }) => name);
    anchors.recognition = readRecognition(call, PARAM, call.read(v.nullish(recognitionSchema), PARAM), names);
  },
};
