//! Shadows, filters, `clip` and `will-change`.

use super::{
    Input, angle_or_zero, auto_or, color, custom_ident, factor, length, list, non_negative_length,
    once, sequence, unsigned,
};
use crate::values::{Color, Filter, List, Shadow, WillChange};

fn shadow(input: &mut Input<'_>, of_box: bool) -> Option<Shadow> {
    let (mut color, mut lengths, mut inset) = (None, None, None);
    let read_lengths = |input: &mut Input<'_>| {
        let (x, y, blur) = (length(input)?, length(input)?, non_negative_length(input));
        Some([
            x,
            y,
            blur.unwrap_or(0.0),
            blur.filter(|_| of_box)
                .and_then(|_| length(input))
                .unwrap_or(0.0),
        ])
    };
    while once(input, &mut lengths, read_lengths)
        || once(input, &mut color, color::color)
        || once(input, &mut inset, |input| {
            (of_box && input.word("inset")).then_some(())
        })
    {}
    let [x, y, blur, spread] = lengths?;
    Some(Shadow {
        x,
        y,
        blur,
        spread,
        color: color.unwrap_or(Color::CURRENT),
        inset: inset.is_some(),
    })
}

fn shadows(input: &mut Input<'_>, of_box: bool) -> Option<List<Shadow>> {
    if input.word("none") {
        Some(List::default())
    } else {
        list(|input: &mut Input<'_>| shadow(input, of_box))(input)
    }
}

pub(crate) fn box_shadows(input: &mut Input<'_>) -> Option<List<Shadow>> {
    shadows(input, true)
}

pub(crate) fn text_shadows(input: &mut Input<'_>) -> Option<List<Shadow>> {
    shadows(input, false)
}

fn filter(name: &str, input: &mut Input<'_>) -> Option<Filter> {
    let mut amount = || unsigned(input, factor).unwrap_or(1.0) as f32;
    Some(match name {
        "brightness" => Filter::Brightness(amount()),
        "contrast" => Filter::Contrast(amount()),
        "saturate" => Filter::Saturate(amount()),
        "grayscale" => Filter::Grayscale(amount().min(1.0)),
        "invert" => Filter::Invert(amount().min(1.0)),
        "opacity" => Filter::Opacity(amount().min(1.0)),
        "sepia" => Filter::Sepia(amount().min(1.0)),
        "blur" => Filter::Blur(non_negative_length(input).unwrap_or(0.0)),
        "hue-rotate" => Filter::HueRotate(angle_or_zero(input).unwrap_or(0.0) as f32),
        "drop-shadow" => Filter::DropShadow(shadow(input, false)?),
        _ => return None,
    })
}

pub(crate) fn filters(input: &mut Input<'_>) -> Option<List<Filter>> {
    sequence(|input: &mut Input<'_>| input.function(filter))(input)
}

pub(crate) fn clip_rect(input: &mut Input<'_>) -> Option<[Option<f32>; 4]> {
    let unitless = input.unitless;
    input.call("rect", |input| {
        input.unitless = unitless;
        input
            .repeated(|input| auto_or(length)(input).inspect(|_| _ = input.delim(',')))?
            .try_into()
            .ok()
    })
}

pub(crate) fn will_change(input: &mut Input<'_>) -> Option<WillChange> {
    let names = input.comma_separated(custom_ident)?;
    Some(names.iter().fold(WillChange::default(), |all, name| {
        all.with(name.to_ascii_lowercase().trim_start_matches("-webkit-"))
    }))
}

impl WillChange {
    /// These side effects, and those of naming one more property.
    pub(crate) fn with(mut self, property: &str) -> Self {
        let transform = matches!(
            property,
            "transform"
                | "translate"
                | "rotate"
                | "scale"
                | "perspective"
                | "transform-style"
                | "offset-path"
                | "offset"
                | "offset-position"
        );
        let filter = matches!(property, "filter" | "backdrop-filter");
        let grouping = filter
            || matches!(
                property,
                "opacity"
                    | "clip-path"
                    | "mask"
                    | "mask-image"
                    | "mask-border"
                    | "mask-border-source"
                    | "isolation"
                    | "mix-blend-mode"
            );
        self.transform |= transform;
        self.grouping |= grouping;
        self.contains_fixed |= filter || property == "contain";
        self.contains_absolute |= property == "position";
        self.stacking_context |= grouping || matches!(property, "position" | "contain");
        self
    }
}
