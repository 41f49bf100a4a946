//! The grammars of shorthands.

use super::Longhand;
use crate::parse::{self, Input, position};
use crate::token::{Token, tokenize};

/// The tokens for each of a shorthand's longhands, in order. Those at the end may be left out.
pub(crate) type Shares = Vec<Vec<Token>>;

/// The tokens that make one value of `longhand`.
fn take(input: &mut Input<'_>, longhand: Longhand) -> Option<Vec<Token>> {
    input.span(|input| longhand.parse(input)).map(Vec::from)
}

/// Gives the next value to the first longhand that has none and accepts it.
fn take_any(input: &mut Input<'_>, longhands: &[Longhand], shares: &mut [Vec<Token>]) -> bool {
    let mut vacant = longhands
        .iter()
        .zip(shares)
        .filter(|(_, share)| share.is_empty());
    !input.is_empty()
        && vacant.any(|(&longhand, share)| {
            take(input, longhand)
                .map(|tokens| *share = tokens)
                .is_some()
        })
}

fn words<const N: usize>(values: [&str; N]) -> Shares {
    values.map(tokenize).into()
}

pub(super) fn sides(input: &mut Input<'_>, longhands: &[Longhand]) -> Option<Shares> {
    parse::sides(input, |input| take(input, longhands[0])).map(Vec::from)
}

pub(super) fn pair(input: &mut Input<'_>, longhands: &[Longhand]) -> Option<Shares> {
    let first = take(input, longhands[0])?;
    Some(vec![
        first.clone(),
        take(input, longhands[1]).unwrap_or(first),
    ])
}

pub(super) fn all_alike(input: &mut Input<'_>, longhands: &[Longhand]) -> Option<Shares> {
    Some(vec![take(input, longhands[0])?; longhands.len()])
}

pub(super) fn any_order(input: &mut Input<'_>, longhands: &[Longhand]) -> Option<Shares> {
    let mut shares = vec![Vec::new(); longhands.len()];
    take_any(input, longhands, &mut shares).then_some(())?;
    while take_any(input, longhands, &mut shares) {}
    Some(shares)
}

/// One `none` may stand for the image, which is never drawn.
pub(super) fn list_style(input: &mut Input<'_>, longhands: &[Longhand]) -> Option<Shares> {
    any_order(input, longhands).inspect(|_| _ = input.word("none"))
}

/// A width, a style and a colour, for each of some sides.
pub(super) fn lines(input: &mut Input<'_>, longhands: &[Longhand]) -> Option<Shares> {
    Some(
        any_order(input, &longhands[..3])?
            .into_iter()
            .cycle()
            .take(longhands.len() / 3 * 3)
            .collect(),
    )
}

pub(super) fn radii(input: &mut Input<'_>, _: &[Longhand]) -> Option<Shares> {
    let corners = |input: &mut Input<'_>| {
        parse::sides(input, |input| {
            input
                .span(parse::non_negative_length_percentage)
                .map(Vec::from)
        })
    };
    let across = corners(input)?;
    let down = if input.delim('/') {
        corners(input)?
    } else {
        Default::default()
    };
    Some(
        across
            .into_iter()
            .zip(down)
            .map(|(x, y)| [x, y].concat())
            .collect(),
    )
}

pub(super) fn border_image(input: &mut Input<'_>, longhands: &[Longhand]) -> Option<Shares> {
    let mut shares = vec![Vec::new(); longhands.len()];
    while !input.is_empty() {
        if !take_any(input, &longhands[3..], &mut shares[3..]) {
            take_any(input, &longhands[..1], &mut shares).then_some(())?;
            for index in 1..3 {
                if input.delim('/') {
                    shares[index] = take(input, longhands[index]).unwrap_or_default();
                }
            }
        }
    }
    Some(shares)
}

