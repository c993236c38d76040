// The tracker's messages are written for programmers. These say the same to someone who writes no code.
import type { Issue } from "babylon-model-tracker";
import { IssueCode, messageOf } from "../src/studio-interface.js";

/** Such as "job.vl:12: tracker.parameters.metric must be…": a file, perhaps a line, and the rest. */
const ABOUT_FILE = /^([^:\n]+?\.\w+)(?::\d+)*: (.*)$/s;
/** A key path or a camel-cased name, a position, a URI, a command, or punctuation that only code has. */
const CODE = /[a-z]\.[a-z]{5}|\b[a-z]+[A-Z]|[{}[\]_]|:\d|\b(line|byte|offset) \d|\w:\/|-dir:|\bnpm\b|\bgit\b|Error\b/;
const NO_CAMERA = "Without a camera, choose the simulated one, a video or an image folder under Images.";
const WHOLE_FOLDER = "Open the whole folder, so that the files that belong together come together.";
const ASK_AUTHOR = "Ask its author to correct it, or open the model files alone to start afresh.";

interface Report {
  readonly code: number;
  readonly info: string;
  readonly message: string;
  /** Without its folder. Empty if the message names none. */
  readonly file: string;
  /** The message without the file and the line. */
  readonly cause: string;
}

function reportOf(code: number, info: string, message: string): Report {
  const [, path = "", cause = message] = ABOUT_FILE.exec(message) ?? [];
  return { code, info, message, file: path.slice(path.lastIndexOf("/") + 1), cause };
}

/** The words of the last key in a path: "min init quality" for `tracker.parameters.minInitQuality`. */
function wordsOf(keyPath: string): string {
  const key = keyPath.replace(/\[\d+\]/g, "").replace(/.*\./, "");
  return key
    .replace(/([a-z])([A-Z])/g, "$1 $2")
    .toLowerCase()
    .replace(/\buri\b/, "file");
}

/** The clauses before the first that holds code. */
function plainPartOf(text: string): string {
  const clauses = text.split(/(?=[:;] | \()/);
  const first = clauses.findIndex((clause) => CODE.test(clause));
  return (first < 0 ? text : clauses.slice(0, first).join("")).replace(/\.$/, "");
}

function aboutSetting({ file, info, cause }: Report, fallback: string): string | undefined {
  if (!file || !info || !cause.startsWith(`${info} `)) return undefined;
  const plain = plainPartOf(cause.slice(info.length + 1)).replace("the key is unknown", "it is unknown");
  return `In ${file}, the setting “${wordsOf(info)}” ${plain || fallback}.`;
}

function aboutFile({ file, cause }: Report, fallback: string): string {
  const plain = plainPartOf(cause) || fallback;
  if (!file) return `${plain[0].toUpperCase()}${plain.slice(1)}.`;
  return `${file}${/^(is|has|was|cannot|holds|needs|must) /.test(plain) ? "" : ":"} ${plain}.`;
}

function aboutFootage({ message }: Report): string {
  const name = /[^/]+?\.\w{3,4}(?=:| cannot| could| has)/.exec(message.replace(/^The video /, ""))?.[0];
  if (message.includes("HEIC")) {
    return `${name} is in Apple's HEIC format, which this browser cannot show. Save the images as JPEG, or set the iPhone's camera to “Most Compatible”.`;
  }
  if (!name) return `${plainPartOf(message) || "No image arrives"}.`;
  return `${name} is damaged, or this browser cannot show it. Most browsers play videos in MP4 (H.264) and WebM, and images in PNG and JPEG.`;
}

function explain(report: Report, isFailure: boolean): string {
  const { code, info, file, cause } = report;
  const importer = /npm install ([\w-]+)/.exec(cause)?.[1];
  if (importer) {
    return `${file} needs a free add-on that this studio does not have. Save the model as STL, OBJ or GLB in your CAD program and open that, or ask whoever installed the studio to add “${importer}”.`;
  }
  if (code === IssueCode.implausibleMetric) {
    return `With this unit the object would measure ${info} m, which is unlikely. Check Unit, under Model.`;
  }
  if (code === IssueCode.noCalibration) {
    return "The camera's lens has not been measured, so it is estimated. That is fine for a start; “Calibrate a camera” makes distances more exact.";
  }
  const absent = /([^/:]+): cannot be read: it is not among the given files/.exec(cause)?.[1];
  if (absent && !isFailure)
    return `${file} refers to ${absent.trim()}, which is missing, and is used without it. ${WHOLE_FOLDER}`;
  if (info === "initPose" && !file)
    return "The init pose has the model out of view. Under Init pose, press Default pose.";
  const setting = aboutSetting(report, isFailure ? "cannot be used" : "has no effect");
  if (!isFailure) return setting ?? aboutFile(report, "something is not used, and tracking goes on without it");
  if (setting) return `${setting} ${code === IssueCode.fileRead ? WHOLE_FOLDER : ASK_AUTHOR}`;
  switch (code) {
    case IssueCode.noCamera:
      return `No camera was found. ${NO_CAMERA}`;
    case IssueCode.noCameraAccess:
      return `The camera cannot be used. Allow it in the browser's address bar, and close other programs that use it. ${NO_CAMERA}`;
    case IssueCode.frameGrabFailed:
      return aboutFootage(report);
    case IssueCode.modelLoad:
    case IssueCode.fileRead:
      return `${aboutFile(report, "cannot be read")} ${WHOLE_FOLDER}`;
    case IssueCode.modelDecode:
      return `${aboutFile(report, "is damaged")} Export it again from your CAD program, perhaps in another format.`;
    case IssueCode.formatNotAllowed:
      return `${file || "This file"} is in a format that cannot be read. Save the model as STEP, STL, OBJ or GLB.`;
    case IssueCode.fileSyntax:
      return `${file || "A file"} is damaged, or has a typing mistake. ${ASK_AUTHOR}`;
    default:
      return aboutFile(report, "something went wrong; try again, or reload the page");
  }
}

export function explainIssue({ code, level, info, message }: Issue): string {
  return explain(reportOf(code, info, message), level === 2);
}

/** An error with no code is the studio's own, and is plain already. */
export function explainFailure(thrown: unknown): string {
  const { errorCode, info = "" } = (thrown ?? {}) as { errorCode?: number; info?: string };
  return errorCode ? explain(reportOf(errorCode, info, messageOf(thrown)), true) : messageOf(thrown);
}
