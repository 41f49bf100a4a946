//! Selectors, as Servo's parser reads them.

mod keys;
mod matcher;
mod memory;
mod nth;
mod rule_map;
mod scope;
mod simple;

use std::fmt;
use std::hash::BuildHasher;
use std::sync::Arc;

use cssparser::{ParseError, Parser, ToCss};
use rustc_hash::FxHashMap;
use selectors::parser::{ParseRelative, SelectorParseErrorKind};

pub use matcher::MatchCache;
pub(crate) use memory::Address;
pub(crate) use rule_map::RuleMap;
pub(crate) use scope::{Scope, ScopeStart};

use crate::Needs;
use crate::element::{Element, State};
use crate::values::{Direction, Keyword, keywords};

pub(crate) type Component = selectors::parser::Component<Types>;
pub(crate) type Selector = selectors::parser::Selector<Types>;
pub(crate) type SelectorList = selectors::SelectorList<Types>;

keywords! {
    /// A pseudo-element that is drawn.
    PseudoElement {
        Before = "before", After = "after", Marker = "marker",
        DetailsContent = "details-content",
        FirstLetter = "first-letter", Placeholder = "placeholder" | "-webkit-input-placeholder",

        ControlContent = "-internal-control-content",
        FileSelectorButton = "file-selector-button" | "-webkit-file-upload-button",
        SliderContainer = "-webkit-slider-container",
        SliderTrack = "-webkit-slider-runnable-track", SliderThumb = "-webkit-slider-thumb",
        ProgressInner = "-webkit-progress-inner-element", ProgressBar = "-webkit-progress-bar",
        ProgressValue = "-webkit-progress-value",
        MeterInner = "-webkit-meter-inner-element", MeterBar = "-webkit-meter-bar",
        MeterOptimum = "-webkit-meter-optimum-value",
        MeterSuboptimum = "-webkit-meter-suboptimum-value",
        MeterEvenLessGood = "-webkit-meter-even-less-good-value",
        ColorSwatchWrapper = "-webkit-color-swatch-wrapper", ColorSwatch = "-webkit-color-swatch",
        DateEdit = "-webkit-datetime-edit", DateFields = "-webkit-datetime-edit-fields-wrapper",
        DateText = "-webkit-datetime-edit-text", YearField = "-webkit-datetime-edit-year-field",
        MonthField = "-webkit-datetime-edit-month-field",
        WeekField = "-webkit-datetime-edit-week-field", DayField = "-webkit-datetime-edit-day-field",
        HourField = "-webkit-datetime-edit-hour-field",
        MinuteField = "-webkit-datetime-edit-minute-field",
        SecondField = "-webkit-datetime-edit-second-field",
        MeridiemField = "-webkit-datetime-edit-ampm-field",
        PickerIndicator = "-webkit-calendar-picker-indicator",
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
    /// One that only script or a shadow tree can make true, such as `:state()`.
    Never,
    /// One that is invalid, and is taken to hold so that the rest can say where its rule was meant
    /// to apply.
    Unknown,
}

/// A pseudo-element that is valid in a selector.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Pseudo {
    Drawn(PseudoElement),
    /// One that a still picture never shows, such as `::selection`.
    Unseen,
    /// One that is not drawn, by its name, with what an element needs to have one in a browser.
    Missing(Name, Needs),
}

/// The pseudo-elements that need a visitor, script or a playing video. So does any that starts with
/// `-webkit-` and is not drawn, unless it is a detail of a control.
const UNSEEN: &[&str] = &[
    "backdrop",
    "checkmark",
    "cue",
    "grammar-error",
    "highlight",
    "picker",
    "search-text",
    "selection",
    "spelling-error",
    "target-text",
    "view-transition",
    "view-transition-group",
    "view-transition-image-pair",
    "view-transition-new",
    "view-transition-old",
    // These need `columns`, `scroll-marker-group` and `appearance: base-select`, which are reported.
    "column",
    "scroll-marker",
    "scroll-marker-group",
    "picker-icon",
];

const MISSING: &[(&str, Needs)] = &[
    ("first-line", Needs::Text),
    ("scroll-button", Needs::Scrolling),
];

impl Pseudo {
    /// `name` is in lower case.
    fn not_drawn(name: &str) -> Option<Self> {
        if name.starts_with("-webkit-") || UNSEEN.contains(&name) {
            return Some(Self::Unseen);
        }
        let &(_, needs) = MISSING.iter().find(|(known, _)| *known == name)?;
        Some(Self::Missing(name.into(), needs))
    }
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
            Self::Never => out.write_str(":not(*)"),
            Self::Unknown => out.write_str(":is(*)"),
        }
    }
}

impl ToCss for Pseudo {
    fn to_css<W: fmt::Write>(&self, out: &mut W) -> fmt::Result {
        match self {
            Self::Drawn(pseudo) => write!(out, "::{}", pseudo.as_str()),
            Self::Unseen => out.write_str("::selection"),
            Self::Missing(name, _) => write!(out, "::{}", name.0),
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
        use PseudoElement::{After, Before, FirstLetter, Marker};

        !matches!(
            self,
            Self::Drawn(Before | After | Marker | FirstLetter) | Self::Missing(..)
        )
    }

    fn parses_as_element_backed(&self) -> bool {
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

/// What is done with a pseudo-class or a pseudo-element that is not known.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Strictness {
    /// It is invalid, and `:is()` and `:where()` drop the arguments that have it.
    Standard,
    /// It is invalid wherever it stands, as `@supports selector()` has it.
    Unforgiving,
    /// It is passed over.
    Lenient,
}

/// Tells Servo's parser what it may accept.
pub(crate) struct Dialect<'a> {
    pub namespaces: &'a Namespaces,
    pub strictness: Strictness,
}

impl Dialect<'_> {
    fn unknown<T>(&self, stand_in: T) -> Result<T, ParseError<SelectorParseErrorKind>> {
        match self.strictness {
            Strictness::Lenient => Ok(stand_in),
            Strictness::Standard | Strictness::Unforgiving => Err(unsupported()),
        }
    }
}

