import { element, showError } from "../../kit/panel.js";
import { messageOf, openCamera } from "../../src/studio-interface.js";
import { droppedFiles } from "../files.js";
import { Collection, withText } from "./collection.js";
import { cameraImages, isVideo, photoImage, videoImages } from "./images.js";

const collection = new Collection();
const live = element<HTMLVideoElement>("live");
const cameras = element<HTMLSelectElement>("camera");
const resolution = element<HTMLSelectElement>("resolution");
const picker = element<HTMLInputElement>("files");
/** Ends the camera, or the reading of files. */
let running = new AbortController();
/** What the views came from. Those of different sources are never mixed. */
let source = "";
let photoSize = "";
let reading = Promise.resolve();

/** Lets work run unawaited, and shows why it failed unless it was stopped. */
function run(work: Promise<unknown>, signal?: AbortSignal): Promise<void> {
  return work.then(
    () => {},
    (error) => (signal?.aborted ? undefined : showError(messageOf(error))),
  );
}

function stop(): AbortSignal {
  running.abort();
  running = new AbortController();
  showError("");
  return running.signal;
}

function useSource(name: string, deviceID?: string): void {
  if (name === source) return;
  source = name;
  photoSize = "";
  collection.reset(deviceID);
}

async function listCameras(chosenID?: string): Promise<void> {
  const devices = (await navigator.mediaDevices.enumerateDevices()).filter(({ kind }) => kind === "videoinput");
  cameras.replaceChildren(
    ...devices.map(({ label, deviceId }) => new Option(label, deviceId, false, deviceId === chosenID)),
  );
}

function showCamera(stream: MediaStream | null): void {
  Object.assign(live, { srcObject: stream, hidden: !stream });
  element("start").textContent = stream ? "Stop camera" : "Start camera";
  element("start").classList.toggle("primary", !stream);
}

async function film(signal: AbortSignal): Promise<void> {
  const [width, height] = resolution.value.split("x").map(Number);
  const wanted = { type: "camera", deviceID: cameras.value || undefined, resolution: { width, height } } as const;
  const stream = await openCamera(wanted, ({ message }) => showError(message));
  const [track] = stream.getVideoTracks();
  try {
    signal.throwIfAborted();
    const { deviceId } = track.getSettings();
    useSource(`${deviceId} ${resolution.value}`, track.label);
    track.onended = () => {
      stop();
      showError("The camera has stopped. The views so far are kept.");
    };
    showCamera(stream);
    element("collect").scrollIntoView({ block: "nearest" });
    await Promise.all([live.play(), listCameras(deviceId)]);
    for await (const image of cameraImages(live, signal)) await collection.add(image, signal);
  } finally {
    track.stop();
    if (live.srcObject === stream) showCamera(null);
  }
}

function startCamera(): void {
  const signal = stop();
  // A phone lends one camera at a time.
  for (const track of (live.srcObject as MediaStream | null)?.getTracks() ?? []) track.stop();
  run(film(signal), signal);
}

function showReading(what: string): void {
  Object.assign(element("opening"), { textContent: `Reading ${what}…`, hidden: !what });
}

/** Why the image is of no use, if it is not. */
async function addImage(image: ImageBitmap, signal: AbortSignal): Promise<string | undefined> {
  const size = `${image.width}×${image.height}`;
  const { corners } = await collection.add(image, signal);
  if (!corners) return "shows no chessboard";
  photoSize ||= size;
  return size === photoSize ? undefined : `has ${size} pixels, but the first views have ${photoSize}`;
}

async function addFile(file: File, signal: AbortSignal): Promise<string | undefined> {
  if (!isVideo(file)) return addImage(await photoImage(file), signal);
  const faults = new Set<string | undefined>();
  for await (const [image, share] of videoImages(file)) {
    faults.add(await addImage(image, signal));
    showReading(`${Math.round(100 * share)} % of ${file.name}`);
  }
  return faults.has(undefined) ? undefined : [...faults].join(", or ");
}

async function addFiles(files: readonly File[], signal: AbortSignal): Promise<void> {
  for (const file of files) {
    showReading(file.name);
    const fault = await addFile(file, signal).catch(messageOf);
    showReading("");
    signal.throwIfAborted();
    if (fault) element("warnings").append(withText("li", `${file.name}: ${fault}`));
  }
  await collection.showVerdict(signal);
}

function receive(files: readonly File[]): void {
  if (!files.length) return;
  const signal = source === "files" && live.hidden ? running.signal : stop();
  useSource("files");
  element("collect").scrollIntoView({ block: "nearest" });
  reading = reading.then(() => run(addFiles(files, signal), signal));
}

picker.onchange = () => {
  receive([...(picker.files ?? [])]);
  picker.value = "";
};
document.ondragover = (event) => event.preventDefault();
document.ondrop = (event) => {
  event.preventDefault();
  if (event.dataTransfer) run(droppedFiles(event.dataTransfer).then((files) => receive([...files.values()] as File[])));
};
element("start").onclick = () => (live.hidden ? startCamera() : stop());
cameras.onchange = resolution.onchange = () => live.hidden || startCamera();
element("reset").onclick = () => {
  useSource("");
  if (live.hidden) stop();
  else startCamera();
};
element("download").onclick = () => run(collection.download());
element("print").onclick = () => print();
element("show-board").onclick = () => element<HTMLDialogElement>("board").showModal();
element("dismiss").onclick = () => showError("");
