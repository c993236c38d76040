import { applyEdits, type JSONPath, modify, parse } from "jsonc-parser";
import { isRecord, metresIn } from "../src/studio-interface.js";
import { encodePath, type Files, fileNameOf, readText } from "./files.js";
import { hasZUp, isImage, isVideo, modelsIn, unitOf } from "./formats.js";
import { UP_AXES } from "./up-axis.js";

const ADDED_FOOTAGE = /^(video|images|recording)-\d+$/;
const PARAMETERS = ["tracker", "parameters"];

export interface Source {
  readonly name: string;
  readonly type: string;
  readonly data?: object;
}

interface Configuration {
  readonly meta?: unknown;
  readonly input?: { readonly useImageSource?: string; readonly imageSources?: Source[] };
  readonly inputs?: Source[];
  readonly tracker: {
    readonly parameters?: Record<string, unknown> & {
      models?: object[];
      metric?: string | number;
    };
  };
}

/** A `.vl` file and the files around it. Edits keep the file's comments and layout. */
export class Project {
  private constructor(
    readonly files: Files,
    readonly path: string,
    public text: string,
    /** Made from model files, so nothing about it has been confirmed yet. */
    readonly isNew: boolean,
  ) {}

  static configurationsIn(files: Files): string[] {
    return [...files.keys()].filter((path) => /\.vl$/i.test(path)).sort();
  }

  static isAmong(files: Files): boolean {
    return Project.configurationsIn(files).length > 0 || modelsIn(files).length > 0;
  }

  /** With no `.vl` file, each model file becomes a part of a new one. */
  static async open(files: Files, path: string | undefined): Promise<Project> {
    if (path) return new Project(new Map(files), path, await readText(files.get(path) as Blob), false);
    const paths = modelsIn(files);
    if (paths.length === 0) {
      const [first] = files.keys();
      if ([...files.keys()].some((each) => isVideo(each) || isImage(each))) {
        throw new Error("Open the object's model first, and then add videos or images of it.");
      }
      const subject = files.size === 1 ? `"${first}" is not` : "None of these files is";
      throw new Error(
        `${subject} a project or a model that can be read. In your CAD program, save the model as STEP, IGES, STL, OBJ or GLB.`,
      );
    }
    const units = await Promise.all(paths.map((each) => unitOf(each, files.get(each) as Blob)));
    const unit = units.find(Boolean);
    const stems = paths.map((each) => fileNameOf(each).replace(/\.\w+$/, ""));
    const models = paths.map((each, index) => {
      const scale = unit ? metresIn(units[index] ?? unit) / metresIn(unit) : 1;
      return {
        name: stems.indexOf(stems[index]) === index ? stems[index] : each,
        uri: `project-dir:${encodePath(each)}`,
        transform: scale === 1 ? undefined : { s: [scale, scale, scale] },
      };
    });
    const tracker = { type: "modelTracker", version: 1, parameters: { models, metric: Number(unit) || unit } };
    const text = JSON.stringify({ type: "VisionLibTrackerConfig", version: 1, tracker }, null, 2);
    const project = new Project(new Map(files), "target.vl", text, true);
    if (paths.every(hasZUp)) project.upAxis = "+z";
    return project;
  }

  get configuration(): Configuration {
    return parse(this.text, [], { allowTrailingComma: true });
  }

  get parameters(): NonNullable<Configuration["tracker"]["parameters"]> {
    return this.configuration.tracker.parameters ?? {};
  }

  get sources(): Source[] {
    const { input, inputs } = this.configuration;
    return input?.imageSources ?? inputs ?? [];
  }

  /** The one that a start opens. */
  get sourceInUse(): Source | undefined {
    const { sources } = this;
    const wanted = this.configuration.input?.useImageSource;
    return sources.find(({ name }) => name === wanted) ?? sources.find(({ type }) => type === wanted) ?? sources[0];
  }

  get upAxis(): string | undefined {
    const { meta } = this.configuration;
    return UP_AXES.find((axis) => isRecord(meta) && meta.upAxis === axis);
  }

  /** `meta` is the user's, and may be text that has no room for the axis. */
  set upAxis(axis: string) {
    if (isRecord(this.configuration.meta ?? {})) this.set(["meta", "upAxis"], axis);
  }

  get startOptions(): { files: Files; uri: string; text: string } {
    return { files: this.files, uri: encodePath(this.path), text: this.text };
  }

  /** A path among the files, from one that is relative to the `.vl` file. As for the tracker, case is ignored. */
  beside(relative: string): string {
    const path = this.folder + relative;
    return [...this.files.keys()].find((each) => each.toLowerCase() === path.toLowerCase()) ?? path;
  }

  /** `undefined` removes the key. */
  set(path: JSONPath, value: unknown): void {
    const formattingOptions = { insertSpaces: true, tabSize: 2 };
    this.text = applyEdits(this.text, modify(this.text, path, value, { formattingOptions }));
  }

  setParameter(path: string | JSONPath, value: unknown): void {
    this.set([...PARAMETERS, ...[path].flat()], value);
  }

  addSource(source: Source): void {
    this.set([...this.sourceList, -1], source);
  }

  /** Adds a source whose files get a folder of its name beside the `.vl` file, and uses it. Gives a way to undo that. */
  addFootage(source: Source, content: Files): () => void {
    const { text } = this;
    const paths = new Map([...content].map(([name, file]) => [`${this.folder}${source.name}/${name}`, file]));
    for (const [path, file] of paths) this.files.set(path, file);
    this.addSource(source);
    this.set(["input", "useImageSource"], source.name);
    return () => {
      this.text = text;
      for (const path of paths.keys()) this.files.delete(path);
    };
  }

  /** Takes a source out. Its files go too if the studio added them, and nothing else mentions them. */
  removeFootage(name: string): void {
    this.set([...this.sourceList, this.sources.findIndex((source) => source.name === name)], undefined);
    if (this.configuration.input?.useImageSource === name) {
      const other = this.sources.findLast(({ type }) => type === "video" || type === "imageSequence");
      this.set(["input", "useImageSource"], other?.name);
    }
    if (!ADDED_FOOTAGE.test(name) || this.text.includes(`${name}/`)) return;
    for (const path of this.files.keys()) if (path.startsWith(`${this.folder}${name}/`)) this.files.delete(path);
  }

  /** A name that no source and no folder of the project has, so that nothing of the user's is replaced. */
  freeName(stem: string): string {
    const isTaken = (name: string): boolean =>
      this.sources.some((source) => source.name === name) ||
      [...this.files.keys()].some((path) => path.toLowerCase().startsWith(`${this.folder}${name}/`.toLowerCase()));
    let count = 1;
    while (isTaken(`${stem}-${count}`)) count++;
    return `${stem}-${count}`;
  }

  private get sourceList(): JSONPath {
    const { input, inputs } = this.configuration;
    return inputs && !input?.imageSources ? ["inputs"] : ["input", "imageSources"];
  }

  private get folder(): string {
    return this.path.slice(0, this.path.lastIndexOf("/") + 1);
  }
}
