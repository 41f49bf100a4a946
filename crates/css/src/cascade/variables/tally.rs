//! Counts what custom properties and `var()` make, so that a page cannot fill the memory with it.
//!
//! Each value has a bound of its own, but one rule can give thousands of them to every element, and
//! they are shared only while no element has a variable of its own in them.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// The most bytes that may be made from custom properties for one picture.
pub const MOST_VARIABLE_BYTES: u64 = 1_000_000_000;

/// A token in the value of a custom property.
pub(super) const HELD_TOKEN: u64 = 32;

/// A token's share of the value that a standard property parses from it.
pub(super) const PARSED_TOKEN: u64 = 12;

/// A custom property's place among those of an element.
pub(super) const VARIABLE: u64 = 200;

#[derive(Debug, Default)]
pub(crate) struct Tally(AtomicU64);

/// A copy is for another document, which has made nothing yet.
impl Clone for Tally {
    fn clone(&self) -> Self {
        Self::default()
    }
}

impl Tally {
    pub(super) fn bytes(&self) -> u64 {
        self.0.load(Relaxed)
    }

    pub(super) fn add(&self, count: usize, bytes_each: u64) {
        self.0.fetch_add(count as u64 * bytes_each, Relaxed);
    }

    pub(super) fn reset(&self) {
        self.0.store(0, Relaxed);
    }

    /// Whether the page will be refused, so that any value will do.
    pub(super) fn is_full(&self) -> bool {
        self.bytes() > MOST_VARIABLE_BYTES
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Stylist;
    use crate::properties::Variables;
    use crate::token::tokenize;

    #[test]
    fn substitution_is_counted_and_ends_at_the_limit() {
        let stylist = Stylist::default();
        let substitute = || stylist.substitute(&tokenize("var(--a, 1 2 3)"), &Variables::default());

        assert!(substitute().is_some());
        assert_eq!(stylist.variable_bytes(), 4 * PARSED_TOKEN);

        stylist.variable_tally.add(1, MOST_VARIABLE_BYTES);
        assert!(substitute().is_none());

        stylist.reset_variable_bytes();
        assert!(substitute().is_some());
    }
}
