/** A server that stops answering must not hang a batch job. */
export const DOWNLOAD_TIMEOUT_MS = 120_000;

/**
 * How a platform reaches files. Every URL is absolute and percent-encoded.
 * A failure rejects with an `Error` whose message gives only the cause ("no such file", "HTTP 404"):
 * callers add the file's name and the error code.
 */
export interface FileAccess {
  read(url: string): Promise<Uint8Array>;
  /** The plain names (not percent-encoded) of the files in a folder, in any order. The URL ends in a slash. */
  list(folderUrl: string): Promise<string[]>;
}
