//! Lengths and sizes in taffy's terms.

use multiplane_css::values::{LengthPercentage, Size};
use taffy::{CalcHandle, Dimension, LengthPercentageAuto};

/// taffy takes a handle for an aligned pointer that is not null, and keeps a tag in its low bits.
const HANDLE_STEP: usize = 8;

/// Percentages multiply down the tree, so each is kept well short of overflowing.
const MAX_FRACTION: f32 = 1e4;

/// The values that mix lengths and percentages. taffy holds handles to them, and calls back to have
/// them resolved.
#[derive(Default)]
pub(in crate::layout) struct Calculations {
    values: Vec<LengthPercentage>,
}

impl Calculations {
    pub(in crate::layout) fn resolve(&self, handle: CalcHandle, basis: f32) -> f32 {
        let index = handle.ptr().addr() / HANDLE_STEP - 1;
        self.values[index].resolve(basis)
    }

    fn add(&mut self, value: &LengthPercentage) -> CalcHandle {
        self.values.push(value.clone());
        let address = self.values.len() * HANDLE_STEP;
        CalcHandle::from_ptr(std::ptr::without_provenance(address))
    }

    pub(super) fn length(&mut self, value: &LengthPercentage) -> taffy::LengthPercentage {
        if let Some(length) = value.as_length() {
            taffy::LengthPercentage::length(length)
        } else if let Some(fraction) = value.as_fraction() {
            taffy::LengthPercentage::percent(fraction.clamp(-MAX_FRACTION, MAX_FRACTION))
        } else {
            taffy::LengthPercentage::calc(self.add(value))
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

    /// A minimum or a maximum size, for which taffy has no keywords.
    pub(super) fn limit(&mut self, size: &Size) -> LengthPercentageAuto {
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
