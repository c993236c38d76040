import type { LineModel } from "../tracking/model/line-model.js";
import type { Frame } from "../tracking/types.js";

/** From red for an edge that the image lacks to green for one that it has. */
export function colourOfMatch(match: number): number[] {
  return [Math.min(1, 2 - 2 * match), Math.min(1, 2 * match), 0, 1].map((share) => Math.round(255 * share));
}

/** Draws into `image`, which shows the same as `frame`, perhaps at a smaller size. */
export function drawMatches(image: Frame, frame: Frame, { lines, matches }: LineModel): Frame {
  const { width, height, data } = image;
  const zoom = [width / frame.width, height / frame.height];
  matches.forEach((match, dash) => {
    const [x0, y0, x1, y1] = lines.subarray(4 * dash, 4 * dash + 4).map((value, i) => (value + 0.5) * zoom[i % 2]);
    const steps = Math.min(width, Math.ceil(Math.hypot(x1 - x0, y1 - y0)));
    const colour = colourOfMatch(match);
    for (let step = 0; step <= steps; step++) {
      const x = Math.floor(x0 + ((x1 - x0) * step) / steps);
      const y = Math.floor(y0 + ((y1 - y0) * step) / steps);
      if (x >= 0 && x < width && y >= 0 && y < height) data.set(colour, 4 * (y * width + x));
    }
  });
  return image;
}
