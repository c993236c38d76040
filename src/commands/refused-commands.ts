/** VisionLib's commands that cannot apply here, each with the reason. */
export const REFUSED_COMMANDS: ReadonlyMap<string, string> = new Map([
  ["setDeviceOrientation", "frames are tracked as they are shown, so there is nothing to turn"],
  ["setTimestamp", "frames are tracked in the order they come, whatever their time"],
]);
