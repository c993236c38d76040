import type { PartReport } from "babylon-model-tracker";
import { element } from "../samples/demo/panel.js";
import type { Part } from "./model.js";

/** A row for each part, with its switches and its quality. */
export class PartTable {
  private rows = new Map<string, { meter: HTMLMeterElement; figure: HTMLElement }>();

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
      this.rows.set(part.name, { meter, figure: row.querySelector("span") as HTMLElement });
      return row;
    });
    element("parts").replaceChildren(...rows);
  }

  report(reports: readonly PartReport[]): void {
    for (const [name, { meter, figure }] of this.rows) {
      const report = reports.find(({ modelName, modelPosition }) => modelName === name && modelPosition);
      meter.value = report?.quality ?? 0;
      figure.textContent = report ? `${Math.round(100 * report.quality)} %` : "–";
    }
  }
}
