import { parseXml, XmlElement, XmlError } from "@rgrove/parse-xml";
import { checkChoice } from "../components/checks.js";
import { refusal } from "../files/command-error.js";
import { IssueCode } from "../files/issues.js";
import { fileError } from "../files/read-file.js";
import { decodeText, shorten } from "../files/text.js";
import { displayUrl, resolvePath } from "../files/urls.js";
import type { Pose } from "../geometry/pose.js";
import { fromRotationVector } from "../geometry/quaternion.js";
import { length, normalize, scale } from "../geometry/vector.js";
import type { DatabaseDefinition, DatabaseFileOptions, PartDefinition, TargetDefinition } from "./definitions.js";

const MAX_BYTES = 1_000_000;
const MODEL_FILE = /\.(glb|gltf|obj|ply|stl|fbx|dae|3ds|step|stp|iges|igs)$/i;
export const CLOSED_FORMAT = "Vuforia's .dat is a closed format and cannot be read: put mesh files beside the XML";

const HINTS = { static: "STATIC", adaptive: "ADAPTIVE", dynamic: "DYNAMIC" } as const;
const MODES = { default: "DEFAULT", car: "CAR", scan: "SCAN" } as const;
const LOW_FEATURES = { motionHint: "STATIC", trackingMode: "CAR" } as const;
const OPTIMIZATIONS: Readonly<Record<string, Partial<TargetDefinition>>> = {
  default: {},
  low_features: LOW_FEATURES,
  low_feature_objects: LOW_FEATURES,
  ar_controller: { motionHint: "DYNAMIC" },
};
const FLAGS = { yes: true, true: true, no: false, false: false };

function childrenOf(parents: readonly XmlElement[], name: string): XmlElement[] {
  const children = parents.flatMap((parent) => parent.children);
  return children.filter((child): child is XmlElement => child instanceof XmlElement && child.name === name);
}

/** Reads the XML of a database in Vuforia's layout. */
class DatabaseReader {
  constructor(
    private readonly url: string,
    private readonly text: string,
    private readonly options: DatabaseFileOptions,
  ) {}

  read(): DatabaseDefinition {
    const root = this.parse();
    if (root.name !== "QCARConfig") throw this.fault(root, "must be QCARConfig");
    const elements = childrenOf(childrenOf([root], "Tracking"), "ModelTarget");
    if (elements.length === 0) throw this.fault(root, "has no Tracking/ModelTarget");
    const assemblies = childrenOf([root], "Assembly");
    const isTrained = childrenOf(assemblies, "EntryPoint").some((entry) => this.choice(entry, "trained", FLAGS));
    const { advanced = isTrained, metric, models = {} } = this.options;
    const targets = elements.map((each) => this.target(each, assemblies, elements.length === 1));
    const partNames = targets.flatMap(({ parts = [] }) => parts.map(({ name }) => name));
    for (const name of Object.keys(models)) checkChoice("A key of models", name, partNames);
    return { advanced, metric, targets };
  }

  private parse(): XmlElement {
    try {
      return parseXml(this.text, { includeOffsets: true }).root as XmlElement;
    } catch (error) {
      if (!(error instanceof XmlError)) throw error;
      throw fileError(IssueCode.fileSyntax, this.url, `is not XML: ${error.message.split("\n")[0]}`);
    }
  }

  private target(element: XmlElement, assemblies: readonly XmlElement[], isOnly: boolean): TargetDefinition {
    const name = this.nameOf(element);
    const isNamesake = ({ attributes }: XmlElement): boolean => attributes.name?.trim() === name;
    const own = isOnly && assemblies.length === 1 ? assemblies : assemblies.filter(isNamesake);
    const listed = own.length > 0 ? childrenOf(own, "Part") : childrenOf(assemblies, "Part").filter(isNamesake);
    const optimized = this.choice(element, "optimizeTrackingFor", OPTIMIZATIONS);
    return {
      name,
      parts: (listed.length > 0 ? listed : [element]).map((part) => this.part(part)),
      guideViews: childrenOf(own, "EntryPoint").map((view) => ({ name: this.nameOf(view), pose: this.poseOf(view) })),
      states: childrenOf(own, "State").map((state) => ({
        name: this.nameOf(state),
        parts: childrenOf([state], "Part").map((part) => this.nameOf(part)),
      })),
      motionHint: this.choice(element, "motionHint", HINTS) ?? optimized?.motionHint,
      trackingMode: this.choice(element, "trackingMode", MODES) ?? optimized?.trackingMode,
    };
  }

