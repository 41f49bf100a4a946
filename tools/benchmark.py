#!/usr/bin/env python3
"""Times multiplane beside Chromium and Firefox, one after the other, at 1920x1080.

Each scene is an HTML file that animates over ten seconds. One that a browser has to paint again
for each frame says so with <meta name="repaints">. Run it on an idle machine, and compare only
the figures of one run.
"""

import argparse
import os
import statistics
import subprocess
import tempfile
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

import llvmpipe
from harness import BINARY, HEIGHT, SCENES, TURN_SECONDS, WIDTH, Row, build, fastest, table
from peers import BROWSERS, Browser

FRAMES = 100


@dataclass
class Times:
    """Milliseconds for a frame of the animation, and from the file to a PNG."""

    frame: float
    still: float


class Job:
    """A call of the command, with its time in milliseconds and its peak memory in megabytes."""

    def __init__(self, *words: str | Path) -> None:
        self.megabytes = 0.0
        self.time = fastest(lambda: self.run([BINARY, *words, f"--size={WIDTH}x{HEIGHT}"]))

    def run(self, call: list[str | Path]) -> None:
        child = subprocess.Popen(call, stdout=subprocess.DEVNULL)
        _, status, usage = os.wait4(child.pid, 0)
        if status != 0:
            raise SystemExit(f"error: {call} failed")
        self.megabytes = usage.ru_maxrss / 1000


def animate(scene: Path, *options: str) -> Job:
    film = [f"--duration={TURN_SECONDS}", f"--fps={FRAMES / TURN_SECONDS}", "--format=rgba"]
    job = Job("animate", scene, *film, "--output=-", *options)
    job.time /= FRAMES
    return job


def our_times(scene: Path) -> Times:
    with tempfile.TemporaryDirectory() as folder:
        still = Job("render", scene, f"--output={folder}/still.png")
    return Times(animate(scene).time, still.time)


def browser_times(browser: Browser, scene: Path) -> Times:
    still = fastest(lambda: browser.screenshot(scene), browser.clear)
    if 'name="repaints"' in scene.read_text():
        return Times(browser.page_frame_time(), still)
    return Times(browser.compositor_frame_time(), still)


def beside_browsers(scenes: list[Path]) -> None:
    columns = [[our_times(scene) for scene in scenes]]
    for kind in BROWSERS:
        with closing(kind(WIDTH, HEIGHT)) as browser:
            columns.append([browser_times(browser, scene) for scene in scenes])

    for job in ("frame", "still"):
        rows: list[Row] = []
        leads = []
        for scene, *times in zip(scenes, *columns, strict=True):
            own, *others = (getattr(entry, job) for entry in times)
            leads.append(min(others) / own)
            rows.append([scene.stem, own, *others, f"{leads[-1]:.1f}×"])

        rows.append(["geometric mean", "", "", "", f"{statistics.geometric_mean(leads):.1f}×"])
        table([f"ms a {job}", "multiplane", "Chromium", "Firefox", "lead"], rows)


def scaling(scenes: list[Path]) -> None:
    rows: list[Row] = []
    for scene in scenes:
        usual = animate(scene)
        serial = animate(scene, "--threads=1")
        large = animate(scene, "--scale=2")

        speed_up = f"{serial.time / usual.time:.2f}×"
        growth = f"{large.time / usual.time:.1f}×"
        rows.append([scene.stem, usual.time, speed_up, f"{usual.megabytes:.0f}", growth])
    table(["scene", "ms a frame", "all threads over one", "peak MB", "time at 4K"], rows)


def beside_llvmpipe(scenes: list[Path]) -> None:
    rows: list[Row] = []
    for scene in scenes:
        if scene.stem in llvmpipe.SCENES:
            rows.append([scene.stem, animate(scene).time, llvmpipe.frame_time(BINARY, scene)])
    if rows:
        table(["ms a frame", "multiplane", "llvmpipe"], rows)


def main() -> None:
    measures = {"browsers": beside_browsers, "scaling": scaling, "llvmpipe": beside_llvmpipe}
    own_folders = [SCENES / name for name in ("planes", "effects", "sites")]

    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", type=Path, nargs="*", default=own_folders, help="of scenes")
    parser.add_argument("--only", choices=measures, help="print one kind of table")
    parser.add_argument("--alone", dest="only", action="store_const", const="scaling")
    arguments = parser.parse_args()

    build()
    for folder in arguments.folders:
        scenes = sorted(folder.resolve().glob("*.html"))
        if not scenes:
            parser.error(f"{folder} has no .html file")

        print(f"\n## {folder.name}")
        for name, measure in measures.items():
            if arguments.only in (None, name):
                measure(scenes)


if __name__ == "__main__":
    main()
