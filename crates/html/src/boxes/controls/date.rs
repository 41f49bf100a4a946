//! Date and time inputs, written as browsers write them in American English.

use multiplane_css::PseudoElement::{self, *};

use super::WIDTH_TOLERANCE;
use crate::boxes::BoxId;
use crate::boxes::build::Builder;
use crate::dom::NodeId;
use crate::style::DateKind;

const MONTHS: [&str; 12] = [
    "January",
    "February",
    "March",
    "April",
    "May",
    "June",
    "July",
    "August",
    "September",
    "October",
    "November",
    "December",
];

/// A year can have six digits, and its field keeps room for them.
const WIDEST_YEAR: &str = "000000";

/// What the default style sheet puts on the two sides of a field together.
const FIELD_PADDING: f64 = 2.0;

/// A field, or the text between two.
struct Piece {
    part: PseudoElement,
    text: String,
    /// The widest text that it can have.
    widest: &'static str,
}

fn separator(text: &'static str) -> Piece {
    Piece {
        part: DateText,
        text: text.into(),
        widest: text,
    }
}

fn two_digits(part: PseudoElement, value: Option<u32>, empty: &str, widest: &'static str) -> Piece {
    let text = match value {
        Some(value) => format!("{value:02}"),
        None => empty.into(),
    };
    Piece { part, text, widest }
}

fn year(value: Option<u32>, empty: &str) -> Piece {
    let text = match value {
        Some(value) => format!("{value:04}"),
        None => empty.into(),
    };
    Piece {
        part: YearField,
        text,
        widest: WIDEST_YEAR,
    }
}

/// The numbers in a value, in order. There are none unless each is within its range.
fn numbers(kind: DateKind, value: &str) -> Vec<u32> {
    const YEAR: [u32; 2] = [1, 275_760];
    const MONTH: [u32; 2] = [1, 12];
    const DAY: [u32; 2] = [1, 31];
    const HOUR: [u32; 2] = [0, 23];
    const MINUTE: [u32; 2] = [0, 59];

    let ranges: &[[u32; 2]] = match kind {
        DateKind::Day => &[YEAR, MONTH, DAY],
        DateKind::Month => &[YEAR, MONTH],
        DateKind::Week => &[YEAR, [1, 53]],
        DateKind::Time => &[HOUR, MINUTE],
        DateKind::DayAndTime => &[YEAR, MONTH, DAY, HOUR, MINUTE],
    };

    let words = value.split(['-', ':', '.', ' ', 'T', 'W']);
    let parsed: Result<Vec<u32>, _> = words
        .filter(|word| !word.is_empty())
        .map(str::parse)
        .collect();
    let found = parsed.unwrap_or_default();

    let is_in_range = |(number, [min, max]): (&u32, &[u32; 2])| (min..=max).contains(&number);
    if found.len() < ranges.len() || !found.iter().zip(ranges).all(is_in_range) {
        return Vec::new();
    }
    found
}

fn day_pieces(numbers: &[u32]) -> Vec<Piece> {
    let number = |index: usize| numbers.get(index).copied();
    vec![
        two_digits(MonthField, number(1), "mm", "mm"),
        separator("/"),
        two_digits(DayField, number(2), "dd", "00"),
        separator("/"),
        year(number(0), "yyyy"),
    ]
}

fn time_pieces(numbers: &[u32], steps_by_seconds: bool) -> Vec<Piece> {
    let number = |index: usize| numbers.get(index).copied();
    let hour = number(0).map(|hour| (hour + 11) % 12 + 1);
    let mut pieces = vec![
        two_digits(HourField, hour, "--", "00"),
        separator(":"),
        two_digits(MinuteField, number(1), "--", "00"),
    ];

    if steps_by_seconds || number(2).unwrap_or(0) > 0 {
        let second = number(2).or(hour.and(Some(0)));
        pieces.extend([separator(":"), two_digits(SecondField, second, "--", "00")]);
    }

    let text = match number(0) {
        Some(0..12) => "AM",
        Some(_) => "PM",
        None => "--",
    };
    pieces.push(separator("\u{202f}"));
    pieces.push(Piece {
        part: MeridiemField,
        text: text.into(),
        widest: "AM",
    });
    pieces
}

