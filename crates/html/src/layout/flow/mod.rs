//! Sizes the boxes, and places each in its parent.
//!
//! taffy and this crate call each other down the tree. Every question about a box, whoever asks it,
//! goes through [`Flow::compute`], which hands it to the algorithm for that kind of box:
//!
//! ```text
//!                ┌─▶ taffy: blocks, floats, flex, grid ─┐
//!   ──▶ compute ─┼─▶ inline: lines ─────────────────────┤ for each child
//!          ▲     ├─▶ table ─────────────────────────────┤
//!          │     └─▶ replaced                           │
//!          └────────────────────────────────────────────┘
//! ```
//!
//! As in CSS, the width comes first. If the parent has not settled it, [`measure`] does, from the
//! widths that [`intrinsic`] finds for the content. An algorithm is thus always told its box's
//! width, and the height too if an aspect ratio gives one. A box may be measured many times before
//! it is laid out, which [`cache`] keeps cheap.

mod adjust;
mod baseline;
mod cache;
mod flex;
mod float_count;
mod grid;
mod intrinsic;
mod keywords;
mod list_item;
mod margins;
mod measure;
mod ratio;
mod sizes;
mod taffy_tree;

use std::ops::{Index, IndexMut};
use std::sync::Arc;

use taffy::{
    AbsoluteAxis, AvailableSpace, AxisStaticPosition, BlockContext, LayoutInput, LayoutOutput,
    Point, RequestedAxis, ResolveOrZero, RunMode, Size,
};

pub(super) use baseline::{BaselineSource, Baselines};
pub(super) use sizes::asks_for_content;

use super::box_model::BoxEdges;
use super::clamp::ClampedLines;
use super::convert::{Calculations, TaffyStyle, taffy_style};
use super::inline::Paragraph;
use super::table::Table;
use super::{Context, FragmentTree};
use crate::boxes::{BoxId, Kind};
use crate::limits::price;
use cache::{Cache, Dependence};
use float_count::FloatCount;

/// What is known of a box while layout runs.
#[derive(Default)]
pub(super) struct BoxState {
    pub style: TaffyStyle,
    /// Boxed because it is large, and most boxes never need one.
    cache: Option<Box<Cache>>,
    dependence: Dependence,
    float_count: FloatCount,
    /// Whether its automatic width fills the available space, although taffy leaves it to the box.
    fills_its_width: bool,
    /// How far below taffy's guess it lies in its block formatting context.
    shift_among_floats: f32,
    /// The definite sides of a flex container's content box, while its items are measured.
    content_size: Size<Option<f32>>,
    /// Its location is from the border box of its nearest ancestor that is not an inline box.
    pub layout: taffy::Layout,
    /// What its percentages were of when it was laid out. For a grid item, that is its area.
    pub percentage_basis: Size<Option<f32>>,
    /// Where it would have been if it were in flow, measured as its location is.
    pub static_position: Option<Point<AxisStaticPosition>>,
    /// How far its content is moved down, to align it in a table cell.
    pub content_shift: f32,
    /// The shaped content of a box of lines, which is the same at every width.
    pub paragraph: Option<Arc<Paragraph>>,
    /// Those of its last layout.
    pub baselines: Option<Baselines>,
    pub clamped_lines: Option<Box<ClampedLines>>,
    pub table: Option<Arc<Table>>,
    /// A grid's tracks, which positioned boxes are placed by.
    grid_tracks: Option<taffy::DetailedLayoutInfo<Arc<str>>>,
}

/// One run of layout over a tree. Indexing it gives a box's [`BoxState`].
pub(super) struct Flow<'a> {
    pub context: &'a Context<'a>,
    pub tree: &'a mut FragmentTree,
    pub viewport: kurbo::Size,
    /// Which of taffy's bands of floats the last line beside any began in.
    pub last_float_band: usize,
    states: Vec<BoxState>,
    calculations: Calculations,
}

impl Index<BoxId> for Flow<'_> {
    type Output = BoxState;

    fn index(&self, id: BoxId) -> &BoxState {
        &self.states[id.0]
    }
}

impl IndexMut<BoxId> for Flow<'_> {
    fn index_mut(&mut self, id: BoxId) -> &mut BoxState {
        &mut self.states[id.0]
    }
}

/// Asks for a full layout of a box, at whatever height it needs.
pub(super) fn full_layout(
    known_width: Option<f32>,
    parent_size: Size<Option<f32>>,
    available_width: AvailableSpace,
) -> LayoutInput {
    LayoutInput {
        run_mode: RunMode::PerformLayout,
        sizing_mode: taffy::SizingMode::InherentSize,
        axis: RequestedAxis::Both,
        known_dimensions: Size {
            width: known_width,
            height: None,
        },
        known_dimensions_are_definite: Size {
            width: true,
            height: true,
        },
        parent_size,
        available_space: Size {
            width: available_width,
            height: AvailableSpace::MaxContent,
        },
        vertical_margins_are_collapsible: taffy::Line::FALSE,
    }
}

