import { parseXml, XmlElement, XmlError } from "@rgrove/parse-xml";
import { checkChoice } from "../components/base/checks.js";
import { refusal } from "../errors/command-error.js";
import { type Issue, IssueCode, warning } from "../errors/issues.js";
import { shorten } from "../errors/shorten.js";
import { fileError } from "../files/read-file.js";
import { looksMisread, SAVE_AS_UTF8 } from "../files/text.js";
import { displayUrl, resolvePath } from "../files/urls.js";
import type { Pose } from "../geometry/pose.js";
import { fromRotationVector } from "../geometry/quaternion.js";
import { length, normalize, scale, type Vector3 } from "../geometry/vector.js";
import type {
  DatabaseDefinition,
  DatabaseFileOptions,
  GuideViewDefinition,
  PartDefinition,
  TargetDefinition,
} from "./definitions.js";
import { decodeXml } from "./xml-text.js";

const MAX_BYTES = 1_000_000;
const MODEL_FILE = /\.(glb|gltf|obj|ply|stl|fbx|dae|3ds|3mf|ifc|step|stp|iges|igs)$/i;
export const CLOSED_FORMAT = "Vuforia's .dat is a closed format and cannot be read: put mesh files beside the XML";
const AUTHORING_INFO =
  "is the authoringinfo.xml of Unity's editor, not the database: load the XML that lies beside the .dat file, in Assets/StreamingAssets/Vuforia";
