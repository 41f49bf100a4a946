//! Math functions (CSS Values 4 §10), simplified as they are parsed.
//!
//! No expression tree is built. A [`Calculator`] does each operation as soon as it has read the
//! operands, and all that it ever holds is a [`Calc`]: a flat sum with one term for each unit.
//! Units are converted on the way in, so most calculations end as a single term.
//!
//! Only percentages have to wait, for layout to say what they are of. A function whose arguments
//! cannot be compared until then stays in the sum as a call.
//!
//! ```text
//! calc((1in + 4px) / 2)             50px
//! calc(2 * (10% + 1em) - 2px)       20% + 30px            with a font of 16px
//! calc(1px + 3 * min(10%, 5px))     1px + 3 * min(10%, 5px)
//! ```

mod function;
mod parse;

use std::fmt;

use smallvec::{SmallVec, smallvec};

pub(crate) use parse::{Calculator, Typed};

use crate::serialize::Number;
use crate::unit::Unit;
use crate::values::Keyword;
use function::Deferrable;

/// Clamps to the range of an `f32`, as browsers do. NaN becomes zero.
pub(crate) fn finite(value: f64) -> f64 {
    if value.is_nan() {
        return 0.0;
    }
    value.clamp(f32::MIN.into(), f32::MAX.into())
}

/// The nearest integer, and of two the greater, which is how CSS rounds.
pub(crate) fn round_half_up(value: f64) -> f64 {
    (value + 0.5).floor()
}

/// So many of a unit.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Term {
    pub value: f64,
    pub unit: Unit,
}

impl Term {
    fn resolve(&self, basis: f64) -> f64 {
        if self.unit == Unit::PERCENT {
            self.value * basis / 100.0
        } else {
            self.value
        }
    }
}

/// A multiple of a function that waits for the basis of percentages.
#[derive(Clone, Debug, PartialEq)]
struct Call {
    factor: f64,
    function: Deferrable,
    arguments: Vec<Calc>,
}

impl Call {
    fn resolve(&self, basis: f64) -> f64 {
        let values: SmallVec<[f64; 3]> = self
            .arguments
            .iter()
            .map(|argument| argument.resolve(basis))
            .collect();
        self.factor * self.function.evaluate(&values)
    }

    /// Writes the function and its arguments, without the factor.
    fn write(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}(", self.function.name())?;
        if let Deferrable::Round(Some(strategy)) = self.function {
            write!(out, "{}, ", strategy.spelling())?;
        }

        for (index, argument) in self.arguments.iter().enumerate() {
            if index > 0 {
                out.write_str(", ")?;
            }
            write!(out, "{argument}")?;
        }
        out.write_str(")")
    }
}

/// A sum of terms and calls.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Calc {
    /// One for each unit, in the order of their names, in which they are serialized.
    terms: SmallVec<[Term; 2]>,
    calls: Vec<Call>,
}

impl Calc {
    pub(crate) fn term(value: f64, unit: Unit) -> Self {
        Self {
            terms: smallvec![Term { value, unit }],
            calls: Vec::new(),
        }
    }

    fn call(function: Deferrable, arguments: Vec<Self>) -> Self {
        Self {
            terms: SmallVec::new(),
            calls: vec![Call {
                factor: 1.0,
                function,
                arguments,
            }],
        }
    }

    /// Its one term, if it has been simplified that far.
    pub(crate) fn as_term(&self) -> Option<Term> {
        match self.terms[..] {
            [term] if self.calls.is_empty() => Some(term),
            _ => None,
        }
    }

    pub(crate) fn plus(mut self, other: Self) -> Self {
        for term in other.terms {
            let place = self
                .terms
                .binary_search_by_key(&term.unit.name(), |own| own.unit.name());
            match place {
                Ok(index) => self.terms[index].value += term.value,
                Err(index) => self.terms.insert(index, term),
            }
        }

        self.calls.extend(other.calls);
        self
    }

    pub(crate) fn times(mut self, factor: f64) -> Self {
        for term in &mut self.terms {
            term.value *= factor;
        }
        for call in &mut self.calls {
            call.factor *= factor;
        }
        self
    }

    /// With its lengths multiplied, and its percentages as they are.
    pub(crate) fn zoomed(mut self, factor: f64) -> Self {
        for term in &mut self.terms {
            if term.unit == Unit::PX {
                term.value *= factor;
            }
        }
        for argument in self.calls.iter_mut().flat_map(|call| &mut call.arguments) {
            *argument = argument.clone().zoomed(factor);
        }
        self
    }

    /// Drops a length of zero beside a percentage, as browsers do with an animated value.
    pub(crate) fn without_zero_length(mut self) -> Self {
        if self.terms.len() > 1 {
            self.terms
                .retain(|term| term.unit != Unit::PX || term.value != 0.0);
        }
        self
    }

    pub(crate) fn at_least_zero(self) -> Self {
        Self::call(Deferrable::Max, vec![self, Self::term(0.0, Unit::PX)])
    }

    /// The value when 100% is `basis`.
    pub(crate) fn resolve(&self, basis: f64) -> f64 {
        let terms = self.terms.iter().map(|term| term.resolve(basis));
        let calls = self.calls.iter().map(|call| call.resolve(basis));
        finite(terms.chain(calls).sum())
    }
}

/// The sum, without `calc()` around it.
impl fmt::Display for Calc {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, term) in self.terms.iter().enumerate() {
            let value = write_operator(out, index, term.value)?;
            write!(out, "{}{}", Number(value), term.unit.name())?;
        }

        for (index, call) in self.calls.iter().enumerate() {
            let factor = write_operator(out, self.terms.len() + index, call.factor)?;
            if factor != 1.0 {
                write!(out, "{} * ", Number(factor))?;
            }
            call.write(out)?;
        }
        Ok(())
    }
}

/// Writes the `+` or `-` before the summand at `index`, and returns the number to write after it.
fn write_operator(
    out: &mut fmt::Formatter<'_>,
    index: usize,
    value: f64,
) -> Result<f64, fmt::Error> {
    if index == 0 {
        return Ok(value);
    }
    out.write_str(if value < 0.0 { " - " } else { " + " })?;
    Ok(value.abs())
}