pub(super) fn asks_only_for_width(inputs: &LayoutInput) -> bool {
    inputs.run_mode == RunMode::ComputeSize && inputs.axis == RequestedAxis::Horizontal
}

impl<'a> Flow<'a> {
    pub(super) fn new(
        context: &'a Context<'a>,
        tree: &'a mut FragmentTree,
        viewport: kurbo::Size,
    ) -> Self {
        let mut states = Vec::new();
        states.resize_with(tree.len(), BoxState::default);
        Self {
            context,
            tree,
            viewport,
            last_float_band: 0,
            states,
            calculations: Calculations::default(),
        }
    }

    /// Converts the styles of a box and of its descendants, which it returns with the box.
    fn convert_styles(&mut self, root: BoxId) -> Vec<BoxId> {
        let mut subtree = vec![root];
        let mut next = 0;
        while let Some(&id) = subtree.get(next) {
            subtree.extend(&self.tree[id].children);
            next += 1;
        }

        // Adjusting a style reads those of the ancestors.
        let ancestors: Vec<_> = self.tree.ancestors(root).collect();
        for &id in ancestors.iter().rev().chain(&subtree) {
            let parent = self.tree[id].parent.map(|parent| &*self.tree[parent]);
            self[id].style = taffy_style(&self.tree[id], parent, &mut self.calculations);
        }

        // A table adjusts the styles of its cells, so all are converted first.
        for &id in ancestors.iter().rev().chain(&subtree) {
            self.adjust_style(id);
        }
        if subtree.iter().any(|&id| self.tree[id].is_floated()) {
            self.predict_margins(root);
            for &id in subtree.iter().rev() {
                self[id].float_count = self.count_floats(id);
            }
        }
        self.prepare(root);
        subtree
    }

    /// Finds what depends on a box's descendants and not on its place.
    fn prepare(&mut self, id: BoxId) {
        for index in 0..self.tree[id].children.len() {
            self.prepare(self.tree[id].children[index]);
        }
        self[id].dependence = self.find_dependence(id);
        self.resolve_width_keywords(id);
    }

    /// Lays out the whole tree, and writes the result into its fragments.
    pub(super) fn run(mut self) {
        self.convert_styles(BoxId::VIEWPORT);

        let size = Size {
            width: self.viewport.width as f32,
            height: self.viewport.height as f32,
        };
        let inputs = LayoutInput {
            known_dimensions: size.map(Some),
            ..full_layout(None, size.map(Some), size.width.into())
        };
        self.compute(BoxId::VIEWPORT, inputs, None);
        if self.refit_quirky_body() {
            self.compute(BoxId::VIEWPORT, inputs, None);
        }
        self[BoxId::VIEWPORT].layout.size = size;

        if !self.context.allowance.meter.is_stopped() {
            self.place_all();
        }
    }

    /// Lays out what is inside an out-of-flow box, which keeps its rectangle. It returns that box
    /// and its descendants.
    pub(super) fn run_inside(&mut self, boundary: BoxId) -> Vec<BoxId> {
        let subtree = self.convert_styles(boundary);
        if let Some(&inputs) = self.tree.absolute_layouts.get(&boundary) {
            self.compute_cached(boundary, inputs);
        }

        if !self.context.allowance.meter.is_stopped() {
            self.place_inside(boundary, &subtree);
        }
        subtree
    }

    /// Measures a box or lays it out. `floats` is its parent's block formatting context, if the box
    /// takes part in that.
    pub(super) fn compute(
        &mut self,
        id: BoxId,
        mut inputs: LayoutInput,
        floats: Option<&mut BlockContext<'_>>,
    ) -> LayoutOutput {
        if !self.context.allowance.meter.charge(price::LAYOUT_CALL) {
            return LayoutOutput::HIDDEN;
        }
        if inputs.run_mode == RunMode::PerformLayout {
            self[id].percentage_basis = inputs.parent_size;
        }
        if let Some(replaced) = self.tree[id].replaced() {
            let size = self.replaced_size(id, replaced.size_for_layout(&self.tree[id]), &inputs);
            return LayoutOutput::from_outer_size(size);
        }

        let width = match inputs.known_dimensions.width {
            Some(width) => width,
            None => self.own_width(id, &inputs),
        };
        if asks_only_for_width(&inputs) {
            return LayoutOutput::from_outer_size(Size { width, height: 0.0 });
        }
        inputs.known_dimensions.width = Some(width);
        self.apply_ratio(id, &mut inputs, width);
        if let Some(height) = self.tree[id].markup.field_height {
            let heights = self.axis_sizes(id, &inputs, AbsoluteAxis::Vertical);
            let settled = heights.settled(inputs.known_dimensions.height);
            inputs.known_dimensions.height = Some(settled.unwrap_or(heights.clamp(height)));
        }

        if floats.is_none() {
            return self.compute_cached(id, inputs);
        }
        self.bypass_cache(id);
        self.compute_uncached(id, inputs, floats)
    }

