import type { AddOns, LoadAddOn } from "../commands/add-ons.js";
import type { ImageCodec } from "./image-codec.js";

/** For a bundle that has all add-ons in it. */
export function addOnLoader(codec: ImageCodec): LoadAddOn {
  const loaders: { [Name in keyof AddOns]: () => Promise<AddOns[Name]> } = {
    poster: async () => (await import("./poster/open-poster.js")).posterAddOn(codec),
    calibrator: async () => (await import("./calibration-tool.js")).calibrationAddOn,
    recorder: async () => (await import("./recorder/recorder.js")).recorderAddOn(codec),
  };
  return (name) => loaders[name]();
}
