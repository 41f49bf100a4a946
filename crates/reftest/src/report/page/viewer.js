// Shows the pictures of one test, in one pane or in two.

const BLINK_MILLISECONDS = 500;

/** How far a wheel turns to double the zoom. */
const WHEEL_PER_DOUBLING = 200;

/** The gap between a change and its outline, which would otherwise hide it. */
const OUTLINE_GAP = 4;

const CAPTIONS = { actual: "Actual", expected: "Expected", difference: "Difference" };

/** A picture's address is a URL, or else `#` and the ID of the element that holds one. */
async function loadPicture(address) {
  if (!address) {
    return undefined;
  }

  const picture = new Image();
  const loaded = new Promise(resolve => {
    picture.onload = () => resolve(picture);
    picture.onerror = () => resolve(undefined);
  });
  picture.src = address.startsWith("#") ? byId(address.slice(1)).textContent : address;
  return loaded;
}

/** What shows through a transparent pixel. */
function makeChequers() {
  const tile = new OffscreenCanvas(16, 16);
  const context = tile.getContext("2d");
  context.fillStyle = "#fff";
  context.fillRect(0, 0, 16, 16);
  context.fillStyle = "#ddd";
  context.fillRect(0, 0, 8, 8);
  context.fillRect(8, 8, 8, 8);
  return tile;
}

class Viewer {
  /** The test whose actual picture is on the screen, if one is. */
  shown;

  #wanted;
  #pictures = {};
  #regions = [];
  #regionIndex = -1;

  #view = "both";
  #hasOutlines = true;
  #blinksExpected = false;
  #spot = { x: 0, y: 0 };

  #camera = new Camera();
  #chequers = makeChequers();
  #panes = [...byId("stage").children];

  /** Places the camera again when a pane changes size, until the reviewer moves it by hand. */
  #framing;

  constructor() {
    for (const pane of this.#panes) {
      this.#listenToPointer(pane.querySelector("canvas"));
    }
    new ResizeObserver(() => this.draw()).observe(byId("stage"));

    setInterval(() => {
      if (this.#view === "blink") {
        this.#blinksExpected = !this.#blinksExpected;
        this.draw();
      }
    }, BLINK_MILLISECONDS);
  }

