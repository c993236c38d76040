import { type ModelTracker, SimpleWorkSpace, WorkSpaceManager } from "babylon-model-tracker";
import { WorkSpaceGizmo } from "babylon-model-tracker/gizmos";
import { element } from "../kit/panel.js";

type Setting = "polarStart" | "polarLength" | "azimuthStart" | "azimuthLength" | "rollAngleRange" | "detailLevel";

/** The list of WorkSpaces, with gizmos for the pointer and fields for the keyboard. */
export class WorkSpacePanel {
  readonly manager: WorkSpaceManager;
  private readonly choice = element<HTMLSelectElement>("workspace");
  private readonly slider = element<HTMLInputElement>("preview");
  private readonly fields = [...element("angles").querySelectorAll("input")];
  private gizmos: WorkSpaceGizmo[] = [];

  constructor(
    tracker: ModelTracker,
    private readonly onChange: () => void,
  ) {
    this.manager = new WorkSpaceManager(tracker, { autoStartLearning: false });
    this.choice.onchange = () => this.refresh();
    this.slider.oninput = () => this.showPreview();
    element("add-workspace").onclick = () => this.edit([...this.manager.workSpaces, new SimpleWorkSpace()]);
    element("remove-workspace").onclick = () =>
      this.edit(this.manager.workSpaces.filter((each) => each !== this.chosen));
    for (const field of this.fields) {
      field.onchange = () => {
        if (!field.reportValidity()) return;
        this.chosen[field.name as Setting] = field.valueAsNumber;
        this.changed();
      };
    }
  }

  reset(workSpaces: SimpleWorkSpace[]): void {
    this.close();
    this.list(workSpaces.length > 0 ? workSpaces : [new SimpleWorkSpace()]);
  }

  open(): void {
    this.close();
    this.gizmos = this.manager.workSpaces.map((each) => new WorkSpaceGizmo(this.manager, each));
    for (const gizmo of this.gizmos) gizmo.onDragObservable.add(() => this.changed());
    this.refresh();
  }

  close(): void {
    for (const gizmo of this.gizmos.splice(0)) gizmo.dispose();
  }

  private get chosen(): SimpleWorkSpace {
    return this.manager.workSpaces[this.choice.selectedIndex] as SimpleWorkSpace;
  }

  private list(workSpaces: WorkSpaceManager["workSpaces"]): void {
    this.manager.workSpaces = workSpaces;
    this.choice.replaceChildren(...workSpaces.map((_, index) => new Option(`WorkSpace ${index + 1}`)));
    this.choice.selectedIndex = workSpaces.length - 1;
    element<HTMLButtonElement>("remove-workspace").disabled = workSpaces.length === 1;
  }

  private edit(workSpaces: WorkSpaceManager["workSpaces"]): void {
    this.list(workSpaces);
    this.open();
    this.onChange();
  }

  private changed(): void {
    this.refresh();
    this.onChange();
  }

  private refresh(): void {
    for (const field of this.fields) field.valueAsNumber = this.chosen[field.name as Setting];
    this.slider.value = "0";
    this.showPreview();
  }

  /** At 0, the slider shows the overview. */
  private showPreview(): void {
    for (const each of this.gizmos) each.endPreview();
    const gizmo = this.gizmos[this.choice.selectedIndex];
    const { poseCount, problem } = gizmo;
    this.slider.max = String(poseCount);
    const number = this.slider.valueAsNumber;
    if (number > 0) gizmo.previewPose(number - 1);
    element("poses").textContent =
      problem ?? (number ? `Pose ${number} of ${poseCount}` : `Preview ${poseCount} poses`);
  }
}
