import type { Anchor } from "../anchors/anchor.js";
import type { LineDrawing } from "../anchors/types.js";
import { PER_CORRESPONDENCY } from "../config/line-model-style.js";
import type { LineModel } from "../tracking/model/line-model.js";
import type { TrackingState } from "../tracking/types.js";
import { colourOfMatch } from "./debug-image.js";

/** What `showLineModel` asks for in a state. Tracing takes time, so `trace` is called only if something is drawn. */
export function drawLineModel(
  { parameters, lineStyles: styles }: Anchor,
  state: TrackingState,
  trace: () => LineModel,
  isNeeded = false,
): LineDrawing | undefined {
  const { enabled, lineWidth, color } = styles[state];
  if (!enabled && !(isNeeded && Object.values(styles).every((style) => !style.enabled))) return undefined;
  const { showLineModel } = parameters;
  const showsMatches = typeof showLineModel === "object" && showLineModel.color === PER_CORRESPONDENCY;
  const { lines, matches } = trace();
  const colors = new Uint8Array(lines.length);
  for (const [dash, match] of matches.entries()) colors.set(showsMatches ? colourOfMatch(match) : color, 4 * dash);
  return { lines, colors, lineWidth };
}