/// Splits at commas, parses each layer, and joins each longhand's values with commas again.
fn each_layer(
    input: &mut Input<'_>,
    longhands: &[Longhand],
    layer: impl Fn(&mut Input<'_>) -> Option<Shares>,
) -> Option<Shares> {
    let pieces = std::mem::take(&mut input.tokens).split(|token| *token == Token::Delim(','));
    let mut layers = pieces
        .map(|tokens| Input { tokens, ..*input }.entirely(&layer))
        .collect::<Option<Vec<_>>>()?;
    if layers.len() == 1 {
        return layers.pop();
    }
    let join = |(index, &longhand): (usize, &Longhand)| {
        let (last, others) = layers.split_last()?;
        if longhand == Longhand::BackgroundColor {
            return others
                .iter()
                .all(|layer| layer[index].is_empty())
                .then(|| last[index].clone());
        }
        let value = |layer: &Shares| {
            if layer[index].is_empty() {
                tokenize(longhand.initial())
            } else {
                layer[index].clone()
            }
        };
        Some(
            layers
                .iter()
                .map(value)
                .collect::<Vec<_>>()
                .join(&Token::Delim(',')),
        )
    };
    longhands.iter().enumerate().map(join).collect()
}

pub(super) fn layers(input: &mut Input<'_>, longhands: &[Longhand]) -> Option<Shares> {
    each_layer(input, longhands, |input| any_order(input, longhands))
}

fn layer_position(input: &mut Input<'_>) -> Option<[Vec<Token>; 2]> {
    Some(position::parts(input, &[1, 2, 3, 4])?.map(|part| {
        if part.is_empty() {
            vec![Token::ident("center")]
        } else {
            part.into()
        }
    }))
}

pub(super) fn positions(input: &mut Input<'_>, longhands: &[Longhand]) -> Option<Shares> {
    each_layer(input, longhands, |input| {
        layer_position(input).map(Vec::from)
    })
}

/// The longhands start with the position's two, the size, the origin and the clip.
pub(super) fn image_layers(input: &mut Input<'_>, longhands: &[Longhand]) -> Option<Shares> {
    each_layer(input, longhands, |input| {
        let mut shares = vec![Vec::new(); longhands.len()];
        input.peek()?;
        while !input.is_empty() {
            if !take_any(input, &longhands[3..], &mut shares[3..]) {
                shares[0].is_empty().then_some(())?;
                [shares[0], shares[1]] = layer_position(input)?;
                if input.delim('/') {
                    shares[2] = take(input, longhands[2])?;
                }
            }
        }
        if shares[4].is_empty() {
            shares[4] = shares[3].clone();
        }
        Some(shares)
    })
}

pub(super) fn font(input: &mut Input<'_>, longhands: &[Longhand]) -> Option<Shares> {
    if [
        "caption",
        "icon",
        "menu",
        "message-box",
        "small-caption",
        "status-bar",
    ]
    .iter()
    .any(|name| input.word(name))
    {
        return Some(words(["", "", "", "", "", "system-ui"]));
    }
    let mut shares = vec![Vec::new(); 7];
    // A percentage here is the size, and not the stretch.
    let count = |input: &Input<'_>| {
        if matches!(input.peek(), Some(Token::Ident(_))) {
            3
        } else {
            2
        }
    };
    while input.word("normal")
        || take_any(input, &longhands[..count(input)], &mut shares)
        || take_any(input, &longhands[6..7], &mut shares[6..])
    {}
    shares[3] = take(input, longhands[3])?;
    if input.delim('/') {
        shares[4] = take(input, longhands[4])?;
    }
    shares[5] = take(input, longhands[5])?;
    Some(shares)
}

pub(super) fn white_space(input: &mut Input<'_>, longhands: &[Longhand]) -> Option<Shares> {
    let named = [
        ("normal", ["", ""]),
        ("pre", ["preserve", "nowrap"]),
        ("pre-wrap", ["preserve", ""]),
        ("pre-line", ["preserve-breaks", ""]),
    ];
    input
        .choose(&named)
        .map(words)
        .or_else(|| any_order(input, longhands))
}

