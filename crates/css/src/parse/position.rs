//! `<position>`.

use super::{Input, length_percentage};
use crate::values::{LengthPercentage, Point};

/// A keyword of an axis, with an offset after it if `with_offset`, or an offset alone.
fn axis(
    input: &mut Input<'_>,
    [start, end]: [&str; 2],
    with_offset: bool,
) -> Option<LengthPercentage> {
    let Some(percent) = input.choose(&[(start, 0.0), ("center", 50.0), (end, 100.0)]) else {
        return length_percentage(input);
    };
    Some(
        match (with_offset && percent != 50.0)
            .then(|| length_percentage(input))
            .flatten()
        {
            Some(offset) if percent == 0.0 => offset,
            Some(offset) => offset.complement(),
            None => LengthPercentage::percent(percent),
        },
    )
}

const ACROSS: [&str; 2] = ["left", "right"];
const DOWN: [&str; 2] = ["top", "bottom"];

pub(crate) fn horizontal(input: &mut Input<'_>) -> Option<LengthPercentage> {
    axis(input, ACROSS, true)
}

pub(crate) fn vertical(input: &mut Input<'_>) -> Option<LengthPercentage> {
    axis(input, DOWN, true)
}

/// The tokens of the horizontal and of the vertical part. One may have none, and is then `center`.
pub(crate) type Parts<'a> = [&'a [crate::token::Token]; 2];

/// Divides the longest position whose number of tokens is among `lengths`.
pub(crate) fn parts<'a>(input: &mut Input<'a>, lengths: &[usize]) -> Option<Parts<'a>> {
    let is_keyword = |part: &[_]| matches!(part.first(), Some(crate::token::Token::Ident(_)));
    let fits = |part, names| {
        Input {
            tokens: part,
            ..*input
        }
        .entirely(|input| {
            if input.is_empty() {
                Some(())
            } else {
                axis(input, names, true).map(drop)
            }
        })
        .is_some()
    };
    let (length, parts) = lengths
        .iter()
        .rev()
        .filter(|&&length| length <= input.tokens.len())
        .find_map(|&length| {
            let splits = if length == 3 {
                1..=2
            } else {
                length.div_ceil(2)..=length.div_ceil(2)
            };
            let mut splits = splits.map(|at| input.tokens[..length].split_at(at));
            splits.find_map(|(first, second)| {
                let named = is_keyword(first) && (second.is_empty() || is_keyword(second));
                let in_order =
                    ((named || length <= 2) && fits(first, ACROSS) && fits(second, DOWN))
                        .then_some([first, second]);
                in_order
                    .or_else(|| {
                        (named && fits(second, ACROSS) && fits(first, DOWN))
                            .then_some([second, first])
                    })
                    .map(|parts| (length, parts))
            })
        })?;
    input.tokens = &input.tokens[length..];
    Some(parts)
}

pub(crate) fn from_parts(input: &Input<'_>, [x, y]: Parts<'_>) -> Point {
    let part = |tokens, names| {
        axis(&mut Input { tokens, ..*input }, names, true)
            .unwrap_or(LengthPercentage::percent(50.0))
    };
    Point {
        x: part(x, ACROSS),
        y: part(y, DOWN),
    }
}

pub(crate) fn position(input: &mut Input<'_>) -> Option<Point> {
    parts(input, &[1, 2, 4]).map(|parts| from_parts(input, parts))
}

/// `at <position>`.
pub(crate) fn at(input: &mut Input<'_>) -> Option<Point> {
    input.attempt(|input| input.word("at").then(|| position(input))?)
}
