/** Of the files that an image sequence plays. */
export const IMAGE_EXTENSIONS = [
  "png",
  "jpg",
  "jpeg",
  "webp",
  "avif",
  "gif",
  "tif",
  "tiff",
  "bmp",
  "pgm",
  "ppm",
  "pnm",
];
