import type { Issue, TrackingManager, WorkSpacesConfig } from "babylon-model-tracker";
import { element } from "../kit/panel.js";
import { browserStore, IssueCode, PROJECT_ROOT, TrackingClient } from "../src/studio-interface.js";
import { explainFailure } from "./explanations.js";
import type { Project } from "./project.js";

const LEARNED_FILE = "studio-learned.binz";
const LEARNED_URI = `project-dir:${LEARNED_FILE}`;
const STORED_URI = `local-storage-dir:/studio/${LEARNED_FILE}`;
/** A drag or a run of clicks is over by then, and is learned once. */
const SETTLE_MS = 400;
const READY = "The object is found by itself, from the sides set under WorkSpaces.";

function show(status: string, hasFailed = false): void {
  element("learned").textContent = status;
  element("learn").hidden = !hasFailed;
}

/** Whether the tracker says that a project's learned data cannot be read, or fits another model. */
export function isAboutLearnedData({ code, info, message }: Issue): boolean {
  return message.startsWith("initDataURI ") || (code === IssueCode.invalidConfiguration && /\.binz$/i.test(info));
}

/** Keeps a project's learned data up to date. It has a worker of its own, so a change of view or footage does not end it. */
export class Learner {
  private job: { readonly ending: AbortController; readonly done: Promise<void> } | undefined;

  /** @param onLearned Gets the URI from which a running tracker can read the result. */
  constructor(
    private readonly tracking: TrackingManager,
    private readonly onLearned: (uri: string) => void,
  ) {}

  /** Whether the project's learned data is what it came with. */
  get isInherited(): boolean {
    return !this.job;
  }

  /** Learns, unless the project brings learned data. */
  open(project: Project, workSpaces: WorkSpacesConfig): void {
    this.job?.ending.abort();
    this.job = undefined;
    const { initDataURI } = project.parameters;
    if (!initDataURI) this.relearn(project, workSpaces);
    else
      show(initDataURI === LEARNED_URI ? READY : "The project's own learned data is used, until the set-up changes.");
  }

  /** Drops what was learned, which fits one model and one set of WorkSpaces only, and learns anew. */
  relearn(project: Project, workSpaces: WorkSpacesConfig): void {
    this.job?.ending.abort();
    if (project.parameters.initDataURI) project.setParameter("initDataURI", undefined);
    project.files.delete(project.beside(LEARNED_FILE));
    show("Learning the model…");
    const ending = new AbortController();
    const done = this.learn(project, workSpaces, ending.signal).catch((error) => {
      if (ending.signal.aborted) return;
      show(`Nothing is learned, so the object must be lined up with the init pose. ${explainFailure(error)}`, true);
    });
    this.job = { ending, done };
  }

  /** Resolves when no learning is under way. */
  async settled(): Promise<void> {
    for (let awaited: Learner["job"]; awaited !== this.job; await awaited?.done) awaited = this.job;
  }

  private async learn(project: Project, workSpaces: WorkSpacesConfig, signal: AbortSignal): Promise<void> {
    await new Promise((resolve) => setTimeout(resolve, SETTLE_MS));
    signal.throwIfAborted();
    const bytes = await this.learnInWorker(project, workSpaces, signal);
    signal.throwIfAborted();
    if (!bytes) throw new Error("The learned data could not be read from the browser's storage.");
    project.files.set(project.beside(LEARNED_FILE), new Blob([bytes as BlobPart]));
    project.setParameter("initDataURI", LEARNED_URI);
    show(`Learned. ${READY}`);
    this.onLearned(STORED_URI);
  }

  private async learnInWorker(
    project: Project,
    workSpaces: WorkSpacesConfig,
    signal: AbortSignal,
  ): Promise<Uint8Array | undefined> {
    const { files, uri, text } = project.startOptions;
    // A failure of the worker also rejects the call that is under way.
    const client = new TrackingClient(
      undefined,
      () => {},
      ({ autoInit }) => {
        if (signal.aborted || autoInit?.status?.state !== "PREPARING") return;
        show(`Learning the model… ${Math.round(100 * autoInit.status.progress)} %`);
      },
    );
    signal.addEventListener("abort", () => client.terminate());
    try {
      client.offerDecoders(this.tracking.importers);
      await client.supplyFiles(files);
      await client.open({ uri: PROJECT_ROOT + uri, text }, { needsAutoInit: true });
      await client.command({ name: "setWorkSpaces", param: workSpaces });
      await client.command({ name: "writeInitData", param: { uri: STORED_URI } });
      return await browserStore().read(STORED_URI);
    } finally {
      client.terminate();
    }
  }
}
