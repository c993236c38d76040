export { measureAgreement } from "./agreement";
export { poseAddress, setCamera } from "./camera";
export { setGains } from "./colour-names";
export { createColours, forgetColours, learnColours } from "./colours";
export { constraintCount, keepConstraints, scaleFocalLength } from "./constraints";
export { addCover, clearCover } from "./cover";
export { addEdgeConstraints } from "./edge-cue";
export { setMinContrast } from "./edge-search";
export { clearLines, sumLines } from "./image-lines";
export { keepBestMatches } from "./match-list";
export { allocate, release } from "./memory";
export { createMesh, leaveOut, releaseMesh, setPaint } from "./mesh";
export { evaluate } from "./network";
export { measureNoise } from "./noise";
export { measureOutline } from "./outline-measures";
export { addPaint, createPaint, finishPaint } from "./paint";
export { measurePaint } from "./paint-measures";
export { buildPyramid, resizePyramid } from "./pyramid";
export { rasterize } from "./raster";
export { addRegionConstraints, measureSeparation } from "./region-cue";
export { resample, resizeSource, setDistortion } from "./resample";
export { forgetResponses } from "./responses";
export { chooseSeeds, fitSeed, fitSeedFinely, moveToSeed } from "./seed-fit";
export { measureShape } from "./shape-measures";
export { shrinkRow } from "./shrink";
export { solve } from "./solver";
export { addSurfaceConstraints, recognizeSurface } from "./surface-cue";
export {
  copySurfacePoints,
  createSurfacePoints,
  curvedShare,
  forgetSurfacePoints,
  surfacePointCount,
} from "./surface-points";
export { renewSurfacePoints, reviewSurfacePoints } from "./surface-upkeep";
export { measureSwatches } from "./swatch-measures";
export {
  createTemplates,
  matchAddress,
  moveToMatch,
  searchNearSeeds,
  searchTemplate,
  startSearch,
  takeTemplate,
} from "./template-search";
export { createView, edgeLength, edgePointCount, edgePoints, swatchCount, textureGrain, unpackEdges } from "./view";
export { cropView } from "./view-crop";
export { extractEdges } from "./view-edges";
export { boundOutline, outlineRadius } from "./view-extent";
export { extractPaint } from "./view-paint";
export { extractSurface, layBackdrop } from "./view-surface";
