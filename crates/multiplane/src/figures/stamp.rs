//! What a figure's file says about where it came from.
//!
//! Every file names [`MAKER`], by which it is known to be safe to replace. Just before its end it
//! also names its document, in a text chunk, a comment or `<metadata>`, by a path from the file's own folder. That
//! lets one run see that another document has the name, or that a picture's block is gone.

use std::path::{Component, Path, PathBuf};

use percent_encoding::{AsciiSet, CONTROLS, percent_decode, utf8_percent_encode};
use png::text_metadata::{EncodableTextChunk, TEXtChunk};

use super::paths;

/// It has no version, so that a new release changes no file whose pixels are the same.
pub(super) const MAKER: &str = "multiplane figures";

/// The document's path follows this, up to a line feed.
const PREFIX: &str = "multiplane figures of ";
const ESCAPED: &AsciiSet = &CONTROLS.add(b'%');

/// In XML these would be markup.
const ESCAPED_IN_SVG: &AsciiSet = &ESCAPED.add(b'<').add(b'>').add(b'&');

const SVG_END: &str = "</svg>\n";

const GIF_SIGNATURE: &[u8] = b"GIF";
const GIF_COMMENT: [u8; 2] = [0x21, 0xfe];
const GIF_BLOCK_BYTES: usize = 255;

/// Whether `figures` wrote this file, in whatever format.
pub(super) fn is_ours(file: &[u8]) -> bool {
    // A drawing can have any words in it.
    if let Some(text) = as_svg(file) {
        return text.contains(&svg_signature());
    }

    let mut windows = file.windows(MAKER.len());
    windows.any(|window| window == MAKER.as_bytes())
}

/// The text of a file that is markup, with its line ends as they were written.
fn as_svg(file: &[u8]) -> Option<String> {
    let text = std::str::from_utf8(file).ok()?;
    if !text.contains("<svg") {
        return None;
    }
    Some(text.replace("\r\n", "\n"))
}

fn svg_signature() -> String {
    format!("<metadata>{MAKER}</metadata>\n")
}

/// An SVG file that names its maker.
pub(super) fn signed_svg(svg: &str) -> Vec<u8> {
    with_last_line(svg, &svg_signature())
}

fn with_last_line(svg: &str, line: &str) -> Vec<u8> {
    let body = svg.strip_suffix(SVG_END).unwrap_or(svg);
    [body, line, SVG_END].concat().into_bytes()
}

/// Splits off what ends a file that was just encoded: a GIF's trailer, or a PNG's `IEND` chunk.
fn split_end(file: &[u8]) -> (&[u8], &[u8]) {
    let end = if file.starts_with(GIF_SIGNATURE) {
        1
    } else {
        12
    };
    file.split_at(file.len().saturating_sub(end))
}

/// Whether `file` is `unstamped`, with any stamp or none.
pub(super) fn is_copy_of(file: &[u8], unstamped: &[u8]) -> bool {
    if let Some(mut text) = as_svg(file) {
        if let Some(start) = text.rfind(&format!("<metadata>{PREFIX}"))
            && let Some((_, rest)) = text[start..].split_once("</metadata>\n")
        {
            text = [&text[..start], rest].concat();
        }
        return text.as_bytes() == unstamped;
    }

    let (body, end) = split_end(unstamped);
    file.starts_with(body) && file[body.len()..].ends_with(end)
}

/// A file that was just encoded, with a stamp for when it lies in `folder`.
pub(super) fn stamped(file: &[u8], document: &Path, folder: &Path) -> Vec<u8> {
    let path = path_between(folder, document);
    if let Some(svg) = as_svg(file) {
        let path = utf8_percent_encode(&path, ESCAPED_IN_SVG);
        return with_last_line(&svg, &format!("<metadata>{PREFIX}{path}\n</metadata>\n"));
    }

    let (body, end) = split_end(file);
    let mut stamped = body.to_vec();
    let text = format!("{PREFIX}{}\n", utf8_percent_encode(&path, ESCAPED));

    if !file.starts_with(GIF_SIGNATURE) {
        let chunk = TEXtChunk::new("Source", text);
        chunk
            .encode(&mut stamped)
            .expect("the text is ASCII, and writing to memory cannot fail");
    } else if text.len() <= GIF_BLOCK_BYTES {
        stamped.extend(GIF_COMMENT);
        stamped.push(text.len() as u8);
        stamped.extend(text.bytes());
        stamped.push(0);
    }

    stamped.extend(end);
    stamped
}

/// The real path of the document that a file in `folder` names. It may no longer exist.
pub(super) fn document_of(file: &[u8], folder: &Path) -> Option<PathBuf> {
    if !is_ours(file) {
        return None;
    }

    let mut windows = file.windows(PREFIX.len());
    let start = windows.rposition(|window| window == PREFIX.as_bytes())? + PREFIX.len();
    let escaped = file[start..].split(u8::is_ascii_control).next()?;

    let path = percent_decode(escaped).decode_utf8().ok()?;
    Some(paths::real(&folder.join(&*path)))
}

/// The way from a folder to a file, with forward slashes.
fn path_between(folder: &Path, file: &Path) -> String {
    let folder = paths::real(folder);
    let file = paths::real(file);
    let pairs = folder.components().zip(file.components());
    let shared = pairs.take_while(|(a, b)| a == b).count();

    let up = folder
        .components()
        .skip(shared)
        .map(|_| Component::ParentDir);
    let down = file.components().skip(shared);
    let steps: Vec<_> = up
        .chain(down)
        .map(|step| step.as_os_str().to_string_lossy())
        .collect();
    steps.join("/")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Compression, Picture, Png};

    #[test]
    fn a_stamp_names_the_document_and_changes_nothing_else() {
        let picture = Picture::from_fn(3, 2, |x, y| [x as u8, y as u8, 0, 255]);
        let plain = picture.to_png_made_by(Compression::Small, Some(MAKER));
        let document = Path::new("site/docs/100% é\n.md");
        let folder = Path::new("site/images");

        let file = stamped(&plain, document, folder);

        assert_eq!(document_of(&file, folder), Some(paths::real(document)));
        assert_eq!(document_of(&plain, folder), None);
        assert!(is_copy_of(&file, &plain) && is_copy_of(&plain, &plain));
        assert!(!is_copy_of(&file[..file.len() - 1], &plain));
        assert_eq!(Png::decode(&file).unwrap().picture, picture);
    }
}
