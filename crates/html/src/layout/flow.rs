//! Sizes the tree: block, float, flex and grid layout through taffy, and the rest through ours.

use std::sync::Arc;

use multiplane_css::values::{self as css, Display};
use taffy::{
    AvailableSpace, BlockContext, LayoutInput, LayoutOutput, NodeId, RequestedAxis, ResolveOrZero,
    RunMode, Size,
};

use super::convert::{Calculations, Style};
use super::inline::Paragraph;
use super::{Context, FragmentTree};
use crate::boxes::{BoxId, Kind, Tag};
use crate::dom::Quirks;

/// What layout keeps for each box.
#[derive(Default)]
pub(super) struct Node {
    pub style: Style,
    /// It is large, and most boxes never need one.
    cache: Option<Box<taffy::Cache>>,
    /// Its location is from the border box of its nearest ancestor that is not an inline box.
    pub layout: taffy::Layout,
    /// What its percentages were of when it was laid out. For a grid item, that is its area.
    pub room: Size<Option<f32>>,
    /// Where it would have been in that same box, if it is out of flow.
    pub static_position: Option<taffy::Point<taffy::AxisStaticPosition>>,
    /// The first and the last baseline of lines, from their top.
    pub baselines: Option<[f32; 2]>,
    /// How far its content is moved down, to align it in a cell or a button.
    pub shift: f32,
    pub paragraph: Option<Arc<Paragraph>>,
    /// A grid's tracks, which positioned boxes are placed by.
    tracks: Option<taffy::DetailedLayoutInfo<Arc<str>>>,
}

/// A box's margins, borders and padding. Automatic margins are zero.
pub(super) struct Frame {
    pub margin: taffy::Rect<f32>,
    pub border: taffy::Rect<f32>,
    pub padding: taffy::Rect<f32>,
}

impl Frame {
    /// How much wider and higher the border box is than the content.
    pub(super) fn extra(&self) -> [f32; 2] {
        let sum = (self.border + self.padding).sum_axes();
        [sum.width, sum.height]
    }
}

pub(super) struct Flow<'a> {
    pub context: &'a Context<'a>,
    pub tree: &'a mut FragmentTree,
    pub viewport: kurbo::Size,
    nodes: Vec<Node>,
    calculations: Calculations,
}

impl std::ops::Index<BoxId> for Flow<'_> {
    type Output = Node;

    fn index(&self, id: BoxId) -> &Node {
        &self.nodes[id.0]
    }
}

impl std::ops::IndexMut<BoxId> for Flow<'_> {
    fn index_mut(&mut self, id: BoxId) -> &mut Node {
        &mut self.nodes[id.0]
    }
}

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

/// Asks for a full layout of a box, in a containing block of this size.
pub(super) fn request(
    width: Option<f32>,
    parent_size: Size<Option<f32>>,
    room: AvailableSpace,
) -> LayoutInput {
    LayoutInput {
        run_mode: RunMode::PerformLayout,
        sizing_mode: taffy::SizingMode::InherentSize,
        axis: RequestedAxis::Both,
        known_dimensions: Size {
            width,
            height: None,
        },
        known_dimensions_are_definite: Size {
            width: true,
            height: true,
        },
        parent_size,
        available_space: Size {
            width: room,
            height: AvailableSpace::MaxContent,
        },
        vertical_margins_are_collapsible: taffy::Line::FALSE,
    }
}

impl<'a> Flow<'a> {
    pub(super) fn new(
        context: &'a Context<'a>,
        tree: &'a mut FragmentTree,
        viewport: kurbo::Size,
    ) -> Self {
        let mut calculations = Calculations::default();
        let nodes = tree
            .ids()
            .map(|id| Node {
                style: calculations.style(&tree[id]),
                ..Node::default()
            })
            .collect();
        let mut flow = Self {
            context,
            tree,
            viewport,
            nodes,
            calculations,
        };
        flow.tree.ids().for_each(|id| flow.adjust_style(id));
        flow
    }

    pub(super) fn run(mut self) {
        let size = Size {
            width: self.viewport.width as f32,
            height: self.viewport.height as f32,
        };
        let inputs = LayoutInput {
            known_dimensions: size.map(Some),
            ..request(None, size.map(Some), size.width.into())
        };
        self.compute(BoxId::VIEWPORT, inputs, None);
        self[BoxId::VIEWPORT].layout.size = size;
        self.place_all();
    }

