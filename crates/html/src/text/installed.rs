//! Fonts that are found in folders.

use std::collections::{BTreeMap, BTreeSet};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use linebender_resource_handle::FontData;
use skrifa::string::StringId;

use super::face::{self, Face, Origin, Traits};

const EXTENSIONS: [&str; 6] = ["ttf", "otf", "ttc", "otc", "woff", "woff2"];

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
        if !self.scanned.insert(directory.canonicalize()?) {
            return Ok(());
        }
        let entries = directory.read_dir()?.flatten();
        for path in entries.map(|entry| entry.path()).collect::<BTreeSet<_>>() {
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
        for index in 0..skrifa::FontRef::fonts(blob.as_ref()).count() as u32 {
            let data = FontData::new(blob.clone(), index);
            let Some(font) = face::tables(&data) else {
                continue;
            };
            let origin = Origin::File(path.to_owned(), index);
            let face = Face::new(origin, Traits::of(&font), Some(face::repertoire(&font)));
            for name in face::names(
                &font,
                [StringId::TYPOGRAPHIC_FAMILY_NAME, StringId::FAMILY_NAME],
            ) {
                self.families.entry(name).or_default().push(face.clone());
            }
            for name in face::names(&font, [StringId::FULL_NAME, StringId::POSTSCRIPT_NAME]) {
                self.faces.entry(name).or_insert_with(|| face.clone());
            }
        }
    }
}

fn has_font_extension(path: &Path) -> bool {
    path.extension().is_some_and(|own| {
        EXTENSIONS
            .iter()
            .any(|known| own.eq_ignore_ascii_case(known))
    })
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
    let personal = below_variables
        .into_iter()
        .filter_map(|(variable, rest)| Some(Path::new(&std::env::var_os(variable)?).join(rest)));
    shared
        .into_iter()
        .map(PathBuf::from)
        .chain(personal)
        .collect()
}
