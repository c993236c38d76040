import { type Affine, multiplyAffine, NO_CHANGE, transformPositions } from "../affine.js";
import { checkIndices } from "../check-mesh.js";
import { type DraftColors, type DraftMaterial, NO_MATERIAL, withVertexColours } from "../colours/draft.js";
import type { ParsedModel } from "../loaded-model.js";
import { MeshBuilder } from "../mesh-builder.js";
import { ModelFault } from "../model-fault.js";
import { readBinaryFbx } from "./binary.js";
import { FbxLayers } from "./layers.js";
import { type FbxMaterial, FbxMaterials } from "./materials.js";
import { childOf, type FbxRecord, numbersOf } from "./record.js";
import { isBinaryFbx } from "./signature.js";
import { readTextFbx } from "./text.js";
import { transformsOf } from "./transforms.js";

/** FBX 7 knows objects by number; FBX 6 by name, which its two forms spell differently. */
const SCENE_IDS = ["0", "Model::Scene", "Scene\0\u0001Model"];

interface Geometry extends ParsedModel {
  /** For each of its stand-in materials, which of a node's materials it means. */
  readonly slots: ReadonlyMap<DraftMaterial, number>;
}

/** The mesh or the polylines in a record. Empty for any other record. */
function readGeometry(record: FbxRecord, uvSets: readonly (string | undefined)[] | undefined): Geometry {
  const isLine = childOf(record, "PointsIndex") !== undefined;
  const points = numbersOf(record, isLine ? "Points" : "Vertices");
  const mesh = new MeshBuilder();
  if (points.length % 3) throw new ModelFault("has an incomplete vertex");
  for (let i = 0; i < points.length; i += 3) mesh.addVertex(points[i], points[i + 1], points[i + 2]);
  const layers = new FbxLayers(record, mesh, uvSets);
  const corners: number[] = [];
  let count = 0;
  for (const index of numbersOf(record, isLine ? "PointsIndex" : "PolygonVertexIndex")) {
    if (index !== (index | 0)) throw new ModelFault(`has no vertex ${index}`);
    // The last corner of each polygon is stored with its bits inverted.
    corners[count++] = index < 0 ? ~index : index;
    if (isLine && count > 1) mesh.addLine(corners[count - 2], corners[count - 1]);
    if (index >= 0) continue;
    if (!isLine) layers.addPolygon(corners, count);
    count = 0;
  }
  const geometry = mesh.finish();
  checkIndices(geometry.indices, mesh.vertexCount);
  checkIndices(geometry.lines, mesh.vertexCount, "line");
  return { ...geometry, slots: layers.slots, colourFault: layers.fault };
}

/** A geometry's colours with the materials of one node. */
function dress({ draft, slots }: Geometry, own: readonly FbxMaterial[]): DraftColors | undefined {
  if (!draft) return undefined;
  const materials = draft.materials.map((standIn) => {
    const material = own[slots.get(standIn) ?? 0]?.material ?? NO_MATERIAL;
    return draft.vertexColors ? withVertexColours(material) : material;
  });
  return { ...draft, materials, cornerUvs: materials.some(({ texture }) => texture) ? draft.cornerUvs : undefined };
}

/** The nodes and geometries that hang from each object, by its id. Some exporters write a connection twice. */
function readConnections(file: FbxRecord): Map<string, Set<FbxRecord>> {
  const [objects, connections] = ["Objects", "Connections"].map((name) => {
    const section = childOf(file, name);
    if (!section) throw new ModelFault(`is cut short, or is not FBX 6 or 7: it has no ${name}`);
    return section.children;
  });
  const shapes = objects.filter(({ name }) => name === "Model" || name === "Geometry");
  const byId = new Map(shapes.map((record) => [String(record.values[0]), record]));
  const attached = new Map<string, Set<FbxRecord>>();
  for (const { values } of connections) {
    const [kind, childId, parentId] = values.slice(0, 3).map(String);
    const child = byId.get(childId);
    if (kind !== "OO" || !child) continue;
    attached.set(parentId, (attached.get(parentId) ?? new Set<FbxRecord>()).add(child));
  }
  return attached;
}

/** An FBX scene at rest, binary or text, in the file's own axes and units. */
export function parseFbx(bytes: Uint8Array): ParsedModel {
  const file = isBinaryFbx(bytes) ? readBinaryFbx(bytes) : readTextFbx(bytes);
  const attached = readConnections(file);
  const materials = new FbxMaterials(file);
  const mesh = new MeshBuilder();
  const geometries = new Map<FbxRecord, Geometry>();
  const roots = SCENE_IDS.flatMap((id) => [...(attached.get(id) ?? [])]);
  // Iterating a map also visits the entries added on the way.
  const parentTransforms = new Map<FbxRecord, Affine>(roots.map((node) => [node, NO_CHANGE]));
  for (const [node, parentToScene] of parentTransforms) {
    const { nodeToParent, geometryToNode } = transformsOf(node);
    const nodeToScene = multiplyAffine(parentToScene, nodeToParent);
    const own = materials.of(node);
    const uvSets = materials.hasTextures ? own.map(({ uvSet }) => uvSet) : undefined;
    const place = (record: FbxRecord): void => {
      const geometry = geometries.get(record) ?? readGeometry(record, uvSets);
      geometries.set(record, geometry);
      const positions = transformPositions(multiplyAffine(nodeToScene, geometryToNode), geometry.positions);
      mesh.addModel({ ...geometry, positions, draft: dress(geometry, own) });
    };
    // FBX 6 keeps a mesh in its node.
    place(node);
    for (const child of attached.get(String(node.values[0])) ?? []) {
      if (child.name === "Geometry") place(child);
      else if (parentTransforms.has(child)) throw new ModelFault("has a node with two parents, or a loop of nodes");
      else parentTransforms.set(child, nodeToScene);
    }
  }
  return {
    ...mesh.finish(),
    colourFault: [...geometries.values()].find(({ colourFault }) => colourFault)?.colourFault,
  };
}
