import type { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import type { NamedMesh } from "../anchors/types.js";
import { checkedPose } from "../components/base/checked-pose.js";
import { worldToModel } from "../components/scene/scene-axes.js";
import { readAsOneMesh } from "../components/scene/scene-mesh.js";
import { withColours } from "../components/scene/scene-textures.js";
import type { Issue } from "../errors/issues.js";
import { resolvePath } from "../files/urls.js";
import { IDENTITY } from "../geometry/pose.js";
import type { TriangleMesh } from "../geometry/triangle-mesh.js";
import { affineFrom, transformPositions } from "../models/affine.js";
import type { ReadModel } from "../workers/tracking-api.js";
import { metresPerUnitOf, partsOf } from "./check-definition.js";
import type { DatabaseDefinition, PartDefinition } from "./definitions.js";

async function readNode(node: TransformNode, onIssue: (issue: Issue) => void): Promise<TriangleMesh> {
  const part = readAsOneMesh(node, worldToModel(node.computeWorldMatrix(true), node.getScene()));
  const [{ mesh }] = await withColours([part], onIssue);
  return mesh;
}

/** The parts of each target, in its own frame and in metres. */
export function loadParts(
  definition: DatabaseDefinition,
  readModel: (url: string) => Promise<ReadModel>,
  onIssue: (issue: Issue) => void,
): Promise<NamedMesh[][]> {
  const unit = metresPerUnitOf(definition);
  const readFile = async (path: string): Promise<TriangleMesh> => {
    const { mesh, warnings } = await readModel(resolvePath(path, document.baseURI));
    for (const issue of warnings) onIssue(issue);
    return mesh;
  };
  const load = async ({ name, model, pose = IDENTITY }: PartDefinition): Promise<NamedMesh> => {
    const toTarget = affineFrom(checkedPose(`The pose of "${name}"`, pose), [unit, unit, unit]);
    const { positions, indices, colors } = await (typeof model === "string"
      ? readFile(model)
      : readNode(model, onIssue));
    return { name, mesh: { positions: transformPositions(toTarget, positions), indices, colors } };
  };
  return Promise.all(definition.targets.map((target) => Promise.all(partsOf(target).map(load))));
}
