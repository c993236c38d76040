// What the browser benchmark takes from the tests, in one module for bundling.
export { default as serveLab } from "../test/browser/support/global-setup.js";
export { bundleLab } from "../test/browser/support/lab-server.js";
export { launch } from "../test/browser/support/launch.js";
export { countWorkers, cycle, takeStock } from "../test/browser/support/leftovers.js";
export { FRAME_COUNT } from "../test/browser/support/object.js";
export { renderPicture } from "../test/browser/support/pictures.js";
export { configuration, PROJECT_FILES } from "../test/browser/support/project-files.js";
export { installBrowsers } from "../test/platforms/support/global-setup.js";
export { openRemoteBrowser } from "../test/platforms/support/remote-browser.js";