    fn compute_uncached(
        &mut self,
        id: BoxId,
        inputs: LayoutInput,
        floats: Option<&mut BlockContext<'_>>,
    ) -> LayoutOutput {
        if floats.is_none() && !self.charge_for_floats(id, &inputs) {
            return LayoutOutput::HIDDEN;
        }

        let own = &self.tree[id];
        let mut output = match &own.kind {
            Kind::Lines if own.is_vertical() => self.lay_out_vertical_lines(id, inputs),
            Kind::Lines => self.lay_out_lines(id, inputs, floats),
            Kind::Table => {
                let output = self.lay_out_table(id, inputs);
                self[id].baselines = output.baselines.first.map(Baselines::single);
                output
            }
            _ if asks_only_for_width(&inputs) => {
                let width = self.intrinsic_width(id, inputs);
                LayoutOutput::from_outer_size(Size { width, height: 0.0 })
            }
            _ if self.tree.rendered_legend(id).is_some() => self.lay_out_fieldset(id, inputs),
            _ if self.grows_after_layout(id, &inputs) => self.lay_out_and_grow(id, inputs, floats),
            _ => self.lay_out_container(id, inputs, floats),
        };

        // Out-of-flow children are taken from taffy and left for `place`, which knows every kind
        // of containing block.
        let out_of_flow = output.oof_candidates.take();
        if inputs.run_mode == RunMode::PerformLayout {
            for child in out_of_flow.iter() {
                self[child.node.into()].static_position = Some(child.static_position);
            }
        }
        output
    }

    pub(super) fn lay_out_container(
        &mut self,
        id: BoxId,
        inputs: LayoutInput,
        floats: Option<&mut BlockContext<'_>>,
    ) -> LayoutOutput {
        let mut output = match self[id].style.display {
            taffy::Display::Flex => self.lay_out_flex(id, inputs),
            taffy::Display::Grid => taffy::compute_grid_layout(self, id.into(), inputs),
            _ => match self.line_limit(id) {
                Some(limit) => self.lay_out_clamped(id, inputs, limit),
                None => self.lay_out_block(id, inputs, floats),
            },
        };

        if inputs.run_mode == RunMode::PerformLayout {
            let baselines = self.container_baselines(id, &output);
            output.baselines.first = baselines.map(|baselines| baselines.first);
            self[id].baselines = baselines;
        }
        output
    }

    pub(super) fn lay_out_block(
        &mut self,
        id: BoxId,
        mut inputs: LayoutInput,
        floats: Option<&mut BlockContext<'_>>,
    ) -> LayoutOutput {
        if let Some(marker) = self.marker_before_blocks(id) {
            return self.lay_out_list_item(id, marker, inputs, floats);
        }

        // Asked for a size that it knows, taffy does not look at the children. It would miss the
        // margins and the floats that reach out of the box, and that the parent's height counts.
        if floats.is_some() && inputs.run_mode == RunMode::ComputeSize {
            let heights = self.axis_sizes(id, &inputs, AbsoluteAxis::Vertical);
            let is_known = heights.settled(inputs.known_dimensions.height).is_some();
            if is_known || heights.max <= heights.min {
                inputs.run_mode = RunMode::PerformLayout;
            }
        }
        taffy::compute_block_layout(self, id.into(), inputs, floats)
    }

    /// A box's margins, borders and padding in a containing block of this width.
    pub(super) fn edges(&self, id: BoxId, parent_width: Option<f32>) -> BoxEdges {
        let style = &self[id].style;
        let calculate = |handle, basis| self.calculations.resolve(handle, basis);
        BoxEdges {
            margin: style.margin.resolve_or_zero(parent_width, calculate),
            border: style.border.resolve_or_zero(parent_width, calculate),
            padding: style.padding.resolve_or_zero(parent_width, calculate),
        }
    }

    /// Records the place and size of a box whose parent taffy did not lay out.
    pub(super) fn set_layout(
        &mut self,
        id: BoxId,
        location: Point<f32>,
        size: Size<f32>,
        edges: BoxEdges,
    ) {
        self[id].layout = taffy::Layout {
            location,
            size,
            margin: edges.margin,
            border: edges.border,
            padding: edges.padding,
            ..taffy::Layout::new()
        };
    }

    /// The size of the margin box of a box that has been laid out.
    pub(super) fn margin_box_size(&self, id: BoxId) -> Size<f32> {
        let layout = &self[id].layout;
        layout.size + layout.margin.sum_axes()
    }

    /// Moves a box that has been laid out, by the corner of its margin box.
    pub(super) fn move_margin_box(&mut self, id: BoxId, corner: Point<f32>) {
        let layout = &mut self[id].layout;
        layout.location = Point {
            x: corner.x + layout.margin.left,
            y: corner.y + layout.margin.top,
        };
    }
}
