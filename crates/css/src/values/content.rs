//! Generated content, counters and list markers.

use std::sync::Arc;

use super::Image;
use super::keyword::keywords;

keywords! {
    /// `list-style-position`.
    ListStylePosition { Outside = "outside", Inside = "inside" }
    /// A predefined counter style.
    CounterStyle {
        None = "none", Disc = "disc", Circle = "circle", Square = "square",
        DisclosureOpen = "disclosure-open", DisclosureClosed = "disclosure-closed",
        Decimal = "decimal", DecimalLeadingZero = "decimal-leading-zero",
        LowerRoman = "lower-roman", UpperRoman = "upper-roman",
        LowerAlpha = "lower-alpha" | "lower-latin", UpperAlpha = "upper-alpha" | "upper-latin",
        LowerGreek = "lower-greek",
    }
    /// A quotation mark, or a change in the depth of quotation with no mark.
    Quote {
        Open = "open-quote", Close = "close-quote",
        NoOpen = "no-open-quote", NoClose = "no-close-quote",
    }
}

/// `list-style-type`.
#[derive(Clone, Debug, PartialEq)]
pub enum ListStyleType {
    /// The `list-item` counter in this style.
    Counter(CounterStyle),
    /// The same text for every item.
    String(Arc<str>),
}

/// `content`.
#[derive(Clone, Debug, PartialEq)]
pub enum Content {
    /// `normal`.
    Normal,
    /// `none`.
    None,
    /// These things, in order.
    Items(Arc<[ContentItem]>),
}

/// A piece of generated content.
#[derive(Clone, Debug, PartialEq)]
pub enum ContentItem {
    /// Text.
    String(Arc<str>),
    /// The value of the element's attribute with this name.
    Attribute(Arc<str>),
    /// The innermost counter with this name.
    Counter(Arc<str>, CounterStyle),
    /// All the counters with the name (first), joined by the separator (second).
    Counters(Arc<str>, Arc<str>, CounterStyle),
    /// A quotation mark.
    Quote(Quote),
    /// An image.
    Image(Image),
}

/// An entry of `counter-reset`, `counter-increment` or `counter-set`.
#[derive(Clone, Debug, PartialEq)]
pub struct Counter {
    /// The counter's name.
    pub name: Arc<str>,
    /// Its new value, or its increment.
    pub value: i32,
}
