//! Makes the boxes of elements, with their generated content.

use std::sync::Arc;

use multiplane_css::values::{
    Contain, Content, ContentItem, ContentVisibility, Display, Image, LengthPercentage, Overflow,
    Size, Visibility,
};
use multiplane_css::{PseudoElement, Style};

use super::counters::Counters;
use super::references::Decoration;
use super::svg::Nesting;
use super::tree::{CanvasBackground, Markup};
use super::{
    BoxId, BoxTree, CanvasStyle, Kind, Replaced, Resolver, Role, Scroll, Tag, has_background,
};
use crate::dom::NodeId;
use crate::limits::price;
use crate::style::{Control, Key};
use crate::warning::Place;

/// Each method adds the boxes that it makes to a list, which becomes the children of a box.
pub(super) struct Builder<'r, 'a> {
    pub resolver: &'r mut Resolver<'a>,
    pub tree: BoxTree,
    pub counters: Counters,
    /// The SVG references that led here, if this is inside a `<foreignObject>`.
    nesting: Nesting,
}

impl Resolver<'_> {
    /// The boxes for the children of `node`, in a viewport.
    pub(super) fn box_tree(&mut self, node: NodeId, nesting: Nesting) -> BoxTree {
        let style = match self.styles.of(node) {
            Some(style) => style.clone(),
            None => Arc::new(Style::initial().clone()),
        };
        let mut tree = BoxTree::new(self.document.quirks);
        let viewport = tree.add_anonymous(&style, Display::FlowRoot, Kind::Container);

        let mut builder = Builder {
            resolver: self,
            tree,
            counters: Counters::default(),
            nesting,
        };
        let mut children = Vec::new();
        builder.children(Key::element(node), &style, 0, &mut children);
        let mut tree = builder.tree;

        // A page that will be refused is not worth laying out.
        self.allowance.boxes.spend(tree.boxes.len());
        if self.is_past_a_limit() {
            tree.boxes.truncate(1);
            children.clear();
        }
        tree.fill(viewport, children);

        if node == NodeId::DOCUMENT {
            tree.canvas = self.canvas_style(&tree);
            if let Some(&offset) = self.styles.document.states.scrolls.get(&None) {
                tree.scrolls.push(Scroll {
                    id: viewport,
                    offset,
                });
            }
        }
        for index in 0..tree.boxes.len() {
            self.complete(&mut tree, BoxId(index));
        }
        tree
    }

    fn is_past_a_limit(&self) -> bool {
        let place = Place::file(self.parsed.source.name.clone());
        self.loader.check_limits(&place).is_err() || self.allowance.check(&place).is_err()
    }

    /// Gives an element's box all that later stages would otherwise ask of the document.
    fn complete(&mut self, tree: &mut BoxTree, id: BoxId) {
        let Some(key) = tree[id].key else {
            return;
        };
        let parent = tree.parent_element(id).map(|parent| &tree[parent]);
        let role = Role::of(&tree[id], parent);

        if key.pseudo.is_none()
            && let Some(&offset) = self.styles.document.states.scrolls.get(&Some(key.node))
        {
            tree.scrolls.push(Scroll { id, offset });
        }
        if key.pseudo.is_none() && self.document.target() == Some(key.node) {
            tree.target.get_or_insert(id);
        }

        let paints_canvas = matches!(tree.canvas.background, Some(found) if found.source == id);
        let own = &mut tree[id];
        let is_shown = own.style.inherited.visibility == Visibility::Visible;
        let decoration = if is_shown || paints_canvas {
            Decoration::Drawn
        } else {
            Decoration::NotDrawn
        };

        own.role = role;
        own.markup = self.markup(key, &own.style);
        own.references = self.references(&own.style, decoration);
        own.animated = self.styles.animated(key).cloned();
        if self.is_rendered_legend(tree, id) {
            tree[id].markup.tag = Tag::RenderedLegend;
        }
    }

    fn markup(&self, key: Key, style: &Style) -> Markup {
        let tag = match self.document.html_name(key.node) {
            Some("html") => Tag::Html,
            Some("body") => Tag::Body,
            Some("br") => Tag::Br,
            Some("fieldset") if key.pseudo.is_none() => Tag::Fieldset,
            _ => Tag::Other,
        };
        let mut markup = Markup {
            line: self.parsed.line_of(key.node),
            tag,
            ..Markup::default()
        };
        self.mark_control(key, style, &mut markup);
        if key.pseudo.is_some() {
            return markup;
        }

        let span = |name| {
            let text = self.document.attribute(key.node, name).unwrap_or("");
            text.trim().parse().unwrap_or(1)
        };
        match style.flow.display {
            Display::TableCell => {
                markup.column_span = span("colspan");
                markup.row_span = span("rowspan");
            }
            Display::TableColumn | Display::TableColumnGroup => markup.column_span = span("span"),
            _ => {}
        }
        markup
    }

    fn canvas_style(&self, tree: &BoxTree) -> CanvasStyle {
        let Some(root) = self.document.root_element() else {
            return CanvasStyle::default();
        };
        CanvasStyle {
            is_dark: matches!(self.styles.of(root), Some(style) if style.text.is_dark),
            background: self.canvas_background(tree, root),
        }
    }

    /// The root's background covers the canvas, or the body's if the root has none.
    fn canvas_background(&self, tree: &BoxTree, root: NodeId) -> Option<CanvasBackground> {
        let root = child_box(tree, BoxId::VIEWPORT, root)?;
        if has_background(&tree[root].style) {
            return Some(CanvasBackground { root, source: root });
        }

        // Containment on either keeps the body's background to itself (CSS Containment 2 §2).
        let body = child_box(tree, root, self.document.body()?)?;
        let is_contained = |id: BoxId| tree[id].containment() != Contain::default();
        if is_contained(root) || is_contained(body) {
            return None;
        }
        Some(CanvasBackground { root, source: body })
    }
}

