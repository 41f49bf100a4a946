//! `<position>`.
//!
//! A position is one to four tokens, and its vertical part may come first. It is read in two steps:
//! [`Parts::parse`] finds which tokens belong to which axis, and each part is then a value of
//! `background-position-x` or `-y`. Shorthands and serialization need only the first step.

use super::{Input, length_percentage};
use crate::token::Token;
use crate::values::{LengthPercentage, Point};

/// The keywords for the two ends of an axis.
#[derive(Clone, Copy)]
struct Axis {
    start: &'static str,
    end: &'static str,
}

const HORIZONTAL: Axis = Axis {
    start: "left",
    end: "right",
};
const VERTICAL: Axis = Axis {
    start: "top",
    end: "bottom",
};

impl Axis {
    /// `center`, an offset, or an end with or without an offset from it.
    fn parse(self, input: &mut Input<'_>) -> Option<LengthPercentage> {
        if input.take_word("center") {
            return Some(LengthPercentage::percent(50.0));
        }
        if input.take_word(self.start) {
            return Some(length_percentage(input).unwrap_or(LengthPercentage::percent(0.0)));
        }
        if input.take_word(self.end) {
            return Some(match length_percentage(input) {
                Some(offset) => offset.complement(),
                None => LengthPercentage::percent(100.0),
            });
        }
        length_percentage(input)
    }

    /// The value of all of `part`, which is `center` if it is empty.
    fn parse_part(self, part: Input<'_>) -> Option<LengthPercentage> {
        if part.is_empty() {
            return Some(LengthPercentage::percent(50.0));
        }
        part.entirely(|input| self.parse(input))
    }
}

pub(crate) fn horizontal(input: &mut Input<'_>) -> Option<LengthPercentage> {
    HORIZONTAL.parse(input)
}

pub(crate) fn vertical(input: &mut Input<'_>) -> Option<LengthPercentage> {
    VERTICAL.parse(input)
}

/// Which forms of position a property takes.
#[derive(Clone, Copy)]
pub(crate) enum Grammar {
    /// One token, two or four.
    Position,
    /// Three as well, as in `left 10px top`.
    Background,
    /// One or two, since a third is the origin's z.
    TransformOrigin,
}

impl Grammar {
    /// How many tokens the first and the second part may have, the longest forms first.
    fn forms(self) -> &'static [[usize; 2]] {
        match self {
            Self::Position => &[[2, 2], [1, 1], [1, 0]],
            Self::Background => &[[2, 2], [1, 2], [2, 1], [1, 1], [1, 0]],
            Self::TransformOrigin => &[[1, 1], [1, 0]],
        }
    }
}

/// The tokens for each axis. One may have none, and is then `center`.
#[derive(Clone, Copy)]
pub(crate) struct Parts<'a> {
    pub x: &'a [Token],
    pub y: &'a [Token],
}

impl<'a> Parts<'a> {
    /// Takes the longest position that `grammar` allows.
    pub(crate) fn parse(input: &mut Input<'a>, grammar: Grammar) -> Option<Self> {
        for &[first_length, second_length] in grammar.forms() {
            let Some((tokens, rest)) = input.tokens.split_at_checked(first_length + second_length)
            else {
                continue;
            };

            let (first, second) = tokens.split_at(first_length);
            if let Some(parts) = Self::assign_axes(input, first, second) {
                input.tokens = rest;
                return Some(parts);
            }
        }
        None
    }

    fn assign_axes(input: &Input<'a>, first: &'a [Token], second: &'a [Token]) -> Option<Self> {
        // Only keywords can say that the axes are swapped, or which axis a third token belongs to.
        let has_no_bare_offset = |part: &[Token]| matches!(part, [] | [Token::Ident(_), ..]);
        let are_named = has_no_bare_offset(first) && has_no_bare_offset(second);
        if !are_named && first.len() + second.len() > 2 {
            return None;
        }

        let in_order = Self {
            x: first,
            y: second,
        };
        if in_order.to_point(input).is_some() {
            return Some(in_order);
        }

        let swapped = Self {
            x: second,
            y: first,
        };
        if are_named && swapped.to_point(input).is_some() {
            return Some(swapped);
        }
        None
    }

    /// `input` is what the parts were taken from.
    pub(crate) fn to_point(self, input: &Input<'a>) -> Option<Point> {
        let x = HORIZONTAL.parse_part(input.with_tokens(self.x))?;
        let y = VERTICAL.parse_part(input.with_tokens(self.y))?;
        Some(Point { x, y })
    }

    /// The tokens for x and for y, with `center` written out.
    pub(crate) fn to_tokens(self) -> [Vec<Token>; 2] {
        [self.x, self.y].map(|part| match part {
            [] => vec![Token::ident("center")],
            _ => part.to_vec(),
        })
    }
}

pub(crate) fn position(input: &mut Input<'_>) -> Option<Point> {
    Parts::parse(input, Grammar::Position)?.to_point(input)
}

/// `at <position>`.
pub(crate) fn at(input: &mut Input<'_>) -> Option<Point> {
    input.attempt(|input| {
        input.expect_word("at")?;
        position(input)
    })
}
