#!/usr/bin/env python3
"""Times multiplane beside Chromium, Firefox and llvmpipe, one after the other, at 1920x1080.

Each scene is an HTML file that animates over ten seconds. If the folder has an x10/ with larger
scenes of the same names, they are timed too. Run it on an idle machine, and compare only ratios.
"""

import argparse
import os
import statistics
import subprocess
import tempfile
from collections.abc import Sequence
from pathlib import Path

import llvmpipe
import peers
from peers import HEIGHT, TURN_SECONDS, WIDTH, Times, fastest

REPOSITORY = Path(__file__).resolve().parent.parent
BINARY = REPOSITORY / "target/release/multiplane"
FRAMES = 100


class Job:
    """A call of the command, with its time in milliseconds and its peak memory in megabytes."""

    def __init__(self, *words: str | Path) -> None:
        self.megabytes = 0.0
        self.time = fastest(lambda: self.run([BINARY, *words]))

    def run(self, call: list[str | Path]) -> None:
        child = subprocess.Popen(call, stdout=subprocess.DEVNULL)
        _, status, usage = os.wait4(child.pid, 0)
        if status != 0:
            raise SystemExit(f"error: {call} failed")
        self.megabytes = usage.ru_maxrss / 1000


def animate(scene: Path, *options: str) -> Job:
    film = [f"--duration={TURN_SECONDS}", f"--fps={FRAMES / TURN_SECONDS}", "--format=rgba"]
    job = Job("animate", scene, f"--size={WIDTH}x{HEIGHT}", *film, "--output=-", *options)
    job.time /= FRAMES
    return job


def render(scene: Path, size: str = f"{WIDTH}x{HEIGHT}") -> Job:
    with tempfile.TemporaryDirectory() as folder:
        return Job("render", scene, f"--size={size}", f"--output={folder}/still.png")


def table(heads: Sequence[str], rows: Sequence[Sequence[str | float]]) -> None:
    print()
    for row in [heads, ["---"] * len(heads), *rows]:
        cells = (cell if isinstance(cell, str) else f"{cell:.1f}" for cell in row)
        print("|", " | ".join(cells), "|")


def beside_browsers(scenes: list[Path], ours: list[Times]) -> None:
    browsers = [list(peers.chromium(scenes)), list(peers.firefox(scenes))]
    for job in ("frame", "still"):
        rows, leads = [], []
        for scene, *times in zip(scenes, ours, *browsers, strict=True):
            own, *others = (getattr(entry, job) for entry in times)
            leads.append(min(others) / own)
            rows.append([scene.stem, own, *others, f"{leads[-1]:.1f}×"])
        rows.append(["geometric mean", "", "", "", f"{statistics.geometric_mean(leads):.1f}×"])
        table([f"ms a {job}", "multiplane", "Chromium", "Firefox", "lead"], rows)


def scaling(scene: Path, frames: Job) -> list[str | float]:
    # In turns, so that a change in the machine's speed reaches both.
    pairs = [[animate(scene, f"--threads={count}").time for count in (1, 2)] for _ in range(5)]
    speed_up = statistics.median(one / two for one, two in pairs)
    row: list[str | float] = [scene.stem, f"{speed_up:.2f}×", f"{frames.megabytes:.0f}"]
    if (larger := scene.parent / "x10" / scene.name).exists():
        tenfold = animate(larger)
        row += [f"{tenfold.time / frames.time:.1f}×", f"{tenfold.megabytes:.0f}"]
    return row


def growth() -> None:
    """Stills of generated pages, at one size and at ten times that."""
    kinds = [
        ("elements", 20_000, "<div style='padding: 1px; background: teal'></div>"),
        ("rules", 20_000, "<style>.n{0} > p {{ width: {0}px }}</style>"),
        ("words", 30_000, "word{0} "),
    ]
    rows: list[list[str | float]] = []
    with tempfile.TemporaryDirectory() as folder:
        page = Path(folder, "page.html")
        for name, count, unit in kinds:
            rows.append([f"{count:,} {name}"])
            for times in (1, 10):
                markup = "".join(unit.format(index) for index in range(count * times))
                page.write_text(markup.replace("</style><style>", "\n"))
                job = render(page, "800x600")
                rows[-1] += [f"{job.time:.0f}", f"{job.megabytes:.0f}"]
    table(["page", "ms", "peak MB", "ms for ten times", "peak MB for ten times"], rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="the scenes")
    parser.add_argument("--alone", action="store_true", help="leave out the other renderers")
    arguments = parser.parse_args()
    scenes = sorted(arguments.folder.resolve().glob("*.html"))
    if not scenes:
        parser.error(f"{arguments.folder} has no .html file")
    subprocess.run(["cargo", "build", "--release", "--quiet"], cwd=REPOSITORY, check=True)

    frames = {scene: animate(scene) for scene in scenes}
    ours = [Times(frames[scene].time, render(scene).time) for scene in scenes]
    table(
        ["scene", "two threads over one", "peak MB", "time on x10", "peak MB on x10"],
        [scaling(scene, frames[scene]) for scene in scenes],
    )
    small = REPOSITORY / "reftests/rendering-model/card-front.html"
    print(f"\nA small scene takes {render(small, '800x600').time:.1f} ms from start to PNG.")
    growth()
    if not arguments.alone:
        beside_browsers(scenes, ours)
        rows: list[list[str | float]] = [
            [scene.stem, frames[scene].time, llvmpipe.frame_time(BINARY, scene)]
            for scene in scenes
            if scene.stem in llvmpipe.SCENES
        ]
        table(["ms a frame", "multiplane", "llvmpipe"], rows)


if __name__ == "__main__":
    main()
