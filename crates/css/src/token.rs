//! Component values, kept as a tree so that `var()` can be substituted and parsers can go back.

use std::sync::Arc;

use cssparser::{ParseError, Parser};

use crate::unit::Unit;

pub(crate) type Tokens = Arc<[Token]>;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Token {
    Ident(Arc<str>),
    Hash(Arc<str>),
    String(Arc<str>),
    Url(Arc<str>),
    /// Commas and colons too.
    Delim(char),
    /// A number, a percentage or a dimension. The flag says that it was written as an integer.
    Numeric(f64, Unit, bool),
    /// The name is in lower case.
    Function(Arc<str>, Tokens),
    /// The opening bracket, and what it encloses.
    Block(char, Tokens),
    /// Something that no property takes.
    Other,
}

impl Token {
    pub(crate) fn ident(name: &str) -> Self {
        Self::Ident(name.into())
    }

    pub(crate) fn is_ident(&self, name: &str) -> bool {
        matches!(self, Self::Ident(own) if own.eq_ignore_ascii_case(name))
    }

    pub(crate) fn children(&self) -> &[Self] {
        match self {
            Self::Function(_, tokens) | Self::Block(_, tokens) => tokens,
            _ => &[],
        }
    }
}

/// Whether any token, at any depth, passes `test`.
pub(crate) fn any(tokens: &[Token], test: &impl Fn(&Token) -> bool) -> bool {
    tokens
        .iter()
        .any(|token| test(token) || any(token.children(), test))
}

/// The tokens of `text`, or none if it is nested too deeply.
pub(crate) fn tokenize(text: &str) -> Vec<Token> {
    read(&mut Parser::new(text)).unwrap_or_default()
}

/// Reads all that is left. White space is dropped.
pub(crate) fn read(parser: &mut Parser<'_>) -> Result<Vec<Token>, ParseError<()>> {
    use cssparser::Token as Raw;
    let (mut tokens, mut spaced) = (Vec::new(), false);
    loop {
        let start = parser.position();
        let Ok(raw) = parser.next_including_whitespace_and_comments().cloned() else {
            return Ok(tokens);
        };
        let numeric = |parser: &Parser<'_>, unit, integer: Option<i32>| {
            Token::Numeric(
                leading_number(parser.slice_from(start)),
                unit,
                integer.is_some(),
            )
        };
        let block = |parser: &mut Parser<'_>| parser.parse_nested_block(read).map(Tokens::from);
        let token = match raw {
            Raw::WhiteSpace(_) => {
                spaced = true;
                continue;
            }
            Raw::Comment(_) => continue,
            Raw::Ident(name) => Token::ident(&name),
            Raw::Hash(name) | Raw::IDHash(name) => Token::Hash((*name).into()),
            Raw::QuotedString(text) => Token::String((*text).into()),
            Raw::UnquotedUrl(text) => Token::Url((*text).into()),
            // These are operators only with space around them.
            Raw::Delim('+' | '-') if !spaced => Token::Other,
            Raw::Delim(delimiter) => Token::Delim(delimiter),
            Raw::Comma => Token::Delim(','),
            Raw::Colon => Token::Delim(':'),
            Raw::Number { int_value, .. } => numeric(parser, Unit::NONE, int_value),
            Raw::Percentage { int_value, .. } => numeric(parser, Unit::PERCENT, int_value),
            Raw::Dimension {
                int_value, unit, ..
            } => Unit::named(&unit).map_or(Token::Other, |unit| numeric(parser, unit, int_value)),
            Raw::Function(name) => {
                Token::Function(name.to_ascii_lowercase().into(), block(parser)?)
            }
            Raw::ParenthesisBlock => Token::Block('(', block(parser)?),
            Raw::SquareBracketBlock => Token::Block('[', block(parser)?),
            Raw::CurlyBracketBlock => Token::Block('{', block(parser)?),
            _ => Token::Other,
        };
        tokens.push(token);
        spaced = false;
    }
}

/// cssparser keeps numbers in single precision, which is too coarse for a matrix.
fn leading_number(text: &str) -> f64 {
    let bytes = text.as_bytes();
    let digits = |from: usize| {
        from + bytes[from..]
            .iter()
            .take_while(|byte| byte.is_ascii_digit() || **byte == b'.')
            .count()
    };
    let signed = |at: usize| at + usize::from(matches!(bytes.get(at), Some(b'+' | b'-')));
    let mut end = digits(signed(0));
    if matches!(bytes.get(end), Some(b'e' | b'E'))
        && bytes.get(signed(end + 1)).is_some_and(u8::is_ascii_digit)
    {
        end = digits(signed(end + 1));
    }
    crate::calc::finite(text[..end].parse().unwrap_or(0.0))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_keep_double_precision() {
        let number =
            |value, unit, integer| Token::Numeric(value, Unit::named(unit).unwrap(), integer);
        assert_eq!(
            tokenize("-.1234567891px 1e2EM 2em"),
            [
                number(-0.1234567891, "px", false),
                number(100.0, "em", false),
                number(2.0, "em", true)
            ]
        );
    }
}
