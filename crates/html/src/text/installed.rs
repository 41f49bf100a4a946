//! Fonts that are found in folders, or that the host has in memory.

use std::collections::{BTreeMap, BTreeSet};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use linebender_resource_handle::FontData;
use skrifa::FontRef;
use skrifa::string::StringId;

use super::face::{self, Face, Origin, Traits};

const EXTENSIONS: [&str; 6] = ["ttf", "otf", "ttc", "otc", "woff", "woff2"];

/// The names by which `font-family` finds a font.
const FAMILY_NAMES: [StringId; 2] = [StringId::TYPOGRAPHIC_FAMILY_NAME, StringId::FAMILY_NAME];

/// The names by which `local()` finds one.
const FACE_NAMES: [StringId; 2] = [StringId::FULL_NAME, StringId::POSTSCRIPT_NAME];

/// Faces by lower-case name. The maps are sorted so that fallback is the same on every run.
#[derive(Clone, Debug, Default)]
pub(super) struct Installed {
    pub(super) families: BTreeMap<String, Vec<Arc<Face>>>,
    /// By full name and PostScript name, for `local()`.
    pub(super) faces: BTreeMap<String, Arc<Face>>,
    scanned: BTreeSet<PathBuf>,
}

impl Installed {
    /// Adds the fonts in and below `directory`. Only `directory` itself has to be readable.
    pub(super) fn scan(&mut self, directory: &Path) -> io::Result<()> {
        // Symbolic links can lead round in a circle.
        let is_first_visit = self.scanned.insert(directory.canonicalize()?);
        if !is_first_visit {
            return Ok(());
        }

        // Sorted, because the order decides between equal faces and file systems differ in theirs.
        let entries = directory.read_dir()?.flatten();
        let paths: BTreeSet<PathBuf> = entries.map(|entry| entry.path()).collect();

        for path in paths {
            if path.is_dir() {
                self.scan(&path).ok();
            } else if path.is_file() && has_font_extension(&path) {
                self.add_file(&path);
            }
        }
        Ok(())
    }

    /// The bytes are dropped again: a system has hundreds of megabytes of fonts, and a page uses few.
    fn add_file(&mut self, path: &Path) {
        let Ok(Ok(blob)) = std::fs::read(path).map(face::decompress) else {
            return;
        };

        let font_count = FontRef::fonts(blob.as_ref()).count() as u32;
        for index in 0..font_count {
            let data = FontData::new(blob.clone(), index);
            if let Some(font) = face::tables(&data) {
                self.add_font(&font, Origin::File(path.to_owned(), index));
            }
        }
    }

    /// Adds the fonts of a file in memory, and says whether it has any.
    pub(super) fn add_bytes(&mut self, bytes: &Arc<[u8]>) -> bool {
        let Ok(blob) = face::decompress(bytes.clone()) else {
            return false;
        };

        let mut has_fonts = false;
        let font_count = FontRef::fonts(blob.as_ref()).count() as u32;
        for index in 0..font_count {
            let data = FontData::new(blob.clone(), index);
            if let Some(font) = face::tables(&data) {
                self.add_font(&font, Origin::Memory(data.clone()));
                has_fonts = true;
            }
        }
        has_fonts
    }

    fn add_font(&mut self, font: &FontRef<'_>, origin: Origin) {
        let face = Face::new(origin, Traits::of(font), Some(face::repertoire(font)));

        for name in face::names(font, FAMILY_NAMES) {
            self.families.entry(name).or_default().push(face.clone());
        }
        for name in face::names(font, FACE_NAMES) {
            self.faces.entry(name).or_insert_with(|| face.clone());
        }
    }
}

fn has_font_extension(path: &Path) -> bool {
    let extension = path.extension().unwrap_or_default();
    EXTENSIONS
        .iter()
        .any(|known| extension.eq_ignore_ascii_case(known))
}

/// Where Linux, macOS and Windows keep fonts. Most of these do not exist on any one machine.
pub(super) fn system_directories() -> Vec<PathBuf> {
    let shared = [
        "/usr/share/fonts",
        "/usr/local/share/fonts",
        "/System/Library/Fonts",
        "/Library/Fonts",
    ];
    let below_variables = [
        ("XDG_DATA_HOME", "fonts"),
        ("HOME", ".local/share/fonts"),
        ("HOME", ".fonts"),
        ("HOME", "Library/Fonts"),
        ("WINDIR", "Fonts"),
        ("LOCALAPPDATA", "Microsoft/Windows/Fonts"),
    ];

    let mut directories = Vec::from(shared.map(PathBuf::from));
    for (variable, below) in below_variables {
        if let Some(base) = std::env::var_os(variable) {
            directories.push(Path::new(&base).join(below));
        }
    }
    directories
}
