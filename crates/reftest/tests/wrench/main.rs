//! WebRender's own reftests of plane splitting, transforms and back faces, drawn as [`Scene`]s.
//!
//! They are display lists in the YAML of its test tool, wrench, so they try the rasterizer's API
//! as an engine would use it, with no HTML. They run if `../shared/wrench` holds the folders
//! `backface`, `split` and `transforms` of `wrench/reftests`. Failures leave their pictures in
//! `target/tmp/wrench/target/reftest`.
//!
//! [`Scene`]: multiplane::raster::Scene

mod border;
mod edges;
mod frame;
mod image;
mod item;
mod layers;
mod primitive;
mod suite;

use std::path::Path;
use std::process::ExitCode;

use cargo_reftest::{Harness, Picture, Request};
use multiplane::Png;
use multiplane::raster::{Color, PixelFormat, Renderer, Target, Threads};
use yaml_rust2::YamlLoader;

const WRENCH: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../../shared/wrench");
const SUITE: &str = concat!(env!("CARGO_TARGET_TMPDIR"), "/wrench");

fn main() -> ExitCode {
    if !Path::new(WRENCH).is_dir() {
        eprintln!("skipped: there is no ../shared/wrench");
        return ExitCode::SUCCESS;
    }

    suite::write(Path::new(WRENCH), Path::new(SUITE));
    std::env::set_current_dir(SUITE).unwrap();
    Harness::new(suite::MANIFEST).renderer(render).run()
}

fn render(request: &Request) -> Result<Picture, String> {
    let rgba = if request.scene.extension() == Some(suite::WITHOUT_EDGES.as_ref()) {
        let whole = pixels_of(&request.scene.with_extension(""), request);
        edges::erased(&whole, request.width as usize)
    } else {
        pixels_of(&request.scene, request)
    };

    let picture = Picture::from_rgba(request.width, request.height, rgba);
    picture.ok_or("the picture is not of the test's size".into())
}

fn pixels_of(file: &Path, request: &Request) -> Vec<u8> {
    if file.extension() == Some("png".as_ref()) {
        return Png::open(file).unwrap().picture.into_rgba();
    }

    let documents = YamlLoader::load_from_str(&multiplane::read_text(file).unwrap()).unwrap();
    let scene = layers::scene_of(&documents[0], file.parent().unwrap());

    let mut rgba = vec![0; request.width as usize * request.height as usize * 4];
    let target = Target::new(&mut rgba, request.width, request.height, PixelFormat::Rgba);
    let mut target = target.unwrap().background(Color::WHITE);

    // The harness already runs a test on each core.
    let mut renderer = Renderer::new();
    renderer.set_threads(Threads::One);
    renderer.render(&scene, &mut target).unwrap();
    rgba
}
