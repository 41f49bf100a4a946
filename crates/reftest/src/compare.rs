//! How two pictures differ, and whether that is allowed.

use std::fmt;
use std::ops::RangeInclusive;

use crate::picture::{Picture, Pixel, is_transparent};

/// What the difference picture shows where only one of the two has a pixel.
const UNPAIRED: Pixel = [255, 0, 0, 255];

/// The ranges in which a difference still counts as none.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Fuzzy {
    pub largest: RangeInclusive<u64>,
    pub pixels: RangeInclusive<u64>,
    pub rules: FuzzyRules,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum FuzzyRules {
    /// Identical pictures pass if either range starts at 0.
    WebPlatform,
    /// Both ranges hold at both ends.
    Firefox,
}

/// A `fuzzy` value as the web platform writes it.
#[derive(Clone, Debug)]
pub(crate) struct FuzzyEntry {
    /// The URL of the one reference that it is for.
    pub reference: Option<String>,
    pub fuzzy: Fuzzy,
}

#[derive(Debug, thiserror::Error)]
#[error("`{0}` is not a fuzzy value such as `maxDifference=0-2;totalPixels=0-50`")]
pub(crate) struct FuzzyError(String);

/// Reads `a-b`, or a lone number.
pub(crate) fn range(text: &str) -> Option<RangeInclusive<u64>> {
    let (low, high) = text.split_once('-').unwrap_or((text, text));
    let low = low.trim().parse().ok()?;
    let high = high.trim().parse().ok()?;
    if low <= high { Some(low..=high) } else { None }
}

impl Fuzzy {
    /// Reads `[reference:]maxDifference=a-b;totalPixels=c-d`.
    pub(crate) fn parse(text: &str) -> Result<FuzzyEntry, FuzzyError> {
        let (reference, ranges) = match text.rsplit_once(':') {
            Some((reference, ranges)) => (Some(reference.trim().into()), ranges),
            None => (None, text),
        };
        match Self::parse_ranges(ranges) {
            Some(fuzzy) => Ok(FuzzyEntry { reference, fuzzy }),
            None => Err(FuzzyError(text.into())),
        }
    }

    /// The names are optional, and with them the ranges come in either order.
    fn parse_ranges(text: &str) -> Option<Self> {
        let (first, second) = text.trim().trim_end_matches(';').split_once(';')?;
        let (first_name, first) = first.split_once('=').unwrap_or(("", first));
        let (second_name, second) = second.split_once('=').unwrap_or(("", second));

        let (largest, pixels) = match (first_name.trim(), second_name.trim()) {
            ("" | "maxDifference", "" | "totalPixels") => (first, second),
            ("" | "totalPixels", "" | "maxDifference") => (second, first),
            _ => return None,
        };
        Some(Self {
            largest: range(largest)?,
            pixels: range(pixels)?,
            rules: FuzzyRules::WebPlatform,
        })
    }

    fn admits(&self, difference: &Difference) -> bool {
        let starts_at_zero = *self.largest.start() == 0 || *self.pixels.start() == 0;
        if difference.pixels == 0 && starts_at_zero && self.rules == FuzzyRules::WebPlatform {
            return true;
        }
        self.largest.contains(&difference.largest.into())
            && self.pixels.contains(&difference.pixels)
    }
}

impl fmt::Display for Fuzzy {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            formatter,
            "{}-{} and {}-{}",
            self.largest.start(),
            self.largest.end(),
            self.pixels.start(),
            self.pixels.end()
        )
    }
}

/// At most `pixels` pixels may be further off than `levels`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Threshold {
    pub levels: u8,
    pub pixels: u64,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Tolerance {
    pub fuzzy: Option<Fuzzy>,
    pub threshold: Option<Threshold>,
    /// The least perceptual score, from 0 to 1.
    pub similarity: Option<f64>,
    /// Whether a transparent pixel of the reference matches anything.
    pub has_wildcards: bool,
}

/// How two pictures of one size differ.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Difference {
    /// The largest difference in any channel.
    pub largest: u8,
    pub pixels: u64,
    /// How many of those are further off than the threshold's levels.
    pub past_threshold: u64,
}

impl Tolerance {
    /// The largest difference in any channel of two pixels.
    fn distance(&self, actual: &Pixel, expected: &Pixel) -> u8 {
        if actual == expected {
            return 0;
        }
        if is_transparent(expected) && (self.has_wildcards || is_transparent(actual)) {
            return 0;
        }

        let mut largest = 0;
        for (actual, expected) in actual.iter().zip(expected) {
            largest = largest.max(actual.abs_diff(*expected));
        }
        largest
    }

