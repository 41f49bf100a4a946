//! The fragment tree: where each box lies. Nothing outside layout can change it.
//!
//! It has the shape of the box tree, and the same [`BoxId`]s. A block lies in one piece. An inline
//! box or a text has a [`LineFragment`] on each line that it touches.

use std::ops::{Deref, Index};
use std::sync::Arc;

use kurbo::{BezPath, Insets, Point, Rect, Vec2};
use multiplane_css::{Animated, Style};
use multiplane_raster::GlyphRun;
use rustc_hash::FxHashMap;

use super::svg::{Drawing, Masking};
use crate::boxes::svg::Svg;
use crate::boxes::{BoxId, BoxTree, CanvasStyle, CssBox, Kind, Replaced, Scroll, Tag};
use crate::dom::Quirks;

/// The part of an inline box or of a text that lies on one line.
#[derive(Clone, Debug)]
pub(crate) struct LineFragment {
    /// From the origin of the lines that hold it.
    pub rect: Rect,
    pub baseline: f64,
    /// Whether it has the box's left and right edges.
    pub edges: [bool; 2],
    /// Its glyphs, from the left end of its baseline.
    pub glyphs: Option<GlyphRun>,
}

/// One side of a slot in a table whose borders collapse.
#[derive(Debug)]
pub(crate) struct CollapsedEdge {
    /// From the table's corner.
    pub rect: Rect,
    /// The box whose border has won it.
    pub source: BoxId,
    /// Which side of that border, clockwise from the top.
    pub side: usize,
}

/// What layout has found out about a table, a column or a cell.
#[derive(Debug, Default)]
pub(crate) struct TablePart {
    /// Whether the table draws its edges in place of this box's own border.
    pub has_collapsed_borders: bool,
    /// Those edges, if this is the table.
    pub collapsed_edges: Vec<CollapsedEdge>,
    /// The cells that a column's background shows behind.
    pub cells: Vec<BoxId>,
    /// Whether it is a cell that has lost some of its room to `visibility: collapse`.
    pub is_cut_short: bool,
}

/// A box that has been laid out. It dereferences to the box, for its style, kind and children.
#[derive(Debug)]
pub(crate) struct BoxFragment {
    css_box: CssBox,
    /// The border box on the canvas, scrolled but not transformed. It holds all line fragments.
    pub rect: Rect,
    pub margin: Insets,
    pub border: Insets,
    pub padding: Insets,
    /// The room that a table's captions take, or that a fieldset's legend takes above its border.
    pub captions: Insets,
    pub line_fragments: Vec<LineFragment>,
    /// What line fragments are measured from, on the canvas.
    pub lines_origin: Point,
    /// The box that it scrolls and is clipped with. It is the parent unless the box is out of flow.
    pub containing_block: Option<BoxId>,
    pub scroll: Vec2,
    /// The ascent of its font, if it decorates text.
    pub font_ascent: f32,
    pub font_descent: f32,
    /// Whether `line-clamp` hides what lies below its content box.
    pub hides_clamped_lines: bool,
    /// The content of an `<svg>` element.
    pub drawing: Option<Box<Drawing>>,
    pub masking: Masking,
    table_part: Option<Box<TablePart>>,
    /// The outline of the SVG shape that its `offset-path` names.
    pub motion_path: Option<Box<BezPath>>,
}

impl Deref for BoxFragment {
    type Target = CssBox;

    fn deref(&self) -> &CssBox {
        &self.css_box
    }
}

impl BoxFragment {
    fn new(css_box: CssBox) -> Self {
        Self {
            css_box,
            rect: Rect::ZERO,
            margin: Insets::ZERO,
            border: Insets::ZERO,
            padding: Insets::ZERO,
            captions: Insets::ZERO,
            line_fragments: Vec::new(),
            lines_origin: Point::ZERO,
            containing_block: None,
            scroll: Vec2::ZERO,
            font_ascent: 0.0,
            font_descent: 0.0,
            hides_clamped_lines: false,
            drawing: None,
            masking: Masking::default(),
            table_part: None,
            motion_path: None,
        }
    }

    pub(crate) fn table_part(&self) -> &TablePart {
        static NONE: TablePart = TablePart {
            has_collapsed_borders: false,
            collapsed_edges: Vec::new(),
            cells: Vec::new(),
            is_cut_short: false,
        };
        self.table_part.as_deref().unwrap_or(&NONE)
    }

    /// The box that has the background and the border, which leaves out a table's captions.
    pub(crate) fn border_box(&self) -> Rect {
        inset(self.rect, self.captions)
    }

    pub(crate) fn padding_box(&self) -> Rect {
        inset(self.border_box(), self.border)
    }

    pub(crate) fn content_box(&self) -> Rect {
        inset(self.padding_box(), self.padding)
    }
}

