// A known image. Some ways of reading pixels succeed in some browsers and give zeros or noise, so each is tried on it.
import type { Frame } from "../tracking/types.js";

export const CARD_SIZE = { width: 32, height: 16 };
/** Of its quarters, in reading order. No turn, flip or exchange of channels leaves the card as it is. */
const COLOURS = [
  [224, 32, 32],
  [32, 224, 32],
  [32, 32, 224],
  [224, 224, 128],
];
/** Of 255. Browsers convert colours, and some add a little noise against fingerprinting. */
const TOLERANCE = 40;

function colourAt(across: number, down: number): number[] {
  return COLOURS[(across < 0.5 ? 0 : 1) + (down < 0.5 ? 0 : 2)];
}

export function testCard(): ImageData {
  const { width, height } = CARD_SIZE;
  const card = new ImageData(width, height);
  for (let at = 0; at < width * height; at++) {
    card.data.set([...colourAt((at % width) / width, at / width / height), 255], 4 * at);
  }
  return card;
}

/** Whether a way of reading gives the card, at any size. One that fails does not. */
export async function givesTestCard(
  read: () => Promise<(Frame & { readonly isBgr?: boolean }) | undefined>,
): Promise<boolean> {
  const frame = await read().catch(() => undefined);
  if (!frame) return false;
  const { width, height, data, isBgr } = frame;
  const isRight = (across: number, down: number): boolean => {
    const at = 4 * (Math.floor(down * height) * width + Math.floor(across * width));
    return colourAt(across, down).every(
      (value, channel) => Math.abs(data[at + (isBgr ? 2 - channel : channel)] - value) <= TOLERANCE,
    );
  };
  return [0.25, 0.75].every((down) => isRight(0.25, down) && isRight(0.75, down));
}
