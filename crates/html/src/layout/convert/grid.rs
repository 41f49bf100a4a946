//! Grid properties in taffy's terms.

use std::sync::Arc;

use multiplane_css::groups::Grid;
use multiplane_css::values::{
    self as css, GridAreas, GridLine, RepeatCount, TrackBreadth, TrackListItem, TrackSize,
};
use taffy::{
    GridAutoFlow, GridPlacement, GridTemplateArea, GridTemplateAreas, GridTemplateComponent,
    GridTemplateRepetition, Line, MaxTrackSizingFunction, MinTrackSizingFunction, RepetitionCount,
    TrackSizingFunction,
};

use super::{Calculations, TaffyStyle};

/// The explicit grid in one axis.
struct Template {
    tracks: Vec<GridTemplateComponent<Arc<str>>>,
    /// The names of each line: before, between and after the tracks.
    line_names: Vec<Vec<Arc<str>>>,
}

/// Sets the properties of a grid item.
pub(super) fn set_placement(converted: &mut TaffyStyle, grid: &Grid) {
    converted.grid_row = Line {
        start: placement(&grid.row_start),
        end: placement(&grid.row_end),
    };
    converted.grid_column = Line {
        start: placement(&grid.column_start),
        end: placement(&grid.column_end),
    };
}

fn placement(line: &GridLine) -> GridPlacement<Arc<str>> {
    match line.clone() {
        GridLine::Auto => GridPlacement::Auto,
        GridLine::Named(name) => GridPlacement::NamedLine(name, 0),
        GridLine::Line(index, Some(name)) => GridPlacement::NamedLine(name, index),
        GridLine::Line(index, None) => GridPlacement::Line(index.into()),
        GridLine::Span(count, Some(name)) => GridPlacement::NamedSpan(name, count),
        GridLine::Span(count, None) => GridPlacement::Span(count),
    }
}

/// Sets the properties of a grid container.
pub(super) fn set_tracks(converted: &mut TaffyStyle, grid: &Grid, calculations: &mut Calculations) {
    let rows = template(&grid.template_rows, calculations);
    converted.grid_template_rows = rows.tracks;
    converted.grid_template_row_names = rows.line_names;

    let columns = template(&grid.template_columns, calculations);
    converted.grid_template_columns = columns.tracks;
    converted.grid_template_column_names = columns.line_names;

    if let Some(areas) = &grid.template_areas {
        converted.grid_template_areas = Some(template_areas(areas));
    }

    converted.grid_auto_rows = implicit_tracks(&grid.auto_rows, calculations);
    converted.grid_auto_columns = implicit_tracks(&grid.auto_columns, calculations);
    converted.grid_auto_flow = auto_flow(&grid.auto_flow);
}

fn template(items: &[TrackListItem], calculations: &mut Calculations) -> Template {
    let mut tracks = Vec::new();
    let mut line_names = vec![Vec::new()];
    for item in items {
        match item {
            TrackListItem::Names(names) => line_names[tracks.len()].extend(names.iter().cloned()),
            TrackListItem::Track(size) => {
                tracks.push(GridTemplateComponent::Single(track(size, calculations)));
                line_names.push(Vec::new());
            }
            TrackListItem::Repeat(count, repeated) => {
                let repetition = repetition(count, template(repeated, calculations));
                tracks.push(GridTemplateComponent::Repeat(repetition));
                line_names.push(Vec::new());
            }
        }
    }
    Template { tracks, line_names }
}

fn repetition(count: &RepeatCount, repeated: Template) -> GridTemplateRepetition<Arc<str>> {
    let count = match *count {
        RepeatCount::Times(times) => RepetitionCount::Count(times),
        RepeatCount::AutoFill => RepetitionCount::AutoFill,
        RepeatCount::AutoFit => RepetitionCount::AutoFit,
    };

    // `repeat()` does not nest.
    let mut tracks = Vec::new();
    for component in repeated.tracks {
        if let GridTemplateComponent::Single(track) = component {
            tracks.push(track);
        }
    }

    GridTemplateRepetition {
        count,
        tracks,
        line_names: repeated.line_names,
    }
}

fn implicit_tracks(
    sizes: &[TrackSize],
    calculations: &mut Calculations,
) -> Vec<TrackSizingFunction> {
    sizes.iter().map(|size| track(size, calculations)).collect()
}

fn track(size: &TrackSize, calculations: &mut Calculations) -> TrackSizingFunction {
    let min = match &size.min {
        TrackBreadth::MinContent => MinTrackSizingFunction::min_content(),
        TrackBreadth::MaxContent => MinTrackSizingFunction::max_content(),
        TrackBreadth::Value(value) => calculations.length(value).into(),
        _ => MinTrackSizingFunction::auto(),
    };
    let max = match &size.max {
        TrackBreadth::Auto => MaxTrackSizingFunction::auto(),
        TrackBreadth::MinContent => MaxTrackSizingFunction::min_content(),
        TrackBreadth::MaxContent => MaxTrackSizingFunction::max_content(),
        TrackBreadth::Value(value) => calculations.length(value).into(),
        TrackBreadth::Fr(factor) => MaxTrackSizingFunction::fr(*factor),
        TrackBreadth::FitContent(limit) => match limit.as_length() {
            Some(length) => MaxTrackSizingFunction::fit_content_px(length),
            None => MaxTrackSizingFunction::fit_content_calc(calculations.handle(limit)),
        },
    };
    TrackSizingFunction { min, max }
}

fn template_areas(template: &GridAreas) -> GridTemplateAreas<Arc<str>> {
    // taffy numbers lines from one, as CSS does.
    let mut areas = Vec::new();
    for area in template.areas.iter() {
        areas.push(GridTemplateArea {
            name: area.name.clone(),
            row_start: area.rows.start + 1,
            row_end: area.rows.end + 1,
            column_start: area.columns.start + 1,
            column_end: area.columns.end + 1,
        });
    }

    GridTemplateAreas {
        areas,
        row_count: template.rows,
        column_count: template.columns,
    }
}

fn auto_flow(flow: &css::GridAutoFlow) -> GridAutoFlow {
    match (flow.column, flow.dense) {
        (false, false) => GridAutoFlow::Row,
        (false, true) => GridAutoFlow::RowDense,
        (true, false) => GridAutoFlow::Column,
        (true, true) => GridAutoFlow::ColumnDense,
    }
}
