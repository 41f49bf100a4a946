//! Shares out a table's width among its columns (CSS Tables 3 §3.9.3).

use super::columns::Column;
use super::tracks;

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
            return self.fraction * assignable_width + self.added_to_fraction;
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
    let mut missing = vec![0.0; columns.len()];
    for guess in [Guess::Percentage, Guess::Specified, Guess::MaxContent] {
        for (index, column) in columns.iter().enumerate() {
            missing[index] = (column.width_in(guess, assignable_width) - widths[index]).max(0.0);
        }
        let wanted: f32 = missing.iter().sum();
        let left = assignable_width - widths.iter().sum::<f32>();
        tracks::grow(&mut widths, left.min(wanted), |index| Some(missing[index]));
    }

    // §3.9.3.2: the excess goes to the automatic columns, or else to those with a length, or else
    // to those with a percentage.
    let has_automatic = columns.iter().any(Column::is_automatic);
    let has_length = columns.iter().any(|column| column.fraction == 0.0);
    let excess = assignable_width - widths.iter().sum::<f32>();
    tracks::grow(&mut widths, excess, |index| {
        let column = &columns[index];
        if column.is_automatic() || (!has_automatic && column.fraction == 0.0) {
            Some(column.max_content)
        } else if has_length {
            None
        } else {
            Some(column.fraction)
        }
    });
    widths
}
