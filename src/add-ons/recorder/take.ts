import type { FrameSetting } from "../../commands/add-ons.js";
import type { SessionContext } from "../../commands/command-context.js";
import { LOCAL_STORAGE, writeFile } from "../../files/file-store.js";
import { percentDecode } from "../../files/urls.js";
import type { Frame } from "../../tracking/types.js";
import type { ImageCodec, ImageType } from "../image-codec.js";
import { withNote } from "./frame-note.js";

/** Enough for an hour, so that any program sorts the names rightly. */
const DIGITS = 6;
/** Images on their way to storage. A live frame waits only when there are more. */
const MOST_PENDING = 4;

export interface TakeSettings {
  /** An absolute URL that each image's number completes. */
  readonly prefix: string;
  readonly usesNewFolder: boolean;
  readonly type: ImageType;
  /** What is not written to local storage must stay in here. */
  readonly projectFolder: string | undefined;
}

type Storage = Pick<SessionContext, "files" | "store">;

function opaqueCopy({ width, height, data: given }: Frame, isBgr: boolean): Frame {
  const data = new Uint8ClampedArray(given);
  const red = isBgr ? 2 : 0;
  for (let at = 0; at < data.length; at += 4) {
    data[at] = given[at + red];
    data[at + 2] = given[at + 2 - red];
    data[at + 3] = 255;
  }
  return { width, height, data };
}

/** One run of numbered images. It never writes over an earlier one. */
export class Take {
  /** Of the images that are stored. */
  frameCount = 0;
  private readonly pending: Promise<unknown>[] = [];
  private readonly began = performance.now();
  private failure: unknown;

  private constructor(
    private readonly storage: Storage,
    private readonly codec: ImageCodec,
    private readonly settings: TakeSettings,
    private nextNumber: number,
  ) {}

  static async begin(storage: Storage, codec: ImageCodec, settings: TakeSettings): Promise<Take> {
    const cut = settings.prefix.lastIndexOf("/") + 1;
    const [folder, stem] = [settings.prefix.slice(0, cut), settings.prefix.slice(cut)];
    const namesIn = (url: string): Promise<string[]> => storage.files.list(url).catch(() => []);
    if (!settings.usesNewFolder) {
      const start = percentDecode(stem);
      const numbers = (await namesIn(folder)).flatMap((name) =>
        name.startsWith(start) ? Number(/^\d+(?=\.)/.exec(name.slice(start.length))?.[0] ?? -1) : [],
      );
      return new Take(storage, codec, settings, 1 + numbers.reduce((a, b) => Math.max(a, b), -1));
    }
    // VisionLib numbers the folder `record` itself.
    const parent = folder === settings.projectFolder ? folder : folder.replace(/\/record\/$/, "/");
    let number = 0;
    while ((await namesIn(`${parent}record_${number}/`)).length > 0) number++;
    return new Take(storage, codec, { ...settings, prefix: `${parent}record_${number}/${stem}` }, 0);
  }

  /** The pattern that replays it. */
  get uri(): string {
    return `${this.settings.prefix}*.${this.settings.type}`;
  }

  /** Keeps no reference to the pixels. Rejects once any image has failed. */
  async add(frame: Frame, setting: FrameSetting, isBgr = false): Promise<void> {
    const { prefix, type, projectFolder } = this.settings;
    const url = `${prefix}${String(this.nextNumber++).padStart(DIGITS, "0")}.${type}`;
    const time = Math.round(performance.now() - this.began) / 1000;
    const write = async (): Promise<void> => {
      const file = withNote(await this.codec.encode(opaqueCopy(frame, isBgr), type), type, setting, time);
      await writeFile(this.storage.store, url, file, url.startsWith(LOCAL_STORAGE) ? undefined : projectFolder);
      this.frameCount++;
    };
    this.pending.push(write().catch((error: unknown) => (this.failure ??= error)));
    if (this.pending.length > MOST_PENDING) await this.pending.shift();
    if (this.failure) await this.flush();
  }

  /** Waits for every image, and rejects if one has failed since the last call. */
  async flush(): Promise<void> {
    await Promise.all(this.pending.splice(0));
    const { failure } = this;
    this.failure = undefined;
    if (failure) throw failure;
  }
}
