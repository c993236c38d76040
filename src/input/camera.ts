import type { CameraSource } from "../config/types.js";
import { CommandError, messageOf } from "../errors/command-error.js";
import { type Issue, IssueCode, warning } from "../errors/issues.js";
import { headsetAdvice, isAvatarCamera, mainRearCamera } from "./camera-labels.js";

/** Nearly every camera offers this size, with its sensor's full field of view. */
const DEFAULT_SIZE = { width: 640, height: 480 };
const FACING = { front: "user", back: "environment" };
/** What is not a refusal by the user: the next choice may still work. */
const NO_MATCH = ["OverconstrainedError", "NotFoundError"];

async function listCameras(): Promise<MediaDeviceInfo[]> {
  return (await navigator.mediaDevices.enumerateDevices()).filter(({ kind }) => kind === "videoinput");
}

/** A browser's id, or a label. Device names in `.vl` files have no spaces, and may start with a system's name. */
function findByID(cameras: readonly MediaDeviceInfo[], deviceID: string): MediaDeviceInfo | undefined {
  const squeeze = (text: string): string => text.toLowerCase().replace(/[^\p{L}\p{N}]/gu, "");
  const wanted = squeeze(deviceID.replace(/^[^_]*_/, ""));
  return (
    cameras.find(({ deviceId, label }) => deviceId === deviceID || label === deviceID) ??
    cameras.find(({ label }) => wanted && squeeze(label).includes(wanted))
  );
}

type Open = (choice: MediaTrackConstraints) => Promise<MediaStream>;

function exactly(camera?: MediaDeviceInfo): MediaTrackConstraints | undefined {
  return camera && { deviceId: { exact: camera.deviceId } };
}

/** Asked for any rear camera, Android may open the ultra-wide or the telephoto. */
async function openMainLens(open: Open, anyRear: MediaTrackConstraints): Promise<MediaStream> {
  const openMain = (main: MediaDeviceInfo): Promise<MediaStream> =>
    open({ ...exactly(main) }).catch(() => open(anyRear));
  const known = mainRearCamera(await listCameras());
  if (known) return openMain(known);
  // Labels show only once a camera may be used.
  const stream = await open(anyRear);
  const [track] = stream.getVideoTracks();
  const main = mainRearCamera(await listCameras().catch(() => []));
  if (!main || main.label === track.label) return stream;
  // Phones run one rear camera at a time.
  track.stop();
  return openMain(main);
}

async function openStream(source: CameraSource, onIssue: (issue: Issue) => void): Promise<MediaStream> {
  const { deviceID, position, unit, frameRate } = source;
  const { width, height } = source.resolution ?? source.calibration ?? DEFAULT_SIZE;
  const open: Open = (choice) =>
    navigator.mediaDevices.getUserMedia({ video: { width, height, frameRate, ...choice } });
  const usual = { facingMode: FACING[position ?? "back"] };

  let cameras = deviceID === undefined && unit === undefined ? undefined : await listCameras();
  if (cameras?.every(({ label }) => !label)) {
    // Browsers tell cameras apart only while, or after, one is open.
    const probe = await open(usual);
    cameras = await listCameras().finally(() => probe.getTracks()[0].stop());
  }
  const openFacing: Open = (choice) => (position === "front" ? open(choice) : openMainLens(open, choice));
  const choices = [
    ["deviceID", deviceID, deviceID ? exactly(findByID(cameras ?? [], deviceID)) : undefined],
    ["position", position, { facingMode: { exact: usual.facingMode } }],
    ["unit", unit, exactly(cameras?.[unit ?? 0])],
  ] as const;
  for (const [key, value, choice] of choices) {
    if (value === undefined) continue;
    try {
      if (choice) return await (key === "position" ? openFacing : open)(choice);
    } catch (error) {
      if (!NO_MATCH.includes((error as Error).name)) throw error;
    }
    onIssue(warning(IssueCode.noCamera, key, `No camera has the ${key} ${JSON.stringify(value)}, so another is used.`));
  }
  return openFacing(usual);
}

/** The camera that a source asks for, or else the main rear one, as near to the wanted size as it gets. */
export async function openCamera(source: CameraSource, onIssue: (issue: Issue) => void): Promise<MediaStream> {
  if (!navigator.mediaDevices?.getUserMedia) {
    const message = "This page cannot use a camera: browsers allow that only over HTTPS and on localhost.";
    throw new CommandError({ errorCode: IssueCode.noCameraAccess, info: "", message });
  }
  const stream = await openStream(source, onIssue).catch((error) => Promise.reject(explain(error)));
  if (source.position !== "front" && isAvatarCamera(stream.getVideoTracks()[0])) {
    const message = `The headset gave this page its avatar camera, which does not show the room.${headsetAdvice()}`;
    onIssue(warning(IssueCode.noCameraAccess, "Headset cameras", message));
  }
  return stream;
}

function explain(error: unknown): CommandError {
  const info = error instanceof Error ? error.name : "";
  switch (info) {
    case "NotAllowedError":
    case "SecurityError": {
      const message = `Access to the camera was denied. Allow it in the browser's settings for this site.${headsetAdvice()}`;
      return new CommandError({ errorCode: IssueCode.noCameraAccess, info, message });
    }
    case "NotFoundError":
      return new CommandError({
        errorCode: IssueCode.noCamera,
        info,
        message: `No camera was found.${headsetAdvice()}`,
      });
    default: {
      const message = `The camera could not be started (${messageOf(error)}). Another program may be using it.`;
      return new CommandError({ errorCode: IssueCode.noCameraAccess, info, message });
    }
  }
}
