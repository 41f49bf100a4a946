//! Pages that a host keeps: loaded from memory, and changed without being loaded again.

use std::collections::HashMap;
use std::io;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::{Arc, Mutex};

use multiplane::{
    Compression, Folder, FontFile, Options, Page, PageError, Picture, Renderer, Resources, State,
    WarningKind,
};

const GREEN: [u8; 4] = [0, 128, 0, 255];
const BLUE: [u8; 4] = [0, 0, 255, 255];
const WHITE: [u8; 4] = [255; 4];

const MONO: &[u8] = include_bytes!("../../html/fonts/LiberationMono-Regular.ttf");

/// Files in memory, and the paths that have been asked for.
#[derive(Default)]
struct Files {
    files: HashMap<&'static str, Vec<u8>>,
    asked: Mutex<Vec<String>>,
}

impl Files {
    fn new(files: &[(&'static str, &[u8])]) -> Arc<Self> {
        let mut all = Self::default();
        for (path, bytes) in files {
            all.files.insert(path, bytes.to_vec());
        }
        Arc::new(all)
    }

    fn asked(&self) -> Vec<String> {
        let mut paths = self.asked.lock().unwrap().clone();
        paths.sort();
        paths
    }
}

impl Resources for Files {
    fn read(&self, path: &str, limit: u64) -> io::Result<Vec<u8>> {
        self.asked.lock().unwrap().push(path.into());
        self.files.read(path, limit)
    }
}

fn options(width: u32, height: u32) -> Options {
    let mut options = Options::default();
    options.width = width;
    options.height = height;
    options
}

fn draw(page: &mut Page, time: f64) -> Picture {
    Renderer::new().render(page, time).unwrap().clone()
}

fn draw_markup(markup: &str, options: &Options) -> Picture {
    let files = HashMap::from([("a.html", markup.to_owned())]);
    let mut page = Page::from_resources(files, "a.html", options).unwrap();
    draw(&mut page, 0.0)
}

/// A page with one of each kind of resource, each of which shows as a green square in a row.
fn site() -> Arc<Files> {
    let page = "<!DOCTYPE html><link rel=stylesheet href=/style/site.css>\
        <p></p><img src='dot%20one.png'><img src=../shape.svg><iframe src=frame.html></iframe>";
    let sheet = "@import 'more.css';
        @font-face { font-family: own; src: url(own.ttf) }
        body { margin: 0; display: flex; font-family: own }
        body > * { width: 20px; height: 20px; margin: 0; border: 0 }
        p:hover { background: blue }
        @media (width > 150px) { body { margin-left: 50vw } }";
    let shape = "<svg xmlns='http://www.w3.org/2000/svg'>\
        <rect width='100%' height='100%' fill='green'/></svg>";
    let dot = Picture::from_rgba(1, 1, GREEN.into()).unwrap();
    Files::new(&[
        ("pages/a.html", page.as_bytes()),
        ("pages/dot one.png", &dot.to_png(Compression::default())),
        ("pages/frame.html", b"<body style='background: green'>"),
        ("shape.svg", shape.as_bytes()),
        ("style/more.css", b"p { background: green; transition: 1s }"),
        ("style/own.ttf", MONO),
        ("style/site.css", sheet.as_bytes()),
    ])
}

fn load(files: &Arc<Files>, options: &Options) -> Page {
    Page::from_resources(files.clone(), "pages/a.html", options).unwrap()
}

#[test]
fn a_page_and_all_that_it_names_come_from_memory() {
    let files = site();
    let mut page = load(&files, &options(100, 20));
    let picture = draw(&mut page, 0.0);

    for x in [10, 30, 50, 70] {
        assert_eq!(picture.pixel(x, 10), Some(GREEN), "at {x}");
    }
    assert_eq!(picture.pixel(90, 10), Some(WHITE));
    assert_eq!(page.warnings(), []);
    assert_eq!(files.asked().len(), files.files.len());
}

#[test]
fn a_folder_gives_the_same_picture() {
    let files = site();
    let folder = tempfile::tempdir().unwrap();
    for (path, bytes) in &files.files {
        let path = folder.path().join(path);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, bytes).unwrap();
    }

    let options = options(100, 20);
    let resources = Folder::new(folder.path()).unwrap();
    let mut page = Page::from_resources(resources, "pages/a.html", &options).unwrap();
    assert!(draw(&mut page, 0.0) == draw(&mut load(&files, &options), 0.0));
}

#[test]
fn a_host_is_never_asked_for_a_path_that_leaves_the_root() {
    let markup = "<img src=../a.png><img src=..%2Fb.png><img src=%2Fc.png><img src=..%5Cd.png>\
        <img src=file:///e.png><img src=absent.png>";
    let files = Files::new(&[("a.html", markup.as_bytes())]);
    let mut page = Page::from_resources(files.clone(), "a.html", &options(9, 9)).unwrap();
    draw(&mut page, 0.0);
    assert_eq!(files.asked(), ["a.html", "absent.png"]);

    let warnings = page.warnings();
    assert_eq!(warnings.len(), 6);
    for warning in warnings {
        assert_eq!(warning.kind(), WarningKind::MissingResource);
        assert_eq!(&*warning.place().file, "a.html");
        let is_absent = warning.message().contains("absent.png");
        assert_eq!(warning.is_outside_root(), !is_absent, "{warning}");
    }
}

#[test]
fn a_page_that_is_absent_or_too_large_is_an_error() {
    let mut options = options(9, 9);
    let absent = Page::from_resources(site(), "b.html", &options);
    assert!(matches!(absent, Err(PageError::Read { .. })));

    options.limits.file_bytes = 10;
    let large = Page::from_resources(site(), "pages/a.html", &options);
    assert!(matches!(large, Err(PageError::Limit { limit: 10, .. })));
}

#[test]
fn a_font_from_bytes_can_be_named() {
    // The bundled fonts come first under their own names, so this one is given another.
    let utf16 = |text: &str| Vec::from_iter(text.encode_utf16().flat_map(u16::to_be_bytes));
    let own_name = utf16("Liberation Mono");
    let mut font = MONO.to_vec();
    for start in 0..font.len() {
        if font[start..].starts_with(&own_name) {
            font[start..][..own_name.len()].copy_from_slice(&utf16("Typewriter Mono"));
        }
    }

    let text = |family| format!("<p style='margin: 0; font: 16px {family}'>Willing");
    let mut options = options(100, 40);
    let expected = draw_markup(&text("Liberation Mono"), &options);
    assert!(draw_markup(&text("Typewriter Mono"), &options) != expected);

    options.fonts.push(FontFile::new(font));
    assert!(draw_markup(&text("Typewriter Mono"), &options) == expected);
}

#[test]
fn bytes_that_are_no_font_are_refused() {
    let mut options = options(9, 9);
    options.fonts = vec![FontFile::new(MONO), FontFile::new(*b"not a font")];
    let loaded = Page::from_resources(site(), "pages/a.html", &options);
    assert!(matches!(loaded, Err(PageError::NotAFont { index: 1, .. })));
}

#[test]
fn another_size_is_as_if_loaded_so_and_reads_nothing() {
    let files = site();
    let mut page = load(&files, &options(100, 20));
    draw(&mut page, 0.0);
    let asked = files.asked();

    page.set_size(200, 30).unwrap();
    let wide = draw(&mut page, 0.0);
    assert_eq!(files.asked(), asked);
    assert_eq!(wide.pixel(90, 10), Some(WHITE));
    assert_eq!(wide.pixel(110, 10), Some(GREEN));
    assert!(wide == draw(&mut load(&files, &options(200, 30)), 0.0));
}

#[test]
fn other_states_are_as_if_loaded_so_and_read_nothing() {
    let files = site();
    let mut options = options(100, 20);
    let mut page = load(&files, &options);
    let at_rest = draw(&mut page, 0.5);
    let asked = files.asked();

    options.states = vec![State::Hover("p".into())];
    page.set_states(options.states.clone()).unwrap();
    assert_eq!(page.options(), &options);
    let under_way = draw(&mut page, 0.5);
    assert_eq!(draw(&mut page, 1.0).pixel(10, 10), Some(BLUE));
    assert_eq!(files.asked(), asked);
    assert!(under_way != at_rest);
    assert!(under_way == draw(&mut load(&files, &options), 0.5));

    page.set_size(101, 20).unwrap();
    assert_eq!(draw(&mut page, 1.0).pixel(10, 10), Some(BLUE));
    page.set_size(100, 20).unwrap();
    page.set_states(Vec::new()).unwrap();
    assert!(draw(&mut page, 0.5) == at_rest);
}

#[test]
fn a_change_that_is_refused_leaves_the_page_as_it_was() {
    let options = options(100, 20);
    let mut page = load(&site(), &options);
    let before = draw(&mut page, 0.0);

    let empty = page.set_size(0, 20);
    assert!(matches!(empty, Err(PageError::Canvas { .. })));
    let unmatched = page.set_states(vec![State::Hover("table".into())]);
    assert!(matches!(unmatched, Err(PageError::NoMatch(_))));
    assert_eq!(page.options(), &options);
    assert!(draw(&mut page, 0.0) == before);
}

#[test]
fn changes_do_not_use_up_the_limits() {
    let mut options = options(100, 20);
    options.limits.style_sheets = 2;
    options.limits.source_bytes = 1000;
    options.limits.declarations = 10_000;
    options.limits.selector_tests = 5000;
    let mut page = load(&site(), &options);

    for round in 0..40 {
        page.set_size(101 + round, 20).unwrap();
        page.scene_at(0.0).unwrap();
    }
    for _ in 0..40 {
        page.set_states(vec![State::Hover("p".into())]).unwrap();
    }
    assert_eq!(draw(&mut page, 0.0).pixel(10, 10), Some(GREEN));
    assert_eq!(page.warnings(), []);
}

#[test]
fn pages_and_options_can_cross_threads_and_options_can_cross_panics() {
    fn is_shared<T: Send + Sync>() {}
    fn survives_panics<T: UnwindSafe + RefUnwindSafe>() {}

    is_shared::<Page>();
    is_shared::<Options>();
    survives_panics::<Options>();
}