    /// The sizing rules that belong to particular elements.
    fn adjust_style(&mut self, id: BoxId) {
        let own = &self.tree[id];
        let style = &mut self.nodes[id.0].style;
        if own.is_display(Display::TableCell) {
            // The table reads these itself, and only as minimums.
            (style.size, style.margin) = (Size::auto(), taffy::Rect::zero());
        }
        let is_item = own
            .parent
            .is_some_and(|parent| self.tree[parent].style.flow.display.is_flex_or_grid());
        let is_orthogonal = own.is_vertical()
            && own
                .parent
                .is_some_and(|parent| !self.tree[parent].is_vertical());
        if is_orthogonal
            && matches!(own.kind, Kind::Container)
            && style.size.width.is_auto()
            && !is_item
        {
            style.size.width = taffy::Dimension::fit_content();
        }
        if !matches!(own.key, Some(key) if key.pseudo.is_none()) {
            return;
        }
        let contain = own.containment();
        let frame = style.border.resolve_or_zero(None::<f32>, |_, _| 0.0)
            + style.padding.resolve_or_zero(None::<f32>, |_, _| 0.0);
        let extra = if style.box_sizing == taffy::BoxSizing::BorderBox {
            frame.sum_axes()
        } else {
            Size::ZERO
        };
        let is_container = matches!(own.kind, Kind::Container);
        if is_container && style.size.width.is_auto() && !is_item {
            if let Some(width) = own.markup.field_width {
                style.size.width = taffy::Dimension::length(width + extra.width);
            } else if matches!(own.markup.tag, Tag::Button | Tag::Input | Tag::Select) {
                style.size.width = taffy::Dimension::fit_content();
            }
        }
        if let Some(height) = own
            .markup
            .field_height
            .or(contain.block_size.then_some(0.0))
            .filter(|_| style.size.height.is_auto())
        {
            style.size.height = taffy::Dimension::length(height + extra.height);
        }
        if is_container
            && matches!(own.markup.tag, Tag::Button | Tag::Input)
            && style.display != taffy::Display::Flex
            && style.display != taffy::Display::Grid
        {
            style.align_content = taffy::AlignContent::CENTER;
        }
        if self.tree.quirks == Quirks::Full {
            self.apply_height_quirks(id);
        }
    }

    /// In quirks mode the root and the body fill the viewport, and a percentage passes over automatic heights.
    fn apply_height_quirks(&mut self, id: BoxId) {
        let tree = &*self.tree;
        let vertical = |id: BoxId| {
            let frame = self.frame(id, Some(self.viewport.width as f32));
            frame.margin.vertical_axis_sum() + frame.extra()[1]
        };
        let is_outermost = |id: BoxId| matches!(tree[id].markup.tag, Tag::Html | Tag::Body);
        let filling = |id: BoxId| {
            self.viewport.height as f32
                - tree
                    .ancestors(id)
                    .chain([id])
                    .filter(|&id| is_outermost(id))
                    .map(vertical)
                    .sum::<f32>()
        };
        let is_automatic = |id: BoxId| {
            tree[id].style.size.height == css::Size::Auto
                && matches!(
                    tree[id].style.flow.display,
                    Display::Block | Display::Inline
                )
        };
        match &tree[id].style.size.height {
            css::Size::Auto if is_outermost(id) && self[id].style.min_size.height.is_auto() => {
                self[id].style.min_size.height =
                    taffy::LengthPercentageAuto::length(filling(id).max(0.0))
            }
            css::Size::Value(value)
                if value.has_percentage() && !tree[id].position().is_out_of_flow() =>
            {
                let basis = tree
                    .ancestors(id)
                    .find(|&id| !is_automatic(id) || is_outermost(id))
                    .and_then(|outer| match &tree[outer].style.size.height {
                        css::Size::Auto if is_outermost(outer) => Some(filling(outer)),
                        _ => self[outer]
                            .style
                            .size
                            .height
                            .into_option()
                            .filter(|_| tree[id].parent != Some(outer)),
                    });
                if let Some(basis) = basis {
                    self[id].style.size.height =
                        taffy::Dimension::length(value.resolve(basis.max(0.0)));
                }
            }
            _ => {}
        }
    }

    pub(super) fn frame(&self, id: BoxId, width: Option<f32>) -> Frame {
        let (style, calculate) = (&self[id].style, |handle, basis| {
            self.calculations.resolve(handle, basis)
        });
        Frame {
            margin: style.margin.resolve_or_zero(width, calculate),
            border: style.border.resolve_or_zero(width, calculate),
            padding: style.padding.resolve_or_zero(width, calculate),
        }
    }

