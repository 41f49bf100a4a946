//! Borders and outlines (CSS Backgrounds 3 §3 and §4).
//!
//! A side is never painted by itself. The whole ring is painted as that side looks, which gives its
//! corners the right curves, and is then clipped to the side's sector:
//!
//! ```text
//! +-------------------+
//! | \      top      / |
//! |   \           /   |
//! | left >-----< right|
//! |   /           \   |
//! | /    bottom     \ |
//! +-------------------+
//! ```
//!
//! Sides that look alike share one ring and one clip, so that no mitre shows between them. In most
//! borders all four do, and the ring needs no clip.

use kurbo::{Affine, Axis, BezPath, Cap, Circle, Insets, Line, Point, Rect, Shape as _, Stroke};
use multiplane_css::Style;
use multiplane_css::values::{self as css, BorderStyle, OutlineStyle};
use multiplane_raster::{BlendMode, Color, Effects, Picture, PictureBuilder, RoundedBox, Shape};

use super::effects::isolated;
use super::image::Source;
use super::nine_patch::NinePatch;
use super::{Context, control};
use crate::boxes::CssBox;
use crate::measure::path_length;
use crate::stacking::{Boxes, shrunk};
use crate::style::used_color;

/// The least width that has room for two lines and a gap, or for a dot that looks round.
const THICK: f64 = 3.0;

/// The colour of a relief that states none. `currentcolor` is usually black, which has no shade.
const DEFAULT_RELIEF: Color = Color::rgb8(238, 238, 238);

/// How much brightness the shaded part of a relief loses.
const SHADE: f32 = 0.33;

/// A colour that is no brighter than this has no shade that shows.
const DARKEST_RELIEF: f32 = 32.0 / 255.0;

/// How closely a path is followed and measured, in pixels.
const ACCURACY: f64 = 0.1;

/// The dots of a side stop this share short of its end, so that rounding cannot lose the last one.
const SLACK: f64 = 1e-5;

/// A side with more dots than this is one stroke, of which only the part that shows is outlined.
const MOST_DISCS: f64 = 512.0;

/// The dashes of a side that is too short for two are spaced as if it had this much room for them.
const LEAST_ROOM: f64 = 0.01;

/// Whether nothing shows through the border.
pub(super) fn is_opaque(style: &Style) -> bool {
    if style.border_image.source.is_some() {
        return false;
    }

    let line_styles = style.border.styles();
    for (line_style, color) in line_styles.into_iter().zip(style.border.colors()) {
        if !line_style.is_drawn() {
            continue;
        }
        let Color([.., alpha]) = used_color(color, style);
        let hides = line_style == BorderStyle::Solid && alpha >= 1.0;
        if !hides {
            return false;
        }
    }
    true
}

pub(super) fn border(
    context: Context<'_>,
    own: &CssBox,
    boxes: &Boxes,
    builder: &mut PictureBuilder,
) {
    let style = &*own.style;
    let rect = boxes.border.rect();

    if let Some(image) = &style.border_image.source
        && let Some(source) = Source::new(image, own.references.border_image())
    {
        let patch = NinePatch {
            slice: &style.border_image.slice,
            widths: &style.border_image.width,
            outsets: &style.border_image.outset,
            repeat: style.border_image.repeat,
        };
        patch.paint(context, &source, rect, boxes.widths, style, builder);
    } else if boxes.widths != Insets::ZERO {
        Border::of_box(style, boxes).paint(builder);
    }
}

/// Paints one straight line that fills `rect`, as the top or the left side of a border.
pub(super) fn line(
    rect: Rect,
    direction: Axis,
    style: BorderStyle,
    color: Color,
    builder: &mut PictureBuilder,
) {
    if style == BorderStyle::Solid {
        return builder.fill(rect, color);
    }

    let mut lines = [BorderLine {
        width: 0.0,
        style,
        color,
    }; 4];
    match direction {
        Axis::Horizontal => lines[Side::Top as usize].width = rect.height(),
        Axis::Vertical => lines[Side::Left as usize].width = rect.width(),
    }
    let outer = rect.into();
    Border { outer, lines }.paint(builder);
}

