// Joins the list, the viewer and the keys, and speaks to the server of `--review`.

const report = JSON.parse(byId("results").textContent);

/** An accepted test stays among the failures, so that the list does not move under the reviewer. */
const GROUPS = [
  { label: "All", verdicts: ["failed", "accepted", "blank", "known", "skipped", "passed"] },
  { label: "Failed", verdicts: ["failed", "accepted"] },
  { label: "Known", verdicts: ["known"] },
  { label: "Skipped", verdicts: ["skipped"] },
  { label: "Passed", verdicts: ["blank", "passed"] },
];

const ticks = new Ticks(report.tests);
const list = new TestList(ticks, tick);
const viewer = new Viewer();

let group = GROUPS[0];
let isServed = report.isServed;
let isAccepting = false;

// Choosing a test

function applyFilter() {
  const text = byId("filter").value.toLowerCase();
  const isListed = test => group.verdicts.includes(test.verdict) && test.name.toLowerCase().includes(text);
  list.setTests(report.tests.filter(isListed));

  for (const button of byId("groups").children) {
    button.ariaPressed = String(button.value === group.label);
  }
  select(list.tests.includes(list.current) ? list.current : list.tests[0]);
  updateAll();
}

function followLink() {
  const name = new URLSearchParams(location.hash.slice(1)).get("test");
  const test = report.tests.find(test => test.name === name);

  if (test && list.tests.includes(test)) {
    select(test);
    return;
  }
  list.current = test;
  group = GROUPS[0];
  byId("filter").value = "";
  applyFilter();
}

function stepTest(step) {
  const test = list.tests[list.tests.indexOf(list.current) + step];
  if (test) {
    select(test);
  }
}

function select(test) {
  list.select(test);
  describe(test);
  updateVerdicts();
  viewer.show(test);

  if (test) {
    history.replaceState(null, "", linkTo(test));
  }
}

// Describing it

function describe(test) {
  document.querySelector("main header").hidden = !test;
  byId("warnings").hidden = !test?.warnings.length;
  if (!test) {
    return;
  }

  Object.assign(byId("name"), { textContent: test.name, href: linkTo(test) });
  byId("title").textContent = test.title;
  byId("message").textContent = test.message;
  describeFigures(test.figures);

  byId("warning-count").textContent = counted(test.warnings.length, "warning");
  byId("warning-text").textContent = test.warnings.map(index => report.warnings[index]).join("\n");
}

function describeFigures(figures) {
  byId("figures").textContent = "";
  byId("fuzzy").textContent = "";
  if (!figures) {
    return;
  }

  const { pixels, largest, similarity } = figures;
  byId("figures").textContent =
    `${counted(pixels, "pixel")} · largest difference ${largest} · similarity ${similarity.toFixed(4)}`;
  if (pixels > 0) {
    byId("fuzzy").textContent = `<meta name="fuzzy" content="maxDifference=0-${largest};totalPixels=0-${pixels}">`;
  }
}

// Keeping the page up to date

function updateVerdicts() {
  list.draw();
  if (list.current) {
    showVerdict(byId("status"), list.current);
    byId("accept").disabled = isAccepting || !canBeBlessed(list.current);
  }
}

function updateTicks() {
  const blessable = list.tests.filter(canBeBlessed);
  const tickedCount = blessable.filter(test => ticks.has(test)).length;
  byId("tick-all-label").hidden = blessable.length === 0;
  byId("tick-all").checked = tickedCount > 0 && tickedCount === blessable.length;
  byId("tick-all").indeterminate = tickedCount > 0 && tickedCount < blessable.length;
  byId("tick-all-text").textContent = `Tick all (${tickedCount} of ${blessable.length})`;

  const ticked = tickedTests();
  byId("command").value = blessCommand(ticked);
  byId("copy").disabled = ticked.length === 0;
  byId("accept-ticked").disabled = ticked.length === 0;
}

function updateAll() {
  const acceptedCount = report.tests.filter(test => test.verdict === "accepted").length;
  const hasAccepted = report.isServed && acceptedCount > 0;
  byId("summary").textContent = report.summary + (hasAccepted ? `; ${acceptedCount} accepted` : "");

  for (const id of ["accept", "accept-ticked", "finish"]) {
    byId(id).hidden = !isServed;
  }
  updateVerdicts();
  updateTicks();
}

// Ticking

function tick(tests, isTicked) {
  ticks.set(tests, isTicked);
  updateAll();
}

function tickedTests() {
  return report.tests.filter(test => ticks.has(test));
}

/** Failures that are left from an earlier run are blessed with that run's paths and options. */
function blessCommand(tests) {
  const commands = [];
  for (const [index, start] of report.commands.entries()) {
    const own = tests.filter(test => test.blessing.command === index);
    if (own.length > 0) {
      commands.push([start, ...own.map(test => test.blessing.argument)].join(" "));
    }
  }
  return commands.join(" && ");
}

async function copyCommand() {
  byId("command").select();
  try {
    await navigator.clipboard.writeText(byId("command").value);
    notify("The command is copied.");
  } catch {
    notify("The command is selected; copy it with Ctrl+C.");
  }
}

// Accepting

