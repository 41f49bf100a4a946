//! The conditions of Firefox's manifests and of wptrunner's metadata, over names that the caller defines.

use std::collections::BTreeMap;
use std::iter::Peekable;

/// How deeply a condition's brackets may be nested.
const MOST_DEPTH: usize = 64;

/// A name that is defined with no value is `true`.
#[derive(Clone, Debug, Default)]
pub(crate) struct Defines(BTreeMap<String, String>);

type Tokens<'a> = Peekable<std::vec::IntoIter<&'a str>>;

fn is_word(character: char) -> bool {
    character.is_alphanumeric() || matches!(character, '_' | '.')
}

fn tokenize(mut text: &str) -> Option<Vec<&str>> {
    let mut tokens = Vec::new();
    loop {
        text = text.trim_start();
        let length = match text.chars().next() {
            None => return Some(tokens),
            Some(quote @ ('"' | '\'')) => text[1..].find(quote)? + 2,
            Some(first) if is_word(first) => text
                .find(|character| !is_word(character))
                .unwrap_or(text.len()),
            _ => ["&&", "||", "==", "!=", "!", "(", ")"]
                .iter()
                .find(|operator| text.starts_with(**operator))?
                .len(),
        };
        tokens.push(&text[..length]);
        text = &text[length..];
    }
}

fn is_true(value: &str) -> bool {
    !matches!(value, "" | "false" | "0")
}

impl Defines {
    pub(crate) fn new(definitions: &[String]) -> Self {
        Self(
            definitions
                .iter()
                .map(|text| text.split_once('=').unwrap_or((text, "true")))
                .map(|(name, value)| (name.into(), value.into()))
                .collect(),
        )
    }

    pub(crate) fn evaluate(&self, text: &str) -> Result<bool, String> {
        let evaluate = || {
            let mut tokens = tokenize(text)?.into_iter().peekable();
            self.any(&mut tokens, 0).filter(|_| tokens.next().is_none())
        };
        evaluate().ok_or_else(|| format!("`{text}` is not a condition"))
    }

    fn any(&self, tokens: &mut Tokens<'_>, depth: usize) -> Option<bool> {
        let (mut any, mut all) = (false, self.term(tokens, depth)?);
        while let Some(operator) =
            tokens.next_if(|token| matches!(*token, "&&" | "and" | "||" | "or"))
        {
            let next = self.term(tokens, depth)?;
            (any, all) = if matches!(operator, "&&" | "and") {
                (any, all && next)
            } else {
                (any || all, next)
            };
        }
        Some(any || all)
    }

    fn term(&self, tokens: &mut Tokens<'_>, depth: usize) -> Option<bool> {
        match tokens.next().filter(|_| depth < MOST_DEPTH)? {
            "!" | "not" => self.term(tokens, depth + 1).map(|holds| !holds),
            "(" => self
                .any(tokens, depth + 1)
                .filter(|_| tokens.next() == Some(")")),
            left => match tokens.next_if(|token| matches!(*token, "==" | "!=")) {
                Some(operator) => {
                    Some((self.value(left)? == self.value(tokens.next()?)?) == (operator == "=="))
                }
                None => self.value(left).map(is_true),
            },
        }
    }

    fn value<'a>(&'a self, token: &'a str) -> Option<&'a str> {
        match token.chars().next()? {
            '"' | '\'' => Some(&token[1..token.len() - 1]),
            first if first.is_ascii_digit() || token == "true" => Some(token),
            first => is_word(first).then(|| self.0.get(token).map_or("", String::as_str)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn and_binds_more_tightly_than_or() {
        let defines = Defines::new(&["a".into(), "os=linux".into()]);
        for (text, holds) in [
            ("a||b&&c", true),
            ("(a||b)&&c", false),
            ("!b&&a", true),
            ("os == \"linux\" and not debug", true),
            ("os != 'linux'", false),
        ] {
            assert_eq!(defines.evaluate(text), Ok(holds), "{text}");
        }
        assert!(
            ["", "a&&", "(a", "a b", "a&b"]
                .iter()
                .all(|text| defines.evaluate(text).is_err())
        );
    }
}
