//! Pictures that something else has taken already.

use std::path::{Path, PathBuf};

use crate::config::MARKUP;
use crate::paths;
use crate::request::Request;

/// The file below `folder` that should hold a scene's picture: `a.html.png`, or else `a.png`.
///
/// A query, a fragment and a variant are part of the name, or two pictures would be one file.
pub(super) fn locate(folder: &Path, request: &Request) -> PathBuf {
    let suffix = request.address().suffix() + &request.variant;
    let named = |scene: &Path| {
        let name = paths::relative(scene, &request.root) + &suffix;
        paths::named(folder, &name, ".png")
    };

    let long = named(&request.scene);
    if long.is_file() || has_twin(&request.scene) {
        long
    } else {
        named(&request.scene.with_extension(""))
    }
}

/// `a.png` could be of `a.html` or of `a.svg`, and one may be the other's reference.
fn has_twin(scene: &Path) -> bool {
    MARKUP
        .iter()
        .map(|extension| scene.with_extension(extension))
        .any(|other| other != scene && other.is_file())
}
