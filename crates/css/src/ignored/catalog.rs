//! What browsers have and this crate lacks, and when each of those things can be seen.
//!
//! When a property or a value gains support, its entry here goes.

use crate::properties::Longhand;
use crate::token::{self, Token};
use crate::{Diagnostic, Location};

/// What an element must be, or hold, for a property to have an effect on it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Needs {
    /// Any element will do.
    Nothing,
    /// What no picture has, such as a visitor or a printer, or something that is reported itself.
    Unmet,

    /// It has an animation.
    Animation,
    /// It has an animation or a transition that runs.
    Motion,
    /// It is absolutely positioned.
    OutOfFlow,
    /// It floats.
    Float,
    /// It has a rounded corner.
    RoundedCorner,
    /// It is a control that takes its look or its width from the browser.
    NativeControl,
    /// It is laid out by the old flexbox.
    OldFlexbox,
    /// It is a box that has something to scroll to.
    Scrolling,
    /// It is the root or a scroll container, which a browser can give a scroll bar.
    ScrollBar,

    /// It holds text.
    Text,
    /// It holds text on more than one line.
    WrappedText,
    /// It holds Chinese, Japanese or Korean text.
    EastAsianText,
    /// It holds text whose lines are vertical.
    VerticalText,
    /// It holds an element that changes a counter.
    Counter,
    /// It is or holds an image.
    Image,
    /// It is or holds an SVG element.
    Svg,
}

/// Properties that are not supported.
#[derive(Debug)]
pub(super) struct MissingProperty {
    /// With spaces between them. One that ends with `*` stands for all that start like it.
    names: &'static str,
    /// The keywords that ask for what is drawn anyway. `0` and `1` stand for those numbers.
    neutral: &'static str,
    pub needs: Needs,
}

const fn missing(names: &'static str, neutral: &'static str, needs: Needs) -> MissingProperty {
    MissingProperty {
        names,
        neutral,
        needs,
    }
}

#[rustfmt::skip]
pub(super) const MISSING_PROPERTIES: &[MissingProperty] = &[
    // The pointer, the keyboard and speech.
    missing("cursor caret* user-* touch-action tap-highlight-color interactivity interest-*", "", Needs::Unmet),
    missing("app-region reading-flow reading-order speak* highlight overlay", "", Needs::Unmet),
    // Scrolling by hand, and scroll bars.
    missing("overscroll-* overflow-anchor scrollbar-*color scrollbar-width scroll-behavior", "", Needs::Unmet),
    missing("scroll-snap-stop scroll-target-group", "", Needs::Unmet),
    // Pages, columns and other screens. `columns` is reported itself.
    missing("page page-* break-* orphans widows size print-color-adjust color-adjust", "", Needs::Unmet),
    missing("column-rule* column-span column-fill column-break-*", "", Needs::Unmet),
    missing("forced-color-adjust text-size-adjust dynamic-range-limit", "", Needs::Unmet),
    // Hints about quality, which a renderer is free to pass over.
    missing("text-rendering font-smooth* color-rendering buffered-rendering font-display", "", Needs::Unmet),
    // Names, which do nothing until something that is reported refers to them.
    missing("anchor-name anchor-scope scroll-timeline* view-timeline* timeline-scope view-transition-class", "", Needs::Unmet),
    missing("animation-range* position-anchor position-try-order shape-margin shape-image-threshold", "", Needs::Unmet),
    missing("hyphenate-* text-emphasis-color text-emphasis-position ruby-* math-*", "", Needs::Unmet),

    missing("columns column-count column-width column-height", "auto 1", Needs::Nothing),
    missing("box-reflect", "none", Needs::Nothing),
    missing("view-transition-name", "none", Needs::Nothing),
    missing("baseline-source", "auto", Needs::Nothing),
    missing("box-align box-direction box-flex box-ordinal-group box-pack", "normal stretch start 0", Needs::OldFlexbox),
    missing("animation-timeline", "auto", Needs::Animation),
    missing("interpolate-size", "numeric-only", Needs::Motion),
    missing("position-area position-try position-try-fallbacks position-visibility", "none always", Needs::OutOfFlow),
    missing("shape-outside", "none", Needs::Float),
    missing("corner-*", "round", Needs::RoundedCorner),
    missing("scrollbar-gutter", "auto", Needs::ScrollBar),
    missing("scroll-marker-group scroll-initial-target", "none", Needs::Scrolling),

    missing("font-variant-emoji font-language-override font-palette font-size-adjust", "normal none", Needs::Text),
    missing("text-emphasis text-emphasis-style text-security initial-letter", "none normal", Needs::Text),
    missing("text-box text-box-trim text-box-edge", "none normal auto", Needs::Text),
    missing("text-decoration-skip*", "auto none ink objects", Needs::Text),
    missing("text-justify", "auto inter-word", Needs::WrappedText),
    missing("line-break text-autospace text-spacing-trim", "auto normal no-autospace", Needs::EastAsianText),
    missing("text-orientation text-combine-upright", "mixed sideways none", Needs::VerticalText),

    missing("object-view-box", "none", Needs::Image),
    missing("shape-rendering", "auto geometricprecision", Needs::Svg),
];

