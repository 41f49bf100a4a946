//! Query containers, and the queries and units that refer to them (CSS Conditional Rules 5 §5).
//!
//! A container's size comes from layout, which needs styles. So the host styles the page with the
//! sizes that it has, lays it out, and does both again while a size that was
//! [read](Container::was_measured) has changed. That ends, because size containment keeps what is
//! inside a container from changing its size.

use std::cell::Cell;
use std::rc::Rc;
use std::sync::Arc;

use kurbo::Size;

use crate::cascade::element_context;
use crate::parse::{Context, Input, custom_ident};
use crate::properties::Longhand;
use crate::sheet::condition::condition;
use crate::sheet::media::{self, Features};
use crate::token::{self, Token, Tokens};
use crate::values::ContainerType;
use crate::{Location, Style, Stylist, Surroundings};

/// An element that has a `container-type` or a `container-name`.
#[derive(Debug)]
pub struct Container {
    style: Arc<Style>,
    /// That of its content box. `None` until it is laid out, and if it has no box to contain.
    size: Option<Size>,
    was_measured: Cell<bool>,
    outer: Option<Rc<Container>>,
}

impl Container {
    /// The container that an element with this style is, if it is one. `outer` is the nearest one
    /// around it.
    pub fn new(style: &Arc<Style>, size: Option<Size>, outer: Option<&Rc<Self>>) -> Option<Self> {
        let flow = &style.flow;
        if flow.container_type == ContainerType::Normal && flow.container_name.is_empty() {
            return None;
        }
        Some(Self {
            style: style.clone(),
            size,
            was_measured: Cell::new(false),
            outer: outer.cloned(),
        })
    }

    /// The size that it was given.
    pub fn size(&self) -> Option<Size> {
        self.size
    }

    /// Whether a style depends on its size.
    pub fn was_measured(&self) -> bool {
        self.was_measured.get()
    }

    fn measure(&self) -> Option<Size> {
        self.was_measured.set(true);
        self.size
    }

    /// The nearest of this container and those around it that has a name, and at least a type.
    fn find(&self, name: Option<&Arc<str>>, least: ContainerType) -> Option<&Self> {
        let mut lineage = std::iter::successors(Some(self), |inner| inner.outer.as_deref());
        lineage.find(|container| {
            let flow = &container.style.flow;
            let has_name = match name {
                Some(name) => flow.container_name.contains(name),
                None => true,
            };
            has_name && flow.container_type >= least
        })
    }

    /// The size of the nearest container that has at least this type, before any zoom.
    pub(crate) fn size_for_units(&self, least: ContainerType) -> Option<Size> {
        let container = self.find(None, least)?;
        Some(container.measure()? / container.style.zoom())
    }
}

/// One entry of the prelude of `@container`.
#[derive(Debug)]
pub(crate) struct ContainerQuery {
    name: Option<Arc<str>>,
    /// Empty if it only asks for the name.
    condition: Tokens,
    /// What a container must be to answer for all the features in the condition.
    least_type: ContainerType,
    location: Location,
}

impl ContainerQuery {
    pub(crate) fn parse(mut input: Input<'_>) -> Option<Self> {
        let mut name = None;
        if !input.peek()?.is_ident("not") {
            name = custom_ident(&mut input);
        }
        if !input.is_empty() {
            input.entirely(|input| condition(input, &|_| None, &|_, _| false))?;
        }

        Some(Self {
            name,
            condition: input.tokens.into(),
            least_type: least_type(input.tokens),
            location: input.context.location.clone(),
        })
    }

    /// Whether it holds for an element.
    pub(crate) fn matches(&self, stylist: &Stylist, around: Surroundings<'_>) -> bool {
        // Every element is a container for style queries.
        let mut style = around.parent;
        let mut size = Size::ZERO;

        if self.name.is_some() || self.least_type != ContainerType::Normal {
            let Some(nearest) = around.container else {
                return false;
            };
            let Some(container) = nearest.find(self.name.as_ref(), self.least_type) else {
                return false;
            };
            style = &container.style;

            if self.least_type != ContainerType::Normal {
                let Some(measured) = container.measure() else {
                    return false;
                };
                size = measured;
            }
        }
        if self.condition.is_empty() {
            return true;
        }

        // Relative lengths in a query are the container's.
        let element = element_context(Longhand::Width, style, around);
        let context = Context::new(&stylist.environment, &self.location).with_element(element);
        let size_feature = |input: &mut Input<'_>| media::feature(input, &SizeFeatures(size));
        let style_query =
            |name: &str, input: Input<'_>| name == "style" && has_style(stylist, style, input);

        let input = Input::new(&self.condition, &context);
        input.entirely(|input| condition(input, &size_feature, &style_query)) == Some(true)
    }
}

fn least_type(condition: &[Token]) -> ContainerType {
    let mut least = ContainerType::Normal;
    for token in condition {
        let needed = match token {
            Token::Ident(name) => {
                let name = name.to_ascii_lowercase();
                match name.trim_start_matches("min-").trim_start_matches("max-") {
                    "width" | "inline-size" => ContainerType::InlineSize,
                    "height" | "block-size" | "aspect-ratio" | "orientation" => ContainerType::Size,
                    _ => ContainerType::Normal,
                }
            }
            Token::Block { contents, .. } => least_type(contents),
            _ => ContainerType::Normal,
        };
        least = least.max(needed);
    }
    least
}

struct SizeFeatures(Size);

impl Features for SizeFeatures {
    fn range(&self, name: &str) -> Option<f64> {
        let Self(size) = self;
        match name {
            "width" | "inline-size" => Some(size.width),
            "height" | "block-size" => Some(size.height),
            "aspect-ratio" => Some(size.width / size.height),
            _ => None,
        }
    }

    fn discrete(&self, name: &str) -> Option<&'static str> {
        let Self(size) = self;
        match name {
            "orientation" if size.height >= size.width => Some("portrait"),
            "orientation" => Some("landscape"),
            _ => None,
        }
    }
}

/// The inside of `style()`. As in browsers, it can ask only about custom properties.
fn has_style(stylist: &Stylist, style: &Style, input: Input<'_>) -> bool {
    let feature = |input: &mut Input<'_>| has_variable(stylist, style, input);
    match input.entirely(|input| condition(input, &feature, &|_, _| false)) {
        Some(holds) => holds,
        None => input.entirely(feature) == Some(true),
    }
}

/// `--name`, or `--name: value`.
fn has_variable(stylist: &Stylist, style: &Style, input: &mut Input<'_>) -> Option<bool> {
    let name = input.ident().filter(|name| name.starts_with("--"))?;
    let initial = stylist.initial_variable_value(name);
    let actual = style.variables.get(name).or(initial.as_ref());
    if !input.take_delim(':') {
        return Some(actual != initial.as_ref());
    }

    let wanted = match input.take_rest() {
        [word] if word.is_ident("initial") => initial.clone(),
        tokens => {
            let tokens = stylist.substitute(tokens, &style.variables)?;
            Some(stylist.compute_variable(name, tokens.into(), input.context)?)
        }
    };
    Some(actual == wanted.as_ref())
}

/// Whether a prelude asks about scrolling or anchors, which is never answered.
pub(crate) fn has_unsupported_query(prelude: &[Token]) -> bool {
    token::any(prelude, &|token| match token {
        Token::Function { name, .. } => matches!(&**name, "scroll-state" | "anchored"),
        _ => false,
    })
}
