//! An item of a display list, and the values that wrench writes in one.
//!
//! What cannot be read is a panic, which fails the one test that it is in.

use multiplane::raster::kurbo::{Point, Rect, Size, Vec2};
use multiplane::raster::{Color, RoundedBox};
use yaml_rust2::Yaml;

/// Keys that are accepted, and not read.
const WITHOUT_EFFECT: &[&str] = &[
    // wrench itself does not read these.
    "margin",
    "scroll-policy",
    // It matters only to a frame that is scrolled.
    "content-size",
    // It chooses the resolution of a surface, which is the renderer's business here.
    "raster-space",
    // A `Scene` always takes its parent's perspective into account for a layer's back face.
    "paired-with-perspective",
];

#[rustfmt::skip]
const READ: &[&str] = &[
    "type", "id", "items", "bounds", "spatial-id", "backface-visible",
    "transform", "transform-origin", "transform-style", "perspective", "perspective-origin",
    "scale-from", "rotation", "vertical-flip", "filters", "mix-blend-mode",
    "clip-rect", "clip-chain", "clips", "clip-to-frame", "complex", "image-mask",
    "rect", "color", "image", "stretch-size", "tile-spacing",
    "border-type", "style", "width", "radius",
    "start", "end", "center", "stops",
    "box-bounds", "offset", "blur-radius", "spread-radius", "border-radius", "clip-mode",
];

/// A mapping from keys to values.
#[derive(Clone, Copy)]
pub(crate) struct Item<'a>(pub &'a Yaml);

impl<'a> Item<'a> {
    /// Refuses a key that nothing reads, since a test could pass for the want of it.
    pub(crate) fn check_keys(self) {
        for key in self.0.as_hash().into_iter().flat_map(|hash| hash.keys()) {
            let key = key.as_str().expect("a key is text");
            let is_known = READ.contains(&key) || WITHOUT_EFFECT.contains(&key);
            assert!(is_known, "`{key}` is not supported");
        }
    }

    pub(crate) fn kind(self) -> &'a str {
        // These keys stand for a type of their own name.
        for shorthand in ["rect", "image"] {
            if self.get(shorthand).is_some() {
                return shorthand;
            }
        }
        self.text("type").expect("an item has a type")
    }

    pub(crate) fn get(self, key: &str) -> Option<&'a Yaml> {
        let value = &self.0[key];
        if value.is_badvalue() {
            return None;
        }
        Some(value)
    }

    /// The elements of a list, or else the one value that stands in its place.
    pub(crate) fn list(self, key: &str) -> &'a [Yaml] {
        match self.get(key) {
            None => &[],
            Some(Yaml::Array(elements)) => elements,
            Some(value) => std::slice::from_ref(value),
        }
    }

    pub(crate) fn children(self) -> impl Iterator<Item = Self> {
        self.list("items").iter().map(Item)
    }

    pub(crate) fn id(self) -> Option<i64> {
        self.get("id")?.as_i64()
    }

    pub(crate) fn text(self, key: &str) -> Option<&'a str> {
        self.get(key)?.as_str()
    }

    pub(crate) fn flag(self, key: &str) -> Option<bool> {
        self.get(key)?.as_bool()
    }

    pub(crate) fn shows_back(self) -> bool {
        self.flag("backface-visible").unwrap_or(true)
    }

    pub(crate) fn numbers(self, key: &str) -> Option<Vec<f64>> {
        numbers(self.get(key)?)
    }

    fn array<const N: usize>(self, key: &str) -> Option<[f64; N]> {
        self.numbers(key)?.try_into().ok()
    }

    pub(crate) fn number(self, key: &str) -> Option<f64> {
        let [number] = self.array(key)?;
        Some(number)
    }

    pub(crate) fn point(self, key: &str) -> Option<Point> {
        let [x, y] = self.array(key)?;
        Some(Point::new(x, y))
    }

    pub(crate) fn size(self, key: &str) -> Option<Size> {
        Some(self.point(key)?.to_vec2().to_size())
    }

    pub(crate) fn rect(self, key: &str) -> Option<Rect> {
        let [x, y, width, height] = self.array(key)?;
        Some(Rect::from_origin_size((x, y), (width, height)))
    }

    pub(crate) fn bounds(self) -> Rect {
        self.rect("bounds").expect("the item has bounds")
    }

    pub(crate) fn color(self) -> Option<Color> {
        Some(color(self.get("color")?))
    }

    /// `rect` with the radii under `key`: one for all corners, four in a list, or four by name.
    pub(crate) fn rounded(self, rect: Rect, key: &str) -> RoundedBox {
        let radii = match self.get(key) {
            None => [Vec2::ZERO; 4],
            Some(named @ Yaml::Hash(_)) => {
                let names = ["top-left", "top-right", "bottom-right", "bottom-left"];
                names.map(|name| radius(&named[name]))
            }
            // The list has the bottom left corner before the bottom right.
            Some(Yaml::Array(list)) if list.len() == 4 => [0, 1, 3, 2].map(|i| radius(&list[i])),
            Some(one) => [radius(one); 4],
        };
        RoundedBox::new(rect, radii)
    }
}

