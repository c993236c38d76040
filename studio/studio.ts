import type { CommandError, Pose } from "babylon-model-tracker";
import { element, showError, showState } from "../kit/panel.js";
import { IssueCode } from "../src/studio-interface.js";
import { run } from "./errors.js";
import { commandsOf, snippetOf, zipOf } from "./export.js";
import type { Files } from "./files.js";
import { Learner } from "./learning.js";
import { type Model, readModel } from "./model.js";
import { PartTable } from "./part-table.js";
import { Player } from "./player.js";
import type { Project, Source } from "./project.js";
import { RatingPanel } from "./rating-panel.js";
import { defaultInitPose, Simulation } from "./simulation.js";
import { Stage, type View } from "./stage.js";
import { showThresholds } from "./thresholds.js";
import { describeSize, guessUnit, unitOptions } from "./units.js";
import { guessUpAxis, UP_AXES } from "./up-axis.js";
import { readWorkSpaces, storeWorkSpaces } from "./workspace-file.js";
import { WorkSpacePanel } from "./workspace-panel.js";

/** The value of the simulated camera among the sources' names, none of which is empty. */
const SIMULATED = "";
const SOURCE_KINDS: Record<string, string> = { camera: "Webcam", video: "Video", imageSequence: "Images" };
/** These decide which edges a model has, and so what is learned. */
const EDGE_PARAMETERS = ["normalThreshold", "laplaceThreshold"];

interface Target {
  readonly project: Project;
  readonly model: Model;
  initPose: Pose;
}

/** Keeps the project, the scene and the tracker in step with the user's choices. */
export class Studio {
  readonly stage = new Stage(element("view"));
  readonly simulation = new Simulation();
  readonly parts = new PartTable();
  view: View = "track";
  private readonly workSpaces = new WorkSpacePanel(this.stage.tracker, () => this.changeWorkSpaces());
  private readonly player = new Player(this.stage.tracking);
  readonly learner = new Learner(this.stage.tracking, (uri) =>
    this.tellTracker(async () => {
      const { tracker } = this.stage;
      await Promise.all([tracker.resetInitDataAsync(), tracker.readInitDataAsync(uri)]);
    }),
  );
  private readonly rating = new RatingPanel();
  private readonly source = element<HTMLSelectElement>("source");
  private readonly up = element<HTMLSelectElement>("up");
  private opened: Target | undefined;

  constructor() {
    this.up.append(...UP_AXES.map((axis) => new Option(axis)));
  }

  get isOpen(): boolean {
    return this.opened !== undefined;
  }

  get target(): Target {
    if (!this.opened) throw new Error("Open a model first.");
    return this.opened;
  }

  private get isSimulated(): boolean {
    return this.source.value === SIMULATED;
  }

  private get isFootage(): boolean {
    return this.target.project.sources.some(({ name, type }) => name === this.source.value && type !== "camera");
  }

  /** If the project cannot be read, the one on show stays. */
  async open(project: Project): Promise<void> {
    const { tracking } = this.stage;
    const model = await readModel(project, tracking);
    const workSpaces = await readWorkSpaces(project);
    const snippet = snippetOf(project, model);
    tracking.stopTracking();
    this.up.value = project.upAxis = project.upAxis ?? guessUpAxis(model.initPose);
    this.opened = { project, model, initPose: model.initPose ?? defaultInitPose(model, this.up.value) };
    const isUnitGuessed = project.isNew && !project.parameters.metric;
    if (isUnitGuessed) project.setParameter("metric", guessUnit(model.size));
    element("guessed").hidden = !isUnitGuessed;
    if (!model.initPose) this.setInitPose(this.opened.initPose);
    element("unit").replaceChildren(...unitOptions(String(project.parameters.metric ?? "m")));

    if (!project.sources.some(({ type }) => type === "camera")) {
      project.addSource({ name: project.freeName("camera"), type: "camera", data: {} });
    }
    this.listSourcesInUse();
    this.workSpaces.reset(workSpaces);
    this.parts.show(model.parts, (index, key) => this.switchPart(index, key));
    showThresholds(project.parameters, (key, value) => this.setParameter(key, value));
    element("snippet").textContent = snippet;
    element<HTMLSelectElement>("appearance").value = String(project.parameters.appearance ?? "auto");
    element("commands").textContent = commandsOf(project);
    document.body.dataset.opened = "";
    this.showModel();
    if (workSpaces.length === 0) storeWorkSpaces(project, this.workSpaces.manager);
    this.learner.open(project, this.workSpaces.manager.toJSON());
  }

  /** Starts the view afresh from the project as it is now. */
  async enter(view = this.view): Promise<void> {
    const { stage, simulation, isSimulated } = this;
    const { project, model, initPose } = this.target;
    const { tracking } = stage;
    this.view = view;
    document.body.dataset.view = element<HTMLFormElement>("views").view.value = view;
    tracking.stopTracking();
    simulation.camera.switchOff();
    this.workSpaces.close();
    showError("");
    element("remove-footage").hidden = !this.isFootage;
    this.player.takeOver(this.isFootage ? project.files : undefined);
    stage.enter(view);
    stage.showInitPose(initPose);
    if (view === "workspaces") return this.workSpaces.open();

    const { canvas: source, calibration } = simulation.camera;
    if (isSimulated) simulation.switchOn(model, this.up.value, initPose);
    const options = { ...project.startOptions, ...(isSimulated && { source, calibration }) };
    options.uri += `?tracker.parameters.showLineModel=${view === "track" ? this.lineModel : false}`;
    if (!isSimulated) options.uri += `&input.useImageSource=${encodeURIComponent(JSON.stringify(this.source.value))}`;
    showState("starting");
    await tracking.startTrackingAsync(options);
    // Footage is lined up in its first frame.
    if (view === "pose" && this.isFootage) await tracking.pauseTrackingAsync();
  }

