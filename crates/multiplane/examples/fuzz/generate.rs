//! From a seed to a page.

use fastrand::Rng;

use crate::check::Trial;
use crate::tree::{Element, Node};
use crate::vocabulary::{self as words, Entry, Tag};

/// They fall before, on and after the starts and ends of the animations.
const TIMES: [f64; 8] = [0.0, 0.1, 0.4, 0.75, 1.0, 1.25, 2.0, 3.25];

const DEEPEST: usize = 3;

pub(crate) fn trial(seed: u64) -> Trial {
    let mut random = Rng::with_seed(seed);
    let mut generator = Generator {
        motion: [Motion::Layers, Motion::Looks, Motion::Anything][random.usize(..3)],
        is_in_boundary: false,
        has_extremes: random.u8(..4) == 0,
        rules: Vec::new(),
        random,
    };
    let root = generator.page();

    let tight_limit = match generator.random.u8(..10) {
        0 => Some(1.0),
        1 => Some(generator.random.f64()),
        _ => None,
    };

    // Two frames at one instant would say little about updates.
    let mut times = TIMES;
    generator.random.shuffle(&mut times);

    // Each side has more than one tile.
    Trial {
        root,
        is_in_quirks_mode: generator.one_in(8),
        width: generator.random.u32(66..90),
        height: generator.random.u32(40..64),
        scale: *generator.pick(&[1.0, 1.0, 1.0, 1.25]),
        times: [times[0], times[1], times[2]],
        tight_limit,
    }
}

/// What a page animates. One change that needs a dearer kind of update hides the faults of all the
/// cheaper kinds, so each has pages of its own.
#[derive(Clone, Copy, PartialEq)]
enum Motion {
    /// From frame to frame, layers are moved.
    Layers,
    /// The boxes are kept, and some are painted or laid out again.
    Looks,
    Anything,
}

struct Generator {
    random: Rng,
    motion: Motion,
    /// Whether the element that is being written lies in a box that is laid out again by itself.
    is_in_boundary: bool,
    has_extremes: bool,
    rules: Vec<String>,
}

impl Generator {
    fn page(&mut self) -> Element {
        let mut body = Element::new("body");
        body.declarations.push("font-size: 9px".into());
        for _ in 0..self.random.usize(1..3) {
            if self.motion == Motion::Looks && self.random.bool() {
                body.push(self.boundary());
            } else {
                body.push(self.html(1));
            }
        }
        if self.one_in(10) {
            self.style(&mut body, &[words::LAYER, words::LAYOUT, words::PAINT]);
        }

        if self.one_in(3) {
            let selector = self.choose(words::SELECTORS);
            let declarations = self.pseudo_style().join("; ");
            self.rules
                .push(format!("{selector} {{ content: 'c'; {declarations} }}"));
        }

        let mut root = Element::new("html");
        if self.one_in(10) {
            self.style(&mut root, &[words::LAYER, words::LAYOUT, words::PAINT]);
        }

        if let Some(definitions) = self.definitions(&format!("{root}{body}")) {
            body.push(definitions);
        }

        let mut sheet = Element::new("style");
        sheet.children.extend(self.rules.drain(..).map(Node::Text));
        root.push(sheet);
        root.push(body);
        root
    }

    /// Declarations for a rule, which may be the only way to reach a pseudo-element.
    fn pseudo_style(&mut self) -> Vec<String> {
        let mut stand_in = Element::default();
        self.style(&mut stand_in, &[words::LAYOUT, words::PAINT]);
        stand_in.declarations
    }

    fn boundary(&mut self) -> Element {
        let mut boundary = Element::new(self.choose(words::CONTAINERS));
        self.style(&mut boundary, &[words::LAYOUT, words::PAINT]);
        boundary.declarations.push(self.fill(words::BOUNDARY));

        self.is_in_boundary = true;
        self.add_content(&mut boundary, 1);
        self.is_in_boundary = false;
        boundary
    }

    fn html(&mut self, depth: usize) -> Element {
        let mut element = match self.random.u8(..12) {
            0 => self.any_of(words::LEAVES),
            1 | 2 => self.svg(depth),
            3 if depth < DEEPEST => self.table(depth),
            _ => {
                let mut container = Element::new(self.choose(words::CONTAINERS));
                container.declarations.push(self.fill("background: $c"));
                self.add_content(&mut container, depth);
                container
            }
        };
        self.style(
            &mut element,
            &[
                words::LAYER,
                words::LAYOUT,
                words::LAYOUT,
                words::PAINT,
                words::PAINT,
            ],
        );
        element
    }

