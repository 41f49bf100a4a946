//! The `multiplane` binary, run as a user runs it.

mod animate;
mod annotations;
mod diagrams;
mod examples;
mod figures;
mod files;
mod framing;
mod inspect;
mod limits;
mod losses;
mod prices;
mod render;
mod svg;
mod work;

use std::path::PathBuf;
use std::process::Command;

use multiplane::{Picture, Png};

const GREEN: [u8; 4] = [0, 128, 0, 255];
const WHITE: [u8; 4] = [255; 4];

/// A green square from (20, 20) to (60, 60).
const SQUARE: &str = "<!DOCTYPE html><div id=square style='position: absolute; \
                      left: 20px; top: 20px; width: 40px; height: 40px; background: green'></div>";

/// A working directory that is removed afterwards.
struct Folder(tempfile::TempDir);

struct Run {
    code: Option<i32>,
    /// Standard output, as it is and as text.
    bytes: Vec<u8>,
    out: String,
    err: String,
}

impl Folder {
    fn with(files: &[(&str, &str)]) -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        for (name, text) in files {
            folder.write(name, text);
        }
        folder
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), bytes).unwrap();
    }

    fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap()
    }

    /// The arguments are separated by spaces, and `␣` stands for a space within one.
    fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_multiplane"));
        command.current_dir(self.0.path());
        for word in arguments.split(' ') {
            command.arg(word.replace('␣', " "));
        }
        command
    }

    fn run(&self, arguments: &str) -> Run {
        let output = self.command(arguments).output().unwrap();
        Run {
            code: output.status.code(),
            out: String::from_utf8_lossy(&output.stdout).into(),
            err: String::from_utf8_lossy(&output.stderr).into(),
            bytes: output.stdout,
        }
    }

    /// The SVG file that a call makes, with no warning.
    #[track_caller]
    fn svg(&self, call: &str) -> String {
        assert_eq!(self.run(&format!("{call} -o out.svg")).ends(0).err, "");
        String::from_utf8(self.read("out.svg")).unwrap()
    }

    /// The picture that `render` makes with these arguments, and no warning.
    #[track_caller]
    fn render(&self, arguments: &str) -> Picture {
        let run = self.run(&format!("render -o - {arguments}")).ends(0);
        assert_eq!(run.err, "");
        decode(&run.bytes)
    }
}

impl Run {
    #[track_caller]
    fn ends(self, code: i32) -> Self {
        assert_eq!(self.code, Some(code), "{}", self.err);
        self
    }

    #[track_caller]
    fn says(self, text: &str) -> Self {
        assert!(
            self.out.contains(text) || self.err.contains(text),
            "no `{text}` in:\n{}{}",
            self.out,
            self.err
        );
        self
    }

    /// It gave one line of error, and exit status 2.
    #[track_caller]
    fn refuses(self, text: &str) {
        let run = self.ends(2).says(text);
        assert!(run.err.starts_with("error: "), "{}", run.err);
        assert_eq!(run.err.lines().count(), 1, "{}", run.err);
    }
}

fn decode(bytes: &[u8]) -> Picture {
    Png::decode(bytes).unwrap().picture
}

/// What an SVG file says: its page's text, and then each caption and label.
fn words(svg: &str) -> Vec<&str> {
    let (_, rest) = svg.split_once("<desc>").unwrap();
    let (description, _) = rest.split_once("</desc>").unwrap();
    description.split("; ").collect()
}

/// How many pixels have a colour.
fn count(picture: &Picture, color: [u8; 4]) -> usize {
    let (pixels, _) = picture.rgba().as_chunks::<4>();
    pixels.iter().filter(|&&pixel| pixel == color).count()
}

fn size(picture: &Picture) -> (u32, u32) {
    (picture.width(), picture.height())
}

/// The path of one of the project's reftest pages.
fn page(name: &str) -> String {
    let package = env!("CARGO_MANIFEST_DIR");
    format!("{package}/../../reftests/pages/{name}.html").replace(' ', "␣")
}
