import type { ImagePoint } from "../../measure/types.js";

export interface Size {
  readonly width: number;
  readonly height: number;
}

export const FIT_MODES = ["cover", "contain"] as const;

/** As CSS's `object-fit`: the image fills the view and is cropped, or is shown whole with a border. */
export type ImageFitMode = (typeof FIT_MODES)[number];

/** Of an image's width and height, the share that a view spans. */
export type Share = readonly [x: number, y: number];

/** Between the pixels of an image and those of a view with the same middle. */
export class ImageFit {
  /** View pixels in one of the image. */
  readonly zoom: number;

  constructor(
    private readonly image: Size,
    private readonly view: Size,
    mode: ImageFitMode,
  ) {
    this.zoom = Math[mode === "cover" ? "max" : "min"](view.width / image.width, view.height / image.height);
  }

  get visibleShare(): Share {
    const { image, view, zoom } = this;
    return [view.width / zoom / image.width, view.height / zoom / image.height];
  }

  toView([x, y]: ImagePoint): ImagePoint {
    const { image, view, zoom } = this;
    return [(x - image.width / 2) * zoom + view.width / 2, (y - image.height / 2) * zoom + view.height / 2];
  }

  /** A place outside the view or the image counts as one on its border, so that no point is dragged out of reach. */
  toImage([x, y]: ImagePoint): ImagePoint {
    const { image, view, zoom } = this;
    const convert = (value: number, viewSide: number, imageSide: number): number => {
      const reach = Math.min(viewSide / zoom, imageSide) / 2;
      return Math.min(Math.max((value - viewSide / 2) / zoom, -reach), reach) + imageSide / 2;
    };
    return [convert(x, view.width, image.width), convert(y, view.height, image.height)];
  }
}
