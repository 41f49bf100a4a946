//! A page that is stepped through time gives the same pixels as a fresh one at each time.

use std::fmt::Write;
use std::fs;
use std::path::{Path, PathBuf};

use fastrand::Rng;
use multiplane::{Options, Page, Picture, Renderer, State};

/// They go back as well as forward, and fall before, on and after the ends of the animations here.
const TIMES: [f64; 10] = [0.0, 0.25, 0.5, 1.0, 1.5, 1.75, 2.0, 3.25, 1.25, 0.1];

fn options(side: u32) -> Options {
    let mut options = Options::default();
    options.width = side;
    options.height = side;
    options
}

/// Compares each frame with a still, and says whether any two frames differ.
fn compare(name: &str, load: impl Fn() -> Page) -> bool {
    let mut page = load();
    let mut renderer = Renderer::new();
    let mut first = None::<Picture>;
    let mut moves = false;
    for time in TIMES {
        let frame = renderer.render(&mut page, time).unwrap();
        let mut fresh_renderer = Renderer::new();
        let still = fresh_renderer.render(&mut load(), time).unwrap();
        assert!(
            frame == still,
            "the frame at {time}s is not the still: {name}"
        );
        moves |= first.get_or_insert_with(|| frame.clone()) != frame;
    }
    moves
}

fn compare_markup(markup: &str) -> bool {
    let load = || Page::from_markup(markup, "a.html", &options(120)).unwrap();
    compare(markup, load)
}

fn pages_below(folder: &Path, pages: &mut Vec<PathBuf>) {
    for entry in fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        let extension = path.extension().unwrap_or_default();
        if path.is_dir() {
            pages_below(&path, pages);
        } else if extension == "html" || extension == "svg" || extension == "xhtml" {
            pages.push(path);
        }
    }
}

/// The states that a reftest's settings ask for, which start its transitions.
fn states_of(markup: &str) -> Vec<State> {
    let Some((_, rest)) = markup.split_once(r#"name="reftest" content=""#) else {
        return Vec::new();
    };
    let (settings, _) = rest.split_once('"').unwrap();

    let mut states = Vec::new();
    for setting in settings.split(';') {
        match setting.trim().split_once('=') {
            Some(("hover", selector)) => states.push(State::Hover(selector.into())),
            Some(("focus", selector)) => states.push(State::Focus(selector.into())),
            Some(("checked", selector)) => states.push(State::Checked(selector.into())),
            Some(("class", text)) => states.push(State::parse_class(text).unwrap()),
            Some(("scroll", text)) => states.push(State::parse_scroll(text).unwrap()),
            _ => {}
        }
    }
    states
}

#[test]
fn each_animated_reftest() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../reftests");
    let mut pages = Vec::new();
    pages_below(&root, &mut pages);

    let mut moving = 0;
    for path in pages {
        let markup = multiplane::decode_markup(&fs::read(&path).unwrap());
        let signs = ["@keyframes", "transition", "<animate", "<set"];
        if !signs.iter().any(|sign| markup.contains(sign)) {
            continue;
        }

        let mut options = options(200);
        options.root = Some(root.clone());
        options.states = states_of(&markup);
        let load = || Page::open(&path, &options).unwrap();
        moving += usize::from(compare(&path.to_string_lossy(), load));
    }
    assert!(moving >= 10, "only {moving} reftests move");
}

const BOXES: &str = "<!DOCTYPE html><style>
    div { width: 60px; height: 60px; margin: 20px }
    p { margin: 0; height: 60px; background: green; transform: rotateY(50deg) }
    rect { fill: green; transform: rotateY(50deg) }
</style>";

#[test]
fn a_perspective_that_starts_later_or_ends() {
    for rules in [
        "@keyframes k { from { perspective: 200px } to { perspective: 400px } }",
        "@keyframes k { from { perspective: none } to { perspective: 100px } }",
        "@keyframes k { to { perspective: none } } div { perspective: 100px }",
        "@keyframes k { from, to { perspective: 100px } } div { will-change: transform }",
    ] {
        let style = format!("<style>{rules} div {{ animation: k 1s 1s }}</style>");
        assert!(compare_markup(&format!("{BOXES}{style}<div><p></div>")));
    }
}

#[test]
fn the_perspective_of_an_svg_element() {
    for change in ["perspective: 60px", "perspective-origin: 0 0"] {
        let rules = format!("@keyframes k {{ to {{ {change} }} }}");
        let svg = "<svg width=99 height=99 style='perspective: 300px; animation: k 2s'>\
            <rect x=20 y=20 width=60 height=60 /></svg>";
        assert!(compare_markup(&format!(
            "{BOXES}<style>{rules}</style>{svg}"
        )));
    }
}

#[test]
fn a_copy_that_is_animated_where_its_original_is_not() {
    for body in [
        "<svg><defs><rect id=a width=60 height=60 style='animation: var(--name, none) 2s' /></defs>
         <use href=#a style='--name: k' /></svg>",
        "<svg width=60 height=60><use href=#a /></svg>
         <svg id=a width=60 height=60 style='animation: k 2s'><rect width=40 height=40 /></svg>",
    ] {
        let rules = "@keyframes k { to { translate: 20px 10px } } svg { display: block }";
        assert!(compare_markup(&format!(
            "{BOXES}<style>{rules}</style>{body}"
        )));
    }
}

