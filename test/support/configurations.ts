/** The content of a `.vl` file. With `sequence`, its input is an image sequence with that `data`. */
export function configurationOf(parameters: object, sequence?: object) {
  return {
    type: "VisionLibTrackerConfig",
    version: 1,
    tracker: { type: "modelTracker", version: 1, parameters },
    ...(sequence && { input: { imageSources: [{ name: "clip", type: "imageSequence", data: sequence }] } }),
  };
}
