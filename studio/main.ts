import type { ModelImporter } from "babylon-model-tracker";
import { download, element, showError, showState } from "../kit/panel.js";
import { followBestCandidate } from "./best-candidate.js";
import { run, showIssue } from "./errors.js";
import {
  chosenFiles,
  droppedFiles,
  encodePath,
  type Files,
  fileNameOf,
  projectFilesIn,
  unzipped,
  withoutCommonFolder,
} from "./files.js";
import { isImage, isVideo } from "./formats.js";
import { isAboutLearnedData } from "./learning.js";
import { Plot } from "./plot.js";
import { editPoseOn } from "./pose-editor.js";
import { Project } from "./project.js";
import { record } from "./recorder.js";
import { Studio } from "./studio.js";

const REFRESH_MS = 200;
const COPIED_MS = 1500;

const studio = new Studio();
const { tracking, tracker } = studio.stage;
const quality = new Plot("quality", "%", 100);
const time = new Plot("time", "ms", 10);
const configurations = element<HTMLSelectElement>("configuration");
let reading = findImporters();
let recording: AbortController | undefined;

/** The server has an importer's files if its package is installed. */
async function findImporters(): Promise<void> {
  const importers: ModelImporter[] = [
    { name: "step", scriptUrl: "occt-import-js.js", wasmUrl: "occt-import-js.wasm" },
    { name: "assimp", scriptUrl: "assimpjs.js", wasmUrl: "assimpjs.wasm" },
    { name: "ifc", scriptUrl: "web-ifc-api-iife.js", wasmUrl: "web-ifc.wasm" },
  ];
  for (const importer of importers) {
    const answer = await fetch(importer.scriptUrl, { method: "HEAD" }).catch(() => undefined);
    if (answer?.ok) tracking.importers.push(importer);
  }
}

/** Files are read in the order they came, so that footage never joins the project that is being replaced. */
function read(work: () => Promise<void>): void {
  const turn = reading.then(() => {
    showError("");
    element("opening").hidden = false;
    return work().finally(() => (element("opening").hidden = true));
  });
  reading = turn.catch(() => {});
  run(turn);
}

async function open(files: Files, chosenPath?: string): Promise<void> {
  const paths = Project.configurationsIn(files);
  const path = chosenPath ?? paths[0];
  // Listed first, so that another can be chosen if this one fails.
  configurations.replaceChildren(...paths.map((each) => new Option(each, each, false, each === path)));
  configurations.onchange = () => read(() => open(files, configurations.value));
  element("configurations").hidden = paths.length < 2;
  await studio.open(await Project.open(files, path));
  await studio.enter("track");
}

async function addImages(files: Files): Promise<void> {
  const images = [...withoutCommonFolder(files)].filter(([path]) => isImage(path) && !path.includes("/"));
  if (images.length === 0) throw new Error("This folder holds no images. PNG and JPEG work in every browser.");
  await studio.addFootage("images", "imageSequence", new Map(images), "");
}

async function addVideo(files: Files): Promise<void> {
  const [name] = files.keys();
  if (name) await studio.addFootage("video", "video", files, encodePath(name));
}

/** A model or a project is opened, and footage joins the open one. */
async function receive(given: Files): Promise<void> {
  const files = projectFilesIn(await unzipped(given));
  const paths = [...files.keys()];
  if (!studio.isOpen || Project.isAmong(files)) return open(files);
  if (paths.length === 1 && isVideo(paths[0])) return addVideo(files);
  return paths.some(isImage) ? addImages(files) : open(files);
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

async function exportProject(): Promise<void> {
  const button = element<HTMLButtonElement>("export");
  Object.assign(button, { disabled: true, textContent: "Preparing…" });
  try {
    const zip = await studio.zip();
    download(fileNameOf(studio.target.project.path).replace(/vl$/i, "zip"), zip);
  } finally {
    Object.assign(button, { disabled: false, textContent: "Download zip" });
  }
}

async function copyCode(): Promise<void> {
  await navigator.clipboard.writeText(element("snippet").textContent ?? "");
  element("copy").textContent = "Copied";
  setTimeout(() => (element("copy").textContent = "Copy code"), COPIED_MS);
}

function onFiles(id: string, use: (files: Files) => Promise<void>): void {
  const input = element<HTMLInputElement>(id);
  input.onchange = () => {
    const files = chosenFiles(input.files ?? []);
    input.value = "";
    read(() => use(files));
  };
}

onFiles("files", receive);
onFiles("folder", receive);
onFiles("images", addImages);
onFiles("video", addVideo);
document.ondragover = (event) => event.preventDefault();
document.ondrop = (event) => {
  event.preventDefault();
  if (!event.dataTransfer?.types.includes("Files")) return;
  const files = droppedFiles(event.dataTransfer);
  read(() => files.then(receive));
};
element("example").onclick = () => read(() => open(studio.simulation.exampleFiles()));
element("unit").onchange = () => run(studio.setUnit(element<HTMLSelectElement>("unit").value));
element("appearance").onchange = () => run(studio.setAppearance(element<HTMLSelectElement>("appearance").value));
element("up").onchange = () => run(studio.setUpAxis());
element("source").onchange = () => run(studio.chooseSource());
element("remove-footage").onclick = () => run(studio.removeFootage());
element("views").onchange = () => run(studio.enter(element<HTMLFormElement>("views").view.value));
element("lines").onchange = () => run(studio.showLineModel());
element("default-pose").onclick = () => studio.resetInitPose();
element("restart").onclick = () => run(studio.enter());
element("learn").onclick = () => studio.relearn();
element("record").onclick = () => (recording ? recording.abort() : run(recordAndReplay()));
element("export").onclick = () => run(exportProject());
element("copy").onclick = () => run(copyCode());
element("dismiss").onclick = () => showError("");
followBestCandidate(studio.stage, () => studio.view === "track");
editPoseOn(element("view"), {
  read: () =>
    studio.view === "pose" ? { pose: studio.target.initPose, centre: studio.target.model.centre } : undefined,
  write: (pose) => studio.setInitPose(pose),
});

tracking.onIssueObservable.add((issue) => {
  if (studio.learner.isInherited && isAboutLearnedData(issue)) studio.relearn();
  else showIssue(issue);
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
