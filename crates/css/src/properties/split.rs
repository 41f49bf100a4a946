//! The grammars of shorthands.
//!
//! Each function divides a value among `longhands`, and finds where a longhand's part ends by
//! running that longhand's own parser. What the parser computes is dropped: only the tokens are
//! kept, since they may have to be parsed again for each element.

use super::Longhand;
use crate::parse::position::{Grammar, Parts};
use crate::parse::{self, Input};
use crate::token::{Bracket, Token, tokenize};

/// The tokens for one longhand. With none, it takes its initial value.
type Share = Vec<Token>;

/// The tokens for each of a shorthand's longhands, in order. Those at the end may be left out.
pub(crate) type Shares = Vec<Share>;

fn empty_shares(longhands: &[Longhand]) -> Shares {
    vec![Share::new(); longhands.len()]
}

fn shares_from_text<const N: usize>(values: [&str; N]) -> Shares {
    values.map(tokenize).into()
}

/// The tokens that make one value of `longhand`.
fn take(input: &mut Input<'_>, longhand: Longhand) -> Option<Share> {
    input.span(|input| longhand.parse(input)).map(Vec::from)
}

/// A slash and a value of `longhand`, or if there is no slash, nothing.
fn take_after_slash(input: &mut Input<'_>, longhand: Longhand) -> Option<Share> {
    if !input.take_delim('/') {
        return Some(Share::new());
    }
    take(input, longhand)
}

/// Gives the next value to the first longhand that has none and accepts it, and returns whether one
/// did.
fn take_any(input: &mut Input<'_>, longhands: &[Longhand], shares: &mut [Share]) -> bool {
    if input.is_empty() {
        return false;
    }

    for (&longhand, share) in longhands.iter().zip(shares) {
        if share.is_empty()
            && let Some(tokens) = take(input, longhand)
        {
            *share = tokens;
            return true;
        }
    }
    false
}

/// One to four values, for the top, right, bottom and left.
pub(super) fn sides(input: &mut Input<'_>, longhands: &[Longhand]) -> Option<Shares> {
    parse::sides(input, |input| take(input, longhands[0])).map(Vec::from)
}

/// Two values, or one that stands for both.
pub(super) fn pair(input: &mut Input<'_>, longhands: &[Longhand]) -> Option<Shares> {
    let first = take(input, longhands[0])?;
    let second = take(input, longhands[1]).unwrap_or_else(|| first.clone());
    Some(vec![first, second])
}

pub(super) fn all_alike(input: &mut Input<'_>, longhands: &[Longhand]) -> Option<Shares> {
    let value = take(input, longhands[0])?;
    Some(vec![value; longhands.len()])
}

/// Names, and after a slash, a type.
pub(super) fn container(input: &mut Input<'_>, longhands: &[Longhand]) -> Option<Shares> {
    let mut shares = vec![take(input, longhands[0])?];
    if input.take_delim('/') {
        shares.push(take(input, longhands[1])?);
    }
    Some(shares)
}

/// A value for at least one of the longhands, in any order.
pub(super) fn any_order(input: &mut Input<'_>, longhands: &[Longhand]) -> Option<Shares> {
    let mut shares = empty_shares(longhands);
    if !take_any(input, longhands, &mut shares) {
        return None;
    }

    while take_any(input, longhands, &mut shares) {}
    Some(shares)
}

/// A `none` stands for the image and for the type, whichever are not given otherwise.
pub(super) fn list_style(input: &mut Input<'_>, longhands: &[Longhand]) -> Option<Shares> {
    const IMAGE: usize = 1;

    let mut shares = empty_shares(longhands);
    let mut nones = 0;
    loop {
        if input.take_word("none") {
            nones += 1;
        } else if !take_any(input, longhands, &mut shares) {
            break;
        }
    }

    let mut open = 0;
    for share in &mut shares[IMAGE..] {
        if nones > 0 && share.is_empty() {
            share.push(Token::ident("none"));
            open += 1;
        }
    }
    if nones > open || shares.iter().all(Share::is_empty) {
        return None;
    }
    Some(shares)
}

/// A width, a style and a colour, for each of some sides. A longhand after those is only reset.
pub(super) fn border_sides(input: &mut Input<'_>, longhands: &[Longhand]) -> Option<Shares> {
    const PER_SIDE: usize = 3;

    let side = any_order(input, &longhands[..PER_SIDE])?;
    Some(
        vec![side; longhands.len() / PER_SIDE]
            .into_iter()
            .flatten()
            .collect(),
    )
}

