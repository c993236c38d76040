// What MeasurementConf.json, ReferenceConf.json and CueConfig.json would hold.

/** The points between which each length runs. */
const ENDS: Readonly<Record<string, readonly string[]>> = {
  Length: ["A", "B"],
  Width: ["B", "C"],
  Span: ["P", "Q"],
};

const lengths = Object.keys(ENDS);
const columnsOf = (points: readonly string[]): string[] => points.flatMap((point) => [`${point}_x`, `${point}_y`]);

const measurements = lengths.map((target) => ({
  target,
  function: "length",
  parameters: columnsOf(ENDS[target]),
}));

const references = lengths.map((name) => ({
  target: `${name} quarters`,
  function: "interval_reference_markers",
  parameters: [...columnsOf(ENDS[name]), 25, 75, 25],
}));

const cues = {
  format_version: 1,
  configuration: lengths.map((name) => ({ cue: `${name} quarters`, measurements: [name] })),
};

export const files = { measurements, references, cues };
