import fc from "fast-check";
import { expect, test } from "vitest";
import { CommandError } from "../../src/files/command-error.js";
import { invert } from "../../src/geometry/pose.js";
import { checkDefinition } from "../../src/model-targets/check-definition.js";
import { parseDatabase } from "../../src/model-targets/database-xml.js";

const FOLDER = "https://example.test/data/";
const XML = `<?xml version="1.0" encoding="UTF-8"?>
<QCARConfig>
  <Tracking>
    <ModelTarget name="pump" motionHint="static" trackingMode="car" />
    <ModelTarget name="Düse" optimizeTrackingFor="ar_controller" />
  </Tracking>
  <Assembly name="pump" assemblyId="1">
    <Part name="body" translation="0 0 0" rotation="AD: 0 0 0 0" />
    <Part name="lid" uri="cad\\lid.STL" translation="0 0.1 0" />
    <EntryPoint name="Front" translation="0 0.04 0.48" rotation="AD: 2 0 0 210" trained="no" />
    <State name="open"><Part name="body" /></State>
  </Assembly>
</QCARConfig>`;
const parse = (content, options) => parseDatabase(`${FOLDER}tools.xml`, Buffer.from(content), options);

test("reads targets, parts, guide views and states", () => {
  const { advanced, targets } = parse(XML);
  expect(advanced).toBe(false);
  expect(targets).toMatchObject([
    {
      motionHint: "STATIC",
      trackingMode: "CAR",
      parts: [{ model: `${FOLDER}body.glb` }, { model: `${FOLDER}cad/lid.STL`, pose: { t: [0, 0.1, 0] } }],
      states: [{ name: "open", parts: ["body"] }],
    },
    { name: "Düse", motionHint: "DYNAMIC", parts: [{ model: `${FOLDER}D%C3%BCse.glb` }], guideViews: [] },
  ]);
  expect(invert(targets[0].guideViews[0].pose).t).toEqual([0, 0.275, 0.396].map((value) => expect.closeTo(value, 3)));
});

test("options name the mesh files, and a trained entry point makes a database advanced", () => {
  const { advanced, targets } = parse(XML.replace('"no"', '"yes"'), { extension: "obj", models: { lid: "../a.ply" } });
  expect(advanced).toBe(true);
  expect(targets[0].parts.map(({ model }) => model)).toEqual([`${FOLDER}body.obj`, "https://example.test/a.ply"]);
  expect(() => parse(XML, { models: { lit: "a.ply" } })).toThrow(/one of body, lid, Düse, not "lit"/);
});

test.each([
  ["a BOM and CRLF", `\ufeff${XML.replaceAll("\n", "\r\n")}`],
  ["UTF-16", Buffer.from(`\ufeff${XML}`, "utf16le")],
  ["Windows-1252", Buffer.from(XML, "latin1")],
  ["a blank first line", `\n${XML}`],
])("a file with %s reads like a clean one", (_, content) => expect(parse(content)).toEqual(parse(XML)));

test.each([
  [XML.replace("0 0.1 0", "0 0,1 0"), /tools.xml, line 9: <Part> translation must be "x y z"/],
  [XML.replace("AD: 2 0 0", "AD: 0 0 0"), /line 10: <EntryPoint> has a rotation with no axis/],
  [XML.replace("static", "still"), /line 4: .*static, adaptive, dynamic, not "still"/],
  [XML.replaceAll("ModelTarget", "ImageTarget"), /has no Tracking\/ModelTarget/],
  [XML.replace("</Tracking>", ""), /is not XML: .*line 13/],
  ["PK\u0003\u0004", /\.dat is a closed format/],
  [" ".repeat(1_000_001), /over 1 MB/],
  [XML.replace("Düse", "pump"), /Two of the targets are named "pump"/],
  [XML.replace('<Part name="body" />', '<Part name="hull" />'), /"open" must be one of body, lid, not "hull"/],
])("bad file %# is refused with its cause", (content, message) => {
  expect(() => checkDefinition(parse(content))).toThrow(message);
});

test("a damaged file is read or refused, and nothing else", () => {
  const damage = fc.property(fc.nat(XML.length), fc.nat(20), fc.string({ maxLength: 4 }), (at, cut, text) => {
    try {
      checkDefinition(parse(XML.slice(0, at) + text + XML.slice(at + cut)));
    } catch (error) {
      expect(error).toBeInstanceOf(CommandError);
    }
  });
  fc.assert(damage, { seed: 1, numRuns: 300 });
});