/// Values that are not supported, of properties that are.
struct MissingValue {
    /// As in [`MissingProperty::names`].
    properties: &'static str,
    /// Keywords and the names of functions, written in the same way.
    words: &'static str,
    needs: Needs,
}

const fn value(properties: &'static str, words: &'static str, needs: Needs) -> MissingValue {
    MissingValue {
        properties,
        words,
        needs,
    }
}

#[rustfmt::skip]
const MISSING_VALUES: &[MissingValue] = &[
    value("*", "anchor anchor-size anchor-center calc-size attr if progress random --*", Needs::Nothing),
    value("*", "paint image alpha device-cmyk", Needs::Nothing),
    value("display", "ruby* math flow-root list-item grid-lanes", Needs::Nothing),
    value("grid*", "subgrid", Needs::Nothing),
    value("appearance", "base base-select", Needs::NativeControl),
    value("background background-clip", "border-area", Needs::Nothing),
    value("line-clamp", "auto no-ellipsis -webkit-legacy", Needs::WrappedText),
    value("text-underline-position", "left right", Needs::VerticalText),
    value("text-indent", "hanging each-line", Needs::Text),
    value("text-transform", "full-width full-size-kana math-auto", Needs::Text),
    value("text-decoration*", "spelling-error grammar-error", Needs::Text),
    value("word-break", "auto-phrase", Needs::EastAsianText),
    value("font", "caption icon menu message-box small-caption status-bar", Needs::Text),
    value("font-variant*", "stylistic styleset character-variant swash ornaments annotation text emoji unicode", Needs::Text),
];

/// A keyword that parses, and is drawn as something else.
#[derive(Debug)]
pub(super) struct Approximation {
    pub longhand: Longhand,
    keyword: &'static str,
    /// What happens in its place.
    outcome: &'static str,
    pub needs: Needs,
}

pub(super) const APPROXIMATIONS: &[Approximation] = &[
    Approximation {
        longhand: Longhand::AlignItems,
        keyword: "last",
        outcome: "lines up the ends of items, and not their last baselines",
        needs: Needs::Nothing,
    },
    Approximation {
        longhand: Longhand::AlignSelf,
        keyword: "last",
        outcome: "lines up the ends of items, and not their last baselines",
        needs: Needs::Nothing,
    },
    Approximation {
        longhand: Longhand::Contain,
        keyword: "content",
        outcome: "does not keep counters in",
        needs: Needs::Counter,
    },
    Approximation {
        longhand: Longhand::Contain,
        keyword: "strict",
        outcome: "does not keep counters in",
        needs: Needs::Counter,
    },
    Approximation {
        longhand: Longhand::Contain,
        keyword: "style",
        outcome: "does not keep counters in",
        needs: Needs::Counter,
    },
    Approximation {
        longhand: Longhand::Hyphens,
        keyword: "auto",
        outcome: "acts as `manual`",
        needs: Needs::WrappedText,
    },
];

impl Approximation {
    pub(super) fn is_in(&self, tokens: &[Token]) -> bool {
        tokens.iter().any(|token| token.is_ident(self.keyword))
    }

    pub(super) fn diagnostic(&self, location: Location) -> Diagnostic {
        let declaration = format!("{}: {}", self.longhand.name(), self.keyword);
        Diagnostic::approximated(location, &declaration, self.outcome)
    }
}

impl MissingProperty {
    /// Whether a value asks for what is drawn without the property.
    pub(super) fn is_neutral(&self, tokens: &[Token]) -> bool {
        tokens.iter().all(|token| match token {
            Token::Ident(keyword) => is_listed(&keyword.to_ascii_lowercase(), self.neutral),
            Token::Numeric { value: 0.0, .. } => is_listed("0", self.neutral),
            Token::Numeric { value: 1.0, .. } => is_listed("1", self.neutral),
            _ => false,
        })
    }

