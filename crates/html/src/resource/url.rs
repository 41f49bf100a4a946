//! The URLs that a page without a network can use.

use std::sync::Arc;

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
    /// `about:blank`.
    Blank,
    /// Any other scheme, as it was written.
    Remote(Arc<str>),
}

impl Url {
    /// Resolves `reference` against this URL.
    pub(crate) fn join(&self, reference: &str) -> Self {
        let reference = reference
            .trim_matches(|c| c <= ' ')
            .replace(['\t', '\n', '\r'], "");
        let (reference, _) = split_fragment(&reference);
        if let Some((scheme, rest)) = split_scheme(reference) {
            return match scheme.to_ascii_lowercase().as_str() {
                "data" => Self::Data(rest.into()),
                "about" => Self::Blank,
                "file" => Self::File(file_path(rest).into()),
                _ => Self::Remote(reference.into()),
            };
        }
        let path = without_query(reference).replace('\\', "/");
        match self {
            _ if path.is_empty() => self.clone(),
            _ if path.starts_with("//") => Self::Remote(reference.into()),
            Self::Local(base) => join_segments(base, &path),
            Self::File(base) if !path.starts_with('/') => {
                Self::File(format!("{}{}", folder_of(base), decode(&path)).into())
            }
            Self::Remote(base) => Self::Remote(format!("{}{path}", folder_of(base)).into()),
            _ if path.starts_with('/') => join_segments(&[], &path),
            _ => Self::OutsideRoot(reference.into()),
        }
    }

    /// What follows the last dot of the file's name.
    pub(crate) fn extension(&self) -> &str {
        let name = match self {
            Self::Local(segments) => segments.last().map_or("", String::as_str),
            Self::File(path) => path,
            _ => "",
        };
        name.rsplit_once('.').map_or("", |(_, extension)| extension)
    }
}

/// Splits a URL at its `#`.
pub(crate) fn split_fragment(url: &str) -> (&str, Option<&str>) {
    url.split_once('#')
        .map_or((url, None), |(url, fragment)| (url, Some(fragment)))
}

fn split_scheme(url: &str) -> Option<(&str, &str)> {
    url.split_once(':').filter(|(scheme, _)| {
        scheme.starts_with(|c: char| c.is_ascii_alphabetic())
            && scheme
                .chars()
                .all(|c| c.is_ascii_alphanumeric() || "+-.".contains(c))
    })
}

fn without_query(url: &str) -> &str {
    url.split_once('?').map_or(url, |(path, _)| path)
}

fn folder_of(path: &str) -> &str {
    path.trim_end_matches(|c| c != '/')
}

fn file_path(after_scheme: &str) -> String {
    let path = without_query(after_scheme);
    let path = path
        .strip_prefix("//")
        .map_or(path, |rest| rest.trim_start_matches(|c| c != '/'));
    let has_drive = path.as_bytes().get(2) == Some(&b':');
    decode(path.strip_prefix('/').filter(|_| has_drive).unwrap_or(path))
}

fn join_segments(base: &[String], path: &str) -> Url {
    let absolute = path.starts_with('/');
    let folder = base
        .split_last()
        .filter(|_| !absolute)
        .map_or(&[][..], |(_, folder)| folder);
    let mut segments = folder.to_vec();
    let mut names_a_folder = false;
    for segment in path.split('/').map(decode) {
        names_a_folder = matches!(segment.as_str(), "" | "." | "..");
        if !names_a_folder {
            segments.push(segment);
        } else if segment == ".." && segments.pop().is_none() && !absolute {
            return Url::OutsideRoot(path.into());
        }
    }
    if names_a_folder {
        segments.push(String::new());
    }
    Url::Local(segments.into())
}

fn decode(text: &str) -> String {
    String::from_utf8_lossy(&percent_decode(text)).into_owned()
}

/// Replaces each `%XX` with its byte. Any other `%` stands for itself.
pub(crate) fn percent_decode(text: &str) -> Vec<u8> {
    let digit = |byte: &u8| char::from(*byte).to_digit(16).map(|digit| digit as u8);
    let mut bytes = Vec::with_capacity(text.len());
    let mut rest = text.as_bytes();
    while let [first, tail @ ..] = rest {
        if let [b'%', high, low, after @ ..] = rest
            && let (Some(high), Some(low)) = (digit(high), digit(low))
        {
            bytes.push(high << 4 | low);
            rest = after;
        } else {
            bytes.push(*first);
            rest = tail;
        }
    }
    bytes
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
