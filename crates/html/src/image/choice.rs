//! Choosing one of several versions of an image, for `srcset`, `<picture>` and `image-set()`.

/// The media types of the formats that are drawn, with the old names that browsers know them by.
const SUPPORTED_TYPES: &[&str] = &[
    "image/apng",
    "image/gif",
    "image/jpeg",
    "image/jpg",
    "image/pjpeg",
    "image/png",
    "image/svg+xml",
    "image/webp",
    "image/x-png",
];

/// Whether an image that is said to have this media type is worth loading.
pub(crate) fn is_supported_type(media_type: &str) -> bool {
    let essence = media_type.split(';').next().unwrap_or("").trim();
    SUPPORTED_TYPES
        .iter()
        .any(|known| known.eq_ignore_ascii_case(essence))
}

/// The coarsest version that has a pixel for each of the device's, or else the finest. Of two that
/// are equal, it is the first.
pub(crate) fn best_by_density<T>(
    versions: impl IntoIterator<Item = T>,
    density_of: impl Fn(&T) -> f64,
    scale: f64,
) -> Option<T> {
    let mut versions = versions.into_iter();
    let mut best = versions.next()?;

    for version in versions {
        let density = density_of(&version);
        let to_beat = density_of(&best);
        let is_better = if to_beat < scale {
            density > to_beat
        } else {
            scale <= density && density < to_beat
        };
        if is_better {
            best = version;
        }
    }
    Some(best)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_choice_follows_the_scale() {
        let versions = [("a", 2.0), ("b", 1.0), ("c", 3.0), ("d", 2.0)];
        for (scale, expected) in [(0.5, "b"), (1.0, "b"), (1.25, "a"), (2.0, "a"), (4.0, "c")] {
            let (name, _) = best_by_density(versions, |(_, density)| *density, scale).unwrap();
            assert_eq!(name, expected, "at {scale}");
        }
    }
}
