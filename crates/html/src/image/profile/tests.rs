//! The expected colours are those that Chromium draws for the same tags.

use moxcms::ColorProfile;
use png::{CodingIndependentCodePoints, Info, ScaledFloat, SourceChromaticities};

use super::{ColorTag, Unusable, convert_to_srgb};

const STORED: [[u8; 4]; 3] = [[200, 60, 50, 255], [60, 160, 80, 128], [20, 20, 20, 0]];
const FROM_P3: [[u8; 4]; 3] = [[217, 42, 39, 255], [0, 163, 69, 128], [20, 20, 20, 0]];

fn converted(tag: &ColorTag) -> Result<[[u8; 4]; 3], Unusable> {
    let mut pixels = STORED;
    convert_to_srgb(pixels.as_flattened_mut(), tag)?;
    Ok(pixels)
}

fn assert_within_a_level(tag: &ColorTag, expected: [[u8; 4]; 3]) {
    let pixels = converted(tag).unwrap();
    for (own, expected) in pixels.as_flattened().iter().zip(expected.as_flattened()) {
        assert!(own.abs_diff(*expected) <= 1, "{pixels:?}");
    }
}

fn icc(profile: &ColorProfile, is_image_grey: bool) -> ColorTag {
    ColorTag::of_profile(Some(profile.encode().unwrap()), is_image_grey)
}

fn with_gamma(gamma: f32) -> Info<'static> {
    let mut info = Info::default();
    info.gama_chunk = Some(ScaledFloat::new(gamma));
    info
}

fn with_code_points(color_primaries: u8, transfer_function: u8) -> Info<'static> {
    let mut info = with_gamma(1.0);
    info.coding_independent_code_points = Some(CodingIndependentCodePoints {
        color_primaries,
        transfer_function,
        matrix_coefficients: 0,
        is_video_full_range_image: true,
    });
    info
}

#[test]
fn a_profile_and_code_points_describe_display_p3_alike() {
    assert_within_a_level(&icc(&ColorProfile::new_display_p3(), false), FROM_P3);
    assert_within_a_level(&ColorTag::of_png(&with_code_points(12, 13)), FROM_P3);
}

#[test]
fn a_gamma_of_one_is_linear_light() {
    let expected = [[229, 133, 122, 255], [133, 208, 152, 128], [79, 79, 79, 0]];
    assert_within_a_level(&ColorTag::of_png(&with_gamma(1.0)), expected);
    assert_within_a_level(
        &icc(&ColorProfile::new_gray_with_gamma(1.0), true),
        expected,
    );
}

#[test]
fn chromaticities_count_together_with_a_gamma() {
    let mut info = with_gamma(0.45455);
    let p3 = SourceChromaticities::new((0.3127, 0.329), (0.68, 0.32), (0.265, 0.69), (0.15, 0.06));
    info.chrm_chunk = Some(p3);
    let expected = [[219, 37, 34, 255], [0, 164, 67, 128], [12, 12, 12, 0]];
    assert_within_a_level(&ColorTag::of_png(&info), expected);

    info.gama_chunk = None;
    assert_eq!(ColorTag::of_png(&info), ColorTag::Srgb);
}

#[test]
fn srgb_and_a_profile_for_other_channels_change_no_byte() {
    for tag in [
        icc(&ColorProfile::new_srgb(), false),
        icc(&ColorProfile::new_display_p3(), true),
        icc(&ColorProfile::new_gray_with_gamma(1.0), false),
        ColorTag::of_png(&with_gamma(0.45455)),
        ColorTag::of_png(&with_code_points(1, 13)),
    ] {
        assert_eq!(converted(&tag), Ok(STORED));
    }
}

#[test]
fn what_cannot_be_converted_is_an_error() {
    let hdr = ColorTag::of_png(&with_code_points(9, 16));
    assert_eq!(converted(&hdr), Err(Unusable::CodePoints));

    let mut no_curves = ColorProfile::new_display_p3();
    no_curves.red_trc = None;
    assert_eq!(converted(&icc(&no_curves, false)), Err(Unusable::NoMatrix));
}

#[test]
fn a_profile_that_is_cut_off_anywhere_is_noticed_or_loses_nothing() {
    let profile = ColorProfile::new_display_p3().encode().unwrap();
    let tag = |length| ColorTag::of_profile(Some(profile[..length].to_vec()), false);
    let whole = converted(&tag(profile.len()));

    for length in 0..profile.len() {
        let part = converted(&tag(length));
        assert!(part.is_err() || part == whole, "at {length}");
    }
}