  private part(element: XmlElement): PartDefinition {
    const { extension = "glb", models = {} } = this.options;
    const name = this.nameOf(element);
    const fileName = MODEL_FILE.test(name) ? name : `${name}.${extension.replace(/^\./, "")}`;
    const path = Object.hasOwn(models, name) ? models[name] : element.attributes.uri?.trim();
    return { name, model: resolvePath(path || encodeURIComponent(fileName), this.url), pose: this.poseOf(element) };
  }

  private nameOf(element: XmlElement): string {
    const name = element.attributes.name?.trim();
    if (!name) throw this.fault(element, "needs a name");
    return name;
  }

  private poseOf(element: XmlElement): Pose {
    const [x, y, z] = this.numbers(element, "translation", /^/, 3, '"x y z" in metres');
    const [ax, ay, az, degrees] = this.numbers(element, "rotation", /^AD\s*:/i, 4, '"AD: x y z degrees"');
    if (degrees !== 0 && length([ax, ay, az]) === 0) throw this.fault(element, "has a rotation with no axis");
    return { t: [x, y, z], q: fromRotationVector(scale(normalize([ax, ay, az]), (degrees * Math.PI) / 180)) };
  }

  /** Zeros, if the attribute is left out. */
  private numbers(element: XmlElement, key: string, prefix: RegExp, count: number, form: string): number[] {
    const text = element.attributes[key]?.trim();
    if (text === undefined) return new Array(count).fill(0);
    const numbers = text.replace(prefix, "").trim().split(/\s+/).map(Number);
    if (prefix.test(text) && numbers.length === count && numbers.every(Number.isFinite)) return numbers;
    throw this.fault(element, `${key} must be ${form}, not "${shorten(text)}"`);
  }

  private choice<Value>(element: XmlElement, key: string, choices: Readonly<Record<string, Value>>): Value | undefined {
    const text = element.attributes[key]?.trim().toLowerCase();
    if (text === undefined) return undefined;
    if (Object.hasOwn(choices, text)) return choices[text];
    throw this.fault(element, `${key} must be one of ${Object.keys(choices).join(", ")}, not "${shorten(text)}"`);
  }

  private fault({ name, start }: XmlElement, cause: string): Error {
    const line = this.text.slice(0, start).split("\n").length;
    return refusal(
      this.url,
      `${displayUrl(this.url)}, line ${line}: <${name}> ${cause}`,
      IssueCode.invalidConfiguration,
    );
  }
}

/** The URLs of the mesh files come out absolute. */
export function parseDatabase(url: string, bytes: Uint8Array, options: DatabaseFileOptions = {}): DatabaseDefinition {
  const refuse = (cause: string): Error => fileError(IssueCode.formatNotAllowed, url, cause);
  // A .dat is a ZIP archive.
  if (bytes[0] === 0x50 && bytes[1] === 0x4b) throw refuse(CLOSED_FORMAT);
  if (bytes.length > MAX_BYTES) throw refuse("is over 1 MB, which is too large for a database's XML");
  // The parser allows nothing before the declaration, and would count a CRLF as one in its offsets.
  const text = decodeText(bytes)
    .replace(/\r\n?/g, "\n")
    .replace(/^(\s+)<\?xml\s[^>]*>/, "$1");
  return new DatabaseReader(url, text, options).read();
}
