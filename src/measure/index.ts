export { CommandError } from "../files/command-error.js";
export { Measurements } from "./measurements.js";
export type * from "./types.js";