/// Paints the outline around a border box.
pub(super) fn outline(style: &Style, border_box: &RoundedBox, builder: &mut PictureBuilder) {
    let OutlineStyle::Line(line_style) = style.outline.style else {
        return control::focus_ring(style, border_box, builder);
    };
    let line = BorderLine {
        width: style.outline.width.into(),
        style: line_style,
        color: used_color(&style.outline.color, style),
    };
    let offset = f64::from(style.outline.offset.trunc());

    let border = Border {
        outer: shrunk(border_box, Insets::uniform(-line.width - offset)),
        lines: [line; 4],
    };
    border.paint(builder);
}

/// Whether a style is shaded to look raised or sunken.
fn is_relief(style: BorderStyle) -> bool {
    matches!(
        style,
        BorderStyle::Inset | BorderStyle::Outset | BorderStyle::Groove | BorderStyle::Ridge
    )
}

/// The two colours of a relief, which keep the hue of the border's.
struct Relief {
    lit: Color,
    shaded: Color,
}

impl Relief {
    fn of(color: Color) -> Self {
        let Color([red, green, blue, alpha]) = color;
        let brightness = red.max(green).max(blue);
        let with_brightness = |wanted: f32| {
            if brightness == 0.0 {
                return Color([wanted, wanted, wanted, alpha]);
            }
            let factor = wanted / brightness;
            Color([red * factor, green * factor, blue * factor, alpha])
        };

        if brightness <= DARKEST_RELIEF {
            return Self {
                lit: with_brightness(brightness + 2.0 * SHADE),
                shaded: with_brightness(brightness + SHADE),
            };
        }
        Self {
            lit: color,
            shaded: with_brightness((brightness - SHADE).max(0.0)),
        }
    }
}

/// In CSS's order, which is clockwise.
#[derive(Clone, Copy, PartialEq)]
enum Side {
    Top,
    Right,
    Bottom,
    Left,
}

impl Side {
    const ALL: [Self; 4] = [Self::Top, Self::Right, Self::Bottom, Self::Left];

    fn is_horizontal(self) -> bool {
        matches!(self, Self::Top | Self::Bottom)
    }

    /// A relief is lit from the top left.
    fn faces_light(self) -> bool {
        matches!(self, Self::Top | Self::Left)
    }

    /// This side of a rectangle, clockwise.
    fn of(self, rect: Rect) -> Line {
        let Rect { x0, y0, x1, y1 } = rect;
        match self {
            Self::Top => Line::new((x0, y0), (x1, y0)),
            Self::Right => Line::new((x1, y0), (x1, y1)),
            Self::Bottom => Line::new((x1, y1), (x0, y1)),
            Self::Left => Line::new((x0, y1), (x0, y0)),
        }
    }
}

/// The used width, style and colour of one side.
#[derive(Clone, Copy)]
struct BorderLine {
    width: f64,
    style: BorderStyle,
    color: Color,
}

/// All that decides how the ring is painted for a side. Sides with equal looks can share a ring.
#[derive(PartialEq)]
struct Look {
    style: BorderStyle,
    color: Color,
    /// Whether it is a relief on a side that faces the light.
    is_lit_relief: bool,
    /// The width of its dashes or dots, if it has any.
    dash_width: Option<f64>,
    /// The side that they run along, unless they run all the way around.
    dashed_side: Option<Side>,
}

/// The path that dashes lie on.
struct Centerline {
    path: BezPath,
    /// From the start of one dash to the start of the next.
    period: f64,
}

/// The lengths that a dashed or dotted line asks for, before they are fitted to a box.
struct DashPattern {
    dash: f64,
    gap: f64,
    is_round: bool,
    /// Whether the gaps stretch so that a straight side ends with a dash.
    is_fitted: bool,
}

impl DashPattern {
    fn of(line: BorderLine) -> Self {
        let is_dotted = line.style == BorderStyle::Dotted;
        let is_thick = line.width >= THICK;

        let (dash, gap) = if is_dotted {
            (line.width, line.width)
        } else if is_thick {
            (2.0 * line.width, line.width)
        } else {
            (3.0 * line.width, 2.0 * line.width)
        };
        Self {
            dash,
            gap,
            is_round: is_dotted && is_thick,
            // Small dots would blur if they left the pixel grid.
            is_fitted: !is_dotted || is_thick,
        }
    }

    /// How many whole periods come closest to filling `length`.
    fn periods_in(&self, length: f64) -> f64 {
        (length / (self.dash + self.gap)).round().max(1.0)
    }
}

/// A border or an outline.
struct Border {
    outer: RoundedBox,
    /// By their [`Side`].
    lines: [BorderLine; 4],
}

