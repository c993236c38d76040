// The engine's search for one model of a scene set, without the tracker around it.
import { join } from "node:path";
import { boundsOf } from "../../src/geometry/bounds.js";
import type { TriangleMesh } from "../../src/geometry/triangle-mesh.js";
import { loadModel } from "../../src/models/load-model.js";
import { readImage } from "../../src/node/footage/read-image.js";
import { nodeFiles, toUrl } from "../../src/node/node-files.js";
import { AutoInit } from "../../src/tracking/autoinit/auto-init.js";
import { learnView } from "../../src/tracking/autoinit/init-views.js";
import { FitContext } from "../../src/tracking/fit-context.js";
import { Appearance } from "../../src/tracking/following/appearance.js";
import { FramePyramid } from "../../src/tracking/image/frame-pyramid.js";
import { Kernels } from "../../src/tracking/kernels.js";
import { Model } from "../../src/tracking/model/model.js";
import { loadSimplifier } from "../../src/tracking/model/simplifier.js";
import type { AppearanceMode } from "../../src/tracking/types.js";
import { DEFAULT_WORKSPACE } from "../../src/workspace/default-workspace.js";
import { layOutWorkSpace } from "../../src/workspace/layout.js";
import type { Case, SceneSet, Shot } from "./cases.js";

export interface Searcher {
  readonly context: FitContext;
  readonly appearance: Appearance;
  readonly autoInit: AutoInit;
  show(each: Case, shot: Shot, mode: AppearanceMode, grey?: boolean): Promise<void>;
  dispose(): void;
}

await loadSimplifier();
const kernels = await Kernels.load();
const frame = new FramePyramid(kernels);
const appearance = new Appearance(kernels);

export async function openSearcher(
  { folder }: SceneSet,
  name: string,
  alter?: (mesh: TriangleMesh) => void,
): Promise<Searcher> {
  const mesh = await loadModel(toUrl(join(folder, "models", `${name}.glb`)), nodeFiles);
  alter?.(mesh);
  const context = new FitContext(
    kernels,
    frame,
    Model.build(kernels, [{ mesh, occluder: false }], new WeakMap()) as Model,
  );
  const views = layOutWorkSpace(DEFAULT_WORKSPACE, boundsOf([mesh])).viewpoints.map((each) =>
    learnView(context, each, {}),
  );
  const autoInit = new AutoInit(context, views);
  return {
    context,
    appearance,
    autoInit,
    async show({ camera }, { image }, mode, grey) {
      frame.setFrame(await readImage(toUrl(join(folder, image)), nodeFiles), camera, { grey });
      context.settings = { appearance: mode };
      context.views.clear();
      context.adaptToNoise(undefined);
      autoInit.prepare();
    },
    dispose() {
      autoInit.dispose();
      context.dispose();
    },
  };
}
