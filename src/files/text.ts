/** Without a byte-order mark, UTF-16 shows in the zero halves of its first two characters. */
function utf16Encoding(bytes: Uint8Array): "utf-16le" | "utf-16be" | undefined {
  const [a, b, c, d] = bytes;
  if ((a === 0xff && b === 0xfe) || (a && b === 0 && c && d === 0)) return "utf-16le";
  if ((a === 0xfe && b === 0xff) || (a === 0 && b && c === 0 && d)) return "utf-16be";
  return undefined;
}

/** Reads UTF-8 or UTF-16, with or without a byte-order mark; what is neither counts as Windows-1252. */
export function decodeText(bytes: Uint8Array): string {
  const utf16 = utf16Encoding(bytes);
  if (utf16) return new TextDecoder(utf16).decode(bytes);
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    return new TextDecoder("windows-1252").decode(bytes);
  }
}

/** Whether `decodeText` has taken the bytes for Windows-1252, though they may be in any legacy encoding. */
export function isCodePageGuessed(bytes: Uint8Array, text: string): boolean {
  return text.length === bytes.length && /\P{ASCII}/u.test(text);
}

/** Ends a message about a file whose code page was guessed. */
export const SAVE_AS_UTF8 = "if the file is in Shift-JIS or another legacy encoding, save it as UTF-8";

/**
 * Whether text looks like another script that was read as Windows-1252: it has three accents or signs in a row, or the
 * lead bytes of two Shift-JIS characters. German, which does have such runs, is left out.
 */
export function looksMisread(text: string): boolean {
  return /[\x80-\u02ff\u2013-\u2122]{3}|([\x80-\x9f\u0152-\u02ff\u2013-\u2122][^\s!-?]){2}/.test(
    text.replace(/[äöüß]/gi, ""),
  );
}

/** The text with one byte for each ASCII character and no byte-order mark, for parsers that scan bytes. */
export function toNarrowText(bytes: Uint8Array): Uint8Array {
  if (utf16Encoding(bytes)) return new TextEncoder().encode(decodeText(bytes));
  return bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf ? bytes.subarray(3) : bytes;
}
