import type { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import type { NamedMesh } from "../commands/types.js";
import { checkedPose } from "../components/checked-pose.js";
import { worldToModel } from "../components/scene-axes.js";
import { readAsOneMesh } from "../components/scene-mesh.js";
import { resolvePath } from "../files/urls.js";
import { IDENTITY } from "../geometry/pose.js";
import type { TriangleMesh } from "../geometry/triangle-mesh.js";
import { affineFrom, transformPositions } from "../models/affine.js";
import { metresPerUnitOf, partsOf } from "./check-definition.js";
import type { DatabaseDefinition, PartDefinition } from "./definitions.js";

function readNode(node: TransformNode): TriangleMesh {
  return readAsOneMesh(node, worldToModel(node.computeWorldMatrix(true), node.getScene()));
}

/** The parts of each target, in its own frame and in metres. */
export function loadParts(
  definition: DatabaseDefinition,
  readModel: (url: string) => Promise<TriangleMesh>,
): Promise<NamedMesh[][]> {
  const unit = metresPerUnitOf(definition);
  const load = async ({ name, model, pose = IDENTITY }: PartDefinition): Promise<NamedMesh> => {
    const toTarget = affineFrom(checkedPose(`The pose of "${name}"`, pose), [unit, unit, unit]);
    const { positions, indices } =
      typeof model === "string" ? await readModel(resolvePath(model, document.baseURI)) : readNode(model);
    return { name, mesh: { positions: transformPositions(toTarget, positions), indices } };
  };
  return Promise.all(definition.targets.map((target) => Promise.all(partsOf(target).map(load))));
}
