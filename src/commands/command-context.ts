import * as v from "valibot";
import type { Anchor, AnchorSettings } from "../anchors/anchor.js";
import type { AnchorSet } from "../anchors/anchor-set.js";
import type { ConfigurationDocument, Schemes } from "../config/configuration-document.js";
import type { TrackerType } from "../config/tracker-type.js";
import type { Issue } from "../errors/issues.js";
import type { KeyPath } from "../errors/validation.js";
import type { FileStore } from "../files/file-store.js";
import type { ModelFiles } from "../models/decoders.js";
import type { FrameTool, LoadAddOn } from "./add-ons.js";

/** What a command can reach. */
export interface SessionContext {
  readonly anchors: AnchorSet;
  readonly files: ModelFiles;
  readonly store: FileStore;
  /** What `project-dir:` and relative URIs start from. */
  readonly baseUrl: string;
  readonly schemes: Schemes;
  readonly trackerType: TrackerType;
  /** The calibration or the recorder, if the session has one. */
  tool?: FrameTool;
  readonly loadAddOn: LoadAddOn;
  onIssue(issue: Issue): void;
  createAnchor(name: string, settings: AnchorSettings): Anchor;
}

export interface CommandContext extends SessionContext {
  /** The one that the command is for. */
  readonly anchor: Anchor;
}

/** Where a call has its parameter. */
export const PARAM: KeyPath = ["param"];

export const NO_PARAM = v.nullish(v.strictObject({}, "left out"));

/** `call` holds the parameter. A handler checks it before anything runs, so a refused command changes nothing. */
export type Handler = (context: CommandContext, call: ConfigurationDocument) => unknown;

/** The result of a command that has started its work, and need not hold up frames while that goes on. */
export class Later {
  constructor(readonly result: Promise<unknown>) {}
}
