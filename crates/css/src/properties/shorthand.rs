//! Every shorthand, once. A shorthand only divides its tokens among its longhands, which parse them.

use super::Longhand::{self, *};
use super::split::{self, Shares};
use crate::parse::Input;

pub(crate) struct Shorthand {
    pub name: &'static str,
    pub longhands: &'static [Longhand],
    split: fn(&mut Input<'_>, &[Longhand]) -> Option<Shares>,
}

impl std::fmt::Debug for Shorthand {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(self.name)
    }
}

impl Shorthand {
    pub(super) fn named(name: &str) -> Option<&'static Self> {
        SHORTHANDS.iter().find(|shorthand| shorthand.name == name)
    }

    /// The tokens of each longhand. One that has none takes its initial value.
    pub(crate) fn split(&self, input: Input<'_>) -> Option<Shares> {
        let mut shares = input.entirely(|input| (self.split)(input, self.longhands))?;
        shares.resize(self.longhands.len(), Vec::new());
        Some(shares)
    }
}

macro_rules! shorthands {
    ($($name:literal $split:ident: $($longhand:ident)+;)+) => {
        pub(super) const SHORTHANDS: &[Shorthand] = &[$(Shorthand { name: $name, longhands: &[$($longhand),+], split: split::$split },)+];
    };
}

shorthands! {
    "margin" sides: MarginTop MarginRight MarginBottom MarginLeft;
    "margin-inline" pair: MarginLeft MarginRight;
    "margin-block" pair: MarginTop MarginBottom;
    "padding" sides: PaddingTop PaddingRight PaddingBottom PaddingLeft;
    "padding-inline" pair: PaddingLeft PaddingRight;
    "padding-block" pair: PaddingTop PaddingBottom;
    "inset" sides: Top Right Bottom Left;
    "inset-inline" pair: Left Right;
    "inset-block" pair: Top Bottom;
    "border" lines: BorderTopWidth BorderTopStyle BorderTopColor BorderRightWidth BorderRightStyle
        BorderRightColor BorderBottomWidth BorderBottomStyle BorderBottomColor BorderLeftWidth
        BorderLeftStyle BorderLeftColor BorderImageSource;
    "border-top" lines: BorderTopWidth BorderTopStyle BorderTopColor;
    "border-right" lines: BorderRightWidth BorderRightStyle BorderRightColor;
    "border-bottom" lines: BorderBottomWidth BorderBottomStyle BorderBottomColor;
    "border-left" lines: BorderLeftWidth BorderLeftStyle BorderLeftColor;
    "border-inline" lines: BorderLeftWidth BorderLeftStyle BorderLeftColor BorderRightWidth
        BorderRightStyle BorderRightColor;
    "border-block" lines: BorderTopWidth BorderTopStyle BorderTopColor BorderBottomWidth
        BorderBottomStyle BorderBottomColor;
    "border-width" sides: BorderTopWidth BorderRightWidth BorderBottomWidth BorderLeftWidth;
    "border-style" sides: BorderTopStyle BorderRightStyle BorderBottomStyle BorderLeftStyle;
    "border-color" sides: BorderTopColor BorderRightColor BorderBottomColor BorderLeftColor;
    "border-inline-width" pair: BorderLeftWidth BorderRightWidth;
    "border-inline-style" pair: BorderLeftStyle BorderRightStyle;
    "border-inline-color" pair: BorderLeftColor BorderRightColor;
    "border-block-width" pair: BorderTopWidth BorderBottomWidth;
    "border-block-style" pair: BorderTopStyle BorderBottomStyle;
    "border-block-color" pair: BorderTopColor BorderBottomColor;
    "border-radius" radii: BorderTopLeftRadius BorderTopRightRadius BorderBottomRightRadius
        BorderBottomLeftRadius;
    "border-image" border_image: BorderImageSlice BorderImageWidth BorderImageOutset
        BorderImageSource BorderImageRepeat;
    "mask-border" border_image: MaskBorderSlice MaskBorderWidth MaskBorderOutset MaskBorderSource
        MaskBorderRepeat MaskBorderMode;
    "outline" any_order: OutlineWidth OutlineStyle OutlineColor;
    "background" image_layers: BackgroundPositionX BackgroundPositionY BackgroundSize
        BackgroundOrigin BackgroundClip BackgroundImage BackgroundRepeat BackgroundAttachment
        BackgroundColor;
    "background-position" positions: BackgroundPositionX BackgroundPositionY;
    "mask" image_layers: MaskPositionX MaskPositionY MaskSize MaskOrigin MaskClip MaskImage
        MaskRepeat MaskComposite MaskMode;
    "mask-position" positions: MaskPositionX MaskPositionY;
    "overflow" pair: OverflowX OverflowY;
    "font" font: FontStyle FontWeight FontStretch FontSize LineHeight FontFamily FontVariantCaps
        FontKerning FontFeatureSettings FontVariationSettings;
    "font-variant" any_order: FontVariantCaps;
    "marker" all_alike: MarkerStart MarkerMid MarkerEnd;
    "white-space" white_space: WhiteSpaceCollapse TextWrapMode;
    "text-wrap" any_order: TextWrapMode;
    "text-decoration" any_order: TextDecorationLine TextDecorationStyle TextDecorationThickness
        TextDecorationColor;
    "-webkit-text-stroke" any_order: TextStrokeWidth TextStrokeColor;
    "list-style" list_style: ListStylePosition ListStyleType;
    "flex" flex: FlexGrow FlexShrink FlexBasis;
    "flex-flow" any_order: FlexDirection FlexWrap;
    "gap" pair: RowGap ColumnGap;
    "place-content" pair: AlignContent JustifyContent;
    "place-items" pair: AlignItems JustifyItems;
    "place-self" pair: AlignSelf JustifySelf;
    "grid-row" grid_lines: GridRowStart GridRowEnd;
    "grid-column" grid_lines: GridColumnStart GridColumnEnd;
    "grid-area" grid_lines: GridRowStart GridColumnStart GridRowEnd GridColumnEnd;
    "grid-template" grid_template: GridTemplateRows GridTemplateColumns GridTemplateAreas;
    "grid" grid: GridTemplateRows GridTemplateColumns GridTemplateAreas GridAutoRows
        GridAutoColumns GridAutoFlow;
    "offset" offset: OffsetPosition OffsetPath OffsetAnchor OffsetDistance OffsetRotate;
    "animation" layers: AnimationDuration AnimationTimingFunction AnimationDelay
        AnimationIterationCount AnimationDirection AnimationFillMode AnimationPlayState AnimationName;
    "transition" layers: TransitionDuration TransitionTimingFunction TransitionDelay
        TransitionBehavior TransitionProperty;
}