/// The box of `node` among the children of `parent`, looking through one anonymous box.
fn child_box(tree: &BoxTree, parent: BoxId, node: NodeId) -> Option<BoxId> {
    let is_wanted = |id: &BoxId| tree[*id].key == Some(Key::element(node));
    for child in &tree[parent].children {
        if is_wanted(child) {
            return Some(*child);
        }
        if tree[*child].key.is_none()
            && let Some(found) = tree[*child].children.iter().copied().find(is_wanted)
        {
            return Some(found);
        }
    }
    None
}

impl Builder<'_, '_> {
    /// How many more boxes may be made. The last is one too many, which gets the page refused.
    fn room(&self) -> usize {
        let allowed = self.resolver.allowance.boxes.left() as usize;
        let made = self.tree.boxes.len();
        allowed.saturating_add(1).saturating_sub(made)
    }

    /// One box of text, which is not counted or cut into runs.
    pub(super) fn short_text(&mut self, text: impl Into<String>, style: Arc<Style>) -> BoxId {
        self.tree.add(None, style, Kind::Text(text.into()))
    }

    fn text(&mut self, text: &str, style: &Arc<Style>, boxes: &mut Vec<BoxId>) {
        if self.resolver.allowance.content.spend(text.len()) {
            if self.resolver.synthesizes_capitals(style) {
                self.tree.add_small_caps(text, style, self.room(), boxes);
            } else {
                boxes.push(self.tree.add(None, style.clone(), Kind::Text(text.into())));
            }
        }
    }

    pub(super) fn children(
        &mut self,
        key: Key,
        style: &Arc<Style>,
        depth: usize,
        boxes: &mut Vec<BoxId>,
    ) {
        let document = self.resolver.document;
        for child in document.children(key.node) {
            if self.room() == 0 {
                return;
            }
            if Key::of_slot(document, key.node, child) != key {
                continue;
            }
            match document.text(child) {
                Some(text) => self.text(text, style, boxes),
                None => self.element(Key::element(child), depth + 1, boxes),
            }
        }
    }

