//! Every shorthand, once.
//!
//! A shorthand only divides its tokens among its longhands, which parse them. A row gives its name,
//! its [`Shorthand`], the function of [`split`] that divides it, and its longhands in the order
//! that this function expects.

use super::Longhand;
use super::split::{self, Shares};
use crate::parse::Input;

macro_rules! shorthands {
    ($($name:literal $Shorthand:ident $split:ident: $($Longhand:ident)+;)+) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum Shorthand {
            $($Shorthand,)+
        }

        impl Shorthand {
            pub(super) const NAMES: &[&str] = &[$($name,)+];

            pub(super) fn named(name: &str) -> Option<Self> {
                match name {
                    $($name => Some(Self::$Shorthand),)+
                    _ => None,
                }
            }

            pub(crate) fn name(self) -> &'static str {
                Self::NAMES[self as usize]
            }

            pub(crate) fn longhands(self) -> &'static [Longhand] {
                match self {
                    $(Self::$Shorthand => &[$(Longhand::$Longhand),+],)+
                }
            }

            fn splitter(self) -> fn(&mut Input<'_>, &[Longhand]) -> Option<Shares> {
                match self {
                    $(Self::$Shorthand => split::$split,)+
                }
            }
        }
    };
}

impl Shorthand {
    /// The tokens of each longhand. One that has none takes its initial value.
    pub(crate) fn split(self, input: Input<'_>) -> Option<Shares> {
        let longhands = self.longhands();
        let splitter = self.splitter();

        let mut shares = input.entirely(|input| splitter(input, longhands))?;
        shares.resize(longhands.len(), Vec::new());
        Some(shares)
    }
}

