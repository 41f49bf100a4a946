#!/usr/bin/env python3
"""Draws generated pages at one size and at ten times that, and fails if a cost grows much faster.

Each kind of page repeats one thing. Costs are the command's processor time and peak memory.
"""

import argparse
import math
import os
import subprocess
import tempfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

REPOSITORY = Path(__file__).resolve().parent.parent

# Caches that a larger page outgrows account for what lies between ten and this.
MOST_GROWTH = 15
TRIES = 3

ICON = '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 9 9"><circle r="4"/></svg>'
PANE = "position: fixed; inset: 0"
TILE = "position: absolute; left: {x}px; top: {y}px; width: 40px; height: 30px; background: teal"


@dataclass
class Kind:
    """A page of `before`, `count` copies of `unit`, and `after`.

    In `unit`, {n} is the copy's number, and {x} and {y} are a place in the viewport.
    """

    name: str
    count: int
    unit: str
    before: str = ""
    after: str = ""
    may_grow_faster: bool = False

    def markup(self, times: int) -> str:
        units = (
            self.unit.format(n=n, x=n * 37 % 761, y=n * 53 % 571) for n in range(self.count * times)
        )
        return f"<!DOCTYPE html>{self.before}{''.join(units)}{self.after}"


def styled(rules: str, markup: str = "") -> str:
    return f"<style>{rules}</style>{markup}"


def tiles(name: str, count: int, style: str, before: str = "") -> Kind:
    return Kind(name, count, f"<div style='{TILE}; {style}'></div>", before)


def nested(name: str, count: int, style: str) -> Kind:
    return Kind(name, count, "<div><b>key</b>", styled(f"div {{ {style} }}"), "value")


SPACE = "<body style='perspective: 900px; transform-style: preserve-3d; height: 600px'>"
SVG = "<svg width=800 height=600>"
LONG_URL = f"data:image/svg+xml,{ICON}{' ' * 100_000}"
VARIABLES = "".join(f"--t{n}: red;" for n in range(2000))

