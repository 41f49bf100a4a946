//! The values in a condition, and what can be done with them.

use std::cmp::Ordering;

use regex_lite::Regex;

#[derive(Clone, Debug)]
pub(super) enum Value {
    Undefined,
    Boolean(bool),
    Number(f64),
    Text(String),
    Pattern(Regex),
    /// A name's value. A command line has no types, so it takes that of what it is compared with.
    Defined(String),
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Comparison {
    Equal,
    Unequal,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
}

impl Value {
    pub(super) fn is_true(&self) -> bool {
        match self {
            Self::Undefined => false,
            Self::Boolean(value) => *value,
            Self::Number(number) => *number != 0.0,
            Self::Text(text) => !text.is_empty(),
            Self::Pattern(_) => true,
            Self::Defined(text) => !matches!(text.as_str(), "" | "false" | "0"),
        }
    }

    pub(super) fn text(&self) -> String {
        match self {
            Self::Undefined => String::new(),
            Self::Boolean(value) => value.to_string(),
            Self::Number(number) => number.to_string(),
            Self::Text(text) | Self::Defined(text) => text.clone(),
            Self::Pattern(regex) => regex.to_string(),
        }
    }

    fn number(&self) -> Option<f64> {
        match self {
            Self::Undefined | Self::Pattern(_) => None,
            Self::Boolean(value) => Some(f64::from(*value)),
            Self::Number(number) => Some(*number),
            Self::Text(text) | Self::Defined(text) => text.parse().ok(),
        }
    }

    pub(super) fn character_at(&self, index: &Self) -> Self {
        let character = match index.number() {
            Some(index) if index >= 0.0 => self.text().chars().nth(index as usize),
            _ => None,
        };
        match character {
            Some(character) => Self::Text(character.into()),
            None => Self::Undefined,
        }
    }

    /// Calls a method of JavaScript's strings or regular expressions. Any other gives `None`.
    pub(super) fn call(&self, method: &str, argument: &Self) -> Option<Self> {
        let text = self.text();
        let part = argument.text();

        let answer = match (method, self, argument) {
            ("test", Self::Pattern(regex), _) => regex.is_match(&part),
            ("match", _, Self::Pattern(regex)) => regex.is_match(&text),
            ("includes", _, _) => text.contains(&part),
            ("startsWith", _, _) => text.starts_with(&part),
            ("endsWith", _, _) => text.ends_with(&part),
            ("indexOf", _, _) => {
                return Some(match text.find(&part) {
                    Some(index) => Self::Number(index as f64),
                    None => Self::Number(-1.0),
                });
            }
            _ => return None,
        };
        Some(Self::Boolean(answer))
    }

    fn equals(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Number(_), _) | (_, Self::Number(_)) => self.number() == other.number(),
            (Self::Boolean(_), _) | (_, Self::Boolean(_)) => self.is_true() == other.is_true(),
            _ => self.text() == other.text(),
        }
    }

    fn order(&self, other: &Self) -> Option<Ordering> {
        match (self, other) {
            (Self::Undefined, _) | (_, Self::Undefined) => None,
            (Self::Text(left), Self::Text(right) | Self::Defined(right))
            | (Self::Defined(left), Self::Text(right)) => Some(left.cmp(right)),
            _ => self.number()?.partial_cmp(&other.number()?),
        }
    }
}

impl Comparison {
    pub(super) const EQUALITIES: [(&str, Self); 4] = [
        ("==", Self::Equal),
        ("===", Self::Equal),
        ("!=", Self::Unequal),
        ("!==", Self::Unequal),
    ];

    pub(super) const ORDERINGS: [(&str, Self); 4] = [
        ("<", Self::Less),
        ("<=", Self::LessOrEqual),
        (">", Self::Greater),
        (">=", Self::GreaterOrEqual),
    ];

    pub(super) fn holds(self, left: &Value, right: &Value) -> bool {
        match (self, left.order(right)) {
            (Self::Equal, _) => left.equals(right),
            (Self::Unequal, _) => !left.equals(right),
            (_, None) => false,
            (Self::Less, Some(order)) => order.is_lt(),
            (Self::LessOrEqual, Some(order)) => order.is_le(),
            (Self::Greater, Some(order)) => order.is_gt(),
            (Self::GreaterOrEqual, Some(order)) => order.is_ge(),
        }
    }
}
