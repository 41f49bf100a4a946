//! The formats that a file's name promises.

use std::path::Path;

use crate::files::has_extension;

/// Extensions that promise a format. Any other, such as that of `card.tmp` or `figure-1.2`, promises
/// nothing, and may hold anything.
const KNOWN: [&str; 33] = [
    "apng", "avi", "avif", "bmp", "eps", "exr", "gif", "heic", "heif", "htm", "html", "ico", "jp2",
    "jpeg", "jpg", "jxl", "m4v", "mkv", "mov", "mp4", "mpeg", "mpg", "ogv", "pdf", "png", "ppm",
    "ps", "svg", "svgz", "tif", "tiff", "webm", "webp",
];

/// The extensions that a PNG file may have, whether or not it is animated.
pub(crate) const PNG: &[&str] = &["png", "apng"];

/// Those of a picture that stands still, which may also be an SVG file.
pub(crate) const STILL: &[&str] = &["png", "apng", "svg"];

/// The extension of `path`, if it promises a format other than one of `written`.
pub(crate) fn broken_promise(path: &Path, written: &[&str]) -> Option<&'static str> {
    let promised = KNOWN.into_iter().find(|known| has_extension(path, known))?;
    if written.contains(&promised) {
        return None;
    }
    Some(promised)
}