#[derive(Debug)]
pub(crate) struct FragmentTree {
    fragments: Vec<BoxFragment>,
    pub canvas: CanvasStyle,
    /// Whether each stacked box gets a layer, so that a diagram can pull them apart.
    pub separates_stacked: bool,
    pub(super) quirks: Quirks,
    pub(super) scrolls: Vec<Scroll>,
    pub(super) target: Option<BoxId>,
    pub(super) has_snapped: bool,
    /// The areas of the items in grids that have sticky ones, from the corner of the grid.
    pub(super) grid_areas: FxHashMap<BoxId, Rect>,
    /// How each out-of-flow box that contains all its descendants was laid out.
    pub(super) absolute_layouts: FxHashMap<BoxId, taffy::LayoutInput>,
    /// All that can be scrolled to in each box whose background scrolls with it, on the canvas.
    pub scrolling_backgrounds: FxHashMap<BoxId, Rect>,
}

impl Index<BoxId> for FragmentTree {
    type Output = BoxFragment;

    fn index(&self, id: BoxId) -> &BoxFragment {
        &self.fragments[id.0]
    }
}

impl FragmentTree {
    /// A tree in which nothing has a size yet.
    pub(super) fn new(tree: BoxTree) -> Self {
        Self {
            fragments: tree.boxes.into_iter().map(BoxFragment::new).collect(),
            canvas: tree.canvas,
            separates_stacked: false,
            quirks: tree.quirks,
            scrolls: tree.scrolls,
            target: tree.target,
            has_snapped: false,
            grid_areas: FxHashMap::default(),
            absolute_layouts: FxHashMap::default(),
            scrolling_backgrounds: FxHashMap::default(),
        }
    }

    pub(super) fn edit(&mut self, id: BoxId) -> &mut BoxFragment {
        &mut self.fragments[id.0]
    }

    /// Gives a box another style. Whoever does so answers for its layout staying right.
    pub(crate) fn restyle(
        &mut self,
        id: BoxId,
        style: Arc<Style>,
        animated: Option<Arc<Animated>>,
    ) {
        let own = &mut self.edit(id).css_box;
        own.style = style;
        own.animated = animated;
    }

    /// Gives the box of an `<svg>` element other content.
    pub(super) fn replace_svg(&mut self, id: BoxId, content: Svg) {
        if let Kind::Replaced(replaced) = &mut self.edit(id).css_box.kind
            && let Replaced::Svg(svg, _) = &mut **replaced
        {
            *svg = Arc::new(content);
        }
    }

    pub(super) fn edit_table_part(&mut self, id: BoxId) -> &mut TablePart {
        self.edit(id).table_part.get_or_insert_default()
    }

    pub(super) fn len(&self) -> usize {
        self.fragments.len()
    }

    pub(crate) fn ids(&self) -> impl Iterator<Item = BoxId> + use<> {
        (0..self.len()).map(BoxId)
    }

    /// The legend that lies across a box's border, if it is a fieldset that has one.
    pub(crate) fn rendered_legend(&self, id: BoxId) -> Option<BoxId> {
        let first = *self[id].children.first()?;
        if self[first].markup.tag != Tag::RenderedLegend {
            return None;
        }
        Some(first)
    }

    /// The boxes around one, nearest first.
    pub(crate) fn ancestors(&self, id: BoxId) -> impl Iterator<Item = BoxId> {
        std::iter::successors(self[id].parent, |&id| self[id].parent)
    }

    /// A box's containing block, and that box's, and so on.
    pub(crate) fn containing_blocks(&self, id: BoxId) -> impl Iterator<Item = BoxId> {
        std::iter::successors(self[id].containing_block, |&id| self[id].containing_block)
    }

    /// The children in flow of an inline box that are blocks. Any other box has none.
    pub(super) fn blocks_in_inline(&self, id: BoxId) -> impl Iterator<Item = BoxId> {
        let children = match self[id].kind {
            Kind::Inline => &self[id].children[..],
            _ => &[],
        };
        let is_block = |&child: &BoxId| self[child].is_in_flow() && !self[child].is_inline_level();
        children.iter().copied().filter(is_block)
    }

    /// The box of the nearest element or pseudo-element around one.
    pub(crate) fn parent_element(&self, id: BoxId) -> Option<BoxId> {
        self.ancestors(id).find(|&id| self[id].key.is_some())
    }

    /// The boxes of the root element and of the body, if both have one.
    pub(super) fn root_and_body(&self) -> Option<(BoxId, BoxId)> {
        let root = *self[BoxId::VIEWPORT].children.first()?;
        let mut children = self[root].children.iter();
        let body = *children.find(|&&child| self[child].markup.tag == Tag::Body)?;
        Some((root, body))
    }

    /// Whether any box has been asked to scroll or snaps, or a background is placed by how far one
    /// could scroll. That depends on transforms.
    pub(crate) fn is_scrolled(&self) -> bool {
        let has_moved = !self.scrolls.is_empty() || self.target.is_some() || self.has_snapped;
        has_moved || !self.scrolling_backgrounds.is_empty()
    }
}

/// Moves the sides inward, until they meet.
pub(crate) fn inset(rect: Rect, by: Insets) -> Rect {
    let x0 = rect.x0 + by.x0;
    let y0 = rect.y0 + by.y0;
    Rect::new(x0, y0, (rect.x1 - by.x1).max(x0), (rect.y1 - by.y1).max(y0))
}