/// A list of numbers, or numbers with spaces between them.
pub(crate) fn numbers(value: &Yaml) -> Option<Vec<f64>> {
    match value {
        Yaml::Integer(integer) => Some(vec![*integer as f64]),
        Yaml::Real(text) | Yaml::String(text) => {
            let words = text.split_whitespace();
            words.map(|word| word.parse().ok()).collect()
        }
        Yaml::Array(elements) => {
            let lists: Option<Vec<_>> = elements.iter().map(numbers).collect();
            Some(lists?.concat())
        }
        _ => None,
    }
}

fn radius(value: &Yaml) -> Vec2 {
    match numbers(value).as_deref() {
        Some(&[both]) => Vec2::new(both, both),
        Some(&[x, y]) => Vec2::new(x, y),
        _ => panic!("{value:?} is not a radius"),
    }
}

/// A name, or three channels up to 255 and perhaps an alpha up to 1.
pub(crate) fn color(value: &Yaml) -> Color {
    let opaque = |red, green, blue| Color::rgb8(red as u8, green as u8, blue as u8);
    match numbers(value).as_deref() {
        Some(&[red, green, blue]) => opaque(red, green, blue),
        Some(&[red, green, blue, alpha]) => opaque(red, green, blue).with_alpha(alpha as f32),
        _ => named_color(value.as_str().expect("a colour is numbers or a name")),
    }
}

pub(crate) fn named_color(name: &str) -> Color {
    match name {
        "red" => Color::rgb8(255, 0, 0),
        // It is what CSS calls lime.
        "green" => Color::rgb8(0, 255, 0),
        "blue" => Color::rgb8(0, 0, 255),
        "yellow" => Color::rgb8(255, 255, 0),
        "white" => Color::WHITE,
        "black" => Color::BLACK,
        _ => panic!("the colour `{name}` is not supported"),
    }
}

/// Such as `translate(10, 20)`, or a bare name.
pub(crate) struct Function<'a> {
    pub name: &'a str,
    /// The numbers among its arguments, with those of a list in their places.
    pub numbers: Vec<f64>,
    /// An argument that is no number.
    pub word: Option<&'a str>,
}

/// The functions in a text, from left to right.
pub(crate) fn functions(text: &str) -> Vec<Function<'_>> {
    let mut functions = Vec::new();
    for call in text.split_terminator(')') {
        let (name, arguments) = call.split_once('(').unwrap_or((call, ""));
        let mut function = Function {
            name: name.trim(),
            numbers: Vec::new(),
            word: None,
        };

        for argument in arguments.split_terminator(',') {
            let argument = argument.trim_matches([' ', '[', ']']);
            match argument.parse() {
                Ok(number) => function.numbers.push(number),
                Err(_) => function.word = Some(argument),
            }
        }
        functions.push(function);
    }
    functions
}
