// A recorded image holds a line of text near its start, so that no other file need travel with it.

export const NOTE_START = "babylon-model-tracker frame ";
/** Bytes at the start of a file within which the note has ended. */
export const NOTE_REACH = 2048;

/** The version and the JSON after it, if the image is from a recording. */
export function noteIn(file: Uint8Array): string | undefined {
  return new TextDecoder().decode(file.subarray(0, NOTE_REACH)).split(NOTE_START)[1]?.split("\n")[0];
}
