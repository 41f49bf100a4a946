//! What each span of a text takes from the spans around it, apart from inherited properties.

use std::sync::Arc;

use multiplane_css::Style;
use multiplane_css::values::{Baseline, BaselineShift, DecorationLine, UnicodeBidi};

use crate::boxes::svg::Text;
use crate::layout::svg::Scope;

/// Where the hanging baseline is, as a share of the ascent. Few fonts say.
const HANGING: f64 = 0.8;

/// A font's lengths in user units.
#[derive(Clone, Copy)]
pub(super) struct Metrics {
    pub ascent: f64,
    pub descent: f64,
    x_height: f64,
}

#[derive(Clone, Copy)]
pub(super) struct SpanStyle {
    pub metrics: Metrics,
    /// The nearest `dominant-baseline` that is not `auto`.
    dominant: Baseline,
    /// The sum of the `baseline-shift`s, upwards.
    shift: f64,
    /// How far its alphabetic baseline lies below the current text position.
    pub drop: f64,
    /// That of the `<text>` is left out, since it applies to the element as a whole.
    pub opacity: f32,
    /// These three are the nearest span, which may be this one, that has a path, a decoration or a
    /// `unicode-bidi`.
    pub path: Option<usize>,
    pub decorator: Option<usize>,
    pub embedding: Option<usize>,
}

impl Scope<'_> {
    pub(super) fn span_styles(&self, text: &Text, is_vertical: bool) -> Vec<SpanStyle> {
        let mut all = Vec::<SpanStyle>::with_capacity(text.spans.len());
        for (index, span) in text.spans.iter().enumerate() {
            let style = &*span.style;
            let metrics = self.text_metrics(style);
            let mut own = match span.parent {
                Some(parent) => SpanStyle {
                    metrics,
                    shift: all[parent].shift + baseline_shift(style, metrics),
                    opacity: all[parent].opacity * style.effects.opacity,
                    ..all[parent]
                },
                None => SpanStyle {
                    metrics,
                    dominant: Baseline::Auto,
                    shift: baseline_shift(style, metrics),
                    drop: 0.0,
                    opacity: 1.0,
                    path: None,
                    decorator: text.outer_decorator,
                    embedding: None,
                },
            };

            if style.painting.dominant_baseline != Baseline::Auto {
                own.dominant = style.painting.dominant_baseline;
            }
            let baseline = match (style.svg.alignment_baseline, own.dominant) {
                (Baseline::Auto, Baseline::Auto) if is_vertical => Baseline::Central,
                (Baseline::Auto, dominant) => dominant,
                (alignment, _) => alignment,
            };
            own.drop = height_of(baseline, metrics) - own.shift;

            if span.path.is_some() {
                own.path = Some(index);
            }
            if style.decoration.line != DecorationLine::default() {
                own.decorator = Some(index);
            }
            if style.flow.unicode_bidi != UnicodeBidi::Normal {
                own.embedding = Some(index);
            }
            all.push(own);
        }
        all
    }

    /// Metrics are rounded to whole pixels, so they are taken at the size that the text is seen at.
    fn text_metrics(&self, style: &Style) -> Metrics {
        let mut font = style.font.clone();
        if self.magnification != 1.0 {
            Arc::make_mut(&mut font).size *= self.magnification as f32;
        }

        let seen = self.context.font_metrics(&font);
        let in_user_units = |length: f32| f64::from(length) / self.magnification;
        Metrics {
            ascent: in_user_units(seen.ascent),
            descent: in_user_units(seen.descent),
            x_height: in_user_units(seen.x_height),
        }
    }
}

/// How far a baseline lies above the alphabetic one.
fn height_of(baseline: Baseline, metrics: Metrics) -> f64 {
    match baseline {
        Baseline::Auto | Baseline::Alphabetic => 0.0,
        Baseline::Middle => metrics.x_height / 2.0,
        Baseline::Central => (metrics.ascent - metrics.descent) / 2.0,
        Baseline::Mathematical => metrics.ascent / 2.0,
        Baseline::Hanging => metrics.ascent * HANGING,
        Baseline::TextTop => metrics.ascent,
        Baseline::TextBottom | Baseline::Ideographic => -metrics.descent,
    }
}

/// The keywords move by half the font's height, as in Chromium.
fn baseline_shift(style: &Style, metrics: Metrics) -> f64 {
    let height = metrics.ascent + metrics.descent;
    match &style.svg.baseline_shift {
        BaselineShift::Sub => -height / 2.0,
        BaselineShift::Super => height / 2.0,
        BaselineShift::Length(length) => length.resolve_f64(style.font.size.into()),
    }
}