/** The entry point of an advanced target that has no guide view. */
const PLACEHOLDER = "(none)";
/** Attributes that only name things for Vuforia's own tools, or that follow from the meshes. */
const DESCRIPTIVE = /^(xmlns(:|$)|xsi:|(assemblyId|targetId|version|toolVersion|bbox|image|previewImage)$)/;
const NO_ROTATION = /^AD\s*:\s*-?0(\.0*)?(\s+-?0(\.0*)?){2}$/i;
const MAX_WARNINGS = 20;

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
  /** The elements that have been looked at, each with the attributes that were. */
  private readonly consulted = new Map<XmlElement, Set<string>>();

  constructor(
    private readonly url: string,
    private readonly text: string,
    private readonly options: DatabaseFileOptions,
  ) {}

  read(onIssue: (issue: Issue) => void): DatabaseDefinition {
    const root = this.parse();
    if (root.name === "QCARInfo") throw fileError(IssueCode.formatNotAllowed, this.url, AUTHORING_INFO);
    if (root.name !== "QCARConfig") throw this.fault(root, "must be QCARConfig");
    const elements = childrenOf(childrenOf([root], "Tracking"), "ModelTarget");
    if (elements.length === 0) throw this.fault(root, "has no Tracking/ModelTarget");
    const assemblies = childrenOf([root], "Assembly");
    const isTrained = childrenOf(assemblies, "EntryPoint")
      .map((entry) => this.choice(entry, "trained", FLAGS))
      .includes(true);
    const { advanced = isTrained, metric, models = {} } = this.options;
    const targets = elements.map((each) => this.target(each, assemblies, elements.length === 1));
    const partNames = targets.flatMap(({ parts = [] }) => parts.map(({ name }) => name));
    for (const name of Object.keys(models)) checkChoice("A key of models", name, partNames);
    // These hold nothing but other elements, or the database's name.
    for (const each of [...childrenOf([root], "Tracking"), ...childrenOf([root], "ModelTargetDatabase")])
      this.attribute(each, "name");
    for (const [element, cause] of this.unreadIn(root).slice(0, MAX_WARNINGS)) {
      onIssue(warning(IssueCode.featureUnsupported, this.url, this.describe(element, cause)));
    }
    return { advanced, metric, targets };
  }

  private unreadIn(element: XmlElement): [XmlElement, string][] {
    const keys = Object.keys(element.attributes).filter(
      (key) => !this.consulted.get(element)?.has(key) && !DESCRIPTIVE.test(key),
    );
    const children = element.children.filter((child) => child instanceof XmlElement);
    return [
      ...keys.map((key): [XmlElement, string] => [element, `${shorten(key)} has no effect: the attribute is not read`]),
      ...children.flatMap((child): [XmlElement, string][] => {
        if (this.consulted.has(child)) return this.unreadIn(child);
        return [
          [
            child,
            `has no effect: ${child.name === "Assembly" ? "neither it nor a Part of it has a target's name" : "the element is not read"}`,
          ],
        ];
      }),
    ];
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
    const named = isOnly && assemblies.length === 1 ? assemblies : assemblies.filter(isNamesake);
    // Vuforia's generator names an assembly freely, and its part after the target.
    const holders = named.length > 0 ? named : assemblies.filter((each) => childrenOf([each], "Part").some(isNamesake));
    const own = named.length > 0 ? named : holders.filter((each) => childrenOf([each], "Part").length === 1);
    for (const assembly of holders) this.attribute(assembly, "name");
    const listed = named.length > 0 ? childrenOf(named, "Part") : childrenOf(holders, "Part").filter(isNamesake);
    const optimized = this.choice(element, "optimizeTrackingFor", OPTIMIZATIONS);
    return {
      name,
      parts: (listed.length > 0 ? listed : [element]).map((part) => this.part(part)),
      guideViews: childrenOf(own, "EntryPoint").flatMap((view) => this.guideView(view)),
      upVector: this.upVectorOf(element),
      states: childrenOf(own, "State").map((state) => ({
        name: this.nameOf(state),
        parts: childrenOf([state], "Part").map((part) => this.nameOf(part)),
      })),
      motionHint: this.choice(element, "motionHint", HINTS) ?? optimized?.motionHint,
      trackingMode: this.choice(element, "trackingMode", MODES) ?? optimized?.trackingMode,
    };
  }

  /** None for an entry point that only says that the target is trained. */
  private guideView(element: XmlElement): GuideViewDefinition[] {
    const [name, pose] = [this.nameOf(element), this.poseOf(element)];
    return name === PLACEHOLDER ? [] : [{ name, pose }];
  }

  private upVectorOf(element: XmlElement): Vector3 | undefined {
    if (this.attribute(element, "upVector") === undefined) return undefined;
    const [x, y, z] = this.numbers(element, "upVector", /^/, 3, '"x y z"');
    if (length([x, y, z]) === 0) throw this.fault(element, "has an upVector with no direction");
    return [x, y, z];
  }

  private part(element: XmlElement): PartDefinition {
    const { extension = "glb", models = {} } = this.options;
    const name = this.nameOf(element);
    const fileName = MODEL_FILE.test(name) ? name : `${name}.${extension.replace(/^\./, "")}`;
    const uri = this.attribute(element, "uri");
    const path = Object.hasOwn(models, name) ? models[name] : uri;
    return { name, model: resolvePath(path || encodeURIComponent(fileName), this.url), pose: this.poseOf(element) };
  }

  private attribute(element: XmlElement, key: string): string | undefined {
    this.consulted.set(element, (this.consulted.get(element) ?? new Set<string>()).add(key));
    return element.attributes[key]?.trim();
  }

  private nameOf(element: XmlElement): string {
    const name = this.attribute(element, "name");
    if (!name) throw this.fault(element, "needs a name");
    return name;
  }

  private poseOf(element: XmlElement): Pose {
    const [x, y, z] = this.numbers(element, "translation", /^/, 3, '"x y z" in metres');
    const [ax, ay, az, degrees] = this.numbers(element, "rotation", /^AD\s*:/i, 4, '"AD: x y z degrees"');
    if (degrees !== 0 && length([ax, ay, az]) === 0) throw this.fault(element, "has a rotation with no axis");
    return { t: [x, y, z], q: fromRotationVector(scale(normalize([ax, ay, az]), (degrees * Math.PI) / 180)) };
  }

  /** Zeros, if the attribute is left out. Vuforia writes no rotation as three zeros, too. */
  private numbers(element: XmlElement, key: string, prefix: RegExp, count: number, form: string): number[] {
    const text = this.attribute(element, key);
    if (text === undefined || (key === "rotation" && NO_ROTATION.test(text))) return new Array(count).fill(0);
    const numbers = text.replace(prefix, "").trim().split(/\s+/).map(Number);
    if (prefix.test(text) && numbers.length === count && numbers.every(Number.isFinite)) return numbers;
    throw this.fault(element, `${key} must be ${form}, not "${shorten(text)}"`);
  }

  private choice<Value>(element: XmlElement, key: string, choices: Readonly<Record<string, Value>>): Value | undefined {
    const text = this.attribute(element, key)?.toLowerCase();
    if (text === undefined) return undefined;
    if (Object.hasOwn(choices, text)) return choices[text];
    throw this.fault(element, `${key} must be one of ${Object.keys(choices).join(", ")}, not "${shorten(text)}"`);
  }

  private describe({ name, start }: XmlElement, cause: string): string {
    const line = this.text.slice(0, start).split("\n").length;
    return `${displayUrl(this.url)}, line ${line}: <${shorten(name)}> ${cause}`;
  }

  private fault(element: XmlElement, cause: string): Error {
    return refusal(this.url, this.describe(element, cause), IssueCode.invalidConfiguration);
  }
}

/** The URLs of the mesh files come out absolute. */
export function parseDatabase(
  url: string,
  bytes: Uint8Array,
  options: DatabaseFileOptions = {},
  onIssue: (issue: Issue) => void = () => {},
): DatabaseDefinition {
  const refuse = (cause: string): Error => fileError(IssueCode.formatNotAllowed, url, cause);
  // A .dat is a ZIP archive.
  if (bytes[0] === 0x50 && bytes[1] === 0x4b) throw refuse(CLOSED_FORMAT);
  if (bytes.length > MAX_BYTES) throw refuse("is over 1 MB, which is too large for a database's XML");
  const decoded = decodeXml(bytes);
  if (decoded.isGuessed && looksMisread(decoded.text)) {
    onIssue(warning(IssueCode.fileSyntax, url, `${displayUrl(url)}: looks misread; ${SAVE_AS_UTF8}`));
  }
  // The parser allows nothing before the declaration, and would count a CRLF as one in its offsets.
  const text = decoded.text.replace(/\r\n?/g, "\n").replace(/^(\s+)<\?xml\s[^>]*>/, "$1");
  return new DatabaseReader(url, text, options).read(onIssue);
}
