//! The box tree (CSS Display 3 §1).

use std::ops::{Index, IndexMut};
use std::sync::Arc;

use kurbo::Vec2;
use multiplane_css::values::{
    ClipMargin, Contain, Display, Float, GeometryBox, Overflow, Position, WritingMode,
};
use multiplane_css::{Animated, PseudoElement, Style};

use super::{References, Replaced, Role, Widget};
use crate::dom::Quirks;
use crate::style::Key;

/// A box's place in its [`BoxTree`], and in the fragment tree that layout makes of that.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct BoxId(pub usize);

impl BoxId {
    /// The anonymous box that stands for the viewport.
    pub(crate) const VIEWPORT: Self = Self(0);
}

#[derive(Clone, Debug)]
pub(crate) enum Kind {
    /// A block, flex or grid container, or a cell.
    Container,
    /// An anonymous box of lines.
    Lines,
    Inline,
    Text(String),
    Replaced(Box<Replaced>),
    /// A table with its captions.
    Table,
    /// A row, or a group of rows.
    Rows,
    /// A column, or a group of columns.
    Columns,
}

/// The HTML elements that are laid out by rules which CSS does not express.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Tag {
    Html,
    Body,
    Br,
    Fieldset,
    /// The legend that its fieldset draws across its border.
    RenderedLegend,
    Button,
    /// A control that shows one line of text, in the middle of its height.
    Field,
    Slider,
    OtherControl,
    /// The hidden box that gives a control its width, which is rounded up to a whole pixel.
    Sizer,
    Other,
}

impl Tag {
    pub(crate) fn is_control(self) -> bool {
        matches!(
            self,
            Self::Button | Self::Field | Self::Slider | Self::OtherControl
        )
    }
}

/// What later stages need to know of a box's element, besides its style.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Markup {
    /// Where the element stands, for warnings.
    pub line: u32,
    pub tag: Tag,
    /// The width of a control's content, if what it shows does not decide that.
    pub field_width: Option<f32>,
    /// The same for its height.
    pub field_height: Option<f32>,
    /// Whether a percentage width takes away even the min-content width of its content.
    pub is_squeezable: bool,
    pub widget: Widget,
    /// The columns that a cell or a column spans.
    pub column_span: usize,
    /// The rows that a cell spans. Zero is the rest of its group.
    pub row_span: usize,
}

impl Default for Markup {
    fn default() -> Self {
        Self {
            line: 1,
            tag: Tag::Other,
            field_width: None,
            field_height: None,
            is_squeezable: false,
            widget: Widget::default(),
            column_span: 1,
            row_span: 1,
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct CssBox {
    /// An anonymous box and a text have none.
    pub key: Option<Key>,
    pub style: Arc<Style>,
    pub kind: Kind,
    pub parent: Option<BoxId>,
    pub children: Vec<BoxId>,
    pub role: Role,
    pub markup: Markup,
    pub references: References,
    /// How its style changes with time, if it does.
    pub animated: Option<Arc<Animated>>,
    /// Whether its `overflow` went to the viewport.
    pub gave_overflow: bool,
}

/// What the root element gives to the canvas.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct CanvasStyle {
    /// Whether its colour scheme is dark.
    pub is_dark: bool,
    pub background: Option<CanvasBackground>,
}

/// The background that covers the canvas (CSS Backgrounds 3 §2.11).
#[derive(Clone, Copy, Debug)]
pub(crate) struct CanvasBackground {
    /// The root's box, which it is positioned in.
    pub root: BoxId,
    /// The box whose style it comes from: the root's or the body's.
    pub source: BoxId,
}

/// How far the visitor wants a box scrolled.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Scroll {
    pub id: BoxId,
    pub offset: Vec2,
}

/// The boxes in one viewport: that of a document, or of a `<foreignObject>`.
#[derive(Clone, Debug)]
pub(crate) struct BoxTree {
    /// By their [`BoxId`].
    pub boxes: Vec<CssBox>,
    pub quirks: Quirks,
    pub canvas: CanvasStyle,
    pub scrolls: Vec<Scroll>,
    /// The box of the `:target`, which is scrolled into view.
    pub target: Option<BoxId>,
}

impl Index<BoxId> for BoxTree {
    type Output = CssBox;

