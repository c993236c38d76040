import { SimpleWorkSpace, type WorkSpaceManager, type WorkSpacesConfig } from "babylon-model-tracker";
import { element } from "../kit/panel.js";
import {
  browserStore,
  PROJECT_ROOT,
  parseDocument,
  samplesForDetail,
  workSpacesSchema,
} from "../src/studio-interface.js";
import { bytesOf, encodePath } from "./files.js";
import type { Project } from "./project.js";

const LEARNED_FILE = "studio-learned.binz";
const WORKSPACES_FILE = "studio-workspaces.json";
const LEARNED_URI = `project-dir:${LEARNED_FILE}`;

export function showLearned(project: Project): void {
  const { initDataURI } = project.parameters;
  const learned =
    initDataURI === LEARNED_URI
      ? "Learned data is part of the project."
      : `The project names ${initDataURI}. Learn replaces it.`;
  element("learned").textContent = initDataURI
    ? learned
    : "Nothing is learned, so the object must be lined up with the init pose.";
}

/** In the steps of the page's field. */
function detailOf(samples: number): number {
  const detail = (samples - samplesForDetail(0)) / (samplesForDetail(1) - samplesForDetail(0));
  return Number(Math.min(Math.max(detail, 0), 1).toFixed(2));
}

/** The WorkSpaces of a project that the studio exported earlier. */
export async function readWorkSpaces(project: Project): Promise<SimpleWorkSpace[]> {
  const path = project.beside(WORKSPACES_FILE);
  const file = project.files.get(path);
  if (!file) return [];
  const document = parseDocument(PROJECT_ROOT + encodePath(path), await bytesOf(file));
  const { workSpaces }: WorkSpacesConfig = document.read(workSpacesSchema, []);
  return workSpaces.map((workSpace, index) => {
    if (workSpace.type !== "Simple") {
      throw document.error(["workSpaces", index], "is not a sphere, as the studio writes them. Rename the file.");
    }
    const section = workSpace.origin?.parameters ?? {};
    return new SimpleWorkSpace({
      rollAngleRange: workSpace.rollAngleRange,
      polarStart: section.sphereThetaStart,
      polarLength: section.sphereThetaLength,
      azimuthStart: section.spherePhiStart,
      azimuthLength: section.spherePhiLength,
      detailLevel: section.sphereSamples && detailOf(section.sphereSamples),
    });
  });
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
    const bytes = await browserStore().read(uri);
    if (!bytes) throw new Error("The learned data could not be read from the browser's storage.");
    project.files.set(project.beside(LEARNED_FILE), new Blob([bytes as BlobPart]));
    project.setParameter("initDataURI", LEARNED_URI);
    storeWorkSpaces(project, manager);
    element("learned").textContent = `${poseCount} poses learned.`;
  } catch (error) {
    showLearned(project);
    throw error;
  }
}
