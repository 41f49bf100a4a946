//! Shares out a table's width among its columns (CSS Tables 3 §3.9.3).

use super::columns::Column;
use super::tracks;

/// The weight of an empty column, so that it takes the excess when no other may.
const MIN_WEIGHT: f32 = 1e-3;

/// The spec's sizing-guesses. Each lets one more kind of column have the width that it wants.
#[derive(Clone, Copy)]
enum Guess {
    Percentage,
    Specified,
    MaxContent,
}

impl Column {
    fn width_in(&self, guess: Guess, assignable_width: f32) -> f32 {
        if self.fraction > 0.0 {
            return self.fraction * assignable_width;
        }
        match guess {
            Guess::Specified if self.is_constrained => self.max_content,
            Guess::MaxContent => self.max_content,
            // It keeps the width that it has.
            _ => 0.0,
        }
    }

    fn is_automatic(&self) -> bool {
        !self.is_constrained && self.fraction == 0.0
    }
}

/// The width of each column.
pub(super) fn distribute(columns: &[Column], assignable_width: f32) -> Vec<f32> {
    // Start from the min-content guess, and move toward each next one as far as the width allows.
    let mut widths: Vec<f32> = columns.iter().map(|column| column.min_content).collect();
    let mut weights = vec![0.0; columns.len()];
    for guess in [Guess::Percentage, Guess::Specified, Guess::MaxContent] {
        for (index, column) in columns.iter().enumerate() {
            let missing = column.width_in(guess, assignable_width) - widths[index];
            weights[index] = missing.max(0.0);
        }
        let wanted: f32 = weights.iter().sum();
        let left = assignable_width - widths.iter().sum::<f32>();
        tracks::grow(&mut widths, &weights, left.min(wanted));
    }

    // §3.9.3.2: the excess goes to the automatic columns, or to all if there are none.
    let has_automatic = columns.iter().any(Column::is_automatic);
    for (weight, column) in weights.iter_mut().zip(columns) {
        *weight = if column.is_automatic() || !has_automatic {
            column.max_content.max(MIN_WEIGHT)
        } else {
            0.0
        };
    }
    let excess = assignable_width - widths.iter().sum::<f32>();
    tracks::grow(&mut widths, &weights, excess);
    widths
}
