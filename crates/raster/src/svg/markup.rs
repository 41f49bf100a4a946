//! The text of an SVG file. Each element ends its line.

use std::fmt::{self, Write};

use kurbo::{Affine, BezPath, PathEl, Point, Rect};
use multiplane_geometry::ConvexPolygon;
use rustc_hash::FxHashMap;

use super::outline::to_point;
use crate::BlendMode;
use crate::pixel::unpremultiply;

/// Coordinates are rounded to this many steps in a unit of the canvas.
const STEPS: f64 = 100.0;

/// The paint of a shape that lets everything through a mask.
pub(super) const LETS_THROUGH: &str = " fill=\"#fff\"";

/// What makes a mask go by the alpha of its shapes, and not by their luminance.
pub(super) const BY_ALPHA: &str = " style=\"mask-type:alpha\"";

/// A coordinate.
#[derive(Clone, Copy)]
pub(super) struct Number(pub f64);

impl fmt::Display for Number {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}", rounded(self.0, STEPS))
    }
}

/// A factor or an offset, which keeps six significant digits however small it is.
#[derive(Clone, Copy)]
pub(super) struct Factor(pub f64);

impl fmt::Display for Factor {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        const NOISE: f64 = 1e12;

        let value = rounded(self.0, NOISE);
        let short: f64 = format!("{value:.5e}").parse().unwrap_or(0.0);
        write!(out, "{short}")
    }
}

fn rounded(value: f64, steps: f64) -> f64 {
    // Adding zero turns −0 into 0.
    (value * steps).round() / steps + 0.0
}

pub(super) fn matrix(map: Affine) -> String {
    let [a, b, c, d, e, f] = map.as_coeffs();
    let [a, b, c, d] = [a, b, c, d].map(Factor);
    format!("matrix({a} {b} {c} {d} {} {})", Number(e), Number(f))
}

/// Text as it can stand in an element or an attribute.
pub(super) fn escaped(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for character in text.chars() {
        match character {
            '&' => escaped += "&amp;",
            '<' => escaped += "&lt;",
            '>' => escaped += "&gt;",
            '"' => escaped += "&quot;",
            // XML has no way to write most of these.
            '\0'..' ' | '\u{fffe}' | '\u{ffff}' => escaped.push(' '),
            _ => escaped.push(character),
        }
    }
    escaped
}

pub(super) fn hex([red, green, blue]: [u8; 3]) -> String {
    format!("#{red:02x}{green:02x}{blue:02x}")
}

/// The attributes that give a `fill` or a `stroke` a premultiplied colour.
pub(super) fn color_attributes(property: &str, pixel: u32) -> String {
    let [red, green, blue, alpha] = unpremultiply(pixel).to_le_bytes();

    let opacity = opacity_attribute(&format!("{property}-opacity"), f32::from(alpha) / 255.0);
    format!(" {property}=\"{}\"{opacity}", hex([red, green, blue]))
}

/// The attribute for an opacity, or nothing if that is 1.
pub(super) fn opacity_attribute(name: &str, opacity: f32) -> String {
    if opacity >= 1.0 {
        return String::new();
    }
    format!(" {name}=\"{}\"", rounded(opacity.into(), 1000.0))
}

/// The attributes that place a rectangle.
pub(super) fn place(rect: Rect) -> String {
    let [x, y, width, height] = [rect.x0, rect.y0, rect.width(), rect.height()].map(Number);
    format!(" x=\"{x}\" y=\"{y}\" width=\"{width}\" height=\"{height}\"")
}

pub(super) fn rectangle(rect: Rect, attributes: &str) -> String {
    format!("<rect{}{attributes}/>\n", place(rect))
}

pub(super) fn path(path: &BezPath, attributes: &str) -> String {
    format!("<path d=\"{}\"{attributes}/>\n", path_data(path, STEPS))
}

/// Polygons as one path, or nothing if there are none. They all wind the same way, so it is their
/// union.
pub(super) fn polygons<'a>(
    polygons: impl IntoIterator<Item = &'a ConvexPolygon>,
    attributes: &str,
) -> String {
    let mut outline = BezPath::new();
    for polygon in polygons {
        let mut corners = polygon.corners().map(to_point);
        if let Some(first) = corners.next() {
            outline.move_to(first);
            corners.for_each(|corner| outline.line_to(corner));
            outline.close_path();
        }
    }

    if outline.is_empty() {
        return String::new();
    }
    path(&outline, attributes)
}

