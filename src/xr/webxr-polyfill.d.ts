declare module "webxr-polyfill" {
  export default class WebXRPolyfill {
    constructor(configuration?: { cardboardConfig?: Record<string, unknown> });
  }
}
