//! Counters, list markers and quotation marks (CSS Lists 3 §4, CSS Generated Content 3 §2.4).
//!
//! A counter is in scope for the element that makes it, for that element's later siblings, and for
//! the descendants of both. During a walk in tree order the counters in scope are therefore a
//! stack, and one ends when the walk leaves the parent of the element that made it.

use std::sync::Arc;

use multiplane_css::Style;
use multiplane_css::values::{CounterStyle, Display, ListStyleType, Quote};

use super::counter_style::representation;

/// The counter that list items count with.
const LIST_ITEM: &str = "list-item";

/// What follows a bullet. It is wide, since a font's bullets are narrower than a browser's.
const EN_SPACE: char = '\u{2002}';

/// The marks of `quotes: auto`, outermost first.
const AUTO_QUOTES: [[&str; 2]; 2] = [["“", "”"], ["‘", "’"]];

struct Counter {
    name: Arc<str>,
    value: i32,
    /// The depth of the element that made it.
    depth: usize,
}

/// The counters and the quotations that are open at one point of a walk in tree order.
#[derive(Default)]
pub(super) struct Counters {
    /// Outermost first.
    in_scope: Vec<Counter>,
    quote_depth: usize,
}

impl Counters {
    /// Applies the counter properties of an element at this depth.
    pub(super) fn visit(&mut self, style: &Style, depth: usize) {
        let generated = &style.generated;

        for reset in &generated.counter_reset {
            // It replaces a sibling's counter of the same name, and nests in an ancestor's.
            self.in_scope
                .retain(|counter| counter.depth < depth || counter.name != reset.name);
            self.in_scope.push(Counter {
                name: reset.name.clone(),
                value: reset.value,
                depth,
            });
        }

        let mut names_list_item = false;
        for increment in &generated.counter_increment {
            self.increment(&increment.name, increment.value, depth);
            names_list_item |= &*increment.name == LIST_ITEM;
        }
        if style.flow.display == Display::ListItem && !names_list_item {
            self.increment(LIST_ITEM, 1, depth);
        }

        for set in &generated.counter_set {
            self.innermost(&set.name, depth).value = set.value;
        }
    }

    /// Ends the scopes that the children of an element at this depth opened.
    pub(super) fn leave(&mut self, depth: usize) {
        while let Some(last) = self.in_scope.last()
            && last.depth > depth
        {
            self.in_scope.pop();
        }
    }

    fn increment(&mut self, name: &str, amount: i32, depth: usize) {
        let counter = self.innermost(name, depth);
        counter.value = counter.value.saturating_add(amount);
    }

    /// The innermost counter of this name. If there is none, the element at `depth` makes one.
    fn innermost(&mut self, name: &str, depth: usize) -> &mut Counter {
        let index = match self.innermost_index(name) {
            Some(index) => index,
            None => {
                self.in_scope.push(Counter {
                    name: name.into(),
                    value: 0,
                    depth,
                });
                self.in_scope.len() - 1
            }
        };
        &mut self.in_scope[index]
    }

    fn innermost_index(&self, name: &str) -> Option<usize> {
        let mut counters = self.in_scope.iter();
        counters.rposition(|counter| &*counter.name == name)
    }

    /// The text of `counter()`. A counter that does not exist is zero.
    pub(super) fn counter(&self, name: &str, style: CounterStyle) -> String {
        let value = match self.innermost_index(name) {
            Some(index) => self.in_scope[index].value,
            None => 0,
        };
        representation(value, style)
    }

    /// The text of `counters()`: all those of this name, outermost first.
    pub(super) fn counters(&self, name: &str, separator: &str, style: CounterStyle) -> String {
        let mut texts = Vec::new();
        for counter in &self.in_scope {
            if &*counter.name == name {
                texts.push(representation(counter.value, style));
            }
        }

        if texts.is_empty() {
            return representation(0, style);
        }
        texts.join(separator)
    }

    /// The text of a list item's marker, with its suffix.
    pub(super) fn marker(&self, kind: &ListStyleType) -> String {
        let mut text = match kind {
            ListStyleType::String(text) => return text.to_string(),
            ListStyleType::Counter(style) => self.counter(LIST_ITEM, *style),
        };

        if text.ends_with(char::is_alphanumeric) {
            text.push_str(". ");
        } else if !text.is_empty() {
            text.push(EN_SPACE);
        }
        text
    }

    /// Opens or closes a quotation, and gives its mark.
    pub(super) fn quote(&mut self, quote: Quote, style: &Style) -> String {
        let opens = matches!(quote, Quote::Open | Quote::NoOpen);
        let level = if opens {
            self.quote_depth += 1;
            self.quote_depth - 1
        } else if self.quote_depth > 0 {
            self.quote_depth -= 1;
            self.quote_depth
        } else {
            return String::new();
        };
        if matches!(quote, Quote::NoOpen | Quote::NoClose) {
            return String::new();
        }

        // The last pair serves for all deeper levels.
        let [open, close] = match &style.inherited.quotes {
            Some(pairs) => match pairs.get(level).or(pairs.last()) {
                Some([open, close]) => [&**open, &**close],
                None => return String::new(),
            },
            None => AUTO_QUOTES[level.min(AUTO_QUOTES.len() - 1)],
        };
        String::from(if opens { open } else { close })
    }
}