  setUnit(unit: string): Promise<void> {
    this.target.project.setParameter("metric", Number(unit) || unit);
    element("guessed").hidden = true;
    this.relearn();
    this.showSize();
    this.rate();
    return this.enter();
  }

  setAppearance(appearance: string): Promise<void> {
    this.target.project.setParameter("appearance", appearance === "auto" ? undefined : appearance);
    this.relearn();
    this.rate();
    return this.enter();
  }

  setUpAxis(): Promise<void> {
    const { project, model } = this.target;
    project.upAxis = this.up.value;
    this.stage.tracking.stopTracking();
    this.showModel();
    if (!model.initPose) this.resetInitPose();
    this.changeWorkSpaces();
    return this.enter();
  }

  setInitPose(pose: Pose): void {
    const round = (value: number): number => Number(value.toPrecision(6));
    this.target.initPose = pose;
    this.target.project.setParameter("initPose", { t: pose.t.map(round), q: pose.q.map(round) });
    this.stage.showInitPose(pose);
  }

  resetInitPose(): void {
    this.setInitPose(defaultInitPose(this.target.model, this.up.value));
  }

  /** Only footage is saved as the source in use, since the command line has no camera. */
  chooseSource(): Promise<void> {
    if (this.isFootage) this.target.project.set(["input", "useImageSource"], this.source.value);
    return this.enter();
  }

  /** Adds footage and plays it, or leaves it out if it cannot be played. `pattern` picks among its files. */
  async addFootage(stem: string, type: Source["type"], files: Files, pattern: string, data?: object): Promise<void> {
    const { project } = this.target;
    const previous = this.source.value;
    const name = project.freeName(stem);
    const undo = project.addFootage({ name, type, data: { uri: `project-dir:${name}/${pattern}`, ...data } }, files);
    this.listSources(name);
    try {
      await this.enter();
    } catch (error) {
      if ((error as CommandError).errorCode === IssueCode.frameGrabFailed) {
        undo();
        this.listSources(previous);
        run(this.enter());
      }
      throw error;
    }
  }

  removeFootage(): Promise<void> {
    const { project } = this.target;
    project.removeFootage(this.source.value);
    this.listSourcesInUse();
    return this.enter();
  }

  relearn(): void {
    this.learner.relearn(this.target.project, this.workSpaces.manager.toJSON());
  }

  async showLineModel(): Promise<void> {
    if (this.stage.tracking.isRunning)
      await this.stage.tracker.setAttributeAsync("showLineModel", JSON.parse(this.lineModel));
  }

  async zip(): Promise<Blob> {
    await this.learner.settled();
    return zipOf(this.target.project, this.target.model);
  }

  private get lineModel(): string {
    return element<HTMLSelectElement>("lines").value;
  }

  private listSourcesInUse(): void {
    const own = this.target.project.sourceInUse;
    this.listSources(own && own.type !== "camera" ? own.name : SIMULATED);
  }

  private listSources(chosen: string): void {
    const playable = this.target.project.sources.filter(({ type }) => type in SOURCE_KINDS);
    const options = playable.map(({ name, type }) => new Option(`${SOURCE_KINDS[type]}: ${name}`, name));
    this.source.replaceChildren(new Option("Simulated camera", SIMULATED), ...options);
    this.source.value = playable.some(({ name }) => name === chosen) ? chosen : SIMULATED;
  }

  private showModel(): void {
    this.stage.showModel(this.target.model, this.up.value);
    this.simulation.show(this.target.model, this.up.value);
    this.showSize();
    this.rate();
  }

  private rate(): void {
    this.rating.rate(this.target.project, this.target.model, this.up.value);
  }

  private showSize(): void {
    element("size").textContent = describeSize(this.target.model.size, element<HTMLSelectElement>("unit").value);
  }

  private changeWorkSpaces(): void {
    storeWorkSpaces(this.target.project, this.workSpaces.manager);
    this.relearn();
  }

  private switchPart(index: number, key: "enabled" | "occluder"): void {
    const { project, model } = this.target;
    const { name, [key]: value } = model.parts[index];
    // `modelURI` and `occlusionModelURI` have no switches, so they join the list, in the order that the tracker has.
    for (const single of ["modelURI", "occlusionModelURI"]) {
      const uri = project.parameters[single];
      if (!uri) continue;
      const { name } = model.parts[project.parameters.models?.length ?? 0];
      project.setParameter(["models", -1], { name, uri, occluder: single !== "modelURI" });
      project.setParameter(single, undefined);
    }
    project.setParameter(["models", index, key], value);
    this.relearn();
    this.rate();
    this.stage.showPart(index, model.parts[index].enabled);
    this.tellTracker(() => this.stage.tracker.setModelPropertiesAsync({ name, [key]: value }));
  }

  private setParameter(key: string, value: number | undefined): void {
    const { tracker } = this.stage;
    this.target.project.setParameter(key, value);
    if (EDGE_PARAMETERS.includes(key)) this.relearn();
    this.tellTracker(() =>
      value === undefined ? tracker.resetParameterAsync(key) : tracker.setAttributeAsync(key, value),
    );
  }

  /** A stopped tracker reads the change from the project at its next start. */
  private tellTracker(send: () => Promise<unknown>): void {
    const { tracking } = this.stage;
    if (tracking.isRunning || element("state").dataset.state === "starting") run(send());
  }
}
