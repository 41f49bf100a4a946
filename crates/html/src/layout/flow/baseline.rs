//! The baselines of boxes that have been laid out (CSS Box Alignment 3 §9.1).

use multiplane_css::values::Display;
use taffy::LayoutOutput;

use super::Flow;
use crate::boxes::{BoxId, Kind, Tag};

/// The baselines of a box's first and last lines, from its top.
#[derive(Clone, Copy)]
pub(in crate::layout) struct Baselines {
    pub first: f32,
    /// A block that holds only tables has none.
    pub last: Option<f32>,
}

impl Baselines {
    /// Tables, flex containers and grids always give their first baseline.
    pub(super) fn single(baseline: f32) -> Self {
        Self {
            first: baseline,
            last: Some(baseline),
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(in crate::layout) enum BaselineSource {
    First,
    Last,
}

impl Flow<'_> {
    /// A box's baseline, from the top of its border box. A box without lines has none.
    pub(in crate::layout) fn baseline(&self, id: BoxId, source: BaselineSource) -> Option<f32> {
        // Rows are placed by their table, and have no layout of their own.
        if matches!(self.tree[id].kind, Kind::Rows) {
            return self.baseline_of_children(id, BaselineSource::First);
        }

        let baselines = self[id].baselines?;
        let baseline = match source {
            BaselineSource::First => baselines.first,
            BaselineSource::Last => baselines.last?,
        };
        Some(baseline + self[id].content_shift)
    }

    /// The baselines of a container whose layout has just given `output`.
    pub(super) fn container_baselines(
        &self,
        id: BoxId,
        output: &LayoutOutput,
    ) -> Option<Baselines> {
        if self.tree[id].style.flow.contain.layout {
            return None;
        }

        match self[id].style.display {
            taffy::Display::Flex => output.baselines.first.map(Baselines::single),
            taffy::Display::Grid => self.grid_baseline(id).map(Baselines::single),
            _ => {
                let last = self.baseline_of_children(id, BaselineSource::Last);
                let first = self
                    .baseline_of_children(id, BaselineSource::First)
                    .or(last)?;
                Some(Baselines { first, last })
            }
        }
    }

    /// That of the first or the last child that has one, in a box that is being laid out.
    pub(in crate::layout) fn baseline_of_children(
        &self,
        id: BoxId,
        source: BaselineSource,
    ) -> Option<f32> {
        let mut children = self.tree[id].children.iter();
        let in_parent = |&child| self.baseline_in_parent(child, source);
        match source {
            BaselineSource::First => children.find_map(in_parent),
            BaselineSource::Last => children.rev().find_map(in_parent),
        }
    }

    /// The baseline that a box offers to its parent.
    fn baseline_in_parent(&self, id: BoxId, source: BaselineSource) -> Option<f32> {
        let own = &self.tree[id];
        let is_caption =
            own.is_display(Display::TableCaption) || own.markup.tag == Tag::RenderedLegend;
        if !own.is_in_flow() || is_caption {
            return None;
        }

        // An inline block does not stand on a table that is in it.
        if source == BaselineSource::Last && matches!(own.kind, Kind::Table) {
            return None;
        }

        // §9.1: the last baseline of a block that scrolls is its bottom margin edge.
        let layout = &self[id].layout;
        if source == BaselineSource::Last
            && own.is_scroll_container()
            && !own.style.flow.display.is_flex_or_grid()
        {
            return Some(layout.location.y + layout.size.height + layout.margin.bottom);
        }
        Some(self.baseline(id, source)? + layout.location.y)
    }
}
