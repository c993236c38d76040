import type { FrameSource, SourceFrame } from "./frame-source.js";

/** One source after another, as one. A frame that is being waited for comes from whichever is current by then. */
export class SwitchableSource implements FrameSource {
  private current: FrameSource | undefined;
  private opening: Promise<FrameSource | undefined> = Promise.resolve(undefined);
  private retirement = new AbortController();

  get isLive(): boolean | undefined {
    return this.current?.isLive;
  }

  get isUnpaced(): boolean | undefined {
    return this.current?.isUnpaced;
  }

  get facesUser(): boolean | undefined {
    return this.current?.facesUser;
  }

  /** The source before is closed first, since both may need the same camera. With no source, frames wait. */
  async switchTo(open: () => Promise<FrameSource | undefined>): Promise<void> {
    this.close();
    this.retirement = new AbortController();
    const { signal } = this.retirement;
    const before = this.opening.catch(() => {});
    this.opening = before.then(async () => {
      const source = signal.aborted ? undefined : await open();
      // The browser may have been asking for permission meanwhile.
      if (signal.aborted) source?.close();
      else this.current = source;
      return this.current;
    });
    await this.opening.catch((error) => signal.aborted || Promise.reject(error));
  }

  async nextFrame(): Promise<SourceFrame> {
    const { signal } = this.retirement;
    const frame = await new Promise<SourceFrame | undefined>((resolve, reject) => {
      const retire = (): void => resolve(undefined);
      signal.addEventListener("abort", retire);
      const ask = async (source: FrameSource | undefined): Promise<void> => {
        if (!source || signal.aborted) return;
        const next = await source.nextFrame();
        signal.removeEventListener("abort", retire);
        if (signal.aborted) next.image.close();
        else resolve(next);
      };
      this.opening.then(ask).catch(reject);
    });
    return frame ?? this.nextFrame();
  }

  rest(): void {
    this.current?.rest?.();
  }

  wakeUp(): void {
    this.current?.wakeUp?.();
  }

  close(): void {
    this.retirement.abort();
    this.current?.close();
    this.current = undefined;
  }
}