    #[cfg(test)]
    pub(super) fn names(&self) -> impl Iterator<Item = &'static str> {
        self.names.split(' ')
    }
}

fn is_listed(name: &str, list: &str) -> bool {
    list.split(' ').any(|entry| match entry.split_once('*') {
        Some((start, end)) => name.starts_with(start) && name.ends_with(end),
        None => name == entry,
    })
}

/// The entry for a name in lower case, with no prefix.
pub(super) fn missing_property(name: &str) -> Option<&'static MissingProperty> {
    MISSING_PROPERTIES
        .iter()
        .find(|missing| is_listed(name, missing.names))
}

/// What a value that does not parse needs, if it has something in it that browsers understand.
pub(super) fn missing_value(property: &str, tokens: &[Token]) -> Option<Needs> {
    for missing in MISSING_VALUES {
        let is_missing = |token: &Token| match token {
            // A name that starts with two hyphens is the author's own, unless it is called.
            Token::Ident(word) if word.starts_with("--") => false,
            Token::Ident(word) => is_listed(&word.to_ascii_lowercase(), missing.words),
            Token::Function { name, .. } => is_listed(name, missing.words),
            _ => false,
        };
        if is_listed(property, missing.properties) && token::any(tokens, &is_missing) {
            return Some(missing.needs);
        }
    }
    None
}

/// Whether a declaration that was dropped here is one that browsers take.
///
/// `@supports` holds for it. A page then gets the rules that it gets in a browser, and a warning
/// where they use the feature, in place of a fallback that would differ in silence.
pub(crate) fn is_known_to_browsers(name: &str, value: &[Token], is_supported: bool) -> bool {
    if is_supported {
        missing_value(name, value).is_some()
    } else {
        missing_property(name).is_some()
    }
}

/// What starts with one of these is meant for another engine, or for a browser's own style sheet.
const FOREIGN_PREFIXES: [&str; 7] = [
    "-moz-",
    "-ms-",
    "-o-",
    "-khtml-",
    "-apple-",
    "-inkscape-",
    "-internal-",
];

/// The properties, with no prefix, that only Safari, Internet Explorer, Office or Inkscape has. Build
/// tools also write prefixes that have lost their first hyphen, beside the standard name.
const FOREIGN_PROPERTIES: &str = "hanging-punctuation margin-trim nbsp-mode overflow-scrolling \
    touch-callout osx-font-smoothing behavior enable-background interpolation-mode mso-* _* \
    solid-color solid-opacity shape-inside shape-padding shape-subtract block-progression \
    webkit-* moz-* ms-*";

/// What makes a value one for Internet Explorer alone.
const EXPLORER_HACKS: [&str; 5] = ["\\9", "\\0", "progid:", "alpha(opacity", "expression("];

/// Whether a declaration is for another engine. `text` is what `value` was read from.
pub(crate) fn is_foreign(name: &str, value: &[Token], text: &str) -> bool {
    let has_prefix = |name: &str| FOREIGN_PREFIXES.iter().any(|start| name.starts_with(start));
    let is_foreign_word = |token: &Token| match token {
        Token::Ident(name) | Token::Function { name, .. } => has_prefix(name),
        _ => false,
    };

    has_prefix(name)
        || is_listed(name, FOREIGN_PROPERTIES)
        || token::any(value, &is_foreign_word)
        || EXPLORER_HACKS.iter().any(|hack| text.contains(hack))
}

/// Whether a value has `calc(1rem - 0)` or its like, which Sass writes where a variable is zero. Every
/// browser drops it, and it stands in the built sheets of many themes.
pub(super) fn adds_bare_zero(value: &[Token]) -> bool {
    token::any(value, &|token| match token {
        Token::Function { name, arguments } if &**name == "calc" => matches!(
            arguments[..],
            [
                Token::Numeric { .. },
                Token::Delim('+' | '-'),
                Token::Numeric { value: 0.0, .. }
            ]
        ),
        _ => false,
    })
}

/// Whether a piece of a style sheet has something of another engine's anywhere in it.
pub(crate) fn mentions_foreign_prefix(text: &str) -> bool {
    FOREIGN_PREFIXES.iter().any(|prefix| text.contains(prefix))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::properties::PropertyName;

    #[test]
    fn no_property_is_both_supported_and_missing() {
        let names = MISSING_PROPERTIES.iter().flat_map(MissingProperty::names);
        let supported: Vec<_> = names
            .filter(|name| PropertyName::find(name).is_some())
            .collect();
        assert_eq!(supported, [""; 0]);
    }
}
