import { SimpleWorkSpace, type WorkSpaceManager } from "babylon-model-tracker";
import { createStore, del, get } from "idb-keyval";
import { element } from "../samples/demo/panel.js";
import { readText } from "./files.js";
import type { Project } from "./project.js";

const LEARNED_FILE = "studio-learned.binz";
const WORKSPACES_FILE = "studio-workspaces.json";
const LEARNED_URI = `project-dir:${LEARNED_FILE}`;
/** On a whole sphere, at detail levels 0 and 1. */
const FEWEST_SAMPLES = 42;
const MOST_SAMPLES = 1281;

interface StoredWorkSpace {
  readonly type: string;
  readonly rollAngleRange: number;
  readonly origin: { readonly parameters: Record<string, number> };
}

export function showLearned(project: Project): void {
  const { initDataURI } = project.parameters;
  element("learned").textContent = initDataURI
    ? "Learned data is part of the project."
    : "Nothing is learned, so the object must be lined up with the init pose.";
}

/** The WorkSpaces of a project that the studio exported earlier. */
export async function readWorkSpaces(project: Project): Promise<SimpleWorkSpace[]> {
  const path = project.beside(WORKSPACES_FILE);
  const file = project.files.get(path);
  if (!file) return [];
  try {
    const { workSpaces } = JSON.parse(await readText(file)) as { workSpaces: StoredWorkSpace[] };
    return workSpaces.map(({ type, rollAngleRange, origin: { parameters } }) => {
      if (type !== "Simple") throw new Error(`it holds a WorkSpace of type ${type}`);
      const detail = (parameters.sphereSamples - FEWEST_SAMPLES) / (MOST_SAMPLES - FEWEST_SAMPLES);
      return new SimpleWorkSpace({
        rollAngleRange,
        polarStart: parameters.sphereThetaStart,
        polarLength: parameters.sphereThetaLength,
        azimuthStart: parameters.spherePhiStart,
        azimuthLength: parameters.spherePhiLength,
        detailLevel: detail >= 0 ? Number(Math.min(detail, 1).toFixed(2)) : undefined,
      });
    });
  } catch (cause) {
    throw new Error(`${path} is not as the studio wrote it (${(cause as Error).message}). Rename or remove it.`, {
      cause,
    });
  }
}

export function storeWorkSpaces(project: Project, manager: WorkSpaceManager): void {
  project.files.set(project.beside(WORKSPACES_FILE), new Blob([JSON.stringify(manager, null, 2)]));
}

/** Learned data fits one model and one set of WorkSpaces only. */
export function forgetLearned(project: Project): void {
  if (project.parameters.initDataURI !== LEARNED_URI) return;
  project.setParameter("initDataURI", undefined);
  project.files.delete(project.beside(LEARNED_FILE));
  element("learned").textContent = "The set-up has changed. Learn again.";
}

/** Learns in the running tracker, and makes the result a file of the project. */
export async function learn(project: Project, manager: WorkSpaceManager): Promise<void> {
  showLearned(project);
  try {
    const onProgress = (share: number): void => {
      element("learned").textContent = `Learning… ${Math.round(100 * share)} %`;
    };
    const { poseCount } = await manager.learnWorkSpaceInitDataAsync({ onProgress });
    const uri = await manager.tracker.writeInitDataAsync(`local-storage-dir:/studio/${LEARNED_FILE}`);
    const store = createStore("babylon-model-tracker", "files");
    const bytes = await get<Uint8Array<ArrayBuffer>>(uri, store);
    if (!bytes) throw new Error("The learned data could not be read from the browser's storage.");
    await del(uri, store);
    project.files.set(project.beside(LEARNED_FILE), new Blob([bytes]));
    project.setParameter("initDataURI", LEARNED_URI);
    storeWorkSpaces(project, manager);
    element("learned").textContent = `${poseCount} poses learned.`;
  } catch (error) {
    showLearned(project);
    throw error;
  }
}
