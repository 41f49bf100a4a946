//! The markers of list items (CSS Lists 3 §3).

use std::sync::Arc;

use multiplane_css::values::{
    Content, CounterStyle, Direction, Display, LengthPercentage, ListStylePosition, ListStyleType,
    Size, TextAlign, WhiteSpaceCollapse,
};
use multiplane_css::{PseudoElement, Style};

use super::build::Builder;
use super::counter_style::representation;
use super::{BoxId, Kind, Replaced};
use crate::dom::NodeId;
use crate::style::Key;

// Chromium draws the symbols itself. These are the widths in ems that they take of a line, with the
// gap after them.
const BULLET_WIDTH: f32 = 1.36;
const DISCLOSURE_WIDTH: f32 = 1.06;

impl Builder<'_, '_> {
    /// The box for an item's `list-style-image`, in a marker with this style.
    fn marker_image(&mut self, item: &Style, marker: &Style) -> Option<BoxId> {
        /// What Chromium leaves between the image and the item's content.
        const GAP: LengthPercentage = LengthPercentage::px(7.0);

        let image = self.resolver.list_style_image(item)?;
        let kind = Kind::Replaced(Box::new(Replaced::Image(image)));
        let id = self.tree.add_anonymous(marker, Display::Inline, kind);

        let margin = Arc::make_mut(&mut Arc::make_mut(&mut self.tree[id].style).margin);
        match item.text.direction {
            Direction::Ltr => margin.right = Some(GAP),
            Direction::Rtl => margin.left = Some(GAP),
        }
        Some(id)
    }

    /// The box for a bullet or a triangle that lies on the first line, and moves the text after it.
    fn inside_symbol(&mut self, item: &Style, marker: &Arc<Style>) -> Option<BoxId> {
        use CounterStyle::{Circle, Disc, DisclosureClosed, DisclosureOpen, Square};

        let ListStyleType::Counter(kind) = item.inherited.list_style_type else {
            return None;
        };
        let ems = match kind {
            _ if item.inherited.list_style_position == ListStylePosition::Outside => return None,
            Disc | Circle | Square => BULLET_WIDTH,
            DisclosureOpen | DisclosureClosed => DISCLOSURE_WIDTH,
            _ => return None,
        };
        let symbol = match (kind, item.text.direction) {
            (DisclosureClosed, Direction::Rtl) => "◄".into(),
            _ => representation(0, kind),
        };

        let mut style = marker.inherit();
        let width = LengthPercentage::px((ems * marker.font.size).into());
        Arc::make_mut(&mut style.size).width = Size::Value(width);
        Arc::make_mut(&mut style.flow).display = Display::InlineBlock;
        let text = Arc::make_mut(&mut style.text);
        text.align = TextAlign::Start;
        text.indent = LengthPercentage::ZERO;

        let style = Arc::new(style);
        let id = self.tree.add(None, style.clone(), Kind::Container);
        let text = self.short_text(symbol, style);
        self.tree.fill(id, vec![text]);
        Some(id)
    }

    pub(super) fn marker(&mut self, node: NodeId, item: &Style, boxes: &mut Vec<BoxId>) {
        let key = Key::pseudo_element(node, PseudoElement::Marker);
        let (display, kind) = match item.inherited.list_style_position {
            ListStylePosition::Outside => (Display::InlineBlock, Kind::Container),
            _ => (Display::Inline, Kind::Inline),
        };

        // A marker cannot be floated, positioned or displayed in another way.
        let mut style = match self.resolver.styles.get(key) {
            Some(style) => (**style).clone(),
            None => item.inherit(),
        };
        style.flow = Style::initial().flow.clone();
        Arc::make_mut(&mut style.flow).display = display;
        Arc::make_mut(&mut style.text).white_space_collapse = WhiteSpaceCollapse::Preserve;
        let style = Arc::new(style);

        let mut children = Vec::new();
        if !matches!(style.generated.content, Content::Normal) {
            self.generated(node, &style, &mut children);
        } else if let Some(image) = self.marker_image(item, &style) {
            children.push(image);
        } else if let Some(symbol) = self.inside_symbol(item, &style) {
            children.push(symbol);
        } else {
            let text = self.counters.marker(&item.inherited.list_style_type);
            if !text.is_empty() {
                children.push(self.short_text(text, style.clone()));
            }
        }

        if !children.is_empty() {
            let id = self.tree.add(Some(key), style, kind);
            self.tree.fill(id, children);
            boxes.push(id);
        }
    }
}
