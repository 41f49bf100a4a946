//! The `srcset` attribute (HTML §4.8.4.3.10).

/// One of the images that the attribute offers.
#[derive(Debug, PartialEq)]
pub(crate) struct Candidate<'a> {
    pub url: &'a str,
    pub descriptor: Descriptor,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Descriptor {
    /// The image's pixels to a CSS pixel.
    Density(f64),
    /// The image's width, in its own pixels.
    Width(f64),
}

/// The candidates that are valid, in order.
pub(crate) fn candidates(mut text: &str) -> Vec<Candidate<'_>> {
    let is_space = |character: char| character.is_ascii_whitespace();

    let mut found = Vec::new();
    loop {
        text = text.trim_start_matches(|character| is_space(character) || character == ',');
        if text.is_empty() {
            return found;
        }

        // A URL may have commas in it, as a `data:` URL does. Only one at its end is a separator.
        let (url, rest) = text.split_at(text.find(is_space).unwrap_or(text.len()));
        let length = if url.ends_with(',') {
            0
        } else {
            length_of_descriptors(rest)
        };
        let (descriptors, rest) = rest.split_at(length);
        text = rest;

        if let Some(descriptor) = descriptor(descriptors) {
            let url = url.trim_end_matches(',');
            found.push(Candidate { url, descriptor });
        }
    }
}

/// How far it is to the first comma outside parentheses.
fn length_of_descriptors(text: &str) -> usize {
    let mut is_in_parentheses = false;
    for (index, byte) in text.bytes().enumerate() {
        match byte {
            b'(' => is_in_parentheses = true,
            b')' => is_in_parentheses = false,
            b',' if !is_in_parentheses => return index,
            _ => {}
        }
    }
    text.len()
}

fn descriptor(text: &str) -> Option<Descriptor> {
    let words: Vec<&str> = text.split_ascii_whitespace().collect();
    match words[..] {
        [] => Some(Descriptor::Density(1.0)),
        [only] => density(only).or_else(|| pixels(only, 'w').map(Descriptor::Width)),
        // A height may come with a width, and is not used.
        [first, second] if pixels(first, 'h').is_some() => {
            pixels(second, 'w').map(Descriptor::Width)
        }
        [first, second] if pixels(second, 'h').is_some() => {
            pixels(first, 'w').map(Descriptor::Width)
        }
        _ => None,
    }
}

fn density(word: &str) -> Option<Descriptor> {
    let number = word.strip_suffix('x')?;
    let density: f64 = number.parse().ok()?;
    if number.starts_with('+') || !density.is_finite() || density < 0.0 {
        return None;
    }
    Some(Descriptor::Density(density))
}

fn pixels(word: &str, unit: char) -> Option<f64> {
    let number = word.strip_suffix(unit)?;
    let pixels: u32 = number.parse().ok()?;
    if number.starts_with('+') || pixels == 0 {
        return None;
    }
    Some(pixels.into())
}

#[cfg(test)]
mod tests {
    use super::Descriptor::{Density, Width};
    use super::*;

    #[test]
    fn commas_part_candidates_but_not_urls() {
        let text = " a.png, data:,b 1.5x,c 20w 10h , d 2x 3w, e (f, g) 1x, h -1x, i 0w, é 2x";
        let expected = [
            ("a.png", Density(1.0)),
            ("data:,b", Density(1.5)),
            ("c", Width(20.0)),
            ("é", Density(2.0)),
        ];
        let expected = expected.map(|(url, descriptor)| Candidate { url, descriptor });
        assert_eq!(candidates(text), expected);
    }
}
