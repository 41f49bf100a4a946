//! Holds multiplane-anyrender beside anyrender_vello_cpu.

mod difference;
mod page;
mod speed;

use std::path::{Path, PathBuf};

use anyrender::{PaintScene, render_to_buffer};
use anyrender_vello_cpu::VelloCpuImageRenderer;
use kurbo::{Affine, Rect};
use multiplane_anyrender::MultiplaneImageRenderer;
use multiplane_blitz::Outcome;
use peniko::{Color, Fill};

use difference::{Pair, Tally};
use page::Page;

const USAGE: &str = "usage:
  compare pages OUT PAGE.html...   draw pages with both backends, and count the pixels that differ
  compare svg OUT FILE.svg...      the same for SVG files, through anyrender_svg
  compare speed PAGE.html...       time a first frame, a blinking caret and a scroll
The folder OUT gets ours, theirs and their difference, for each file that differs away from edges.";

/// An SVG file is drawn as large as fits into a square with this side.
const SVG_SIDE: u32 = 500;

fn main() -> Outcome {
    let arguments: Vec<PathBuf> = std::env::args_os().skip(1).map(PathBuf::from).collect();

    match arguments.as_slice() {
        [mode, out, files @ ..] if mode == "pages" => compare(out, files, draw_page),
        [mode, out, files @ ..] if mode == "svg" => {
            let mut options = usvg::Options::default();
            options.fontdb_mut().load_system_fonts();
            compare(out, files, |path| draw_svg(path, &mut options))
        }
        [mode, files @ ..] if mode == "speed" => speed::report(files),
        _ => {
            eprintln!("{USAGE}");
            std::process::exit(2);
        }
    }
}

fn compare(out: &Path, files: &[PathBuf], mut draw: impl FnMut(&Path) -> Outcome<Pair>) -> Outcome {
    std::fs::create_dir_all(out)?;

    let mut tally = Tally::default();
    for path in files {
        match draw(path) {
            Ok(pair) => tally.add(path, &pair, out)?,
            Err(error) => println!("{}: not drawn: {error}", path.display()),
        }
    }
    println!("{tally}");
    Ok(())
}

fn draw_page(path: &Path) -> Outcome<Pair> {
    let mut page = Page::load(path, "")?;
    let [width, height] = [page::WIDTH, page::HEIGHT];

    Ok(Pair {
        ours: render_to_buffer::<MultiplaneImageRenderer, _>(
            |scene| page.paint(scene),
            width,
            height,
        ),
        theirs: render_to_buffer::<VelloCpuImageRenderer, _>(
            |scene| page.paint(scene),
            width,
            height,
        ),
        width,
        height,
    })
}

fn draw_svg(path: &Path, options: &mut usvg::Options<'_>) -> Outcome<Pair> {
    options.resources_dir = path.parent().map(Path::to_owned);
    let tree = usvg::Tree::from_data(&std::fs::read(path)?, options)?;

    let side = SVG_SIDE;
    Ok(Pair {
        ours: render_to_buffer::<MultiplaneImageRenderer, _>(
            |scene| paint_svg(scene, &tree),
            side,
            side,
        ),
        theirs: render_to_buffer::<VelloCpuImageRenderer, _>(
            |scene| paint_svg(scene, &tree),
            side,
            side,
        ),
        width: side,
        height: side,
    })
}

fn paint_svg(scene: &mut impl PaintScene, tree: &usvg::Tree) {
    paint_white(scene, SVG_SIDE, SVG_SIDE);

    let longest = tree.size().width().max(tree.size().height());
    let zoom = f64::from(SVG_SIDE) / f64::from(longest);
    anyrender_svg::render_svg_tree(scene, tree, Affine::scale(zoom));
}

fn paint_white(scene: &mut impl PaintScene, width: u32, height: u32) {
    let all = Rect::new(0.0, 0.0, width.into(), height.into());
    scene.fill(Fill::NonZero, Affine::IDENTITY, Color::WHITE, None, &all);
}