fn skip_rest(parser: &mut Parser<'_>) {
    while parser.next().is_ok() {}
}

impl<'i> selectors::Parser<'i> for Dialect<'_> {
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

    fn parse_part(&self) -> bool {
        true
    }

    fn parse_slotted(&self) -> bool {
        true
    }

    fn is_is_alias(&self, name: &str) -> bool {
        name.eq_ignore_ascii_case("-webkit-any")
    }

    fn allow_forgiving_selectors(&self) -> bool {
        self.strictness != Strictness::Unforgiving
    }

    fn parse_host(&self) -> bool {
        true
    }

    fn parse_non_ts_pseudo_class(
        &self,
        name: &str,
    ) -> Result<PseudoClass, ParseError<Self::Error>> {
        // These are states of the parts of a scroll bar.
        const NEVER: &[&str] = &[
            "horizontal",
            "vertical",
            "decrement",
            "increment",
            "start",
            "end",
            "single-button",
            "double-button",
            "no-button",
            "corner-present",
            "window-inactive",
        ];

        match State::from_name(name) {
            Some(state) => Ok(PseudoClass::State(state)),
            None if NEVER.contains(&name) => Ok(PseudoClass::Never),
            None => self.unknown(PseudoClass::Unknown),
        }
    }

    fn parse_non_ts_functional_pseudo_class(
        &self,
        name: &str,
        parser: &mut Parser<'i>,
        _: bool,
    ) -> Result<PseudoClass, ParseError<Self::Error>> {
        let name = name.to_ascii_lowercase();
        if !matches!(&*name, "lang" | "dir") {
            skip_rest(parser);
            return match &*name {
                "state" | "host-context" | "active-view-transition-type" => Ok(PseudoClass::Never),
                _ => self.unknown(PseudoClass::Unknown),
            };
        }

        let argument = parser.expect_ident_or_string()?.to_ascii_lowercase();
        Ok(match (&*name, &*argument) {
            ("lang", language) => PseudoClass::Lang(language.into()),
            (_, "rtl") => PseudoClass::Dir(Direction::Rtl),
            _ => PseudoClass::Dir(Direction::Ltr),
        })
    }

    fn parse_pseudo_element(&self, name: &str) -> Result<Pseudo, ParseError<Self::Error>> {
        if let Some(pseudo) = PseudoElement::from_name(name) {
            return Ok(Pseudo::Drawn(pseudo));
        }
        match Pseudo::not_drawn(&name.to_ascii_lowercase()) {
            Some(pseudo) => Ok(pseudo),
            None => self.unknown(Pseudo::Missing(name.into(), Needs::Nothing)),
        }
    }

    fn parse_functional_pseudo_element(
        &self,
        name: &str,
        arguments: &mut Parser<'i>,
    ) -> Result<Pseudo, ParseError<Self::Error>> {
        if PseudoElement::from_name(name).is_some() {
            return Err(unsupported());
        }
        skip_rest(arguments);
        self.parse_pseudo_element(name)
    }

    fn default_namespace(&self) -> Option<Name> {
        self.namespace_for_prefix(&Name::default())
    }

    fn namespace_for_prefix(&self, prefix: &Name) -> Option<Name> {
        self.namespaces.0.get(prefix).cloned()
    }
}

/// A list of selectors, for finding elements.
#[derive(Clone, Debug)]
pub struct Selectors(SelectorList);

impl Selectors {
    /// Parses a list, or returns `None` if any of it is invalid.
    pub fn parse(text: &str) -> Option<Self> {
        let dialect = Dialect {
            namespaces: &Namespaces::default(),
            strictness: Strictness::Standard,
        };
        let list = Parser::new(text)
            .parse_entirely(|parser| SelectorList::parse(&dialect, parser, ParseRelative::No));
        list.ok().map(Self)
    }

    /// Whether one of them selects the element, or a pseudo-element of it.
    pub fn matches<E: Element>(&self, element: E, cache: &mut MatchCache) -> bool {
        self.0
            .slice()
            .iter()
            .any(|selector| cache.matches(selector, element, false))
    }

    /// Whether one of them selects this pseudo-element of the element, or with none, the element.
    pub fn matches_exactly<E: Element>(
        &self,
        element: E,
        pseudo: Option<PseudoElement>,
        cache: &mut MatchCache,
    ) -> bool {
        let is_for_it = |selector: &&Selector| match selector.pseudo_element() {
            None => pseudo.is_none(),
            Some(Pseudo::Drawn(own)) => pseudo == Some(*own),
            Some(_) => false,
        };
        let mut selectors = self.0.slice().iter().filter(is_for_it);
        selectors.any(|selector| cache.matches(selector, element, false))
    }
}
