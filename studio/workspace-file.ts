import { SimpleWorkSpace, type WorkSpaceManager, type WorkSpacesConfig } from "babylon-model-tracker";
import { PROJECT_ROOT, parseDocument, samplesForDetail, workSpacesSchema } from "../src/studio-interface.js";
import { bytesOf, encodePath } from "./files.js";
import type { Project } from "./project.js";

const WORKSPACES_FILE = "studio-workspaces.json";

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
