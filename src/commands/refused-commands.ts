const SEVERAL_ANCHORS = [
  "addAnchor",
  "removeAnchor",
  "enableAnchor",
  "disableAnchor",
  "anchorExists",
  "anchorEnabled",
  "setAnchorParent",
  "removeAnchorParent",
  "anchorCommand",
  "setAttributeSeparately",
  "getAttributeSeparately",
  "setRelativeInitPose",
];

const NO_DEVICE_POSE = "it needs the device's pose in the world, which this tracker does not have";

/** VisionLib's commands that cannot apply here, each with the reason. */
export const REFUSED_COMMANDS: ReadonlyMap<string, string> = new Map([
  ...SEVERAL_ANCHORS.map((name) => [name, "it belongs to a multiModelTracker, and this is a modelTracker"] as const),
  ["setGlobalObjectPose", NO_DEVICE_POSE],
  ["set1DRotationConstraint", NO_DEVICE_POSE],
  ["setDeviceOrientation", "frames are tracked as they are shown, so there is nothing to turn"],
  ["setTimestamp", "frames are tracked in the order they come, whatever their time"],
]);
