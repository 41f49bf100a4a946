"""Times Chromium's software compositor and Firefox's software WebRender on local pages."""

import json
import math
import os
import shutil
import statistics
import tempfile
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

WIDTH, HEIGHT = 1920, 1080
TURN_SECONDS = 10


@dataclass
class Times:
    """Milliseconds for a frame of the animation, and from the file to a PNG."""

    frame: float
    still: float


def fastest(job: Callable[[], object], before: Callable[[], object] = lambda: None) -> float:
    """The milliseconds of the fastest of three runs."""
    runs = []
    for _ in range(3):
        before()
        start = time.perf_counter()
        job()
        runs.append(time.perf_counter() - start)
    return min(runs) * 1000


def program(*names: str) -> str:
    for path in filter(None, map(shutil.which, names)):
        return path
    raise SystemExit(f"error: {names[0]} is not on PATH")


def chromium(scenes: list[Path]) -> Iterator[Times]:
    from playwright.sync_api import sync_playwright

    with sync_playwright() as driver:
        flags = ["--disable-gpu", "--disable-quic", "--disable-background-networking"]
        browser = driver.chromium.launch(executable_path=program("chromium"), args=flags)
        page = browser.new_page(viewport={"width": WIDTH, "height": HEIGHT})
        protocol = page.context.new_cdp_session(page)

        def measure(url: str) -> Times:
            def screenshot() -> None:
                page.goto(url)
                protocol.send("Page.captureScreenshot", {"optimizeForSpeed": True})

            still = fastest(screenshot, lambda: page.goto("about:blank"))
            browser.start_tracing(page=page, categories=["viz"])
            time.sleep(TURN_SECONDS)
            events = json.loads(browser.stop_tracing())["traceEvents"]
            draws = [event for event in events if event["name"] == "DirectRenderer::DrawFrame"]
            stamps = [event["ts"] / 1000 for event in draws if event["ph"] != "E"]
            if len(stamps) < 2:
                return Times(math.inf, still)
            return Times((max(stamps) - min(stamps)) / (len(stamps) - 1), still)

        yield from (measure(scene.as_uri()) for scene in scenes)


def firefox(scenes: list[Path]) -> Iterator[Times]:
    from marionette_driver.marionette import Marionette
    from mozlog.structuredlog import StructuredLogger, set_default_logger

    set_default_logger(StructuredLogger("silent"))
    os.environ.update(MOZ_HEADLESS_WIDTH="4000", MOZ_HEADLESS_HEIGHT="2400")
    with tempfile.TemporaryDirectory() as workspace:
        client = Marionette(
            bin=program("firefox-esr", "firefox"),
            headless=True,
            app_args=["--remote-allow-system-access"],
            prefs={"gfx.webrender.software": True, "network.dns.disabled": True},
            workspace=workspace,
            gecko_log=f"{workspace}/log",
        )
        client.start_session()
        client.set_window_rect(width=WIDTH, height=HEIGHT)
        time.sleep(1)
        inner_width, inner_height = client.execute_script("return [innerWidth, innerHeight]")
        client.set_window_rect(width=2 * WIDTH - inner_width, height=2 * HEIGHT - inner_height)

        # The usual screenshot bypasses WebRender, so this reads what the compositor drew.
        def window() -> str:
            with client.using_context("chrome"):
                png: str = client.execute_script("""
                    const box = gBrowser.selectedBrowser.getBoundingClientRect();
                    const { x, y, width, height } = box, canvas = document.createElement("canvas");
                    Object.assign(canvas, { width, height });
                    const pen = canvas.getContext("2d");
                    pen.drawWindow(window, x, y, width, height, "white", pen.DRAWWINDOW_DRAW_CARET
                        | pen.DRAWWINDOW_DRAW_VIEW | pen.DRAWWINDOW_USE_WIDGET_LAYERS);
                    return canvas.toDataURL();""")
            return png

        # Coming from another file, and not from about:blank, spares it a change of process.
        empty = Path(workspace, "empty.html")
        empty.write_text("<!doctype html>")

        def clear() -> None:
            client.navigate(empty.as_uri())
            time.sleep(1)

        clear()
        blank = len(window())

        def measure(url: str) -> Times:
            def screenshot() -> None:
                client.navigate(url)
                # A page can be loaded before it is first drawn. A window of one colour is small.
                if all(len(window()) < 1.1 * blank for _ in range(100)):
                    raise SystemExit(f"error: Firefox draws nothing for {url}")

            still = fastest(screenshot, clear)
            with client.using_context("chrome"):
                mark = client.execute_script("return windowUtils.startFrameTimeRecording()")
                time.sleep(TURN_SECONDS)
                gaps = client.execute_script(f"return windowUtils.stopFrameTimeRecording({mark})")
            return Times(statistics.fmean(gaps[1:] or [math.inf]), still)

        try:
            yield from (measure(scene.as_uri()) for scene in scenes)
        finally:
            client.quit(in_app=False)
            client.cleanup()
