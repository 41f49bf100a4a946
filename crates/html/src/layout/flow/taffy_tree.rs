//! The traits through which taffy walks the tree and calls back.

use std::sync::Arc;

use taffy::{BlockContext, LayoutInput, LayoutOutput, NodeId};

use super::Flow;
use crate::boxes::BoxId;
use crate::layout::convert::TaffyStyle;
use crate::limits::price;

impl From<NodeId> for BoxId {
    fn from(id: NodeId) -> Self {
        Self(id.into())
    }
}

impl From<BoxId> for NodeId {
    fn from(id: BoxId) -> Self {
        id.0.into()
    }
}

impl taffy::TraversePartialTree for Flow<'_> {
    type ChildIter<'a>
        = std::iter::Map<std::slice::Iter<'a, BoxId>, fn(&BoxId) -> NodeId>
    where
        Self: 'a;

    fn child_ids(&self, id: NodeId) -> Self::ChildIter<'_> {
        let children = &self.tree[id.into()].children;
        children.iter().map(|&child| child.into())
    }

    fn child_count(&self, id: NodeId) -> usize {
        self.tree[id.into()].children.len()
    }

    fn get_child_id(&self, id: NodeId, index: usize) -> NodeId {
        self.tree[id.into()].children[index].into()
    }
}

/// Implements one of taffy's accessors, which all give a box's one style.
macro_rules! style_accessor {
    ($Type:ident, $method:ident) => {
        type $Type<'a>
            = &'a TaffyStyle
        where
            Self: 'a;

        fn $method(&self, id: NodeId) -> &TaffyStyle {
            &self[id.into()].style
        }
    };
}

impl taffy::LayoutPartialTree for Flow<'_> {
    type CustomIdent = Arc<str>;
    style_accessor!(CoreContainerStyle, get_core_container_style);

    fn resolve_calc_value(&self, handle: taffy::CalcHandle, basis: f32) -> f32 {
        self.calculations.resolve(handle, basis)
    }

    fn set_unrounded_layout(&mut self, id: NodeId, layout: &taffy::Layout) {
        self[id.into()].layout = *layout;
    }

    fn compute_child_layout(&mut self, id: NodeId, mut inputs: LayoutInput) -> LayoutOutput {
        self.correct_flex_question(id.into(), &mut inputs);
        self.compute(id.into(), inputs, None)
    }
}

impl taffy::LayoutBlockContainer for Flow<'_> {
    style_accessor!(BlockContainerStyle, get_block_container_style);
    style_accessor!(BlockItemStyle, get_block_child_style);

    fn compute_block_child_layout(
        &mut self,
        id: NodeId,
        inputs: LayoutInput,
        floats: Option<&mut BlockContext<'_>>,
    ) -> LayoutOutput {
        match floats {
            Some(floats) => self.compute_among_floats(id.into(), inputs, floats),
            None => self.compute(id.into(), inputs, None),
        }
    }
}

impl taffy::LayoutFlexboxContainer for Flow<'_> {
    style_accessor!(FlexboxContainerStyle, get_flexbox_container_style);
    style_accessor!(FlexboxItemStyle, get_flexbox_child_style);
}

impl taffy::LayoutGridContainer for Flow<'_> {
    style_accessor!(GridContainerStyle, get_grid_container_style);
    style_accessor!(GridItemStyle, get_grid_child_style);

    fn set_detailed_grid_info(&mut self, id: NodeId, tracks: taffy::DetailedGridInfo<Arc<str>>) {
        let count = tracks.rows.positions.len() + tracks.columns.positions.len();
        let meter = &self.context.allowance.meter;
        meter.charge(count as u64 * price::GRID_TRACK);

        self[id.into()].grid_tracks = Some(taffy::DetailedLayoutInfo::Grid(Box::new(tracks)));
    }
}

/// Boxes stay children of their parents, so there is no list of hoisted ones to keep.
impl taffy::LayoutContainingBlock for Flow<'_> {
    style_accessor!(OofItemStyle, get_oof_item_style);

    fn get_detailed_layout_info(&self, id: NodeId) -> &taffy::DetailedLayoutInfo<Arc<str>> {
        match &self[id.into()].grid_tracks {
            Some(tracks) => tracks,
            None => &taffy::DetailedLayoutInfo::None,
        }
    }

    fn clear_hoisted_children(&mut self, _: NodeId) {}

    fn add_hoisted_children(&mut self, _: NodeId, _: &[NodeId]) {}
}
