#!/usr/bin/env python3
"""Writes the fonts in reftests/support. It needs fontTools and Pillow.

Every glyph is a box one em high that fills its advance, so a reference can be a plain rectangle.

boxes.ttf   Glyphs are half an em wide. `W` grows to an em as `wght` goes from 400 to 900, `O` as
            `opsz` goes from 10 to 50, and `S` as `slnt` goes from 0 to -20. `tnum` makes `1` an em
            wide and `smcp` does the same for `a`. `liga` joins `fi` into one narrow glyph.
colors.ttf  Glyphs are an em wide. `T` takes the text's colour. `X` and `D` put a red left half
            on a green box, by the operators xor and dest_over.
paints.ttf  Glyphs are an em wide. `L`, `R` and `S` go from red to blue: left to right, outward from
            the centre, and in a turn about it that starts to the right and goes up. `M` is a red
            left half, moved to the right. `B` is a bitmap: red at 10 pixels an em, blue at 40.
"""

from io import BytesIO
from pathlib import Path
from typing import Any

from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen
from fontTools.ttLib import newTable
from fontTools.ttLib.tables._g_l_y_f import Glyph
from fontTools.ttLib.tables.otTables import PaintFormat
from fontTools.ttLib.tables.sbixGlyph import Glyph as BitmapGlyph
from fontTools.ttLib.tables.sbixStrike import Strike
from fontTools.ttLib.tables.TupleVariation import TupleVariation
from PIL import Image

FOLDER = Path(__file__).parent.parent / "reftests" / "support"
EM = 1000
HALF = EM // 2
ASCENT = 800
DESCENT = ASCENT - EM
TEXT_COLOR = 0xFFFF


def box(width: int) -> Glyph:
    pen = TTGlyphPen(None)
    pen.moveTo((0, DESCENT))
    pen.lineTo((0, ASCENT))
    pen.lineTo((width, ASCENT))
    pen.lineTo((width, DESCENT))
    pen.closePath()
    return pen.glyph()


def font_of(family: str, widths: dict[str, int], characters: dict[str, str]) -> FontBuilder:
    widths = {".notdef": HALF, **widths}
    font = FontBuilder(EM)
    font.updateHead(created=2**31, modified=2**31)
    font.font.recalcTimestamp = False
    font.setupGlyphOrder(list(widths))
    font.setupCharacterMap({ord(letter): glyph for letter, glyph in characters.items()})
    font.setupGlyf({glyph: box(width) for glyph, width in widths.items()})
    font.setupHorizontalMetrics({glyph: (width, 0) for glyph, width in widths.items()})
    font.setupHorizontalHeader(ascent=ASCENT, descent=DESCENT)
    font.setupNameTable({"familyName": family, "styleName": "Regular"})
    font.setupOS2(
        sTypoAscender=ASCENT, sTypoDescender=DESCENT, usWinAscent=ASCENT, usWinDescent=-DESCENT
    )
    font.setupPost()
    return font


def widening(axis: str, peak: int) -> list[TupleVariation]:
    """Moves a box's right side and its advance by half an em."""
    still = (0, 0)
    moved = (HALF, 0)
    corners = [still, still, moved, moved]
    phantom_points = [still, moved, still, still]
    return [TupleVariation({axis: (min(peak, 0), peak, max(peak, 0))}, corners + phantom_points)]


def boxes() -> FontBuilder:
    characters = {letter: letter for letter in "WOSafi"} | {"1": "one"}
    widths = {glyph: HALF for glyph in characters.values()} | {"wide": EM, "f_i": HALF}
    font = font_of("Boxes", widths, characters)

    axes = [
        ("wght", 400, 400, 900, "Weight"),
        ("opsz", 10, 10, 50, "Size"),
        ("slnt", -20, 0, 0, "Slant"),
    ]
    font.setupFvar(axes, [])
    font.setupGvar({"W": widening("wght", 1), "O": widening("opsz", 1), "S": widening("slnt", -1)})
    font.addOpenTypeFeatures(
        """
        feature tnum { sub one by wide; } tnum;
        feature smcp { sub a by wide; } smcp;
        feature liga { sub f i by f_i; } liga;
        """
    )
    return font


def colors() -> FontBuilder:
    def filled(glyph: str, color: int) -> dict[str, Any]:
        solid = {"Format": PaintFormat.PaintSolid, "PaletteIndex": color, "Alpha": 1.0}
        return {"Format": PaintFormat.PaintGlyph, "Glyph": glyph, "Paint": solid}

    def composite(mode: str) -> dict[str, Any]:
        return {
            "Format": PaintFormat.PaintComposite,
            "CompositeMode": mode,
            "SourcePaint": filled("half", 0),
            "BackdropPaint": filled("whole", 1),
        }

    characters = {letter: letter for letter in "TXD"}
    font = font_of("Colors", dict.fromkeys([*characters, "whole"], EM) | {"half": HALF}, characters)
    font.setupCPAL([[(1, 0, 0, 1), (0, 128 / 255, 0, 1)]])
    font.setupCOLR(
        {
            "T": filled("whole", TEXT_COLOR),
            "X": composite("xor"),
            "D": composite("dest_over"),
        }
    )
    return font


def strike(size: int, color: str) -> Strike:
    png = BytesIO()
    Image.new("RGB", (size, size), color).save(png, "PNG")

    bitmaps = Strike(ppem=size)
    bitmaps.glyphs["B"] = BitmapGlyph(glyphName="B", graphicType="png ", imageData=png.getvalue())
    return bitmaps


def paints() -> FontBuilder:
    def filled(glyph: str, paint: dict[str, Any]) -> dict[str, Any]:
        return {"Format": PaintFormat.PaintGlyph, "Glyph": glyph, "Paint": paint}

    def gradient(kind: PaintFormat, **geometry: int) -> dict[str, Any]:
        stops = {"ColorStop": [(0.0, 0), (1.0, 1)]}
        return filled("whole", {"Format": kind, "ColorLine": stops, **geometry})

    characters = {letter: letter for letter in "LRSMB"}
    font = font_of("Paints", dict.fromkeys([*characters, "whole"], EM) | {"half": HALF}, characters)

    middle = DESCENT + HALF
    red_half = filled("half", {"Format": PaintFormat.PaintSolid, "PaletteIndex": 0, "Alpha": 1.0})
    font.setupCPAL([[(1, 0, 0, 1), (0, 0, 1, 1)]])
    font.setupCOLR(
        {
            "L": gradient(PaintFormat.PaintLinearGradient, x0=0, y0=0, x1=EM, y1=0, x2=0, y2=EM),
            "R": gradient(
                PaintFormat.PaintRadialGradient, x0=HALF, y0=middle, r0=0, x1=HALF, y1=middle, r1=EM
            ),
            "S": gradient(
                PaintFormat.PaintSweepGradient,
                centerX=HALF,
                centerY=middle,
                startAngle=0,
                endAngle=360,
            ),
            "M": {"Format": PaintFormat.PaintTranslate, "dx": HALF, "dy": 0, "Paint": red_half},
        }
    )

    font.font["sbix"] = newTable("sbix")
    font.font["sbix"].strikes = {10: strike(10, "red"), 40: strike(40, "blue")}
    return font


if __name__ == "__main__":
    boxes().save(FOLDER / "boxes.ttf")
    colors().save(FOLDER / "colors.ttf")
    paints().save(FOLDER / "paints.ttf")