#[test]
fn a_motion_path_that_changes_to_another_shape() {
    assert!(compare_markup(&format!(
        "{BOXES}<style>
            @keyframes k {{ from {{ offset-path: url(#a) }} to {{ offset-path: url(#b) }} }}
            p {{ animation: k 2s both; offset-distance: 50% }}
        </style><div><p></div><svg><path id=a d='M0 0h40' /><path id=b d='M0 0v40' /></svg>"
    )));
}

#[test]
fn a_value_that_is_inherited_from_an_animated_parent() {
    for child in [
        "p { rotate: inherit }",
        "p { animation: follow 4s } @keyframes follow { to { rotate: inherit } }",
    ] {
        let parent = "@keyframes k { to { rotate: 90deg } } div { animation: k 4s }";
        let style = format!("<style>{parent} {child}</style>");
        assert!(compare_markup(&format!("{BOXES}{style}<div><p></div>")));
    }
}

/// Properties that move or fade a layer, each with values to go between.
const LAYER_PROPERTIES: &[(&str, &[&str])] = &[
    (
        "transform",
        &[
            "none",
            "rotateY(50deg)",
            "translate(9.5px, 4px)",
            "rotateX(140deg)",
        ],
    ),
    ("translate", &["none", "20% 5px", "0 0 30px"]),
    ("rotate", &["none", "30deg", "y 200deg"]),
    ("scale", &["none", "0", "1.3 0.8"]),
    ("opacity", &["1", "0.5", "0"]),
    ("perspective", &["none", "80px", "300px"]),
    ("perspective-origin", &["0 0", "100% 50%"]),
    ("transform-origin", &["0 0", "50% 100% 10px"]),
    ("transform-box", &["content-box", "border-box"]),
    (
        "offset-path",
        &["none", "ray(45deg)", "circle(10px)", "url(#track)"],
    ),
    ("offset-distance", &["0", "30%"]),
];

/// Properties that need the page to be painted again.
const OTHER_PROPERTIES: &[(&str, &[&str])] = &[
    ("width", &["30px", "70px"]),
    ("background-color", &["teal", "gold"]),
    ("filter", &["none", "blur(1px)"]),
    ("transform-style", &["flat", "preserve-3d"]),
    ("backface-visibility", &["visible", "hidden"]),
];

const DECLARATIONS: &[&str] = &[
    "transform-style: preserve-3d",
    "backface-visibility: hidden",
    "overflow: hidden",
    "position: relative; z-index: -1",
    "position: absolute; left: 10.3px",
    "position: fixed; top: 30px",
    "will-change: transform",
    "will-change: opacity",
    "mix-blend-mode: multiply",
    "clip-path: circle(45%)",
    "border-radius: 12px",
    "box-shadow: 4px 4px black",
    "display: inline",
    "display: flex",
    "display: contents",
];

/// Writes a page of nested boxes, some with SVG in them, most of them animated.
struct Generator {
    random: Rng,
    /// Whether only layers are animated, so that the page can take the path that only moves them.
    only_layers: bool,
    keyframes: String,
    animations: usize,
}

impl Generator {
    fn page(seed: u64) -> String {
        let mut generator = Self {
            random: Rng::with_seed(seed),
            only_layers: !seed.is_multiple_of(4),
            keyframes: String::new(),
            animations: 0,
        };
        let body = generator.element(0) + &generator.element(1);
        format!(
            "<!DOCTYPE html><style>
            div {{ width: 50px; min-height: 24px; padding: 3px; border: 1px solid; font-size: 9px }}
            {}</style>{body}<svg width=0 height=0><path id=track d='M9 9Q40 0 30 30' /></svg>",
            generator.keyframes
        )
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.random.usize(..choices.len())]
    }

    fn element(&mut self, depth: usize) -> String {
        let style = self.style();
        if depth > 0 && self.random.u8(..6) == 0 {
            let shape = "<rect width=30 height=20 fill=navy style='transform: rotateY(40deg)' />";
            return format!("<svg width=40 height=30 style='{style}'>{shape}</svg>");
        }

        let mut inside = String::from("ab");
        if depth < 2 {
            for _ in 0..self.random.usize(1..3) {
                inside += &self.element(depth + 1);
            }
        }
        format!("<div style='{style}'>{inside}</div>")
    }

    fn style(&mut self) -> String {
        let mut style = format!("background: hsl({} 70% 60%);", self.random.u16(..360));
        for _ in 0..self.random.usize(..3) {
            write!(style, "{};", self.pick(DECLARATIONS)).unwrap();
        }
        for _ in 0..self.random.usize(..3) {
            let (property, values) = self.pick(LAYER_PROPERTIES);
            write!(style, "{property}: {};", self.pick(values)).unwrap();
        }

        let count = self.random.usize(..3);
        let animations: Vec<_> = (0..count).map(|_| self.animation()).collect();
        if count > 0 {
            write!(style, "animation: {}", animations.join(", ")).unwrap();
        }
        style
    }

    fn animation(&mut self) -> String {
        let (property, values) = if self.only_layers || self.random.bool() {
            self.pick(LAYER_PROPERTIES)
        } else {
            self.pick(OTHER_PROPERTIES)
        };
        let from = self.pick(values);
        let to = self.pick(values);
        self.animations += 1;
        let name = format!("k{}", self.animations);
        let frames = format!("from {{ {property}: {from} }} to {{ {property}: {to} }}");
        writeln!(self.keyframes, "@keyframes {name} {{ {frames} }}").unwrap();

        // An animation that ends has the page painted again, so most go on.
        let delay = self.pick(&["0s", "0.4s", "1s", "-0.3s"]);
        let count = self.pick(&[
            "infinite",
            "infinite alternate",
            "1 forwards",
            "2 both",
            "1",
        ]);
        format!("{name} 1s {delay} linear {count}")
    }
}

#[test]
fn random_pages() {
    const PAGES: u64 = 80;

    let mut moving = 0;
    for seed in 0..PAGES {
        moving += u64::from(compare_markup(&Generator::page(seed)));
    }
    assert!(moving > PAGES / 2, "only {moving} pages move");
}
