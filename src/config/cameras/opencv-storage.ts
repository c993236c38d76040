// The syntax of OpenCV's FileStorage (YAML, XML and JSON) and of ROS's YAML.
import { parseXml, XmlElement } from "@rgrove/parse-xml";
import { LineCounter, parseDocument } from "yaml";
import { isRecord } from "../../errors/validation.js";

type Entries = Record<string, unknown>;

function entriesOf({ children }: XmlElement): Entries | undefined {
  const elements = children.filter((child) => child instanceof XmlElement);
  if (!elements.length) return undefined;
  return Object.fromEntries(elements.map((child) => [child.name, entriesOf(child) ?? child.text]));
}

function parseXmlStorage(text: string): Entries {
  let root: XmlElement | null;
  try {
    root = parseXml(text).root;
  } catch (error) {
    throw error instanceof RangeError
      ? error
      : new Error(`is not valid XML: ${(error as Error).message.split("\n")[0]}`);
  }
  return (root && entriesOf(root)) ?? {};
}

/** Mends where OpenCV's files and pasted text are not YAML, and keeps the line numbers. */
function toStandardYaml(text: string): string {
  return text
    .replace(/\r\n?/g, "\n")
    .replaceAll("\u00a0", " ")
    .replace(/^%YAML.*|^[ \t]*\/\/.*/gm, "")
    .replace(/^[ \t]+/gm, (indent) => indent.replaceAll("\t", "    "));
}

/** JSON is YAML too. Of several documents, as `rostopic echo` prints them, the first is read. */
function parseYamlStorage(text: string): Entries {
  const lineCounter = new LineCounter();
  const options = {
    schema: "failsafe",
    lineCounter,
    prettyErrors: false,
    uniqueKeys: false,
    logLevel: "error",
  } as const;
  const document = parseDocument(toStandardYaml(text), options);
  const fault = document.errors.find(({ code }) => code !== "MULTIPLE_DOCS");
  if (fault)
    throw new Error(`line ${lineCounter.linePos(fault.pos[0]).line} is not valid YAML or JSON: ${fault.message}`);
  const content: unknown = document.toJS();
  return isRecord(content) ? content : {};
}

/** A file's top-level entries, with every number still as text. A failure's message gives only the cause. */
export function parseStorage(text: string): Entries {
  try {
    return /^\s*</.test(text) ? parseXmlStorage(text.trimStart()) : parseYamlStorage(text);
  } catch (error) {
    throw error instanceof RangeError ? new Error("is nested too deeply") : error;
  }
}
