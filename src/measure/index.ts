export { CommandError } from "../errors/command-error.js";
export { Measurements } from "./measurements.js";
export type * from "./types.js";