    /// Records the size and place of a box that taffy did not lay out.
    pub(super) fn set_layout(
        &mut self,
        id: BoxId,
        location: [f32; 2],
        size: Size<f32>,
        Frame {
            margin,
            border,
            padding,
        }: Frame,
    ) {
        self[id].layout = taffy::Layout {
            location: taffy::Point {
                x: location[0],
                y: location[1],
            },
            size,
            margin,
            border,
            padding,
            ..taffy::Layout::new()
        };
    }

    /// The width of a border box under a min-content or a max-content constraint.
    pub(super) fn intrinsic_width(
        &mut self,
        id: BoxId,
        parent_size: Size<Option<f32>>,
        room: AvailableSpace,
    ) -> f32 {
        self.compute(
            id,
            LayoutInput {
                run_mode: RunMode::ComputeSize,
                axis: RequestedAxis::Horizontal,
                ..request(None, parent_size, room)
            },
            None,
        )
        .size
        .width
    }

    /// The width of a border box that shrinks to fit the room for its margin box.
    pub(super) fn fitted_width(
        &mut self,
        id: BoxId,
        parent_size: Size<Option<f32>>,
        room: AvailableSpace,
    ) -> f32 {
        let room = room.map_definite_value(|room| {
            room - self
                .frame(id, parent_size.width)
                .margin
                .horizontal_axis_sum()
        });
        match (&self.tree[id].style.size.width, room) {
            _ if !matches!(self.tree[id].kind, Kind::Container) => {
                self.intrinsic_width(id, parent_size, room)
            }
            (css::Size::MinContent, _) => {
                self.intrinsic_width(id, parent_size, AvailableSpace::MinContent)
            }
            (css::Size::MaxContent, _) => {
                self.intrinsic_width(id, parent_size, AvailableSpace::MaxContent)
            }
            (css::Size::Stretch, AvailableSpace::Definite(room)) => room.max(0.0),
            (_, AvailableSpace::Definite(room)) => {
                match self.intrinsic_width(id, parent_size, AvailableSpace::MaxContent) {
                    widest if widest <= room => widest,
                    _ => self
                        .intrinsic_width(id, parent_size, AvailableSpace::MinContent)
                        .max(room),
                }
            }
            _ => self.intrinsic_width(id, parent_size, room),
        }
    }

    /// The first or last baseline of a box that has been laid out, from the top of its border box.
    pub(super) fn baseline(&self, id: BoxId, last: bool) -> Option<f32> {
        let own = &self.tree[id];
        if matches!(own.kind, Kind::Lines) {
            return self[id]
                .baselines
                .map(|baselines| baselines[usize::from(last)]);
        }
        let last = last
            && !own.style.flow.display.is_flex_or_grid()
            && matches!(own.kind, Kind::Container);
        let in_child = |&child: &BoxId| {
            let counts = self.tree[child].is_in_flow()
                && !self.tree[child].is_display(Display::TableCaption);
            Some(
                counts.then(|| self.baseline(child, last))??
                    + self[child].layout.location.y
                    + self[id].shift,
            )
        };
        if last {
            own.children.iter().rev().find_map(in_child)
        } else {
            own.children.iter().find_map(in_child)
        }
    }

    pub(super) fn compute(
        &mut self,
        id: BoxId,
        inputs: LayoutInput,
        context: Option<&mut BlockContext<'_>>,
    ) -> LayoutOutput {
        if inputs.run_mode == RunMode::PerformLayout {
            self[id].room = inputs.parent_size;
        }
        // The cache knows nothing of floats, which a box in its parent's context reads and adds to.
        if context.is_some() && inputs.axis != RequestedAxis::Horizontal {
            return self.compute_uncached(id, inputs, context);
        }
        self[id]
            .cache
            .as_mut()
            .and_then(|cache| cache.get(&inputs))
            .unwrap_or_else(|| {
                let output = self.compute_uncached(id, inputs, context);
                self[id]
                    .cache
                    .get_or_insert_default()
                    .store(&inputs, output.clone());
                output
            })
    }

