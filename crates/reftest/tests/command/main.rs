//! The `cargo-reftest` binary, run as a user runs it.

mod bless;
mod daily;
mod expectations;
mod guards;
mod hollow;
mod manifest;
mod merge;
#[cfg(unix)]
mod renderers;
mod reports;
mod review;
#[cfg(unix)]
mod root;
mod skips;
#[cfg(target_os = "linux")]
mod stopping;
mod survival;
mod upgrade;
mod verdicts;
mod wpt;

use std::path::PathBuf;
use std::process::Command;

/// A page with ten pixels of this grey at its corner, after `head`.
fn scene(head: &str, grey: u8) -> String {
    format!(
        "<!DOCTYPE html>\n{head}<meta name=reftest content='size=16x8'>\
         <body style='margin: 0'><div style='width: 10px; height: 1px; background: rgb({grey} {grey} {grey})'>"
    )
}

fn matching(reference: &str, grey: u8) -> String {
    scene(&format!("<link rel=match href='{reference}'>"), grey)
}

/// A working directory that is removed afterwards.
struct Project(tempfile::TempDir);

struct Run {
    code: Option<i32>,
    /// Standard output, and then standard error.
    text: String,
}

impl Project {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// In `reftests/`, `good.html` passes and `bad.html` fails.
    fn with_one_failure() -> Self {
        let project = Self::new();
        project.write("reftests/ref.html", scene("", 0));
        project
            .write("reftests/good.html", matching("ref.html", 0))
            .write("reftests/bad.html", matching("ref.html", 5));
        project
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, bytes: impl AsRef<[u8]>) -> &Self {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), bytes).unwrap();
        self
    }

    fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap()
    }

    fn text(&self, name: &str) -> String {
        String::from_utf8(self.read(name)).unwrap()
    }

    /// The arguments are separated by spaces.
    fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_cargo-reftest"));
        command
            .current_dir(self.0.path())
            .env_remove("CI")
            .env_remove("CARGO_TARGET_DIR");
        command.arg("reftest").args(arguments.split_whitespace());
        command
    }

    fn run(&self, arguments: &str) -> Run {
        Run::of(&mut self.command(arguments))
    }
}

impl Run {
    fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap();
        Self {
            code: output.status.code(),
            text: String::from_utf8([output.stdout, output.stderr].concat()).unwrap(),
        }
    }

    #[track_caller]
    fn ends(self, code: i32) -> Self {
        assert_eq!(self.code, Some(code), "{}", self.text);
        self
    }

    #[track_caller]
    fn says(self, text: &str) -> Self {
        assert!(self.text.contains(text), "no `{text}` in:\n{}", self.text);
        self
    }
}

/// A PNG of the size of [`scene`].
fn png(color: png::ColorType, depth: png::BitDepth, samples: &[u8]) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, 16, 8);
    encoder.set_color(color);
    encoder.set_depth(depth);
    if color == png::ColorType::Indexed {
        encoder.set_palette(&[0, 0, 0, 255, 255, 255]);
    }
    encoder
        .write_header()
        .unwrap()
        .write_image_data(samples)
        .unwrap();
    bytes
}

/// What [`scene`] shows in black, after `change`.
fn expected_png(change: impl FnOnce(&mut [[u8; 4]])) -> Vec<u8> {
    let mut pixels = [[255; 4]; 16 * 8];
    pixels[..10].fill([0, 0, 0, 255]);
    change(&mut pixels);
    png(
        png::ColorType::Rgba,
        png::BitDepth::Eight,
        pixels.as_flattened(),
    )
}
