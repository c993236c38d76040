// An entry point of its own, so that apps that do not measure ship neither this nor @babylonjs/gui.
export { MeasurementManager, type MeasurementManagerOptions } from "./measurement-manager.js";
