//! Reads the curves and the matrix of an ICC profile.

use moxcms::{ColorProfile, DataColorSpace, ToneReprCurve, Xyzd};
use multiplane_geometry::glam::{DMat3, DVec3};

use super::curve::Curve;
use super::primaries::from_xyz_to_srgb;
use super::{Space, Unusable};

/// The header, which the count of tags follows.
const HEADER_BYTES: usize = 128;

/// A tag's signature, offset and size.
const ENTRY_BYTES: usize = 12;

const NEEDED_TAGS: [&[u8; 4]; 7] = [
    b"rXYZ", b"gXYZ", b"bXYZ", b"rTRC", b"gTRC", b"bTRC", b"kTRC",
];

/// Returns `None` if the profile is for another kind of image, which browsers ignore too.
pub(super) fn read(bytes: &[u8], is_image_grey: bool) -> Result<Option<Space>, Unusable> {
    let bytes = with_only_needed_tags(bytes).ok_or(Unusable::Damaged)?;
    let profile = ColorProfile::new_from_slice(&bytes).map_err(|_| Unusable::Damaged)?;

    match (profile.color_space, is_image_grey) {
        (DataColorSpace::Gray, true) => {
            let grey = curve(profile.gray_trc.as_ref())?;
            Ok(Some(Space {
                curves: [grey.clone(), grey.clone(), grey],
                to_srgb: DMat3::IDENTITY,
            }))
        }
        (DataColorSpace::Rgb, false) => rgb_space(&profile).map(Some),
        (DataColorSpace::Cmyk, false) => Err(Unusable::NoMatrix),
        _ => Ok(None),
    }
}

fn rgb_space(profile: &ColorProfile) -> Result<Space, Unusable> {
    let curves = [
        curve(profile.red_trc.as_ref())?,
        curve(profile.green_trc.as_ref())?,
        curve(profile.blue_trc.as_ref())?,
    ];

    let column = |colorant: Xyzd| DVec3::new(colorant.x, colorant.y, colorant.z);
    let to_xyz = DMat3::from_cols(
        column(profile.red_colorant),
        column(profile.green_colorant),
        column(profile.blue_colorant),
    );
    if to_xyz.determinant() == 0.0 {
        return Err(Unusable::Damaged);
    }

    Ok(Space {
        curves,
        to_srgb: from_xyz_to_srgb() * to_xyz,
    })
}

fn curve(tag: Option<&ToneReprCurve>) -> Result<Curve, Unusable> {
    Curve::of_profile(tag.ok_or(Unusable::NoMatrix)?).ok_or(Unusable::Damaged)
}

/// A copy whose table lists each needed tag once, and no other.
///
/// moxcms reads every tag that it knows, as often as it is listed. A damaged description would then
/// lose the colours, and tags that all name the same megabyte would take quadratic time.
fn with_only_needed_tags(profile: &[u8]) -> Option<Vec<u8>> {
    let (count, rest) = profile.get(HEADER_BYTES..)?.split_first_chunk()?;
    let (entries, _) = rest.as_chunks::<ENTRY_BYTES>();
    let entries = entries.get(..u32::from_be_bytes(*count) as usize)?;

    let mut kept = Vec::new();
    for tag in NEEDED_TAGS {
        kept.extend(entries.iter().copied().find(|entry| entry.starts_with(tag)));
    }

    let table = [&(kept.len() as u32).to_be_bytes(), kept.as_flattened()].concat();
    let mut copy = profile.to_vec();
    copy[HEADER_BYTES..][..table.len()].copy_from_slice(&table);
    Some(copy)
}
