//! Fonts and text.

use std::sync::Arc;

use super::keyword::keywords;

keywords! {
    /// A generic font family.
    GenericFamily {
        Serif = "serif" | "ui-serif" | "math" | "fangsong",
        SansSerif = "sans-serif" | "ui-sans-serif" | "ui-rounded",
        Monospace = "monospace" | "ui-monospace",
        Cursive = "cursive", Fantasy = "fantasy", SystemUi = "system-ui", Emoji = "emoji",
    }
    /// `font-kerning`.
    FontKerning { Auto = "auto", Normal = "normal", None = "none" }
    /// `font-variant-caps`.
    FontVariantCaps {
        Normal = "normal", SmallCaps = "small-caps", AllSmallCaps = "all-small-caps",
        PetiteCaps = "petite-caps", AllPetiteCaps = "all-petite-caps", Unicase = "unicase",
        TitlingCaps = "titling-caps",
    }
    /// `text-overflow`.
    TextOverflow { Clip = "clip", Ellipsis = "ellipsis" }
    /// `writing-mode`. Vertical text is always set sideways.
    WritingMode {
        HorizontalTb = "horizontal-tb" | "lr-tb" | "lr" | "rl-tb" | "rl",
        VerticalRl = "vertical-rl" | "tb-rl" | "tb" | "sideways-rl", VerticalLr = "vertical-lr",
        SidewaysLr = "sideways-lr",
    }
    /// `direction`.
    Direction { Ltr = "ltr", Rtl = "rtl" }
    /// `unicode-bidi`.
    UnicodeBidi {
        Normal = "normal", Embed = "embed", Isolate = "isolate", BidiOverride = "bidi-override",
        IsolateOverride = "isolate-override", Plaintext = "plaintext",
    }
    /// `text-align`. The prefixed values, which HTML's `align` gives, move child blocks as well.
    /// The last two are never computed values, and the very last is that of `<th>`.
    TextAlign {
        Start = "start", End = "end", Left = "left", Right = "right", Center = "center",
        Justify = "justify", WebkitLeft = "-webkit-left" | "-moz-left",
        WebkitRight = "-webkit-right" | "-moz-right",
        WebkitCenter = "-webkit-center" | "-moz-center",
        MatchParent = "match-parent" | "-webkit-match-parent",
        CenterUnlessInherited = "-internal-center",
    }
    /// `text-transform`.
    TextTransform {
        None = "none", Capitalize = "capitalize", Uppercase = "uppercase", Lowercase = "lowercase",
    }
    /// `white-space-collapse`.
    WhiteSpaceCollapse {
        Collapse = "collapse", Preserve = "preserve", PreserveBreaks = "preserve-breaks",
        BreakSpaces = "break-spaces",
    }
    /// `text-wrap-mode`.
    TextWrapMode { Wrap = "wrap", NoWrap = "nowrap" }
    /// `text-wrap-style`.
    TextWrapStyle { Auto = "auto" | "stable", Balance = "balance", Pretty = "pretty" }
    /// `hyphens`.
    Hyphens { None = "none", Manual = "manual", Auto = "auto" }
    /// `text-underline-position`.
    UnderlinePosition { Auto = "auto" | "from-font", Under = "under" }
    /// `word-break`.
    WordBreak {
        Normal = "normal", BreakAll = "break-all", KeepAll = "keep-all", BreakWord = "break-word",
    }
    /// `overflow-wrap`.
    OverflowWrap { Normal = "normal", BreakWord = "break-word", Anywhere = "anywhere" }
    /// `text-decoration-style`.
    DecorationStyle {
        Solid = "solid", Double = "double", Dotted = "dotted", Dashed = "dashed", Wavy = "wavy",
    }
}

/// An entry of `font-family`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum FontFamily {
    /// A family's own name.
    Named(Arc<str>),
    /// A generic family.
    Generic(GenericFamily),
}

/// `font-style`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum FontStyle {
    /// Upright.
    Normal,
    /// Cursive forms.
    Italic,
    /// Leaning to the right by this many degrees.
    Oblique(f32),
}

impl FontStyle {
    /// The angle of `oblique` alone, which an italic counts as too.
    pub const USUAL_ANGLE: f32 = 14.0;

    /// How many degrees it leans to the right.
    pub fn angle(self) -> f32 {
        match self {
            Self::Normal => 0.0,
            Self::Italic => Self::USUAL_ANGLE,
            Self::Oblique(angle) => angle,
        }
    }
}

/// The value of an OpenType feature or variation axis.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct FontSetting {
    /// The feature or axis.
    pub tag: [u8; 4],
    /// Its value.
    pub value: f32,
}

/// `line-height`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum LineHeight {
    /// What the font asks for.
    Normal,
    /// A multiple of the font size.
    Number(f32),
    /// A length.
    Length(f32),
}

/// `tab-size`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum TabSize {
    /// A multiple of the advance of a space.
    Spaces(f32),
    /// A length.
    Length(f32),
}

/// `text-decoration-line`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct DecorationLine {
    /// `underline`.
    pub underline: bool,
    /// `overline`.
    pub overline: bool,
    /// `line-through`.
    pub line_through: bool,
}
