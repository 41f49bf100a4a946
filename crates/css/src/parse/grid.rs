//! Grid tracks, lines and areas.

use std::collections::BTreeMap;

use super::{
    Input, custom_ident, integer, non_negative_length_percentage, positive_integer, quantity,
    sequence, string, unsigned,
};
use crate::token::Bracket;
use crate::unit::Dimension;
use crate::values::{
    GridArea, GridAreas, GridAutoFlow, GridLine, List, RepeatCount, TrackBreadth, TrackListItem,
    TrackSize,
};

/// The most that the limit on tracks can be raised to. Lines are numbered in 16 bits.
const MAX_TRACK_LIMIT: u16 = 2500;

/// A list of tracks may be as long as this many of the longest `repeat()`.
const MAX_FULL_REPEATS: usize = 4;

/// The largest `fr`, so that the sum over a grid's tracks stays finite.
const MAX_FLEX_FACTOR: f64 = 1e6;

fn track_limit(input: &Input<'_>) -> usize {
    let limit = input.context.environment.grid_tracks;
    limit.clamp(1, MAX_TRACK_LIMIT).into()
}

fn breadth(input: &mut Input<'_>) -> Option<TrackBreadth> {
    const NAMED: &[(&str, TrackBreadth)] = &[
        ("auto", TrackBreadth::Auto),
        ("min-content", TrackBreadth::MinContent),
        ("max-content", TrackBreadth::MaxContent),
    ];

    if let Some(breadth) = input.choose(NAMED) {
        return Some(breadth);
    }
    if let Some(factor) = unsigned(input, |input| quantity(input, Dimension::Flex)) {
        return Some(TrackBreadth::Fr(factor.min(MAX_FLEX_FACTOR) as f32));
    }
    non_negative_length_percentage(input).map(TrackBreadth::Value)
}

fn minmax(input: &mut Input<'_>) -> Option<TrackSize> {
    let min = breadth(input)?;
    if let TrackBreadth::Fr(_) = min {
        return None;
    }

    let max = input.after_comma(breadth)?;
    Some(TrackSize { min, max })
}

pub(crate) fn track(input: &mut Input<'_>) -> Option<TrackSize> {
    if let Some(size) = input.call("minmax", minmax) {
        return Some(size);
    }

    let max = match input.call("fit-content", non_negative_length_percentage) {
        Some(limit) => TrackBreadth::FitContent(limit),
        None => breadth(input)?,
    };
    let min = match max {
        TrackBreadth::Fr(_) | TrackBreadth::FitContent(_) => TrackBreadth::Auto,
        _ => max.clone(),
    };
    Some(TrackSize { min, max })
}

pub(crate) fn track_sizes(input: &mut Input<'_>) -> Option<List<TrackSize>> {
    input.repeated(track).map(List::from_iter)
}

fn line_names_or_track(input: &mut Input<'_>) -> Option<TrackListItem> {
    let names = input.block(Bracket::Square, |input| {
        Some(input.repeated(custom_ident).unwrap_or_default())
    });

    match names {
        Some(names) => Some(TrackListItem::Names(List::from_iter(names))),
        None => track(input).map(TrackListItem::Track),
    }
}

fn has_track(items: &[TrackListItem]) -> bool {
    items
        .iter()
        .any(|item| !matches!(item, TrackListItem::Names(_)))
}

fn repeat_count(input: &mut Input<'_>) -> Option<RepeatCount> {
    if input.take_word("auto-fill") {
        return Some(RepeatCount::AutoFill);
    }
    if input.take_word("auto-fit") {
        return Some(RepeatCount::AutoFit);
    }

    let times = u16::try_from(positive_integer(input)?).unwrap_or(u16::MAX);
    Some(RepeatCount::Times(times))
}

fn repeat(input: &mut Input<'_>) -> Option<TrackListItem> {
    let mut count = repeat_count(input)?;
    input.expect_delim(',')?;
    let items = input.repeated(line_names_or_track)?;
    if !has_track(&items) {
        return None;
    }

    if let RepeatCount::Times(times) = &mut count {
        let max_times = (track_limit(input) / items.len()).max(1);
        *times = (*times).min(max_times as u16);
    }
    Some(TrackListItem::Repeat(count, items.into()))
}

