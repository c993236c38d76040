/// <reference path="./webxr-polyfill.d.ts" />
import type { AbstractEngine } from "@babylonjs/core/Engines/abstractEngine.js";

/** The kinds of session that a browser can start. */
export interface XRSupport {
  /** Whether this scene can enter `immersive-ar`. No polyfill can add it. */
  readonly ar: boolean;
  /** Whether there is `immersive-vr`, if only through the polyfill's Cardboard viewer. */
  readonly vr: boolean;
}

/** Babylon's sessions draw with WebGL. On WebGPU they need features that no AR browser has by default. */
function canDrawInXR(engine: AbstractEngine): boolean {
  return !engine.isWebGPU && engine.getRenderingCanvas() !== null && "XRWebGLLayer" in globalThis;
}

/** The presence of `navigator.xr` proves nothing, so each mode is asked for. */
export async function detectXRSupport(engine: AbstractEngine, mayPolyfill: boolean): Promise<XRSupport> {
  if (mayPolyfill && !navigator.xr) await loadPolyfill();
  const supports = async (mode: XRSessionMode): Promise<boolean> =>
    (await navigator.xr?.isSessionSupported(mode).catch(() => false)) ?? false;
  return { ar: canDrawInXR(engine) && (await supports("immersive-ar")), vr: await supports("immersive-vr") };
}

async function loadPolyfill(): Promise<void> {
  try {
    const { default: WebXRPolyfill } = await import("webxr-polyfill");
    // By default it would fetch a list of phones from another site.
    new WebXRPolyfill({ cardboardConfig: { DPDB_URL: "" } });
  } catch (error) {
    // The camera view needs none of it.
    console.warn("webxr-polyfill could not be loaded, so there is no VR.", error);
  }
}
