//! Makes the tree of boxes, with the anonymous ones that CSS calls for.

use std::sync::Arc;

use multiplane_css::values::{
    BorderCollapse, Content, ContentItem, ContentVisibility, Display, Image, ListStylePosition,
    Overflow, Size, TextAlign, WhiteSpaceCollapse,
};
use multiplane_css::{PseudoElement, Style};

use super::counters::Counters;
use super::{BoxId, Kind, Replaced, Tree, replaced};
use crate::WarningKind;
use crate::dom::NodeId;
use crate::frame::View;
use crate::style::Key;

struct Builder<'a> {
    view: View<'a>,
    tree: Tree,
    counters: Counters,
}

/// The boxes for the children of `node`, in a viewport.
pub(super) fn build(view: View<'_>, node: NodeId) -> Tree {
    let mut builder = Builder {
        view,
        tree: Tree::default(),
        counters: Counters::default(),
    };
    let style = view
        .styles
        .of(node)
        .cloned()
        .unwrap_or_else(|| Arc::new(Style::initial().clone()));
    let viewport = builder
        .tree
        .add_anonymous(&style, Display::FlowRoot, Kind::Container);
    let mut children = Vec::new();
    builder.children(node, &style, 0, &mut children);
    if !view.pass.boxes.spend(builder.tree.0.len()) || view.check_limits().is_err() {
        builder.tree.0.truncate(1);
        children.clear();
    }
    builder.fill(viewport, children);
    builder.tree
}

