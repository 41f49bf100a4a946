"""What the benchmarks have in common: the built command, a clock, and tables in Markdown."""

import subprocess
import time
from collections.abc import Callable, Sequence
from pathlib import Path

REPOSITORY = Path(__file__).resolve().parent.parent
SCENES = REPOSITORY / "tools/scenes"
BINARY = REPOSITORY / "target/release/multiplane"

WIDTH = 1920
HEIGHT = 1080
TURN_SECONDS = 10

Row = list[str | float]


def build() -> None:
    subprocess.run(["cargo", "build", "--release", "--quiet"], cwd=REPOSITORY, check=True)


def fastest(job: Callable[[], object], before: Callable[[], object] = lambda: None) -> float:
    """The milliseconds of the fastest of three runs."""
    runs = []
    for _ in range(3):
        before()
        start = time.perf_counter()
        job()
        runs.append(time.perf_counter() - start)
    return min(runs) * 1000


def table(heads: Sequence[str], rows: Sequence[Row]) -> None:
    print()
    for row in [heads, ["---"] * len(heads), *rows]:
        cells = (cell if isinstance(cell, str) else f"{cell:.1f}" for cell in row)
        print("|", " | ".join(cells), "|", flush=True)
