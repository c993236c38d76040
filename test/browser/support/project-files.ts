import { BLOCKS, CALIBRATION, poseAt } from "./object.js";

const CUBE_CORNERS = Array.from({ length: 8 }, (_, corner) => [0, 1, 2].map((axis) => ((corner >> axis) & 1) - 0.5));
const CUBE_FACES = [
  [0, 2, 3, 1],
  [4, 5, 7, 6],
  [0, 1, 5, 4],
  [2, 6, 7, 3],
  [0, 4, 6, 2],
  [1, 3, 7, 5],
];

/** One cube used three times, below a moved and scaled group: Babylon imports it as a mesh and two instances. */
function gltf() {
  const corners = CUBE_FACES.flatMap(([a, b, c, d]) => [a, b, c, a, c, d]).flatMap((corner) => CUBE_CORNERS[corner]);
  const bytes = Buffer.from(Float32Array.from(corners).buffer);
  const group = { translation: [10, -6, 4], scale: [2, 2, 2] };
  const blocks = BLOCKS.map(({ size, centre }) => ({
    mesh: 0,
    scale: size.map((side) => side / 2),
    translation: centre.map((value, axis) => (value - group.translation[axis]) / 2),
  }));
  return JSON.stringify({
    asset: { version: "2.0" },
    scene: 0,
    scenes: [{ nodes: [0] }],
    nodes: [{ ...group, children: [1, 2, 3] }, ...blocks],
    meshes: [{ primitives: [{ attributes: { POSITION: 0 } }] }],
    accessors: [
      { bufferView: 0, componentType: 5126, count: 36, type: "VEC3", min: CUBE_CORNERS[0], max: CUBE_CORNERS[7] },
    ],
    bufferViews: [{ buffer: 0, byteLength: bytes.length }],
    buffers: [{ byteLength: bytes.length, uri: `data:application/octet-stream;base64,${bytes.toString("base64")}` }],
  });
}

export function configuration(parameters: object, type = "camera", data: object = {}) {
  return JSON.stringify({
    type: "VisionLibTrackerConfig",
    version: 1,
    tracker: { type: "modelTracker", version: 1, parameters: { metric: "mm", initPose: poseAt(0), ...parameters } },
    input: { imageSources: [{ name: "camera", type, data: { calibration: CALIBRATION, ...data } }] },
  });
}

/** What the test server holds under /project/. */
export const PROJECT_FILES = {
  "object.gltf": gltf(),
  "object.vl": configuration({ modelURI: "project-dir:object.gltf" }),
  "workspaces.json": JSON.stringify({
    type: "VisionLibWorkSpacesConfig",
    version: 1,
    workSpaces: [{ type: "Simple", origin: { parameters: { sphereSamples: 42 } } }],
  }),
  "no-model.vl": configuration({}),
  "missing-model.vl": configuration({ modelURI: "project-dir:missing.obj" }),
  "broken-model.vl": configuration({ modelURI: "project-dir:broken.glb" }),
  "broken.glb": "glTF, but only in name",
  "broken.vl": '{\n  "type": VisionLibTrackerConfig\n}',
};
