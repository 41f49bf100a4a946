//! The two looks of `<select>` (HTML §15.5.16).

use std::sync::Arc;

use multiplane_css::values::{
    Appearance, BoxSizing, Direction, FieldSizing, LengthPercentage, LineHeight, Size,
};
use multiplane_css::{PseudoElement, Style};

use super::ZERO_WIDTH_SPACE;
use crate::boxes::build::Builder;
use crate::boxes::{BoxId, Resolver};
use crate::dom::NodeId;

const DEFAULT_ROWS: u16 = 4;

/// What Chromium leaves around the text of a drop-down list that has its arrow.
const BEFORE_TEXT: f64 = 4.0;
const FOR_ARROW: f64 = 16.0;
const ABOVE_AND_BELOW: f64 = 1.0;

/// What comes before an option of a group in the open list, whose width the closed one has.
const GROUP_INDENT: &str = "    ";

const EM_SPACE: char = '\u{2003}';

impl Resolver<'_> {
    fn options(&self, select: NodeId) -> impl Iterator<Item = NodeId> {
        let descendants = self.document.descendants(select);
        descendants.filter(|&node| self.document.html_name(node) == Some("option"))
    }

    fn option_label(&self, option: NodeId) -> String {
        let text = match self.document.attribute(option, "label") {
            Some(label) if !label.is_empty() => label.into(),
            _ => self.document.text_content(option),
        };
        Vec::from_iter(text.split_ascii_whitespace()).join(" ")
    }

    /// A line for each option, as wide as that is in the open list.
    fn option_lines(&self, select: NodeId) -> String {
        let mut lines = String::new();
        for option in self.options(select) {
            if self.document.parent_element(option) != Some(select) {
                lines.push_str(GROUP_INDENT);
            }
            lines.extend(self.option_label(option).chars().map(stand_in));
            lines.push('\n');
        }
        lines
    }

    /// The height of an option in a list box.
    fn row_height(&self, style: &Style) -> f32 {
        let [top, _, bottom, _] = style.border.widths();
        let around =
            top + bottom + style.padding.top.resolve(0.0) + style.padding.bottom.resolve(0.0);

        let mut min_height = 0.0;
        if let Size::Value(length) = &style.size.min_height {
            min_height = length.resolve(0.0);
        }
        if style.size.box_sizing == BoxSizing::ContentBox {
            min_height += around;
        }
        min_height.max(self.line_height(style) + around)
    }
}

/// What is measured in place of a character that the bundled fonts are sure to lack. It is never
/// seen, and so must not ask for a font.
fn stand_in(character: char) -> char {
    match character {
        '\0'..='\u{5ff}' | '\u{1e00}'..='\u{20bf}' => character,
        _ => EM_SPACE,
    }
}

impl Builder<'_, '_> {
    pub(super) fn drop_down(&mut self, node: NodeId, style: &Style) -> Option<BoxId> {
        let resolver = &*self.resolver;
        let mut content = resolver.part(node, PseudoElement::ControlContent)?;
        if style.flow.appearance == Appearance::Auto {
            make_room_for_arrow(content.edit());
        }

        let label = match resolver
            .options(node)
            .find(|&option| resolver.is_checked(option))
        {
            Some(option) => resolver.option_label(option),
            None => String::new(),
        };

        let mut children = Vec::new();
        if style.flow.field_sizing == FieldSizing::Fixed {
            let lines = resolver.option_lines(node);
            children.push(self.add_sizer(lines, 0.0, &content.style));
        }
        children.push(self.short_text(label + ZERO_WIDTH_SPACE, content.style.clone()));
        Some(self.add_part(content, children))
    }

    pub(super) fn list_box(
        &mut self,
        node: NodeId,
        style: &Arc<Style>,
        depth: usize,
    ) -> Option<BoxId> {
        let resolver = &*self.resolver;
        let mut content = resolver.part(node, PseudoElement::ControlContent)?;
        if style.flow.field_sizing == FieldSizing::Fixed {
            let options = resolver
                .options(node)
                .filter_map(|option| resolver.styles.of(option));
            let tallest = options
                .map(|option| resolver.row_height(option))
                .reduce(f32::max);
            let row = tallest.unwrap_or(resolver.line_height(style));
            content.set_height(resolver.count(node, "size", DEFAULT_ROWS) * row);
        }

        let mut children = Vec::new();
        self.children(content.key, style, depth, &mut children);
        Some(self.add_part(content, children))
    }
}

fn make_room_for_arrow(style: &mut Style) {
    let zoom = style.zoom();
    let direction = style.text.direction;
    Arc::make_mut(&mut style.font).line_height = LineHeight::Normal;

    let margin = Arc::make_mut(&mut style.margin);
    margin.left = Some(LengthPercentage::px(BEFORE_TEXT * zoom));
    margin.right = Some(LengthPercentage::px(FOR_ARROW * zoom));
    if direction == Direction::Rtl {
        std::mem::swap(&mut margin.left, &mut margin.right);
    }

    let padding = Arc::make_mut(&mut style.padding);
    padding.top = LengthPercentage::px(ABOVE_AND_BELOW * zoom);
    padding.bottom = padding.top.clone();
}