impl Border {
    fn of_box(style: &Style, boxes: &Boxes) -> Self {
        let Insets { x0, y0, x1, y1 } = boxes.widths;
        let widths = [y0, x1, y1, x0];
        let line_styles = style.border.styles();
        let colors = style.border.colors();

        let line = |side: usize| {
            let color = if is_relief(line_styles[side]) && *colors[side] == css::Color::CURRENT {
                DEFAULT_RELIEF
            } else {
                used_color(colors[side], style)
            };
            BorderLine {
                width: widths[side],
                style: line_styles[side],
                color,
            }
        };
        Self {
            outer: boxes.border,
            lines: std::array::from_fn(line),
        }
    }

    fn line(&self, side: Side) -> BorderLine {
        self.lines[side as usize]
    }

    fn look(&self, side: Side) -> Look {
        let line = self.line(side);
        let mut look = Look {
            style: line.style,
            color: line.color,
            is_lit_relief: is_relief(line.style) && side.faces_light(),
            dash_width: None,
            dashed_side: None,
        };

        if matches!(line.style, BorderStyle::Dashed | BorderStyle::Dotted) {
            look.dash_width = Some(line.width);
            if !self.outer.is_rounded() {
                look.dashed_side = Some(side);
            }
        }
        look
    }

    fn paint(&self, builder: &mut PictureBuilder) {
        let mut drawn = Vec::from(Side::ALL);
        drawn.retain(|&side| self.line(side).width > 0.0);

        let mut all = PictureBuilder::new();
        for (index, &side) in drawn.iter().enumerate() {
            let look = self.look(side);
            let is_alike = |other: &Side| self.look(*other) == look;

            if drawn.iter().all(is_alike) {
                self.paint_ring(side, builder);
                return;
            }
            let is_painted = drawn[..index].iter().any(is_alike);
            if is_painted {
                continue;
            }

            let mut ring = PictureBuilder::new();
            self.paint_ring(side, &mut ring);

            // Added, the two parts of a pixel on a mitre make a whole one.
            let mut effects = Effects::clipped(self.sectors(&look, &drawn));
            effects.blend = BlendMode::PlusLighter;
            all.group(ring.finish(), Affine::IDENTITY, effects);
        }
        builder.group(all.finish(), Affine::IDENTITY, isolated());
    }

    /// The sectors of those `sides` that have this look. A sector lies between two mitres.
    fn sectors(&self, look: &Look, sides: &[Side]) -> BezPath {
        let rect = self.outer.rect();
        let [top, right, bottom, left] = self.lines.map(|line| line.width);

        // A rounded corner reaches past the padding edge, so the mitres go on until two meet.
        let depth = (rect.width() / (left + right)).min(rect.height() / (top + bottom));
        let meeting = Rect::new(
            rect.x0 + left * depth,
            rect.y0 + top * depth,
            rect.x1 - right * depth,
            rect.y1 - bottom * depth,
        );

        let mut path = BezPath::new();
        for &side in sides {
            if self.look(side) == *look {
                let outer = side.of(rect);
                let inner = side.of(meeting);
                path.move_to(outer.p0);
                path.line_to(outer.p1);
                path.line_to(inner.p1);
                path.line_to(inner.p0);
                path.close_path();
            }
        }
        path
    }

    /// Paints the whole ring as one of its sides looks.
    fn paint_ring(&self, side: Side, builder: &mut PictureBuilder) {
        let line = self.line(side);
        let relief_color = |is_sunken: bool| {
            let relief = Relief::of(line.color);
            if is_sunken == side.faces_light() {
                relief.shaded
            } else {
                relief.lit
            }
        };

        match line.style {
            BorderStyle::Double if line.width >= THICK => {
                builder.fill(self.band(0.0, 1.0 / 3.0), line.color);
                builder.fill(self.band(2.0 / 3.0, 1.0), line.color);
            }
            BorderStyle::Inset | BorderStyle::Outset => {
                let is_sunken = line.style == BorderStyle::Inset;
                builder.fill(self.band(0.0, 1.0), relief_color(is_sunken));
            }
            BorderStyle::Groove | BorderStyle::Ridge => {
                let is_outside_sunken = line.style == BorderStyle::Groove;
                builder.fill(self.band(0.0, 0.5), relief_color(is_outside_sunken));
                builder.fill(self.band(0.5, 1.0), relief_color(!is_outside_sunken));
            }
            BorderStyle::Dashed | BorderStyle::Dotted => match self.discs(side) {
                Some(discs) => builder.group(discs, Affine::IDENTITY, Effects::default()),
                None => builder.fill(self.dashes(side), line.color),
            },
            _ => builder.fill(self.band(0.0, 1.0), line.color),
        }
    }

