//! What values are computed against.

use std::cell::Cell;
use std::sync::Arc;

use kurbo::Size;

use super::font::{MEDIUM_SIZE, NORMAL_WEIGHT};
use crate::groups::Font;
use crate::unit::FontUnit;
use crate::values::{AbsoluteColor, ContainerType, LineHeight};
use crate::{Container, Environment, FontMetrics, Location, Source};

/// What relative values refer to, of an element.
#[derive(Clone, Copy)]
pub(crate) struct ElementContext<'a> {
    /// The font that `em` refers to, which for `font-size` is the parent's.
    pub font: &'a Font,
    pub parent_font: &'a Font,
    pub root_font: &'a Font,
    pub zoom: f64,
    /// The zoom that the root's font has.
    pub root_zoom: f64,
    pub container: Option<&'a Container>,
    pub current_color: AbsoluteColor,
    pub is_dark: bool,
    pub sibling_index: u32,
    pub sibling_count: u32,
    pub metrics: &'a dyn Fn(&Font) -> FontMetrics,
}

impl ElementContext<'_> {
    fn font_length(&self, font: &Font, unit: FontUnit) -> f32 {
        match unit {
            FontUnit::Em => font.size,
            FontUnit::Ex => (self.metrics)(font).x_height,
            FontUnit::Ch => (self.metrics)(font).zero_advance,
            FontUnit::Cap => (self.metrics)(font).cap_height,
            FontUnit::Lh => match font.line_height {
                LineHeight::Normal => (self.metrics)(font).line_height,
                LineHeight::Number(factor) => factor * font.size,
                LineHeight::Length(length) => length,
            },
        }
    }
}

/// Answers a parser's questions about the document and the element.
///
/// There is no element while a style sheet is being read. A question about it then gets the answer
/// for initial values, which is enough to tell whether a value is valid, and is right for a media
/// query. That it was asked is noted, so that the value can be parsed again for each element.
pub(crate) struct Context<'a> {
    pub environment: &'a Environment,
    pub location: &'a Location,
    element: Option<ElementContext<'a>>,
    was_element_needed: Cell<bool>,
    was_zoom_needed: Cell<bool>,
}

impl<'a> Context<'a> {
    /// A context with no element.
    pub(crate) fn new(environment: &'a Environment, location: &'a Location) -> Self {
        Self {
            environment,
            location,
            element: None,
            was_element_needed: Cell::new(false),
            was_zoom_needed: Cell::new(false),
        }
    }

    pub(crate) fn with_element(self, element: ElementContext<'a>) -> Self {
        Self {
            element: Some(element),
            ..self
        }
    }

    /// Runs `parse` on values that belong to no page.
    pub(crate) fn detached<T>(parse: impl FnOnce(&Context<'_>) -> T) -> T {
        let source = Arc::new(Source {
            name: "".into(),
            base: 0,
        });
        let location = Location {
            source,
            line: 1,
            column: None,
        };
        parse(&Context::new(&Environment::default(), &location))
    }

    fn element(&self) -> Option<&ElementContext<'a>> {
        self.was_element_needed.set(true);
        self.element.as_ref()
    }

    /// Whether anything has been asked about the element since the last call.
    pub(crate) fn take_element_needed(&self) -> bool {
        self.was_element_needed.take()
    }

    /// What lengths are multiplied by. Next to no element is zoomed, so that this was asked is
    /// noted apart, and a value is parsed again only for those that are.
    pub(crate) fn zoom(&self) -> f64 {
        self.was_zoom_needed.set(true);
        match &self.element {
            Some(element) => element.zoom,
            None => 1.0,
        }
    }

    /// Whether the zoom has been asked for since the last call.
    pub(crate) fn take_zoom_needed(&self) -> bool {
        self.was_zoom_needed.take()
    }

    /// The size of the nearest container of at least this type, or else of the viewport.
    pub(crate) fn container_size(&self, least: ContainerType) -> Size {
        if let Some(element) = self.element()
            && let Some(container) = element.container
            && let Some(size) = container.size_for_units(least)
        {
            return size;
        }
        Size::new(self.environment.width, self.environment.height)
    }

    pub(crate) fn font_size(&self) -> f32 {
        match self.element() {
            Some(element) => element.font.size,
            None => MEDIUM_SIZE,
        }
    }

    pub(crate) fn parent_font_weight(&self) -> f32 {
        match self.element() {
            Some(element) => element.parent_font.weight,
            None => NORMAL_WEIGHT,
        }
    }

    pub(crate) fn own_font_length(&self, unit: FontUnit) -> f64 {
        match self.element() {
            Some(element) => element.font_length(element.font, unit).into(),
            None => initial_font_length(unit),
        }
    }

    pub(crate) fn root_font_length(&self, unit: FontUnit) -> f64 {
        match self.element() {
            Some(element) => {
                let length = f64::from(element.font_length(element.root_font, unit));
                length * element.zoom / element.root_zoom
            }
            None => initial_font_length(unit),
        }
    }

    pub(crate) fn current_color(&self) -> AbsoluteColor {
        match self.element() {
            Some(element) => element.current_color,
            None => AbsoluteColor::BLACK,
        }
    }

    pub(crate) fn is_dark(&self) -> bool {
        match self.element() {
            Some(element) => element.is_dark,
            None => false,
        }
    }

    pub(crate) fn sibling_index(&self) -> u32 {
        match self.element() {
            Some(element) => element.sibling_index,
            None => 1,
        }
    }

    pub(crate) fn sibling_count(&self) -> u32 {
        match self.element() {
            Some(element) => element.sibling_count,
            None => 1,
        }
    }
}

/// With no font to measure, each of its lengths is taken to be half an em.
fn initial_font_length(unit: FontUnit) -> f64 {
    let em = f64::from(MEDIUM_SIZE);
    if unit == FontUnit::Em { em } else { em / 2.0 }
}
