//! Grid properties in taffy's terms.

use std::sync::Arc;

use multiplane_css::groups::Grid;
use multiplane_css::values::{GridLine, RepeatCount, TrackBreadth, TrackListItem, TrackSize};
use taffy::{
    GridAutoFlow, GridPlacement, GridTemplateComponent, Line, MaxTrackSizingFunction as Max,
    MinTrackSizingFunction as Min, RepetitionCount, TrackSizingFunction,
};

use super::convert::{Calculations, Style};

type Names = Vec<Vec<Arc<str>>>;

impl Calculations {
    pub(super) fn add_grid(&mut self, grid: &Grid, style: &mut Style) {
        style.grid_row = Line {
            start: placement(&grid.row_start),
            end: placement(&grid.row_end),
        };
        style.grid_column = Line {
            start: placement(&grid.column_start),
            end: placement(&grid.column_end),
        };
        if style.display != taffy::Display::Grid {
            return;
        }
        (style.grid_template_rows, style.grid_template_row_names) =
            self.template(&grid.template_rows);
        (
            style.grid_template_columns,
            style.grid_template_column_names,
        ) = self.template(&grid.template_columns);
        style.grid_auto_rows = grid.auto_rows.iter().map(|size| self.track(size)).collect();
        style.grid_auto_columns = grid
            .auto_columns
            .iter()
            .map(|size| self.track(size))
            .collect();
        let flows = [
            [GridAutoFlow::Row, GridAutoFlow::RowDense],
            [GridAutoFlow::Column, GridAutoFlow::ColumnDense],
        ];
        style.grid_auto_flow =
            flows[usize::from(grid.auto_flow.column)][usize::from(grid.auto_flow.dense)];
        let area = |area: &multiplane_css::values::GridArea| taffy::GridTemplateArea {
            name: area.name.clone(),
            row_start: area.rows.start + 1,
            row_end: area.rows.end + 1,
            column_start: area.columns.start + 1,
            column_end: area.columns.end + 1,
        };
        style.grid_template_areas =
            grid.template_areas
                .as_ref()
                .map(|all| taffy::GridTemplateAreas {
                    areas: all.areas.iter().map(area).collect(),
                    row_count: all.rows,
                    column_count: all.columns,
                });
    }

    fn track(&mut self, size: &TrackSize) -> TrackSizingFunction {
        let min = match &size.min {
            TrackBreadth::MinContent => Min::min_content(),
            TrackBreadth::MaxContent => Min::max_content(),
            TrackBreadth::Value(value) => self.length(value).into(),
            _ => Min::auto(),
        };
        let max = match &size.max {
            TrackBreadth::Auto => Max::auto(),
            TrackBreadth::MinContent => Max::min_content(),
            TrackBreadth::MaxContent => Max::max_content(),
            TrackBreadth::Value(value) => self.length(value).into(),
            TrackBreadth::Fr(share) => Max::fr(*share),
            TrackBreadth::FitContent(limit) => limit.as_fraction().map_or(
                Max::fit_content_px(limit.resolve(0.0)),
                Max::fit_content_percent,
            ),
        };
        TrackSizingFunction { min, max }
    }

    /// The tracks, and the names of the lines before, between and after them.
    fn template(
        &mut self,
        items: &[TrackListItem],
    ) -> (Vec<GridTemplateComponent<Arc<str>>>, Names) {
        let (mut tracks, mut names) = (Vec::new(), vec![Vec::new()]);
        for item in items {
            match item {
                TrackListItem::Names(own) => names[tracks.len()].extend(own.iter().cloned()),
                TrackListItem::Track(size) => {
                    tracks.push(GridTemplateComponent::Single(self.track(size)))
                }
                TrackListItem::Repeat(count, items) => {
                    let (inner, line_names) = self.template(items);
                    let count = match *count {
                        RepeatCount::Times(times) => RepetitionCount::Count(times),
                        RepeatCount::AutoFill => RepetitionCount::AutoFill,
                        RepeatCount::AutoFit => RepetitionCount::AutoFit,
                    };
                    let singles = inner.into_iter().filter_map(|track| {
                        if let GridTemplateComponent::Single(track) = track {
                            Some(track)
                        } else {
                            None
                        }
                    });
                    tracks.push(GridTemplateComponent::Repeat(
                        taffy::GridTemplateRepetition {
                            count,
                            tracks: singles.collect(),
                            line_names,
                        },
                    ));
                }
            }
            names.resize(tracks.len() + 1, Vec::new());
        }
        (tracks, names)
    }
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
