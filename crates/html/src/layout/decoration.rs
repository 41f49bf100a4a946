//! Underlines, overlines and lines through text (CSS Text Decoration 3 §2).

use kurbo::{BezPath, Cap, Line, Point, Rect, Shape as _, Stroke};
use multiplane_css::Style;
use multiplane_css::values::{DecorationLine, DecorationStyle, UnderlinePosition};
use multiplane_raster::Shape;

use super::snap;

/// Bounds the size of a wavy line's path, however long the text is.
const MOST_ARCHES: f64 = 10_000.0;

/// The baseline of one run of glyphs.
#[derive(Clone, Copy)]
pub(crate) struct Baseline {
    /// Its left end.
    pub start: Point,
    pub width: f64,
}

/// The lines that one element draws on the text inside it. They are measured by its own font.
pub(crate) struct DecorationLines {
    lines: DecorationLine,
    style: DecorationStyle,
    thickness: f64,
    /// From the baseline down to the top of an underline.
    underline_offset: f64,
    ascent: f64,
    /// Device pixels to a unit of the text.
    scale: f64,
}

impl DecorationLines {
    /// `scale` is the device pixels to a CSS pixel, and `magnification` the CSS pixels to a unit of
    /// the text.
    pub(crate) fn new(style: &Style, ascent: f64, scale: f64, magnification: f64) -> Self {
        let scale = scale * magnification;
        let em = f64::from(style.font.size);
        let device_pixel = 1.0 / scale;

        let thickness = match &style.decoration.thickness {
            Some(stated) => snap(stated.resolve_f64(em), scale),
            None => (em / 10.0 / device_pixel).floor() * device_pixel,
        };
        let is_under = style.text.underline_position == UnderlinePosition::Under;
        let underline_offset = match &style.text.underline_offset {
            Some(stated) => stated.resolve_f64(em),
            None if is_under => 1.0,
            None => (em * magnification / 20.0).ceil().max(1.0) / magnification,
        };

        Self {
            lines: style.decoration.line,
            style: style.decoration.style,
            thickness: thickness.max(device_pixel),
            underline_offset,
            ascent,
            scale,
        }
    }

    /// Moves the underline below the descenders, if `text-underline-position` asks for that.
    pub(crate) fn with_descent(mut self, style: &Style, descent: f64) -> Self {
        if style.text.underline_position == UnderlinePosition::Under {
            self.underline_offset += descent;
        }
        self
    }

    pub(crate) fn behind_glyphs(&self, baseline: Baseline) -> Vec<Shape> {
        let mut shapes = Vec::new();
        if self.lines.underline {
            self.add_line(baseline, self.underline_offset, &mut shapes);
        }
        if self.lines.overline {
            self.add_line(baseline, -self.ascent - self.thickness, &mut shapes);
        }
        shapes
    }

    pub(crate) fn over_glyphs(&self, baseline: Baseline) -> Vec<Shape> {
        let mut shapes = Vec::new();
        if self.lines.line_through {
            let offset = -self.ascent / 3.0 - self.thickness / 2.0;
            self.add_line(baseline, offset, &mut shapes);
        }
        shapes
    }

    /// How many arches each of its lines has on a run. Only a wavy one has any.
    pub(crate) fn arch_count(&self, baseline: Baseline) -> u64 {
        if self.style != DecorationStyle::Wavy {
            return 0;
        }
        let count = (baseline.width / self.arch_size()).round();
        count.clamp(1.0, MOST_ARCHES) as u64
    }

    fn arch_size(&self) -> f64 {
        2.0 * self.thickness + 1.0
    }

    /// Adds a line whose top is `offset` below the baseline.
    fn add_line(&self, baseline: Baseline, offset: f64, shapes: &mut Vec<Shape>) {
        let thickness = self.thickness;
        let left = baseline.start.x;
        let right = left + baseline.width;
        let top = snap(baseline.start.y + offset, self.scale);
        let middle = top + thickness / 2.0;

        let bar = |top: f64| Shape::from(Rect::new(left, top, right, top + thickness));
        let dashes = |dash: f64, gap: f64| {
            let path = Line::new((left, middle), (right, middle)).to_path(0.1);
            let pen = Stroke::new(thickness)
                .with_caps(Cap::Butt)
                .with_dashes(0.0, [dash * thickness, gap * thickness]);
            Shape::stroke(&path, &pen)
        };

        match self.style {
            DecorationStyle::Solid => shapes.push(bar(top)),
            DecorationStyle::Double => {
                let gap = 1.0 / self.scale;
                shapes.push(bar(top));
                shapes.push(bar(top + thickness + gap));
            }
            DecorationStyle::Dotted => shapes.push(dashes(1.0, 1.0)),
            DecorationStyle::Dashed => shapes.push(dashes(3.0, 2.0)),
            DecorationStyle::Wavy => {
                let start = Point::new(left, middle + thickness);
                let path = wave(
                    start,
                    baseline.width,
                    self.arch_size(),
                    self.arch_count(baseline),
                );
                shapes.push(Shape::stroke(&path, &Stroke::new(thickness)));
            }
        }
    }
}

/// Arches that go down and up in turn. Each is about `size` long, and half as high.
fn wave(start: Point, width: f64, size: f64, count: u64) -> BezPath {
    let mut path = BezPath::new();
    path.move_to(start);
    for arch in 0..count {
        let x_at = |fraction: f64| start.x + width * (arch as f64 + fraction) / count as f64;
        let bulge = if arch % 2 == 0 { size } else { -size };
        path.quad_to((x_at(0.5), start.y + bulge), (x_at(1.0), start.y));
    }
    path
}
