import type { Page } from "playwright-core";

/** As the browser counts them, nested ones included. */
export async function countWorkers(page: Page): Promise<number> {
  const session = await page.context().browser().newBrowserCDPSession();
  const { targetInfos } = await session.send("Target.getTargets");
  await session.detach();
  return targetInfos.filter(({ type }) => type === "worker").length;
}

/** Starts and stops the lab's tracker, each time with a frame tracked and drawn. */
export function cycle(page: Page, count: number) {
  return page.evaluate(async (turns) => {
    for (let turn = 0; turn < turns; turn++) {
      await lab.start();
      lab.scene.render();
      lab.tracking.stopTracking();
    }
  }, count);
}

/** What a page holds once its garbage is collected. */
export async function takeStock(page: Page) {
  const inScene = await page.evaluate(async () => {
    // Babylon removes observers a moment late.
    await new Promise((resolve) => setTimeout(resolve));
    const { scene, engine, node, camera } = lab;
    const members = [scene, engine, node, camera].flatMap(Object.values);
    return {
      cameras: lab.streams.filter(({ active }) => active).length,
      textures: engine.getLoadedTexturesCache().length,
      observers: members.reduce((sum, member) => sum + (member?.observers?.length ?? 0), 0),
    };
  });
  const session = await page.context().newCDPSession(page);
  // Finalizers run between collections, and free more.
  for (let round = 0; round < 3; round++) await session.send("HeapProfiler.collectGarbage");
  const { nodes, jsEventListeners: listeners } = await session.send("Memory.getDOMCounters");
  const { usedSize, backingStorageSize } = await session.send("Runtime.getHeapUsage");
  await session.detach();
  const counts = { workers: await countWorkers(page), ...inScene, nodes, listeners };
  return { counts, megabytes: (usedSize + backingStorageSize) / 1e6 };
}