    /// The pictures must be of one size.
    pub(crate) fn measure(&self, actual: &Picture, expected: &Picture) -> Difference {
        let mut difference = Difference::default();
        if actual.image == expected.image {
            return difference;
        }

        let levels = match self.threshold {
            Some(threshold) => threshold.levels,
            None => 0,
        };
        for (actual, expected) in actual.pixels().iter().zip(expected.pixels()) {
            let distance = self.distance(actual, expected);
            difference.largest = difference.largest.max(distance);
            difference.pixels += u64::from(distance > 0);
            difference.past_threshold += u64::from(distance > levels);
        }
        difference
    }

    /// Whether the threshold is so wide that no picture of this many pixels could fail.
    pub(crate) fn admits_anything(&self, pixels: usize) -> bool {
        match self.threshold {
            Some(threshold) if self.similarity.is_none() => {
                threshold.levels == u8::MAX || threshold.pixels >= pixels as u64
            }
            _ => false,
        }
    }

    /// Whether pictures that differ by `difference` count as equal.
    pub(crate) fn admits(
        &self,
        difference: &Difference,
        actual: &Picture,
        expected: &Picture,
    ) -> bool {
        let is_equal = match &self.fuzzy {
            Some(fuzzy) => fuzzy.admits(difference),
            None => difference.pixels == 0,
        };
        if is_equal {
            return true;
        }

        // A score averages over the picture and overlooks small things, so it never overrules a
        // threshold.
        if let Some(threshold) = self.threshold
            && difference.past_threshold > threshold.pixels
        {
            return false;
        }
        match self.similarity {
            Some(minimum) => self.score(actual, expected) >= minimum,
            None => self.threshold.is_some(),
        }
    }

    /// The expected picture, with the actual one's pixels wherever it would match anything.
    pub(crate) fn fill_wildcards(&self, actual: &Picture, expected: &Picture) -> Picture {
        expected.edited(|pixels| {
            for (expected, actual) in pixels.iter_mut().zip(actual.pixels()) {
                if self.has_wildcards && is_transparent(expected) {
                    *expected = *actual;
                }
            }
        })
    }

    /// A perceptual score from 0 to 1, for pictures of one size.
    pub(crate) fn score(&self, actual: &Picture, expected: &Picture) -> f64 {
        let filled = self.fill_wildcards(actual, expected);
        match image_compare::rgba_hybrid_compare(&to_image(actual), &to_image(&filled)) {
            Ok(similarity) => similarity.score,
            Err(_) => 0.0,
        }
    }

    /// The expected picture faded, with each pixel that differs from orange to red.
    ///
    /// Pictures of two sizes are laid corner to corner. A pixel has no blue only if it differs,
    /// which is how the report finds the changed regions.
    pub(crate) fn highlight(&self, actual: &Picture, expected: &Picture) -> Picture {
        let width = actual.size().width.max(expected.size().width);
        let height = actual.size().height.max(expected.size().height);

        let mut pixels = Vec::with_capacity(width as usize * height as usize);
        for y in 0..height {
            for x in 0..width {
                pixels.push(
                    match (actual.image.pixel(x, y), expected.image.pixel(x, y)) {
                        (Some(actual), Some(expected)) => match self.distance(&actual, &expected) {
                            0 => faded(expected),
                            distance => heat(distance),
                        },
                        (None, None) => faded([255; 4]),
                        _ => UNPAIRED,
                    },
                );
            }
        }
        Picture::from_rgba(width, height, pixels.into_flattened())
            .expect("there is a pixel for each column of each row")
    }
}

fn to_image(picture: &Picture) -> image::RgbaImage {
    let size = picture.size();
    image::RgbaImage::from_raw(size.width, size.height, picture.image.rgba().to_vec())
        .expect("a picture has four bytes for each pixel")
}

/// A grey in the lightest quarter of the scale.
fn faded([red, green, blue, _]: Pixel) -> Pixel {
    let luma = red / 4 + green / 2 + blue / 4;
    let grey = 192 + luma / 4;
    [grey, grey, grey, 255]
}

/// Orange for one level, and red from 32.
fn heat(distance: u8) -> Pixel {
    let green = 128_u8.saturating_sub(distance.saturating_mul(4));
    [255, green, 0, 255]
}
