import { element } from "../kit/panel.js";

interface Threshold {
  readonly key: string;
  /** The key that older files have for it. */
  readonly older?: string;
  readonly label: string;
  readonly range: readonly [min: number, max: number, step: number];
}

const THRESHOLDS: readonly Threshold[] = [
  { key: "minInitQuality", older: "minInlierRatioInit", label: "Quality to start", range: [0, 1, 0.01] },
  { key: "minTrackingQuality", older: "minInlierRatioTracking", label: "Quality to stay", range: [0, 1, 0.01] },
  { key: "lineGradientThreshold", label: "Image contrast", range: [0, 255, 1] },
  { key: "normalThreshold", label: "Crease sharpness", range: [0.05, 2, 0.05] },
  { key: "laplaceThreshold", label: "Depth step, mm", range: [0.5, 50, 0.5] },
  {
    key: "lineSearchLengthTrackingRelative",
    older: "lineSearchLengthTracking",
    label: "Search length",
    range: [0.01, 0.2, 0.005],
  },
];

/** A slider for each threshold. `undefined` stands for the automatic value. */
export function showThresholds(
  parameters: Record<string, unknown>,
  onChange: (key: string, value: number | undefined) => void,
): void {
  const rows = THRESHOLDS.map(({ key, older, label, range: [min, max, step] }) => {
    const row = document.importNode(element<HTMLTemplateElement>("threshold-row").content, true);
    const slider = Object.assign(row.querySelector("input") as HTMLInputElement, { id: key, min, max, step });
    const figure = row.querySelector("span") as HTMLElement;
    const reset = row.querySelector("button") as HTMLButtonElement;
    Object.assign(row.querySelector("label") as HTMLElement, { textContent: label, htmlFor: key, title: key });
    const show = (value: unknown): void => {
      figure.textContent = String(value ?? "automatic");
      slider.value = String(value ?? (min + max) / 2);
      slider.classList.toggle("automatic", value === undefined);
    };
    const change = (value: number | undefined): void => {
      show(value);
      if (older && older in parameters) onChange(older, undefined);
      onChange(key, value);
    };
    show(parameters[key] ?? (older && parameters[older]));
    slider.oninput = () => change(slider.valueAsNumber);
    reset.onclick = () => change(undefined);
    reset.ariaLabel = `Make ${label} automatic`;
    return row;
  });
  element("thresholds").replaceChildren(...rows);
}
