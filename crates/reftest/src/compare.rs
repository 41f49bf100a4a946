//! How two pictures differ, and whether that is allowed.

use std::ops::RangeInclusive;

use crate::Picture;

/// The ranges in which a difference still counts as none.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Fuzzy {
    pub largest: RangeInclusive<u64>,
    pub pixels: RangeInclusive<u64>,
    /// Firefox's ranges hold at both ends. The web platform's let identical pictures pass if either starts at 0.
    pub is_strict: bool,
}

pub(crate) fn range(text: &str) -> Option<RangeInclusive<u64>> {
    let (low, high) = text.split_once('-').unwrap_or((text, text));
    Some(low.trim().parse().ok()?..=high.trim().parse().ok()?).filter(|range| !range.is_empty())
}

impl Fuzzy {
    /// Reads `[reference:]maxDifference=a-b;totalPixels=c-d`.
    pub(crate) fn parse(text: &str) -> Result<(Option<&str>, Self), String> {
        let (reference, ranges) = text
            .rsplit_once(':')
            .map_or((None, text), |(reference, ranges)| {
                (Some(reference.trim()), ranges)
            });
        let parse = || {
            let (first, second) = ranges.trim().trim_end_matches(';').split_once(';')?;
            let mut parts = [first, second].map(|part| {
                part.split_once('=')
                    .map_or(("", part), |(name, range)| (name.trim(), range))
            });
            if parts[0].0 == "totalPixels" || parts[1].0 == "maxDifference" {
                parts.reverse();
            }
            let is_named_well = matches!(parts[0].0, "" | "maxDifference")
                && matches!(parts[1].0, "" | "totalPixels");
            is_named_well.then_some(Self {
                largest: range(parts[0].1)?,
                pixels: range(parts[1].1)?,
                is_strict: false,
            })
        };
        parse().map(|fuzzy| (reference, fuzzy)).ok_or_else(|| {
            format!("`{text}` is not a fuzzy value such as `maxDifference=0-2;totalPixels=0-50`")
        })
    }

    fn admits(&self, difference: &Difference) -> bool {
        let allows_identity =
            !self.is_strict && (*self.largest.start() == 0 || *self.pixels.start() == 0);
        (self.largest.contains(&difference.largest.into())
            && self.pixels.contains(&difference.pixels))
            || (difference.pixels == 0 && allows_identity)
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Tolerance {
    pub fuzzy: Option<Fuzzy>,
    /// The least perceptual score, from 0 to 1.
    pub similarity: Option<f64>,
    /// Whether a transparent pixel of the reference matches anything.
    pub has_wildcards: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Difference {
    /// The largest difference in any channel.
    pub largest: u8,
    pub pixels: u64,
}

impl Tolerance {
    /// The distance between each pair of pixels.
    fn distances<'a>(
        &self,
        actual: &'a Picture,
        expected: &'a Picture,
    ) -> impl Iterator<Item = u8> + 'a {
        let has_wildcards = self.has_wildcards;
        actual
            .pixels()
            .iter()
            .zip(expected.pixels())
            .map(move |(a, b)| {
                let is_free = a == b || (b[3] == 0 && (has_wildcards || a[3] == 0));
                if is_free {
                    0
                } else {
                    a.iter()
                        .zip(b)
                        .map(|(a, b)| a.abs_diff(*b))
                        .max()
                        .unwrap_or(0)
                }
            })
    }

    /// The difference between pictures of one size, and whether they count as equal.
    pub(crate) fn compare(&self, actual: &Picture, expected: &Picture) -> (Difference, bool) {
        let add = |sum: Difference, distance: u8| Difference {
            largest: sum.largest.max(distance),
            pixels: sum.pixels + u64::from(distance > 0),
        };
        let difference = if actual.rgba == expected.rgba {
            Difference::default()
        } else {
            self.distances(actual, expected)
                .fold(Difference::default(), add)
        };
        let is_equal = self
            .fuzzy
            .as_ref()
            .map_or(difference.pixels == 0, |fuzzy| fuzzy.admits(&difference));
        (
            difference,
            is_equal
                || self
                    .similarity
                    .is_some_and(|least| self.score(actual, expected) >= least),
        )
    }

    /// A perceptual score from 0 to 1.
    pub(crate) fn score(&self, actual: &Picture, expected: &Picture) -> f64 {
        let filled = actual
            .pixels()
            .iter()
            .zip(expected.pixels())
            .flat_map(|(a, b)| {
                *if self.has_wildcards && b[3] == 0 {
                    a
                } else {
                    b
                }
            });
        let [actual, expected] = [actual.rgba.clone(), filled.collect()]
            .map(|rgba| image::RgbaImage::from_raw(actual.width, actual.height, rgba));
        actual
            .zip(expected)
            .and_then(|(actual, expected)| {
                image_compare::rgba_hybrid_compare(&actual, &expected).ok()
            })
            .map_or(0.0, |similarity| similarity.score)
    }

    /// The expected picture faded, with each pixel that differs from orange to red.
    pub(crate) fn highlight(&self, actual: &Picture, expected: &Picture) -> Picture {
        let mark = |(distance, [r, g, b, _]): (u8, &[u8; 4])| {
            let faded = 192 + (r / 4 + g / 2 + b / 4) / 4;
            if distance == 0 {
                [faded, faded, faded, 255]
            } else {
                [
                    255,
                    128_u8.saturating_sub(distance.saturating_mul(4)),
                    0,
                    255,
                ]
            }
        };
        Picture {
            rgba: self
                .distances(actual, expected)
                .zip(expected.pixels())
                .flat_map(mark)
                .collect(),
            software: None,
            ..*expected
        }
    }
}
