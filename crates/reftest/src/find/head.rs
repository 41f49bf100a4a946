//! What a scene's markup says about it as a test.

/// A start tag.
pub(super) struct Tag {
    /// In lower case, with no prefix.
    pub name: String,
    attributes: Vec<(String, String)>,
    pub line: usize,
    /// The content of a `<title>`.
    pub text: String,
}

impl Tag {
    pub(super) fn get(&self, name: &str) -> Option<&str> {
        self.attributes
            .iter()
            .find(|attribute| attribute.0 == name)
            .map(|attribute| &*attribute.1)
    }

    /// The `value` attribute, if this is an `element` whose `key` attribute is `wanted`.
    pub(super) fn pick(&self, element: &str, key: &str, wanted: &str, value: &str) -> Option<&str> {
        self.get(value).filter(|_| {
            self.name == element
                && self
                    .get(key)
                    .is_some_and(|own| own.trim().eq_ignore_ascii_case(wanted))
        })
    }

    /// Whether it runs script, or says that the page waits for some.
    pub(super) fn needs_script(&self) -> bool {
        let is_code = self.get("type").is_none_or(|kind| {
            kind.is_empty() || kind == "module" || kind.to_ascii_lowercase().ends_with("script")
        });
        (self.name == "script" && is_code)
            || self.get("onload").is_some()
            || self
                .get("class")
                .is_some_and(|class| class.contains("reftest-wait"))
    }
}

fn unescape(text: &str) -> String {
    [
        ("&lt;", "<"),
        ("&gt;", ">"),
        ("&quot;", "\""),
        ("&#39;", "'"),
        ("&apos;", "'"),
        ("&amp;", "&"),
    ]
    .iter()
    .fold(text.into(), |text, (from, to)| text.replace(from, to))
}

/// The start tags of HTML or XML, leaving out comments and raw text.
pub(super) fn tags(markup: &str) -> Vec<Tag> {
    let lower = markup.to_ascii_lowercase();
    let find = |from: usize, text: &str| {
        lower[from..]
            .find(text)
            .map_or(lower.len(), |offset| from + offset)
    };
    let skip = |from: usize, skipped: fn(char) -> bool| {
        lower[from..]
            .find(|character| !skipped(character))
            .map_or(lower.len(), |offset| from + offset)
    };
    let (mut tags, mut at, mut line) = (Vec::new(), 0, (1, 0));
    while let Some(start) = lower[at..].find('<').map(|offset| at + offset + 1) {
        at = if lower[start..].starts_with("!--") {
            find(start, "-->")
        } else {
            skip(start, |c| {
                c.is_ascii_alphanumeric() || matches!(c, ':' | '-')
            })
        };
        if !lower[start..].starts_with(|c: char| c.is_ascii_alphabetic()) {
            continue;
        }
        line = (line.0 + lower[line.1..start].matches('\n').count(), start);
        let mut tag = Tag {
            name: lower[start..at].rsplit(':').next().unwrap_or("").into(),
            attributes: Vec::new(),
            line: line.0,
            text: String::new(),
        };
        loop {
            let name = skip(at, |c| c.is_whitespace() || matches!(c, '/' | '='));
            at = skip(name, |c| {
                !c.is_whitespace() && !matches!(c, '=' | '>' | '/')
            });
            if at == name {
                break;
            }
            let (name, equals) = (lower[name..at].to_owned(), skip(at, char::is_whitespace));
            let mut value = at..at;
            if lower[equals..].starts_with('=') {
                let start = skip(equals + 1, char::is_whitespace);
                value = match lower.get(start..=start) {
                    Some(quote @ ("\"" | "'")) => start + 1..find(start + 1, quote),
                    _ => start..skip(start, |c| !c.is_whitespace() && c != '>'),
                };
                at = (value.end + value.start - start).min(lower.len());
            }
            tag.attributes.push((name, unescape(&markup[value])));
        }
        if matches!(
            &*tag.name,
            "title" | "style" | "script" | "textarea" | "xmp"
        ) && !lower[..at].ends_with('/')
        {
            let (content, end) = (
                (at + 1).min(lower.len()),
                find(
                    at,
                    &format!(
                        "</{}",
                        &lower[start..skip(start, |c| !c.is_whitespace() && c != '>')]
                    ),
                ),
            );
            tag.text = unescape(
                markup
                    .get(content..end)
                    .filter(|_| tag.name == "title")
                    .unwrap_or("")
                    .trim(),
            );
            at = end;
        }
        tags.push(tag);
    }
    tags
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn comments_and_raw_text_hold_no_tags() {
        let found = tags(
            "<!-- <link a> -->\n<TITLE>a <b> &amp; c</TITLE><h:link REL = Match href='x>y'/><meta name=fuzzy content=\"1;2\">",
        );
        assert_eq!(
            found
                .iter()
                .map(|tag| (&*tag.name, tag.line))
                .collect::<Vec<_>>(),
            [("title", 2), ("link", 2), ("meta", 2)]
        );
        assert_eq!(
            (
                &*found[0].text,
                found[1].pick("link", "rel", "match", "href")
            ),
            ("a <b> & c", Some("x>y"))
        );
    }
}