    /// The outer edge, with each side moved inward by what `depth` makes of its width.
    fn inset(&self, depth: impl Fn(f64) -> f64) -> RoundedBox {
        let [top, right, bottom, left] = self.lines.map(|line| depth(line.width));
        shrunk(&self.outer, Insets::new(left, top, right, bottom))
    }

    /// The ring between two fractions of the way from the outer edge to the inner one. An edge
    /// within the border is rounded to a whole pixel.
    fn band(&self, from: f64, to: f64) -> Shape {
        let edge = |fraction: f64| {
            if fraction == 1.0 {
                self.inset(|width| width)
            } else {
                self.inset(|width| (width * fraction).round())
            }
        };
        Shape::ring(edge(from), edge(to))
    }

    /// The round dots of a straight side, unless it has none or too many. As boxes, they look the
    /// same as every other circle on a page.
    fn discs(&self, side: Side) -> Option<Picture> {
        let line = self.line(side);
        let pattern = DashPattern::of(line);
        if !pattern.is_round || self.outer.is_rounded() {
            return None;
        }

        let middle = self.inset(|width| width * 0.5).rect();
        let centers = self.straight_line(side, middle, &pattern);
        let length = centers.p0.distance_squared(centers.p1).sqrt();
        let gaps = pattern.periods_in(length);
        if !(length >= line.width && gaps < MOST_DISCS) {
            return None;
        }

        let mut discs = PictureBuilder::new();
        for index in 0..=gaps as u32 {
            let center = centers.p0.lerp(centers.p1, f64::from(index) / gaps);
            discs.fill(Circle::new(center, line.width / 2.0), line.color);
        }
        Some(discs.finish())
    }

    /// The dashes or dots of a side, or of the whole ring if it is rounded.
    fn dashes(&self, side: Side) -> Shape {
        let line = self.line(side);
        let pattern = DashPattern::of(line);
        let middle = self.inset(|width| width * 0.5);

        let Centerline { path, period } = if self.outer.is_rounded() {
            let path = middle.to_path();
            let length = path_length(&path, ACCURACY);
            let period = length / pattern.periods_in(length);
            Centerline { path, period }
        } else {
            self.straight_centerline(side, middle.rect(), &pattern)
        };

        // A round dot is a dash of no length between two round caps.
        let dash = if pattern.is_round { 0.0 } else { pattern.dash };
        let cap = if pattern.is_round {
            Cap::Round
        } else {
            Cap::Butt
        };
        let gap = (period - dash).max(0.0);
        let pen = Stroke::new(line.width)
            .with_caps(cap)
            .with_dashes(0.0, [dash, gap]);
        Shape::stroked(path, &pen)
    }

    /// One side of `middle`, lengthened into the corners. With its caps, it spans the whole box.
    fn straight_line(&self, side: Side, middle: Rect, pattern: &DashPattern) -> Line {
        let outer = self.outer.rect();
        let cap_length = if pattern.is_round {
            self.line(side).width / 2.0
        } else {
            0.0
        };

        let Point { x, y } = side.of(middle).p0;
        if side.is_horizontal() {
            Line::new((outer.x0 + cap_length, y), (outer.x1 - cap_length, y))
        } else {
            Line::new((x, outer.y0 + cap_length), (x, outer.y1 - cap_length))
        }
    }

    /// A straight side, spaced so that it starts and ends with a dash.
    fn straight_centerline(&self, side: Side, middle: Rect, pattern: &DashPattern) -> Centerline {
        let line = self.straight_line(side, middle, pattern);
        let side_length = if side.is_horizontal() {
            self.outer.rect().width()
        } else {
            self.outer.rect().height()
        };

        let period = if pattern.is_fitted {
            let to_last_dash = side_length - pattern.dash;
            let slack = if pattern.is_round { SLACK } else { 0.0 };
            (to_last_dash * (1.0 - slack)).max(LEAST_ROOM) / pattern.periods_in(to_last_dash)
        } else {
            pattern.dash + pattern.gap
        };
        Centerline {
            path: line.to_path(ACCURACY),
            period,
        }
    }
}
