import fc from "fast-check";

const SYNTAX = [..."\"',;:[]{}%#\\/\n", "", "null", "1e999", "-", "_x", "//[", "&amp;"];

/** The text with a few characters swapped for others, often ones that mean something to a parser. */
export function damaged(text: string) {
  const insert = fc.oneof(fc.constantFrom(...SYNTAX), fc.string({ maxLength: 4 }));
  return fc
    .tuple(fc.nat(text.length), fc.nat(12), insert)
    .map(([at, cut, other]) => text.slice(0, at) + other + text.slice(at + cut));
}
