//! Counters, list markers and quotation marks.

use std::sync::Arc;

use multiplane_css::Style;
use multiplane_css::values::{CounterStyle, Display, ListStyleType, Quote};

/// The counter that list items count with.
const LIST_ITEM: &str = "list-item";

/// The counters that are in scope during a walk in tree order.
#[derive(Default)]
pub(super) struct Counters {
    /// The name, the value, and the depth of the element that made it.
    scopes: Vec<(Arc<str>, i32, usize)>,
    quote_depth: usize,
}

impl Counters {
    /// Applies the counter properties of an element at this depth.
    pub(super) fn visit(&mut self, style: &Style, depth: usize) {
        let generated = &style.generated;
        for reset in &generated.counter_reset {
            self.scopes
                .retain(|scope| scope.2 < depth || scope.0 != reset.name);
            self.scopes.push((reset.name.clone(), reset.value, depth));
        }
        let counts_itself = style.flow.display == Display::ListItem
            && generated
                .counter_increment
                .iter()
                .all(|counter| &*counter.name != LIST_ITEM);
        for (name, by) in generated
            .counter_increment
            .iter()
            .map(|counter| (&*counter.name, counter.value))
            .chain(counts_itself.then_some((LIST_ITEM, 1)))
        {
            let value = self.innermost(name, depth);
            *value = value.saturating_add(by);
        }
        generated
            .counter_set
            .iter()
            .for_each(|counter| *self.innermost(&counter.name, depth) = counter.value);
    }

    /// Ends the scopes that the children of an element at this depth opened.
    pub(super) fn leave(&mut self, depth: usize) {
        while self.scopes.pop_if(|scope| scope.2 > depth).is_some() {}
    }

    fn innermost(&mut self, name: &str, depth: usize) -> &mut i32 {
        let index = self
            .scopes
            .iter()
            .rposition(|scope| &*scope.0 == name)
            .unwrap_or_else(|| {
                self.scopes.push((name.into(), 0, depth));
                self.scopes.len() - 1
            });
        &mut self.scopes[index].1
    }

    /// The counters of this name, outermost first, or one that is zero.
    pub(super) fn texts(&self, name: &str, style: CounterStyle) -> Vec<String> {
        let texts: Vec<_> = self
            .scopes
            .iter()
            .filter(|scope| &*scope.0 == name)
            .map(|scope| format(scope.1, style))
            .collect();
        if texts.is_empty() {
            vec![format(0, style)]
        } else {
            texts
        }
    }

    pub(super) fn marker(&self, kind: &ListStyleType) -> String {
        match kind {
            ListStyleType::String(text) => text.to_string(),
            ListStyleType::Counter(style) => {
                match self.texts(LIST_ITEM, *style).pop().unwrap_or_default() {
                    text if text.is_empty() => text,
                    text if text.ends_with(char::is_alphanumeric) => text + ". ",
                    // The bullets of the fonts are narrower than those that browsers draw.
                    text => text + "\u{2002}",
                }
            }
        }
    }

    pub(super) fn quote(&mut self, quote: Quote, style: &Style) -> String {
        let opens = matches!(quote, Quote::Open | Quote::NoOpen);
        let Some(depth) = self.quote_depth.checked_sub(usize::from(!opens)) else {
            return String::new();
        };
        self.quote_depth = depth + usize::from(opens);
        match &style.inherited.quotes {
            _ if matches!(quote, Quote::NoOpen | Quote::NoClose) => String::new(),
            Some(pairs) => pairs
                .get(depth)
                .or(pairs.last())
                .map_or(String::new(), |pair| pair[usize::from(!opens)].to_string()),
            None => [["“", "”"], ["‘", "’"]][depth.min(1)][usize::from(!opens)].into(),
        }
    }
}

fn format(value: i32, style: CounterStyle) -> String {
    match style {
        CounterStyle::None => String::new(),
        CounterStyle::Disc => "•".into(),
        CounterStyle::Circle => "◦".into(),
        CounterStyle::Square => "▪".into(),
        CounterStyle::DisclosureOpen => "▼".into(),
        CounterStyle::DisclosureClosed => "►".into(),
        CounterStyle::DecimalLeadingZero => format!("{value:02}"),
        CounterStyle::LowerRoman if (1..4000).contains(&value) => roman(value),
        CounterStyle::LowerAlpha if value > 0 => alphabetic(value, "abcdefghijklmnopqrstuvwxyz"),
        CounterStyle::LowerGreek if value > 0 => alphabetic(value, "αβγδεζηθικλμνξοπρστυφχψω"),
        CounterStyle::UpperRoman => format(value, CounterStyle::LowerRoman).to_uppercase(),
        CounterStyle::UpperAlpha => format(value, CounterStyle::LowerAlpha).to_uppercase(),
        _ => value.to_string(),
    }
}

fn roman(mut value: i32) -> String {
    let numerals = [
        "m", "cm", "d", "cd", "c", "xc", "l", "xl", "x", "ix", "v", "iv", "i",
    ]
    .into_iter()
    .zip([1000, 900, 500, 400, 100, 90, 50, 40, 10, 9, 5, 4, 1]);
    numerals
        .map(|(numeral, worth)| {
            let times = value / worth;
            value %= worth;
            numeral.repeat(times as usize)
        })
        .collect()
}

fn alphabetic(value: i32, letters: &str) -> String {
    let letters: Vec<char> = letters.chars().collect();
    let places: Vec<_> = std::iter::successors(Some(value as usize - 1), |rest| {
        (rest / letters.len()).checked_sub(1)
    })
    .collect();
    places
        .iter()
        .rev()
        .map(|place| letters[place % letters.len()])
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numerals() {
        assert_eq!(format(1994, CounterStyle::UpperRoman), "MCMXCIV");
        assert_eq!(
            [26, 27, 0].map(|value| format(value, CounterStyle::LowerAlpha)),
            ["z", "aa", "0"]
        );
    }
}
