//! Functions of one channel.

use crate::pixel::byte;

/// What becomes of one channel, which runs from 0 to 1.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub enum Transfer {
    /// It stays as it is. So it does with an empty table.
    #[default]
    Identity,
    /// Straight lines through values that are evenly spaced.
    Table(Vec<f32>),
    /// Steps of equal width.
    Discrete(Vec<f32>),
    /// `slope · value + intercept`.
    #[expect(missing_docs, reason = "the formula names them")]
    Linear { slope: f32, intercept: f32 },
    /// `amplitude · value^exponent + offset`.
    #[expect(missing_docs, reason = "the formula names them")]
    Gamma {
        amplitude: f32,
        exponent: f32,
        offset: f32,
    },
}

/// What each level of red, green, blue and alpha becomes.
pub(crate) type Tables = [[u8; 256]; 4];

pub(super) fn tabulate(function: impl Fn(f32) -> f32) -> [u8; 256] {
    std::array::from_fn(|level| byte(function(level as f32 / 255.0) * 255.0) as u8)
}

impl Transfer {
    pub(super) fn apply(&self, value: f32) -> f32 {
        match self {
            Self::Table(values) if !values.is_empty() => {
                let last = values.len() - 1;
                let place = value * last as f32;
                let before = (place as usize).min(last);
                let after = (before + 1).min(last);
                values[before] + (place - before as f32) * (values[after] - values[before])
            }
            Self::Discrete(values) if !values.is_empty() => {
                let step = (value * values.len() as f32) as usize;
                values[step.min(values.len() - 1)]
            }
            Self::Identity | Self::Table(_) | Self::Discrete(_) => value,
            Self::Linear { slope, intercept } => slope * value + intercept,
            Self::Gamma {
                amplitude,
                exponent,
                offset,
            } => amplitude * libm::powf(value, *exponent) + offset,
        }
    }
}
