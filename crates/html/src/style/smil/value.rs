//! Arithmetic on the text of attributes, whatever their type.
//!
//! A length, a list of points, a view box and a colour are all numbers with words around them. Two
//! values with the same words are added or interpolated number by number.

use std::fmt;

use crate::dom::Element;

#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Value {
    /// What stands before the first number, such as `rgb(`.
    prefix: String,
    terms: Vec<Term>,
}

#[derive(Clone, Debug, PartialEq)]
struct Term {
    number: f64,
    /// What follows it, without separators.
    unit: String,
}

impl Value {
    pub(super) fn parse(text: &str) -> Self {
        match text.parse::<svgtypes::Color>() {
            Ok(color) => {
                let svgtypes::Color {
                    red, green, blue, ..
                } = color;
                let alpha = f64::from(color.alpha) / 255.0;
                Self::scan(&format!("rgb({red} {green} {blue}/{alpha})"))
            }
            Err(_) => Self::scan(text),
        }
    }

    fn scan(mut text: &str) -> Self {
        let mut value = Self::default();
        while let Some(character) = text.chars().next() {
            let (number, rest) = text.split_at(number_length(text));
            if let Ok(number) = number.parse::<f64>()
                && number.is_finite()
            {
                let unit = String::new();
                value.terms.push(Term { number, unit });
                text = rest.strip_prefix("px").unwrap_or(rest);
                continue;
            }

            let (word, rest) = text.split_at(number.len().max(character.len_utf8()));
            if !character.is_whitespace() && !matches!(character, ',' | ';') {
                match value.terms.last_mut() {
                    Some(last) => last.unit.push_str(word),
                    None => value.prefix.push_str(word),
                }
            }
            text = rest;
        }
        value
    }

    pub(super) fn numbers_in(element: &Element, attribute: &str) -> Vec<f64> {
        Self::scan(element.attribute(attribute).unwrap_or("")).numbers()
    }

    pub(super) fn numbers(&self) -> Vec<f64> {
        self.terms.iter().map(|term| term.number).collect()
    }

    /// Whether it is a keyword or a URL, which has nothing between it and another.
    pub(super) fn is_name(&self) -> bool {
        self.terms.is_empty() || self.prefix.starts_with("url(")
    }

    /// `None` if the two differ in their words or in how many numbers they have.
    pub(super) fn combine(
        &self,
        other: &Self,
        operation: impl Fn(f64, f64) -> f64,
    ) -> Option<Self> {
        if self.prefix != other.prefix || self.terms.len() != other.terms.len() {
            return None;
        }

        let mut result = self.clone();
        for (own, other) in result.terms.iter_mut().zip(&other.terms) {
            // Zero is the same in every unit.
            if own.number == 0.0 && other.number != 0.0 {
                own.unit.clone_from(&other.unit);
            } else if own.unit != other.unit && other.number != 0.0 {
                return None;
            }
            own.number = operation(own.number, other.number);
        }
        Some(result)
    }

    pub(super) fn zeroed(&self) -> Self {
        let mut zero = self.clone();
        for term in &mut zero.terms {
            term.number = 0.0;
        }
        zero
    }

    /// The Euclidean distance in the first `dimensions` numbers.
    pub(super) fn distance(&self, other: &Self, dimensions: usize) -> Option<f64> {
        let squares = self.combine(other, |a, b| (a - b) * (a - b))?.numbers();
        Some(squares.iter().take(dimensions).sum::<f64>().sqrt())
    }
}

impl fmt::Display for Value {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.prefix)?;
        for (index, Term { number, unit }) in self.terms.iter().enumerate() {
            let separator = if index == 0 { "" } else { " " };
            write!(formatter, "{separator}{number}{unit}")?;
        }
        Ok(())
    }
}

/// The bytes of the number that `text` starts with: `1.5` in `1.5.5`, and `1` in `1em`.
fn number_length(text: &str) -> usize {
    let bytes = text.as_bytes();
    let after = |at: usize, wanted: &[u8]| match bytes.get(at) {
        Some(byte) if wanted.contains(byte) => at + 1,
        _ => at,
    };
    let after_digits = |at: usize| {
        let digits = bytes[at..].iter().take_while(|byte| byte.is_ascii_digit());
        at + digits.count()
    };

    let mantissa_end = after_digits(after(after_digits(after(0, b"+-")), b"."));
    let exponent_mark = after(mantissa_end, b"eE");
    let exponent_start = after(exponent_mark, b"+-");
    let exponent_end = after_digits(exponent_start);

    let has_exponent = exponent_mark > mantissa_end && exponent_end > exponent_start;
    if mantissa_end > 0 && has_exponent {
        exponent_end
    } else {
        mantissa_end
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sum(a: &str, b: &str) -> Option<String> {
        let sum = Value::parse(a).combine(&Value::parse(b), |a, b| a + b)?;
        Some(sum.to_string())
    }

    #[test]
    fn values_with_the_same_words_add_up() {
        assert_eq!(sum("1,2 3-4", "1e1 .5.5 0").unwrap(), "11 2.5 3.5 -4");
        assert_eq!(sum("1em", "2em").unwrap(), "3em");
        assert_eq!(sum("0", "5%").unwrap(), "5%");
        assert_eq!(sum("1px", "2").unwrap(), "3");
        assert_eq!(sum("navy", "#10200000").unwrap(), "rgb(16 32 128/ 1)");
        assert_eq!(sum("1em", "2%"), None);
        assert_eq!(sum("1 2", "1"), None);
    }
}
