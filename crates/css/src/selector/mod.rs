//! Selectors, as Servo's parser reads them.

mod matcher;
mod memory;
mod nth;
mod simple;

use std::fmt;
use std::hash::BuildHasher;
use std::sync::Arc;

use cssparser::{ParseError, Parser, ToCss};
use rustc_hash::FxHashMap;
use selectors::parser::{ParseRelative, SelectorParseErrorKind};

pub use matcher::MatchCache;

use crate::element::{Element, State};
use crate::values::{Direction, Keyword, keywords};

pub(crate) type Component = selectors::parser::Component<Types>;
pub(crate) type Selector = selectors::parser::Selector<Types>;
pub(crate) type SelectorList = selectors::SelectorList<Types>;

keywords! {
    /// A pseudo-element that is drawn.
    PseudoElement {
        Before = "before", After = "after", Marker = "marker",
        FirstLetter = "first-letter", Placeholder = "placeholder" | "-webkit-input-placeholder",
    }
}

/// Any piece of text in a selector.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Name(pub Arc<str>);

impl From<&str> for Name {
    fn from(name: &str) -> Self {
        Self(name.into())
    }
}

impl AsRef<str> for Name {
    fn as_ref(&self) -> &str {
        &self.0
    }
}

impl precomputed_hash::PrecomputedHash for Name {
    fn precomputed_hash(&self) -> u32 {
        rustc_hash::FxBuildHasher.hash_one(&self.0) as u32
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum PseudoClass {
    State(State),
    Lang(Name),
    Dir(Direction),
}

/// A pseudo-element that is valid in a selector.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Pseudo {
    Drawn(PseudoElement),
    /// One that a still picture never shows, such as `::selection`.
    Unseen,
}

impl ToCss for Name {
    fn to_css<W: fmt::Write>(&self, out: &mut W) -> fmt::Result {
        cssparser::serialize_identifier(&self.0, out)
    }
}

impl ToCss for PseudoClass {
    fn to_css<W: fmt::Write>(&self, out: &mut W) -> fmt::Result {
        match self {
            Self::State(state) => write!(out, ":{}", state.as_str()),
            Self::Lang(language) => write!(out, ":lang({})", language.0),
            Self::Dir(direction) => write!(out, ":dir({})", direction.as_str()),
        }
    }
}

impl ToCss for Pseudo {
    fn to_css<W: fmt::Write>(&self, out: &mut W) -> fmt::Result {
        match self {
            Self::Drawn(pseudo) => write!(out, "::{}", pseudo.as_str()),
            Self::Unseen => out.write_str("::selection"),
        }
    }
}

impl selectors::parser::NonTSPseudoClass for PseudoClass {
    fn is_active_or_hover(&self) -> bool {
        matches!(self, Self::State(State::Active | State::Hover))
    }

    fn is_user_action_state(&self) -> bool {
        self.is_active_or_hover() || matches!(self, Self::State(State::Focus | State::FocusWithin))
    }
}

impl selectors::parser::PseudoElement for Pseudo {
    fn accepts_state_pseudo_classes(&self) -> bool {
        *self == Self::Unseen
    }
}

/// Tells Servo's parser which types to build selectors from.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Types;

impl selectors::SelectorImpl for Types {
    type ExtraMatchingData<'a> = ();
    type AttrValue = Name;
    type Identifier = Name;
    type LocalName = Name;
    type NamespaceUrl = Name;
    type NamespacePrefix = Name;
    type BorrowedNamespaceUrl = Name;
    type BorrowedLocalName = Name;
    type NonTSPseudoClass = PseudoClass;
    type PseudoElement = Pseudo;
}

/// The URL for each prefix that a style sheet's `@namespace` rules declare.
#[derive(Default)]
pub(crate) struct Namespaces(FxHashMap<Name, Name>);

impl Namespaces {
    /// The default namespace has an empty prefix.
    pub(crate) fn declare(&mut self, prefix: &str, url: &str) {
        self.0.insert(prefix.into(), url.into());
    }
}

fn unsupported() -> ParseError<SelectorParseErrorKind> {
    ParseError::custom(SelectorParseErrorKind::UnsupportedPseudoClassOrElement)
}

impl<'i> selectors::Parser<'i> for Namespaces {
    type Impl = Types;
    type Error = SelectorParseErrorKind;

    fn parse_nth_child_of(&self) -> bool {
        true
    }

    fn parse_is_and_where(&self) -> bool {
        true
    }

    fn parse_has(&self) -> bool {
        true
    }

    fn parse_parent_selector(&self) -> bool {
        true
    }

    fn parse_host(&self) -> bool {
        true
    }

    fn parse_non_ts_pseudo_class(
        &self,
        name: &str,
    ) -> Result<PseudoClass, ParseError<Self::Error>> {
        let state = State::from_name(name).ok_or_else(unsupported)?;
        Ok(PseudoClass::State(state))
    }

    fn parse_non_ts_functional_pseudo_class(
        &self,
        name: &str,
        parser: &mut Parser<'i>,
        _: bool,
    ) -> Result<PseudoClass, ParseError<Self::Error>> {
        let argument = parser.expect_ident_or_string()?.to_ascii_lowercase();
        match &*name.to_ascii_lowercase() {
            "lang" => Ok(PseudoClass::Lang(argument.as_str().into())),
            "dir" if argument == "rtl" => Ok(PseudoClass::Dir(Direction::Rtl)),
            "dir" => Ok(PseudoClass::Dir(Direction::Ltr)),
            _ => Err(unsupported()),
        }
    }

    fn parse_pseudo_element(&self, name: &str) -> Result<Pseudo, ParseError<Self::Error>> {
        const UNSEEN: &[&str] = &[
            "selection",
            "backdrop",
            "file-selector-button",
            "target-text",
            "cue",
        ];

        if let Some(pseudo) = PseudoElement::from_name(name) {
            return Ok(Pseudo::Drawn(pseudo));
        }

        let name = name.to_ascii_lowercase();
        if name.starts_with("-webkit-") || UNSEEN.contains(&name.as_str()) {
            return Ok(Pseudo::Unseen);
        }
        Err(unsupported())
    }

    fn default_namespace(&self) -> Option<Name> {
        self.namespace_for_prefix(&Name::default())
    }

    fn namespace_for_prefix(&self, prefix: &Name) -> Option<Name> {
        self.0.get(prefix).cloned()
    }
}

/// A list of selectors, for finding elements.
#[derive(Clone, Debug)]
pub struct Selectors(SelectorList);

impl Selectors {
    /// Parses a list, or returns `None` if any of it is invalid.
    pub fn parse(text: &str) -> Option<Self> {
        let namespaces = Namespaces::default();
        let list = Parser::new(text)
            .parse_entirely(|parser| SelectorList::parse(&namespaces, parser, ParseRelative::No));
        list.ok().map(Self)
    }

    /// Whether one of them selects the element, or a pseudo-element of it.
    pub fn matches<E: Element>(&self, element: E, cache: &mut MatchCache) -> bool {
        self.0
            .slice()
            .iter()
            .any(|selector| cache.matches(selector, element, false))
    }
}
