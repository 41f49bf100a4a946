//! Borders and outlines.

use kurbo::{BezPath, Cap, Insets, Line, Point, Shape as _, Stroke};
use multiplane_css::Style;
use multiplane_css::values::{Appearance, BorderStyle};
use multiplane_raster::{BlendMode, Color, PictureBuilder, RoundedBox, Shape};

use super::Context;
use super::effects::with_effect;
use super::image::{NinePatch, Source};
use crate::boxes::CssBox;
use crate::stacking::{Boxes, shrunk};
use crate::style::used_color;

#[derive(Clone, Copy, PartialEq)]
struct Side {
    width: f64,
    style: BorderStyle,
    color: Color,
}

/// A border. Its sides are top, right, bottom and left.
struct Border {
    outer: RoundedBox,
    sides: [Side; 4],
}

/// Whether nothing shows through the border.
pub(super) fn is_opaque(style: &Style) -> bool {
    let hides = |(line, own): (BorderStyle, _)| {
        !line.is_drawn() || (line == BorderStyle::Solid && used_color(own, style).0[3] >= 1.0)
    };
    style.border_image.source.is_none()
        && style
            .border
            .styles()
            .into_iter()
            .zip(style.border.colors())
            .all(hides)
}

pub(super) fn border(
    context: Context<'_>,
    own: &CssBox,
    boxes: &Boxes,
    builder: &mut PictureBuilder,
) {
    let style = &*own.style;
    let image = &style.border_image;
    if let Some(source) = image
        .source
        .as_ref()
        .and_then(|source| Source::new(source, own.references.border_image()))
    {
        NinePatch {
            slice: &image.slice,
            widths: &image.width,
            outsets: &image.outset,
            repeat: image.repeat,
        }
        .paint(
            context,
            &source,
            boxes.border.rect(),
            boxes.widths,
            style,
            builder,
        );
    } else if style.flow.appearance == Appearance::Auto
        && boxes.widths == Insets::uniform(2.0)
        && matches!(
            style.border.top_style,
            BorderStyle::Inset | BorderStyle::Outset
        )
    {
        // A control that keeps its default border is drawn with a thin one, as in browsers.
        let rect = boxes.border.rect();
        builder.fill(
            Shape::ring(
                RoundedBox::uniform(rect, 2.0),
                RoundedBox::uniform(rect.inflate(-1.0, -1.0), 1.0),
            ),
            super::control::EDGE,
        );
    } else if boxes.widths != Insets::ZERO {
        let (widths, styles, colors) = (
            [
                boxes.widths.y0,
                boxes.widths.x1,
                boxes.widths.y1,
                boxes.widths.x0,
            ],
            style.border.styles(),
            style.border.colors(),
        );
        // A relief that has no colour of its own is light grey, which shows on the usual black text.
        let is_default = |side: usize| {
            colors[side] == multiplane_css::values::Color::CURRENT
                && matches!(
                    styles[side],
                    BorderStyle::Inset
                        | BorderStyle::Outset
                        | BorderStyle::Groove
                        | BorderStyle::Ridge
                )
        };
        let sides = std::array::from_fn(|side| Side {
            width: widths[side],
            style: styles[side],
            color: if is_default(side) {
                Color::rgb8(238, 238, 238)
            } else {
                used_color(colors[side], style)
            },
        });
        Border {
            outer: boxes.border,
            sides,
        }
        .paint(builder);
    }
}

pub(super) fn outline(style: &Style, around: &RoundedBox, builder: &mut PictureBuilder) {
    let side = Side {
        width: style.outline.width.into(),
        style: style.outline.style,
        color: used_color(style.outline.color, style),
    };
    Border {
        outer: shrunk(
            around,
            Insets::uniform(-side.width - f64::from(style.outline.offset.trunc())),
        ),
        sides: [side; 4],
    }
    .paint(builder);
}

/// The shaded side of a relief.
fn darker(Color([r, g, b, a]): Color) -> Color {
    let value = r.max(g).max(b);
    let factor = if value > 0.0 {
        (value - 0.33).max(0.0) / value
    } else {
        0.0
    };
    Color([r * factor, g * factor, b * factor, a])
}

impl Border {
    /// The edge that lies this share of the way from the outside in, on whole pixels if the widths are.
    fn edge(&self, share: f64, round: fn(f64) -> f64) -> RoundedBox {
        let [top, right, bottom, left] = self.sides.map(|side| {
            if share == 1.0 {
                side.width
            } else {
                round(side.width * share)
            }
        });
        shrunk(&self.outer, Insets::new(left, top, right, bottom))
    }

    fn band(&self, from: f64, to: f64) -> Shape {
        Shape::ring(self.edge(from, f64::round), self.edge(to, f64::round))
    }

    /// The part of the box that belongs to a side: between the mitres, continued until they meet.
    fn sector(&self, index: usize) -> [Point; 4] {
        let (rect, [top, right, bottom, left]) =
            (self.outer.rect(), self.sides.map(|side| side.width));
        let depth = (rect.width() / (left + right)).min(rect.height() / (top + bottom));
        let corners = |by: f64| {
            let (x0, y0, x1, y1) = (
                rect.x0 + left * by,
                rect.y0 + top * by,
                rect.x1 - right * by,
                rect.y1 - bottom * by,
            );
            [(x0, y0), (x1, y0), (x1, y1), (x0, y1)].map(Point::from)
        };
        let (outer, inner, next) = (corners(0.0), corners(depth), (index + 1) % 4);
        [outer[index], outer[next], inner[next], inner[index]]
    }

