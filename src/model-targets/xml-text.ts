import { decodeText, isCodePageGuessed } from "../files/text.js";

/** An XML file's text, and whether its encoding is a guess. Editors leave the declaration alone, so UTF-8 wins over it. */
export function decodeXml(bytes: Uint8Array): { text: string; isGuessed: boolean } {
  const text = decodeText(bytes);
  if (!isCodePageGuessed(bytes, text)) return { text, isGuessed: false };
  const declared = /^\s*<\?xml\s[^>]*encoding\s*=\s*["'](?!utf)([\w-]+)/i.exec(text)?.[1];
  try {
    if (declared) return { text: new TextDecoder(declared, { fatal: true }).decode(bytes), isGuessed: false };
  } catch {
    // The encoding is unknown, or the file is not in it.
  }
  return { text, isGuessed: true };
}
