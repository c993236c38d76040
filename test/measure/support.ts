import { readFileSync } from "node:fs";
import { expect } from "vitest";

export const fixture = (name) => readFileSync(new URL(`fixtures/${name}`, import.meta.url));
export const FILES = {
  measurements: fixture("MeasurementConf.json"),
  references: fixture("ReferenceConf.json"),
  cues: fixture("CueConfig.json"),
  columns: fixture("CSV-Columns.csv"),
};
export const SEEDED = { seed: 6, numRuns: 60 };
export const entry = (target, called, ...parameters) => ({ target, function: called, parameters });
export const near = (values) => values.map((value) => expect.closeTo(value, 9));
