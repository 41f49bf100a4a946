// The list of tests, and which of them are ticked.

const ROW_HEIGHT = 42;

/** Rows past each edge of the list, so that a fast scroll shows no gap. */
const SPARE_ROWS = 8;

/** A test's address within the report. */
function linkTo(test) {
  return `#test=${encodeURIComponent(test.name)}`;
}

function showVerdict(badge, test) {
  const words = { accepted: "ACCEPTED", known: "KNOWN", blank: "BLANK" };
  const isUnexpectedPass = test.verdict === "failed" && test.status === "PASS";

  badge.dataset.verdict = test.verdict;
  badge.textContent = isUnexpectedPass ? "UNEXPECTED PASS" : words[test.verdict] ?? test.status;
  if (test.isEarlier) {
    badge.textContent += " EARLIER";
  }
}

function canBeBlessed(test) {
  return test.verdict === "failed" && test.blessing !== null;
}

/**
 * The ticked tests, kept in the browser's storage so that they survive a reload. A tick is for one
 * picture of a test, and is gone when a later run draws another.
 */
class Ticks {
  #key = `reftest ticks ${location.pathname}`;
  #ticks = new Set();

  constructor(tests) {
    try {
      const stored = new Set(JSON.parse(localStorage.getItem(this.#key)));
      this.set(tests.filter(test => stored.has(test.blessing?.tick)), true);
    } catch {
      // A sandboxed page has no storage, and its ticks last until a reload.
    }
  }

  has(test) {
    return canBeBlessed(test) && this.#ticks.has(test.blessing.tick);
  }

  set(tests, isTicked) {
    for (const test of tests.filter(canBeBlessed)) {
      if (isTicked) {
        this.#ticks.add(test.blessing.tick);
      } else {
        this.#ticks.delete(test.blessing.tick);
      }
    }

    try {
      localStorage.setItem(this.#key, JSON.stringify([...this.#ticks]));
    } catch {
      // As above.
    }
  }
}

/** Only the rows in view exist as elements, so any number of tests is as quick as a screenful. */
class TestList {
  tests = [];
  current;

  #ticks;
  #onTick;
  #scroller = byId("list");

  /** The rows that exist, by test. They are kept while in view, so that the focus stays in them. */
  #rows = new Map();

  constructor(ticks, onTick) {
    this.#ticks = ticks;
    this.#onTick = onTick;
    this.#scroller.onscroll = () => this.draw();
    new ResizeObserver(() => this.draw()).observe(this.#scroller);
  }

  setTests(tests) {
    this.tests = tests;
    this.#rows.clear();
    byId("rows").replaceChildren();
    byId("rows").style.height = `${tests.length * ROW_HEIGHT}px`;
    this.#scroller.scrollTop = 0;
  }

  select(test) {
    this.current = test;

    const scroller = this.#scroller;
    const top = this.tests.indexOf(test) * ROW_HEIGHT;
    const lowestScroll = top + ROW_HEIGHT - scroller.clientHeight;
    scroller.scrollTop = Math.min(top, Math.max(scroller.scrollTop, lowestScroll));
  }

  draw() {
    const { scrollTop, clientHeight } = this.#scroller;
    const first = Math.max(0, Math.floor(scrollTop / ROW_HEIGHT) - SPARE_ROWS);
    const end = Math.ceil((scrollTop + clientHeight) / ROW_HEIGHT) + SPARE_ROWS;
    const inView = this.tests.slice(first, end);

    for (const [test, row] of this.#rows) {
      if (!inView.includes(test)) {
        row.remove();
        this.#rows.delete(test);
      }
    }

    let previous;
    for (const [offset, test] of inView.entries()) {
      let row = this.#rows.get(test);
      if (!row) {
        row = this.#makeRow(test, first + offset);
        this.#rows.set(test, row);
        byId("rows").insertBefore(row, previous ? previous.nextSibling : byId("rows").firstChild);
      }
      this.#updateRow(row, test);
      previous = row;
    }
  }

  #makeRow(test, index) {
    // A manifest's test is named `a/b.html == a/c.html`, and is filed under its scene's folder.
    const scene = test.name.split(/ [=!]= |[?#]/)[0];
    const folder = scene.slice(0, scene.lastIndexOf("/") + 1);
    const file = test.name.slice(folder.length).replace(`= ${folder}`, "= ");

    const box = makeElement("input", { type: "checkbox", ariaLabel: `Tick ${test.name}` });
    box.onchange = () => this.#onTick([test], box.checked);

    const link = makeElement(
      "a",
      { href: linkTo(test), title: test.name },
      makeElement("span", { className: "file" }, file),
      makeElement("span", { className: "badge" }),
      makeElement("span", { className: "folder" }, folder),
    );

    const row = makeElement("li", {}, box, link);
    row.style.top = `${index * ROW_HEIGHT}px`;
    row.style.height = `${ROW_HEIGHT}px`;
    return row;
  }

  #updateRow(row, test) {
    const box = row.querySelector("input");
    box.checked = this.#ticks.has(test);
    box.disabled = !canBeBlessed(test);

    row.ariaCurrent = String(test === this.current);
    showVerdict(row.querySelector(".badge"), test);
  }
}