    fn add_content(&mut self, parent: &mut Element, depth: usize) {
        for _ in 0..self.random.usize(1..4) {
            if depth >= DEEPEST || self.one_in(3) {
                parent.children.push(self.text());
            } else {
                parent.push(self.html(depth + 1));
            }
        }
    }

    fn text(&mut self) -> Node {
        Node::Text(self.choose(words::TEXTS).into())
    }

    fn table(&mut self, depth: usize) -> Element {
        let mut table = Element::new("table");
        for _ in 0..self.random.usize(1..3) {
            let mut row = Element::new("tr");
            for _ in 0..self.random.usize(..3) {
                let mut cell = self.element(&words::CELL);
                self.style(&mut cell, &[words::LAYOUT, words::PAINT]);
                self.add_content(&mut cell, depth + 2);
                row.push(cell);
            }
            table.push(row);
        }
        table
    }

    fn svg(&mut self, depth: usize) -> Element {
        let mut svg = self.element(&words::SVG);
        for _ in 0..self.random.usize(1..3) {
            svg.push(self.graphic(depth));
        }
        svg
    }

    fn graphic(&mut self, depth: usize) -> Element {
        let mut element = match self.random.u8(..10) {
            0 if depth < DEEPEST => {
                let mut group = Element::new("g");
                group.push(self.graphic(depth + 1));
                group.push(self.graphic(depth + 1));
                group
            }
            1 if depth < DEEPEST => {
                let mut foreign = Element::new("foreignObject");
                foreign.attributes.push("width=40 height=30".into());
                foreign.push(self.html(depth + 1));
                foreign
            }
            2 | 3 => {
                let mut part = self.any_of(words::TEXT_PARTS);
                part.children.push(self.text());
                let mut text = self.element(&words::TEXT);
                text.children.push(self.text());
                text.push(part);
                text
            }
            _ => self.any_of(words::SHAPES),
        };

        self.style(
            &mut element,
            &[words::LAYER, words::SVG_PAINT, words::SVG_PAINT],
        );
        if self.motion != Motion::Layers && self.one_in(3) {
            element.push(self.any_of(words::SMIL));
        }
        element
    }

    /// What the page refers to by ID. These may refer to each other, in circles too.
    fn definitions(&mut self, markup: &str) -> Option<Element> {
        let mut definitions = Element::new("defs");
        loop {
            let count = definitions.children.len();
            self.add_missing_definitions(markup, &mut definitions);
            if definitions.children.len() == count {
                break;
            }
        }

        if definitions.children.is_empty() {
            return None;
        }
        let mut svg = Element::new("svg");
        svg.attributes.push("width=0 height=0".into());
        svg.push(definitions);
        Some(svg)
    }

    fn add_missing_definitions(&mut self, markup: &str, definitions: &mut Element) {
        let written = format!("{markup}{definitions}{}", self.rules.concat());
        let is_missing = |id: &str| {
            written.contains(&format!("#{id}")) && !written.contains(&format!("id=\"{id}\""))
        };

        for tag in words::DEFINITIONS {
            if is_missing(tag.required[0].values) {
                let mut definition = self.element(tag);
                definition.push(self.graphic(DEEPEST));
                definitions.push(definition);
            }
        }
        if is_missing("path") {
            definitions.push(self.element(&words::PATH));
        }
        if is_missing("gradient") {
            let mut gradient = self.any_of(words::GRADIENTS);
            for _ in 0..self.random.usize(..4) {
                gradient.push(self.element(&words::STOP));
            }
            definitions.push(gradient);
        }
        if is_missing("filter") {
            definitions.push(self.filter());
        }
    }

    fn filter(&mut self) -> Element {
        let mut filter = self.element(&words::FILTER);
        for _ in 0..self.random.usize(1..4) {
            let mut primitive = self.any_of(words::PRIMITIVES);
            self.add_some_attributes(&mut primitive, words::PRIMITIVE);
            if primitive.name.ends_with("Lighting") {
                primitive.push(self.any_of(words::LIGHTS));
            }
            filter.push(primitive);
        }
        filter
    }

    fn any_of(&mut self, tags: &[Tag]) -> Element {
        let tag = self.pick(tags);
        self.element(tag)
    }

