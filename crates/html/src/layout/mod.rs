//! Boxes, and where they lie.
//!
//! `build` makes the tree. `flow` sizes it through taffy, which calls back for lines, tables and
//! replaced elements. `place` then gives each box its rectangle on the canvas.

mod build;
mod convert;
mod counters;
mod flow;
mod grid;
mod inline;
mod letters;
mod place;
mod relative;
mod replaced;
mod table;
mod vertical;

use std::ops::{Index, IndexMut};
use std::sync::Arc;

use kurbo::{Insets, Point, Rect, Size, Vec2};
use multiplane_css::Style;
use multiplane_css::values::{Contain, ContentVisibility, Display, Float, Overflow, Position};
use multiplane_raster::GlyphRun;

pub(crate) use replaced::{Control, Replaced};

use crate::dom::NodeId;
use crate::frame::View;
use crate::style::Key;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct BoxId(usize);

#[derive(Debug)]
pub(crate) enum Kind {
    /// A block, flex or grid container, or a cell.
    Container,
    /// An anonymous box of lines.
    Lines,
    Inline,
    Text(String),
    Replaced(Replaced),
    /// A table with its captions.
    Table,
    /// A row, or a group of rows.
    Rows,
    /// A column, or a group of columns.
    Columns,
}

/// The part of an inline box or of a text that lies on one line.
#[derive(Clone, Debug)]
pub(crate) struct Fragment {
    /// From the origin of the lines that hold it.
    pub rect: Rect,
    pub baseline: f64,
    /// Whether it has the box's left and right edges.
    pub edges: [bool; 2],
    /// Its glyphs, from the left end of its baseline.
    pub glyphs: Option<GlyphRun>,
}

#[derive(Debug)]
pub(crate) struct LayoutBox {
    /// An anonymous box and a text have none.
    pub key: Option<Key>,
    pub style: Arc<Style>,
    pub kind: Kind,
    pub parent: Option<BoxId>,
    pub children: Vec<BoxId>,
    /// The border box on the canvas, scrolled but not transformed.
    pub rect: Rect,
    pub margin: Insets,
    pub border: Insets,
    pub padding: Insets,
    /// The room that a table's captions take.
    pub captions: Insets,
    pub fragments: Vec<Fragment>,
    /// What fragments are measured from, on the canvas.
    pub fragment_origin: Point,
    /// The box that it scrolls and is clipped with. It is the parent unless the box is out of flow.
    pub containing_block: Option<BoxId>,
    pub scroll: Vec2,
    /// Whether its `overflow` went to the viewport.
    pub gave_overflow: bool,
}

#[derive(Debug, Default)]
pub(crate) struct Tree(Vec<LayoutBox>);

impl Index<BoxId> for Tree {
    type Output = LayoutBox;

    fn index(&self, id: BoxId) -> &LayoutBox {
        &self.0[id.0]
    }
}

impl IndexMut<BoxId> for Tree {
    fn index_mut(&mut self, id: BoxId) -> &mut LayoutBox {
        &mut self.0[id.0]
    }
}

impl Tree {
    /// The anonymous box that stands for the viewport.
    pub(crate) const VIEWPORT: BoxId = BoxId(0);

    /// Lays out the children of `node` in a viewport of this size.
    pub(crate) fn new(view: View<'_>, node: NodeId, size: Size) -> Self {
        let mut tree = build::build(view, node);
        flow::Flow::new(view, &mut tree, size).run();
        tree
    }

    pub(crate) fn ids(&self) -> impl Iterator<Item = BoxId> + use<> {
        (0..self.0.len()).map(BoxId)
    }

    /// The boxes around one, nearest first.
    pub(crate) fn ancestors(&self, id: BoxId) -> impl Iterator<Item = BoxId> {
        std::iter::successors(self[id].parent, |&id| self[id].parent)
    }

    /// The box of the nearest element or pseudo-element around one.
    pub(crate) fn parent_element(&self, id: BoxId) -> Option<BoxId> {
        self.ancestors(id).find(|&id| self[id].key.is_some())
    }

    fn add(&mut self, key: Option<Key>, style: Arc<Style>, kind: Kind) -> BoxId {
        self.0.push(LayoutBox {
            key,
            style,
            kind,
            parent: None,
            children: Vec::new(),
            rect: Rect::ZERO,
            margin: Insets::ZERO,
            border: Insets::ZERO,
            padding: Insets::ZERO,
            captions: Insets::ZERO,
            fragments: Vec::new(),
            fragment_origin: Point::ZERO,
            containing_block: None,
            scroll: Vec2::ZERO,
            gave_overflow: false,
        });
        BoxId(self.0.len() - 1)
    }

    fn add_anonymous(&mut self, parent: &Style, display: Display, kind: Kind) -> BoxId {
        let mut style = parent.inherit();
        Arc::make_mut(&mut style.flow).display = display;
        self.add(None, Arc::new(style), kind)
    }

    fn adopt(&mut self, parent: BoxId, children: Vec<BoxId>) {
        children
            .iter()
            .for_each(|&child| self[child].parent = Some(parent));
        self[parent].children = children;
    }
}

impl LayoutBox {
    /// `static` for a text, which borrows its parent's style.
    pub(crate) fn position(&self) -> Position {
        if self.key.is_some() {
            self.style.flow.position
        } else {
            Position::Static
        }
    }

    fn is_marker(&self) -> bool {
        matches!(
            self.key,
            Some((_, Some(multiplane_css::PseudoElement::Marker)))
        )
    }

    fn is_grid(&self) -> bool {
        self.is_display(Display::Grid) || self.is_display(Display::InlineGrid)
    }

    pub(crate) fn is_floated(&self) -> bool {
        self.key.is_some() && self.style.flow.float != Float::None
    }

    pub(crate) fn is_in_flow(&self) -> bool {
        !self.is_floated() && !self.position().is_out_of_flow()
    }

    pub(crate) fn is_inline_level(&self) -> bool {
        matches!(self.kind, Kind::Text(_)) || self.style.flow.display.is_inline_level()
    }

    pub(crate) fn is_transformable(&self) -> bool {
        self.key.is_some() && !matches!(self.kind, Kind::Inline | Kind::Columns)
    }

    pub(crate) fn containment(&self) -> Contain {
        let (mut contain, skips) = (
            self.style.flow.contain,
            self.style.flow.content_visibility != ContentVisibility::Visible,
        );
        (contain.layout, contain.paint) = (contain.layout || skips, contain.paint || skips);
        if self.is_transformable() && !matches!(self.kind, Kind::Rows) {
            contain
        } else {
            Contain::default()
        }
    }

    /// The used `overflow`, across and down.
    pub(crate) fn overflow(&self) -> [Overflow; 2] {
        let applies = self.key.is_some()
            && !self.gave_overflow
            && matches!(self.kind, Kind::Container | Kind::Table);
        if applies {
            [self.style.flow.overflow_x, self.style.flow.overflow_y]
        } else {
            [Overflow::Visible; 2]
        }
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

    fn is_display(&self, display: Display) -> bool {
        !matches!(self.kind, Kind::Text(_)) && self.style.flow.display == display
    }
}

/// Moves the sides inward, until they meet.
pub(crate) fn inset(rect: Rect, by: Insets) -> Rect {
    let (x0, y0) = (rect.x0 + by.x0, rect.y0 + by.y0);
    Rect::new(x0, y0, (rect.x1 - by.x1).max(x0), (rect.y1 - by.y1).max(y0))
}
