import type { StandardMaterial } from "@babylonjs/core/Materials/standardMaterial.js";
import { Color3 } from "@babylonjs/core/Maths/math.color.js";
import type { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import type { Presence } from "babylon-model-tracker";
import { element } from "../../kit/panel.js";

const COLOURS = { fitted: "#3df0a8", next: "#ffc94d", occluder: "#7db8ff", unused: "#ffffff" };

/** One part's switches and presence in the table, and its look in the scene. */
export class PartRow {
  readonly use: HTMLInputElement;
  readonly occluder: HTMLInputElement;
  private readonly row: HTMLTableRowElement;

  constructor(readonly mesh: Mesh) {
    const template = element<HTMLTemplateElement>("row").content.firstElementChild as HTMLTableRowElement;
    this.row = element("parts").appendChild(template.cloneNode(true) as HTMLTableRowElement);
    this.row.cells[0].textContent = mesh.name;
    [this.use, this.occluder] = this.row.querySelectorAll("input");
    this.use.ariaLabel = `Use ${mesh.name}`;
    this.occluder.ariaLabel = `${mesh.name} as an occluder`;
  }

  get properties(): { name: string; enabled: boolean; occluder: boolean } {
    return { name: this.mesh.name, enabled: this.use.checked, occluder: this.occluder.checked };
  }

  showRole(isNext: boolean): void {
    const { enabled, occluder } = this.properties;
    const role = !enabled ? "unused" : occluder ? "occluder" : isNext ? "next" : "fitted";
    const colour = Color3.FromHexString(COLOURS[role]);
    this.row.dataset.role = role;
    this.mesh.isVisible = enabled;
    this.mesh.edgesColor = colour.toColor4();
    Object.assign(this.mesh.material as StandardMaterial, { emissiveColor: colour, alpha: isNext ? 0.4 : 0.1 });
  }

  showPresence(presence: Presence | undefined): void {
    (this.row.querySelector("output") as HTMLOutputElement).value = presence ?? "–";
  }
}
