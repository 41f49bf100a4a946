//! Writes a counter's value in one of the predefined styles (CSS Counter Styles 3 §6).

use std::ops::Range;

use multiplane_css::values::CounterStyle;

const LATIN: &str = "abcdefghijklmnopqrstuvwxyz";
const GREEK: &str = "αβγδεζηθικλμνξοπρστυφχψω";

/// The values that Roman numerals can write.
const ROMAN_RANGE: Range<i32> = 1..4000;

/// Each symbol and its weight, heaviest first.
const ROMAN_SYMBOLS: [(&str, i32); 13] = [
    ("m", 1000),
    ("cm", 900),
    ("d", 500),
    ("cd", 400),
    ("c", 100),
    ("xc", 90),
    ("l", 50),
    ("xl", 40),
    ("x", 10),
    ("ix", 9),
    ("v", 5),
    ("iv", 4),
    ("i", 1),
];

/// A value outside a style's range is written in decimal.
pub(super) fn representation(value: i32, style: CounterStyle) -> String {
    match style {
        CounterStyle::None => String::new(),
        CounterStyle::Disc => "•".into(),
        CounterStyle::Circle => "◦".into(),
        CounterStyle::Square => "▪".into(),
        CounterStyle::DisclosureOpen => "▼".into(),
        CounterStyle::DisclosureClosed => "►".into(),
        CounterStyle::DecimalLeadingZero => format!("{value:02}"),
        CounterStyle::LowerRoman if ROMAN_RANGE.contains(&value) => roman(value),
        CounterStyle::UpperRoman if ROMAN_RANGE.contains(&value) => roman(value).to_uppercase(),
        CounterStyle::LowerAlpha if value > 0 => alphabetic(value, LATIN),
        CounterStyle::UpperAlpha if value > 0 => alphabetic(value, LATIN).to_uppercase(),
        CounterStyle::LowerGreek if value > 0 => alphabetic(value, GREEK),
        _ => value.to_string(),
    }
}

fn roman(value: i32) -> String {
    let mut text = String::new();
    let mut rest = value;
    for (symbol, weight) in ROMAN_SYMBOLS {
        while rest >= weight {
            text.push_str(symbol);
            rest -= weight;
        }
    }
    text
}

/// Counts a, b, … z, aa, ab: a positional system that has no digit for zero.
fn alphabetic(value: i32, alphabet: &str) -> String {
    let letters: Vec<char> = alphabet.chars().collect();

    let mut text = String::new();
    let mut rest = value as usize;
    while rest > 0 {
        rest -= 1;
        text.insert(0, letters[rest % letters.len()]);
        rest /= letters.len();
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn roman_numerals_subtract() {
        assert_eq!(representation(1994, CounterStyle::UpperRoman), "MCMXCIV");
        assert_eq!(
            representation(3888, CounterStyle::LowerRoman),
            "mmmdccclxxxviii"
        );
    }

    #[test]
    fn letters_carry_with_no_zero() {
        assert_eq!(representation(26, CounterStyle::LowerAlpha), "z");
        assert_eq!(representation(27, CounterStyle::LowerAlpha), "aa");
        assert_eq!(representation(703, CounterStyle::UpperAlpha), "AAA");
        assert_eq!(representation(26, CounterStyle::LowerGreek), "αβ");
    }

    #[test]
    fn a_value_out_of_range_is_decimal() {
        assert_eq!(representation(0, CounterStyle::LowerAlpha), "0");
        assert_eq!(representation(-2, CounterStyle::UpperAlpha), "-2");
        assert_eq!(representation(4000, CounterStyle::UpperRoman), "4000");
    }
}
