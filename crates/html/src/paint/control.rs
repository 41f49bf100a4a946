//! The native look of form controls, which CSS does not describe.

use kurbo::{BezPath, Point, Rect, Stroke};
use multiplane_raster::{Color, PictureBuilder, RoundedBox, Shape};

use crate::boxes::Control;

const ACCENT: Color = Color::rgb8(0, 117, 255);
const BORDER: Color = Color::rgb8(118, 118, 118);
const TRACK: Color = Color::rgb8(239, 239, 239);
const TRACK_BORDER: Color = Color::rgb8(178, 178, 178);

const BORDER_WIDTH: f64 = 1.0;
const CORNER_RADIUS: f64 = 2.0;

pub(super) fn paint(control: Control, rect: Rect, builder: &mut PictureBuilder) {
    let side = rect.size().min_side();
    let square = Rect::from_center_size(rect.center(), (side, side));

    // A radius as long as the shorter side is cut down to the one that makes a circle.
    let round = side;

    match control {
        Control::Checkbox(false) => bordered(square, CORNER_RADIUS, BORDER, Color::WHITE, builder),
        Control::Checkbox(true) => {
            bordered(square, CORNER_RADIUS, ACCENT, ACCENT, builder);
            builder.fill(check_mark(square.origin(), side), Color::WHITE);
        }
        Control::Radio(false) => bordered(square, round, BORDER, Color::WHITE, builder),
        Control::Radio(true) => {
            bordered(square, round, ACCENT, Color::WHITE, builder);
            let dot = square.inflate(-side * 0.2, -side * 0.2);
            builder.fill(RoundedBox::uniform(dot, round), ACCENT);
        }
        Control::Color(rgb) => {
            let [_, red, green, blue] = rgb.to_be_bytes();
            let swatch = rect.inflate(-5.0, -6.0);
            bordered(rect, CORNER_RADIUS, BORDER, TRACK, builder);
            bordered(swatch, 0.0, BORDER, Color::rgb8(red, green, blue), builder);
        }
        Control::Range(fraction) => slider(rect, fraction, side, builder),
        Control::Progress(fraction) => slider(rect, fraction, 0.0, builder),
    }
}

/// The thin border that browsers draw on a field or a button that keeps its default one.
pub(super) fn native_border(rect: Rect, builder: &mut PictureBuilder) {
    let outer = RoundedBox::uniform(rect, CORNER_RADIUS);
    let ring = Shape::ring(outer, inside_border(rect, CORNER_RADIUS));
    builder.fill(ring, BORDER);
}

fn inside_border(rect: Rect, radius: f64) -> RoundedBox {
    let inside = rect.inflate(-BORDER_WIDTH, -BORDER_WIDTH);
    RoundedBox::uniform(inside, radius - BORDER_WIDTH)
}

fn bordered(rect: Rect, radius: f64, border: Color, fill: Color, builder: &mut PictureBuilder) {
    builder.fill(RoundedBox::uniform(rect, radius), border);
    builder.fill(inside_border(rect, radius), fill);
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

/// A track that is filled up to its thumb. A progress bar is one whose thumb has no size.
fn slider(rect: Rect, fraction: f64, thumb_size: f64, builder: &mut PictureBuilder) {
    let round = rect.size().min_side();
    let track = rect.inflate(0.0, -rect.height() / 4.0).round();
    bordered(track, round, TRACK_BORDER, TRACK, builder);

    // The thumb stays within the control at both ends.
    let x = rect.x0 + thumb_size / 2.0 + (rect.width() - thumb_size) * fraction;
    let filled = Rect { x1: x, ..track };
    builder.fill(RoundedBox::uniform(filled, round), ACCENT);

    let thumb = Rect::from_center_size((x, rect.center().y), (thumb_size, thumb_size));
    builder.fill(RoundedBox::uniform(thumb, round), ACCENT);
}
