//! The anonymous boxes that CSS calls for: missing table parts, and boxes of lines.

use multiplane_css::Style;
use multiplane_css::values::{Display, TextAlign, WhiteSpaceCollapse};

use super::{BoxId, BoxTree, Kind};

/// Whether a box with this `display` belongs directly in a table.
fn is_table_child(display: Display) -> bool {
    matches!(
        display,
        Display::TableRow
            | Display::TableRowGroup
            | Display::TableHeaderGroup
            | Display::TableFooterGroup
            | Display::TableColumn
            | Display::TableColumnGroup
            | Display::TableCaption
    )
}

fn is_table_part(display: Display) -> bool {
    display == Display::TableCell || is_table_child(display)
}

impl BoxTree {
    /// Gives a box its children, wrapping those that cannot be its own.
    pub(super) fn fill(&mut self, id: BoxId, mut children: Vec<BoxId>) {
        use Display::{InlineTable, Table, TableCell, TableColumn, TableRow};

        let style = self[id].style.clone();
        match (&self[id].kind, style.flow.display) {
            (Kind::Columns, _) => children.retain(|&child| self[child].is_display(TableColumn)),
            (Kind::Table, _) => {
                children = self.wrap_runs(&style, children, TableRow, |own| !is_table_child(own));
            }
            (Kind::Rows, TableRow) => {
                children = self.wrap_runs(&style, children, TableCell, |own| own != TableCell);
            }
            (Kind::Rows, _) => {
                children = self.wrap_runs(&style, children, TableRow, |own| own != TableRow);
            }
            (Kind::Inline, _) => {
                children = self.wrap_runs(&style, children, InlineTable, is_table_part);
            }
            (_, display) if display.is_flex_or_grid() => {
                children = self.wrap_lines(&style, &children);
                children.sort_by_key(|&item| self[item].style.flex.order);
            }
            _ => {
                children = self.wrap_runs(&style, children, Table, is_table_part);
                children = self.wrap_lines(&style, &children);
            }
        }
        self.adopt(id, children);
    }

    fn is_blank(&self, id: BoxId) -> bool {
        match &self[id].kind {
            Kind::Text(text) => text.bytes().all(|byte| byte.is_ascii_whitespace()),
            _ => false,
        }
    }

    /// Wraps each run of boxes that are out of place in an anonymous table part (CSS 2 §17.2.1).
    fn wrap_runs(
        &mut self,
        parent: &Style,
        children: Vec<BoxId>,
        wrapper: Display,
        needs_wrapper: impl Fn(Display) -> bool,
    ) -> Vec<BoxId> {
        let is_misplaced = |tree: &Self, id: BoxId| match tree[id].kind {
            Kind::Text(_) | Kind::Replaced(_) => needs_wrapper(Display::Inline),
            _ => needs_wrapper(tree[id].style.flow.display),
        };
        if !children.iter().any(|&id| is_misplaced(self, id)) {
            return children;
        }

        // White space between table parts is dropped. Inside a table, so is that at either end.
        let is_outside_table = matches!(wrapper, Display::Table | Display::InlineTable);
        let is_part = |neighbour: Option<&BoxId>| match neighbour {
            Some(&id) => is_misplaced(self, id) == is_outside_table,
            None => !is_outside_table,
        };
        let mut kept = Vec::with_capacity(children.len());
        for (index, &child) in children.iter().enumerate() {
            let is_gap = self.is_blank(child)
                && is_part(children[..index].last())
                && is_part(children.get(index + 1));
            if !is_gap {
                kept.push(child);
            }
        }

        let runs = kept.chunk_by(|&a, &b| is_misplaced(self, a) && is_misplaced(self, b));
        let runs: Vec<_> = runs.collect();
        let mut wrapped = Vec::with_capacity(runs.len());
        for run in runs {
            if !is_misplaced(self, run[0]) {
                wrapped.push(run[0]);
                continue;
            }
            let kind = match wrapper {
                Display::TableRow => Kind::Rows,
                Display::TableCell => Kind::Container,
                _ => Kind::Table,
            };
            let id = self.add_anonymous(parent, wrapper, kind);
            self.fill(id, run.into());
            wrapped.push(id);
        }
        wrapped
    }

    /// Wraps each run of inline content in lines. Floats and positioned boxes go with the content
    /// around them.
    fn wrap_lines(&mut self, parent: &Style, children: &[BoxId]) -> Vec<BoxId> {
        let has_items = parent.flow.display.is_flex_or_grid();
        let joins = |id: BoxId| self[id].is_inline_level() || !(has_items || self[id].is_in_flow());
        let runs: Vec<_> = children.chunk_by(|&a, &b| joins(a) && joins(b)).collect();

        // The static position of a box that would have been inline is on a line, even an empty
        // one. That shows only where something moves the start of the line.
        let is_line_displaced = !has_items
            && (!matches!(parent.text.align, TextAlign::Start | TextAlign::Justify)
                || children.iter().any(|&id| self[id].is_floated()));
        let needs_line = |tree: &Self, id: BoxId| {
            let own = &tree[id];
            let collapses = tree.is_blank(id)
                && (has_items
                    || own.style.text.white_space_collapse == WhiteSpaceCollapse::Collapse);
            let marks_a_place =
                is_line_displaced && own.position().is_out_of_flow() && own.style.was_inline();
            (own.is_inline_level() && !collapses) || marks_a_place
        };

        let mut wrapped = Vec::with_capacity(runs.len());
        for run in runs {
            if run.iter().any(|&id| needs_line(self, id)) {
                let lines = self.add_anonymous(parent, Display::Block, Kind::Lines);
                self.adopt(lines, run.into());
                wrapped.push(lines);
            } else {
                wrapped.extend(run.iter().filter(|&&id| !self.is_blank(id)));
            }
        }
        wrapped
    }
}
