//! Reads the attributes of filter elements. One that is not valid is warned of, and counts as absent.

use kurbo::Vec2;
use multiplane_css::Style;

use super::Subregion;
use crate::boxes::Resolver;
use crate::boxes::svg::Length;
use crate::dom::NodeId;
use crate::warning::WarningKind;

#[derive(Clone, Copy)]
pub(super) struct Reader<'r, 'a> {
    resolver: &'r Resolver<'a>,
    node: NodeId,
}

impl<'r, 'a> Reader<'r, 'a> {
    pub(super) fn new(resolver: &'r Resolver<'a>, node: NodeId) -> Self {
        Self { resolver, node }
    }

    /// The element's name, which is empty outside SVG.
    pub(super) fn name(&self) -> &'a str {
        self.resolver.document.svg_name(self.node).unwrap_or("")
    }

    pub(super) fn children(self) -> impl Iterator<Item = Self> {
        let children = self.resolver.document.child_elements(self.node);
        children.map(move |node| Self { node, ..self })
    }

    /// An attribute that is not blank.
    pub(super) fn text(&self, attribute: &str) -> Option<&'a str> {
        let text = self.resolver.attribute(self.node, attribute)?.trim();
        Some(text).filter(|text| !text.is_empty())
    }

    /// What `parse` makes of an attribute.
    pub(super) fn parsed<T>(
        &self,
        attribute: &str,
        parse: impl FnOnce(&str) -> Option<T>,
    ) -> Option<T> {
        let value = parse(self.text(attribute)?);
        if value.is_none() {
            self.warn_of_invalid(attribute, "was ignored");
        }
        value
    }

    /// The value that goes with an attribute's word.
    pub(super) fn keyword<T: Copy>(&self, attribute: &str, choices: &[(&str, T)]) -> Option<T> {
        self.parsed(attribute, |text| {
            let &(_, value) = choices.iter().find(|(word, _)| *word == text)?;
            Some(value)
        })
    }

    pub(super) fn numbers(&self, attribute: &str) -> Option<Vec<f32>> {
        let numbers = self.parsed(attribute, numbers)?;
        Some(numbers.into_iter().map(|number| number as f32).collect())
    }

    pub(super) fn number(&self, attribute: &str) -> Option<f64> {
        self.parsed(attribute, |text| match numbers(text)?[..] {
            [number] => Some(number),
            _ => None,
        })
    }

    /// A number that is multiplied with colours.
    pub(super) fn factor(&self, attribute: &str, default: f32) -> f32 {
        match self.number(attribute) {
            Some(number) => number as f32,
            None => default,
        }
    }

    /// Two numbers, or one that stands for both.
    pub(super) fn pair(&self, attribute: &str) -> Option<Vec2> {
        self.parsed(attribute, |text| match numbers(text)?[..] {
            [both] => Some(Vec2::splat(both)),
            [x, y] => Some(Vec2::new(x, y)),
            _ => None,
        })
    }

    /// A pair that counts as zero if either number is negative.
    pub(super) fn magnitudes(&self, attribute: &str) -> Option<Vec2> {
        let pair = self.pair(attribute)?;
        if pair.x < 0.0 || pair.y < 0.0 {
            self.warn_of_invalid(attribute, "counts as zero");
            return Some(Vec2::ZERO);
        }
        Some(pair)
    }

    /// `kernelUnitLength`.
    pub(super) fn spacing(&self) -> Option<Vec2> {
        self.pair("kernelUnitLength")
            .filter(|pair| pair.x > 0.0 && pair.y > 0.0)
    }

    pub(super) fn length(&self, attribute: &str, style: &Style) -> Option<Length> {
        self.parsed(attribute, |text| {
            self.resolver.length_in(text, self.node, style)
        })
    }

    pub(super) fn subregion(&self, style: &Style) -> Subregion {
        let length = |name| self.length(name, style);
        Subregion {
            x: length("x"),
            y: length("y"),
            width: length("width"),
            height: length("height"),
        }
    }

    /// `outcome` ends the sentence.
    pub(super) fn warn_of_invalid(&self, attribute: &str, outcome: &str) {
        let message = format!(
            "the `{attribute}` of `<{}>` is not valid, and {outcome}",
            self.name()
        );
        self.resolver.warn(WarningKind::Invalid, self.node, message);
    }

    /// `subject` begins the sentence, and `source` is how the file spells it.
    pub(super) fn warn_of_unsupported(&self, source: &str, subject: String) {
        let message = format!("{subject} is not supported and was ignored");
        self.resolver
            .warn_of_unsupported(self.node, source, message);
    }
}

fn numbers(text: &str) -> Option<Vec<f64>> {
    svgtypes::NumberListParser::from(text)
        .map(Result::ok)
        .collect()
}