shorthands! {
    "margin" Margin sides: MarginTop MarginRight MarginBottom MarginLeft;
    "margin-inline" MarginInline pair: MarginLeft MarginRight;
    "margin-block" MarginBlock pair: MarginTop MarginBottom;
    "padding" Padding sides: PaddingTop PaddingRight PaddingBottom PaddingLeft;
    "padding-inline" PaddingInline pair: PaddingLeft PaddingRight;
    "padding-block" PaddingBlock pair: PaddingTop PaddingBottom;
    "inset" Inset sides: Top Right Bottom Left;
    "inset-inline" InsetInline pair: Left Right;
    "inset-block" InsetBlock pair: Top Bottom;
    "border" Border border_sides: BorderTopWidth BorderTopStyle BorderTopColor BorderRightWidth
        BorderRightStyle BorderRightColor BorderBottomWidth BorderBottomStyle BorderBottomColor
        BorderLeftWidth BorderLeftStyle BorderLeftColor BorderImageSource;
    "border-top" BorderTop border_sides: BorderTopWidth BorderTopStyle BorderTopColor;
    "border-right" BorderRight border_sides: BorderRightWidth BorderRightStyle BorderRightColor;
    "border-bottom" BorderBottom border_sides: BorderBottomWidth BorderBottomStyle
        BorderBottomColor;
    "border-left" BorderLeft border_sides: BorderLeftWidth BorderLeftStyle BorderLeftColor;
    "border-inline" BorderInline border_sides: BorderLeftWidth BorderLeftStyle BorderLeftColor
        BorderRightWidth BorderRightStyle BorderRightColor;
    "border-block" BorderBlock border_sides: BorderTopWidth BorderTopStyle BorderTopColor
        BorderBottomWidth BorderBottomStyle BorderBottomColor;
    "border-width" BorderWidth sides: BorderTopWidth BorderRightWidth BorderBottomWidth
        BorderLeftWidth;
    "border-style" BorderStyle sides: BorderTopStyle BorderRightStyle BorderBottomStyle
        BorderLeftStyle;
    "border-color" BorderColor sides: BorderTopColor BorderRightColor BorderBottomColor
        BorderLeftColor;
    "border-inline-width" BorderInlineWidth pair: BorderLeftWidth BorderRightWidth;
    "border-inline-style" BorderInlineStyle pair: BorderLeftStyle BorderRightStyle;
    "border-inline-color" BorderInlineColor pair: BorderLeftColor BorderRightColor;
    "border-block-width" BorderBlockWidth pair: BorderTopWidth BorderBottomWidth;
    "border-block-style" BorderBlockStyle pair: BorderTopStyle BorderBottomStyle;
    "border-block-color" BorderBlockColor pair: BorderTopColor BorderBottomColor;
    "border-radius" BorderRadius radii: BorderTopLeftRadius BorderTopRightRadius
        BorderBottomRightRadius BorderBottomLeftRadius;
    "border-image" BorderImage border_image: BorderImageSlice BorderImageWidth BorderImageOutset
        BorderImageSource BorderImageRepeat;
    "mask-border" MaskBorder border_image: MaskBorderSlice MaskBorderWidth MaskBorderOutset
        MaskBorderSource MaskBorderRepeat MaskBorderMode;
    "outline" Outline any_order: OutlineWidth OutlineStyle OutlineColor;
    "background" Background image_layers: BackgroundPositionX BackgroundPositionY BackgroundSize
        BackgroundOrigin BackgroundClip BackgroundImage BackgroundRepeat BackgroundAttachment
        BackgroundColor;
    "background-position" BackgroundPosition positions: BackgroundPositionX BackgroundPositionY;
    "mask" Mask image_layers: MaskPositionX MaskPositionY MaskSize MaskOrigin MaskClip MaskImage
        MaskRepeat MaskComposite MaskMode;
    "mask-position" MaskPosition positions: MaskPositionX MaskPositionY;
    "overflow" Overflow pair: OverflowX OverflowY;
    "scroll-margin" ScrollMargin sides: ScrollMarginTop ScrollMarginRight ScrollMarginBottom
        ScrollMarginLeft;
    "scroll-margin-inline" ScrollMarginInline pair: ScrollMarginLeft ScrollMarginRight;
    "scroll-margin-block" ScrollMarginBlock pair: ScrollMarginTop ScrollMarginBottom;
    "scroll-padding" ScrollPadding sides: ScrollPaddingTop ScrollPaddingRight ScrollPaddingBottom
        ScrollPaddingLeft;
    "scroll-padding-inline" ScrollPaddingInline pair: ScrollPaddingLeft ScrollPaddingRight;
    "scroll-padding-block" ScrollPaddingBlock pair: ScrollPaddingTop ScrollPaddingBottom;
    "contain-intrinsic-size" ContainIntrinsicSize pair: ContainIntrinsicWidth
        ContainIntrinsicHeight;
    "container" Container container: ContainerName ContainerType;
    "font" Font font: FontStyle FontWeight FontStretch FontSize LineHeight FontFamily
        FontVariantCaps FontKerning FontFeatureSettings FontVariationSettings
        FontOpticalSizing FontVariantLigatures FontVariantNumeric
        FontVariantEastAsian FontVariantPosition FontVariantAlternates;
    "font-variant" FontVariant font_variant: FontVariantLigatures FontVariantCaps FontVariantNumeric
        FontVariantEastAsian FontVariantPosition FontVariantAlternates;
    "font-synthesis" FontSynthesis font_synthesis: FontSynthesisWeight FontSynthesisStyle
        FontSynthesisSmallCaps;
    "marker" Marker all_alike: MarkerStart MarkerMid MarkerEnd;
    "white-space" WhiteSpace white_space: WhiteSpaceCollapse TextWrapMode;
    "text-wrap" TextWrap any_order: TextWrapMode TextWrapStyle;
    "text-decoration" TextDecoration any_order: TextDecorationLine TextDecorationStyle
        TextDecorationThickness TextDecorationColor;
    "-webkit-text-stroke" TextStroke any_order: TextStrokeWidth TextStrokeColor;
    "list-style" ListStyle list_style: ListStylePosition ListStyleImage ListStyleType;
    "flex" Flex flex: FlexGrow FlexShrink FlexBasis;
    "flex-flow" FlexFlow any_order: FlexDirection FlexWrap;
    "gap" Gap pair: RowGap ColumnGap;
    "place-content" PlaceContent pair: AlignContent JustifyContent;
    "place-items" PlaceItems pair: AlignItems JustifyItems;
    "place-self" PlaceSelf pair: AlignSelf JustifySelf;
    "grid-row" GridRow grid_lines: GridRowStart GridRowEnd;
    "grid-column" GridColumn grid_lines: GridColumnStart GridColumnEnd;
    "grid-area" GridArea grid_lines: GridRowStart GridColumnStart GridRowEnd GridColumnEnd;
    "grid-template" GridTemplate grid_template: GridTemplateRows GridTemplateColumns
        GridTemplateAreas;
    "grid" Grid grid: GridTemplateRows GridTemplateColumns GridTemplateAreas GridAutoRows
        GridAutoColumns GridAutoFlow;
    "offset" Offset offset: OffsetPosition OffsetPath OffsetAnchor OffsetDistance OffsetRotate;
    "animation" Animation comma_list: AnimationDuration AnimationTimingFunction AnimationDelay
        AnimationIterationCount AnimationDirection AnimationFillMode AnimationPlayState
        AnimationName;
    "transition" Transition comma_list: TransitionDuration TransitionTimingFunction TransitionDelay
        TransitionBehavior TransitionProperty;
}
