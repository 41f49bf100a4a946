//! Fonts that are found in folders, or that the host has in memory.

use std::collections::{BTreeMap, BTreeSet};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use linebender_resource_handle::FontData;
use skrifa::string::StringId;

use super::face::{self, FACE_NAMES, Face, FontError, Origin, Traits};
use crate::resource::FetchError;

const EXTENSIONS: [&str; 6] = ["ttf", "otf", "ttc", "otc", "woff", "woff2"];

/// The names by which `font-family` finds a font.
const FAMILY_NAMES: [StringId; 2] = [StringId::TYPOGRAPHIC_FAMILY_NAME, StringId::FAMILY_NAME];

/// Faces by lower-case name. The maps are sorted so that fallback is the same on every run.
#[derive(Debug, Default)]
pub(super) struct Installed {
    pub(super) families: BTreeMap<String, Vec<Arc<Face>>>,
    /// By full name and PostScript name, for `local()`.
    pub(super) faces: BTreeMap<String, Arc<Face>>,
    pub(super) has_optical_sizes: bool,
    /// The files that were found and left out.
    pub(super) damaged: Vec<DamagedFile>,
    scanned: BTreeSet<PathBuf>,
}

#[derive(Debug)]
pub(super) struct DamagedFile {
    pub(super) path: PathBuf,
    pub(super) error: FetchError,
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
            } else if path.is_file()
                && has_font_name(&path)
                && let Err(error) = self.add_file(&path)
            {
                self.damaged.push(DamagedFile { path, error });
            }
        }
        Ok(())
    }

    /// The bytes are dropped again: a system has hundreds of megabytes of fonts, and a page uses few.
    fn add_file(&mut self, path: &Path) -> Result<(), FetchError> {
        for data in face::fonts_in(std::fs::read(path)?)? {
            self.add_font(&data, Origin::File(path.to_owned(), data.index));
        }
        Ok(())
    }

    /// Adds the fonts of a file in memory.
    pub(super) fn add_bytes(&mut self, bytes: &Arc<[u8]>) -> Result<(), FontError> {
        for data in face::fonts_in(bytes.clone())? {
            self.add_font(&data, Origin::Memory(data.clone()));
        }
        Ok(())
    }

    fn add_font(&mut self, data: &FontData, origin: Origin) {
        let Some(font) = &face::tables(data) else {
            return;
        };
        let face = Arc::new(Face::new(
            origin,
            Traits::of(font),
            Some(face::repertoire(font)),
        ));
        self.has_optical_sizes |= face::has_optical_sizes(font);

        for name in face::names(font, FAMILY_NAMES) {
            self.families.entry(name).or_default().push(face.clone());
        }
        for name in face::names(font, FACE_NAMES) {
            self.faces.entry(name).or_insert_with(|| face.clone());
        }
    }
}

fn has_font_name(path: &Path) -> bool {
    // macOS leaves a file's attributes beside it under such a name, in archives and on other disks.
    let name = path.file_name().unwrap_or_default();
    if name.as_encoded_bytes().starts_with(b"._") {
        return false;
    }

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
