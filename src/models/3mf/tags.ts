// A mesh has millions of elements, so its XML is scanned and never held as a tree.

export interface Tag {
  /** Without its namespace prefix, and after a slash in an end tag. */
  readonly name: string;
  /** By their names without a prefix. */
  readonly attributes: ReadonlyMap<string, string>;
  readonly offset: number;
}

/** A comment, character data, or a tag with its name and the rest. Whatever is left open runs to the end, in one pass. */
const MARKUP = /<!--[\s\S]*?(?:-->|$)|<!\[CDATA\[[\s\S]*?(?:\]\]>|$)|<(\/?)(?:[\w.-]+:)?([\w.-]+)([^<]*)/g;
const ATTRIBUTE = /\s+([\w.-]+:)?([\w.-]+)\s*=\s*(?:"([^"]*)"|'([^']*)')/y;
const ENTITIES: Readonly<Record<string, string>> = { amp: "&", lt: "<", gt: ">", quot: '"', apos: "'" };

function attributesIn(text: string): Map<string, string> {
  const attributes = new Map<string, string>();
  ATTRIBUTE.lastIndex = 0;
  for (let match = ATTRIBUTE.exec(text); match; match = ATTRIBUTE.exec(text)) {
    const [, prefix, name, doubleQuoted, singleQuoted] = match;
    const value = doubleQuoted ?? singleQuoted;
    if (prefix && attributes.has(name)) continue;
    attributes.set(
      name,
      value.includes("&") ? value.replace(/&(amp|lt|gt|quot|apos);/g, (_, key) => ENTITIES[key]) : value,
    );
  }
  return attributes;
}

export function* tagsIn(text: string): Generator<Tag> {
  for (const { 1: slash, 2: name, 3: rest, index } of text.matchAll(MARKUP)) {
    if (name) yield { name: slash + name, attributes: attributesIn(rest), offset: index };
  }
}
