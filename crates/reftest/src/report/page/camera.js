// Which part of a picture is in view. Every pane shares one camera, so they move together.

const MIN_ZOOM = 1 / 64;
const MAX_ZOOM = 64;

/** The space that is left around what is brought into view, in pixels of the screen. */
const MARGIN = 16;

/** A small picture or region is enlarged no further than this, so that it keeps its context. */
const MAX_AUTOMATIC_ZOOM = 4;

/** Below this, text cannot be read, and it is better to show a part of a tall picture. */
const LEGIBLE_ZOOM = 0.5;

function clamp(value, low, high) {
  return Math.min(Math.max(value, low), high);
}

class Camera {
  /** Pixels of the screen to one of the picture. */
  zoom = 1;

  /** The point of the picture that is in the middle of a pane. */
  centre = { x: 0, y: 0 };

  pane = { width: 1, height: 1 };
  picture = { width: 1, height: 1 };

  /** Where a point of the picture is in a pane. The corner is on a whole pixel, to stay sharp. */
  toPane({ x, y }) {
    return {
      x: Math.round(this.pane.width / 2 - this.centre.x * this.zoom) + x * this.zoom,
      y: Math.round(this.pane.height / 2 - this.centre.y * this.zoom) + y * this.zoom,
    };
  }

  toPicture({ x, y }) {
    const corner = this.toPane({ x: 0, y: 0 });
    return { x: (x - corner.x) / this.zoom, y: (y - corner.y) / this.zoom };
  }

  /** The first view of a test: the whole picture if that is legible, or else its first change. */
  showFirst(region) {
    this.showWhole();
    if (this.zoom >= LEGIBLE_ZOOM) {
      return;
    }

    this.zoom = this.#zoomToHold(this.picture.width, 1);
    this.#lookAt(region ?? { left: 0, top: 0, right: 0, bottom: 0 });
  }

  showWhole() {
    this.zoom = this.#zoomToHold(this.picture.width, this.picture.height);
    this.#keepInView();
  }

  showRegion(region) {
    const context = 2 * MARGIN;
    this.zoom = this.#zoomToHold(region.right - region.left + context, region.bottom - region.top + context);
    this.#lookAt(region);
  }

  /** Zooms, and keeps the point of the picture that is at `anchor` in the pane where it is. */
  zoomTo(zoom, anchor = { x: this.pane.width / 2, y: this.pane.height / 2 }) {
    const fixed = this.toPicture(anchor);
    this.zoom = clamp(zoom, MIN_ZOOM, MAX_ZOOM);

    const moved = this.toPane(fixed);
    this.pan(anchor.x - moved.x, anchor.y - moved.y);
  }

  pan(dx, dy) {
    this.centre.x -= dx / this.zoom;
    this.centre.y -= dy / this.zoom;
    this.#keepInView();
  }

  /** An enlargement is a whole number, so that all the picture's pixels are one size. */
  #zoomToHold(width, height) {
    const across = (this.pane.width - 2 * MARGIN) / width;
    const down = (this.pane.height - 2 * MARGIN) / height;
    const zoom = clamp(Math.min(across, down), MIN_ZOOM, MAX_AUTOMATIC_ZOOM);
    return zoom > 1 ? Math.floor(zoom) : zoom;
  }

  /** Centres a region, or puts its top in view if it is taller than the pane. */
  #lookAt(region) {
    const halfPane = (this.pane.height / 2 - MARGIN) / this.zoom;
    this.centre = {
      x: (region.left + region.right) / 2,
      y: Math.min((region.top + region.bottom) / 2, region.top + halfPane),
    };
    this.#keepInView();
  }

  #keepInView() {
    this.centre.x = this.#limit(this.centre.x, this.pane.width, this.picture.width);
    this.centre.y = this.#limit(this.centre.y, this.pane.height, this.picture.height);
  }

  #limit(centre, paneLength, pictureLength) {
    const halfPane = (paneLength / 2 - MARGIN) / this.zoom;
    if (2 * halfPane >= pictureLength) {
      return pictureLength / 2;
    }
    return clamp(centre, halfPane, pictureLength - halfPane);
  }
}
