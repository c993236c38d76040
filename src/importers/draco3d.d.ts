declare module "draco3d/draco_decoder.wasm" {
  const bytes: Uint8Array;
  export default bytes;
}

declare module "draco3d/draco_decoder_nodejs.js" {
  export default function create<Module>(settings: object): Promise<Module>;
}
