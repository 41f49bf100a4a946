//! Paths: how they are spelled, and where they really lead.
//!
//! A path is kept as the user spelled it, made absolute, because tests are named after it. Whether
//! it lies inside a folder, or is the same file as another, is always asked of its [`real`] path.

use std::ffi::OsStr;
use std::fmt::Write;
use std::path::{Component, MAIN_SEPARATOR, Path, PathBuf};

use crate::digest::Digest;
use crate::error::Error;

/// How many symbolic links are followed before they are taken for a circle. Linux allows as many.
const MOST_LINKS: usize = 40;

/// File systems allow 255 bytes in a name. This leaves room for a digest and a suffix.
const LONGEST_SEGMENT: usize = 150;

/// What Windows forbids in a name, and the mark of an escape.
const UNSAFE_CHARACTERS: &str = r#"<>:"\|?*%"#;

/// An absolute path with no `.` or `..` in it.
pub(crate) fn absolute(path: &Path) -> PathBuf {
    let whole = std::path::absolute(path).unwrap_or_else(|_| path.into());

    let mut clean = PathBuf::new();
    for component in whole.components() {
        if component == Component::ParentDir {
            clean.pop();
        } else {
            clean.push(component);
        }
    }
    clean
}

pub(crate) fn working_directory() -> PathBuf {
    absolute(Path::new("."))
}

/// The folder that a file is in.
pub(crate) fn folder_of(file: &Path) -> &Path {
    file.parent().unwrap_or(file)
}

/// Where a path leads once every symbolic link is followed, whether or not a file is there.
pub(crate) fn real(path: &Path) -> PathBuf {
    real_within(path, MOST_LINKS)
}

fn real_within(path: &Path, links_left: usize) -> PathBuf {
    if let Ok(real) = path.canonicalize() {
        return real;
    }
    let Some(parent) = path.parent() else {
        return path.into();
    };

    let mut real = real_within(parent, links_left);
    let Some(name) = path.file_name() else {
        // The path ends in `..`.
        real.pop();
        return real;
    };

    // A link to nothing still says where a write would go.
    match real.join(name).read_link() {
        Ok(destination) if links_left > 0 => real_within(&real.join(destination), links_left - 1),
        _ => real.join(name),
    }
}

pub(crate) fn is_inside(path: &Path, folder: &Path) -> bool {
    real(path).starts_with(real(folder))
}

/// Refuses a path that leaves the root, by its spelling or through a symbolic link.
pub(crate) fn confine(path: &Path, root: &Path) -> Result<(), Error> {
    if is_inside(path, root) {
        Ok(())
    } else if path.starts_with(root) {
        Err(Error::LinkLeavesRoot {
            path: path.into(),
            destination: real(path),
        })
    } else {
        Err(Error::OutsideRoot {
            path: path.into(),
            root: root.into(),
        })
    }
}

/// Spells a path from `base`, if it reaches that folder by another way.
///
/// A shell's `$PWD` keeps the links that led to it, and the process's working directory does not.
pub(crate) fn respelled(path: &Path, base: &Path) -> PathBuf {
    if path.starts_with(base) {
        return path.into();
    }

    let real_base = real(base);
    let mut head = PathBuf::new();
    let mut tail = path.components();
    while let Some(component) = tail.next() {
        head.push(component);
        if let Ok(below) = real(&head).strip_prefix(&real_base) {
            return base
                .components()
                .chain(below.components())
                .chain(tail)
                .collect();
        }
    }
    path.into()
}

/// A path from `base`, with forward slashes, or the whole path if it is not under that.
pub(crate) fn relative(path: &Path, base: &Path) -> String {
    let below = path.strip_prefix(base).unwrap_or(path);
    as_text(below.as_os_str()).replace(MAIN_SEPARATOR, "/")
}

/// Bytes that are not UTF-8 are escaped as in a URL, so that two names stay two.
fn as_text(name: &OsStr) -> String {
    let mut text = String::new();
    for chunk in name.as_encoded_bytes().utf8_chunks() {
        text.push_str(chunk.valid());
        for byte in chunk.invalid() {
            _ = write!(text, "%{byte:02X}");
        }
    }
    text
}

/// A path from the working directory if it is under that, for a call that names it in messages.
pub(crate) fn from_here(path: &Path) -> &Path {
    path.strip_prefix(working_directory()).unwrap_or(path)
}

/// A path as messages give it.
pub(crate) fn shown(path: &Path) -> String {
    let text = relative(path, &working_directory());
    if text.is_empty() { ".".into() } else { text }
}

pub(crate) fn has_extension(path: &Path, extensions: &[impl AsRef<str>]) -> bool {
    let Some(own) = path.extension() else {
        return false;
    };
    extensions
        .iter()
        .any(|extension| own.eq_ignore_ascii_case(extension.as_ref()))
}

/// Puts `suffix` before the extension, as `a.png` and `@2` give `a@2.png`.
pub(crate) fn with_suffix(path: &Path, suffix: &str) -> PathBuf {
    let mut name = path.file_stem().unwrap_or_default().to_owned();
    name.push(suffix);
    if let Some(extension) = path.extension() {
        name.push(".");
        name.push(extension);
    }
    path.with_file_name(name)
}

/// A file below `folder` that stands for a test's name, whatever characters that has.
pub(crate) fn named(folder: &Path, name: &str, suffix: &str) -> PathBuf {
    let segments: Vec<String> = name
        .split('/')
        .filter(|segment| !segment.is_empty())
        .map(safe_segment)
        .collect();
    folder.join(segments.join("/") + suffix)
}

fn safe_segment(segment: &str) -> String {
    let mut escaped = String::new();
    for character in segment.chars() {
        if segment == ".." || character.is_control() || UNSAFE_CHARACTERS.contains(character) {
            _ = write!(escaped, "%{:02X}", u32::from(character));
        } else {
            escaped.push(character);
        }
    }
    if escaped.len() <= LONGEST_SEGMENT {
        return escaped;
    }

    let mut digest = Digest::default();
    digest.add(escaped.as_bytes());
    let start = &escaped[..escaped.floor_char_boundary(LONGEST_SEGMENT)];
    format!("{start}~{:x}", digest.0)
}
