const CLEAR_LINE = "\r\x1b[K";

/** Results on standard output; messages and progress on standard error. */
export class Terminal {
  private showsProgress = false;

  constructor() {
    // A failed write also reaches its callback, where `print` deals with it.
    process.stdout.on("error", () => undefined);
    process.stderr.on("error", () => undefined);
  }

  /** Resolves once the line is out, so a slow reader slows the run down. Rejects with EPIPE if the reader is gone. */
  print(line: string): Promise<void> {
    if (process.stdout.isTTY) this.clearProgress();
    return new Promise((resolve, reject) => {
      process.stdout.write(`${line}\n`, (error) => (error ? reject(error) : resolve()));
    });
  }

  /** Always one line, whatever a file's name or content put in the text. */
  report(message: string): void {
    this.clearProgress();
    process.stderr.write(`model-tracker: ${message.replace(/\p{Cc}+/gu, " ")}\n`);
  }

  /** Replaces the previous progress line. Logs and pipes get none. */
  progress(text: string): void {
    if (!process.stderr.isTTY) return;
    process.stderr.write(CLEAR_LINE + text);
    this.showsProgress = true;
  }

  /** Leaves the last progress line standing. */
  endProgress(): void {
    if (this.showsProgress) process.stderr.write("\n");
    this.showsProgress = false;
  }

  private clearProgress(): void {
    if (this.showsProgress) process.stderr.write(CLEAR_LINE);
    this.showsProgress = false;
  }
}
