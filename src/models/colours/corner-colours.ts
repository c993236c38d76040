import type { MeshBuilder } from "../mesh-builder.js";
import { MAX_CORNERS, ModelFault } from "../model-fault.js";

/** Colours the corners of faces. A vertex has one colour, so it is copied where its faces disagree. */
export class CornerColours {
  /** For each of the file's vertices: its latest copy, or itself, and the colour of that. */
  private readonly copies: Int32Array;
  private readonly colours: Int32Array;

  /** The mesh must have all the file's vertices. */
  constructor(private readonly mesh: MeshBuilder) {
    this.copies = new Int32Array(mesh.vertexCount).fill(-1);
    this.colours = new Int32Array(mesh.vertexCount).fill(-1);
  }

  /** The vertex to use for a corner of this colour, which is 0xrrggbb. */
  vertexFor(vertex: number, colour: number): number {
    const { mesh, copies, colours } = this;
    if (vertex >= copies.length) throw new ModelFault(`has a face with a vertex beyond its ${copies.length} vertices`);
    if (colours[vertex] === colour) return copies[vertex];
    if (copies[vertex] >= 0 && mesh.vertexCount >= MAX_CORNERS) return copies[vertex];
    copies[vertex] = copies[vertex] < 0 ? vertex : mesh.copyVertex(vertex);
    colours[vertex] = colour;
    mesh.colours.setVertexColour(copies[vertex], colour);
    return copies[vertex];
  }
}