impl Builder<'_> {
    fn text(&mut self, text: impl Into<String>, style: &Arc<Style>) -> BoxId {
        self.tree.add(None, style.clone(), Kind::Text(text.into()))
    }

    /// How many more boxes the page may have.
    fn room(&self) -> usize {
        (self.view.pass.boxes.left() as usize)
            .saturating_add(1)
            .saturating_sub(self.tree.0.len())
    }

    fn add_text(&mut self, text: &str, style: &Arc<Style>, boxes: &mut Vec<BoxId>) {
        if self.view.pass.content.spend(text.len()) {
            self.tree.add_text(text, style, self.room(), boxes);
        }
    }

    fn children(&mut self, node: NodeId, style: &Arc<Style>, depth: usize, boxes: &mut Vec<BoxId>) {
        let document = self.view.document;
        for child in document.children(node) {
            if self.room() == 0 {
                return;
            }
            match document.text(child) {
                Some(text) => self.add_text(text, style, boxes),
                None => self.element((child, None), depth + 1, boxes),
            }
        }
    }

    /// Whether an element's `overflow` applies to the viewport instead (CSS Overflow §3.3).
    fn gives_overflow(&self, node: NodeId) -> bool {
        let (document, root) = (self.view.document, self.view.document.root_element());
        let is_visible = |style: &Arc<Style>| {
            style.flow.overflow_x == Overflow::Visible && style.flow.overflow_y == Overflow::Visible
        };
        let is_body = || document.html_name(node) == Some("body") && document.body() == Some(node);
        root == Some(node)
            || (is_body()
                && root
                    .and_then(|root| self.view.styles.of(root))
                    .is_some_and(is_visible))
    }

    fn element(&mut self, key @ (node, pseudo): Key, depth: usize, boxes: &mut Vec<BoxId>) {
        let Some(style) = self
            .view
            .styles
            .get(key)
            .filter(|style| style.flow.display != Display::None)
            .cloned()
        else {
            return;
        };
        let is_stray_svg = self
            .view
            .document
            .svg_name(node)
            .is_some_and(|name| name != "svg" || pseudo.is_some());
        if is_stray_svg
            || (pseudo.is_some() && !matches!(style.generated.content, Content::Items(_)))
        {
            return;
        }
        self.counters.visit(&style, depth);
        if pseudo.is_none()
            && let Some(replaced) = Replaced::of(self.view, node, &style)
        {
            return boxes.extend(
                (style.flow.display != Display::Contents)
                    .then(|| self.tree.add(Some(key), style, Kind::Replaced(replaced))),
            );
        }
        let is_control = pseudo.is_none()
            && matches!(
                self.view.document.html_name(node),
                Some("button" | "input" | "select" | "textarea")
            );
        let kind = match style.flow.display {
            Display::Contents => return self.content(key, &style, depth, boxes),
            _ if is_control => Kind::Container,
            Display::Inline => Kind::Inline,
            Display::Table | Display::InlineTable => Kind::Table,
            Display::TableRow
            | Display::TableRowGroup
            | Display::TableHeaderGroup
            | Display::TableFooterGroup => Kind::Rows,
            Display::TableColumn | Display::TableColumnGroup => Kind::Columns,
            _ => Kind::Container,
        };
        let is_skipped = style.flow.content_visibility == ContentVisibility::Hidden
            && matches!(kind, Kind::Container);
        let (id, mut children) = (self.tree.add(Some(key), style.clone(), kind), Vec::new());
        self.tree[id].gave_overflow = pseudo.is_none() && self.gives_overflow(node);
        if !is_skipped {
            self.content(key, &style, depth, &mut children);
        }
        self.fill(id, children);
        let letter = (node, Some(PseudoElement::FirstLetter));
        let is_block =
            matches!(self.tree[id].kind, Kind::Container) && !style.flow.display.is_flex_or_grid();
        if let Some(style) = self
            .view
            .styles
            .get(letter)
            .filter(|_| is_block && pseudo.is_none())
        {
            self.tree.split_first_letter(id, letter, style);
        }
        self.warn_of_gaps(node, id);
        boxes.push(id);
    }

    /// Warns of what a box asks for and will not get.
    fn warn_of_gaps(&self, node: NodeId, id: BoxId) {
        let own = &self.tree[id];
        let in_flow = || {
            own.children
                .iter()
                .filter(|&&child| self.tree[child].is_in_flow())
        };
        let (background, size) = (&own.style.background, &own.style.size);
        let is_keyword = |size: &Size| !matches!(size, Size::Auto | Size::Value(_));
        let gap = match own.kind {
            Kind::Container | Kind::Table if own.is_vertical() && in_flow().count() > 1 => {
                "boxes in a vertical `writing-mode` are stacked as in a horizontal one"
            }
            Kind::Columns if *background != Style::initial().background => {
                "a table column's background is not drawn"
            }
            _ if [&size.min_width, &size.max_width]
                .into_iter()
                .any(is_keyword) =>
            {
                "a keyword such as `max-content` in `min-width` or `max-width` was ignored"
            }
            _ => return,
        };
        self.view.warn(
            WarningKind::Unsupported,
            node,
            format!("{gap} (see docs/support.md)"),
        );
    }

    fn content(
        &mut self,
        (node, pseudo): Key,
        style: &Arc<Style>,
        depth: usize,
        boxes: &mut Vec<BoxId>,
    ) {
        if pseudo.is_some() {
            return self.generated(node, style, boxes);
        }
        if style.flow.display == Display::ListItem {
            self.marker(node, style, boxes);
        }
        if self.view.document.html_name(node) == Some("br") {
            let mut preserving = (**style).clone();
            Arc::make_mut(&mut preserving.text).white_space_collapse =
                WhiteSpaceCollapse::PreserveBreaks;
            boxes.push(self.text("\n", &Arc::new(preserving)));
        } else if let Some((text, is_placeholder)) = replaced::label(self.view, node) {
            let placeholder = self
                .view
                .styles
                .get((node, Some(PseudoElement::Placeholder)))
                .filter(|_| is_placeholder);
            let span = self.tree.add_anonymous(
                placeholder.unwrap_or(style),
                Display::Inline,
                Kind::Inline,
            );
            // A field with nothing in it still has a line.
            let text = self.text(text + "\u{200b}", &self.tree[span].style.clone());
            self.tree.adopt(span, vec![text]);
            boxes.push(span);
        } else {
            self.element((node, Some(PseudoElement::Before)), depth + 1, boxes);
            self.children(node, style, depth, boxes);
            self.element((node, Some(PseudoElement::After)), depth + 1, boxes);
        }
        self.counters.leave(depth);
    }

    fn generated(&mut self, node: NodeId, style: &Arc<Style>, boxes: &mut Vec<BoxId>) {
        let Content::Items(items) = &style.generated.content else {
            return;
        };
        for item in items.iter() {
            if self.room() == 0 || self.view.pass.content.is_exceeded() {
                return;
            }
            let text = match item {
                ContentItem::String(text) => text.to_string(),
                ContentItem::Attribute(name) => self
                    .view
                    .document
                    .attribute(node, name)
                    .unwrap_or("")
                    .into(),
                ContentItem::Counter(name, kind) => {
                    self.counters.texts(name, *kind).pop().unwrap_or_default()
                }
                ContentItem::Counters(name, separator, kind) => {
                    self.counters.texts(name, *kind).join(separator)
                }
                ContentItem::Quote(quote) => self.counters.quote(*quote, style),
                ContentItem::Image(Image::Url(url)) => {
                    let image = self.view.loader.image(&url.text, &url.location);
                    boxes.extend(image.map(|image| {
                        self.tree.add_anonymous(
                            style,
                            Display::Inline,
                            Kind::Replaced(Replaced::Image(image)),
                        )
                    }));
                    continue;
                }
                ContentItem::Image(Image::Gradient(_)) => continue,
            };
            self.add_text(&text, style, boxes);
        }
    }

    fn marker(&mut self, node: NodeId, item: &Arc<Style>, boxes: &mut Vec<BoxId>) {
        let key = (node, Some(PseudoElement::Marker));
        let mut style = self
            .view
            .styles
            .get(key)
            .map_or_else(|| item.inherit(), |style| (**style).clone());
        let is_outside = item.inherited.list_style_position == ListStylePosition::Outside;
        style.flow = Style::initial().flow.clone();
        Arc::make_mut(&mut style.flow).display = if is_outside {
            Display::InlineBlock
        } else {
            Display::Inline
        };
        Arc::make_mut(&mut style.text).white_space_collapse = WhiteSpaceCollapse::Preserve;
        let (style, mut children) = (Arc::new(style), Vec::new());
        match &style.generated.content {
            Content::Normal => children.extend(
                Some(self.counters.marker(&item.inherited.list_style_type))
                    .filter(|text| !text.is_empty())
                    .map(|text| self.text(text, &style)),
            ),
            _ => self.generated(node, &style, &mut children),
        }
        if !children.is_empty() {
            let id = self.tree.add(
                Some(key),
                style,
                if is_outside {
                    Kind::Container
                } else {
                    Kind::Inline
                },
            );
            self.fill(id, children);
            boxes.push(id);
        }
    }

    fn is_blank(&self, id: BoxId) -> bool {
        matches!(&self.tree[id].kind, Kind::Text(text) if text.bytes().all(|byte| byte.is_ascii_whitespace()))
    }

    /// Gives a box its children, wrapping those that cannot be its own.
    fn fill(&mut self, id: BoxId, mut children: Vec<BoxId>) {
        use Display::*;
        let style = self.tree[id].style.clone();
        let is_of_table = |display| {
            matches!(
                display,
                TableRow
                    | TableRowGroup
                    | TableHeaderGroup
                    | TableFooterGroup
                    | TableColumn
                    | TableColumnGroup
                    | TableCaption
            )
        };
        let children = match (&self.tree[id].kind, style.flow.display) {
            (Kind::Columns, _) => children
                .extract_if(.., |child| self.tree[*child].is_display(TableColumn))
                .collect(),
            (Kind::Table, _) => {
                self.wrap_runs(&style, children, TableRow, |display| !is_of_table(display))
            }
            (Kind::Rows, TableRow) => {
                let cells =
                    self.wrap_runs(&style, children, TableCell, |display| display != TableCell);
                cells
                    .iter()
                    .for_each(|&cell| self.collapse_row_border(&style, cell));
                cells
            }
            (Kind::Rows, _) => {
                self.wrap_runs(&style, children, TableRow, |display| display != TableRow)
            }
            (Kind::Inline, _) => self.wrap_runs(&style, children, InlineTable, |display| {
                display == TableCell || is_of_table(display)
            }),
            (_, display) if display.is_flex_or_grid() => {
                let mut items = self.wrap_lines(&style, children);
                items.sort_by_key(|&item| self.tree[item].style.flex.order);
                items
            }
            _ => {
                let children = self.wrap_runs(&style, children, Table, |display| {
                    display == TableCell || is_of_table(display)
                });
                self.wrap_lines(&style, children)
            }
        };
        self.tree.adopt(id, children);
    }

    /// Gives a cell its row's top and bottom borders, if they collapse and the row's are wider.
    fn collapse_row_border(&mut self, row: &Style, cell: BoxId) {
        let (theirs, own) = (row.border.widths(), self.tree[cell].style.border.widths());
        let (top, bottom) = (theirs[0] > own[0], theirs[2] > own[2]);
        if row.inherited.border_collapse != BorderCollapse::Collapse || !(top || bottom) {
            return;
        }
        let (to, from) = (
            Arc::make_mut(&mut Arc::make_mut(&mut self.tree[cell].style).border),
            &row.border,
        );
        if top {
            (to.top_width, to.top_style, to.top_color) =
                (from.top_width, from.top_style, from.top_color);
        }
        if bottom {
            (to.bottom_width, to.bottom_style, to.bottom_color) =
                (from.bottom_width, from.bottom_style, from.bottom_color);
        }
    }

    /// Wraps each run of boxes that are out of place in an anonymous table part (CSS 2 §17.2.1).
    fn wrap_runs(
        &mut self,
        parent: &Style,
        mut children: Vec<BoxId>,
        wrapper: Display,
        is_misplaced: impl Fn(Display) -> bool,
    ) -> Vec<BoxId> {
        let tree = &self.tree;
        let is_misplaced = |id: BoxId| {
            is_misplaced(
                if matches!(tree[id].kind, Kind::Text(_) | Kind::Replaced(_)) {
                    Display::Inline
                } else {
                    tree[id].style.flow.display
                },
            )
        };
        if !children.iter().any(|&id| is_misplaced(id)) {
            return children;
        }
        let wraps_parts = matches!(wrapper, Display::Table | Display::InlineTable);
        let is_part =
            |id: Option<&BoxId>| id.map_or(!wraps_parts, |&id| is_misplaced(id) == wraps_parts);
        let is_gap = |index: usize| {
            self.is_blank(children[index])
                && is_part(children.get(index.wrapping_sub(1)))
                && is_part(children.get(index + 1))
        };
        children = (0..children.len())
            .filter(|&index| !is_gap(index))
            .map(|index| children[index])
            .collect();
        let runs: Vec<_> = children
            .chunk_by(|&a, &b| is_misplaced(a) && is_misplaced(b))
            .map(|run| (is_misplaced(run[0]), run))
            .collect();
        let wrap = |(is_misplaced, run): (bool, &[BoxId])| {
            if !is_misplaced {
                return run[0];
            }
            let kind = match wrapper {
                Display::TableRow => Kind::Rows,
                Display::TableCell => Kind::Container,
                _ => Kind::Table,
            };
            let id = self.tree.add_anonymous(parent, wrapper, kind);
            self.fill(id, run.into());
            id
        };
        runs.into_iter().map(wrap).collect()
    }

    /// Wraps each run of inline content in lines. Floats and positioned boxes go with the content around them.
    fn wrap_lines(&mut self, parent: &Style, children: Vec<BoxId>) -> Vec<BoxId> {
        let of_items = parent.flow.display.is_flex_or_grid();
        let joins = |id: BoxId| {
            self.tree[id].is_inline_level() || !(self.tree[id].is_in_flow() || of_items)
        };
        let collapses = |id: BoxId| {
            self.is_blank(id)
                && (of_items
                    || self.tree[id].style.text.white_space_collapse
                        == WhiteSpaceCollapse::Collapse)
        };
        // The static position of a box that would have been inline is on a line, even an empty one.
        let is_displaced = !of_items
            && (!matches!(parent.text.align, TextAlign::Start | TextAlign::Justify)
                || children.iter().any(|&id| self.tree[id].is_floated()));
        let needs_line = |id: BoxId| {
            let own = &self.tree[id];
            (own.is_inline_level() && !collapses(id))
                || (is_displaced && own.position().is_out_of_flow() && own.style.was_inline())
        };
        let has_content = |run: &[BoxId]| run.iter().copied().any(needs_line);
        let runs: Vec<_> = children
            .chunk_by(|&a, &b| joins(a) && joins(b))
            .map(|run| (has_content(run), run))
            .collect();
        let mut wrapped = Vec::with_capacity(runs.len());
        for (has_content, run) in runs {
            if has_content {
                let lines = self.tree.add_anonymous(parent, Display::Block, Kind::Lines);
                self.tree.adopt(lines, run.into());
                wrapped.push(lines);
            } else {
                wrapped.extend(run.iter().filter(|&&id| !self.is_blank(id)));
            }
        }
        wrapped
    }
}
