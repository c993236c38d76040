import { Engine } from "../../src/tracking/engine.js";
import { bestAnswers, SearchDesk } from "../../src/tracking/finding/search-desk.js";

/** The real search, split among `threads`, whose answers come only after `delay` more calls of `tick`. */
export async function lateDetector(delay: number, threads = 1) {
  const open = async (_, index) => new SearchDesk(await Engine.create(), { index, count: threads });
  const desks = await Promise.all(Array.from({ length: threads }, open));
  const requests = [];
  const sentParts = new Map();
  let waiting: { ticks: number; answer(): void } | undefined;
  const detector = {
    async setTarget(id, { parts, ...target }) {
      for (const desk of desks) desk.setTarget(id, target, sentParts.get(id) === parts ? undefined : parts);
      sentParts.set(id, parts);
    },
    detect(request) {
      requests.push(request);
      const used = request.scope === "near" ? desks.slice(0, 1) : desks;
      const answers = bestAnswers(
        used.flatMap((desk) => desk.detect(request)),
        request,
      );
      return new Promise((resolve) => (waiting = { ticks: delay, answer: () => resolve(answers) }));
    },
    forget: (id) => desks.forEach((desk) => void desk.forget(id)),
    dispose() {},
  };
  const settle = () => new Promise((resolve) => setTimeout(resolve));
  /** Call it after each frame. */
  const tick = async () => {
    await settle();
    if (waiting && waiting.ticks-- === 0) waiting.answer();
    await settle();
  };
  return { platform: { createDetector: () => detector }, requests, tick };
}
