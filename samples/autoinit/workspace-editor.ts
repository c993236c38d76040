import type { SimpleWorkSpace, WorkSpace, WorkSpaceManager } from "babylon-model-tracker";
import { WorkSpaceGizmo } from "babylon-model-tracker/gizmos";
import { download, element, isChecked } from "../../kit/panel.js";

const ANGLES = ["polarStart", "polarLength", "azimuthStart", "azimuthLength"] as const;

/** Ties the page's WorkSpace controls to gizmos. */
export class WorkSpaceEditor {
  private readonly slider = element<HTMLInputElement>("pose");
  private gizmos: WorkSpaceGizmo[] = [];

  constructor(
    private readonly manager: WorkSpaceManager,
    private readonly first: SimpleWorkSpace,
    optional: WorkSpace,
  ) {
    element("advanced").onchange = () => {
      manager.workSpaces = isChecked("advanced") ? [first, optional] : [first];
      this.open();
    };
    for (const angle of ANGLES) {
      element(angle).oninput = () => {
        first[angle] = element<HTMLInputElement>(angle).valueAsNumber;
        this.open();
      };
    }
    element("directions").onchange = () => this.open();
    element("export").onclick = () => download("workspaces.json", JSON.stringify(manager, null, 2));
    this.slider.oninput = () => this.showPose();
  }

  open(): void {
    this.close();
    const displayViewDirection = isChecked("directions");
    this.gizmos = this.manager.workSpaces.map(
      (each) => new WorkSpaceGizmo(this.manager, each, { displayViewDirection }),
    );
    for (const gizmo of this.gizmos) gizmo.onDragObservable.add(() => this.showPose());
    this.slider.value = "0";
    this.showPose();
  }

  close(): void {
    for (const gizmo of this.gizmos.splice(0)) gizmo.dispose();
  }

  /** At 0, the slider shows the overview. */
  private showPose(): void {
    for (const angle of ANGLES) element<HTMLInputElement>(angle).valueAsNumber = this.first[angle];
    const poses = this.gizmos.flatMap((gizmo) =>
      Array.from({ length: gizmo.poseCount }, (_, index) => ({ gizmo, index })),
    );
    this.slider.max = String(poses.length);
    const pose = poses[this.slider.valueAsNumber - 1];
    for (const gizmo of this.gizmos) gizmo.endPreview();
    pose?.gizmo.previewPose(pose.index);
    element("poses").textContent = pose
      ? `Pose ${this.slider.value} of ${poses.length}`
      : `Preview the ${poses.length} poses`;
  }
}
