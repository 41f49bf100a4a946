//! `font-variant-caps`, by a font's own features where it has them (CSS Fonts 4 §6.6).

use multiplane_css::groups;
use multiplane_css::values::FontVariantCaps;

use super::font::Instance;

type Features = &'static [&'static [u8; 4]];

const SMALL: Features = &[b"smcp"];
const ALL_SMALL: Features = &[b"smcp", b"c2sc"];

/// The features that give these capitals in a font, or `None` if it lacks them.
pub(super) fn features(caps: FontVariantCaps, font: &Instance) -> Option<Features> {
    let choices: &[Features] = match caps {
        FontVariantCaps::Normal => &[&[]],
        FontVariantCaps::SmallCaps => &[SMALL],
        FontVariantCaps::AllSmallCaps => &[ALL_SMALL],
        FontVariantCaps::PetiteCaps => &[&[b"pcap"], SMALL],
        FontVariantCaps::AllPetiteCaps => &[&[b"pcap", b"c2pc"], ALL_SMALL],
        FontVariantCaps::Unicase => &[&[b"unic"], &[b"c2sc"]],
        // Nothing imitates these.
        FontVariantCaps::TitlingCaps => &[&[b"titl"], &[]],
    };

    let has_all = |features: &Features| features.iter().all(|tag| font.has_feature(tag));
    choices.iter().copied().find(has_all)
}

pub(super) fn are_synthesized(style: &groups::Font, font: &Instance) -> bool {
    style.synthesizes_small_caps && features(style.caps, font).is_none()
}
