//! The patterns of `[[rule]]`.

use globset::{GlobBuilder, GlobMatcher};

/// `*` and `?` stay within a folder, and `**` does not. Every other character stands for itself.
#[derive(Clone, Debug)]
pub(crate) struct Glob {
    matcher: GlobMatcher,
    /// A pattern with no `/` is for a file's name, in any folder.
    is_for_name: bool,
    pattern: String,
}

impl Glob {
    pub(crate) fn new(pattern: &str) -> Result<Self, globset::Error> {
        let glob = GlobBuilder::new(&in_globset_syntax(pattern))
            .literal_separator(true)
            .backslash_escape(true)
            .empty_alternates(true)
            .build()?;
        Ok(Self {
            matcher: glob.compile_matcher(),
            is_for_name: !pattern.contains('/'),
            pattern: pattern.into(),
        })
    }

    /// `path` has forward slashes.
    pub(crate) fn matches(&self, path: &str) -> bool {
        // globset's `?` is for a byte. A character that only a wildcard can match becomes one.
        let is_unnamed =
            |character: char| !character.is_ascii() && !self.pattern.contains(character);
        let path = path.replace(is_unnamed, "\0");

        match path.rsplit_once('/') {
            Some((_, name)) if self.is_for_name => self.matcher.is_match(name),
            _ => self.matcher.is_match(&path),
        }
    }
}

/// globset gives brackets and braces a meaning, though file names such as `[id].html` have them,
/// and lets `**` cross folders only as a whole segment.
fn in_globset_syntax(pattern: &str) -> String {
    let mut escaped = String::new();
    for character in pattern.chars() {
        if r"[]{}\".contains(character) {
            escaped.push('\\');
        }
        escaped.push(character);
    }

    let mut segments = Vec::new();
    for segment in escaped.split('/') {
        if segment == "**" {
            segments.push(segment.to_owned());
        } else {
            segments.push(segment.replace("**", "{*,*/**/*}"));
        }
    }
    segments.join("/")
}

#[cfg(test)]
mod tests {
    use super::Glob;

    fn matches(pattern: &str, path: &str) -> bool {
        Glob::new(pattern).unwrap().matches(path)
    }

    #[test]
    fn only_a_double_star_crosses_folders() {
        assert!(matches("a/**/*.svg", "a/x.svg"));
        assert!(matches("a/**/?.svg", "a/b/c/x.svg"));
        assert!(matches("é/?.svg", "é/ü.svg"));
        assert!(matches("a/**.svg", "a/x.svg"));
        assert!(matches("a/**.svg", "a/b/x.svg"));
        assert!(matches("a/**", "a/b/x.svg"));
        assert!(!matches("a/*.svg", "a/b/x.svg"));
    }

    #[test]
    fn a_pattern_with_no_slash_is_for_the_name() {
        assert!(matches("*.svg", "a/b/x.svg"));
        assert!(!matches("*.svg", "x.svgz"));
    }

    #[test]
    fn brackets_and_braces_stand_for_themselves() {
        assert!(matches("[id]{a,b.html", "[id]{a,b.html"));
        assert!(!matches("[id].html", "i.html"));
    }
}
