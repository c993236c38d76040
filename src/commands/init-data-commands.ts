import * as v from "valibot";
import { addInitDataFile } from "../anchors/open-anchor.js";
import { readWorkSpaceFile, readWorkSpaces } from "../anchors/read-workspaces.js";
import { LOCAL_STORAGE, writeFile } from "../files/file-store.js";
import type { WorkSpaceDefinition } from "../workspace/types.js";
import { type CommandContext, type Handler, Later, PARAM } from "./command-context.js";
import { readUriParam } from "./uri-param.js";

const DEFAULT_PREFIX = `${LOCAL_STORAGE}VisionLib/InitData_`;

/** Sent to a `multiModelTracker`, the WorkSpaces go to every anchor that has a model. */
function learn({ anchor, anchors }: CommandContext, workSpaces: readonly WorkSpaceDefinition[]): Later {
  const all = anchor === anchors.root ? anchors.all.filter(({ initData }) => initData.hasModel) : [];
  const jobs = (all.length ? all : [anchor]).map(({ initData }) => initData.learn(workSpaces));
  return new Later(
    Promise.all(jobs).then((results) => ({
      poseCount: results.reduce((sum, { poseCount }) => sum + poseCount, 0),
      fromCache: results.every(({ fromCache }) => fromCache),
    })),
  );
}

export const setWorkSpaces: Handler = async (context, call) =>
  learn(context, await readWorkSpaces(call, PARAM, context.files));

export const setWorkSpacesFromFile: Handler = async (context, call) =>
  learn(context, await readWorkSpaceFile(call, readUriParam(call), context.files));

export const readInitData: Handler = ({ anchor, files }, call) => addInitDataFile(anchor, files, readUriParam(call));

/** What is not a `.binz` name is the start of one, which the time completes. */
export const writeInitData: Handler = ({ anchor, store }, call) => {
  const isGiven = call.read(v.nullish(v.union([v.string(), v.looseObject({})], "a URI or { uri }")), PARAM);
  const given = isGiven && Object.keys(isGiven).length ? readUriParam(call) : DEFAULT_PREFIX;
  const uri = /\.binz$/i.test(given) ? given : `${given}${new Date().toISOString().replace(/[:.]/g, "-")}.binz`;
  const write = async (): Promise<{ uri: string }> => {
    await anchor.initData.whenIdle();
    await writeFile(store, uri, await anchor.initData.toFile(anchor.seenViews()));
    return { uri };
  };
  return anchor.initData.isLearning ? new Later(write()) : write();
};
