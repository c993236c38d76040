import type * as WebIfc from "web-ifc";
import { decodeText, toNarrowText } from "../files/text.js";
import type { Vector3 } from "../geometry/vector.js";
import { type Affine, multiplyAffine, transformPositions } from "../models/affine.js";
import { checkIndices } from "../models/check-mesh.js";
import { type DraftMaterial, NO_MATERIAL } from "../models/colours/draft.js";
import { toRgb } from "../models/colours/srgb.js";
import type { ImportJob } from "../models/decoders.js";
import type { ParsedModel } from "../models/loaded-model.js";
import { MeshBuilder } from "../models/mesh-builder.js";
import { checkCornerCount, MAX_CORNERS, ModelFault } from "../models/model-fault.js";
import { attempt } from "./optional.js";

export type IfcLibrary = typeof WebIfc;

/** With the library's 12, a pipe would show creases that it does not have. */
const SETTINGS = { CIRCLE_SEGMENTS: 48 };
/** web-ifc turns the file's z to y. This turns it back. */
const TO_FILE_AXES: Affine = [1, 0, 0, 0, 0, 0, 1, 0, 0, -1, 0, 0, 0, 0, 0, 1];
/** A position and a normal. */
const VERTEX_STRIDE = 6;
/** In metres. Beyond this, 32-bit coordinates are coarser than a quarter of a millimetre. */
const FAR = 2000;
/** In metres. So round a step gives the files of one site the same shift, and one that is easy to undo. */
const SHIFT_STEP = 1000;
const TRAILER_BYTES = 4096;

interface Piece {
  readonly positions: Float32Array;
  readonly indices: Uint32Array;
  readonly toWorld: Affine;
  readonly colour: readonly number[] | undefined;
}

/** What has a shape in the file but cannot be seen. */
const UNSEEN = [
  "IFCSPACE",
  "IFCSPATIALZONE",
  "IFCEXTERNALSPATIALELEMENT",
  "IFCOPENINGELEMENT",
  "IFCOPENINGSTANDARDCASE",
  "IFCVOIDINGFEATURE",
  "IFCVIRTUALELEMENT",
  "IFCANNOTATION",
  "IFCGRID",
] as const;

interface Shapes {
  readonly pieces: readonly Piece[];
  readonly cornerCount: number;
  /** The line numbers of the elements that have a shape in the file, but got no triangles. */
  readonly unbuilt: readonly number[];
}

function readShapes(library: IfcLibrary, api: WebIfc.IfcAPI, model: number): Shapes {
  const unseen: readonly number[] = UNSEEN.map((name) => library[name]);
  const isUnseen = (id: number): boolean => unseen.includes(api.GetLineType(model, id));
  const built = new Set<number>();
  const pieces: Piece[] = [];
  let cornerCount = 0;
  api.StreamAllMeshes(model, ({ expressID, geometries }) => {
    if (isUnseen(expressID)) return;
    for (let i = 0; i < geometries.size() && cornerCount <= MAX_CORNERS; i++) {
      const { geometryExpressID, flatTransformation, color, hasColor } = geometries.get(i);
      const geometry = api.GetGeometry(model, geometryExpressID);
      const vertices = api.GetVertexArray(geometry.GetVertexData(), geometry.GetVertexDataSize());
      const indices = api.GetIndexArray(geometry.GetIndexData(), geometry.GetIndexDataSize());
      geometry.delete();
      cornerCount += indices.length;
      if (!indices.length) continue;
      built.add(expressID);
      const positions = vertices.filter((_, at) => at % VERTEX_STRIDE < 3);
      const toWorld = multiplyAffine(TO_FILE_AXES, flatTransformation);
      pieces.push({ positions, indices, toWorld, colour: hasColor ? [color.x, color.y, color.z] : undefined });
    }
  });
  const elements = api.GetLineIDsWithType(model, library.IFCELEMENT, true);
  const unbuilt = Array.from({ length: elements.size() }, (_, i) => elements.get(i)).filter(
    (id) => !built.has(id) && !isUnseen(id) && api.GetLine(model, id)?.Representation,
  );
  return { pieces, cornerCount, unbuilt };
}

/** What to take from all coordinates, so that a model in map coordinates keeps its shape in 32 bits. */
function shiftOf(pieces: readonly Piece[]): Vector3 {
  const middle = [0, 1, 2].map((axis) => {
    const places = Float64Array.from(
      pieces,
      ({ positions: [x, y, z], toWorld: m }) => m[axis] * x + m[4 + axis] * y + m[8 + axis] * z + m[12 + axis],
    );
    // The median, since such files often leave a marker at the origin.
    return places.sort()[places.length >> 1];
  });
  const [x, y, z] = middle.map((value) => (Math.abs(value) > FAR ? SHIFT_STEP * Math.round(value / SHIFT_STEP) : 0));
  return [x, y, z];
}

function assemble({ pieces, unbuilt }: Shapes): ParsedModel {
  const shift = shiftOf(pieces);
  const model = new MeshBuilder();
  const materials = new Map<string, DraftMaterial>();
  for (const { positions, indices, toWorld, colour } of pieces) {
    checkIndices(indices, positions.length / 3);
    const material = materials.get(String(colour)) ?? (colour ? { baseColor: toRgb(colour) } : NO_MATERIAL);
    materials.set(String(colour), material);
    const shifted = toWorld.map((value, i) => value - (shift[i - 12] ?? 0));
    model.addModel({
      positions: transformPositions(shifted, positions),
      indices,
      lines: new Uint32Array(),
      draft: { materials: [material] },
    });
  }
  const remarks = [
    shift.some(Boolean) &&
      `lies too far from its origin to stay exact, so its point (${shift.join(", ")}) m is the origin here`,
    unbuilt.length > 0 && `the importer made no triangles of ${unbuilt.length} of its elements, such as #${unbuilt[0]}`,
  ];
  return { ...model.finish(), remark: remarks.filter(Boolean).join("; ") };
}

/** The visible elements of an IFC file, in metres and in its own axes. In Node, the library finds its WebAssembly itself. */
export async function importWithWebIfc(
  library: IfcLibrary,
  { bytes, extension }: ImportJob,
  wasmUrl?: string,
): Promise<ParsedModel> {
  const text = toNarrowText(bytes);
  // The library reads what there is of a file that is cut short, and says nothing.
  if (!decodeText(text.subarray(-TRAILER_BYTES)).includes("END-ISO-10303-21")) {
    throw new ModelFault("is cut short, or is not IFC in its text form: it does not end in END-ISO-10303-21");
  }
  const api = new library.IfcAPI();
  await api.Init(wasmUrl ? (): string => wasmUrl : undefined, true);
  api.SetLogLevel(library.LogLevel.LOG_LEVEL_OFF);
  const shapes = attempt(extension, () => {
    const model = api.OpenModel(text, SETTINGS);
    return model >= 0 && readShapes(library, api, model);
  });
  checkCornerCount(shapes.cornerCount);
  return assemble(shapes);
}