/// Path data whose points are rounded to `steps` in a unit.
///
/// All but the first point are relative, which is shorter. They are rounded before they are
/// subtracted, so that the errors do not add up.
pub(super) fn path_data(path: &BezPath, steps: f64) -> String {
    let mut data = PathData {
        text: String::new(),
        steps,
        command: ' ',
        current: Point::ZERO,
    };
    let on_grid = |point: Point| (point.to_vec2() * steps).round().to_point();

    let mut start = Point::ZERO;
    for element in path {
        match element {
            PathEl::MoveTo(to) => {
                start = on_grid(to);
                data.curve('m', &[start]);
            }
            PathEl::LineTo(to) => data.line(on_grid(to)),
            PathEl::QuadTo(first, to) => data.curve('q', &[first, to].map(on_grid)),
            PathEl::CurveTo(first, second, to) => {
                data.curve('c', &[first, second, to].map(on_grid));
            }
            PathEl::ClosePath => {
                data.command('z');
                data.current = start;
            }
        }
    }
    data.text
}

/// Path data so far. Its points are counted in steps.
struct PathData {
    text: String,
    steps: f64,
    command: char,
    current: Point,
}

impl PathData {
    fn line(&mut self, to: Point) {
        let step = to - self.current;

        // A line of no length matters only to the caps of a subpath that has nothing else.
        if to == self.current && self.command != 'm' {
            return;
        }
        if step.y == 0.0 {
            self.command('h');
            self.number(step.x);
        } else if step.x == 0.0 {
            self.command('v');
            self.number(step.y);
        } else {
            self.curve('l', &[to]);
        }
        self.current = to;
    }

    fn curve(&mut self, command: char, points: &[Point]) {
        self.command(command);
        let from = self.current;
        for &point in points {
            self.number(point.x - from.x);
            self.number(point.y - from.y);
            self.current = point;
        }
    }

    /// A command goes on for as long as it has numbers, but for a move, which turns into lines.
    fn command(&mut self, command: char) {
        if command != self.command || command == 'm' {
            self.text.push(command);
        }
        self.command = command;
    }

    fn number(&mut self, steps: f64) {
        if steps >= 0.0 && self.text.ends_with(|last: char| last.is_ascii_digit()) {
            self.text.push(' ');
        }
        _ = write!(self.text, "{}", steps / self.steps + 0.0);
    }
}

/// The keyword of `mix-blend-mode`, if the mode has one.
pub(super) fn blend_keyword(mode: BlendMode) -> Option<&'static str> {
    Some(match mode {
        BlendMode::Normal => "normal",
        BlendMode::Multiply => "multiply",
        BlendMode::Screen => "screen",
        BlendMode::Overlay => "overlay",
        BlendMode::Darken => "darken",
        BlendMode::Lighten => "lighten",
        BlendMode::ColorDodge => "color-dodge",
        BlendMode::ColorBurn => "color-burn",
        BlendMode::HardLight => "hard-light",
        BlendMode::SoftLight => "soft-light",
        BlendMode::Difference => "difference",
        BlendMode::Exclusion => "exclusion",
        BlendMode::Hue => "hue",
        BlendMode::Saturation => "saturation",
        BlendMode::Color => "color",
        BlendMode::Luminosity => "luminosity",
        BlendMode::PlusLighter => "plus-lighter",
        _ => return None,
    })
}

/// Elements, from back to front.
///
/// In SVG a clip isolates what it holds, and in a scene it does not. So a blend mode is kept beside
/// its elements until they are isolated, and any clip goes inside it.
#[derive(Clone, Debug, Default)]
pub(super) struct Markup(Vec<Span>);

#[derive(Clone, Debug)]
struct Span {
    text: String,
    blend: BlendMode,
}

impl Markup {
    pub(super) fn new(text: String, blend: BlendMode) -> Self {
        if text.is_empty() {
            return Self::default();
        }
        Self(vec![Span { text, blend }])
    }

    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(super) fn blends(&self) -> bool {
        self.0.iter().any(|span| span.blend != BlendMode::Normal)
    }

    pub(super) fn push(&mut self, text: &str) {
        self.append(Self::new(text.into(), BlendMode::Normal));
    }

    pub(super) fn append(&mut self, later: Self) {
        for span in later.0 {
            match self.0.last_mut() {
                Some(last) if [last.blend, span.blend] == [BlendMode::Normal; 2] => {
                    last.text += &span.text;
                }
                _ => self.0.push(span),
            }
        }
    }