/// The horizontal radii of the four corners, and after a slash, the vertical ones.
pub(super) fn radii(input: &mut Input<'_>, _: &[Longhand]) -> Option<Shares> {
    let radius = |input: &mut Input<'_>| {
        input
            .span(parse::non_negative_length_percentage)
            .map(Vec::from)
    };

    let mut corners = parse::sides(input, radius)?;
    if input.take_delim('/') {
        for (corner, vertical) in corners.iter_mut().zip(parse::sides(input, radius)?) {
            corner.extend(vertical);
        }
    }
    Some(corners.into())
}

/// `slice / width / outset`, in any order with the other longhands.
pub(super) fn border_image(input: &mut Input<'_>, longhands: &[Longhand]) -> Option<Shares> {
    const SLICE: usize = 0;
    const WIDTH: usize = 1;
    const OUTSET: usize = 2;
    const OTHERS: usize = 3;

    let mut shares = empty_shares(longhands);
    while !input.is_empty() {
        if take_any(input, &longhands[OTHERS..], &mut shares[OTHERS..]) {
            continue;
        }
        if !shares[SLICE].is_empty() {
            return None;
        }

        shares[SLICE] = take(input, longhands[SLICE])?;
        for index in [WIDTH, OUTSET] {
            if input.take_delim('/') {
                shares[index] = take(input, longhands[index]).unwrap_or_default();
            }
        }
    }
    Some(shares)
}

