"""Chromium's software compositor and Firefox's software WebRender, behind one interface."""

import base64
import json
import os
import shutil
import statistics
import tempfile
import time
from contextlib import suppress
from pathlib import Path
from typing import Protocol

from harness import TURN_SECONDS

# A compositor goes on showing stale content while the page is painted again, so for a scene that
# repaints, the page counts its own frames.
COUNT_PAGE_FRAMES = f"""async () => {{
    const start = performance.now();
    let frames = 0;
    for (; performance.now() - start < {TURN_SECONDS * 1000}; frames++) {{
        await new Promise(requestAnimationFrame);
    }}
    return (performance.now() - start) / frames;
}}"""


class Browser(Protocol):
    def clear(self) -> None:
        """Leaves the last scene, and waits until the browser is idle."""

    def screenshot(self, scene: Path) -> bytes:
        """Opens a scene, and gives its first picture as a PNG."""

    def page_frame_time(self) -> float:
        """The mean milliseconds between the animation frames of the open page, over one turn."""

    def compositor_frame_time(self) -> float:
        """The same for the frames that the compositor drew."""

    def close(self) -> None: ...


def program(*names: str) -> str:
    for path in filter(None, map(shutil.which, names)):
        return path
    raise SystemExit(f"error: {names[0]} is not on PATH")


class Chromium:
    def __init__(self, width: int, height: int) -> None:
        from playwright.sync_api import sync_playwright

        flags = ["--disable-gpu", "--disable-quic", "--disable-background-networking"]
        self.driver = sync_playwright().start()
        self.browser = self.driver.chromium.launch(executable_path=program("chromium"), args=flags)
        self.page = self.browser.new_page(viewport={"width": width, "height": height})
        self.protocol = self.page.context.new_cdp_session(self.page)

    def clear(self) -> None:
        self.page.goto("about:blank")

    def screenshot(self, scene: Path) -> bytes:
        from playwright.sync_api import Error

        self.page.goto(scene.as_uri())

        # A page can be loaded before it has a surface to capture.
        for _ in range(100):
            with suppress(Error):
                answer = self.protocol.send("Page.captureScreenshot", {"optimizeForSpeed": True})
                return base64.b64decode(answer["data"])
        raise SystemExit(f"error: Chromium draws nothing for {scene}")

    def page_frame_time(self) -> float:
        return float(self.page.evaluate(COUNT_PAGE_FRAMES))

    def compositor_frame_time(self) -> float:
        self.browser.start_tracing(page=self.page, categories=["viz"])
        time.sleep(TURN_SECONDS)
        events = json.loads(self.browser.stop_tracing())["traceEvents"]

        draws = [event for event in events if event["name"] == "DirectRenderer::DrawFrame"]
        stamps: list[float] = [event["ts"] / 1000 for event in draws if event["ph"] != "E"]
        if len(stamps) < 2:
            return float("inf")
        return (max(stamps) - min(stamps)) / (len(stamps) - 1)

    def close(self) -> None:
        self.browser.close()
        self.driver.stop()


class Firefox:
    # The usual screenshot bypasses WebRender, so this reads what the compositor drew.
    READ_WINDOW = """
        const { x, y, width, height } = gBrowser.selectedBrowser.getBoundingClientRect();
        const canvas = Object.assign(document.createElement("canvas"), { width, height });
        const pen = canvas.getContext("2d");
        pen.drawWindow(window, x, y, width, height, "white", pen.DRAWWINDOW_DRAW_CARET
            | pen.DRAWWINDOW_DRAW_VIEW | pen.DRAWWINDOW_USE_WIDGET_LAYERS);
        return canvas.toDataURL();"""

    def __init__(self, width: int, height: int) -> None:
        from marionette_driver.marionette import Marionette
        from mozlog.structuredlog import StructuredLogger, set_default_logger

        set_default_logger(StructuredLogger("silent"))
        os.environ.update(MOZ_HEADLESS_WIDTH="4000", MOZ_HEADLESS_HEIGHT="2400")
        self.workspace = tempfile.TemporaryDirectory()
        self.client = Marionette(
            bin=program("firefox-esr", "firefox"),
            headless=True,
            app_args=["--remote-allow-system-access"],
            prefs={"gfx.webrender.software": True, "network.dns.disabled": True},
            workspace=self.workspace.name,
            gecko_log=f"{self.workspace.name}/log",
        )
        self.client.start_session()

        # The size is the window's, so what its frame takes is added.
        self.client.set_window_rect(width=width, height=height)
        time.sleep(1)
        inner_width, inner_height = self.client.execute_script("return [innerWidth, innerHeight]")
        self.client.set_window_rect(width=2 * width - inner_width, height=2 * height - inner_height)

        # Coming from another file, and not from about:blank, spares it a change of process.
        self.empty = Path(self.workspace.name, "empty.html")
        self.empty.write_text("<!doctype html>")
        self.clear()
        self.blank = self.window()

    def window(self) -> bytes:
        with self.client.using_context("chrome"):
            url = self.client.execute_script(self.READ_WINDOW)
        return base64.b64decode(url.partition(",")[2])

    def clear(self) -> None:
        self.client.navigate(self.empty.as_uri())
        time.sleep(1)

    def screenshot(self, scene: Path) -> bytes:
        self.client.navigate(scene.as_uri())

        # A page can be loaded before it is first drawn. A window of one colour is small.
        for _ in range(100):
            png = self.window()
            if len(png) > 1.1 * len(self.blank):
                return png
        raise SystemExit(f"error: Firefox draws nothing for {scene}")

    def page_frame_time(self) -> float:
        script = f"({COUNT_PAGE_FRAMES})().then(arguments[0])"
        return float(self.client.execute_async_script(script, sandbox=None, script_timeout=60_000))

    def compositor_frame_time(self) -> float:
        with self.client.using_context("chrome"):
            mark = self.client.execute_script("return windowUtils.startFrameTimeRecording()")
            time.sleep(TURN_SECONDS)
            gaps = self.client.execute_script(f"return windowUtils.stopFrameTimeRecording({mark})")
        return statistics.fmean(gaps[1:] or [float("inf")])

    def close(self) -> None:
        self.client.quit(in_app=False)
        self.client.cleanup()
        self.workspace.cleanup()


BROWSERS: list[type[Chromium] | type[Firefox]] = [Chromium, Firefox]