KINDS = [
    # Markup and style.
    Kind("elements", 10_000, "<div style='padding: 1px; background: teal'></div>"),
    Kind("rules", 20_000, ".n{n} > p {{ width: {n}px }}", "<style>", "</style>"),
    Kind("style elements", 3000, "<style>@layer l{n} {{ .n{n} {{ color: red }} }}</style>"),
    Kind("elements with own rules", 3000, "<style>#n{n} {{ color: red }}</style><p id=n{n}>"),
    Kind(
        "components with own rules",
        2000,
        "<style>.n{n} p {{ color: red }}</style><div class=n{n}><p></div>",
    ),
    Kind("rules for values", 2000, "<style>[k='{n}'] {{ color: red }}</style><p k={n}>"),
    Kind("rules for attributes", 2000, "<style>p[v-{n}] {{ color: red }}</style><p v-{n}>"),
    Kind("rules for two classes", 2000, "<style>.a.n{n} {{ top: 0 }}</style><p class='a n{n}'>"),
    Kind("rules for places", 2000, "<style>p:nth-of-type({n}) {{ top: 0 }}</style><p>"),
    Kind("rules for neighbours", 2000, "<style>#n{n} + p {{ top: 0 }}</style><p id=n{n}>"),
    Kind("scoped sheets", 2000, "<div><style>@scope {{ p {{ color: red }} }}</style><p></div>"),
    Kind("classes on one element", 10_000, "c{n} ", "<p class='", "'>"),
    Kind("later siblings", 3000, "<li>", styled(".open ~ li { color: red }")),
    Kind(":has()", 3000, "<p><i></i>", styled("p:has(~ p > b) { color: red }")),
    Kind(":nth-child(of)", 3000, "<p class=a>", styled("p:nth-last-child(odd of .a) { top: 0 }")),
    Kind("elements with variables", 5000, "<p style='--v: {n}'>", styled(f":root{{{VARIABLES}}}")),
    Kind("variables", 5000, "--v{n}: {n}px;", "<p style='", "'>"),
    Kind("counters", 3000, "<p>", styled("p::before { counter-increment: a; content: counter(a)}")),
    Kind("animations", 3000, "<p>", styled("@keyframes k { to { top: 9px } } p {animation: k 1s}")),
    Kind(
        "keyframes",
        3000,
        "{n}e-3% {{ top: {n}px }}",
        "<p style='animation: k 1s'><style>@keyframes k {",
    ),
    Kind("font sizes", 1000, "<i style='font-size: 10.{n}px'>a</i> "),
    # Layout.
    Kind("words", 15_000, "word{n} "),
    Kind("paragraphs", 2000, "<p>Paragraph {n} of some <b>mixed</b> text."),
    Kind("spans on one line", 2000, "<span>key{n}</span>:", "<pre>"),
    Kind("inline blocks", 3000, "<i>a</i> ", styled("i { display: inline-block }")),
    Kind("line breaks", 5000, "a<br>"),
    Kind("changes of direction", 3000, "abc אבג "),
    Kind("floats", 2000, "<i>a</i>b ", styled("i { float: left; width: 30px }")),
    Kind("list items", 2000, "<li>a", "<ol>"),
    Kind("flex items", 3000, "<p>a", "<body style='display: flex; flex-wrap: wrap'>"),
    Kind("grid items", 3000, "<p>a", "<body style='display: grid; grid: none / repeat(9, 1fr)'>"),
    Kind("table rows", 1000, "<tr><td>{n}<td>b<td>c", "<table>"),
    Kind(
        "collapsed cells",
        1000,
        "<tr><td>a<td>b",
        "<table border style='border-collapse: collapse'>",
    ),
    Kind("form controls", 500, "<input value={n}><button>b</button><select><option>c</select>"),
    Kind("radio buttons", 2000, "<input type=radio name=a checked>"),
    Kind("sticky boxes", 3000, "<p style='position: sticky; top: 0'>a"),
    Kind("scrolling boxes", 2000, "<p style='overflow: auto; height: 9px'>a"),
    nested("nested grids", 20, "display: grid; grid: none / auto 1fr; align-items: baseline"),
    nested("nested flex boxes", 20, "display: flex; max-width: 95%; min-height: 50%"),
    nested("nested inline blocks", 20, "display: inline-block"),
    nested("nested floats", 20, "float: left"),
    Kind("nested tables", 10, "<table><td>a<td>"),
    # Paint.
    tiles("stacking contexts", 3000, "z-index: {x}"),
    tiles("translucent boxes", 3000, "opacity: .5"),
    tiles("shadows", 2000, "box-shadow: 0 2px 9px"),
    tiles("gradients", 2000, "background: conic-gradient(from {n}deg, red, #00f8)"),
    Kind("uses of a long URL", 2000, "<p>a", styled(f"p {{ background: url('{LONG_URL}') }}")),
    tiles("clipped boxes", 2000, "clip-path: circle()"),
    tiles("blurred boxes", 300, "filter: blur(2px); width: 4.{n}em"),
    tiles("blended boxes", 1000, "mix-blend-mode: multiply"),
    tiles("small backdrop filters", 100, "background: none; backdrop-filter: blur(2px)"),
    Kind("stacked backdrop filters", 5, f"<p style='{PANE}; backdrop-filter: blur(3px)'>"),
    Kind(
        "stacked translucent panes",
        5,
        f"<p style='{PANE}; backdrop-filter: blur(3px); opacity: .9; border-radius: 9px'>",
    ),
    Kind(
        "words that clip a background",
        3000,
        "word{n} ",
        "<span style='background: linear-gradient(red, blue); background-clip: text'>",
    ),
    Kind(
        "shadows of one box",
        2000,
        ", {x}px {y}px 2px",
        "<p style='height: 2px; width: 2px; box-shadow: 0 0",
        "'>",
    ),
    Kind(
        "gradient stops",
        2000,
        ", #{x:03}",
        f"<p style='{PANE}; background: linear-gradient(red",
        ")'>",
    ),
    tiles("parallel planes", 1000, "translate: 0 0 -{n}e-2px", SPACE),
    Kind(
        "crossing planes",
        30,
        f"<p style='{PANE}; background: #0881; rotate: 1 2 {{x}}e-2 {{n}}deg'>",
        SPACE,
        may_grow_faster=True,
    ),
    # SVG and other documents.
    Kind("SVG shapes", 3000, "<circle cx={x} cy={y} r=9 stroke=red />", SVG),
    Kind("path segments", 20_000, "L{x}.{n} 9 ", f"{SVG}<path stroke=red d='M0 0", "'/>"),
    Kind(
        "markers",
        2000,
        "{x},{y} ",
        f"{SVG}<marker id=m><circle r=2 /></marker><polyline fill=none marker-mid=url(#m) points='",
        "'/>",
    ),
    Kind(
        "uses of a symbol",
        2000,
        "<use href=#s x={x} y={y} />",
        f"{SVG}<symbol id=s><circle r=4 /></symbol>",
    ),
    Kind(
        "SVG gradients",
        1000,
        "<linearGradient id=g{n}><stop /></linearGradient><circle r=9 fill=url(#g{n}) />",
        SVG,
    ),
    Kind(
        "SVG filters",
        200,
        "<filter id=f{n}><feDropShadow /></filter><circle cx={x} cy={y} r=9 filter=url(#f{n}) />",
        SVG,
    ),
    Kind(
        "SVG animations",
        1000,
        "<circle r=9><animate attributeName=cx to={x} dur=1s /></circle>",
        SVG,
    ),
    Kind("SVG texts", 1000, "<text x={x} y={y}>a{n}</text>", SVG),
    Kind("inline SVG icons", 1000, ICON, styled("svg { width: 16px }")),
    Kind("uses of an SVG image", 2000, "<img src=icon.svg width=16>"),
    Kind("sizes of an SVG image", 90, "<img src=icon.svg width={n} height=9>"),
    Kind("frames", 50, "<iframe srcdoc='<p>{n}'></iframe>"),
]