    fn index(&self, id: BoxId) -> &CssBox {
        &self.boxes[id.0]
    }
}

impl IndexMut<BoxId> for BoxTree {
    fn index_mut(&mut self, id: BoxId) -> &mut CssBox {
        &mut self.boxes[id.0]
    }
}

impl BoxTree {
    pub(super) fn new(quirks: Quirks) -> Self {
        Self {
            boxes: Vec::new(),
            quirks,
            canvas: CanvasStyle::default(),
            scrolls: Vec::new(),
            target: None,
        }
    }

    /// The box of the nearest element or pseudo-element around one.
    pub(super) fn parent_element(&self, id: BoxId) -> Option<BoxId> {
        let mut parent = self[id].parent?;
        while self[parent].key.is_none() {
            parent = self[parent].parent?;
        }
        Some(parent)
    }

    pub(super) fn add(&mut self, key: Option<Key>, style: Arc<Style>, kind: Kind) -> BoxId {
        self.boxes.push(CssBox {
            key,
            style,
            kind,
            parent: None,
            children: Vec::new(),
            role: Role::default(),
            markup: Markup::default(),
            references: References::default(),
            animated: None,
            gave_overflow: false,
        });
        BoxId(self.boxes.len() - 1)
    }

    pub(super) fn add_anonymous(&mut self, parent: &Style, display: Display, kind: Kind) -> BoxId {
        let mut style = parent.inherit();
        Arc::make_mut(&mut style.flow).display = display;
        self.add(None, Arc::new(style), kind)
    }

    pub(super) fn adopt(&mut self, parent: BoxId, children: Vec<BoxId>) {
        for &child in &children {
            self[child].parent = Some(parent);
        }
        self[parent].children = children;
    }
}

impl CssBox {
    /// `static` for a text, which borrows its parent's style.
    pub(crate) fn position(&self) -> Position {
        if self.key.is_some() {
            self.style.flow.position
        } else {
            Position::Static
        }
    }

    pub(crate) fn is_marker(&self) -> bool {
        matches!(self.key, Some(key) if key.pseudo == Some(PseudoElement::Marker))
    }

    pub(crate) fn is_display(&self, display: Display) -> bool {
        !matches!(self.kind, Kind::Text(_)) && self.style.flow.display == display
    }

    pub(crate) fn is_grid(&self) -> bool {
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

    pub(crate) fn is_vertical(&self) -> bool {
        self.style.text.writing_mode != WritingMode::HorizontalTb
    }

    pub(crate) fn is_transformable(&self) -> bool {
        self.key.is_some() && !matches!(self.kind, Kind::Inline | Kind::Columns)
    }

    /// What it shows, if it is a replaced box.
    pub(crate) fn replaced(&self) -> Option<&Replaced> {
        match &self.kind {
            Kind::Replaced(replaced) => Some(replaced),
            _ => None,
        }
    }

    /// The kinds of containment that apply to it.
    pub(crate) fn containment(&self) -> Contain {
        if !self.is_transformable() || matches!(self.kind, Kind::Rows) {
            return Contain::default();
        }

        self.style.containment()
    }

    pub(crate) fn is_scroll_container(&self) -> bool {
        // If either axis scrolls, the other is computed to scroll too.
        let [horizontal, _] = self.overflow();
        horizontal.scrolls()
    }

    /// Its `overflow-clip-margin`, unless that leaves the clip at the padding box.
    pub(crate) fn clip_margin(&self) -> Option<ClipMargin> {
        let margin = self.style.flow.overflow_clip_margin;
        let is_initial = margin.edge == GeometryBox::PaddingBox && margin.offset == 0.0;
        if is_initial || self.is_scroll_container() {
            return None;
        }
        Some(margin)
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
}

pub(crate) fn has_background(style: &Style) -> bool {
    let [.., alpha] = style.background.color.resolve(style.text.color).to_array();
    alpha > 0.0 || style.background.image.iter().any(Option::is_some)
}