    pub(super) fn clip(&mut self, id: &str) {
        for span in &mut self.0 {
            span.text = group(&format!(" clip-path=\"url(#{id})\""), &span.text);
        }
    }

    pub(super) fn faded(self, opacity: f32) -> Self {
        if opacity >= 1.0 {
            return self;
        }
        let text = group(&opacity_attribute("opacity", opacity), &self.isolated());
        Self::new(text, BlendMode::Normal)
    }

    /// The elements, whose blend modes reach only each other.
    pub(super) fn isolated(self) -> String {
        let blends = self.blends();

        let mut text = String::new();
        for span in self.0 {
            match blend_keyword(span.blend) {
                None | Some("normal") => text += &span.text,
                Some(mode) => {
                    text += &group(&format!(" style=\"mix-blend-mode:{mode}\""), &span.text)
                }
            }
        }

        if blends {
            return group(" style=\"isolation:isolate\"", &text);
        }
        text
    }
}

pub(super) fn group(attributes: &str, content: &str) -> String {
    if attributes.is_empty() || content.is_empty() {
        return content.into();
    }
    format!("<g{attributes}>\n{content}</g>\n")
}

/// The elements that others refer to. Each is written once.
///
/// An id comes from its element's text. So a change to a scene renames nothing else in its file,
/// and files that are put inline in one page share an id only where they mean the same by it.
#[derive(Default)]
pub(super) struct Definitions {
    text: String,
    /// For each id, its element without it.
    elements: FxHashMap<String, String>,
}

impl Definitions {
    /// The id of an element with this tag. `content` is empty, or whole lines.
    pub(super) fn define(&mut self, tag: &str, attributes: &str, content: &str) -> String {
        let rest = if content.is_empty() {
            format!("{attributes}/>\n")
        } else {
            format!("{attributes}>\n{content}</{tag}>\n")
        };

        let element = format!("{tag}{rest}");
        let mut hash = fnv1a(FNV_BASIS, element.as_bytes());
        loop {
            let id = format!("{}{}", &tag[..1], digits(hash));
            match self.elements.get(&id) {
                Some(known) if *known == element => return id,
                Some(_) => hash = fnv1a(hash, element.as_bytes()),
                None => {
                    self.text += &format!("<{tag} id=\"{id}\"{rest}");
                    self.elements.insert(id.clone(), element);
                    return id;
                }
            }
        }
    }

    /// Defines a mask that lets nothing through outside `region`, and gives the attribute for it.
    ///
    /// Browsers antialias a clip for each shape in it, and a mask once for all of them. So a mask is
    /// also what gives several shapes one edge.
    pub(super) fn mask(&mut self, region: Rect, mode: &str, shapes: &str) -> String {
        let attributes = format!("{} maskUnits=\"userSpaceOnUse\"{mode}", place(region));
        format!(
            " mask=\"url(#{})\"",
            self.define("mask", &attributes, shapes)
        )
    }

    pub(super) fn to_text(&self) -> String {
        if self.text.is_empty() {
            return String::new();
        }
        format!("<defs>\n{}</defs>\n", self.text)
    }
}

const FNV_BASIS: u64 = 0xcbf2_9ce4_8422_2325;

/// A hash that is the same on every processor and in every release.
fn fnv1a(mut hash: u64, bytes: &[u8]) -> u64 {
    const PRIME: u64 = 0x100_0000_01b3;

    for &byte in bytes {
        hash = (hash ^ u64::from(byte)).wrapping_mul(PRIME);
    }
    hash
}

/// Five digits and letters, which tell sixty million elements apart.
fn digits(mut hash: u64) -> String {
    const RADIX: u32 = 36;

    let mut digits = String::new();
    for _ in 0..5 {
        digits.extend(char::from_digit((hash % u64::from(RADIX)) as u32, RADIX));
        hash /= u64::from(RADIX);
    }
    digits
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rounding_does_not_add_up_along_a_path() {
        let mut path = BezPath::new();
        path.move_to((0.0, 0.0));
        for step in 1..=5 {
            path.line_to((f64::from(step) * 1.4, -f64::from(step)));
        }
        path.close_path();

        assert_eq!(path_data(&path, 1.0), "m0 0l1-1 2-1 1-1 2-1 1-1z");
    }
}
