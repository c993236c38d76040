import { wrap } from "comlink";
import { element } from "../kit/panel.js";
import {
  type AppearanceMode,
  describeRating,
  type ModelPart,
  type ModelRating,
  messageOf,
  metresIn,
  type rateModel,
} from "../src/studio-interface.js";
import type { Model } from "./model.js";
import type { Project } from "./project.js";
import { directionOf } from "./up-axis.js";

function create(tag: string, textContent: string, className = ""): HTMLElement {
  return Object.assign(document.createElement(tag), { textContent, className });
}

function partsInMetres({ parts }: Model, metresPerUnit: number): ModelPart[] {
  return parts
    .filter(({ enabled }) => enabled)
    .map(({ shape, colors, occluder, lines }) => ({
      mesh: {
        positions: Float32Array.from(shape.positions ?? [], (value) => metresPerUnit * value),
        indices: Uint32Array.from(shape.indices ?? []),
        colors,
      },
      lines: lines?.map((value) => metresPerUnit * value),
      occluder,
    }));
}

/** What the model gives the tracker to go by. Rating takes seconds, so a worker does it. */
export class RatingPanel {
  private worker: Worker | undefined;

  /** Ends a rating that is under way. */
  rate({ parameters }: Project, model: Model, upAxis: string): void {
    this.worker?.terminate();
    this.show("Rating the model…");
    const worker = new Worker(new URL("rating-worker.js", location.href), { type: "module" });
    this.worker = worker;
    worker.onerror = () => this.show("The page could not load all its parts. Start the studio again, and reload.");
    const settings = { appearance: parameters.appearance as AppearanceMode, up: directionOf(upAxis).asArray() };
    wrap<typeof rateModel>(worker)(partsInMetres(model, metresIn(parameters.metric ?? "m")), settings)
      .then((rating) => this.show("", rating))
      .catch((error) => this.show(`${messageOf(error)}, so it is not rated.`))
      .finally(() => worker.terminate());
  }

  private show(status: string, rating?: ModelRating): void {
    Object.assign(element("rating-status"), { textContent: status, hidden: !status });
    const sides = (rating?.sides ?? []).map(({ name, grade }) => {
      const side = create("li", `${name} `, grade);
      side.append(create("b", grade));
      return side;
    });
    element("sides").replaceChildren(...sides);
    const sections = rating ? describeRating(rating) : [];
    element("rating").replaceChildren(...sections.flatMap(([name, text]) => [create("dt", name), create("dd", text)]));
  }
}