/// Splits at commas, divides each layer, and joins each longhand's values with commas again.
fn each_layer(
    input: &mut Input<'_>,
    longhands: &[Longhand],
    split_layer: impl Fn(&mut Input<'_>) -> Option<Shares>,
) -> Option<Shares> {
    let mut layers = Vec::new();
    for tokens in input.take_rest().split(|token| *token == Token::COMMA) {
        layers.push(input.with_tokens(tokens).entirely(&split_layer)?);
    }
    if layers.len() == 1 {
        return layers.pop();
    }

    let mut shares = Shares::with_capacity(longhands.len());
    for (index, &longhand) in longhands.iter().enumerate() {
        let values: Vec<&[Token]> = layers.iter().map(|layer| &layer[index][..]).collect();
        shares.push(join_layers(longhand, &values)?);
    }
    Some(shares)
}

fn join_layers(longhand: Longhand, values: &[&[Token]]) -> Option<Share> {
    // There is one colour, which only the last layer may have.
    if longhand == Longhand::BackgroundColor {
        let (last, others) = values.split_last()?;
        if others.iter().any(|value| !value.is_empty()) {
            return None;
        }
        return Some(last.to_vec());
    }

    let mut joined = Share::new();
    for value in values {
        if !joined.is_empty() {
            joined.push(Token::COMMA);
        }
        if value.is_empty() {
            joined.extend(tokenize(longhand.initial_text()));
        } else {
            joined.extend_from_slice(value);
        }
    }
    Some(joined)
}

/// Items with commas between them, each with its values in any order.
pub(super) fn comma_list(input: &mut Input<'_>, longhands: &[Longhand]) -> Option<Shares> {
    each_layer(input, longhands, |input| any_order(input, longhands))
}

pub(super) fn positions(input: &mut Input<'_>, longhands: &[Longhand]) -> Option<Shares> {
    each_layer(input, longhands, |input| {
        let parts = Parts::parse(input, Grammar::Background)?;
        Some(parts.to_tokens().into())
    })
}

pub(super) fn image_layers(input: &mut Input<'_>, longhands: &[Longhand]) -> Option<Shares> {
    each_layer(input, longhands, |input| image_layer(input, longhands))
}

/// `position / size`, in any order with the other longhands.
fn image_layer(input: &mut Input<'_>, longhands: &[Longhand]) -> Option<Shares> {
    const X: usize = 0;
    const Y: usize = 1;
    const SIZE: usize = 2;
    const ORIGIN: usize = 3;
    const CLIP: usize = 4;

    if input.is_empty() {
        return None;
    }

    let mut shares = empty_shares(longhands);
    while !input.is_empty() {
        if take_any(input, &longhands[ORIGIN..], &mut shares[ORIGIN..]) {
            continue;
        }
        if !shares[X].is_empty() {
            return None;
        }

        [shares[X], shares[Y]] = Parts::parse(input, Grammar::Background)?.to_tokens();
        shares[SIZE] = take_after_slash(input, longhands[SIZE])?;
    }

    // One box stands for both.
    if shares[CLIP].is_empty() {
        shares[CLIP] = shares[ORIGIN].clone();
    }
    Some(shares)
}

pub(super) fn font(input: &mut Input<'_>, longhands: &[Longhand]) -> Option<Shares> {
    const STYLE: usize = 0;
    const WEIGHT: usize = 1;
    const STRETCH: usize = 2;
    const SIZE: usize = 3;
    const LINE_HEIGHT: usize = 4;
    const FAMILY: usize = 5;
    const CAPS: usize = 6;
    const SYSTEM_FONTS: &[&str] = &[
        "caption",
        "icon",
        "menu",
        "message-box",
        "small-caption",
        "status-bar",
    ];

    let mut shares = empty_shares(longhands);
    if SYSTEM_FONTS.iter().any(|name| input.take_word(name)) {
        shares[FAMILY] = vec![Token::ident("system-ui")];
        return Some(shares);
    }

    loop {
        // Only a keyword can be the stretch here: a percentage is the size.
        let is_keyword = matches!(input.peek(), Some(Token::Ident(_)));
        let last = if is_keyword { STRETCH } else { WEIGHT };

        let has_taken = input.take_word("normal")
            || take_any(input, &longhands[STYLE..=last], &mut shares[STYLE..=last])
            || (matches!(input.peek(), Some(token) if token.is_ident("small-caps"))
                && take_any(input, &longhands[CAPS..=CAPS], &mut shares[CAPS..=CAPS]));
        if !has_taken {
            break;
        }
    }

    shares[SIZE] = take(input, longhands[SIZE])?;
    shares[LINE_HEIGHT] = take_after_slash(input, longhands[LINE_HEIGHT])?;
    shares[FAMILY] = take(input, longhands[FAMILY])?;
    Some(shares)
}

/// The keywords of one longhand need not stand together. The first longhand is the ligatures.
pub(super) fn font_variant(input: &mut Input<'_>, longhands: &[Longhand]) -> Option<Shares> {
    let mut shares = empty_shares(longhands);
    if input.take_word("normal") {
        return Some(shares);
    }
    if input.take_word("none") {
        return Some(shares_from_text(["none"]));
    }

    for token in input.take_rest() {
        if token.is_ident("normal") || token.is_ident("none") {
            return None;
        }

        let mut takers = longhands.iter().zip(&mut shares);
        let (_, share) = takers.find(|(longhand, share)| {
            let longer = [share.as_slice(), std::slice::from_ref(token)].concat();
            let longer = input.with_tokens(&longer);
            longer.entirely(|input| longhand.parse(input)).is_some()
        })?;
        share.push(token.clone());
    }

    if shares.iter().all(Vec::is_empty) {
        return None;
    }
    Some(shares)
}

pub(super) fn font_synthesis(input: &mut Input<'_>, _: &[Longhand]) -> Option<Shares> {
    let mut weight = false;
    let mut style = false;
    let mut small_caps = false;

    if !input.take_word("none") {
        if input.is_empty() {
            return None;
        }
        while input.fill_flag(&mut weight, "weight")
            || input.fill_flag(&mut style, "style")
            || input.fill_flag(&mut small_caps, "small-caps")
        {}
    }

    let value = |is_allowed| if is_allowed { "auto" } else { "none" };
    Some(shares_from_text([weight, style, small_caps].map(value)))
}

pub(super) fn white_space(input: &mut Input<'_>, longhands: &[Longhand]) -> Option<Shares> {
    const NAMED: &[(&str, [&str; 2])] = &[
        ("normal", ["", ""]),
        ("pre", ["preserve", "nowrap"]),
        ("pre-wrap", ["preserve", ""]),
        ("pre-line", ["preserve-breaks", ""]),
    ];

    match input.choose(NAMED) {
        Some(values) => Some(shares_from_text(values)),
        None => any_order(input, longhands),
    }
}

pub(super) fn flex(input: &mut Input<'_>, longhands: &[Longhand]) -> Option<Shares> {
    /// What is left out does not take its initial value.
    const DEFAULTS: [&str; 3] = ["1", "1", "0%"];

    if input.take_word("none") {
        return Some(shares_from_text(["0", "0", "auto"]));
    }

    let mut shares = any_order(input, longhands)?;
    for (share, default) in shares.iter_mut().zip(DEFAULTS) {
        if share.is_empty() {
            *share = tokenize(default);
        }
    }
    Some(shares)
}

/// Lines with slashes between them: first the starts, and then the ends.
pub(super) fn grid_lines(input: &mut Input<'_>, longhands: &[Longhand]) -> Option<Shares> {
    let axes = longhands.len() / 2;

    let mut shares = vec![take(input, longhands[0])?];
    for (index, &longhand) in longhands.iter().enumerate().skip(1) {
        let mut line = take_after_slash(input, longhand)?;

        // An end that is left out repeats the name of its start, and a start that of the first.
        let partner = &shares[index.saturating_sub(axes)];
        if line.is_empty() && matches!(partner[..], [Token::Ident(_)]) {
            line = partner.clone();
        }
        shares.push(line);
    }
    Some(shares)
}

/// `none`, `rows / columns`, or rows that are drawn as strings of areas.
pub(super) fn grid_template(input: &mut Input<'_>, _: &[Longhand]) -> Option<Shares> {
    let has_areas = input
        .tokens
        .iter()
        .any(|token| matches!(token, Token::String(_)));
    if has_areas {
        return grid_template_with_areas(input);
    }

    let rows = take(input, Longhand::GridTemplateRows)?;
    if rows[0].is_ident("none") && input.is_empty() {
        return Some(Shares::new());
    }

    input.expect_delim('/')?;
    let columns = take(input, Longhand::GridTemplateColumns)?;
    Some(vec![rows, columns])
}

fn grid_template_with_areas(input: &mut Input<'_>) -> Option<Shares> {
    let mut rows = Share::new();
    let mut areas = Share::new();
    loop {
        if let Some(line_names) = input.next_if(|token| token.is_block(Bracket::Square)) {
            rows.push(line_names.clone());
        } else if let Some(cells) = parse::string(input) {
            areas.push(Token::String(cells));
            match input.span(parse::grid::track) {
                Some(size) => rows.extend_from_slice(size),
                None => rows.push(Token::ident("auto")),
            }
        } else {
            break;
        }
    }

    let columns = take_after_slash(input, Longhand::GridTemplateColumns)?;
    Some(vec![rows, columns, areas])
}

/// A `grid-template`, or `rows / columns` of which one side says `auto-flow`.
pub(super) fn grid(input: &mut Input<'_>, longhands: &[Longhand]) -> Option<Shares> {
    const TEMPLATE_ROWS: usize = 0;
    const AUTO_ROWS: usize = 3;
    const AUTO_FLOW: usize = 5;

    if !input.tokens.iter().any(|token| token.is_ident("auto-flow")) {
        return grid_template(input, longhands);
    }

    let mut shares = empty_shares(longhands);
    // Each longhand for columns comes just after that for rows.
    for (axis, direction) in ["row", "column"].into_iter().enumerate() {
        if axis > 0 {
            input.expect_delim('/')?;
        }

        let flow_words = [("auto-flow", direction), ("dense", "dense")];
        if let Some(flow) = input.repeated(|input| input.choose(&flow_words)) {
            shares[AUTO_FLOW] = flow.into_iter().map(Token::ident).collect();
            shares[AUTO_ROWS + axis] = take(input, longhands[AUTO_ROWS + axis]).unwrap_or_default();
        } else {
            shares[TEMPLATE_ROWS + axis] = take(input, longhands[TEMPLATE_ROWS + axis])?;
        }
    }
    Some(shares)
}

/// `position path distance rotation / anchor`, with at least one of the first two.
pub(super) fn offset(input: &mut Input<'_>, _: &[Longhand]) -> Option<Shares> {
    let position = take(input, Longhand::OffsetPosition).unwrap_or_default();
    let path = take(input, Longhand::OffsetPath).unwrap_or_default();
    if position.is_empty() && path.is_empty() {
        return None;
    }

    let mut along_path = Shares::new();
    if !path.is_empty() {
        along_path = any_order(input, &[Longhand::OffsetDistance, Longhand::OffsetRotate])
            .unwrap_or_default();
    }
    let anchor = take_after_slash(input, Longhand::OffsetAnchor)?;

    let mut shares = vec![position, path, anchor];
    shares.extend(along_path);
    Some(shares)
}
