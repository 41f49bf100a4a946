//! Component values, kept as a tree so that `var()` can be substituted and parsers can go back.

use std::sync::Arc;

use cssparser::{ParseError, Parser};

use crate::calc::finite;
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
    /// A number, a percentage or a dimension.
    Numeric {
        value: f64,
        unit: Unit,
        /// Whether it was written with no point and no exponent.
        is_integer: bool,
    },
    Function {
        /// In lower case.
        name: Arc<str>,
        arguments: Tokens,
    },
    Block {
        bracket: Bracket,
        contents: Tokens,
    },
    /// Something that no property takes.
    Other,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Bracket {
    Round,
    Square,
    Curly,
}

impl Token {
    pub(crate) const COMMA: Self = Self::Delim(',');

    pub(crate) fn ident(name: &str) -> Self {
        Self::Ident(name.into())
    }

    /// A computed number, which is valid wherever a number or an integer is.
    pub(crate) fn numeric(value: f64, unit: Unit) -> Self {
        Self::Numeric {
            value,
            unit,
            is_integer: true,
        }
    }

    pub(crate) fn is_ident(&self, name: &str) -> bool {
        matches!(self, Self::Ident(own) if own.eq_ignore_ascii_case(name))
    }

    pub(crate) fn is_block(&self, wanted: Bracket) -> bool {
        matches!(self, Self::Block { bracket, .. } if *bracket == wanted)
    }

    /// Whether it stands for tokens that are not known until the cascade.
    pub(crate) fn is_substitution(&self) -> bool {
        matches!(self, Self::Function { name, .. } if matches!(&**name, "var" | "env"))
    }

    pub(crate) fn children(&self) -> &[Self] {
        match self {
            Self::Function { arguments, .. } => arguments,
            Self::Block { contents, .. } => contents,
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

    let mut tokens = Vec::new();
    let mut follows_space = false;
    loop {
        let start = parser.position();
        let Ok(raw) = parser.next_including_whitespace_and_comments().cloned() else {
            return Ok(tokens);
        };
        let text = parser.slice_from(start);

        let token = match raw {
            Raw::WhiteSpace(_) => {
                follows_space = true;
                continue;
            }
            Raw::Comment(_) => continue,
            Raw::Ident(name) => Token::ident(&name),
            Raw::Hash(name) | Raw::IDHash(name) => Token::Hash((*name).into()),
            Raw::QuotedString(text) => Token::String((*text).into()),
            Raw::UnquotedUrl(text) => Token::Url((*text).into()),
            // These are operators only with space around them.
            Raw::Delim('+' | '-') if !follows_space => Token::Other,
            Raw::Delim(delimiter) => Token::Delim(delimiter),
            Raw::Comma => Token::COMMA,
            Raw::Colon => Token::Delim(':'),
            Raw::Number { int_value, .. } => numeric(text, Unit::NONE, int_value),
            Raw::Percentage { int_value, .. } => numeric(text, Unit::PERCENT, int_value),
            Raw::Dimension {
                int_value, unit, ..
            } => match Unit::named(&unit) {
                Some(unit) => numeric(text, unit, int_value),
                None => Token::Other,
            },
            Raw::Function(name) => Token::Function {
                name: name.to_ascii_lowercase().into(),
                arguments: parser.parse_nested_block(read)?.into(),
            },
            Raw::ParenthesisBlock => read_block(parser, Bracket::Round)?,
            Raw::SquareBracketBlock => read_block(parser, Bracket::Square)?,
            Raw::CurlyBracketBlock => read_block(parser, Bracket::Curly)?,
            _ => Token::Other,
        };
        tokens.push(token);
        follows_space = false;
    }
}

fn read_block(parser: &mut Parser<'_>, bracket: Bracket) -> Result<Token, ParseError<()>> {
    let contents = parser.parse_nested_block(read)?.into();
    Ok(Token::Block { bracket, contents })
}

/// cssparser keeps numbers in single precision, which is too coarse for a matrix. So the value is
/// read again from the token's `text`.
fn numeric(text: &str, unit: Unit, integer: Option<i32>) -> Token {
    let value = leading_number(text).parse().unwrap_or(0.0);
    Token::Numeric {
        value: finite(value),
        unit,
        is_integer: integer.is_some(),
    }
}

/// The text of a numeric token, without its unit.
fn leading_number(text: &str) -> &str {
    fn after_sign(text: &str) -> &str {
        text.strip_prefix(['+', '-']).unwrap_or(text)
    }
    fn after_digits(text: &str) -> &str {
        text.trim_start_matches(|character: char| character.is_ascii_digit() || character == '.')
    }

    let mut unit = after_digits(after_sign(text));

    // An `e` starts an exponent only if a digit follows: `1em` has none.
    if let Some(exponent) = unit.strip_prefix(['e', 'E']) {
        let digits = after_sign(exponent);
        if digits.starts_with(|character: char| character.is_ascii_digit()) {
            unit = after_digits(digits);
        }
    }

    &text[..text.len() - unit.len()]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_keep_double_precision() {
        let number = |value, unit, is_integer| Token::Numeric {
            value,
            unit: Unit::named(unit).unwrap(),
            is_integer,
        };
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
