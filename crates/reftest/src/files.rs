//! Paths, and files that are read and written whole.

use std::io::Write;
use std::path::{Component, Path, PathBuf};

/// A text file in whatever encoding it was saved.
pub(crate) fn read_text(path: &Path) -> Result<String, String> {
    let bytes =
        std::fs::read(path).map_err(|error| format!("cannot read {}: {error}", shown(path)))?;
    // A byte-order mark overrides either.
    let encoding = if std::str::from_utf8(&bytes).is_ok() {
        encoding_rs::UTF_8
    } else {
        encoding_rs::WINDOWS_1252
    };
    Ok(encoding
        .decode(&bytes)
        .0
        .replace("\r\n", "\n")
        .replace('\r', "\n"))
}

/// Replaces a file, or leaves the old one whole. Its folder is made if need be.
pub(crate) fn write(path: &Path, bytes: &[u8]) -> Result<(), String> {
    let attempt = || {
        if path.metadata().is_ok_and(|old| !old.is_file()) {
            return std::fs::write(path, bytes);
        }
        let path = path.canonicalize().unwrap_or_else(|_| absolute(path));
        let folder = path.parent().unwrap_or(&path);
        std::fs::create_dir_all(folder)?;
        // Opened by hand, because tempfile would make a file that only its owner can read.
        let mut draft = tempfile::Builder::new()
            .prefix(".reftest-")
            .make_in(folder, |path| std::fs::File::create_new(path))?;
        draft.write_all(bytes)?;
        draft
            .persist(&path)
            .map(drop)
            .map_err(|failure| failure.error)
    };
    attempt().map_err(|error| format!("cannot write {}: {error}", shown(path)))
}

/// An absolute path with no `.` or `..` in it.
pub(crate) fn absolute(path: &Path) -> PathBuf {
    let mut clean = PathBuf::new();
    for component in std::path::absolute(path)
        .unwrap_or_else(|_| path.into())
        .components()
    {
        match component {
            Component::ParentDir => _ = clean.pop(),
            other => clean.push(other),
        }
    }
    clean
}

/// A path from `base`, with forward slashes, or the whole path if it is not under that.
pub(crate) fn relative(path: &Path, base: &Path) -> String {
    path.strip_prefix(base)
        .unwrap_or(path)
        .to_string_lossy()
        .replace(std::path::MAIN_SEPARATOR, "/")
}

/// A path as messages give it.
pub(crate) fn shown(path: &Path) -> String {
    Some(relative(path, &absolute(".".as_ref())))
        .filter(|text| !text.is_empty())
        .unwrap_or_else(|| ".".into())
}

pub(crate) fn has_extension(path: &Path, extensions: &[impl AsRef<str>]) -> bool {
    path.extension().is_some_and(|own| {
        extensions
            .iter()
            .any(|extension| own.eq_ignore_ascii_case(extension.as_ref()))
    })
}

/// A file below `folder` that stands for a test's name, whatever characters that has.
pub(crate) fn named(folder: &Path, name: &str, suffix: &str) -> PathBuf {
    const LONGEST: usize = 150;
    let safe = |segment: &str| {
        let is_plain = |c: char| !c.is_control() && !r#"<>:"\|?*%"#.contains(c) && segment != "..";
        let escaped: String = segment
            .chars()
            .map(|c| {
                if is_plain(c) {
                    c.to_string()
                } else {
                    format!("%{:02X}", u32::from(c))
                }
            })
            .collect();
        let digest = escaped.bytes().fold(0_u64, |sum, byte| {
            sum.wrapping_mul(1_099_511_628_211) ^ u64::from(byte)
        });
        if escaped.len() > LONGEST {
            format!(
                "{}~{digest:x}",
                &escaped[..escaped.floor_char_boundary(LONGEST)]
            )
        } else {
            escaped
        }
    };
    folder.join(
        name.split('/')
            .filter(|segment| !segment.is_empty())
            .map(safe)
            .collect::<Vec<_>>()
            .join("/")
            + suffix,
    )
}

/// The file that a URL in the file `from` names. Its query and fragment are dropped.
pub(crate) fn resolve(url: &str, from: &Path, root: &Path) -> PathBuf {
    let (mut bytes, mut rest) = (
        Vec::new(),
        url.trim().split(['?', '#']).next().unwrap_or("").as_bytes(),
    );
    while let [first, tail @ ..] = rest {
        let escaped = tail
            .get(..2)
            .filter(|_| *first == b'%')
            .and_then(|digits| u8::from_str_radix(std::str::from_utf8(digits).ok()?, 16).ok());
        bytes.push(escaped.unwrap_or(*first));
        rest = &tail[if escaped.is_some() { 2 } else { 0 }..];
    }
    let path = String::from_utf8_lossy(&bytes);
    absolute(&path.strip_prefix('/').map_or_else(
        || from.parent().unwrap_or(from).join(&*path),
        |rest| root.join(rest.trim_start_matches('/')),
    ))
}