/** Asks the server to do something. Says why if it did not, and gives whether it did. */
async function post(address) {
  try {
    const response = await fetch(address, { method: "POST" });
    if (!response.ok) {
      notify(await response.text(), { isProblem: true });
    }
    return response.ok;
  } catch {
    notify("The review has ended. Run cargo reftest --review again.", { isProblem: true });
    return false;
  }
}

/** Stops at the first that is refused. Gives whether all were accepted. */
async function accept(tests) {
  if (isAccepting) {
    return false;
  }

  isAccepting = true;
  let count = 0;
  for (const test of tests) {
    notify(`Accepting ${test.name}…`);
    updateVerdicts();
    if (!await post(`accept/${test.index}`)) {
      break;
    }
    test.verdict = "accepted";
    count += 1;
  }
  isAccepting = false;
  updateAll();

  const areAllAccepted = count === tests.length;
  if (areAllAccepted) {
    const left = report.tests.filter(test => test.verdict === "failed").length;
    notify(`Accepted ${count === 1 ? tests[0].name : counted(count, "picture")}. ${counted(left, "failure")} left.`);
  }
  return areAllAccepted;
}

async function acceptAndGoOn() {
  if (!isServed) {
    notify("To accept with one key, run cargo reftest --review. Here, X ticks a test.");
    return;
  }

  // Only a picture that is on the screen can be accepted, however fast the key is pressed.
  const test = viewer.shown;
  if (!test || test.verdict !== "failed") {
    return;
  }
  if (!canBeBlessed(test)) {
    notify("A new reference would not mend this test, so it cannot be accepted.");
    return;
  }
  if (!await accept([test])) {
    return;
  }

  const index = list.tests.indexOf(test);
  const others = [...list.tests.slice(index + 1), ...list.tests.slice(0, index)];
  const next = others.find(other => other.verdict === "failed");
  if (next && list.current === test) {
    select(next);
  }
}

async function finish() {
  if (await post("finish")) {
    isServed = false;
    updateAll();
    notify("The review has ended. You can close this page.");
  }
}

// Keys and buttons

const KEYS = {
  "j": () => stepTest(1),
  "k": () => stepTest(-1),
  "n": () => viewer.stepRegion(1),
  "p": () => viewer.stepRegion(-1),
  "o": () => viewer.toggleOutlines(),
  "f": () => viewer.showWhole(),
  "+": () => viewer.stepZoom(1),
  "=": () => viewer.stepZoom(1),
  "-": () => viewer.stepZoom(-1),
  "0": () => viewer.zoomTo(1),
  "x": () => list.current && tick([list.current], !ticks.has(list.current)),
  "X": () => byId("tick-all").click(),
  // A key that is held down would accept pictures faster than anyone can see them.
  "a": event => event.repeat || acceptAndGoOn(),
  "/": () => byId("filter").focus(),
  "?": () => byId("keys").togglePopover(),
};

const ARROWS = {
  ArrowLeft: { x: -1, y: 0 },
  ArrowRight: { x: 1, y: 0 },
  ArrowUp: { x: 0, y: -1 },
  ArrowDown: { x: 0, y: 1 },
};

function handleKey(event) {
  if (event.ctrlKey || event.metaKey || event.altKey) {
    return;
  }

  const arrow = ARROWS[event.key];
  if (event.target === byId("filter")) {
    if (event.key !== "Escape" && event.key !== "Enter") {
      return;
    }
    byId("filter").blur();
  } else if (arrow && event.target === byId("stage")) {
    const distance = event.shiftKey ? 10 : 1;
    viewer.moveSpot(arrow.x * distance, arrow.y * distance);
  } else if (Object.hasOwn(KEYS, event.key)) {
    KEYS[event.key](event);
  } else {
    return;
  }
  event.preventDefault();
}

function addGroupButtons() {
  for (const own of GROUPS) {
    const count = report.tests.filter(test => own.verdicts.includes(test.verdict)).length;
    const button = makeElement("button", { value: own.label, hidden: count === 0 }, `${own.label} ${count}`);
    button.onclick = () => {
      group = own;
      applyFilter();
    };
    byId("groups").append(button);
  }
}

function listen() {
  for (const button of byId("views").children) {
    button.onclick = () => viewer.setView(button.dataset.view);
    button.title = `Key ${button.dataset.key}`;
    KEYS[button.dataset.key] = button.onclick;
  }

  byId("previous-region").onclick = KEYS["p"];
  byId("next-region").onclick = KEYS["n"];
  byId("outlines").onclick = KEYS["o"];
  byId("zoom-out").onclick = KEYS["-"];
  byId("zoom-in").onclick = KEYS["+"];
  byId("zoom").onclick = KEYS["0"];
  byId("fit").onclick = KEYS["f"];
  byId("slider").oninput = () => viewer.draw();

  byId("filter").oninput = applyFilter;
  byId("tick-all").onchange = event => tick(list.tests, event.target.checked);
  byId("copy").onclick = copyCommand;
  byId("accept").onclick = acceptAndGoOn;
  byId("accept-ticked").onclick = () => accept(tickedTests());
  byId("finish").onclick = finish;

  addEventListener("keydown", handleKey);
  addEventListener("hashchange", followLink);
}

addGroupButtons();
listen();
followLink();
