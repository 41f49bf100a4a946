//! Lengths and sizes in taffy's terms.

use std::ops::RangeInclusive;

use multiplane_css::values::{LengthPercentage, Size};
use taffy::{CalcHandle, Dimension, LengthPercentageAuto};

/// taffy takes a handle for an aligned pointer that is not null, and keeps a tag in its low bits.
const HANDLE_STEP: usize = 8;

/// Percentages multiply down the tree, so each is kept well short of overflowing.
const MAX_FRACTION: f32 = 1e4;

/// Browsers hold lengths as multiples of this fraction of a pixel.
const LAYOUT_UNIT: f32 = 1.0 / 64.0;

/// The values that taffy cannot resolve by itself. It holds handles to them, and calls back with
/// the size of the containing block.
#[derive(Default)]
pub(in crate::layout) struct Calculations {
    values: Vec<Calculation>,
}

enum Calculation {
    Exact(LengthPercentage),
    /// To a multiple of [`LAYOUT_UNIT`].
    RoundedDown(LengthPercentage),
    /// What some lengths leave of the containing block, kept within a range.
    StretchFit(Vec<LengthPercentage>, RangeInclusive<f32>),
}

impl Calculations {
    pub(in crate::layout) fn resolve(&self, handle: CalcHandle, basis: f32) -> f32 {
        let index = handle.ptr().addr() / HANDLE_STEP - 1;
        match &self.values[index] {
            Calculation::Exact(value) => value.resolve(basis),
            Calculation::RoundedDown(value) => {
                (value.resolve(basis) / LAYOUT_UNIT).floor() * LAYOUT_UNIT
            }
            Calculation::StretchFit(outside, range) => {
                let taken: f32 = outside.iter().map(|length| length.resolve(basis)).sum();
                (basis - taken).min(*range.end()).max(*range.start())
            }
        }
    }

    fn add(&mut self, value: Calculation) -> CalcHandle {
        self.values.push(value);
        let address = self.values.len() * HANDLE_STEP;
        CalcHandle::from_ptr(std::ptr::without_provenance(address))
    }

    pub(super) fn handle(&mut self, value: &LengthPercentage) -> CalcHandle {
        self.add(Calculation::Exact(value.clone()))
    }

    pub(in crate::layout) fn rounded_down(
        &mut self,
        value: &LengthPercentage,
    ) -> taffy::LengthPercentage {
        taffy::LengthPercentage::calc(self.add(Calculation::RoundedDown(value.clone())))
    }

    pub(in crate::layout) fn stretch_fit(
        &mut self,
        outside: Vec<LengthPercentage>,
        range: RangeInclusive<f32>,
    ) -> taffy::LengthPercentage {
        taffy::LengthPercentage::calc(self.add(Calculation::StretchFit(outside, range)))
    }

    pub(super) fn length(&mut self, value: &LengthPercentage) -> taffy::LengthPercentage {
        if let Some(length) = value.as_length() {
            taffy::LengthPercentage::length(length)
        } else if let Some(fraction) = value.as_fraction() {
            taffy::LengthPercentage::percent(fraction.clamp(-MAX_FRACTION, MAX_FRACTION))
        } else {
            taffy::LengthPercentage::calc(self.handle(value))
        }
    }

    pub(super) fn length_or_auto(
        &mut self,
        value: Option<&LengthPercentage>,
    ) -> LengthPercentageAuto {
        match value {
            Some(value) => self.length(value).into(),
            None => LengthPercentageAuto::auto(),
        }
    }

    pub(super) fn gap(&mut self, gap: Option<&LengthPercentage>) -> taffy::LengthPercentage {
        self.length(gap.unwrap_or(&LengthPercentage::ZERO))
    }

    /// A minimum or a maximum size, for which taffy has no keywords. `flow` fills those in.
    pub(in crate::layout) fn limit(&mut self, size: &Size) -> LengthPercentageAuto {
        match size {
            Size::Value(value) => self.length(value).into(),
            _ => LengthPercentageAuto::auto(),
        }
    }

    pub(super) fn dimension(&mut self, size: &Size) -> Dimension {
        match size {
            Size::Auto => Dimension::auto(),
            Size::Value(value) => self.length(value).into(),
            Size::MinContent => Dimension::min_content(),
            Size::MaxContent => Dimension::max_content(),
            Size::FitContent => Dimension::fit_content(),
            Size::Stretch => Dimension::stretch(),
        }
    }
}
