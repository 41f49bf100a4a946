//! The sizes of replaced boxes.

use multiplane_css::Style;
use multiplane_css::values::{BoxSizing, Size as Sizing};
use taffy::{AvailableSpace, LayoutInput, SizingMode};

use super::flow::Frame;
use crate::boxes::Replaced;

impl Replaced {
    /// The size of the border box (CSS 2 §10.3.2, §10.4 and §10.6.2).
    pub(super) fn size(&self, style: &Style, frame: &Frame, inputs: &LayoutInput) -> [f32; 2] {
        let (natural, own) = (self.natural_size(), &style.size);
        let ratio = natural.ratio.map(|ratio| ratio as f32);
        let ratio = if own.aspect_ratio.auto {
            ratio.or(own.aspect_ratio.ratio)
        } else {
            own.aspect_ratio.ratio.or(ratio)
        };
        let (extra, bases) = (
            frame.extra(),
            [inputs.parent_size.width, inputs.parent_size.height],
        );
        let resolve = |size: &Sizing, axis: usize| {
            let Sizing::Value(value) = size else {
                return None;
            };
            let length = value
                .as_length()
                .or(bases[axis].map(|basis| value.resolve(basis)))
                .filter(|_| inputs.sizing_mode == SizingMode::InherentSize)?;
            Some(
                (length
                    - if own.box_sizing == BoxSizing::BorderBox {
                        extra[axis]
                    } else {
                        0.0
                    })
                .max(0.0),
            )
        };
        let clamp = |length: f32, axis: usize| {
            let (least, most) = [
                (&own.min_width, &own.max_width),
                (&own.min_height, &own.max_height),
            ][axis];
            length
                .min(resolve(most, axis).unwrap_or(multiplane_css::values::MAX_LENGTH))
                .max(resolve(least, axis).unwrap_or(0.0))
        };
        let given = |known: Option<f32>, size, axis: usize| {
            known
                .map(|known| (known - extra[axis]).max(0.0))
                .or(resolve(size, axis).map(|length| clamp(length, axis)))
        };
        let (width, height) = (
            given(inputs.known_dimensions.width, &own.width, 0),
            given(inputs.known_dimensions.height, &own.height, 1),
        );
        let (natural_width, natural_height) = (
            natural.width.map(|width| width as f32),
            natural.height.map(|height| height as f32),
        );
        let size = match (width, height, ratio) {
            (Some(width), Some(height), _) => [width, height],
            (Some(width), None, Some(ratio)) => [width, clamp(width / ratio, 1)],
            (None, Some(height), Some(ratio)) => [clamp(height * ratio, 0), height],
            (None, None, Some(ratio)) => {
                let stretched = match inputs.available_space.width {
                    AvailableSpace::Definite(room) => room - extra[0],
                    AvailableSpace::MinContent => 0.0,
                    AvailableSpace::MaxContent => 300.0,
                };
                let width = clamp(
                    natural_width
                        .or(natural_height.map(|height| height * ratio))
                        .unwrap_or(stretched),
                    0,
                );
                let height = clamp(width / ratio, 1);
                [
                    if height == width / ratio {
                        width
                    } else {
                        clamp(height * ratio, 0)
                    },
                    height,
                ]
            }
            (_, _, None) => [
                width.unwrap_or(clamp(natural_width.unwrap_or(300.0), 0)),
                height.unwrap_or(clamp(natural_height.unwrap_or(150.0), 1)),
            ],
        };
        [size[0] + extra[0], size[1] + extra[1]]
    }
}