    fn paint(&self, builder: &mut PictureBuilder) {
        // Sides that look alike are painted together, so that no mitre shows between them.
        let look = |index: usize| {
            let Side {
                style,
                color,
                width,
            } = self.sides[index];
            let relief = matches!(
                style,
                BorderStyle::Inset | BorderStyle::Outset | BorderStyle::Groove | BorderStyle::Ridge
            )
            .then_some(index == 0 || index == 3);
            let is_broken = matches!(style, BorderStyle::Dashed | BorderStyle::Dotted);
            (
                style,
                color,
                relief,
                is_broken.then_some((width, if self.outer.is_rounded() { 0 } else { index })),
            )
        };
        let drawn: Vec<usize> = (0..4)
            .filter(|&index| self.sides[index].width > 0.0)
            .collect();
        let mut all = PictureBuilder::new();
        for &first in drawn.iter().filter(|&&index| {
            drawn
                .iter()
                .all(|&other| other >= index || look(other) != look(index))
        }) {
            let alike: Vec<_> = drawn
                .iter()
                .copied()
                .filter(|&other| look(other) == look(first))
                .collect();
            if alike.len() == drawn.len() {
                return self.paint_as(first, builder);
            }
            let mut sectors = BezPath::new();
            for [first, rest @ ..] in alike.into_iter().map(|index| self.sector(index)) {
                sectors.move_to(first);
                rest.into_iter().for_each(|point| sectors.line_to(point));
                sectors.close_path();
            }
            let mut ring = PictureBuilder::new();
            self.paint_as(first, &mut ring);
            // Two halves of a pixel on a mitre add up to a whole one.
            with_effect(
                ring.finish(),
                |effects| {
                    (effects.clip, effects.blend) = (Some(sectors.into()), BlendMode::PlusLighter)
                },
                &mut all,
            );
        }
        with_effect(all.finish(), |effects| effects.isolate = true, builder);
    }

    /// Paints the whole ring as one of its sides looks.
    fn paint_as(&self, index: usize, builder: &mut PictureBuilder) {
        let Side {
            width,
            style,
            color,
        } = self.sides[index];
        let shade = |is_sunken: bool| {
            if is_sunken == (index == 0 || index == 3) {
                darker(color)
            } else {
                color
            }
        };
        match style {
            BorderStyle::Double if width >= 3.0 => [(0.0, 1.0 / 3.0), (2.0 / 3.0, 1.0)]
                .into_iter()
                .for_each(|(from, to)| builder.fill(self.band(from, to), color)),
            BorderStyle::Inset | BorderStyle::Outset => {
                builder.fill(self.band(0.0, 1.0), shade(style == BorderStyle::Inset))
            }
            BorderStyle::Groove | BorderStyle::Ridge => {
                builder.fill(self.band(0.0, 0.5), shade(style == BorderStyle::Groove));
                builder.fill(self.band(0.5, 1.0), shade(style == BorderStyle::Ridge));
            }
            BorderStyle::Dashed | BorderStyle::Dotted => builder.fill(self.dashes(index), color),
            _ => builder.fill(self.band(0.0, 1.0), color),
        }
    }

    /// Dashes or dots, spaced so that a side starts and ends with one.
    fn dashes(&self, index: usize) -> Shape {
        let (Side { width, style, .. }, middle, outer) = (
            self.sides[index],
            self.edge(0.5, |width| width),
            self.outer.rect(),
        );
        let is_round = style == BorderStyle::Dotted && width >= 3.0;
        let (dash, gap) = match (style, width >= 3.0) {
            (BorderStyle::Dotted, _) => (width, width),
            (_, true) => (2.0 * width, width),
            (_, false) => (3.0 * width, 2.0 * width),
        };
        let (path, step) = if self.outer.is_rounded() {
            let length = middle.to_path().perimeter(0.1);
            (
                middle.to_path(),
                length / (length / (dash + gap)).round().max(1.0),
            )
        } else {
            let (center, ends) = (middle.rect(), if is_round { width / 2.0 } else { 0.0 });
            let across = [center.y0, center.x1, center.y1, center.x0][index];
            let line = if index.is_multiple_of(2) {
                Line::new((outer.x0 + ends, across), (outer.x1 - ends, across))
            } else {
                Line::new((across, outer.y0 + ends), (across, outer.y1 - ends))
            };
            let room = [outer.width(), outer.height()][index % 2] - dash;
            // The line is a hair longer than the last dot needs.
            (
                line.to_path(0.1),
                if style == BorderStyle::Dotted && !is_round {
                    dash + gap
                } else {
                    (room - 0.01).max(0.01) / (room / (dash + gap)).round().max(1.0)
                },
            )
        };
        let on = if is_round { 0.0 } else { dash };
        Shape::stroke(
            &path,
            &Stroke::new(width)
                .with_caps(if is_round { Cap::Round } else { Cap::Butt })
                .with_dashes(0.0, [on, (step - on).max(0.0)]),
        )
    }
}
