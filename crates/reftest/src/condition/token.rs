//! Cuts a condition into tokens.

use regex_lite::RegexBuilder;

use super::Cause;
use super::value::Value;
use crate::escape;

/// Each comes before those that it starts with.
const PUNCTUATION: [&str; 17] = [
    "===", "!==", "==", "!=", "<=", ">=", "&&", "||", "<", ">", "!", "(", ")", "[", "]", ",", ".",
];

#[derive(Debug)]
pub(super) struct Token<'a> {
    /// As it was written.
    pub text: &'a str,
    pub kind: Kind,
}

#[derive(Debug)]
pub(super) enum Kind {
    Literal(Value),
    Word,
    Punctuation,
}

pub(super) fn tokenize(condition: &str) -> Result<Vec<Token<'_>>, Cause> {
    let mut tokens = Vec::new();
    let mut rest = condition.trim_start();

    while let Some(first) = rest.chars().next() {
        let token = match first {
            '"' | '\'' => string(rest)?,
            // The grammar has no division and no subtraction to confuse these with.
            '/' => regular_expression(rest)?,
            '-' | '0'..='9' => number(rest)?,
            _ if is_in_word(first) => word(rest),
            _ => punctuation(rest).ok_or_else(|| Cause::Unexpected(first.into()))?,
        };
        rest = rest[token.text.len()..].trim_start();
        tokens.push(token);
    }
    Ok(tokens)
}

fn is_in_word(character: char) -> bool {
    character.is_alphanumeric() || matches!(character, '_' | '$')
}

/// The start of `text`, as far as its characters are wanted.
fn leading(text: &str, is_wanted: impl Fn(char) -> bool) -> &str {
    let rest = text.trim_start_matches(is_wanted);
    &text[..text.len() - rest.len()]
}

fn punctuation(rest: &str) -> Option<Token<'_>> {
    let text = PUNCTUATION.iter().find(|text| rest.starts_with(**text))?;
    Some(Token {
        text,
        kind: Kind::Punctuation,
    })
}

fn word(rest: &str) -> Token<'_> {
    let text = leading(rest, is_in_word);
    let kind = match text {
        "true" => Kind::Literal(Value::Boolean(true)),
        "false" => Kind::Literal(Value::Boolean(false)),
        "undefined" | "null" => Kind::Literal(Value::Undefined),
        _ => Kind::Word,
    };
    Token { text, kind }
}

fn number(rest: &str) -> Result<Token<'_>, Cause> {
    let after_first = leading(&rest[1..], |next| is_in_word(next) || next == '.');
    let text = &rest[..1 + after_first.len()];

    let number = match text.strip_prefix("0x") {
        Some(digits) => u32::from_str_radix(digits, 16).ok().map(f64::from),
        None => text.parse().ok(),
    };
    let value = match number {
        Some(number) => Value::Number(number),
        // A version such as 10.15.7 needs no quotes.
        None if !text.starts_with('-') => Value::Text(text.to_owned()),
        None => return Err(Cause::Unexpected(text.to_owned())),
    };
    Ok(Token {
        text,
        kind: Kind::Literal(value),
    })
}

fn string(rest: &str) -> Result<Token<'_>, Cause> {
    let length = escape::quoted_length(rest).ok_or(Cause::Unfinished)?;
    let content = escape::decode(&rest[1..length - 1]);
    Ok(Token {
        text: &rest[..length],
        kind: Kind::Literal(Value::Text(content)),
    })
}

fn regular_expression(rest: &str) -> Result<Token<'_>, Cause> {
    let end = closing_slash(rest).ok_or(Cause::Unfinished)?;
    let pattern = &rest[1..end];
    let flags = leading(&rest[end + 1..], is_in_word);

    let regex = RegexBuilder::new(pattern)
        .case_insensitive(flags.contains('i'))
        .build()
        .map_err(|_| Cause::Pattern(pattern.to_owned()))?;
    Ok(Token {
        text: &rest[..end + 1 + flags.len()],
        kind: Kind::Literal(Value::Pattern(regex)),
    })
}

/// A slash inside a class, as in `/[/]/`, does not end the expression.
fn closing_slash(literal: &str) -> Option<usize> {
    let mut is_in_class = false;
    for (offset, character) in escape::unescaped(literal).skip(1) {
        match character {
            '[' => is_in_class = true,
            ']' => is_in_class = false,
            '/' if !is_in_class => return Some(offset),
            _ => {}
        }
    }
    None
}
