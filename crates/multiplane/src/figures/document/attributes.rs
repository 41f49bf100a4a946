//! What a document says about how to draw a figure.

/// The word after which a comment or a fence's info string holds attributes.
const KEYWORD: &str = "figure:";

/// Names and values in order. A name may repeat, and a flag has no value.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Attributes {
    pub(crate) list: Vec<(String, Option<String>)>,
    /// The name of an attribute whose quote was never closed.
    pub(crate) unterminated: Option<String>,
}

impl Attributes {
    /// Reads `<!-- figure: size=300x200 crop -->`. Any other comment gives `None`.
    pub(super) fn of_comment(comment: &str) -> Option<Self> {
        comment.trim_start().strip_prefix(KEYWORD).map(Self::parse)
    }

    /// Reads `html figure: size=300x200 crop`.
    pub(super) fn of_fence(info: &str) -> Self {
        info.split_once(KEYWORD)
            .map(|(_, rest)| Self::parse(rest))
            .unwrap_or_default()
    }

    /// Reads `data-figure-size="300x200"` and `data-figure="size=300x200 crop"`.
    pub(super) fn of_element<'a>(attributes: impl Iterator<Item = (&'a str, &'a str)>) -> Self {
        let mut found = Self::default();
        for (name, value) in attributes {
            if name == "data-figure" {
                found.extend(Self::parse(value));
            } else if let Some(name) = name.strip_prefix("data-figure-") {
                found.list.push((
                    name.to_owned(),
                    (!value.is_empty()).then(|| value.to_owned()),
                ));
            }
        }
        found
    }

    fn parse(mut text: &str) -> Self {
        let mut found = Self::default();
        loop {
            text = text.trim_start();
            if text.is_empty() {
                return found;
            }
            let (name, rest) = split_before(text, |c| c.is_whitespace() || c == '=');
            let name = name.to_ascii_lowercase();
            let Some(rest) = rest.trim_start().strip_prefix('=') else {
                found.list.push((name, None));
                text = rest;
                continue;
            };
            let Some((value, rest)) = split_value(rest.trim_start()) else {
                found.unterminated = Some(name);
                return found;
            };
            found.list.push((name, Some(value.to_owned())));
            text = rest;
        }
    }

    pub(super) fn extend(&mut self, later: Self) {
        self.list.extend(later.list);
        self.unterminated = self.unterminated.take().or(later.unterminated);
    }

    pub(super) fn is_empty(&self) -> bool {
        *self == Self::default()
    }

    pub(super) fn names_scene(&self) -> bool {
        self.list.iter().any(|(name, _)| name == "scene")
    }
}

fn split_before(text: &str, is_end: impl Fn(char) -> bool) -> (&str, &str) {
    text.split_at(text.find(is_end).unwrap_or(text.len()))
}

fn split_value(text: &str) -> Option<(&str, &str)> {
    match text.chars().next() {
        Some(quote @ ('"' | '\'')) => text[1..].split_once(quote),
        _ => Some(split_before(text, char::is_whitespace)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn list(pairs: &[(&str, Option<&str>)]) -> Vec<(String, Option<String>)> {
        pairs
            .iter()
            .map(|&(name, value)| (name.into(), value.map(Into::into)))
            .collect()
    }

    #[test]
    fn values_are_bare_or_quoted() {
        let parsed =
            Attributes::parse(" CROP class=#a=b\n css = 'p { content: \"x\" }' class=\"\"");
        let expected = [
            ("crop", None),
            ("class", Some("#a=b")),
            ("css", Some("p { content: \"x\" }")),
            ("class", Some("")),
        ];
        assert_eq!(
            parsed,
            Attributes {
                list: list(&expected),
                unterminated: None
            }
        );
    }

    #[test]
    fn an_open_quote_is_noticed() {
        assert_eq!(
            Attributes::parse("crop css='p {}").unterminated.as_deref(),
            Some("css")
        );
    }

    #[test]
    fn what_is_meant_for_other_tools_is_left_alone() {
        assert_eq!(Attributes::of_comment(" figure out why "), None);
        assert!(Attributes::of_fence("html title=\"card\"").is_empty());
        assert!(Attributes::of_element([("data-figures", "1")].into_iter()).is_empty());
    }
}
