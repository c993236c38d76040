import type { PartReport } from "babylon-model-tracker";
import { element } from "../kit/panel.js";
import type { Part } from "./model.js";

/** A row for each part, with its switches its quality, and whether it is there. */
export class PartTable {
  private rows = new Map<string, { meter: HTMLMeterElement; figure: HTMLElement; verdict: HTMLElement }>();

  show(parts: readonly Part[], onSwitch: (index: number, key: "enabled" | "occluder") => void): void {
    this.rows = new Map();
    const rows = parts.map((part, index) => {
      const row = document.importNode(element<HTMLTemplateElement>("part-row").content, true);
      (row.querySelector("th") as HTMLElement).textContent = part.name;
      for (const box of row.querySelectorAll("input")) {
        const key = box.name as "enabled" | "occluder";
        box.checked = part[key];
        box.ariaLabel = key === "enabled" ? `Use ${part.name}` : `${part.name} as an occluder`;
        box.onchange = () => {
          part[key] = box.checked;
          onSwitch(index, key);
        };
      }
      const meter = row.querySelector("meter") as HTMLMeterElement;
      meter.ariaLabel = `Quality of ${part.name}`;
      const [figure, verdict] = row.querySelectorAll("span");
      this.rows.set(part.name, { meter, figure, verdict });
      return row;
    });
    element("parts").replaceChildren(...rows);
  }

  report(reports: readonly PartReport[]): void {
    for (const [name, { meter, figure, verdict }] of this.rows) {
      const report = reports.find(({ modelName, modelPosition }) => modelName === name && modelPosition);
      meter.value = report?.quality ?? 0;
      figure.textContent = report ? `${Math.round(100 * report.quality)} %` : "–";
      verdict.textContent = reports.find(({ modelName }) => modelName === name)?.presence ?? "–";
    }
  }
}
