//! The native look of form controls, which CSS does not describe. It follows that of Chromium.

use kurbo::{BezPath, Cap, Insets, Join, Point, Rect, Stroke, Vec2};
use multiplane_css::Style;
use multiplane_css::values::{self as css, Direction};
use multiplane_raster::{Color, PictureBuilder, RoundedBox, Shape};

use crate::boxes::{Face, Ornament, Widget};
use crate::stacking::{Boxes, shrunk};
use crate::style::used_color;

const CORNER_RADIUS: f64 = 2.0;
const SLIDER_TRACK_HEIGHT: f64 = 8.0;

/// From the inside of a drop-down list's border to the middle of its arrow.
const ARROW_INSET: f64 = 8.0;

/// A mark on an accent that is brighter than this is dark.
const BRIGHT_ACCENT: f32 = 0.6;

struct Palette {
    accent: Color,
    /// What is drawn on the accent.
    mark: Color,
    border: Color,
    field: Color,
    track: Color,
    track_border: Color,
}

impl Palette {
    const LIGHT: Self = Self {
        accent: Color::rgb8(0, 117, 255),
        mark: Color::WHITE,
        border: Color::rgb8(118, 118, 118),
        field: Color::WHITE,
        track: Color::rgb8(239, 239, 239),
        track_border: Color::rgb8(178, 178, 178),
    };

    const DARK: Self = Self {
        accent: Color::rgb8(153, 200, 255),
        mark: Color::rgb8(59, 59, 59),
        border: Color::rgb8(133, 133, 133),
        field: Color::rgb8(59, 59, 59),
        track: Color::rgb8(59, 59, 59),
        track_border: Color::rgb8(133, 133, 133),
    };

    const LIGHT_DISABLED: Self = Self {
        accent: Color::rgb8(206, 206, 206),
        mark: Color::rgb8(238, 238, 238),
        border: Color::rgb8(209, 209, 209),
        field: Color::rgb8(248, 248, 248),
        track: Color::rgb8(250, 250, 250),
        track_border: Color::rgb8(212, 212, 212),
    };

    const DARK_DISABLED: Self = Self {
        accent: Color::rgb8(117, 117, 117),
        border: Color::rgb8(98, 98, 98),
        track_border: Color::rgb8(98, 98, 98),
        ..Self::DARK
    };

    fn new(style: &Style, is_disabled: bool) -> Self {
        let mut palette = match (style.text.is_dark, is_disabled) {
            (false, true) => return Self::LIGHT_DISABLED,
            (true, true) => return Self::DARK_DISABLED,
            (false, false) => Self::LIGHT,
            (true, false) => Self::DARK,
        };

        if let Some(accent) = &style.inherited.accent_color {
            palette.accent = used_color(accent, style).with_alpha(1.0);
            let Color([red, green, blue, _]) = palette.accent;
            let luma = 0.2126 * red + 0.7152 * green + 0.0722 * blue;
            palette.mark = if luma > BRIGHT_ACCENT {
                Self::DARK.mark
            } else {
                Self::LIGHT.mark
            };
        }
        palette
    }
}

/// Paints the native look of one box.
pub(super) struct Theme<'a> {
    style: &'a Style,
    boxes: &'a Boxes,
    palette: Palette,
    /// The length of one of the theme's pixels, which `zoom` changes.
    unit: f64,
}

impl<'a> Theme<'a> {
    pub(super) fn new(widget: Widget, style: &'a Style, boxes: &'a Boxes) -> Self {
        Self {
            style,
            boxes,
            palette: Palette::new(style, widget.is_disabled),
            unit: style.zoom(),
        }
    }

