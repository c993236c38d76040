// The decoders that are too large for every app to carry, and that a platform loads when a file needs them.
import type { FileAccess } from "../files/file-access.js";
import type { MeshTexture } from "../geometry/mesh-colours.js";
import type { TriangleMesh } from "../geometry/triangle-mesh.js";
import type { ParsedModel } from "./loaded-model.js";

export interface DracoJob {
  readonly bytes: Uint8Array;
  /** The unique id of the position attribute. */
  readonly attribute: number;
  /** The unique ids of further attributes, by name. */
  readonly others: Readonly<Record<string, number>>;
}

export interface DracoResult extends TriangleMesh {
  /** Those of the further attributes that could be read. */
  readonly attributes: Readonly<Record<string, Float32Array | undefined>>;
}

export interface MeshoptJob {
  readonly bytes: Uint8Array;
  readonly count: number;
  readonly byteStride: number;
  readonly mode: string;
  readonly filter: string;
}

export interface ImportJob {
  readonly bytes: Uint8Array;
  /** In lower case, without the dot. */
  readonly extension: string;
}

/** Inputs and outputs are plain data, so that a decoder can run in a worker. */
interface Signatures {
  draco: [readonly DracoJob[], DracoResult[]];
  meshopt: [readonly MeshoptJob[], Uint8Array[]];
  fbx: [Uint8Array, ParsedModel];
  /** Gives a GLB file. */
  assimp: [ImportJob, Uint8Array];
  step: [ImportJob, ParsedModel];
  ifc: [ImportJob, ParsedModel];
  /** Gives an image file's pixels, shrunk to the limit. */
  image: [Uint8Array, MeshTexture];
}

export type DecoderName = keyof Signatures;
export type DecoderInput<Name extends DecoderName> = Signatures[Name][0];
export type DecoderOutput<Name extends DecoderName> = Signatures[Name][1];

/** Loads a decoder and runs it. A failure's message gives only the cause: callers add the file's name. */
export type Decode = <Name extends DecoderName>(name: Name, input: DecoderInput<Name>) => Promise<DecoderOutput<Name>>;

export interface ModelFiles extends FileAccess {
  /** Without it, files that need a decoder are refused. */
  readonly decode?: Decode;
}
