//! Grid tracks, lines and areas.

use std::sync::Arc;

use super::{
    Input, custom_ident, integer, non_negative_length_percentage, once, positive_integer, quantity,
    sequence, string, unsigned,
};
use crate::unit::Dimension;
use crate::values::*;

/// Lines are numbered in 16 bits, and a list may have four times this many tracks.
const MOST_TRACKS: u16 = 2500;

fn most_tracks(input: &Input<'_>) -> usize {
    input
        .context
        .environment
        .grid_tracks
        .clamp(1, MOST_TRACKS)
        .into()
}

fn breadth(input: &mut Input<'_>) -> Option<TrackBreadth> {
    let named = input.choose(&[
        ("auto", TrackBreadth::Auto),
        ("min-content", TrackBreadth::MinContent),
        ("max-content", TrackBreadth::MaxContent),
    ]);
    let flexible = |input: &mut Input<'_>| {
        unsigned(input, |input| quantity(input, Dimension::Flex))
            .map(|share| TrackBreadth::Fr(share.min(1e6) as f32))
    };
    named
        .or_else(|| flexible(input))
        .or_else(|| non_negative_length_percentage(input).map(TrackBreadth::Value))
}

pub(crate) fn track(input: &mut Input<'_>) -> Option<TrackSize> {
    let range = |input: &mut Input<'_>| {
        Some(TrackSize {
            min: breadth(input).filter(|min| !matches!(min, TrackBreadth::Fr(_)))?,
            max: breadth(input.expect(',')?)?,
        })
    };
    input.call("minmax", range).or_else(|| {
        let max = input
            .call("fit-content", non_negative_length_percentage)
            .map(TrackBreadth::FitContent)
            .or_else(|| breadth(input))?;
        let is_maximum = matches!(max, TrackBreadth::Fr(_) | TrackBreadth::FitContent(_));
        Some(TrackSize {
            min: if is_maximum {
                TrackBreadth::Auto
            } else {
                max.clone()
            },
            max,
        })
    })
}

pub(crate) fn track_sizes(input: &mut Input<'_>) -> Option<List<TrackSize>> {
    input.repeated(track).map(List::from_iter)
}

pub(crate) fn plain_item(input: &mut Input<'_>) -> Option<TrackListItem> {
    let names = input.block('[', |input| {
        Some(input.repeated(custom_ident).into_iter().flatten().collect())
    });
    names
        .map(TrackListItem::Names)
        .or_else(|| track(input).map(TrackListItem::Track))
}

fn has_track(items: &[TrackListItem]) -> bool {
    items
        .iter()
        .any(|item| !matches!(item, TrackListItem::Names(_)))
}

fn repeat(input: &mut Input<'_>) -> Option<TrackListItem> {
    let automatic = input.choose(&[
        ("auto-fill", RepeatCount::AutoFill),
        ("auto-fit", RepeatCount::AutoFit),
    ]);
    let times = if automatic.is_none() {
        positive_integer(input)?
    } else {
        1
    };
    let items = input
        .expect(',')?
        .repeated(plain_item)
        .filter(|items| has_track(items))?;
    let most = (most_tracks(input) / items.len()).max(1) as i32;
    Some(TrackListItem::Repeat(
        automatic.unwrap_or(RepeatCount::Times(times.min(most) as u16)),
        items.into(),
    ))
}

pub(crate) fn track_list(input: &mut Input<'_>) -> Option<List<TrackListItem>> {
    let list = sequence(|input: &mut Input<'_>| {
        input.call("repeat", repeat).or_else(|| plain_item(input))
    })(input)?;
    let count = |item: &TrackListItem| match item {
        TrackListItem::Repeat(RepeatCount::Times(times), items) => {
            usize::from(*times) * items.len()
        }
        TrackListItem::Repeat(_, items) => items.len(),
        _ => 1,
    };
    ((list.is_empty() || has_track(&list))
        && list.iter().map(count).sum::<usize>() <= 4 * most_tracks(input))
    .then_some(list)
}

pub(crate) fn areas(input: &mut Input<'_>) -> Option<GridAreas> {
    let rows = input.repeated(string)?;
    let rows: Vec<Vec<&str>> = rows
        .iter()
        .map(|row| row.split_whitespace().collect())
        .collect();
    let columns = rows[0].len();
    (columns > 0
        && rows.len().max(columns) <= most_tracks(input)
        && rows.iter().all(|row| row.len() == columns))
    .then_some(())?;
    let mut found = std::collections::BTreeMap::<&str, (GridArea, usize)>::new();
    for (y, row) in (0..).zip(&rows) {
        for (x, name) in (0..).zip(row).filter(|(_, name)| !name.starts_with('.')) {
            let (area, cells) = found.entry(name).or_insert((
                GridArea {
                    name: Arc::from(*name),
                    rows: y..y,
                    columns: x..x,
                },
                0,
            ));
            (area.rows.end, area.columns, *cells) = (
                y + 1,
                area.columns.start.min(x)..area.columns.end.max(x + 1),
                *cells + 1,
            );
        }
    }
    let areas = found
        .into_values()
        .map(|(area, cells)| (area.rows.len() * area.columns.len() == cells).then_some(area));
    Some(GridAreas {
        rows: rows.len() as u16,
        columns: columns as u16,
        areas: areas.collect::<Option<_>>()?,
    })
}

pub(crate) fn auto_flow(input: &mut Input<'_>) -> Option<GridAutoFlow> {
    let (before, column) = (
        input.word("dense"),
        input.choose(&[("row", false), ("column", true)]),
    );
    let dense = before || input.word("dense");
    (dense || column.is_some()).then(|| GridAutoFlow {
        column: column.unwrap_or(false),
        dense,
    })
}

pub(crate) fn line(input: &mut Input<'_>) -> Option<GridLine> {
    if input.word("auto") {
        return Some(GridLine::Auto);
    }
    let (mut span, mut count, mut name) = (None, None, None);
    while once(input, &mut span, |input| input.word("span").then_some(()))
        || once(input, &mut count, integer)
        || once(input, &mut name, custom_ident)
    {}
    let most = most_tracks(input) as i32;
    match (span, count.map(|count| count.clamp(-most, most))) {
        (_, Some(0)) | (Some(()), Some(..0)) => None,
        (Some(()), count) => (count.is_some() || name.is_some())
            .then(|| GridLine::Span(count.unwrap_or(1) as u16, name)),
        (None, Some(count)) => Some(GridLine::Line(count as i16, name)),
        (None, None) => name.map(GridLine::Named),
    }
}
