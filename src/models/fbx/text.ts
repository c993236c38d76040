import { decodeText } from "../../files/text.js";
import { ModelFault } from "../model-fault.js";
import { checkDepth, type FbxRecord } from "./record.js";

/** A comment, a string, a brace, or a word with or without a colon. Commas only separate. */
const TOKEN = /;[^\r\n]*|"[^"]*"?|[{}]|[^\s,;"{}:]+:?/g;

function toValue(token: string): number | string {
  if (token.startsWith('"')) return token.slice(1, -1);
  const number = Number(token);
  // Object ids have 64 bits, and must not be rounded.
  return Math.abs(number) <= Number.MAX_SAFE_INTEGER ? number : token;
}

export function readTextFbx(bytes: Uint8Array): FbxRecord {
  const text = decodeText(bytes);
  const open: FbxRecord[] = [{ name: "", values: [], children: [] }];
  let latest: FbxRecord | undefined;
  const misplaced = (position: number): ModelFault => {
    const line = text.slice(0, position).split(/\r\n?|\n/).length;
    return new ModelFault(`line ${line}: this is not FBX; a name and a colon are expected`);
  };
  for (const { 0: token, index } of text.matchAll(TOKEN)) {
    if (token.startsWith(";")) continue;
    if (token === "}" && open.length > 1) {
      open.pop();
      latest = undefined;
    } else if (token.endsWith(":")) {
      latest = { name: token.slice(0, -1), values: [], children: [] };
      open[open.length - 1].children.push(latest);
    } else if (!latest || token === "}") throw misplaced(index);
    else if (token === "{") {
      checkDepth(open.push(latest));
      latest = undefined;
    } else if (!token.startsWith("*")) latest.values.push(toValue(token));
  }
  if (open.length > 1) throw new ModelFault(`is cut short, inside ${open[1].name}`);
  return open[0];
}
