//! The baselines of boxes that have been laid out (CSS Box Alignment 3 §9.1).

use multiplane_css::values::Display;

use super::Flow;
use crate::boxes::{BoxId, Kind};

/// The baselines of a box's first and last lines, from its top.
#[derive(Clone, Copy)]
pub(in crate::layout) struct Baselines {
    pub first: f32,
    pub last: f32,
}

#[derive(Clone, Copy)]
pub(in crate::layout) enum BaselineSource {
    First,
    Last,
}

impl Flow<'_> {
    /// A box's baseline, from the top of its border box. A box without lines has none.
    pub(in crate::layout) fn baseline(&self, id: BoxId, source: BaselineSource) -> Option<f32> {
        let own = &self.tree[id];
        if matches!(own.kind, Kind::Lines) {
            let baselines = self[id].baselines?;
            return match source {
                BaselineSource::First => Some(baselines.first),
                BaselineSource::Last => Some(baselines.last),
            };
        }

        // Tables, flex containers and grids always give their first baseline.
        let is_block_container =
            matches!(own.kind, Kind::Container) && !own.style.flow.display.is_flex_or_grid();
        let mut children = own.children.iter();
        let baseline = match source {
            BaselineSource::Last if is_block_container => children
                .rev()
                .find_map(|&child| self.baseline_in_parent(child, BaselineSource::Last)),
            _ => children.find_map(|&child| self.baseline_in_parent(child, BaselineSource::First)),
        };
        Some(baseline? + self[id].content_shift)
    }

    /// The baseline that a box offers to its parent.
    fn baseline_in_parent(&self, id: BoxId, source: BaselineSource) -> Option<f32> {
        let own = &self.tree[id];
        if !own.is_in_flow() || own.is_display(Display::TableCaption) {
            return None;
        }
        Some(self.baseline(id, source)? + self[id].layout.location.y)
    }
}
