import type { ImagePoint } from "../../measure/types.js";

export interface Size {
  readonly width: number;
  readonly height: number;
}

/** Between the pixels of an image and those of a view that it covers, cropped about its middle. */
export class ImageFit {
  /** View pixels in one of the image. */
  readonly zoom: number;

  constructor(
    private readonly image: Size,
    private readonly view: Size,
  ) {
    this.zoom = Math.max(view.width / image.width, view.height / image.height);
  }

  /** The share of the image's width and height that is seen. */
  get visibleShare(): [x: number, y: number] {
    const { image, view, zoom } = this;
    return [view.width / zoom / image.width, view.height / zoom / image.height];
  }

  toView([x, y]: ImagePoint): ImagePoint {
    const { image, view, zoom } = this;
    return [(x - image.width / 2) * zoom + view.width / 2, (y - image.height / 2) * zoom + view.height / 2];
  }

  /** A place outside the view counts as one on its border, so that no point is dragged out of reach. */
  toImage([x, y]: ImagePoint): ImagePoint {
    const { image, view, zoom } = this;
    const convert = (value: number, viewSide: number, imageSide: number): number =>
      (Math.min(Math.max(value, 0), viewSide) - viewSide / 2) / zoom + imageSide / 2;
    return [convert(x, view.width, image.width), convert(y, view.height, image.height)];
  }
}
