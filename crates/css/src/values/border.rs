//! Borders, and images that stand in for them.

use kurbo::{Size, Vec2};

use super::keyword::keywords;
use super::{Color, LengthPercentage};
use crate::groups::Border;

keywords! {
    /// A line style, in rising order of precedence among collapsed borders.
    #[derive(PartialOrd, Ord)]
    BorderStyle {
        None = "none", Inset = "inset", Groove = "groove", Outset = "outset", Ridge = "ridge",
        Dotted = "dotted", Dashed = "dashed", Solid = "solid", Double = "double", Hidden = "hidden",
    }
    /// `border-image-repeat` along one axis.
    ImageRepeat { Stretch = "stretch", Repeat = "repeat", Round = "round", Space = "space" }
}

impl BorderStyle {
    /// Whether a line of this style has a width.
    pub fn is_drawn(self) -> bool {
        !matches!(self, Self::None | Self::Hidden)
    }
}

/// `outline-style`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OutlineStyle {
    /// `auto`: the ring that shows the focus.
    Auto,
    /// Any style of a border but `hidden`.
    Line(BorderStyle),
}

impl OutlineStyle {
    /// Whether there is an outline.
    pub fn is_drawn(self) -> bool {
        self != Self::Line(BorderStyle::None)
    }
}

/// The radii of a corner.
#[derive(Clone, Debug, PartialEq)]
pub struct Radius {
    /// The horizontal radius.
    pub x: LengthPercentage,
    /// The vertical radius.
    pub y: LengthPercentage,
}

impl Radius {
    /// A square corner.
    pub const ZERO: Self = Self {
        x: LengthPercentage::ZERO,
        y: LengthPercentage::ZERO,
    };

    /// The radii of a box's corners, clockwise from the top left, shrunk until none overlap.
    pub fn resolve(corners: [&Self; 4], size: Size) -> [Vec2; 4] {
        let radii = corners.map(|corner| corner.resolve_alone(size));
        let [top_left, top_right, bottom_right, bottom_left] = radii;

        // All shrink by one factor, which the most crowded side decides (CSS Backgrounds 3 §4.5).
        let across = (top_left.x + top_right.x).max(bottom_right.x + bottom_left.x);
        let down = (top_left.y + bottom_left.y).max(top_right.y + bottom_right.y);
        let fit = |needed: f64, side: f64| {
            if needed > side {
                side.max(0.0) / needed
            } else {
                1.0
            }
        };
        let scale = fit(across, size.width).min(fit(down, size.height));

        radii.map(|radius| radius * scale)
    }

    /// A corner is square if either of its radii is zero.
    fn resolve_alone(&self, size: Size) -> Vec2 {
        let x = self.x.resolve_f64(size.width);
        let y = self.y.resolve_f64(size.height);
        if x > 0.0 && y > 0.0 {
            Vec2::new(x, y)
        } else {
            Vec2::ZERO
        }
    }
}

impl Border {
    /// The widths at the top, right, bottom and left: 0 where the style draws nothing.
    pub fn widths(&self) -> [f32; 4] {
        let used = |width, style: BorderStyle| if style.is_drawn() { width } else { 0.0 };
        [
            used(self.top_width, self.top_style),
            used(self.right_width, self.right_style),
            used(self.bottom_width, self.bottom_style),
            used(self.left_width, self.left_style),
        ]
    }

    /// The styles at the top, right, bottom and left.
    pub fn styles(&self) -> [BorderStyle; 4] {
        [
            self.top_style,
            self.right_style,
            self.bottom_style,
            self.left_style,
        ]
    }

    /// The colours at the top, right, bottom and left.
    pub fn colors(&self) -> [&Color; 4] {
        [
            &self.top_color,
            &self.right_color,
            &self.bottom_color,
            &self.left_color,
        ]
    }

    /// The corners, clockwise from the top left.
    pub fn radii(&self) -> [&Radius; 4] {
        [
            &self.top_left_radius,
            &self.top_right_radius,
            &self.bottom_right_radius,
            &self.bottom_left_radius,
        ]
    }
}

/// `border-image-slice`.
#[derive(Clone, Debug, PartialEq)]
pub struct ImageSlice {
    /// How far in from the top, right, bottom and left the image is cut, in its own pixels.
    pub offsets: [LengthPercentage; 4],
    /// Whether the middle is drawn.
    pub fill: bool,
}

/// One side of `border-image-width` or `border-image-outset`.
#[derive(Clone, Debug, PartialEq)]
pub enum ImageSide {
    /// The size of the slice.
    Auto,
    /// A multiple of the border's width.
    Number(f32),
    /// A length, or a percentage of the image's area.
    Value(LengthPercentage),
}
