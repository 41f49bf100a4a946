//! The `syntax` of an `@property` rule, and values computed by it (CSS Properties and Values API
//! §2.4 and §5).

use std::sync::Arc;

use super::{
    Input, angle, color, custom_ident, exact_length, image, integer, number, quantity, string,
    time, transform, url,
};
use crate::calc::Calculator;
use crate::token::{Token, tokenize};
use crate::unit::{Dimension, Unit};
use crate::values::Keyword;

/// What may stand between `<` and `>`.
#[derive(Clone, Copy, Debug, PartialEq)]
enum DataType {
    Angle,
    Color,
    CustomIdent,
    Image,
    Integer,
    Length,
    LengthPercentage,
    Number,
    Percentage,
    Resolution,
    String,
    Time,
    TransformFunction,
    TransformList,
    Url,
}

impl Keyword for DataType {
    const SPELLINGS: &[(&str, Self)] = &[
        ("angle", Self::Angle),
        ("color", Self::Color),
        ("custom-ident", Self::CustomIdent),
        ("image", Self::Image),
        ("integer", Self::Integer),
        ("length", Self::Length),
        ("length-percentage", Self::LengthPercentage),
        ("number", Self::Number),
        ("percentage", Self::Percentage),
        ("resolution", Self::Resolution),
        ("string", Self::String),
        ("time", Self::Time),
        ("transform-function", Self::TransformFunction),
        ("transform-list", Self::TransformList),
        ("url", Self::Url),
    ];
}

#[derive(Clone, Debug)]
enum Item {
    Type(DataType),
    Word(Arc<str>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Multiplier {
    One,
    /// `+`
    Spaces,
    /// `#`
    Commas,
}

#[derive(Clone, Debug)]
struct Alternative {
    item: Item,
    multiplier: Multiplier,
}

/// A `syntax` other than `*`.
#[derive(Clone, Debug)]
pub(crate) struct Grammar(Vec<Alternative>);

impl Grammar {
    pub(crate) fn parse(text: &str) -> Option<Self> {
        let alternatives = text.split('|').map(|text| Alternative::parse(text.trim()));
        alternatives.collect::<Option<_>>().map(Self)
    }

    /// The computed value of all of `input`, by the first alternative that takes it.
    ///
    /// Lengths come out before any zoom, which is applied where they are used.
    pub(crate) fn compute(&self, input: Input<'_>) -> Option<Vec<Token>> {
        self.0
            .iter()
            .find_map(|alternative| input.entirely(|input| alternative.compute(input)))
    }
}

impl Alternative {
    fn parse(text: &str) -> Option<Self> {
        let (text, multiplier) = if let Some(text) = text.strip_suffix('+') {
            (text, Multiplier::Spaces)
        } else if let Some(text) = text.strip_suffix('#') {
            (text, Multiplier::Commas)
        } else {
            (text, Multiplier::One)
        };

        let item = match (text.strip_prefix('<'), &tokenize(text)[..]) {
            (Some(name), _) => Item::Type(DataType::from_name(name.strip_suffix('>')?)?),
            (None, [Token::Ident(word)]) => Item::Word(word.clone()),
            (None, _) => return None,
        };
        Some(Self { item, multiplier })
    }

    fn compute(&self, input: &mut Input<'_>) -> Option<Vec<Token>> {
        let item = |input: &mut Input<'_>| match &self.item {
            Item::Type(data_type) => data_type.compute(input),
            Item::Word(word) => {
                input.ident().filter(|own| *own == word)?;
                Some(vec![Token::Ident(word.clone())])
            }
        };

        match self.multiplier {
            Multiplier::One => item(input),
            Multiplier::Spaces => Some(input.repeated(item)?.concat()),
            Multiplier::Commas => Some(input.comma_separated(item)?.join(&Token::COMMA)),
        }
    }
}

impl DataType {
    fn compute(self, input: &mut Input<'_>) -> Option<Vec<Token>> {
        let numeric = |value, dimension| vec![Token::numeric(value, Unit::canonical(dimension))];
        let measured = |input: &mut Input<'_>, dimension| {
            Some(numeric(quantity(input, dimension)?, dimension))
        };

        let tokens = match self {
            Self::Number => return Some(numeric(number(input)?, Dimension::Number)),
            Self::Integer => return Some(numeric(integer(input)?.into(), Dimension::Number)),
            Self::Angle => return Some(numeric(angle(input)?, Dimension::Angle)),
            Self::Time => return Some(numeric(time(input)?, Dimension::Time)),
            Self::Percentage => return measured(input, Dimension::Percent),
            Self::Resolution => return measured(input, Dimension::Resolution),
            Self::Length => {
                let length = exact_length(input)? / input.context.zoom();
                return Some(numeric(length, Dimension::Length));
            }
            Self::LengthPercentage => {
                if let Some(computed) = Self::Length.compute(input) {
                    return Some(computed);
                }
                if let Some(computed) = Self::Percentage.compute(input) {
                    return Some(computed);
                }
                let calculator = Calculator::with_percent(Dimension::Length);
                input.span(|input| calculator.parse_as(input, Dimension::Length))?
            }

            Self::Color => input.span(color::color)?,
            Self::CustomIdent => input.span(custom_ident)?,
            Self::Image => input.span(image::image)?,
            Self::String => input.span(string)?,
            Self::Url => input.span(url)?,
            Self::TransformList => input.span(transform::transform)?,
            Self::TransformFunction => {
                let function = input.span(Input::next)?;
                input.within(function, transform::transform)?;
                function
            }
        };
        Some(with_absolute_lengths(tokens, input))
    }
}

fn with_absolute_lengths(tokens: &[Token], input: &Input<'_>) -> Vec<Token> {
    let convert = |token: &Token| match token {
        Token::Numeric { value, unit, .. } if !unit.is_absolute() => {
            let length = unit.to_canonical(*value, input.context);
            Token::numeric(length / input.context.zoom(), Unit::PX)
        }
        Token::Function { name, arguments } => Token::Function {
            name: name.clone(),
            arguments: with_absolute_lengths(arguments, input).into(),
        },
        Token::Block { bracket, contents } => Token::Block {
            bracket: *bracket,
            contents: with_absolute_lengths(contents, input).into(),
        },
        other => other.clone(),
    };
    tokens.iter().map(convert).collect()
}
