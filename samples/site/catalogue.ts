export interface Sample {
  /** Below samples/. */
  readonly folder: string;
  readonly title: string;
  readonly summary: string;
}

/** The front page, which also shows the gallery. */
export const DEMO: Sample = {
  folder: "demo",
  title: "babylon-model-tracker",
  summary: "Find and follow a real object from its CAD model.",
};

export const SAMPLES: readonly Sample[] = [
  {
    folder: "label",
    title: "A label on a real object",
    summary: "A GLB as the model, and content that the real object hides.",
  },
  {
    folder: "autoinit",
    title: "AutoInit and WorkSpaces",
    summary: "Point the camera at the object, and it is found.",
  },
  {
    folder: "parts",
    title: "Model parts",
    summary: "An assembly guide that sees whether each part is in place.",
  },
  {
    folder: "model-targets",
    title: "Model Targets",
    summary: "A database of two objects, with and without guide views.",
  },
  {
    folder: "measure",
    title: "Measurements",
    summary: "Points that stay on the real object, and the lengths between them.",
  },
  {
    folder: "webxr",
    title: "WebXR",
    summary: "In AR, the object keeps its place in the room while you look away.",
  },
];
