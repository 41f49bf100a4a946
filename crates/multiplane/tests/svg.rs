//! The SVG file of each reftest scene shows what its picture does, except along edges.

use std::path::{Path, PathBuf};

use multiplane::{Options, Page, Picture, Still};
use rayon::prelude::*;
use walkdir::WalkDir;

/// What rounding colours twice, and a gradient's stops, can change in a channel.
const LEVELS: u8 = 6;

/// A pixel is on an edge if one this near has another colour.
const REACH: u32 = 2;

/// Scenes in which a faint seam shows where the picture has no edge. In the book and the pyramid it
/// is inside a plane that is cut and not known to be opaque. In the others it is on a plane's side.
const WITH_SEAMS: [&str; 7] = [
    "edges/small-faces-touch.html",
    "edges/textured-faces-touch.html",
    "edges/translucent-faces-touch.html",
    "pages/book.html",
    "pages/carousel.html",
    "pages/die.html",
    "pages/pyramid.html",
];

/// The longest of those seams has 149 pixels.
const PIXELS_OF_A_SEAM: usize = 160;

fn is_near(one: Option<[u8; 4]>, other: Option<[u8; 4]>) -> bool {
    match (one, other) {
        (Some(one), Some(other)) => (0..4).all(|at| one[at].abs_diff(other[at]) <= LEVELS),
        _ => true,
    }
}

fn is_on_edge(picture: &Picture, x: u32, y: u32) -> bool {
    let around = |middle: u32| middle.saturating_sub(REACH)..=middle + REACH;
    let own = picture.pixel(x, y);
    around(y).any(|y| around(x).any(|x| !is_near(picture.pixel(x, y), own)))
}

/// How many pixels differ away from the edges of `expected`, and how many differ at all.
fn differences(expected: &Picture, drawn: &Picture) -> Differences {
    let stride = 4 * expected.width() as usize;
    let rows = expected
        .rgba()
        .chunks(stride)
        .zip(drawn.rgba().chunks(stride));

    let mut differences = Differences::default();
    for (y, (one, other)) in (0..).zip(rows) {
        if one == other {
            continue;
        }
        for x in 0..expected.width() {
            if is_near(expected.pixel(x, y), drawn.pixel(x, y)) {
                continue;
            }
            if is_on_edge(expected, x, y) {
                differences.on_edges += 1;
            } else {
                differences.elsewhere += 1;
            }
        }
    }
    differences
}

#[derive(Debug, Default)]
struct Differences {
    on_edges: usize,
    elsewhere: usize,
}

fn fault(scene: &Path, root: &Path) -> Option<String> {
    let mut options = Options::default();
    options.root = Some(root.into());
    let still = Still::default();

    let mut page = Page::open(scene, &options).unwrap();
    let expected = still.draw(&mut page).unwrap().picture;
    let svg = still.draw_svg(&mut page).unwrap();

    let mut copy = Page::from_markup(&svg, root.join("copy.svg"), &options).unwrap();
    let drawn = still.draw(&mut copy).unwrap().picture;
    let warnings = copy.warnings();

    let Differences {
        on_edges,
        elsewhere,
    } = differences(&expected, &drawn);
    let has_seam = WITH_SEAMS.iter().any(|name| scene.ends_with(name));
    let allowed = if has_seam { PIXELS_OF_A_SEAM } else { 0 };
    if elsewhere <= allowed && warnings.is_empty() {
        return None;
    }
    let scene = scene.display();
    Some(format!(
        "{scene}: {elsewhere} pixels, besides {on_edges} on edges; {warnings:?}"
    ))
}

#[test]
fn each_reftest() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../reftests");
    let is_scene = |path: &PathBuf| {
        let extension = path.extension().unwrap_or_default();
        extension == "html" || extension == "svg" || extension == "xhtml"
    };
    let files = WalkDir::new(&root).sort_by_file_name().into_iter();
    let scenes: Vec<PathBuf> = files
        .map(|file| file.unwrap().into_path())
        .filter(is_scene)
        .collect();
    assert!(scenes.len() > 300);

    let faults: Vec<String> = scenes
        .par_iter()
        .filter_map(|scene| fault(scene, &root))
        .collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}
