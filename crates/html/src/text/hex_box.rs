//! What stands for a character that no font has: a box with its code in hexadecimal.
//!
//! A font's own `.notdef` glyph is the same for every character, and often blank, so two different
//! texts would give one picture. As in Firefox, the code is in two rows of two digits, or of three
//! beyond U+FFFF. It is drawn on a grid whose cells are the pixels of 16px text:
//!
//! ```text
//!  ###########
//!  #         #
//!  # # # ### #
//!  # # # #   #
//!  # ### ##  #
//!  #   # #   #
//!  #   # ### #      U+4E2D
//!  #         #
//!  # ### ##  #
//!  #   # # # #
//!  # ### # # #
//!  # #   # # #
//! _#_###_##__#_____ baseline
//!  #         #
//!  ###########
//! ```

use kurbo::{Affine, BezPath, Point, Rect, Shape};

/// The boxes take glyph numbers from here on, beyond those of any font.
const FIRST_GLYPH: u32 = 1 << 24;

const CELLS_PER_EM: u32 = 16;

// The rest are in cells.
const DIGIT_WIDTH: u32 = 3;
const DIGIT_HEIGHT: u32 = 5;
/// The frame's thickness, and every gap: beside the frame, inside it and between the digits.
const LINE: u32 = 1;
/// From the baseline up to the top of the frame.
const ASCENT: u32 = 13;

const DIGIT_ROWS: u32 = 2;

/// The rows of each digit from the top, with a bit for each cell.
const DIGITS: [[u8; DIGIT_HEIGHT as usize]; 16] = [
    [0b111, 0b101, 0b101, 0b101, 0b111],
    [0b010, 0b110, 0b010, 0b010, 0b111],
    [0b111, 0b001, 0b111, 0b100, 0b111],
    [0b111, 0b001, 0b011, 0b001, 0b111],
    [0b101, 0b101, 0b111, 0b001, 0b001],
    [0b111, 0b100, 0b111, 0b001, 0b111],
    [0b111, 0b100, 0b111, 0b101, 0b111],
    [0b111, 0b001, 0b001, 0b010, 0b010],
    [0b111, 0b101, 0b111, 0b101, 0b111],
    [0b111, 0b101, 0b111, 0b001, 0b111],
    [0b010, 0b101, 0b111, 0b101, 0b101],
    [0b110, 0b101, 0b110, 0b101, 0b110],
    [0b011, 0b100, 0b100, 0b100, 0b011],
    [0b110, 0b101, 0b101, 0b101, 0b110],
    [0b111, 0b100, 0b110, 0b100, 0b111],
    [0b111, 0b100, 0b110, 0b100, 0b100],
];

/// The box of one character.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct HexBox(pub(super) char);

impl HexBox {
    /// `None` for a glyph of the font itself.
    pub(super) fn from_glyph(glyph: u32) -> Option<Self> {
        char::from_u32(glyph.checked_sub(FIRST_GLYPH)?).map(Self)
    }

    pub(super) fn glyph(self) -> u32 {
        FIRST_GLYPH + self.code()
    }

    /// In ems.
    pub(super) fn advance(self) -> f32 {
        (frame_length(self.digit_columns(), DIGIT_WIDTH) + 2 * LINE) as f32 / CELLS_PER_EM as f32
    }

    /// The outline, narrowed if `advance` is less than its own.
    pub(super) fn outline_in(self, advance: f32) -> BezPath {
        let narrowing = (advance / self.advance()).min(1.0);
        Affine::scale_non_uniform(narrowing.into(), 1.0) * self.outline()
    }

    /// In ems, with y pointing down.
    fn outline(self) -> BezPath {
        let columns = self.digit_columns();
        let width = frame_length(columns, DIGIT_WIDTH);
        let height = frame_length(DIGIT_ROWS, DIGIT_HEIGHT);

        // The inside winds the other way, which makes it a hole.
        let outside = Rect::new(0.0, 0.0, width.into(), height.into());
        let inside = outside.inset(-f64::from(LINE));
        let mut outline = outside.to_path(0.0);
        outline.extend(inside.to_path(0.0).reverse_subpaths());

        // From the last digit backwards, since that is the order in which division gives them.
        let mut code = self.code();
        for row in (0..DIGIT_ROWS).rev() {
            for column in (0..columns).rev() {
                let left = 2 * LINE + column * (DIGIT_WIDTH + LINE);
                let top = 2 * LINE + row * (DIGIT_HEIGHT + LINE);
                add_digit(&mut outline, code % 16, left, top);
                code /= 16;
            }
        }

        let to_origin = Affine::translate((LINE.into(), -f64::from(ASCENT)));
        outline.apply_affine(Affine::scale(1.0 / f64::from(CELLS_PER_EM)) * to_origin);
        outline
    }

    fn code(self) -> u32 {
        self.0.into()
    }

    fn digit_columns(self) -> u32 {
        if self.code() > 0xffff { 3 } else { 2 }
    }
}

/// The outer length of a frame around `count` digits, each followed by a gap.
fn frame_length(count: u32, digit_length: u32) -> u32 {
    2 * LINE + count * (digit_length + LINE) + LINE
}

fn add_digit(outline: &mut BezPath, digit: u32, left: u32, top: u32) {
    for (y, row) in (top..).zip(DIGITS[digit as usize]) {
        for (x, bit) in (left..).zip((0..DIGIT_WIDTH).rev()) {
            if row & (1 << bit) != 0 {
                let corner = Point::new(x.into(), y.into());
                outline.extend(Rect::from_origin_size(corner, (1.0, 1.0)).path_elements(0.0));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn cells(character: char) -> Vec<String> {
        let outline = HexBox(character).outline();
        let width = (HexBox(character).advance() * 16.0) as i32;
        let cell = |x: i32, y: i32| {
            let centre = Point::new((f64::from(x) + 0.5) / 16.0, (f64::from(y) + 0.5) / 16.0);
            if outline.contains(centre) { '#' } else { '.' }
        };
        (-13..2)
            .map(|y| (0..width).map(|x| cell(x, y)).collect())
            .collect()
    }

    #[test]
    fn a_box_spells_its_code() {
        let u_01f4a9 = [
            ".###############.",
            ".#.............#.",
            ".#.###..#..###.#.",
            ".#.#.#.##..#...#.",
            ".#.#.#..#..##..#.",
            ".#.#.#..#..#...#.",
            ".#.###.###.#...#.",
            ".#.............#.",
            ".#.#.#..#..###.#.",
            ".#.#.#.#.#.#.#.#.",
            ".#.###.###.###.#.",
            ".#...#.#.#...#.#.",
            ".#...#.#.#.###.#.",
            ".#.............#.",
            ".###############.",
        ];
        assert_eq!(cells('\u{1f4a9}'), u_01f4a9);
        assert_eq!(cells('\u{4e2d}')[4], ".#.###.##..#.");
    }

    #[test]
    fn no_two_digits_are_alike() {
        assert_eq!(std::collections::BTreeSet::from(DIGITS).len(), 16);
    }

    #[test]
    fn a_glyph_number_leads_back_to_its_character() {
        let last = HexBox(char::MAX);
        assert_eq!(HexBox::from_glyph(last.glyph()), Some(last));
        assert_eq!(HexBox::from_glyph(u16::MAX.into()), None);
    }
}
