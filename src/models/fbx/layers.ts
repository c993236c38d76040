import { CornerColours } from "../colours/corner-colours.js";
import type { DraftMaterial } from "../colours/draft.js";
import { colourPacker } from "../colours/srgb.js";
import type { MeshBuilder } from "../mesh-builder.js";
import { ModelFault } from "../model-fault.js";
import { childOf, type FbxRecord, numbersOf, textOf } from "./record.js";

interface Layer {
  readonly values: Float64Array;
  /** Which of its items a corner has. The corner counts through the whole geometry. */
  itemAt(corner: number, vertex: number, polygon: number): number;
}

function readLayer(record: FbxRecord | undefined, valuesName: string, indicesName?: string): Layer | undefined {
  if (!record) return undefined;
  const values = numbersOf(record, valuesName, "colours");
  const isIndexed = indicesName !== undefined && textOf(record, "ReferenceInformationType").startsWith("Index");
  const indices = isIndexed && childOf(record, indicesName) ? numbersOf(record, indicesName, "colours") : undefined;
  const mapping = textOf(record, "MappingInformationType");
  const [byCorner, byPolygon] = [mapping === "ByPolygonVertex", mapping === "ByPolygon"];
  const byVertex = /^By(Vert|ControlPoint)/.test(mapping);
  const itemAt: Layer["itemAt"] = (corner, vertex, polygon) => {
    const place = byCorner ? corner : byVertex ? vertex : byPolygon ? polygon : 0;
    return indices ? indices[place] : place;
  };
  return values.length ? { values, itemAt } : undefined;
}

/** Adds a geometry's polygons with their texture coordinates, colours and material slots. */
export class FbxLayers {
  /** Nodes that share a geometry have materials of their own, so the geometry has a stand-in for each slot. */
  readonly slots = new Map<DraftMaterial, number>();
  /** Why some layer cannot be read. */
  fault: string | undefined;
  private readonly standIns = new Map<number, DraftMaterial>();
  private readonly materials: Layer | undefined;
  private readonly uvs: Layer | undefined;
  private readonly colours: Layer | undefined;
  private readonly painter: CornerColours | undefined;
  private readonly pack = colourPacker();
  private readonly faceUvs: number[] = [];
  private corner = 0;
  private polygon = 0;

  /** Without `uvSets`, the names that textures ask for, texture coordinates are not read. */
  constructor(
    geometry: FbxRecord,
    private readonly mesh: MeshBuilder,
    uvSets: readonly (string | undefined)[] | undefined,
  ) {
    const uvLayers = uvSets ? geometry.children.filter(({ name }) => name === "LayerElementUV") : [];
    const uvLayer = uvLayers.find((layer) => uvSets?.includes(textOf(layer, "Name"))) ?? uvLayers[0];
    this.materials = this.tryLayer(childOf(geometry, "LayerElementMaterial"), "Materials");
    this.uvs = this.tryLayer(uvLayer, "UV", "UVIndex");
    const colours = this.tryLayer(childOf(geometry, "LayerElementColor"), "Colors", "ColorIndex");
    // Exporters add a white layer to meshes that were never painted.
    this.colours = colours?.values.some((value) => value < 1) ? colours : undefined;
    this.painter = this.colours && new CornerColours(mesh);
  }

  addPolygon(corners: number[], count: number): void {
    const { mesh, materials, uvs, colours, painter, faceUvs, corner, polygon } = this;
    mesh.material = this.standInFor(materials ? materials.values[materials.itemAt(corner, corners[0], polygon)] : 0);
    for (let i = 0; uvs && i < count; i++) {
      const at = 2 * uvs.itemAt(corner + i, corners[i], polygon);
      faceUvs[2 * i] = uvs.values[at] ?? Number.NaN;
      faceUvs[2 * i + 1] = uvs.values[at + 1] ?? Number.NaN;
    }
    for (let i = 0; colours && painter && i < count; i++) {
      const { values } = colours;
      const at = 4 * colours.itemAt(corner + i, corners[i], polygon);
      corners[i] = painter.vertexFor(corners[i], this.pack(values[at] ?? 1, values[at + 1] ?? 1, values[at + 2] ?? 1));
    }
    mesh.addFace(corners, count, uvs && faceUvs);
    this.corner += count;
    this.polygon++;
  }

  private standInFor(slot: number): DraftMaterial {
    const known = this.standIns.get(slot);
    if (known) return known;
    const standIn: DraftMaterial = { baseColor: [1, 1, 1] };
    this.standIns.set(slot, standIn);
    this.slots.set(standIn, slot);
    return standIn;
  }

  private tryLayer(...layer: Parameters<typeof readLayer>): Layer | undefined {
    try {
      return readLayer(...layer);
    } catch (error) {
      if (!(error instanceof ModelFault)) throw error;
      this.fault = error.message;
      return undefined;
    }
  }
}