pub(super) fn flex(input: &mut Input<'_>, longhands: &[Longhand]) -> Option<Shares> {
    if input.word("none") {
        return Some(words(["0", "0", "auto"]));
    }
    let mut shares = any_order(input, longhands)?;
    for (share, default) in shares
        .iter_mut()
        .zip(["1", "1", "0%"])
        .filter(|(share, _)| share.is_empty())
    {
        *share = tokenize(default);
    }
    Some(shares)
}

/// A line that is left out repeats the name of the one that it pairs with.
pub(super) fn grid_lines(input: &mut Input<'_>, longhands: &[Longhand]) -> Option<Shares> {
    let mut shares = vec![take(input, longhands[0])?];
    for index in 1..longhands.len() {
        let partner = &shares[index.saturating_sub(longhands.len() / 2)];
        let repeated = if matches!(partner[..], [Token::Ident(_)]) {
            partner.clone()
        } else {
            Vec::new()
        };
        shares.push(if input.delim('/') {
            take(input, longhands[index])?
        } else {
            repeated
        });
    }
    Some(shares)
}

pub(super) fn grid_template(input: &mut Input<'_>, longhands: &[Longhand]) -> Option<Shares> {
    if !input
        .tokens
        .iter()
        .any(|token| matches!(token, Token::String(_)))
    {
        let rows = take(input, longhands[0])?;
        return if rows[0].is_ident("none") && input.is_empty() {
            Some(Vec::new())
        } else {
            Some(vec![rows, take(input.expect('/')?, longhands[1])?])
        };
    }
    let (mut rows, mut areas) = (Vec::new(), Vec::new());
    while let Some(token) = input.attempt(|input| {
        input
            .next()
            .filter(|token| matches!(token, Token::String(_) | Token::Block('[', _)))
    }) {
        if let Token::String(_) = token {
            areas.push(token.clone());
            rows.extend_from_slice(
                input
                    .span(parse::grid::track)
                    .unwrap_or(&[Token::ident("auto")]),
            );
        } else {
            rows.push(token.clone());
        }
    }
    Some(vec![
        rows,
        if input.delim('/') {
            take(input, longhands[1])?
        } else {
            Vec::new()
        },
        areas,
    ])
}

pub(super) fn grid(input: &mut Input<'_>, longhands: &[Longhand]) -> Option<Shares> {
    if !input.tokens.iter().any(|token| token.is_ident("auto-flow")) {
        return grid_template(input, longhands);
    }
    let mut shares = vec![Vec::new(); 6];
    for (axis, direction) in ["row", "column"].into_iter().enumerate() {
        if axis == 1 {
            input.expect('/')?;
        }
        match input.repeated(|input| input.choose(&[("auto-flow", direction), ("dense", "dense")]))
        {
            Some(flow) => {
                (shares[5], shares[3 + axis]) = (
                    flow.into_iter().map(Token::ident).collect(),
                    take(input, longhands[3 + axis]).unwrap_or_default(),
                )
            }
            None => shares[axis] = take(input, longhands[axis])?,
        }
    }
    Some(shares)
}

pub(super) fn offset(input: &mut Input<'_>, longhands: &[Longhand]) -> Option<Shares> {
    let (start, path) = (take(input, longhands[0]), take(input, longhands[1]));
    start.as_ref().or(path.as_ref())?;
    let along = path
        .as_ref()
        .and_then(|_| any_order(input, &longhands[3..]))
        .unwrap_or_default();
    let anchor = if input.delim('/') {
        take(input, longhands[2])?
    } else {
        Vec::new()
    };
    Some(
        [start.unwrap_or_default(), path.unwrap_or_default(), anchor]
            .into_iter()
            .chain(along)
            .collect(),
    )
}