    pub(super) fn element(&mut self, key: Key, depth: usize, boxes: &mut Vec<BoxId>) {
        let styles = self.resolver.styles;
        let Some(style) = styles.get(key) else {
            return;
        };
        if !self.is_displayed(key, style) {
            return;
        }
        self.counters.visit(style, depth);
        let meter = &self.resolver.allowance.meter;
        meter.charge(depth as u64 * price::ANCESTOR);

        let is_element = key.pseudo.is_none();
        let has_box = style.flow.display != Display::Contents;
        if is_element && let Some(replaced) = self.resolver.replaced(key.node, style, self.nesting)
        {
            if has_box {
                let kind = Kind::Replaced(Box::new(replaced));
                boxes.push(self.tree.add(Some(key), style.clone(), kind));
            }
            return;
        }
        if !has_box {
            self.content(key, style, depth, boxes);
            return;
        }

        if is_element && self.resolver.document.html_name(key.node) == Some("br") {
            boxes.push(self.tree.add_line_break(key, style));
            return;
        }

        let mut adjusted = None;
        if is_element {
            let legend = self.resolver.blockified_legend(key.node, style);
            adjusted = legend.or_else(|| self.resolver.control_style(key.node, style));
        }
        let style = adjusted.as_ref().unwrap_or(style);

        let kind = self.kind(key, style);
        let is_container = matches!(kind, Kind::Container);
        let id = self.tree.add(Some(key), style.clone(), kind);
        self.tree[id].gave_overflow = is_element && self.gives_overflow(key.node);

        let mut children = Vec::new();
        let is_skipped = is_container && style.flow.content_visibility == ContentVisibility::Hidden;
        if !is_skipped {
            self.content(key, style, depth, &mut children);
        }
        if is_element && self.resolver.document.html_name(key.node) == Some("fieldset") {
            self.resolver.fill_fieldset(&mut self.tree, id, children);
        } else {
            self.tree.fill(id, children);
        }

        let first_letter = Key::pseudo_element(key.node, PseudoElement::FirstLetter);
        if is_element
            && is_container
            && !style.flow.display.is_flex_or_grid()
            && let Some(letter_style) = styles.get(first_letter)
        {
            self.tree.split_first_letter(id, first_letter, letter_style);
        }

        self.warn_of_gaps(key.node, id);
        boxes.push(id);
    }

    fn is_displayed(&self, key: Key, style: &Style) -> bool {
        if style.flow.display == Display::None {
            return false;
        }
        // Of SVG's elements only `<svg>` can stand among boxes, and none has pseudo-elements.
        let svg_name = self.resolver.document.svg_name(key.node);
        match key.pseudo {
            None => matches!(svg_name, None | Some("svg")),
            Some(PseudoElement::DetailsContent) => true,
            Some(_) => svg_name.is_none() && matches!(style.generated.content, Content::Items(_)),
        }
    }

    fn kind(&self, key: Key, style: &Style) -> Kind {
        let name = self.resolver.document.html_name(key.node);
        let is_control = matches!(
            name,
            Some("button" | "fieldset" | "input" | "meter" | "progress" | "select" | "textarea")
        );
        match style.flow.display {
            _ if is_control && key.pseudo.is_none() => Kind::Container,
            Display::Inline => Kind::Inline,
            Display::Table | Display::InlineTable => Kind::Table,
            Display::TableRow
            | Display::TableRowGroup
            | Display::TableHeaderGroup
            | Display::TableFooterGroup => Kind::Rows,
            Display::TableColumn | Display::TableColumnGroup => Kind::Columns,
            _ => Kind::Container,
        }
    }

    /// Whether an element's `overflow` applies to the viewport instead (CSS Overflow §3.3).
    fn gives_overflow(&self, node: NodeId) -> bool {
        let document = self.resolver.document;
        let Some(root) = document.root_element() else {
            return false;
        };
        if node == root {
            return true;
        }

        let is_body = document.html_name(node) == Some("body") && document.body() == Some(node);
        if is_body && let Some(root_style) = self.resolver.styles.of(root) {
            return root_style.flow.overflow_x == Overflow::Visible
                && root_style.flow.overflow_y == Overflow::Visible;
        }
        false
    }

