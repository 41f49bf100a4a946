//! Math functions (CSS Values 4 §10), simplified as they are parsed.

use std::fmt;

use smallvec::{SmallVec, smallvec};

use crate::parse::Input;
use crate::serialize::Number;
use crate::token::Token;
use crate::unit::{Dimension, Unit};

/// Clamps to the range of an `f32`, as browsers do. NaN becomes zero.
pub(crate) fn finite(value: f64) -> f64 {
    if value.is_nan() {
        0.0
    } else {
        value.clamp(f32::MIN.into(), f32::MAX.into())
    }
}

/// A sum of a term for each unit, and of functions that wait for a percentage's basis.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Calc {
    terms: SmallVec<[(Unit, f64); 2]>,
    waiting: Vec<(f64, &'static str, Vec<Calc>)>,
}

/// The functions that keep the dimension of their arguments, and how many of those they take.
const SAME_DIMENSION: &[(&str, usize, usize)] = &[
    ("min", 1, usize::MAX),
    ("max", 1, usize::MAX),
    ("hypot", 1, usize::MAX),
    ("clamp", 3, 3),
    ("abs", 1, 1),
    ("mod", 2, 2),
    ("rem", 2, 2),
    ("round", 1, 2),
];

fn evaluate(name: &str, values: &[f64]) -> Option<f64> {
    let step = values.get(1).map_or(1.0, |step| step.abs());
    Some(match (name, values) {
        ("min", _) => values.iter().copied().reduce(f64::min)?,
        ("max", _) => values.iter().copied().reduce(f64::max)?,
        ("hypot", _) => values.iter().map(|value| value * value).sum::<f64>().sqrt(),
        ("clamp", &[least, value, most]) => value.min(most).max(least),
        ("abs", &[value]) => value.abs(),
        ("mod", &[a, b]) => a - b * (a / b).floor(),
        ("rem", &[a, b]) => a % b,
        ("round" | "nearest", &[value, ..]) => (value / step + 0.5).floor() * step,
        ("up", &[value, ..]) => (value / step).ceil() * step,
        ("down", &[value, ..]) => (value / step).floor() * step,
        ("to-zero", &[value, ..]) => (value / step).trunc() * step,
        _ => return None,
    })
}

impl Calc {
    pub(crate) fn term(value: f64, unit: Unit) -> Self {
        Self {
            terms: smallvec![(unit, value)],
            waiting: Vec::new(),
        }
    }

    /// Its value and unit, if it has been simplified to one term.
    pub(crate) fn as_term(&self) -> Option<(f64, Unit)> {
        match (&self.terms[..], &self.waiting[..]) {
            (&[(unit, value)], []) => Some((value, unit)),
            _ => None,
        }
    }

    pub(crate) fn plus(mut self, other: Self) -> Self {
        for (unit, value) in other.terms {
            match self
                .terms
                .binary_search_by_key(&unit.name(), |term| term.0.name())
            {
                Ok(index) => self.terms[index].1 += value,
                Err(index) => self.terms.insert(index, (unit, value)),
            }
        }
        self.waiting.extend(other.waiting);
        self
    }

    pub(crate) fn times(mut self, factor: f64) -> Self {
        self.terms.iter_mut().for_each(|term| term.1 *= factor);
        self.waiting
            .iter_mut()
            .for_each(|function| function.0 *= factor);
        self
    }

    /// Drops a length of zero beside a percentage, as browsers do with an animated value.
    pub(crate) fn without_zero_length(mut self) -> Self {
        if self.terms.len() > 1 {
            self.terms.retain(|term| *term != (Unit::PX, 0.0));
        }
        self
    }

    pub(crate) fn at_least_zero(self) -> Self {
        Self {
            terms: SmallVec::new(),
            waiting: vec![(1.0, "max", vec![self, Self::term(0.0, Unit::PX)])],
        }
    }

    /// The value when 100% is `basis`.
    pub(crate) fn resolve(&self, basis: f64) -> f64 {
        let terms = self.terms.iter().map(|&(unit, value)| {
            if unit == Unit::PERCENT {
                value * basis / 100.0
            } else {
                value
            }
        });
        let functions = self.waiting.iter().map(|(factor, name, arguments)| {
            let values: SmallVec<[f64; 3]> = arguments
                .iter()
                .map(|argument| argument.resolve(basis))
                .collect();
            factor * evaluate(name, &values).unwrap_or(0.0)
        });
        finite(terms.chain(functions).sum())
    }
}

