import type { AutoInitSettings } from "../config/auto-init-settings.js";
import { messageOf } from "../errors/command-error.js";
import { type Issue, IssueCode, warning } from "../errors/issues.js";
import { type FileStore, LOCAL_STORAGE, writeFile } from "../files/file-store.js";
import { toGreyPng } from "../files/grey-png.js";
import { displayUrl } from "../files/urls.js";
import type { InitView } from "../tracking/autoinit/init-view.js";
import { drawInitView } from "../tracking/autoinit/init-view-image.js";
import { decodeInitData, encodeInitData, type InitData } from "./init-data-file.js";

function toPng(view: InitView): Promise<Uint8Array> {
  const { width, height, data } = drawInitView(view);
  return toGreyPng(width, height, data);
}

/** The cache and the debug images. Learning works without either, so whatever goes wrong here is a warning. */
export class LearningStore {
  constructor(
    private readonly store: FileStore,
    private readonly settings: AutoInitSettings,
    private readonly report: (issue: Issue) => void,
  ) {}

  async readCache(learningKey: string): Promise<InitData | undefined> {
    const url = this.cacheUrl(learningKey);
    try {
      const bytes = await this.store.read(url).catch((error: unknown) => {
        throw new Error(`${displayUrl(url)}: cannot be read: ${messageOf(error)}`);
      });
      const data = bytes && (await decodeInitData(url, bytes).catch(() => undefined));
      if (!bytes || data?.learningKey === learningKey) return data;
      throw new Error(`${displayUrl(url)}: is damaged`);
    } catch (error) {
      this.report(warning(IssueCode.fileRead, url, `${messageOf(error)}; AutoInit learns again`));
      return undefined;
    }
  }

  async writeCache(learningKey: string, data: InitData): Promise<void> {
    await this.write(this.cacheUrl(learningKey), await encodeInitData(data), "AutoInit will have to learn again");
  }

  /** `poseCounts` says how many of the views belong to each WorkSpace. */
  async writeDebugImages(
    views: readonly InitView[],
    poseCounts: readonly number[],
    signal: AbortSignal,
  ): Promise<void> {
    const { debugImageUrl } = this.settings;
    if (!debugImageUrl) return;
    const urls = poseCounts.flatMap((length, workSpace) =>
      Array.from({ length }, (_, pose) => debugImageUrl(workSpace, pose)),
    );
    for (const [i, url] of urls.entries()) {
      if (signal.aborted || !(await this.write(url, await toPng(views[i]), "no more debug images are written"))) return;
    }
  }

  private cacheUrl(learningKey: string): string {
    return `${this.settings.cacheFolder}initData_${learningKey}.binz`;
  }

  private async write(url: string, bytes: Uint8Array, consequence: string): Promise<boolean> {
    try {
      await writeFile(this.store, url, bytes, url.startsWith(LOCAL_STORAGE) ? undefined : this.settings.projectFolder);
      return true;
    } catch (error) {
      this.report(warning(IssueCode.fileWrite, url, `${messageOf(error)}; ${consequence}`));
      return false;
    }
  }
}
