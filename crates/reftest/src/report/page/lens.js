// The magnifier: the pixels around one spot of both pictures, and that spot's colours.

/** How many pixels are shown on each side of the spot. */
const LENS_REACH = 3;
const LENS_ZOOM = 8;
const LENS_GAP = 6;

const MARK_COLOUR = "#f0c";

function drawLens(pictures, spot) {
  const span = 2 * LENS_REACH + 1;
  const side = span * LENS_ZOOM;
  const middle = LENS_REACH * LENS_ZOOM;

  const lens = Object.assign(byId("lens"), { width: 2 * side + LENS_GAP, height: side });
  const context = lens.getContext("2d");
  context.imageSmoothingEnabled = false;

  for (const [index, picture] of [pictures.expected, pictures.actual].entries()) {
    const left = index * (side + LENS_GAP);
    if (picture) {
      context.drawImage(picture, spot.x - LENS_REACH, spot.y - LENS_REACH, span, span, left, 0, side, side);
    }
    context.strokeStyle = "#8888";
    context.strokeRect(left + 0.5, 0.5, side - 1, side - 1);
    context.strokeStyle = MARK_COLOUR;
    context.strokeRect(left + middle - 0.5, middle - 0.5, LENS_ZOOM + 1, LENS_ZOOM + 1);
  }

  byId("pixel").textContent = [
    `at ${spot.x}, ${spot.y}`,
    `expected ${colourAt(pictures.expected, spot)}`,
    `actual   ${colourAt(pictures.actual, spot)}`,
  ].join("\n");
}

function colourAt(picture, { x, y }) {
  if (!picture || x >= picture.width || y >= picture.height) {
    return "none";
  }

  const context = new OffscreenCanvas(1, 1).getContext("2d", { willReadFrequently: true });
  context.drawImage(picture, -x, -y);
  try {
    const channels = [...context.getImageData(0, 0, 1, 1).data];
    return channels.map(channel => String(channel).padStart(3)).join(" ");
  } catch {
    // A page that was opened as a file may show the files beside it, but not read them.
    return "(needs --review)";
  }
}
