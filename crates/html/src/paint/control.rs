//! The form controls that CSS does not describe.

use kurbo::{BezPath, Point, Rect, Stroke};
use multiplane_raster::{Color, PictureBuilder, RoundedBox, Shape};

use crate::boxes::Control;

const ACCENT: Color = Color::rgb8(0, 117, 255);
pub(super) const EDGE: Color = Color::rgb8(118, 118, 118);
const TRACK: Color = Color::rgb8(239, 239, 239);

pub(super) fn paint(control: Control, rect: Rect, builder: &mut PictureBuilder) {
    let side = rect.size().min_side();
    let square = Rect::from_center_size(rect.center(), (side, side));
    let mut framed = |rect: Rect, radius: f64, edge: Color, inside: Color| {
        builder.fill(RoundedBox::uniform(rect, radius), edge);
        builder.fill(
            RoundedBox::uniform(rect.inflate(-1.0, -1.0), radius - 1.0),
            inside,
        );
    };
    match control {
        Control::Checkbox(false) => framed(square, 2.0, EDGE, Color::WHITE),
        Control::Radio(false) => framed(square, side, EDGE, Color::WHITE),
        Control::Checkbox(true) => {
            framed(square, 2.0, ACCENT, ACCENT);
            let (mut tick, at) = (BezPath::new(), |x: f64, y: f64| {
                square.origin() + (x * side, y * side)
            });
            tick.move_to(at(0.22, 0.52));
            tick.line_to(at(0.42, 0.72));
            tick.line_to(at(0.78, 0.26));
            builder.fill(
                Shape::stroke(&tick, &Stroke::new(side * 0.16)),
                Color::WHITE,
            );
        }
        Control::Radio(true) => {
            framed(square, side, ACCENT, Color::WHITE);
            builder.fill(
                RoundedBox::uniform(square.inflate(-side * 0.2, -side * 0.2), side),
                ACCENT,
            );
        }
        Control::Color(rgb) => {
            framed(rect, 2.0, EDGE, TRACK);
            framed(
                rect.inflate(-5.0, -6.0),
                0.0,
                EDGE,
                Color::rgb8((rgb >> 16) as u8, (rgb >> 8) as u8, rgb as u8),
            );
        }
        Control::Range(share) | Control::Progress(share) => {
            let (track, knob) = (
                rect.inflate(0.0, -rect.height() / 4.0).round(),
                if let Control::Range(_) = control {
                    side
                } else {
                    0.0
                },
            );
            let x = rect.x0 + knob / 2.0 + (rect.width() - knob) * share;
            framed(track, side, Color::rgb8(178, 178, 178), TRACK);
            builder.fill(RoundedBox::uniform(Rect { x1: x, ..track }, side), ACCENT);
            builder.fill(
                RoundedBox::uniform(
                    Rect::from_center_size(Point::new(x, rect.center().y), (knob, knob)),
                    side,
                ),
                ACCENT,
            );
        }
    }
}
