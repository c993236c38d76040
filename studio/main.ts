import type { ModelImporter } from "babylon-model-tracker";
import { element, showState } from "../samples/demo/panel.js";
import { run, showError } from "./errors.js";
import { chosenFiles, droppedFiles, encodePath, type Files, fileNameOf, withoutCommonFolder } from "./files.js";
import { Plot } from "./plot.js";
import { editPoseOn } from "./pose-editor.js";
import { Project } from "./project.js";
import { record } from "./recorder.js";
import { Studio } from "./studio.js";

const REFRESH_MS = 200;
const IMAGE_FILE = /\.(png|jpe?g|webp|avif|gif)$/i;

const studio = new Studio();
const { tracking, tracker } = studio.stage;
const quality = new Plot("quality", "%", 100);
const time = new Plot("time", "ms", 10);
const configurations = element<HTMLSelectElement>("configuration");
let recording: AbortController | undefined;

/** The server has an importer's files if its package is installed. */
async function findImporters(): Promise<void> {
  const url = (extension: string): string => new URL(`occt-import-js.${extension}`, location.href).href;
  const importer: ModelImporter = { name: "step", scriptUrl: url("js"), wasmUrl: url("wasm") };
  const answer = await fetch(importer.scriptUrl, { method: "HEAD" }).catch(() => undefined);
  if (answer?.ok) tracking.importers.push(importer);
}

async function open(given: Files, chosenPath?: string): Promise<void> {
  const files = withoutCommonFolder(given);
  const paths = Project.configurationsIn(files);
  const path = chosenPath ?? paths[0];
  // Listed first, so that another can be chosen if this one fails.
  configurations.replaceChildren(...paths.map((each) => new Option(each, each, false, each === path)));
  configurations.onchange = () => run(open(files, configurations.value));
  element("configurations").hidden = paths.length < 2;
  element("opening").hidden = false;
  try {
    await studio.open(await Project.open(files, path));
  } finally {
    element("opening").hidden = true;
  }
  await studio.enter("track");
}

async function addImages(files: Files): Promise<void> {
  const images = [...withoutCommonFolder(files)].filter(([path]) => IMAGE_FILE.test(path) && !path.includes("/"));
  if (images.length === 0) throw new Error("This folder holds no PNG, JPEG, WebP, AVIF or GIF images.");
  await studio.addFootage("images", "imageSequence", new Map(images), "");
}

async function recordAndReplay(): Promise<void> {
  const button = element("record");
  const { target } = studio;
  recording = new AbortController();
  const { signal } = recording;
  try {
    button.textContent = "Stop";
    // A recording that begins at the init pose can be replayed without learned data.
    await studio.enter("track");
    if (signal.aborted) return;
    const taken = await record(tracking, signal, (count) => {
      button.textContent = `Stop (${count} frames)`;
    });
    if (!taken || studio.target !== target) return;
    run(studio.addFootage("recording", "imageSequence", taken.frames, "*.jpg", { calibration: taken.calibration }));
  } finally {
    recording = undefined;
    button.textContent = "Record";
  }
}

async function download(): Promise<void> {
  const href = URL.createObjectURL(await studio.zip());
  const name = fileNameOf(studio.target.project.path).replace(/vl$/i, "zip");
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

function onFiles(id: string, use: (files: Files) => Promise<void>): void {
  const input = element<HTMLInputElement>(id);
  input.onchange = () => {
    const files = chosenFiles(input.files ?? []);
    input.value = "";
    run(use(files));
  };
}

const importersFound = findImporters();
const openWhenReady = (files: Files): Promise<void> => importersFound.then(() => open(files));
onFiles("files", openWhenReady);
onFiles("folder", openWhenReady);
onFiles("images", addImages);
onFiles("video", (files) => studio.addFootage("video", "video", files, encodePath([...files.keys()][0])));
document.ondragover = (event) => event.preventDefault();
document.ondrop = (event) => {
  event.preventDefault();
  if (event.dataTransfer?.types.includes("Files")) run(droppedFiles(event.dataTransfer).then(openWhenReady));
};
element("example").onclick = () => run(open(studio.simulation.exampleFiles()));
element("unit").onchange = () => run(studio.setUnit(element<HTMLSelectElement>("unit").value));
element("up").onchange = () => run(studio.setUpAxis());
element("source").onchange = () => run(studio.chooseSource());
element("views").onchange = () => run(studio.enter(element<HTMLFormElement>("views").view.value));
element("lines").onchange = () => run(studio.showLineModel());
element("default-pose").onclick = () => studio.resetInitPose();
element("restart").onclick = () => run(studio.enter());
element("learn").onclick = () => run(studio.learn());
element("record").onclick = () => (recording ? recording.abort() : run(recordAndReplay()));
element("export").onclick = () => run(download());
element("copy").onclick = () => run(navigator.clipboard.writeText(element("snippet").textContent ?? ""));
editPoseOn(element("view"), {
  read: () =>
    studio.view === "pose" ? { pose: studio.target.initPose, centre: studio.target.model.centre } : undefined,
  write: (pose) => studio.setInitPose(pose),
});

tracking.onIssueObservable.add(({ level, message }) => {
  if (level === 2) showError(message);
  else element("warnings").append(Object.assign(document.createElement("li"), { textContent: message }));
});
tracking.onTrackerInitializingObservable.add(() => element("warnings").replaceChildren());
tracking.onTrackerStoppedObservable.add(() => {
  showState("stopped");
  quality.clear();
  time.clear();
});
tracking.onTrackingStatesObservable.add(() => {
  showState(tracker.state);
  quality.add(tracker.state === "lost" ? 0 : 100 * tracker.quality);
});
tracking.onPerformanceInfoObservable.add(({ processingTime }) => time.add(processingTime));
tracker.onTrackedObservable.add(() => studio.view === "track" && studio.simulation.camera.walkAround());
setInterval(() => {
  quality.draw();
  time.draw();
  studio.parts.report(tracker.parts);
}, REFRESH_MS);
