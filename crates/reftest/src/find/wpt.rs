//! What the names and the `<meta>` tags of web-platform-tests mean.
//!
//! A name is read as `stem-TYPE.FLAG.FLAG.extension`: `a-manual.sub.html` has the type `manual`
//! and the flag `sub`.

use std::path::Path;

use super::scene::Scene;
use crate::error::Error;
use crate::settings::{Settings, Source};
use crate::test::{Skip, Test};

/// The folders whose files serve tests and are none. `support` is one in any suite.
const HELPER_FOLDERS: [&str; 2] = ["resources", "tools"];

/// The flags by which a test of the CSS working group says that it needs a person.
const MANUAL_FLAGS: [&str; 6] = [
    "animated",
    "font",
    "history",
    "interact",
    "speech",
    "userstyle",
];

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    NotATest,
    Reftest,
    /// It only has to load.
    Crash,
    Manual,
    Print,
}

#[derive(Debug, thiserror::Error)]
#[error("`{0}` is not a variant, which is empty or starts with `?` or `#`")]
struct BadVariant(String);

pub(super) fn kind(scene: &Scene) -> Kind {
    let name_type = name_type(&scene.path);
    let is_in = |folder: &str| is_in_folder(scene, folder);
    let has_flag = |flag: &str| has_meta_flag(scene, flag);
    let is_named_manual = matches!(name_type, "manual" | "visual");

    if HELPER_FOLDERS.into_iter().any(is_in) {
        Kind::NotATest
    } else if !is_named_manual && (name_type == "crash" || is_in("crashtests")) {
        Kind::Crash
    } else if scene.links().is_empty() {
        Kind::NotATest
    } else if is_named_manual || MANUAL_FLAGS.into_iter().any(has_flag) {
        Kind::Manual
    } else if name_type == "print" || is_in("print") || has_flag("paged") {
        Kind::Print
    } else {
        Kind::Reftest
    }
}

/// Why a test needs more than a renderer and a screen, if it does.
pub(super) fn skip(scene: &Scene, test: &Test) -> Option<Skip> {
    let requests = test.requests();
    let mut files = requests.iter().filter(|request| request.is_file());

    match kind(scene) {
        Kind::Manual => Some(Skip::Manual),
        Kind::Print => Some(Skip::Print),
        _ if files.any(|request| has_name_flag(&request.scene, "sub")) => Some(Skip::Substitutions),
        _ => None,
    }
}

/// Takes in the size and the scale that a test asks for.
pub(super) fn read_settings(scene: &Scene, settings: &mut Settings) -> Result<(), Error> {
    let source = Source::Scene {
        path: &scene.path,
        root: &scene.root,
    };

    for (meta_name, setting) in [("viewport-size", "size"), ("device-pixel-ratio", "scale")] {
        if let Some(meta) = scene.metas(meta_name).first() {
            settings
                .set(setting, meta.content.trim(), source)
                .map_err(|cause| Error::at(&scene.path, meta.line, cause))?;
        }
    }
    Ok(())
}

/// What follows the file's name in the URL of each of its tests. There is at least one.
pub(super) fn url_endings(scene: &Scene) -> Result<Vec<&str>, Error> {
    let mut endings = Vec::new();
    for meta in scene.metas("variant") {
        if !meta.content.is_empty() && !meta.content.starts_with(['?', '#']) {
            let cause = BadVariant(meta.content.to_owned());
            return Err(Error::at(&scene.path, meta.line, cause));
        }
        endings.push(meta.content);
    }

    if endings.is_empty() {
        endings.push("");
    }
    Ok(endings)
}

fn stem(path: &Path) -> &str {
    let stem = path.file_stem().unwrap_or_default();
    stem.to_str().unwrap_or_default()
}

fn name_type(path: &Path) -> &str {
    let (_, last) = stem(path).rsplit_once('-').unwrap_or_default();
    last.split('.').next().unwrap_or(last)
}

fn has_name_flag(path: &Path, flag: &str) -> bool {
    stem(path).split('.').skip(1).any(|own| own == flag)
}

fn has_meta_flag(scene: &Scene, flag: &str) -> bool {
    let metas = scene.metas("flags");
    let mut flags = metas
        .iter()
        .flat_map(|meta| meta.content.split_whitespace());
    flags.any(|own| own == flag)
}

/// Whether any folder between the root and the scene has this name.
fn is_in_folder(scene: &Scene, name: &str) -> bool {
    match scene.path.strip_prefix(&scene.root) {
        Ok(below_root) => below_root.iter().any(|part| part == name),
        Err(_) => false,
    }
}
