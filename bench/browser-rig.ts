// What the browser benchmark takes from the tests, in one module for bundling.
export { default as serveLab } from "../test/browser/support/global-setup.js";
export { launch } from "../test/browser/support/launch.js";
export { countWorkers, cycle, takeStock } from "../test/browser/support/leftovers.js";
export { FRAME_COUNT } from "../test/browser/support/object.js";
export { renderPicture } from "../test/browser/support/pictures.js";
export { configuration, PROJECT_FILES } from "../test/browser/support/project-files.js";
