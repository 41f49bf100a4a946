//! Instants of a page's animations and transitions.

use std::str::FromStr;

use crate::value::parse_seconds;
use crate::{Error, InvalidValue, Page};

/// An instant. As text it is `0.5`, `0.5s`, `500ms` or `end`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Time {
    /// So long after the page was loaded and its states took effect.
    Seconds(f64),
    /// The first instant at which every transition and finite animation has finished.
    End,
}

impl Time {
    /// The instant at which a page is loaded.
    pub const START: Self = Self::Seconds(0.0);

    /// The number that it stands for on this page.
    pub fn seconds(self, page: &Page) -> Result<f64, Error> {
        match self {
            Self::Seconds(seconds) => Ok(seconds),
            Self::End => Ok(page.end_time()?),
        }
    }
}

impl FromStr for Time {
    type Err = InvalidValue;

    fn from_str(text: &str) -> Result<Self, InvalidValue> {
        if text.trim() == "end" {
            return Ok(Self::End);
        }
        match parse_seconds(text) {
            Ok(seconds) => Ok(Self::Seconds(seconds)),
            Err(_) => Err(InvalidValue(
                "expected a number of seconds, such as 0.5, or `end`",
            )),
        }
    }
}
