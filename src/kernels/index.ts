export { poseAddress, setCamera } from "./camera";
export { keepBestMatches } from "./finding/match-list";
export { forgetResponses } from "./finding/responses";
export { chooseSeeds, fitSeed, fitSeedFinely, moveToSeed } from "./finding/seed-fit";
export {
  createTemplates,
  matchAddress,
  moveToMatch,
  searchNearSeeds,
  searchTemplate,
  startSearch,
  takeTemplate,
} from "./finding/template-search";
export { measureAgreement } from "./following/agreement";
export { createColours, forgetColours, learnColours } from "./following/colours";
export { addLineConstraint, constraintCount, keepConstraints, scaleFocalLength } from "./following/constraints";
export { addEdgeConstraints } from "./following/edge-cue";
export { setMinContrast } from "./following/edge-search";
export { clearLines, sumLines } from "./following/image-lines";
export { addRegionConstraints, measureSeparation } from "./following/region-cue";
export { solve } from "./following/solver";
export { addSurfaceConstraints, recognizeSurface } from "./following/surface-cue";
export {
  copySurfacePoints,
  createSurfacePoints,
  curvedShare,
  forgetSurfacePoints,
  surfacePointCount,
} from "./following/surface-points";
export { renewSurfacePoints, reviewSurfacePoints } from "./following/surface-upkeep";
export { setGains } from "./image/colour-names";
export { measureNoise } from "./image/noise";
export { buildPyramid, resizePyramid } from "./image/pyramid";
export { resample, resizeSource, setDistortion } from "./image/resample";
export { shrinkRow } from "./image/shrink";
export { evaluate } from "./judging/network";
export { measureOutline } from "./judging/outline-measures";
export { measurePaint } from "./judging/paint-measures";
export { measureShape } from "./judging/shape-measures";
export { measureSwatches } from "./judging/swatch-measures";
export { allocate, release } from "./memory";
export { addCover, clearCover } from "./model/cover";
export { createMesh, leaveOut, releaseMesh, setPaint } from "./model/mesh";
export { addPaint, createPaint, finishPaint } from "./model/paint";
export { rasterize } from "./model/raster";
export {
  createView,
  edgeLength,
  edgePointCount,
  edgePoints,
  swatchCount,
  textureGrain,
  unpackEdges,
} from "./model/view";
export { cropView } from "./model/view-crop";
export { extractEdges } from "./model/view-edges";
export { boundOutline, outlineRadius } from "./model/view-extent";
export { extractPaint } from "./model/view-paint";
export { extractSurface, layBackdrop } from "./model/view-surface";