    /// Warns of what a box asks for and will not get.
    fn warn_of_gaps(&self, node: NodeId, id: BoxId) {
        let own = &self.tree[id];
        let is_in_flow = |&&child: &&BoxId| self.tree[child].is_in_flow();
        let stacks_boxes = || own.children.iter().filter(is_in_flow).count() > 1;

        let (source, message) = match own.kind {
            Kind::Container | Kind::Table if own.is_vertical() && stacks_boxes() => (
                "writing-mode",
                "boxes in a vertical `writing-mode` are stacked as in a horizontal one",
            ),
            _ => return,
        };
        self.resolver
            .warn_of_unsupported(node, source, message.into());
    }

    /// What is inside an element or a pseudo-element.
    fn content(&mut self, key: Key, style: &Arc<Style>, depth: usize, boxes: &mut Vec<BoxId>) {
        let node = key.node;
        if key.pseudo == Some(PseudoElement::DetailsContent) {
            self.children(key, style, depth, boxes);
            self.counters.leave(depth);
            return;
        }
        if key.pseudo.is_some() {
            self.generated(node, style, boxes);
            return;
        }
        if style.flow.display == Display::ListItem {
            self.marker(node, style, boxes);
        }

        let document = self.resolver.document;
        if let Some(control) = self.resolver.control(node)
            && control != Control::Button
        {
            self.control_content(node, control, style, depth, boxes);
        } else if document.html_name(node) == Some("img") {
            self.text(document.attribute(node, "alt").unwrap_or(""), style, boxes);
        } else {
            let before = Key::pseudo_element(node, PseudoElement::Before);
            let after = Key::pseudo_element(node, PseudoElement::After);
            self.element(before, depth + 1, boxes);
            let details_content = Key::pseudo_element(node, PseudoElement::DetailsContent);
            self.children(key, style, depth, boxes);
            self.element(details_content, depth + 1, boxes);
            self.element(after, depth + 1, boxes);
        }
        self.counters.leave(depth);
    }

    /// What the `content` property makes.
    pub(super) fn generated(&mut self, node: NodeId, style: &Arc<Style>, boxes: &mut Vec<BoxId>) {
        let Content::Items(items) = &style.generated.content else {
            return;
        };
        for item in items.iter() {
            if self.room() == 0 || self.resolver.allowance.content.is_exceeded() {
                return;
            }
            let text = match item {
                ContentItem::String(text) => text.to_string(),
                ContentItem::Attribute(name) => {
                    let value = self.resolver.document.attribute(node, name);
                    value.unwrap_or("").into()
                }
                ContentItem::Counter(name, kind) => self.counters.counter(name, *kind),
                ContentItem::Counters(name, separator, kind) => {
                    self.counters.counters(name, separator, *kind)
                }
                ContentItem::Quote(quote) => self.counters.quote(*quote, style),
                ContentItem::Image(image) => {
                    self.generated_image(image, style, boxes);
                    continue;
                }
            };
            self.text(&text, style, boxes);
        }
    }

    fn generated_image(&mut self, image: &Image, style: &Style, boxes: &mut Vec<BoxId>) {
        let Some(loaded) = self.resolver.content_image(image, style) else {
            return;
        };
        let kind = Kind::Replaced(Box::new(Replaced::Image(loaded)));
        let id = self.tree.add_anonymous(style, Display::Inline, kind);

        // A gradient has no size, and fills the pseudo-element.
        if matches!(image, Image::Gradient(_)) {
            let size = Arc::make_mut(&mut Arc::make_mut(&mut self.tree[id].style).size);
            size.width = Size::Value(LengthPercentage::percent(100.0));
            size.height = size.width.clone();
        }
        boxes.push(id);
    }
}