    fn element(&mut self, tag: &Tag) -> Element {
        let mut element = Element::new(tag.name);
        for entry in tag.required {
            element.attributes.push(self.attribute(entry));
        }
        self.add_some_attributes(&mut element, tag.optional);
        element
    }

    fn add_some_attributes(&mut self, element: &mut Element, entries: &[Entry]) {
        for entry in entries {
            if self.one_in(3) {
                element.attributes.push(self.attribute(entry));
            }
        }
    }

    fn attribute(&mut self, entry: &Entry) -> String {
        format!("{}=\"{}\"", entry.name, self.fill(entry.values))
    }

    /// Gives an element some declarations from these tables, and perhaps an animation.
    fn style(&mut self, element: &mut Element, tables: &[&[Entry]]) {
        element.declarations.extend(self.declarations(tables));
        if self.one_in(if self.motion == Motion::Looks { 2 } else { 4 }) {
            return;
        }

        let motion = self.motion;
        let table = match motion {
            Motion::Layers => words::LAYER,
            Motion::Looks if self.is_in_boundary && self.random.bool() => words::SIZES,
            Motion::Looks => words::LOOKS,
            Motion::Anything if self.one_in(8) => words::LOOKS,
            Motion::Anything => *self.pick(tables),
        };
        let entry = self.pick(table);
        let from = self.declaration(entry);
        let to = self.declaration(entry);

        // Otherwise the start and the end of the animation would often need new boxes.
        if self.motion == Motion::Looks && self.random.bool() {
            element.declarations.push(self.declaration(entry));
        }

        let name = format!("k{}", self.rules.len());
        let timing = self.choose(words::TIMINGS);
        self.rules.push(format!(
            "@keyframes {name} {{ from {{ {from} }} to {{ {to} }} }}"
        ));
        element
            .declarations
            .push(format!("animation: {name} 1.5s {timing}"));
    }

    fn declarations(&mut self, tables: &[&[Entry]]) -> Vec<String> {
        let mut declarations = Vec::new();
        for _ in 0..self.random.usize(..7) {
            let table = *self.pick(tables);
            let entry = self.pick(table);
            declarations.push(self.declaration(entry));
        }
        declarations
    }

    fn declaration(&mut self, entry: &Entry) -> String {
        if self.one_in(60) {
            return format!("{}: inherit", entry.name);
        }
        format!("{}: {}", entry.name, self.fill(entry.values))
    }

    /// One of a template's choices, with a value for each `$`.
    fn fill(&mut self, template: &'static str) -> String {
        let mut parts = self.choose(template).split('$');
        let mut text = String::from(parts.next().unwrap_or_default());
        for part in parts {
            let (letter, rest) = part.split_at(1);
            text += &self.value(letter);
            text += rest;
        }
        text
    }

    fn value(&mut self, letter: &str) -> String {
        match letter {
            "l" => self.signed(20) + "px",
            "s" => self.size(30) + "px",
            "p" => self.size(110) + "%",
            "n" => self.signed(2),
            "f" => self.size(1),
            "u" => self.signed(60),
            "w" => self.size(30),
            "a" if self.one_in(4) => format!("{}deg", 45 * self.random.i32(-4..5)),
            "a" => self.signed(200) + "deg",
            "c" => self.fill(words::COLORS),
            "i" => self.fill(words::IMAGES),
            "d" => self.fill(words::PATHS),
            _ => unreachable!("a template has `${letter}`"),
        }
    }

    fn signed(&mut self, usual_most: u32) -> String {
        let sign = if self.one_in(4) { "-" } else { "" };
        format!("{sign}{}", self.size(usual_most))
    }

    fn size(&mut self, usual_most: u32) -> String {
        if self.has_extremes && self.one_in(8) {
            self.choose(words::EXTREMES).into()
        } else if usual_most > 2 && self.random.bool() {
            self.random.u32(..=usual_most).to_string()
        } else {
            format!("{:.2}", self.random.f64() * f64::from(usual_most))
        }
    }

    fn choose(&mut self, choices: &'static str) -> &'static str {
        let choices: Vec<_> = choices.split('|').collect();
        choices[self.random.usize(..choices.len())]
    }

    fn pick<'a, T>(&mut self, choices: &'a [T]) -> &'a T {
        &choices[self.random.usize(..choices.len())]
    }

    fn one_in(&mut self, count: u8) -> bool {
        self.random.u8(..count) == 0
    }
}
