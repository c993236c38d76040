// The engine's search for one model of a scene set, without the tracker around it.
import { join } from "node:path";
import { boundsOf } from "../../src/geometry/bounds.js";
import type { TriangleMesh } from "../../src/geometry/triangle-mesh.js";
import { loadModel } from "../../src/models/load-model.js";
import { nodeFiles, toUrl } from "../../src/node/node-files.js";
import { readImage } from "../../src/node/read-image.js";
import { Appearance } from "../../src/tracking/appearance.js";
import { AutoInit } from "../../src/tracking/auto-init.js";
import { FramePyramid } from "../../src/tracking/frame-pyramid.js";
import { learnView } from "../../src/tracking/init-views.js";
import { Kernels } from "../../src/tracking/kernels.js";
import { Model } from "../../src/tracking/model.js";
import { loadSimplifier } from "../../src/tracking/simplifier.js";
import type { AppearanceMode } from "../../src/tracking/types.js";
import { Workbench } from "../../src/tracking/workbench.js";
import { DEFAULT_WORKSPACE } from "../../src/workspace/default-workspace.js";
import { layOutWorkSpace } from "../../src/workspace/layout.js";
import type { Case, SceneSet, Shot } from "./cases.js";

export interface Searcher {
  readonly bench: Workbench;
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
  const bench = new Workbench(
    kernels,
    frame,
    Model.build(kernels, [{ mesh, occluder: false }], new WeakMap()) as Model,
  );
  const views = layOutWorkSpace(DEFAULT_WORKSPACE, boundsOf([mesh])).viewpoints.map((each) =>
    learnView(bench, each, {}),
  );
  const autoInit = new AutoInit(bench, views);
  return {
    bench,
    appearance,
    autoInit,
    async show({ camera }, { image }, mode, grey) {
      frame.setFrame(await readImage(toUrl(join(folder, image)), nodeFiles), camera, { grey });
      bench.settings = { appearance: mode };
      bench.views.clear();
      bench.adaptToNoise(undefined);
      autoInit.prepare();
    },
    dispose() {
      autoInit.dispose();
      bench.dispose();
    },
  };
}
