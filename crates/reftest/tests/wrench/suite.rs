//! Turns wrench's lists of tests into a suite that `Harness` reads.
//!
//! The lists look like Firefox's manifests, but their annotations describe the GPUs that WebRender
//! runs on. Those are dropped, so every test runs, and none has a tolerance of its own.

use std::fs;
use std::path::Path;

use crate::edges;
use crate::frame::WINDOW;

pub(crate) const MANIFEST: &str = "reftest.list";

/// An empty file with this further extension stands for a reference with its edges erased.
pub(crate) const WITHOUT_EDGES: &str = "without-edges";

const FOLDERS: [&str; 3] = ["backface", "split", "transforms"];

/// Two scenes that we both draw differ only in how a translucent colour is rounded.
const ROUNDING: u8 = 1;

/// Its reference is a rectangle of whole pixels, which only a renderer that leaves a turned plane
/// without antialiasing would match at the edges.
const SCENE_WITH_HARD_EDGES: &str = "transforms/rotate-clip.yaml";

/// In both scenes the plane is outside the window or behind the eye, so they would prove nothing.
const BLANK_PAIR: &str = "transforms/raster_root_B_8192.yaml";

/// A line of one of wrench's lists. Paths start from the folder that holds them all.
struct Test {
    /// `==` or `!=`.
    relation: String,
    scene: String,
    reference: String,
}

/// Writes a copy of `wrench` into `suite`, with a manifest and settings.
pub(crate) fn write(wrench: &Path, suite: &Path) {
    let mut manifest = String::new();
    let mut settings = format!(
        "strict = true\nsize = '{}x{}'\nthreshold = '{ROUNDING},0'\n",
        WINDOW.width, WINDOW.height
    );

    for folder in FOLDERS {
        copy_folder(&wrench.join(folder), &suite.join(folder));
        for test in read_list(wrench, folder) {
            if test.forgives_edges() {
                update(&suite.join(test.listed_reference()), b"");
            }
            manifest += &test.line();
            settings += &test.rule(wrench);
        }
    }

    update(&suite.join(MANIFEST), manifest.as_bytes());
    update(&suite.join("reftest.toml"), settings.as_bytes());
}

fn read_list(wrench: &Path, folder: &str) -> Vec<Test> {
    let list = multiplane::read_text(wrench.join(folder).join(MANIFEST)).unwrap();

    let mut tests = Vec::new();
    for line in list.lines().filter(|line| !line.starts_with('#')) {
        let words: Vec<&str> = line.split_whitespace().collect();
        if let [.., relation, scene, reference] = words[..] {
            tests.push(Test {
                relation: relation.to_owned(),
                scene: format!("{folder}/{scene}"),
                reference: format!("{folder}/{reference}"),
            });
        }
    }
    tests
}

impl Test {
    fn has_png(&self) -> bool {
        self.reference.ends_with(".png")
    }

    fn forgives_edges(&self) -> bool {
        self.has_png() || self.scene == SCENE_WITH_HARD_EDGES
    }

    fn listed_reference(&self) -> String {
        if self.forgives_edges() {
            return format!("{}.{WITHOUT_EDGES}", self.reference);
        }
        self.reference.clone()
    }

    /// Its line of the manifest.
    fn line(&self) -> String {
        // Some scenes have images of 64 megapixels.
        let mut line = String::from("slow ");
        if self.scene == BLANK_PAIR {
            line += "skip ";
        }
        line + &format!(
            "{} {} {}\n",
            self.relation,
            self.scene,
            self.listed_reference()
        )
    }

    /// Its section of reftest.toml.
    fn rule(&self, wrench: &Path) -> String {
        let mut rule = format!("[[rule]]\nglob = '{}'\n", self.scene);
        if self.has_png() {
            // The window keeps its size, and the picture is its top left corner.
            let file = fs::File::open(wrench.join(&self.reference)).unwrap();
            let mut decoder = png::Decoder::new(std::io::BufReader::new(file));
            let (width, height) = decoder.read_header_info().unwrap().size();
            rule += &format!("size = '{width}x{height}'\n");
        }
        if self.forgives_edges() {
            rule += &format!("wildcards = true\nthreshold = '{},0'\n", edges::LEVELS);
        }
        if self.reference.ends_with("/blank.yaml") {
            rule += "blank = true\n";
        }
        rule
    }
}

fn copy_folder(from: &Path, to: &Path) {
    fs::create_dir_all(to).unwrap();
    for entry in fs::read_dir(from).unwrap() {
        let entry = entry.unwrap();
        if entry.file_name() != MANIFEST {
            update(
                &to.join(entry.file_name()),
                &fs::read(entry.path()).unwrap(),
            );
        }
    }
}

/// nextest runs each test in a process of its own, so another may be reading the file.
fn update(path: &Path, bytes: &[u8]) {
    if fs::read(path).ok().as_deref() != Some(bytes) {
        multiplane::write_file(path, bytes).unwrap();
    }
}
