//! The controls that show how far a value lies along a range: sliders, progress bars and meters.

use std::sync::Arc;

use multiplane_css::values::{Appearance, BoxSizing, Direction, LengthPercentage, Position, Size};
use multiplane_css::{PseudoElement, Style};

use super::widget::is_native;
use super::{Part, pixels};
use crate::boxes::build::Builder;
use crate::boxes::{BoxId, Resolver};
use crate::dom::NodeId;

/// The diameter of a slider's native thumb.
const THUMB_SIZE: f64 = 16.0;

/// How far `value` lies from `min` to `max`, from 0 to 1. The range may be empty or backward.
fn fraction(value: f64, min: f64, max: f64) -> f64 {
    if max <= min {
        return 0.0;
    }
    ((value - min) / (max - min)).clamp(0.0, 1.0)
}

impl Resolver<'_> {
    /// HTML §4.10.5.1.13: the value is the middle unless it is given, and is rounded to a step.
    pub(super) fn slider_fraction(&self, node: NodeId) -> f64 {
        let min = self.number(node, "min", 0.0);
        let max = self.number(node, "max", 100.0).max(min);
        let mut value = self
            .number(node, "value", min.midpoint(max))
            .clamp(min, max);

        let step = self.number(node, "step", 1.0);
        let is_stepped = self.document.attribute(node, "step") != Some("any") && step > 0.0;
        if is_stepped {
            let base = self.number(node, "min", self.number(node, "value", 0.0));
            value = base + ((value - base) / step).round() * step;

            // Steps such as 0.1 add up to a little more than they should.
            if value > max + step * 1e-9 {
                value -= step;
            }
        }
        fraction(value, min, max)
    }

    /// `None` if it is indeterminate.
    pub(super) fn progress_fraction(&self, node: NodeId) -> Option<f64> {
        self.document.attribute(node, "value")?;
        let max = self.number(node, "max", 1.0);
        let max = if max > 0.0 { max } else { 1.0 };
        Some(fraction(self.number(node, "value", 0.0), 0.0, max))
    }

    /// The part that shows a meter's value, by how far that is from the optimum (HTML §4.10.14).
    fn meter_value(&self, node: NodeId) -> Option<Part> {
        let min = self.number(node, "min", 0.0);
        let max = self.number(node, "max", 1.0).max(min);
        let value = self.number(node, "value", 0.0).clamp(min, max);
        let low = self.number(node, "low", min).clamp(min, max);
        let high = self.number(node, "high", max).clamp(low, max);
        let optimum = self.number(node, "optimum", min.midpoint(max));

        let regions_away = if optimum < low {
            u8::from(value > low) + u8::from(value > high)
        } else if optimum > high {
            u8::from(value < high) + u8::from(value < low)
        } else {
            u8::from(value < low || value > high)
        };
        let pseudo = match regions_away {
            0 => PseudoElement::MeterOptimum,
            1 => PseudoElement::MeterSuboptimum,
            _ => PseudoElement::MeterEvenLessGood,
        };
        Some(with_share(
            self.part(node, pseudo)?,
            fraction(value, min, max),
        ))
    }

    fn slider_thumb(&self, node: NodeId, slider: &Style) -> Option<Part> {
        let mut thumb = self.part(node, PseudoElement::SliderThumb)?;
        let style = thumb.edit();

        // A native slider has a native thumb.
        if slider.flow.appearance == Appearance::Auto || style.flow.appearance == Appearance::Auto {
            let side = pixels(THUMB_SIZE * style.zoom());
            Arc::make_mut(&mut style.flow).appearance = Appearance::Auto;
            let size = Arc::make_mut(&mut style.size);
            size.width = side.clone();
            size.height = side;
        }

        // It stays within the track at both ends.
        let fraction = self.slider_fraction(node);
        let width = outer_width(style);
        let from_start = LengthPercentage::percent(fraction * 100.0);
        let offset = Some(from_start.plus(&LengthPercentage::px(-fraction * width)));

        let direction = style.text.direction;
        let inset = Arc::make_mut(&mut style.inset);
        match direction {
            Direction::Ltr => inset.left = offset,
            Direction::Rtl => inset.right = offset,
        }
        if style.flow.position == Position::Static {
            Arc::make_mut(&mut style.flow).position = Position::Relative;
        }
        Some(thumb)
    }
}

/// The width of a border box, as far as lengths state it.
fn outer_width(style: &Style) -> f64 {
    let mut width = 0.0;
    if let Size::Value(length) = &style.size.width {
        width = length.resolve(0.0);
    }
    if style.size.box_sizing == BoxSizing::ContentBox {
        let [_, right, _, left] = style.border.widths();
        width += left + right + style.padding.left.resolve(0.0) + style.padding.right.resolve(0.0);
    }
    width.into()
}

fn with_share(mut bar: Part, fraction: f64) -> Part {
    let width = LengthPercentage::percent(fraction * 100.0);
    Arc::make_mut(&mut bar.edit().size).width = Size::Value(width);
    bar
}

impl Builder<'_, '_> {
    pub(super) fn slider(&mut self, node: NodeId, style: &Style) -> Option<BoxId> {
        let parts = [
            self.resolver.part(node, PseudoElement::SliderContainer),
            self.resolver.part(node, PseudoElement::SliderTrack),
            self.resolver.slider_thumb(node, style),
        ];
        self.add_nested(parts)
    }

    pub(super) fn progress_bar(&mut self, node: NodeId, style: &Style) -> Option<BoxId> {
        if is_native(style) {
            return None;
        }

        let fraction = self.resolver.progress_fraction(node).unwrap_or(0.0);
        let value = self.resolver.part(node, PseudoElement::ProgressValue);
        let parts = [
            self.resolver.part(node, PseudoElement::ProgressInner),
            self.resolver.part(node, PseudoElement::ProgressBar),
            value.map(|value| with_share(value, fraction)),
        ];
        self.add_nested(parts)
    }

    pub(super) fn meter_bar(&mut self, node: NodeId) -> Option<BoxId> {
        let parts = [
            self.resolver.part(node, PseudoElement::MeterInner),
            self.resolver.part(node, PseudoElement::MeterBar),
            self.resolver.meter_value(node),
        ];
        self.add_nested(parts)
    }

    /// Puts each part inside the one before it, up to the first that is not displayed.
    fn add_nested(&mut self, parts: [Option<Part>; 3]) -> Option<BoxId> {
        let displayed: Vec<Part> = parts.into_iter().map_while(|part| part).collect();
        let mut inner = None;
        for part in displayed.into_iter().rev() {
            inner = Some(self.add_part(part, inner));
        }
        inner
    }
}
