//! Layers of backgrounds and masks.

use std::sync::Arc;

use super::keyword::keywords;
use super::{Gradient, LengthPercentage, Portion, Url};
use crate::Location;

keywords! {
    /// `background-repeat` along one axis.
    Repeat { Repeat = "repeat", Space = "space", Round = "round", NoRepeat = "no-repeat" }
    /// `background-attachment`.
    Attachment { Scroll = "scroll", Fixed = "fixed", Local = "local" }
    /// `background-clip`, and without `text`, `background-origin`.
    BackgroundBox {
        BorderBox = "border-box", PaddingBox = "padding-box", ContentBox = "content-box",
        Text = "text",
    }
    /// `image-rendering`.
    ImageRendering {
        Auto = "auto" | "smooth" | "high-quality" | "optimizequality",
        Pixelated = "pixelated" | "crisp-edges" | "-moz-crisp-edges" | "optimizespeed"
            | "-webkit-optimize-contrast",
    }
    /// `image-orientation`.
    ImageOrientation { FromImage = "from-image", None = "none" }
    /// `mask-mode`.
    MaskMode { MatchSource = "match-source", Alpha = "alpha", Luminance = "luminance" }
    /// `mask-type` and `mask-border-mode`.
    MaskType { Luminance = "luminance", Alpha = "alpha" }
    /// `mask-composite`.
    MaskComposite {
        Add = "add" | "source-over", Subtract = "subtract" | "source-out",
        Intersect = "intersect" | "source-in" | "destination-in", Exclude = "exclude" | "xor",
    }
}

/// An `<image>`.
#[derive(Clone, Debug, PartialEq)]
pub enum Image {
    /// A file, or an element named by a fragment.
    Url(Url),
    /// A gradient, or one colour.
    Gradient(Arc<Gradient>),
    /// `image-set()`, and where it stands.
    Set(Arc<[ImageOption]>, Location),
    /// `cross-fade()`.
    CrossFade(Arc<[Portion<Self>]>),
}

/// One of the images that `image-set()` offers.
#[derive(Clone, Debug, PartialEq)]
pub struct ImageOption {
    /// The image.
    pub image: Image,
    /// Its pixels to a CSS pixel.
    pub density: f64,
    /// What its `type()` says.
    pub media_type: Option<Arc<str>>,
}

/// `background-size` and `mask-size`.
#[derive(Clone, Debug, PartialEq)]
pub enum BackgroundSize {
    /// `cover`.
    Cover,
    /// `contain`.
    Contain,
    /// The width and the height. `None` is `auto`.
    Explicit(Option<LengthPercentage>, Option<LengthPercentage>),
}