/// The sum, without `calc()` around it.
impl fmt::Display for Calc {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let terms = self
            .terms
            .iter()
            .map(|(unit, value)| (*value, unit.name().to_owned()));
        let functions = self.waiting.iter().map(|(factor, name, arguments)| {
            let arguments = arguments
                .iter()
                .map(Self::to_string)
                .collect::<Vec<_>>()
                .join(", ");
            let strategy = SAME_DIMENSION.iter().all(|function| function.0 != *name);
            (
                *factor,
                if strategy {
                    format!(" * round({name}, {arguments})")
                } else {
                    format!(" * {name}({arguments})")
                },
            )
        });
        for (index, (value, rest)) in terms.chain(functions).enumerate() {
            let (sign, value) = if index == 0 {
                ("", value)
            } else {
                (if value < 0.0 { " - " } else { " + " }, value.abs())
            };
            match rest.strip_prefix(" * ").filter(|_| value == 1.0) {
                Some(function) => write!(f, "{sign}{function}")?,
                None => write!(f, "{sign}{}{rest}", Number(value))?,
            }
        }
        Ok(())
    }
}

/// A calculation and what it measures.
pub(crate) struct Typed(pub Calc, pub Dimension);

impl Typed {
    fn number(value: f64) -> Self {
        Self(Calc::term(value, Unit::NONE), Dimension::Number)
    }

    fn value(&self) -> Option<f64> {
        self.0.as_term().map(|term| term.0)
    }
}

/// Parses calculations.
#[derive(Clone, Copy)]
pub(crate) struct Calculator<'a> {
    /// What percentages can be added to.
    pub percent: Dimension,
    /// Whether font and viewport units are left as they are, as in a specified value.
    pub keeps_units: bool,
    /// Names that stand for numbers, such as the channels of a relative colour.
    pub names: &'a [(&'a str, f64)],
}

