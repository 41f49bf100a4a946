//! Text that is cut into runs with styles of their own: `::first-letter` and small capitals.

use std::sync::Arc;

use multiplane_css::Style;
use multiplane_css::values::{Display, Float, FontVariantCaps, TextTransform};

use super::{BoxId, BoxTree, Kind};
use crate::style::Key;

/// The size of a small capital, as Chromium makes one.
const SMALL_CAPS: f32 = 0.7;

impl BoxTree {
    /// Adds the boxes of a text to `boxes`, up to `room` of them.
    pub(super) fn add_text(
        &mut self,
        text: &str,
        style: &Arc<Style>,
        room: usize,
        boxes: &mut Vec<BoxId>,
    ) {
        if style.text.caps == FontVariantCaps::Normal
            || style.text.transform == TextTransform::Uppercase
        {
            return boxes.push(self.add(None, style.clone(), Kind::Text(text.into())));
        }
        let mut small = (**style).clone();
        Arc::make_mut(&mut small.font).size = (style.font.size * SMALL_CAPS).round();
        Arc::make_mut(&mut small.text).transform = TextTransform::Uppercase;
        let (small, characters) = (Arc::new(small), Vec::from_iter(text.chars()));
        for run in characters
            .chunk_by(|a, b| a.is_lowercase() == b.is_lowercase())
            .take(room)
        {
            let style = if run[0].is_lowercase() { &small } else { style };
            boxes.push(self.add(None, style.clone(), Kind::Text(run.iter().collect())));
        }
    }

    /// Moves the first letter among the descendants of `id`, with the punctuation before it, into a
    /// box of its own. Says whether the search is over.
    pub(super) fn split_first_letter(&mut self, id: BoxId, key: Key, style: &Arc<Style>) -> bool {
        for (index, child) in self[id].children.clone().into_iter().enumerate() {
            let own = &mut self[child];
            let is_passable =
                matches!(own.kind, Kind::Inline | Kind::Lines) || own.is_display(Display::Block);
            let Kind::Text(text) = &mut own.kind else {
                if own.is_in_flow()
                    && !own.is_marker()
                    && (!is_passable || self.split_first_letter(child, key, style))
                {
                    return true;
                }
                continue;
            };
            let Some((start, letter)) = text.char_indices().find(|entry| entry.1.is_alphanumeric())
            else {
                continue;
            };
            let rest = text.split_off(start + letter.len_utf8());
            let first = std::mem::replace(text, rest);
            let mut letter = self.add(None, style.clone(), Kind::Text(first));
            let is_floated = style.flow.float != Float::None;
            if is_floated {
                let lines = self.add_anonymous(style, Display::Block, Kind::Lines);
                self.adopt(lines, vec![std::mem::replace(&mut letter, lines)]);
            }
            let wrapper = self.add(
                Some(key),
                style.clone(),
                if is_floated {
                    Kind::Container
                } else {
                    Kind::Inline
                },
            );
            self.adopt(wrapper, vec![letter]);
            self[wrapper].parent = Some(id);
            self[id].children.insert(index, wrapper);
            return true;
        }
        false
    }
}