fn pieces(kind: DateKind, value: &str, steps_by_seconds: bool) -> Vec<Piece> {
    let numbers = numbers(kind, value);
    let number = |index: usize| numbers.get(index).copied();
    match kind {
        DateKind::Day => day_pieces(&numbers),
        DateKind::Time => time_pieces(&numbers, steps_by_seconds),
        DateKind::DayAndTime => {
            let mut pieces = day_pieces(&numbers);
            pieces.push(separator(", "));
            pieces.extend(time_pieces(
                numbers.get(3..).unwrap_or(&[]),
                steps_by_seconds,
            ));
            pieces
        }
        DateKind::Week => vec![
            separator("Week "),
            two_digits(WeekField, number(1), "--", "00"),
            separator(", "),
            year(number(0), "----"),
        ],
        DateKind::Month => {
            let name = match number(1) {
                Some(month) => MONTHS[month as usize - 1],
                None => "---------",
            };
            let month = Piece {
                part: MonthField,
                text: name.into(),
                widest: "September",
            };
            vec![month, separator(" "), year(number(0), "----")]
        }
    }
}

impl Builder<'_, '_> {
    pub(super) fn date_field(&mut self, node: NodeId, kind: DateKind) -> Option<BoxId> {
        let content = self.resolver.part(node, ControlContent)?;
        let mut children = Vec::new();
        if let Some(edit) = self.resolver.part(node, DateEdit) {
            let fields = self.date_fields(node, kind);
            children.push(self.add_part(edit, fields));
        }
        if let Some(indicator) = self.resolver.part(node, PickerIndicator) {
            children.push(self.add_part(indicator, []));
        }
        Some(self.add_part(content, children))
    }

    fn date_fields(&mut self, node: NodeId, kind: DateKind) -> Option<BoxId> {
        let wrapper = self.resolver.part(node, DateFields)?;
        let value = self
            .resolver
            .document
            .attribute(node, "value")
            .unwrap_or("");
        let steps_by_seconds = self.resolver.number(node, "step", 60.0) % 60.0 != 0.0;
        let pieces = pieces(kind, value, steps_by_seconds);

        let widest = pieces.iter().map(|piece| piece.widest).collect();
        let fields = pieces.iter().filter(|piece| piece.part != DateText).count();
        let padding = fields as f64 * FIELD_PADDING * wrapper.style.zoom();
        let padding = (padding - f64::from(WIDTH_TOLERANCE)).max(0.0);
        let mut children = vec![self.add_sizer(widest, padding, &wrapper.style)];

        for piece in pieces {
            if let Some(part) = self.resolver.part(node, piece.part) {
                children.push(self.add_part_with_text(part, piece.text));
            }
        }
        Some(self.add_part(wrapper, children))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_value_is_written_out_and_a_bad_one_leaves_the_fields_empty() {
        for (kind, value, written) in [
            (DateKind::Day, "2024-03-07", "03/07/2024"),
            (DateKind::Day, "2024-13-07", "mm/dd/yyyy"),
            (DateKind::Month, "2024-03", "March 2024"),
            (DateKind::Month, "2024-00", "--------- ----"),
            (DateKind::Week, "2024-W09", "Week 09, 2024"),
            (DateKind::Time, "00:05", "12:05\u{202f}AM"),
            (DateKind::Time, "13:45:10", "01:45:10\u{202f}PM"),
            (
                DateKind::DayAndTime,
                "2024-03-07T12:00",
                "03/07/2024, 12:00\u{202f}PM",
            ),
        ] {
            let text: String = pieces(kind, value, false)
                .into_iter()
                .map(|piece| piece.text)
                .collect();
            assert_eq!(text, written);
        }
    }
}