    fn compute_uncached(
        &mut self,
        id: BoxId,
        inputs: LayoutInput,
        context: Option<&mut BlockContext<'_>>,
    ) -> LayoutOutput {
        let own = &self.tree[id];
        let mut output = match (&own.kind, self[id].style.display) {
            (Kind::Lines, _) if own.is_vertical() => self.lay_out_vertical_lines(id, inputs),
            (Kind::Lines, _) => self.lay_out_lines(id, inputs, context),
            (Kind::Table, _) => self.lay_out_table(id, inputs),
            (Kind::Replaced(replaced), _) => {
                let [width, height] = replaced.size(
                    &own.style,
                    &self.frame(id, inputs.parent_size.width),
                    &inputs,
                );
                LayoutOutput::from_outer_size(Size { width, height })
            }
            (_, taffy::Display::Flex) => taffy::compute_flexbox_layout(self, id.into(), inputs),
            (_, taffy::Display::Grid) => taffy::compute_grid_layout(self, id.into(), inputs),
            _ => taffy::compute_block_layout(self, id.into(), inputs, context),
        };
        for candidate in output
            .oof_candidates
            .take()
            .iter()
            .filter(|_| inputs.run_mode == RunMode::PerformLayout)
        {
            self[candidate.node.into()].static_position = Some(candidate.static_position);
        }
        output
    }
}

impl taffy::TraversePartialTree for Flow<'_> {
    type ChildIter<'a>
        = std::iter::Map<std::slice::Iter<'a, BoxId>, fn(&BoxId) -> NodeId>
    where
        Self: 'a;

    fn child_ids(&self, id: NodeId) -> Self::ChildIter<'_> {
        self.tree[id.into()]
            .children
            .iter()
            .map(|&child| child.into())
    }

    fn child_count(&self, id: NodeId) -> usize {
        self.tree[id.into()].children.len()
    }

    fn get_child_id(&self, id: NodeId, index: usize) -> NodeId {
        self.tree[id.into()].children[index].into()
    }
}

/// Implements taffy's accessors, which all give a box's one style.
macro_rules! styles {
    ($($Type:ident $method:ident),+) => {$(
        type $Type<'a> = &'a Style where Self: 'a;

        fn $method(&self, id: NodeId) -> &Style {
            &self[id.into()].style
        }
    )+};
}

impl taffy::LayoutPartialTree for Flow<'_> {
    type CustomIdent = Arc<str>;
    styles!(CoreContainerStyle get_core_container_style);

    fn resolve_calc_value(&self, handle: taffy::CalcHandle, basis: f32) -> f32 {
        self.calculations.resolve(handle, basis)
    }

    fn set_unrounded_layout(&mut self, id: NodeId, layout: &taffy::Layout) {
        self[id.into()].layout = *layout;
    }

    fn compute_child_layout(&mut self, id: NodeId, inputs: LayoutInput) -> LayoutOutput {
        self.compute(id.into(), inputs, None)
    }
}

impl taffy::LayoutBlockContainer for Flow<'_> {
    styles!(BlockContainerStyle get_block_container_style, BlockItemStyle get_block_child_style);

    fn compute_block_child_layout(
        &mut self,
        id: NodeId,
        inputs: LayoutInput,
        context: Option<&mut BlockContext<'_>>,
    ) -> LayoutOutput {
        self.compute(id.into(), inputs, context)
    }
}

impl taffy::LayoutFlexboxContainer for Flow<'_> {
    styles!(FlexboxContainerStyle get_flexbox_container_style, FlexboxItemStyle get_flexbox_child_style);
}

impl taffy::LayoutGridContainer for Flow<'_> {
    styles!(GridContainerStyle get_grid_container_style, GridItemStyle get_grid_child_style);

    fn set_detailed_grid_info(&mut self, id: NodeId, tracks: taffy::DetailedGridInfo<Arc<str>>) {
        self[id.into()].tracks = Some(taffy::DetailedLayoutInfo::Grid(Box::new(tracks)));
    }
}

/// Boxes stay children of their parents, so there is no list of hoisted ones to keep.
impl taffy::LayoutContainingBlock for Flow<'_> {
    styles!(OofItemStyle get_oof_item_style);

    fn get_detailed_layout_info(&self, id: NodeId) -> &taffy::DetailedLayoutInfo<Arc<str>> {
        self[id.into()]
            .tracks
            .as_ref()
            .unwrap_or(&taffy::DetailedLayoutInfo::None)
    }

    fn clear_hoisted_children(&mut self, _: NodeId) {}

    fn add_hoisted_children(&mut self, _: NodeId, _: &[NodeId]) {}
}