impl Calculator<'_> {
    pub(crate) fn with_percent(percent: Dimension) -> Self {
        Self {
            percent,
            keeps_units: false,
            names: &[],
        }
    }

    /// A numeric token or a math function.
    pub(crate) fn parse(self, input: &mut Input<'_>) -> Option<Typed> {
        match input.next()? {
            &Token::Numeric(value, unit, _) if self.keeps_units && !unit.is_absolute() => {
                Some(Typed(Calc::term(value, unit), unit.dimension()))
            }
            &Token::Numeric(value, unit, _) => {
                let dimension = if unit == Unit::PERCENT {
                    self.percent
                } else {
                    unit.dimension()
                };
                Some(Typed(
                    Calc::term(
                        unit.convert(value, input.context),
                        Unit::canonical(unit.dimension()),
                    ),
                    dimension,
                ))
            }
            Token::Function(name, tokens) => {
                input.within(tokens, |input| self.function(name, input))
            }
            Token::Ident(name) => self
                .names
                .iter()
                .find(|known| known.0.eq_ignore_ascii_case(name))
                .map(|known| Typed::number(known.1)),
            _ => None,
        }
    }

    fn operand(self, input: &mut Input<'_>) -> Option<Typed> {
        use std::f64::consts::{E, PI};
        if let Some(value) = input.choose(&[
            ("pi", PI),
            ("e", E),
            ("infinity", f64::INFINITY),
            ("-infinity", f64::NEG_INFINITY),
            ("nan", f64::NAN),
        ]) {
            return Some(Typed::number(value));
        }
        input
            .block('(', |input| self.sum(input))
            .or_else(|| self.parse(input))
    }

    fn product(self, input: &mut Input<'_>) -> Option<Typed> {
        let mut left = self.operand(input)?;
        loop {
            left = if input.delim('*') {
                let right = self.operand(input)?;
                let (number, other) = if left.1 == Dimension::Number {
                    (left, right)
                } else {
                    (right, left)
                };
                Typed(
                    other
                        .0
                        .times(number.value().filter(|_| number.1 == Dimension::Number)?),
                    other.1,
                )
            } else if input.delim('/') {
                let right = self.operand(input)?;
                match (left.0.as_term(), right.0.as_term()?) {
                    (Some((a, unit)), (b, other)) if unit == other => Typed::number(a / b),
                    (Some((a, unit)), (b, Unit::NONE)) => Typed(Calc::term(a / b, unit), left.1),
                    (_, (divisor, Unit::NONE)) => Typed(left.0.times(1.0 / divisor), left.1),
                    _ => return None,
                }
            } else {
                return Some(left);
            };
        }
    }

    fn sum(self, input: &mut Input<'_>) -> Option<Typed> {
        let mut left = self.product(input)?;
        while let Some(sign) = input
            .delim('+')
            .then_some(1.0)
            .or_else(|| input.delim('-').then_some(-1.0))
        {
            let right = self.product(input).filter(|right| right.1 == left.1)?;
            left.0 = left.0.plus(right.0.times(sign));
        }
        Some(left)
    }

    fn function(self, name: &str, input: &mut Input<'_>) -> Option<Typed> {
        if matches!(name, "calc" | "-webkit-calc") {
            return self.sum(input);
        }
        if let Some(which) = ["sibling-index", "sibling-count"]
            .iter()
            .position(|own| *own == name)
        {
            return Some(Typed::number(
                input
                    .context
                    .element()
                    .map_or(1, |element| element.sibling[which])
                    .into(),
            ));
        }
        let strategies = ["nearest", "up", "down", "to-zero"].map(|name| (name, name));
        let strategy = input.attempt(|input| {
            input
                .choose(&strategies)
                .filter(|_| name == "round" && input.delim(','))
        });
        let arguments = input.comma_separated(|input| self.sum(input))?;
        let dimension = arguments[0].1;
        arguments
            .iter()
            .all(|argument| argument.1 == dimension)
            .then_some(())?;
        let unit = arguments[0].0.as_term().map(|term| term.1);
        let values: Option<Vec<f64>> = arguments
            .iter()
            .map(|argument| {
                argument
                    .0
                    .as_term()
                    .filter(|term| Some(term.1) == unit)
                    .map(|term| term.0)
            })
            .collect();
        if let Some(&(name, least, most)) =
            SAME_DIMENSION.iter().find(|function| function.0 == name)
        {
            let name = strategy.unwrap_or(name);
            let calc = match values.zip(unit) {
                _ if !(least..=most).contains(&arguments.len()) => return None,
                Some((values, unit)) => Calc::term(evaluate(name, &values)?, unit),
                None => Calc {
                    terms: SmallVec::new(),
                    waiting: vec![(
                        1.0,
                        name,
                        arguments.into_iter().map(|argument| argument.0).collect(),
                    )],
                },
            };
            return Some(Typed(calc, dimension));
        }
        let angle = |radians: f64| {
            Typed(
                Calc::term(radians.to_degrees(), Unit::canonical(Dimension::Angle)),
                Dimension::Angle,
            )
        };
        Some(match (name, dimension, &values?[..]) {
            ("sin" | "cos" | "tan", Dimension::Number | Dimension::Angle, &[value]) => {
                let (sin, cos) = if dimension == Dimension::Angle {
                    multiplane_geometry::sin_cos_degrees(value)
                } else {
                    libm::sincos(value)
                };
                Typed::number(match name {
                    "sin" => sin,
                    "cos" => cos,
                    _ => sin / cos,
                })
            }
            ("asin", Dimension::Number, &[value]) => angle(libm::asin(value)),
            ("acos", Dimension::Number, &[value]) => angle(libm::acos(value)),
            ("atan", Dimension::Number, &[value]) => angle(libm::atan(value)),
            ("atan2", _, &[y, x]) => angle(libm::atan2(y, x)),
            ("sign", _, &[value]) => Typed::number(if value == 0.0 { 0.0 } else { value.signum() }),
            ("sqrt", Dimension::Number, &[value]) => Typed::number(value.sqrt()),
            ("exp", Dimension::Number, &[value]) => Typed::number(libm::exp(value)),
            ("log", Dimension::Number, &[value]) => Typed::number(libm::log(value)),
            ("log", Dimension::Number, &[value, base]) => {
                Typed::number(libm::log(value) / libm::log(base))
            }
            ("pow", Dimension::Number, &[base, exponent]) => {
                Typed::number(libm::pow(base, exponent))
            }
            _ => return None,
        })
    }
}
