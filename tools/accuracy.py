#!/usr/bin/env python3
"""Counts the pixels in which multiplane, Chromium and Firefox differ from a ray tracer.

Each scene of tools/scenes/exact has a picture beside it, traced with 256 rays in each edge pixel.
"""

import io
import subprocess
from collections import Counter
from collections.abc import Callable
from contextlib import closing
from pathlib import Path

import numpy as np
from PIL import Image

from harness import BINARY, SCENES, Row, build, table
from peers import BROWSERS

# A pixel is wrong if a channel is further off than this many levels.
THRESHOLD = 32


def our_screenshot(scene: Path) -> bytes:
    return subprocess.check_output([BINARY, "render", scene, "--output=-"])


def wrong_pixels(screenshot: Callable[[Path], bytes]) -> Counter[str]:
    """For each family of scenes."""
    counts: Counter[str] = Counter()
    for scene in sorted((SCENES / "exact").glob("*.html")):
        drawn = np.asarray(Image.open(io.BytesIO(screenshot(scene))).convert("RGB"), np.int16)
        traced = np.asarray(Image.open(scene.with_suffix(".png")).convert("RGBA"))

        is_off = np.abs(drawn - traced[..., :3]).max(axis=2) > THRESHOLD
        is_known = traced[..., 3] > 0
        family = scene.stem.partition("-")[0]
        counts[family] += int((is_off & is_known).sum())
    return counts


def main() -> None:
    build()
    columns = [wrong_pixels(our_screenshot)]
    for kind in BROWSERS:
        with closing(kind(800, 600)) as browser:
            columns.append(wrong_pixels(browser.screenshot))

    rows: list[Row] = []
    for family in columns[0]:
        rows.append([family, *(f"{counts[family]:,}" for counts in columns)])
    table(["family", "multiplane", "Chromium", "Firefox"], rows)


if __name__ == "__main__":
    main()
