//! The colours of lines and labels, on light paper and on dark.

use multiplane_raster::Color;

use crate::ColorScheme;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Theme {
    /// What lies behind labels, and around lines that may cross any colour.
    pub paper: Color,
    pub ink: Color,
    /// For what is only there to measure by.
    pub faint: Color,
    /// For origins, and what is behind the eye.
    pub red: Color,
    /// For paths.
    pub blue: Color,
    /// For sight lines.
    pub amber: Color,
    /// For clips.
    pub green: Color,
    /// For the functions of a transform, in turn.
    pub steps: [Color; 4],
}

// Each colour has a contrast of at least 4.5 with its paper, so that it can also be that of text.
const LIGHT: Theme = Theme {
    paper: Color::WHITE,
    ink: Color::rgb8(31, 35, 40),
    faint: Color::rgb8(101, 109, 118),
    red: Color::rgb8(207, 34, 46),
    blue: Color::rgb8(9, 105, 218),
    amber: Color::rgb8(179, 98, 0),
    green: Color::rgb8(26, 127, 55),
    steps: [
        Color::rgb8(188, 76, 0),
        Color::rgb8(130, 60, 210),
        Color::rgb8(13, 122, 112),
        Color::rgb8(191, 40, 125),
    ],
};

const DARK: Theme = Theme {
    // It is the canvas of a page whose `color-scheme` is dark.
    paper: Color::rgb8(18, 18, 18),
    ink: Color::rgb8(230, 237, 243),
    faint: Color::rgb8(152, 160, 170),
    red: Color::rgb8(255, 123, 114),
    blue: Color::rgb8(108, 182, 255),
    amber: Color::rgb8(240, 176, 64),
    green: Color::rgb8(86, 211, 100),
    steps: [
        Color::rgb8(255, 166, 87),
        Color::rgb8(210, 168, 255),
        Color::rgb8(86, 212, 196),
        Color::rgb8(255, 155, 206),
    ],
};

impl Theme {
    /// The colours that show on `paper`. Where that is transparent, the scheme says what is behind it.
    pub(crate) fn on(paper: Color, scheme: ColorScheme) -> Self {
        let [red, green, blue, alpha] = paper.0;
        if alpha < 0.5 {
            return if scheme == ColorScheme::Dark {
                DARK
            } else {
                LIGHT
            };
        }

        let luma = 0.2126 * red + 0.7152 * green + 0.0722 * blue;
        let theme = if luma < 0.5 { DARK } else { LIGHT };
        Self {
            paper: paper.with_alpha(1.0),
            ..theme
        }
    }
}

/// What a figure is drawn on: in the dark scheme, white paper turns dark.
pub(crate) fn paper_for(background: Color, scheme: ColorScheme) -> Color {
    if scheme == ColorScheme::Dark && background == Color::WHITE {
        return DARK.paper;
    }
    background
}

/// A user style sheet that keeps text with no colour of its own readable on a figure's paper.
pub(crate) fn text_style_for(background: Color, scheme: ColorScheme) -> &'static str {
    let theme = Theme::on(paper_for(background, scheme), scheme);
    if scheme == ColorScheme::Dark && theme.ink == DARK.ink {
        return "\n:where(:root) { color: #e6edf3 }";
    }
    ""
}