    pub(super) fn face(&self, face: Face, builder: &mut PictureBuilder) {
        let palette = &self.palette;
        let rect = self.boxes.border.rect();
        let side = rect.size().min_side();
        let square = Rect::from_center_size(rect.center(), (side, side));
        let corner = CORNER_RADIUS * self.unit;

        // A radius as long as the shorter side is cut down to the one that makes a circle.
        let round = side;

        let mut bordered = |rect: Rect, radius: f64, border: Color, fill: Color| {
            builder.fill(RoundedBox::uniform(rect, radius), border);
            builder.fill(self.inside_border(rect, radius), fill);
        };
        match face {
            Face::Button | Face::Field => {
                let outer = RoundedBox::uniform(rect, corner);
                let ring = Shape::ring(outer, self.inside_border(rect, corner));
                builder.fill(
                    self.boxes.border,
                    used_color(&self.style.background.color, self.style),
                );
                builder.fill(ring, palette.border);
            }
            Face::DropDown => bordered(rect, corner, palette.border, palette.field),
            Face::ColorWell => bordered(rect, corner, palette.border, palette.track),
            Face::Checkbox { is_checked: false } => {
                bordered(square, corner, palette.border, palette.field)
            }
            Face::Checkbox { is_checked: true } => {
                bordered(square, corner, palette.accent, palette.accent);
                builder.fill(check_mark(square.origin(), side), palette.mark);
            }
            Face::Radio { is_checked: false } => {
                bordered(square, round, palette.border, palette.field)
            }
            Face::Radio { is_checked: true } => {
                bordered(square, round, palette.accent, palette.mark);
                let dot = square.inflate(-side * 0.2, -side * 0.2);
                builder.fill(RoundedBox::uniform(dot, round), palette.accent);
            }
            Face::Thumb => builder.fill(RoundedBox::uniform(square, round), palette.accent),
            Face::Slider(fraction) => {
                let content = self.boxes.content.rect();
                let height = (SLIDER_TRACK_HEIGHT * self.unit).min(content.height());
                let track = Rect::from_center_size(content.center(), (content.width(), height));
                self.track(track, fraction, builder);
            }
            Face::Progress(fraction) => self.track(middle_half(rect), fraction, builder),
            Face::IndeterminateProgress => self.track(middle_half(rect), 0.0, builder),
        }
    }

    pub(super) fn ornament(&self, ornament: Ornament, builder: &mut PictureBuilder) {
        let inside = self.boxes.padding.rect();
        let is_rtl = self.style.text.direction == Direction::Rtl;
        let ink = if self.style.text.is_dark {
            Color::WHITE
        } else {
            Color::BLACK
        };

        // An icon is a square in the middle of the content box.
        let content = self.boxes.content.rect();
        let side = content.size().min_side();
        let icon = Rect::from_center_size(content.center(), (side, side));

        match ornament {
            Ornament::Arrow => {
                let inset = ARROW_INSET * self.unit;
                let x = if is_rtl {
                    inside.x0 + inset
                } else {
                    inside.x1 - inset
                };
                let size = (8.0 * self.unit, 4.0 * self.unit);
                let arrow = Rect::from_center_size((x, inside.center().y), size);
                let points = [(0.0, 0.0), (0.5, 1.0), (1.0, 0.0)];
                let color = used_color(&css::Color::CURRENT, self.style);
                builder.fill(polyline(arrow, &points, 2.0 * self.unit), color);
            }
            Ornament::ResizeGrip => {
                for length in [7.0, 3.0] {
                    let corner = Point::new(inside.x1 - self.unit, inside.y1 - self.unit);
                    let mut area =
                        Rect::from_points(corner, corner - Vec2::new(length, length) * self.unit);
                    if is_rtl {
                        area.x0 = inside.x0 + inside.x1 - area.x0;
                        area.x1 = inside.x0 + inside.x1 - area.x1;
                    }
                    let line = polyline(area, &[(0.0, 1.0), (1.0, 0.0)], self.unit);
                    builder.fill(line, ink.with_alpha(0.6));
                }
            }
            Ornament::Calendar => {
                let page = icon.inflate(-side * 0.08, -side * 0.06);
                let sides = Insets::new(side * 0.09, side * 0.26, side * 0.09, side * 0.09);
                let outer = RoundedBox::uniform(page, side * 0.09);
                builder.fill(Shape::ring(outer, shrunk(&outer, sides)), ink);
                for x in [0.25, 0.75] {
                    builder.fill(polyline(icon, &[(x, 0.0), (x, 0.1)], side * 0.09), ink);
                }
            }
            Ornament::Clock => {
                let circle = |inset: f64| pill(icon.inflate(-side * inset, -side * inset));
                builder.fill(Shape::ring(circle(0.08), circle(0.17)), ink);
                let hands = [(0.49, 0.29), (0.49, 0.53), (0.69, 0.65)];
                builder.fill(polyline(icon, &hands, side * 0.07), ink);
            }
        }
    }

