/** The codes of errors and warnings. The numbers are VisionLib's. */
export const IssueCode = {
  internal: 1,
  noCalibration: 2,
  noCamera: 4,
  noCameraAccess: 5,
  frameGrabFailed: 6,
  calibrationDatabase: 10,
  badFileParameter: 90,
  fileSyntax: 95,
  fileWrite: 96,
  permissionDenied: 97,
  fileRead: 98,
  invalidConfiguration: 99,
  formatNotAllowed: 100,
  unsupportedScheme: 116,
  featureUnsupported: 200,
  modelLoad: 300,
  modelDecode: 301,
  implausibleMetric: 302,
  duplicateModelName: 303,
  modelNotFound: 305,
  posterLoad: 350,
  duplicateAnchorName: 500,
  anchorNotFound: 501,
  anchorCycle: 502,
  commandCancelled: 700,
  commandUnsupported: 701,
  commandInternal: 702,
  invalidCommandParameter: 703,
  parameterFixed: 705,
  commandNotPossibleNow: 706,
} as const;

/** Something the user should know that did not stop the tracker. */
export interface Issue {
  readonly code: number;
  /** 0 is a note, 1 a warning, 2 an error. */
  readonly level: 0 | 1 | 2;
  /** What the issue is about, for programs: a URI, a key or a name. */
  readonly info: string;
  readonly message: string;
}

export function warning(code: number, info: string, message: string): Issue {
  return { code, level: 1, info, message };
}

/** Says which of several anchors an issue concerns. */
export function aboutAnchor(name: string, issue: Issue): Issue {
  return { ...issue, message: `Anchor "${name}": ${issue.message}` };
}