pub(crate) fn track_list(input: &mut Input<'_>) -> Option<List<TrackListItem>> {
    let list = sequence(input, |input: &mut Input<'_>| {
        input
            .call("repeat", repeat)
            .or_else(|| line_names_or_track(input))
    })?;
    if !list.is_empty() && !has_track(&list) {
        return None;
    }

    let mut expanded_length = 0;
    for item in &list {
        expanded_length += match item {
            TrackListItem::Repeat(RepeatCount::Times(times), items) => {
                usize::from(*times) * items.len()
            }
            TrackListItem::Repeat(_, items) => items.len(),
            _ => 1,
        };
    }
    if expanded_length > MAX_FULL_REPEATS * track_limit(input) {
        return None;
    }
    Some(list)
}

pub(crate) fn areas(input: &mut Input<'_>) -> Option<GridAreas> {
    let strings = input.repeated(string)?;
    let rows: Vec<Vec<&str>> = strings
        .iter()
        .map(|row| row.split_whitespace().collect())
        .collect();

    let columns = rows[0].len();
    if columns == 0 || rows.iter().any(|row| row.len() != columns) {
        return None;
    }
    if rows.len().max(columns) > track_limit(input) {
        return None;
    }

    Some(GridAreas {
        rows: rows.len() as u16,
        columns: columns as u16,
        areas: named_areas(&rows)?.into(),
    })
}

/// The area of each name among the cells, in order of name, if all of them are rectangles.
fn named_areas(rows: &[Vec<&str>]) -> Option<Vec<GridArea>> {
    struct Cells {
        bounds: GridArea,
        count: usize,
    }

    let mut by_name = BTreeMap::<&str, Cells>::new();
    for (y, row) in (0..).zip(rows) {
        for (x, &name) in (0..).zip(row) {
            if name.starts_with('.') {
                continue;
            }

            let Cells { bounds, count } = by_name.entry(name).or_insert_with(|| Cells {
                bounds: GridArea {
                    name: name.into(),
                    rows: y..y,
                    columns: x..x,
                },
                count: 0,
            });
            bounds.rows.end = y + 1;
            bounds.columns.start = bounds.columns.start.min(x);
            bounds.columns.end = bounds.columns.end.max(x + 1);
            *count += 1;
        }
    }

    let mut areas = Vec::with_capacity(by_name.len());
    for Cells { bounds, count } in by_name.into_values() {
        // Cells make a rectangle only if they fill their bounds.
        if bounds.rows.len() * bounds.columns.len() != count {
            return None;
        }
        areas.push(bounds);
    }
    Some(areas)
}

pub(crate) fn auto_flow(input: &mut Input<'_>) -> Option<GridAutoFlow> {
    let mut column = None;
    let mut dense = false;
    while input.fill_choice(&mut column, &[("row", false), ("column", true)])
        || input.fill_flag(&mut dense, "dense")
    {}

    if column.is_none() && !dense {
        return None;
    }
    Some(GridAutoFlow {
        column: column.unwrap_or(false),
        dense,
    })
}

pub(crate) fn line(input: &mut Input<'_>) -> Option<GridLine> {
    if input.take_word("auto") {
        return Some(GridLine::Auto);
    }

    let mut is_span = false;
    let mut count = None;
    let mut name = None;
    while input.fill_flag(&mut is_span, "span")
        || input.fill(&mut count, integer)
        || input.fill(&mut name, custom_ident)
    {}

    let Some(count) = count else {
        let name = name?;
        return Some(if is_span {
            GridLine::Span(1, Some(name))
        } else {
            GridLine::Named(name)
        });
    };

    let limit = track_limit(input) as i32;
    match count.clamp(-limit, limit) {
        0 => None,
        ..0 if is_span => None,
        count if is_span => Some(GridLine::Span(count as u16, name)),
        count => Some(GridLine::Line(count as i16, name)),
    }
}
