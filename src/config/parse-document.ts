import { type Node, type ParseError, parseTree, printParseErrorCode } from "jsonc-parser";
import { CommandError } from "../errors/command-error.js";
import { IssueCode } from "../errors/issues.js";
import { shorten } from "../errors/shorten.js";
import type { KeyPath } from "../errors/validation.js";
import { fileError } from "../files/read-file.js";
import { decodeText, isCodePageGuessed, looksMisread, SAVE_AS_UTF8 } from "../files/text.js";
import { displayUrl } from "../files/urls.js";
import { ConfigurationDocument } from "./configuration-document.js";

/** Room for a model in a `data:` URI, while a video opened by mistake is refused at once. */
const MAX_MEGABYTES = 16;

const SYNTAX_FAULTS: Readonly<Record<string, string>> = {
  InvalidSymbol: 'this is not JSON: write numbers in digits and text in straight double quotes (")',
  InvalidEscapeCharacter: "a backslash starts an escape here; write paths with / instead",
  InvalidUnicode: "a backslash starts an escape here; write paths with / instead",
  UnexpectedEndOfString: "a closing quote is missing",
  UnexpectedEndOfComment: "a comment is not closed",
  PropertyNameExpected: "a key in double quotes is expected",
  ValueExpected: "a value is expected",
  ColonExpected: "a colon is missing",
  CommaExpected: "a comma is missing",
  CloseBraceExpected: "a closing } is missing",
  CloseBracketExpected: "a closing ] is missing",
  EndOfFileExpected: "there is more after the configuration's closing }",
};

/** Gives the line of each offset, for offsets that never go back. */
function lineCounter(text: string): (offset: number) => number {
  let line = 1;
  let position = 0;
  return (offset) => {
    for (; position < offset; position++) {
      if (text[position] === "\n" || (text[position] === "\r" && text[position + 1] !== "\n")) line++;
    }
    return line;
  };
}

function syntaxError(
  url: string,
  text: string,
  isGuessed: boolean,
  { error, offset, length }: ParseError,
): CommandError {
  const cause = SYNTAX_FAULTS[printParseErrorCode(error)] ?? "this is not valid JSON";
  const found = length ? `at ${shorten(text.slice(offset, offset + length)).replace(/\p{Cc}/gu, " ")}` : "at the end";
  const message = `${displayUrl(url)}:${lineCounter(text)(offset)}: ${cause} (${found})${isGuessed ? `; ${SAVE_AS_UTF8}` : ""}`;
  return new CommandError({ errorCode: IssueCode.fileSyntax, info: url, message });
}

function toDocument(url: string, text: string, isGuessed: boolean, wrapIn?: string): ConfigurationDocument {
  const errors: ParseError[] = [];
  const tree = parseTree(text, errors, { allowTrailingComma: true });
  // VisionLib lets a stray final brace pass, so files in use have one.
  const fault = errors.find(
    ({ error, offset }) => printParseErrorCode(error) !== "EndOfFileExpected" || text.slice(offset).trim() !== "}",
  );
  if (fault) throw syntaxError(url, text, isGuessed, fault);
  if (!tree || (!wrapIn && tree.type !== "object"))
    throw fileError(IssueCode.invalidConfiguration, url, "must hold a JSON object, { … }");

  const document = new ConfigurationDocument(displayUrl(url), url);
  const lineAt = lineCounter(text);
  const toValue = (node: Node, path: KeyPath): unknown => {
    document.setPlace(path, `${document.name}:${lineAt(node.offset)}`);
    if (isGuessed && looksMisread(`${node.value}`))
      document.warn(path, `looks misread; ${SAVE_AS_UTF8}`, IssueCode.fileSyntax);
    if (!node.children) return node.value;
    if (node.type === "array") return node.children.map((item, i) => toValue(item, [...path, i]));
    const entries = new Map<string, unknown>();
    for (const { children: [{ value: key }, value] = [] } of node.children) {
      if (entries.has(key)) document.warn([...path, key], "has no effect: it is given again below");
      entries.set(key, toValue(value, [...path, key]));
    }
    return Object.fromEntries(entries);
  };
  document.root = wrapIn ? { [wrapIn]: toValue(tree, [wrapIn]) } : (toValue(tree, []) as Record<string, unknown>);
  return document;
}

/** Parses a `.vl` file: JSON with comments and trailing commas. With `wrapIn`, any value is read, under that key. */
export function parseDocument(url: string, bytes: Uint8Array, wrapIn?: string): ConfigurationDocument {
  const refuse = (cause: string): Error => fileError(IssueCode.fileSyntax, url, cause);
  if (bytes.length > MAX_MEGABYTES * 2 ** 20)
    throw refuse(`is too large for a configuration (over ${MAX_MEGABYTES} MB)`);
  const text = decodeText(bytes);
  if (!text.trim()) throw refuse("is empty");
  if (/^\s*</.test(text)) throw refuse("holds HTML or XML, not a configuration; check the address");
  if (!/^\s*[{[/]/.test(text)) throw refuse("is another kind of file: a configuration is JSON, and starts with {");
  try {
    return toDocument(url, text, isCodePageGuessed(bytes, text), wrapIn);
  } catch (error) {
    throw error instanceof RangeError ? refuse("is nested too deeply") : error;
  }
}
