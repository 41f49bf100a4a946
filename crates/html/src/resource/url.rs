//! The URLs that a page without a network can use.

use std::sync::Arc;

use percent_encoding::percent_decode_str;

/// An absolute URL, without its query and fragment.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Url {
    /// Decoded path segments below the root. The last is the file's name, empty for a folder.
    Local(Arc<[String]>),
    /// A relative URL whose `..` segments climb out of the root, as it was written.
    OutsideRoot(Arc<str>),
    /// A `file:` URL's decoded path.
    File(Arc<str>),
    /// What follows `data:`.
    Data(Arc<str>),
    /// `about:blank`, or a `javascript:` URL, whose frame is blank until its script runs.
    Blank,
    /// Any other scheme, as it was written.
    Remote(Arc<str>),
    /// Any file, when it is named in a document that may load none.
    Sealed,
}

impl Url {
    /// Resolves `reference` against this URL.
    pub(crate) fn join(&self, reference: &str) -> Self {
        let reference = without_ignored_characters(reference);
        let (reference, _) = split_fragment(&reference);

        if let Some((scheme, rest)) = split_scheme(reference) {
            return match scheme.to_ascii_lowercase().as_str() {
                "data" => Self::Data(rest.into()),
                "about" | "javascript" => Self::Blank,
                "file" => Self::File(file_path(rest).into()),
                _ => Self::Remote(reference.into()),
            };
        }

        let path = without_query(reference).replace('\\', "/");
        if path.is_empty() {
            return self.clone();
        }
        if path.starts_with("//") {
            return Self::Remote(reference.into());
        }

        let is_absolute = path.starts_with('/');
        match self {
            Self::Remote(base) => Self::Remote(format!("{}{path}", folder_of(base)).into()),
            _ if is_absolute => follow_path(&[], &path),
            Self::Local(base) => {
                let folder = &base[..base.len().saturating_sub(1)];
                follow_path(folder, &path)
            }
            Self::File(base) => {
                let relative = percent_decode(&path);
                Self::File(format!("{}{relative}", folder_of(base)).into())
            }
            Self::OutsideRoot(_) | Self::Data(_) | Self::Blank | Self::Sealed => {
                Self::OutsideRoot(reference.into())
            }
        }
    }

    /// Whether it says that it is of an SVG file.
    pub(crate) fn is_svg(&self) -> bool {
        match self {
            Self::Data(rest) => rest.starts_with("image/svg+xml"),
            _ => matches!(&*self.extension().to_ascii_lowercase(), "svg" | "svgz"),
        }
    }

    /// What follows the last dot of the file's name.
    pub(crate) fn extension(&self) -> &str {
        let name: &str = match self {
            Self::Local(segments) if let Some(name) = segments.last() => name,
            Self::File(path) => path,
            _ => return "",
        };
        match name.rsplit_once('.') {
            Some((_, extension)) => extension,
            None => "",
        }
    }
}

/// Whether `reference` is a `javascript:` URL.
pub(crate) fn is_javascript(reference: &str) -> bool {
    match split_scheme(&without_ignored_characters(reference)) {
        Some((scheme, _)) => scheme.eq_ignore_ascii_case("javascript"),
        None => false,
    }
}

/// The URL parser drops spaces and controls at either end, and tabs and line breaks anywhere.
fn without_ignored_characters(reference: &str) -> String {
    reference
        .trim_matches(|character| character <= ' ')
        .replace(['\t', '\n', '\r'], "")
}

/// Splits a URL at its `#`.
pub(crate) fn split_fragment(url: &str) -> (&str, Option<&str>) {
    match url.split_once('#') {
        Some((before, fragment)) => (before, Some(fragment)),
        None => (url, None),
    }
}

/// What follows the `#` of a URL as it is written.
pub(crate) fn fragment_of(reference: &str) -> Option<&str> {
    let (_, fragment) = split_fragment(reference.trim());
    fragment
}

