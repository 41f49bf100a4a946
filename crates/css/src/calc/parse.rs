//! The grammar of calculations (CSS Values 4 §10.8), and the checking of their types.

use std::f64::consts::{E, PI};

use super::Calc;
use super::function::{Deferrable, evaluate_immediate};
use crate::parse::{Context, Input, keyword};
use crate::token::{Bracket, Token};
use crate::unit::{Dimension, Unit};
use crate::values::Keyword;

const CONSTANTS: &[(&str, f64)] = &[
    ("pi", PI),
    ("e", E),
    ("infinity", f64::INFINITY),
    ("-infinity", f64::NEG_INFINITY),
    ("nan", f64::NAN),
];

/// A calculation and what it measures.
pub(crate) struct Typed {
    pub calc: Calc,
    pub dimension: Dimension,
}

impl Typed {
    pub(super) fn number(value: f64) -> Self {
        Self {
            calc: Calc::term(value, Unit::NONE),
            dimension: Dimension::Number,
        }
    }

    pub(super) fn radians(angle: f64) -> Self {
        Self {
            calc: Calc::term(angle.to_degrees(), Unit::DEG),
            dimension: Dimension::Angle,
        }
    }

    /// The product, if one of the two is a number.
    fn multiply(self, other: Self) -> Option<Self> {
        match (self.dimension, other.dimension) {
            (Dimension::Number, _) => Some(other.times(self.calc.as_term()?.value)),
            (_, Dimension::Number) => Some(self.times(other.calc.as_term()?.value)),
            _ => None,
        }
    }

    /// The quotient, if the divisor is a number or the units cancel.
    fn divide(self, divisor: &Self) -> Option<Self> {
        let divisor = divisor.calc.as_term()?;

        match self.calc.as_term() {
            Some(term) if term.unit == divisor.unit => {
                Some(Self::number(term.value / divisor.value))
            }
            _ if divisor.unit != Unit::NONE => None,
            Some(term) => Some(Self {
                calc: Calc::term(term.value / divisor.value, term.unit),
                ..self
            }),
            None => Some(self.times(1.0 / divisor.value)),
        }
    }

    fn times(self, factor: f64) -> Self {
        Self {
            calc: self.calc.times(factor),
            ..self
        }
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

    /// A numeric token, one of the [names](Self::names) or a math function.
    pub(crate) fn parse(self, input: &mut Input<'_>) -> Option<Typed> {
        match input.next()? {
            &Token::Numeric { value, unit, .. } => Some(self.literal(value, unit, input.context)),
            Token::Function { name, arguments } => {
                input.within(arguments, |input| self.function(name, input))
            }
            Token::Ident(name) => {
                let (_, value) = self
                    .names
                    .iter()
                    .find(|(known, _)| known.eq_ignore_ascii_case(name))?;
                Some(Typed::number(*value))
            }
            _ => None,
        }
    }

    /// What [`parse`](Self::parse) gives, if that measures `dimension`. Otherwise nothing is taken.
    pub(crate) fn parse_as(self, input: &mut Input<'_>, dimension: Dimension) -> Option<Calc> {
        input.attempt(|input| {
            let typed = self.parse(input)?;
            if typed.dimension != dimension {
                return None;
            }
            Some(typed.calc)
        })
    }

    fn literal(self, value: f64, unit: Unit, context: &Context<'_>) -> Typed {
        let calc = if self.keeps_units && !unit.is_absolute() {
            Calc::term(value, unit)
        } else {
            Calc::term(
                unit.to_canonical(value, context),
                Unit::canonical(unit.dimension()),
            )
        };

        let dimension = match unit {
            Unit::PERCENT => self.percent,
            _ => unit.dimension(),
        };
        Typed { calc, dimension }
    }

    /// `<calc-sum>`.
    fn sum(self, input: &mut Input<'_>) -> Option<Typed> {
        let mut sum = self.product(input)?;
        loop {
            let sign = if input.take_delim('+') {
                1.0
            } else if input.take_delim('-') {
                -1.0
            } else {
                return Some(sum);
            };

            let summand = self.product(input)?;
            if summand.dimension != sum.dimension {
                return None;
            }
            sum.calc = sum.calc.plus(summand.calc.times(sign));
        }
    }

    /// `<calc-product>`.
    fn product(self, input: &mut Input<'_>) -> Option<Typed> {
        let mut product = self.operand(input)?;
        loop {
            if input.take_delim('*') {
                product = product.multiply(self.operand(input)?)?;
            } else if input.take_delim('/') {
                product = product.divide(&self.operand(input)?)?;
            } else {
                return Some(product);
            }
        }
    }

    /// `<calc-value>`.
    fn operand(self, input: &mut Input<'_>) -> Option<Typed> {
        if let Some(constant) = input.choose(CONSTANTS) {
            return Some(Typed::number(constant));
        }
        if let Some(sum) = input.block(Bracket::Round, |input| self.sum(input)) {
            return Some(sum);
        }
        self.parse(input)
    }

    /// The arguments of the function called `name`.
    fn function(self, name: &str, input: &mut Input<'_>) -> Option<Typed> {
        match name {
            "calc" | "-webkit-calc" => return self.sum(input),
            "sibling-index" => return Some(Typed::number(input.context.sibling_index().into())),
            "sibling-count" => return Some(Typed::number(input.context.sibling_count().into())),
            _ => {}
        }

        let mut deferrable = Deferrable::from_name(name);
        if let Some(Deferrable::Round(strategy)) = &mut deferrable {
            *strategy = input.before_comma(keyword);
        }

        let arguments = input.comma_separated(|input| self.sum(input))?;
        let dimension = arguments[0].dimension;
        if arguments
            .iter()
            .any(|argument| argument.dimension != dimension)
        {
            return None;
        }
        let comparable = Comparable::new(&arguments);

        let Some(function) = deferrable else {
            return evaluate_immediate(name, dimension, &comparable?.values);
        };
        if !function.takes(arguments.len()) {
            return None;
        }

        // What percentages are of may be negative, as in `background-position`, which swaps them.
        let needs_basis = self.percent == Dimension::Length && !self.keeps_units;
        let calc = match comparable {
            Some(Comparable { values, unit }) if !(needs_basis && unit == Unit::PERCENT) => {
                Calc::term(function.evaluate(&values), unit)
            }
            _ => {
                let arguments = arguments.into_iter().map(|argument| argument.calc);
                Calc::call(function, arguments.collect())
            }
        };
        Some(Typed { calc, dimension })
    }
}

/// Arguments that are each one term, all in the same unit.
struct Comparable {
    values: Vec<f64>,
    unit: Unit,
}

impl Comparable {
    fn new(arguments: &[Typed]) -> Option<Self> {
        let unit = arguments.first()?.calc.as_term()?.unit;

        let mut values = Vec::with_capacity(arguments.len());
        for argument in arguments {
            let term = argument.calc.as_term()?;
            if term.unit != unit {
                return None;
            }
            values.push(term.value);
        }
        Some(Self { values, unit })
    }
}