    fn inside_border(&self, rect: Rect, radius: f64) -> RoundedBox {
        let inside = rect.inflate(-self.unit, -self.unit);
        RoundedBox::uniform(inside, radius - self.unit)
    }

    /// A track that is filled from its start.
    fn track(&self, rect: Rect, fraction: f32, builder: &mut PictureBuilder) {
        let track = rect.round();
        let round = 2.0 * track.height();
        builder.fill(RoundedBox::uniform(track, round), self.palette.track_border);
        builder.fill(self.inside_border(track, round), self.palette.track);

        let mut filled = track;
        let length = track.width() * f64::from(fraction);
        match self.style.text.direction {
            Direction::Ltr => filled.x1 = track.x0 + length,
            Direction::Rtl => filled.x0 = track.x1 - length,
        }
        builder.fill(RoundedBox::uniform(filled, round), self.palette.accent);
    }
}

/// The mark in a square with this corner and this side.
fn check_mark(corner: Point, side: f64) -> Shape {
    let at = |x: f64, y: f64| corner + (x * side, y * side);

    let mut path = BezPath::new();
    path.move_to(at(0.22, 0.52));
    path.line_to(at(0.42, 0.72));
    path.line_to(at(0.78, 0.26));
    Shape::stroke(&path, &Stroke::new(side * 0.16))
}

/// Paints the ring of `outline-style: auto`, whatever the outline's width. A second ring in the
/// opposite shade lets it show on any background.
pub(super) fn focus_ring(style: &Style, border_box: &RoundedBox, builder: &mut PictureBuilder) {
    let unit = style.zoom();
    let mut shape = *border_box;
    if !shape.is_rounded() {
        shape = RoundedBox::uniform(shape.rect(), CORNER_RADIUS * unit);
    }

    let offset = f64::from(style.outline.offset.trunc());
    let edge = |outward: f64| shrunk(&shape, Insets::uniform(-offset - outward * unit));
    let halo = if style.text.is_dark {
        Color::BLACK
    } else {
        Color::WHITE
    };
    builder.fill(Shape::ring(edge(2.0), edge(0.0)), halo);
    builder.fill(
        Shape::ring(edge(1.0), edge(-1.0)),
        used_color(&style.outline.color, style),
    );
}

fn pill(rect: Rect) -> RoundedBox {
    RoundedBox::uniform(rect, rect.size().min_side() / 2.0)
}

fn middle_half(rect: Rect) -> Rect {
    rect.inflate(0.0, -rect.height() / 4.0)
}

/// A line through points that are given as fractions of `area`.
fn polyline(area: Rect, points: &[(f64, f64)], width: f64) -> Shape {
    let mut path = BezPath::new();
    for (index, (x, y)) in points.iter().enumerate() {
        let point = Point::new(area.x0 + x * area.width(), area.y0 + y * area.height());
        if index == 0 {
            path.move_to(point);
        } else {
            path.line_to(point);
        }
    }

    let pen = Stroke::new(width)
        .with_caps(Cap::Butt)
        .with_join(Join::Miter);
    Shape::stroke(&path, &pen)
}
