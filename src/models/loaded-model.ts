import type { TriangleMesh } from "../geometry/triangle-mesh.js";
import type { DraftColors } from "./colours/draft.js";

/** What a model file holds: triangles and line elements over one list of vertices. */
export interface LoadedModel extends TriangleMesh {
  /** Two vertex numbers for each line element. */
  readonly lines: Uint32Array;
}

/** A model whose textures are yet to be read. */
export interface ParsedModel extends Omit<LoadedModel, "colors"> {
  readonly draft?: DraftColors;
  /** Why a decoder has left out some colours. */
  readonly colourFault?: string;
  /** What the user must know of the shape. It continues a sentence that starts with the file's name. */
  readonly remark?: string;
}
