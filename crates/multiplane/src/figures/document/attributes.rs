//! What a document says about how to draw a figure.

/// The word after which a comment or a fence's info string holds attributes.
const KEYWORD: &str = "figure:";

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Attribute {
    pub name: String,
    /// A flag has none.
    pub value: Option<String>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Attributes {
    /// In order. A name may repeat.
    pub list: Vec<Attribute>,
    /// The name of an attribute whose quote was never closed.
    pub unterminated: Option<String>,
}

impl Attributes {
    /// Reads `<!-- figure: size=300x200 crop -->`. Any other comment gives `None`.
    pub(super) fn of_comment(comment: &str) -> Option<Self> {
        let text = comment.trim_start().strip_prefix(KEYWORD)?;
        Some(Self::parse(text))
    }

    /// Reads `html figure: size=300x200 crop`.
    pub(super) fn of_fence(info: &str) -> Self {
        match info.split_once(KEYWORD) {
            Some((_, text)) => Self::parse(text),
            None => Self::default(),
        }
    }

    /// Reads `data-figure-size="300x200"` and `data-figure="size=300x200 crop"`.
    pub(super) fn of_element<'a>(attributes: impl Iterator<Item = (&'a str, &'a str)>) -> Self {
        let mut found = Self::default();
        for (name, value) in attributes {
            if name == "data-figure" {
                found.extend(Self::parse(value));
            } else if let Some(name) = name.strip_prefix("data-figure-") {
                // HTML does not tell an empty value from none.
                let value = if value.is_empty() { None } else { Some(value) };
                found.push(name, value);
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
                found.push(&name, None);
                text = rest;
                continue;
            };

            let Some((value, rest)) = split_value(rest.trim_start()) else {
                found.unterminated = Some(name);
                return found;
            };
            found.push(&name, Some(value));
            text = rest;
        }
    }

    fn push(&mut self, name: &str, value: Option<&str>) {
        self.list.push(Attribute {
            name: name.to_owned(),
            value: value.map(str::to_owned),
        });
    }

    pub(super) fn extend(&mut self, later: Self) {
        self.list.extend(later.list);
        if self.unterminated.is_none() {
            self.unterminated = later.unterminated;
        }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.list.is_empty() && self.unterminated.is_none()
    }

    pub(crate) fn has(&self, name: &str) -> bool {
        self.list.iter().any(|attribute| attribute.name == name)
    }
}

fn split_before(text: &str, is_end: impl Fn(char) -> bool) -> (&str, &str) {
    text.split_at(text.find(is_end).unwrap_or(text.len()))
}

/// A value, bare or quoted, and what follows it. There is none if its quote is not closed.
fn split_value(text: &str) -> Option<(&str, &str)> {
    match text.chars().next() {
        Some(quote @ ('"' | '\'')) => text[1..].split_once(quote),
        _ => Some(split_before(text, char::is_whitespace)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn values_are_bare_or_quoted() {
        let mut expected = Attributes::default();
        expected.push("crop", None);
        expected.push("class", Some("#a=b"));
        expected.push("css", Some("p { content: \"x\" }"));
        expected.push("class", Some(""));

        let text = " CROP class=#a=b\n css = 'p { content: \"x\" }' class=\"\"";
        assert_eq!(Attributes::parse(text), expected);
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
