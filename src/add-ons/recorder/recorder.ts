import { zipSync } from "fflate";
import * as v from "valibot";
import type { AddOns, FrameSetting, FrameTool } from "../../commands/add-ons.js";
import { type Handler, NO_PARAM, PARAM, type SessionContext } from "../../commands/command-context.js";
import type { Recording } from "../../commands/command-types.js";
import type { ConfigurationDocument } from "../../config/configuration-document.js";
import { projectFolderOf, readOutputUri } from "../../config/output-uris.js";
import { text } from "../../config/schema.js";
import { listImageSequence } from "../../config/sources/image-sequence.js";
import { resolveUri } from "../../config/uris.js";
import { messageOf, notPossible } from "../../errors/command-error.js";
import { IssueCode, warning } from "../../errors/issues.js";
import { shorten } from "../../errors/shorten.js";
import { LOCAL_STORAGE } from "../../files/file-store.js";
import { noteIn } from "../../files/frame-note.js";
import { fileError, readFile } from "../../files/read-file.js";
import { displayUrl, percentDecode } from "../../files/urls.js";
import type { Frame, FrameOptions } from "../../tracking/types.js";
import type { ImageCodec, ImageType } from "../image-codec.js";
import { readNote } from "./frame-note.js";
import { Take } from "./take.js";

const DEFAULT_PREFIX = `${LOCAL_STORAGE}VisionLib/records/record/image_`;
const IMAGE_TYPES = new Map<string, ImageType>([
  ["png", "png"],
  ["jpg", "jpg"],
  ["jpeg", "jpg"],
]);
const PREFIX = ["recordURIPrefix"];
/** Bytes. The archive is made in memory. */
const LARGEST_EXPORT = 1e9;

const whichSchema = v.nullish(v.object({ uri: v.optional(text) }));

/** Stores the frames that a session gets, each with its camera and the device's pose. */
class Recorder implements FrameTool {
  readonly commands: Readonly<Record<string, Handler>> = {
    start: (_, call) => this.start(call),
    stop: (_, call) => {
      call.read(NO_PARAM, PARAM);
      return this.stop();
    },
    reset: async (_, call) => {
      call.read(NO_PARAM, PARAM);
      const { isRecording } = this;
      if (isRecording) await this.stop();
      return isRecording ? this.start(call) : undefined;
    },
    export: (_, call) => this.export(call),
    discard: (_, call) => this.discard(call),
  };
  private take: Take | undefined;
  private isRecording = false;

  constructor(
    private readonly context: SessionContext,
    private readonly codec: ImageCodec,
    private readonly isAlone: boolean,
  ) {}

  async see(frame: Frame, setting: FrameSetting, { isBgr, isLive }: FrameOptions): Promise<undefined> {
    if (!this.isRecording || !this.take) return;
    try {
      await this.take.add(frame, setting, isBgr);
      if (!isLive) await this.take.flush();
    } catch (error) {
      this.isRecording = false;
      if (this.isAlone) throw error;
      this.context.onIssue(warning(IssueCode.fileWrite, this.take.uri, `Recording has stopped: ${messageOf(error)}`));
    }
  }

  private async start(call: ConfigurationDocument): Promise<{ uri: string }> {
    call.read(NO_PARAM, PARAM);
    if (!this.isRecording || !this.take) {
      const { recordURIPrefix, recordToNewDir = true, recordImageType = "png" } = this.context.anchors.root.parameters;
      const type = IMAGE_TYPES.get(recordImageType.toLowerCase().replace(/^\./, ""));
      if (!type) call.warn(["recordImageType"], `is "${shorten(recordImageType)}", not png or jpg, so png is used`);
      call.set(PREFIX, recordURIPrefix || undefined, call.name);
      this.take = await Take.begin(this.context, this.codec, {
        prefix: readOutputUri(call, PREFIX, "") ?? DEFAULT_PREFIX,
        usesNewFolder: recordToNewDir,
        type: type ?? "png",
        projectFolder: projectFolderOf(call),
      });
      this.isRecording = true;
    }
    return { uri: this.take.uri };
  }

  private async stop(): Promise<Recording> {
    const take = this.latestTake();
    this.isRecording = false;
    await take.flush();
    return { uri: take.uri, frameCount: take.frameCount };
  }

  private latestTake(): Take {
    if (!this.take) throw notPossible("Nothing has been recorded yet: send start first");
    return this.take;
  }

  /** The images of the recording that a call names, or of the latest. Other files are never among them. */
  private async *imagesOf(call: ConfigurationDocument): AsyncGenerator<[url: string, file: Uint8Array]> {
    const { files } = this.context;
    const isNamed = call.read(whichSchema, PARAM)?.uri !== undefined;
    if (this.isRecording) throw notPossible("The recording is still running: send stop first");
    const uri = isNamed ? resolveUri(call, [...PARAM, "uri"]) : this.latestTake().uri;
    let isEmpty = true;
    for (const url of await listImageSequence(uri, files).catch(() => [])) {
      const file = await readFile(files, url, IssueCode.fileRead);
      if (noteIn(file) === undefined) continue;
      isEmpty = false;
      yield [url, file];
    }
    if (isEmpty) throw fileError(IssueCode.fileRead, uri, "matches no recorded image");
  }

  private async export(call: ConfigurationDocument): Promise<{ zip: Uint8Array }> {
    const entries: Record<string, Uint8Array> = {};
    let bytes = 0;
    for await (const [url, file] of this.imagesOf(call)) {
      bytes += file.length;
      if (bytes > LARGEST_EXPORT) throw notPossible(`The recording has more than 1 GB from ${displayUrl(url)} on`);
      entries[percentDecode(url.split("/").slice(-2).join("/"))] = file;
    }
    return { zip: zipSync(entries, { level: 0 }) };
  }

  private async discard(call: ConfigurationDocument): Promise<{ frameCount: number }> {
    let frameCount = 0;
    for await (const [url] of this.imagesOf(call)) {
      await this.context.store.remove?.(url).catch((error: unknown) => {
        throw fileError(IssueCode.fileWrite, url, `cannot be removed: ${messageOf(error)}`);
      });
      frameCount++;
    }
    return { frameCount };
  }
}

export function recorderAddOn(codec: ImageCodec): AddOns["recorder"] {
  return { open: (context, isAlone) => new Recorder(context, codec, isAlone), readNote };
}
