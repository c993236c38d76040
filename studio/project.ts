import type { PoseInput, StartOptions } from "babylon-model-tracker";
import { applyEdits, type JSONPath, modify, parse } from "jsonc-parser";
import { encodePath, type Files, fileNameOf, readText } from "./files.js";

const MODEL_FILE = /\.(stl|obj|ply|glb|gltf|fbx|step|stp)$/i;
const PARAMETERS = ["tracker", "parameters"];

export interface Source {
  readonly name: string;
  readonly type: string;
  readonly data?: object;
}

interface Configuration {
  readonly meta?: { readonly upAxis?: string };
  readonly input?: { readonly useImageSource?: string; readonly imageSources?: Source[] };
  readonly inputs?: Source[];
  readonly tracker: {
    readonly parameters?: Record<string, unknown> & {
      initPose?: PoseInput;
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

  /** With no `.vl` file, each model file becomes a part of a new one. */
  static async open(files: Files, path: string | undefined): Promise<Project> {
    if (path) return new Project(new Map(files), path, await readText(files.get(path) as Blob), false);
    const paths = [...files.keys()].filter((each) => MODEL_FILE.test(each));
    if (paths.length === 0) {
      const [first] = files.keys();
      const subject = files.size === 1 ? `"${first}" is not` : "None of these files is";
      throw new Error(`${subject} a .vl file or a model in STL, OBJ, PLY, glTF, FBX or STEP.`);
    }
    const stems = paths.map((each) => fileNameOf(each).replace(MODEL_FILE, ""));
    const models = paths.map((each, index) => ({
      name: stems.indexOf(stems[index]) === index ? stems[index] : each,
      uri: `project-dir:${encodePath(each)}`,
    }));
    const tracker = { type: "modelTracker", version: 1, parameters: { models } };
    const text = JSON.stringify({ type: "VisionLibTrackerConfig", version: 1, tracker }, null, 2);
    return new Project(new Map(files), "target.vl", text, true);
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

  get startOptions(): StartOptions {
    return { files: this.files, uri: encodePath(this.path), text: this.text };
  }

  /** A path among the files, from one that is relative to the `.vl` file. */
  beside(path: string): string {
    return this.path.slice(0, this.path.lastIndexOf("/") + 1) + path;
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
    const { input, inputs } = this.configuration;
    const list = inputs && !input?.imageSources ? ["inputs"] : ["input", "imageSources"];
    this.set([...list, -1], source);
  }

  /** Puts files in a folder beside the `.vl` file. */
  addFolder(folder: string, content: Files): void {
    const start = this.beside(`${folder}/`);
    for (const [name, file] of content) this.files.set(start + name, file);
  }

  /** A name that no source and no folder of the project has, so that nothing of the user's is replaced. */
  freeName(stem: string): string {
    const isTaken = (name: string): boolean =>
      this.sources.some((source) => source.name === name) ||
      [...this.files.keys()].some((path) => path.startsWith(this.beside(`${name}/`)));
    let count = 1;
    while (isTaken(`${stem}-${count}`)) count++;
    return `${stem}-${count}`;
  }
}