/// Splits an absolute URL at the colon that ends its scheme.
fn split_scheme(url: &str) -> Option<(&str, &str)> {
    let (scheme, rest) = url.split_once(':')?;

    let starts_with_letter = scheme.starts_with(|first: char| first.is_ascii_alphabetic());
    let is_allowed = |c: char| c.is_ascii_alphanumeric() || matches!(c, '+' | '-' | '.');
    if starts_with_letter && scheme.chars().all(is_allowed) {
        Some((scheme, rest))
    } else {
        None
    }
}

fn without_query(url: &str) -> &str {
    match url.split_once('?') {
        Some((path, _)) => path,
        None => url,
    }
}

/// Everything up to and with the last slash.
fn folder_of(path: &str) -> &str {
    path.trim_end_matches(|character| character != '/')
}

/// The path on this machine that a `file:` URL names, whatever host it gives.
fn file_path(after_scheme: &str) -> String {
    let mut path = without_query(after_scheme);
    if let Some(host_and_path) = path.strip_prefix("//") {
        path = host_and_path.trim_start_matches(|character| character != '/');
    }

    // Windows spells `/C:/folder` with no slash in front.
    if let [b'/', _, b':', ..] = path.as_bytes() {
        path = &path[1..];
    }
    percent_decode(path)
}

/// Where `path` leads from `folder`, which is given as segments below the root.
fn follow_path(folder: &[String], path: &str) -> Url {
    let mut segments = folder.to_vec();
    let mut names_a_folder = false;

    for segment in path.split('/') {
        let segment = percent_decode(segment);
        names_a_folder = matches!(segment.as_str(), "" | "." | "..");

        if !names_a_folder {
            segments.push(segment);
        } else if segment == ".." {
            // As on a server, `/..` is the root. A relative path means a real folder above it.
            let was_at_root = segments.pop().is_none();
            if was_at_root && !path.starts_with('/') {
                return Url::OutsideRoot(path.into());
            }
        }
    }

    if names_a_folder {
        segments.push(String::new());
    }
    Url::Local(segments.into())
}

/// Replaces each `%XX` with its byte, and reads the result as UTF-8. Any other `%` stands for itself.
pub(crate) fn percent_decode(text: &str) -> String {
    percent_decode_str(text).decode_utf8_lossy().into_owned()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn local(path: &str) -> Url {
        Url::Local(path.split('/').map(String::from).collect())
    }

    #[test]
    fn relative_urls_resolve_below_the_root() {
        let base = local("a/b/page.html");
        for (reference, expected) in [
            ("x.png", "a/b/x.png"),
            (" ./x.png?v=2#top\n", "a/b/x.png"),
            ("..\\c/x.png", "a/c/x.png"),
            ("/x.png", "x.png"),
            ("/../x.png", "x.png"),
            ("caf%C3%A9%20100%.png", "a/b/café 100%.png"),
            ("%2e%2E/x.png", "a/x.png"),
            ("c/", "a/b/c/"),
            ("#top", "a/b/page.html"),
        ] {
            assert_eq!(base.join(reference), local(expected), "{reference}");
        }
    }

    #[test]
    fn other_urls_are_told_apart() {
        let base = local("page.html");
        assert_eq!(base.join("../x.png"), Url::OutsideRoot("../x.png".into()));
        assert_eq!(
            base.join("//host/x.png"),
            Url::Remote("//host/x.png".into())
        );
        assert_eq!(base.join("DATA:,a?b#c"), Url::Data(",a?b".into()));
        assert_eq!(
            base.join("file:///a%20b/x.png"),
            Url::File("/a b/x.png".into())
        );
        assert_eq!(base.join("file:///C:/x.png"), Url::File("C:/x.png".into()));
        assert_eq!(base.join("about:blank"), Url::Blank);
        let remote = base.join("https://example.com/a/b.css");
        assert_eq!(
            remote.join("c.png"),
            Url::Remote("https://example.com/a/c.png".into())
        );
    }
}
