//! Instants of a page's animations and transitions.

use std::str::FromStr;

use crate::value::parse_seconds;
use crate::{Error, InvalidValue, Page};

/// An instant. As text it is `0.5`, `0.5s` or `500ms`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Time {
    /// So long after the page was loaded and its states took effect.
    Seconds(f64),
}

impl Time {
    /// The instant at which a page is loaded.
    pub const START: Self = Self::Seconds(0.0);

    /// The number that it stands for on this page.
    pub fn seconds(self, _page: &Page) -> Result<f64, Error> {
        match self {
            Self::Seconds(seconds) => Ok(seconds),
        }
    }
}

impl FromStr for Time {
    type Err = InvalidValue;

    fn from_str(text: &str) -> Result<Self, InvalidValue> {
        parse_seconds(text).map(Self::Seconds)
    }
}
