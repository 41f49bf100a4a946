//! Gradients in SVG's terms, in which stops run from 0 to 1 and alpha is not premultiplied.

use kurbo::Affine;

use super::markup::{Definitions, Factor, hex, matrix};
use crate::{Color, Extend, Gradient, GradientKind};

/// Where both colour and alpha change between two stops, this many straight ramps stand for it.
const PIECES: u32 = 8;

#[derive(Clone, Copy, PartialEq)]
struct Stop {
    offset: f64,
    color: Color,
}

/// Whether SVG has such a gradient.
pub(super) fn can_say(gradient: &Gradient) -> bool {
    match gradient.kind {
        GradientKind::Linear(from, to) => from != to,
        GradientKind::Radial((_, from), (_, to)) => {
            let starts_at_zero = matches!(gradient.stops.first(), Some((0.0, _)));
            (0.0..to).contains(&from) && (starts_at_zero || gradient.extend != Extend::Reflect)
        }
        _ => false,
    }
}

/// Defines a gradient that SVG [can say](can_say), and gives its id. `map` leads to the canvas.
pub(super) fn define(gradient: &Gradient, map: Affine, definitions: &mut Definitions) -> String {
    let to_stop = |&(offset, color): &(f64, Color)| Stop { offset, color };
    let mut stops: Vec<Stop> = gradient.stops.iter().map(to_stop).collect();
    let mut start = stops[0].offset;
    let mut end = stops[stops.len() - 1].offset;

    let (tag, mut attributes) = match gradient.kind {
        GradientKind::Radial((focus, inner), (center, outer)) => {
            // A circle before offset 0 may have a negative radius, so the stops are cut there.
            if gradient.extend == Extend::Pad {
                end = if end > 0.0 { end } else { 1.0 };
            } else {
                stops = periods_around_zero(&stops, end - start);
                end -= start;
            }
            start = 0.0;

            let center = focus.lerp(center, end);
            let radius = inner + (outer - inner) * end;
            let [cx, cy, r] = [center.x, center.y, radius].map(Factor);
            let mut text = format!(" cx=\"{cx}\" cy=\"{cy}\" r=\"{r}\"");
            if focus != center || inner != 0.0 {
                let [fx, fy, fr] = [focus.x, focus.y, inner].map(Factor);
                text += &format!(" fx=\"{fx}\" fy=\"{fy}\" fr=\"{fr}\"");
            }
            ("radialGradient", text)
        }
        GradientKind::Linear(from, to) => {
            let [first, last] = [start, end].map(|offset| from.lerp(to, offset));
            let [x1, y1, x2, y2] = [first.x, first.y, last.x, last.y].map(Factor);
            let text = format!(" x1=\"{x1}\" y1=\"{y1}\" x2=\"{x2}\" y2=\"{y2}\"");
            ("linearGradient", text)
        }
        _ => unreachable!("SVG has no other gradient"),
    };

    attributes += " gradientUnits=\"userSpaceOnUse\"";
    let map = map * gradient.transform;
    if map != Affine::IDENTITY {
        attributes += &format!(" gradientTransform=\"{}\"", matrix(map));
    }
    match gradient.extend {
        Extend::Repeat => attributes += " spreadMethod=\"repeat\"",
        Extend::Reflect => attributes += " spreadMethod=\"reflect\"",
        _ => {}
    }

    let mut content = String::new();
    for stop in with_straight_alpha(&between(&stops, start, end)) {
        content += &stop_element((stop.offset - start) / (end - start), stop.color);
    }
    definitions.define(tag, &attributes, &content)
}

/// The two repeats of the stops that cover the offsets from 0 to `period`.
fn periods_around_zero(stops: &[Stop], period: f64) -> Vec<Stop> {
    let first = (-stops[0].offset / period).floor();

    let mut repeated = Vec::new();
    for repeat in [first, first + 1.0] {
        for &stop in stops {
            let offset = stop.offset + repeat * period;
            repeated.push(Stop { offset, ..stop });
        }
    }
    repeated
}

/// The stops from one offset to another, with one added where a ramp is cut.
fn between(stops: &[Stop], start: f64, end: f64) -> Vec<Stop> {
    let mut kept = Vec::new();
    for (index, &stop) in stops.iter().enumerate() {
        if let Some(before) = index.checked_sub(1) {
            for limit in [start, end] {
                if stops[before].offset < limit && limit < stop.offset {
                    kept.push(mixed(stops[before], stop, limit));
                }
            }
        }
        if (start..=end).contains(&stop.offset) {
            kept.push(stop);
        }
    }

    if kept.is_empty() {
        let color = stops[stops.len() - 1].color;
        kept.push(Stop {
            offset: start,
            color,
        });
    }
    kept
}

/// The stop at an offset between two others, in premultiplied colour.
fn mixed(from: Stop, to: Stop, offset: f64) -> Stop {
    let share = ((offset - from.offset) / (to.offset - from.offset)) as f32;
    let weight_of_to = to.color.0[3] * share;
    let alpha = from.color.0[3] * (1.0 - share) + weight_of_to;

    let toward = if alpha > 0.0 {
        weight_of_to / alpha
    } else {
        0.0
    };
    let channel = |index: usize| from.color.0[index] * (1.0 - toward) + to.color.0[index] * toward;
    let color = Color([channel(0), channel(1), channel(2), alpha]);
    Stop { offset, color }
}

/// Stops that give the same colours when alpha is interpolated apart from them.
fn with_straight_alpha(stops: &[Stop]) -> Vec<Stop> {
    if stops.len() < 2 {
        return stops.to_vec();
    }

    let mut straight = Vec::new();
    for &[mut from, mut to] in stops.array_windows() {
        // What is transparent has no colour of its own to blend toward.
        if from.color.0[3] == 0.0 {
            from.color = to.color.with_alpha(0.0);
        } else if to.color.0[3] == 0.0 {
            to.color = from.color.with_alpha(0.0);
        }
        straight.push(from);

        let is_bent = from.color.0[3] != to.color.0[3] && bytes(from.color) != bytes(to.color);
        if is_bent && from.offset < to.offset {
            let step = (to.offset - from.offset) / f64::from(PIECES);
            for piece in 1..PIECES {
                straight.push(mixed(from, to, from.offset + step * f64::from(piece)));
            }
        }
        straight.push(to);
    }
    straight.dedup();
    straight
}

fn bytes(Color([red, green, blue, _]): Color) -> [u8; 3] {
    [red, green, blue].map(|channel| (channel * 255.0).round() as u8)
}

fn stop_element(offset: f64, color: Color) -> String {
    let offset = Factor(offset);
    let mut text = format!(
        "<stop offset=\"{offset}\" stop-color=\"{}\"",
        hex(bytes(color))
    );
    if color.0[3] < 1.0 {
        text += &format!(" stop-opacity=\"{:.3}\"", color.0[3]);
    }
    text + "/>\n"
}
