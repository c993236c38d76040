// Sizes and record layouts that the kernels share with the TypeScript that calls them. Valid in both languages.

/** Pyramid levels; the coarsest has an eighth of the frame's width. */
export const LEVELS = 4;
/** Pixels. The pyramid is filled in whole tiles, which are four pixels wide on the coarsest level. */
export const TILE = 32;

/** Longest side, in pixels, of the raster that model views are drawn in. */
export const RASTER_SIZE = 384;

/** Longest side, in cells, of the grid that the model is rendered on. */
export const GRID_SIZE = 112;

/** A view's lists of edge points: its outline, its creases and depth steps, and the edges between its colours. */
export const CONTOUR = 0;
export const INNER = 1;
export const TEXTURE = 2;

/** The most points in each of those lists. A whole list weighs this much in a solve, however many are used. */
export const EDGE_POINTS = 192;
/** In correspondences: see `solve`. Turns are the more easily mistaken. */
export const TURN_DAMPING = 0.5;
export const SHIFT_DAMPING = 0.1;

/** A mesh edge as 32-bit words: its two vertices, its two faces, and flags. */
export const EDGE_WORDS = 5;
/** The faces meet at an angle, or there is only one. */
export const EDGE_SHARP = 1;
/** The two faces are wound against each other. */
export const EDGE_FLIPPED = 2;
/** A line that the user drew. It counts wherever it is not hidden. */
export const EDGE_DRAWN = 4;

/** A face's flags. Its part's number lies above them. */
export const FACE_OCCLUDER = 1;
/** The face belongs to a closed, outward-wound shell, so it cannot be seen from behind. */
export const FACE_ONE_SIDED = 2;
export const FACE_PART_SHIFT = 2;

/** An edge point as 32-bit words: position and tangent padded to four floats each, then scalars. */
export const POINT_WORDS = 16;
export const POINT_TANGENT = 4;
export const POINT_STRENGTH = 8;
export const POINT_PART = 11;
export const POINT_MATCHED = 12;
export const POINT_CHANCE = 13;
export const POINT_COLUMN = 14;
export const POINT_ROW = 15;

/** The sums that `measureAgreement` leaves, for contour points and then for inner ones. */
export const AGREEMENT_WEIGHT = 0;
export const AGREEMENT_MATCHED = 1;
export const AGREEMENT_CHANCE = 2;
export const AGREEMENT_HIDDEN = 3;
export const AGREEMENT_FLOATS = 4;

/** What `sumLines` leaves: about how many different straight lines the points lie on, and how many of them matched. */
export const LINES_COUNT = 0;
export const LINES_MATCHED = 1;
export const LINES_FLOATS = 2;

/** Level pixels between the places where a template is tried. */
export const TEMPLATE_STEP = 4;
/** Level pixels from the model's origin that a template may reach. */
export const TEMPLATE_RADIUS = 96;
/** Pixels: a view with a smaller radius is not looked for. */
export const MIN_VIEW_RADIUS = 19;
/** Pixels: matches with a larger radius are favoured. */
export const LARGE_RADIUS = 90;

/** The floats of what `matchAddress` returns. */
export const MATCH_TEMPLATE = 0;
export const MATCH_USES_PAINT = 1;
export const MATCH_FIRST_MEASURE = 2;

/** What `measureOnRidges` reports. A seed has some measures of its match before those, and a fine one has them twice. */
export const RIDGE_MEASURES = 15;
export const SEED_MEASURES = 7 + RIDGE_MEASURES;
export const FINE_SEED_MEASURES = SEED_MEASURES + RIDGE_MEASURES;
/** Among those, the log of its radius in pixels. */
export const SEED_LOG_RADIUS = 2;

/** The most that a network reads, and how far off its mean one counts: what the fit never saw must not decide alone. */
export const MOST_MEASURES = 128;
export const MOST_DEVIATIONS = 3;

/** How many measures of a pose each of these kernels reports. */
export const OUTLINE_MEASURES = 20;
export const SWATCH_MEASURES = 16;
/** Among those, the share of the swatches whose colour has the same name in the frame. */
export const SWATCHES_NAMED = 3;
export const SHAPE_MEASURES = 38;
export const PAINT_MEASURES = 20;