@dataclass
class Cost:
    milliseconds: float
    megabytes: float


@dataclass
class Growth:
    kind: Kind
    small: Cost
    large: Cost

    def is_too_fast(self) -> bool:
        time = self.large.milliseconds / self.small.milliseconds
        memory = self.large.megabytes / self.small.megabytes
        return max(time, memory) > MOST_GROWTH and not self.kind.may_grow_faster


def cost_of(binary: Path, page: Path) -> Cost:
    """A page that is refused, or takes more than a minute, costs infinitely much."""
    call: list[str | Path] = [binary, "render", page, "--output=-", "--threads=1", "--timeout=60"]
    child = subprocess.Popen(call, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(child.pid, 0)
    seconds = usage.ru_utime + usage.ru_stime if status == 0 else math.inf
    return Cost(seconds * 1000, usage.ru_maxrss / 1000)


def measure(binary: Path, kinds: Sequence[Kind]) -> Iterator[Growth]:
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "icon.svg").write_text(ICON)
        for kind in kinds:
            small = Path(folder, "small.html")
            large = Path(folder, "large.html")
            small.write_text(kind.markup(1), encoding="utf-8")
            large.write_text(kind.markup(10), encoding="utf-8")

            # Other work on the machine can make one run slow, and seldom several.
            for _ in range(TRIES):
                growth = Growth(kind, cost_of(binary, small), cost_of(binary, large))
                if not growth.is_too_fast():
                    break
            yield growth


def report(binary: Path, kinds: Sequence[Kind] = KINDS) -> bool:
    """Prints a table, and says whether every kind holds."""
    print("\n| page | ms | peak MB | ms for ten times | peak MB for ten times |")
    print("| --- | --- | --- | --- | --- |")

    failures = []
    for growth in measure(binary, kinds):
        cells = [f"{growth.kind.count:,} {growth.kind.name}"]
        for cost in (growth.small, growth.large):
            cells += [f"{cost.milliseconds:.0f}", f"{cost.megabytes:.0f}"]
        print("|", " | ".join(cells), "|", flush=True)
        if growth.is_too_fast() or math.isinf(growth.large.milliseconds):
            failures.append(growth.kind.name)

    if failures:
        print(f"\nRefused, or more than {MOST_GROWTH} times as costly: {', '.join(failures)}.")
    return not failures


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("words", nargs="*", help="only the kinds whose names contain one of these")
    parser.add_argument("--binary", type=Path, default=REPOSITORY / "target/release/multiplane")
    arguments = parser.parse_args()

    words = arguments.words or [""]
    kinds = [kind for kind in KINDS if any(word in kind.name for word in words)]
    if not kinds:
        parser.error("no kind of page has such a name")
    raise SystemExit(0 if report(arguments.binary, kinds) else 1)


if __name__ == "__main__":
    main()