  async show(test) {
    this.#wanted = test;
    this.shown = undefined;

    const addresses = test?.pictures ?? {};
    const [actual, expected, difference] = await Promise.all(
      [addresses.actual, addresses.expected, addresses.difference].map(loadPicture),
    );
    if (this.#wanted !== test) {
      return;
    }

    for (const id of ["tools", "stage", "facts"]) {
      byId(id).hidden = !actual;
    }
    byId("no-picture").hidden = Boolean(actual);
    if (!actual) {
      byId("no-picture").textContent = whyNoPicture(test);
      return;
    }

    this.shown = test;
    this.#pictures = { actual, expected, difference };
    this.#regions = test.regions;
    this.#regionIndex = -1;
    this.#camera.picture = {
      width: Math.max(actual.width, expected?.width ?? 0),
      height: Math.max(actual.height, expected?.height ?? 0),
    };
    this.#pointInto(this.#regions[0]);
    this.#frame(() => this.#camera.showFirst(this.#regions[0]));
  }

  setView(view) {
    this.#view = view;
    this.draw();
  }

  toggleOutlines() {
    this.#hasOutlines = !this.#hasOutlines;
    this.draw();
  }

  /** Goes to the next changed region, or with -1 to the one before. */
  stepRegion(step) {
    const count = this.#regions.length;
    if (count === 0) {
      return;
    }

    const from = this.#regionIndex === -1 && step < 0 ? count : this.#regionIndex;
    this.#regionIndex = (from + step + count) % count;

    const region = this.#regions[this.#regionIndex];
    this.#pointInto(region);
    this.#frame(() => this.#camera.showRegion(region));
  }

  showWhole() {
    this.#regionIndex = -1;
    this.#frame(() => this.#camera.showWhole());
  }

  /** Goes to the next power of two, or with -1 to the one before. */
  stepZoom(step) {
    const level = Math.log2(this.#camera.zoom);
    this.zoomTo(2 ** (step > 0 ? Math.floor(level) + 1 : Math.ceil(level) - 1));
  }

  zoomTo(zoom, anchor) {
    this.#camera.zoomTo(zoom, anchor);
    this.#frame(undefined);
  }

  moveSpot(dx, dy) {
    this.#pointAt({ x: this.#spot.x + dx, y: this.#spot.y + dy });
  }

  draw() {
    if (!this.shown) {
      return;
    }

    // With no reference, there is one picture to show and nothing to choose.
    const view = this.#pictures.expected ? this.#view : "actual";
    const [first, second] = this.#panes;
    second.hidden = view !== "both";
    byId("slider").hidden = view !== "slider";

    const captionHeight = first.querySelector("figcaption").offsetHeight;
    this.#camera.pane = { width: first.clientWidth, height: first.clientHeight - captionHeight };
    this.#framing?.();

    if (view === "both") {
      this.#drawPane(first, "expected");
      this.#drawPane(second, "actual");
    } else if (view === "blink") {
      this.#drawPane(first, this.#blinksExpected ? "expected" : "actual");
    } else if (view === "slider") {
      this.#drawSlider(first);
    } else {
      this.#drawPane(first, view);
    }
    this.#updateTools(view);
  }

  #frame(framing) {
    this.#framing = framing;
    this.draw();
  }

  #drawPane(pane, role) {
    const picture = this.#pictures[role];
    const size = picture ? `${picture.width} × ${picture.height}` : "none";
    const context = this.#clear(pane, `${CAPTIONS[role]} · ${size}`);

    this.#drawPicture(context, picture);
    this.#drawOutlines(context);
  }

  #drawSlider(pane) {
    const { width, height } = this.#camera.pane;
    const split = Math.round(byId("slider").value * width);
    const context = this.#clear(pane, "Expected on the left, actual on the right");

    this.#drawPicture(context, this.#pictures.actual);
    context.save();
    context.beginPath();
    context.rect(0, 0, split, height);
    context.clip();
    context.clearRect(0, 0, split, height);
    this.#drawPicture(context, this.#pictures.expected);
    context.restore();

    this.#drawOutlines(context);
    context.fillStyle = MARK_COLOUR;
    context.fillRect(split, 0, 1, height);
  }

  /** Empties a pane, and gives a context whose unit is the CSS pixel. */
  #clear(pane, caption) {
    pane.querySelector("figcaption").textContent = caption;

    // A canvas that was stretched by half a pixel to fill its pane would be blurred beside its twin.
    const { width, height } = this.#camera.pane;
    const canvas = pane.querySelector("canvas");
    canvas.width = Math.round(width * devicePixelRatio);
    canvas.height = Math.round(height * devicePixelRatio);
    canvas.style.width = `${canvas.width / devicePixelRatio}px`;
    canvas.style.height = `${canvas.height / devicePixelRatio}px`;

    const context = canvas.getContext("2d");
    context.scale(devicePixelRatio, devicePixelRatio);
    return context;
  }

  #drawPicture(context, picture) {
    if (!picture) {
      return;
    }

    const { zoom } = this.#camera;
    const corner = this.#camera.toPane({ x: 0, y: 0 });
    const area = [corner.x, corner.y, Math.round(picture.width * zoom), Math.round(picture.height * zoom)];

    context.fillStyle = context.createPattern(this.#chequers, "repeat");
    context.fillRect(...area);

    context.imageSmoothingEnabled = zoom < 1;
    context.imageSmoothingQuality = "high";
    context.drawImage(picture, ...area);
  }

  #drawOutlines(context) {
    if (!this.#hasOutlines) {
      return;
    }

    context.strokeStyle = MARK_COLOUR;
    for (const [index, region] of this.#regions.entries()) {
      const start = this.#camera.toPane({ x: region.left, y: region.top });
      const end = this.#camera.toPane({ x: region.right, y: region.bottom });

      context.lineWidth = index === this.#regionIndex ? 3 : 1.5;
      context.strokeRect(
        start.x - OUTLINE_GAP,
        start.y - OUTLINE_GAP,
        end.x - start.x + 2 * OUTLINE_GAP,
        end.y - start.y + 2 * OUTLINE_GAP,
      );
    }
  }

  #updateTools(view) {
    for (const button of byId("views").children) {
      button.ariaPressed = String(button.dataset.view === view);
      button.disabled = !this.#pictures.expected && button.dataset.view !== "actual";
    }

    const count = this.#regions.length;
    const isAtRegion = this.#regionIndex >= 0;
    byId("changes").hidden = count === 0;
    byId("outlines").ariaPressed = String(this.#hasOutlines);
    byId("outlines").textContent = isAtRegion ? `Change ${this.#regionIndex + 1} of ${count}` : counted(count, "change");
    byId("zoom").textContent = `${Math.round(this.#camera.zoom * 100)}%`;
  }

  /** Puts the magnifier on a pixel that changed. */
  #pointInto(region) {
    this.#pointAt(region?.sample ?? { x: 0, y: 0 });
  }

  #pointAt({ x, y }) {
    const { width, height } = this.#camera.picture;
    this.#spot = { x: clamp(Math.floor(x), 0, width - 1), y: clamp(Math.floor(y), 0, height - 1) };
    drawLens(this.#pictures, this.#spot);
  }

  #pan(dx, dy) {
    this.#camera.pan(dx, dy);
    this.#frame(undefined);
  }

  #listenToPointer(canvas) {
    canvas.onpointerdown = event => canvas.setPointerCapture(event.pointerId);

    canvas.onpointermove = event => {
      if (canvas.hasPointerCapture(event.pointerId)) {
        this.#pan(event.movementX, event.movementY);
      } else {
        this.#pointAt(this.#camera.toPicture({ x: event.offsetX, y: event.offsetY }));
      }
    };

    // A pinch on a touchpad arrives as the wheel with Ctrl.
    canvas.onwheel = event => {
      event.preventDefault();
      if (event.ctrlKey || event.metaKey) {
        const factor = 2 ** (-event.deltaY / WHEEL_PER_DOUBLING);
        this.zoomTo(this.#camera.zoom * factor, { x: event.offsetX, y: event.offsetY });
      } else {
        this.#pan(-event.deltaX, -event.deltaY);
      }
    };
  }
}

function whyNoPicture(test) {
  if (!test) {
    return "No test is listed.";
  }
  if (test.pictures.actual) {
    return "Its pictures cannot be loaded. Keep this page in the folder that the run wrote.";
  }
  if (test.verdict === "failed") {
    return "There is no picture of this test.";
  }
  return "Pictures are kept only for failures.";
}
