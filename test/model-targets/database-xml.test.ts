import fc from "fast-check";
import { expect, test } from "vitest";
import { CommandError } from "../../src/errors/command-error.js";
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

function warningsOf(content) {
  const messages = [];
  parseDatabase(`${FOLDER}tools.xml`, Buffer.from(content), {}, ({ message }) =>
    messages.push(message.replace(FOLDER, "")),
  );
  return messages;
}

test("reads upVector and a rotation of three zeros, and takes the placeholder for no guide view", () => {
  const xml = `<QCARConfig><Tracking><ModelTarget name="pump" upVector="0 0 1" /></Tracking>
    <Assembly name="pump"><Part name="pump" rotation="AD: 0 0 0" /><EntryPoint name="(none)" trained="yes" /></Assembly></QCARConfig>`;
  expect(parse(xml)).toMatchObject({
    advanced: true,
    targets: [{ upVector: [0, 0, 1], guideViews: [], parts: [{ pose: { q: [0, 0, 0, 1] } }] }],
  });
  expect(warningsOf(xml)).toEqual([]);
});

test("each of several targets gets the guide views of the assembly that holds its part", () => {
  const assembly = (name) => `<Assembly name="${name}s_assembly" assemblyId="1"><Part name="${name}" />
    <EntryPoint name="${name} view" translation="0 0 1" trained="yes" /></Assembly>`;
  const xml = `<QCARConfig><Tracking><ModelTarget name="a" /><ModelTarget name="b" /></Tracking>
    ${assembly("a")}${assembly("b")}<ModelTargetDatabase name="both" /></QCARConfig>`;
  expect(parse(xml).targets).toMatchObject([
    { guideViews: [{ name: "a view" }] },
    { guideViews: [{ name: "b view" }] },
  ]);
  expect(warningsOf(xml)).toEqual([]);
});

test("whatever is not read is warned of", () => {
  expect(warningsOf(XML)).toEqual([]);
  const xml = XML.replace("</Tracking>", '<ImageTarget name="card" /></Tracking>')
    .replace('name="lid"', 'name="lid" scale="2"')
    .replace('"no" />', '"no"><Range /></EntryPoint>')
    .replace("</QCARConfig>", '<Assembly name="stray" /></QCARConfig>');
  expect(warningsOf(xml)).toEqual([
    "tools.xml, line 6: <ImageTarget> has no effect: the element is not read",
    "tools.xml, line 9: <Part> scale has no effect: the attribute is not read",
    "tools.xml, line 10: <Range> has no effect: the element is not read",
    "tools.xml, line 13: <Assembly> has no effect: neither it nor a Part of it has a target's name",
  ]);
});

test("Shift-JIS is read where the file declares it, and gets advice where it does not", () => {
  const inShiftJis = (xml) => Buffer.from(xml.replace("Düse", "\x95\x94\x95i"), "latin1");
  expect(parse(inShiftJis(XML.replace("UTF-8", "Shift_JIS"))).targets[1].name).toBe("部品");
  expect(warningsOf(inShiftJis(XML))).toEqual([expect.stringMatching(/Shift-JIS.*save it as UTF-8/)]);
  expect(warningsOf(Buffer.from(XML, "latin1"))).toEqual([]);
});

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
  ["<QCARInfo><TargetSet/></QCARInfo>", /authoringinfo.xml .* load the XML that lies beside the .dat/],
  [XML.replace('motionHint="static"', 'upVector="0 0 0"'), /line 4: .* upVector with no direction/],
  [XML.replace("AD: 2 0 0 210", "AD: 0 0 90"), /line 10: .* rotation must be "AD: x y z degrees"/],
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
