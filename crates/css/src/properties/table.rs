//! Every longhand property, once.
//!
//! A row gives the property's name, its [`Longhand`], its field and type, its initial value, its
//! parser and how it animates. Where a type is an `Option`, `None` stands for the one keyword that
//! the property takes in place of a value.
//!
//! To add a property, add its row to the group that it is read with. The cascade, `inherit`,
//! `var()`, animations and transitions then work on it, and [`Style`] has its field. A new type
//! goes in [`crate::values`], its parser in [`crate::parse`], and a new way of animating in
//! [`crate::animation::combine`]. If a change to it needs less than new boxes, say so in
//! [`super::change`].

use std::sync::Arc;

use super::generate::properties;
use crate::animation::combine::*;
use crate::parse::*;
use crate::values::*;

properties! {
    /// The font.
    inherited font: Font {
        "font-family" FontFamily family: List<FontFamily> = "serif", font::families, discrete;
        "font-size" FontSize size: f32 = "medium", font::size, non_negative;
        "font-weight" FontWeight weight: f32 = "normal", font::weight, non_negative;
        "font-style" FontStyle style: FontStyle = "normal", font::style, discrete;
        "font-stretch" FontStretch stretch: f32 = "normal", font::stretch, non_negative;
        "font-kerning" FontKerning kerning: FontKerning = "auto", keyword, discrete;
        "font-optical-sizing" FontOpticalSizing has_optical_size: bool = "auto", font::is_auto, discrete;
        "font-synthesis-weight" FontSynthesisWeight synthesizes_weight: bool = "auto", font::is_auto, discrete;
        "font-synthesis-style" FontSynthesisStyle synthesizes_style: bool = "auto", font::is_auto, discrete;
        "font-synthesis-small-caps" FontSynthesisSmallCaps synthesizes_small_caps: bool = "auto", font::is_auto, discrete;
        "font-variant-caps" FontVariantCaps caps: FontVariantCaps = "normal", keyword, discrete;
        "font-variant-ligatures" FontVariantLigatures ligatures: List<FontSetting> = "normal", font_variant::ligatures, discrete;
        "font-variant-numeric" FontVariantNumeric numeric: List<FontSetting> = "normal", font_variant::numeric, discrete;
        "font-variant-east-asian" FontVariantEastAsian east_asian: List<FontSetting> = "normal", font_variant::east_asian, discrete;
        "font-variant-position" FontVariantPosition position: List<FontSetting> = "normal", font_variant::position, discrete;
        "font-variant-alternates" FontVariantAlternates alternates: List<FontSetting> = "normal", font_variant::alternates, discrete;
        "font-feature-settings" FontFeatureSettings features: List<FontSetting> = "normal", font::settings, discrete;
        "font-variation-settings" FontVariationSettings variations: List<FontSetting> = "normal", font::settings, discrete;
        "line-height" LineHeight line_height: LineHeight = "normal", font::line_height, by_value;
    }

    /// How text is set and coloured.
    inherited text: Text {
        "color" Color color: AbsoluteColor = "black", color::foreground, by_value;
        "color-scheme" ColorScheme is_dark: bool = "normal", color::is_dark_scheme, discrete;
        "writing-mode" WritingMode writing_mode: WritingMode = "horizontal-tb", keyword, never;
        "direction" Direction direction: Direction = "ltr", keyword, never;
        "text-align" TextAlign align: TextAlign = "start", keyword, discrete;
        "text-align-last" TextAlignLast align_last: Option<TextAlign> = "auto", auto_or(font::align_last), discrete;
        "text-indent" TextIndent indent: LengthPercentage = "0", length_percentage, by_value;
        "text-transform" TextTransform transform: TextTransform = "none", keyword, discrete;
        "letter-spacing" LetterSpacing letter_spacing: f32 = "normal", font::spacing, by_value;
        "word-spacing" WordSpacing word_spacing: f32 = "normal", font::spacing, by_value;
        "white-space-collapse" WhiteSpaceCollapse white_space_collapse: WhiteSpaceCollapse = "collapse", keyword, discrete;
        "text-wrap-mode" TextWrapMode wrap_mode: TextWrapMode = "wrap", keyword, discrete;
        "text-wrap-style" TextWrapStyle wrap_style: TextWrapStyle = "auto", keyword, discrete;
        "tab-size" TabSize tab_size: TabSize = "8", font::tab_size, discrete;
        "hyphens" Hyphens hyphens: Hyphens = "manual", keyword, discrete;
        "word-break" WordBreak word_break: WordBreak = "normal", keyword, discrete;
        "overflow-wrap" OverflowWrap overflow_wrap: OverflowWrap = "normal", keyword, discrete;
        "text-shadow" TextShadow shadow: List<Shadow> = "none", effects::text_shadows, by_value;
        "text-underline-offset" TextUnderlineOffset underline_offset: Option<LengthPercentage> = "auto", auto_or(length_percentage), by_value;
        "text-underline-position" TextUnderlinePosition underline_position: UnderlinePosition = "auto", keyword, discrete;
        "-webkit-text-fill-color" TextFillColor fill_color: Color = "currentcolor", color::color, by_value;
        "-webkit-text-stroke-color" TextStrokeColor stroke_color: Color = "currentcolor", color::color, by_value;
        "-webkit-text-stroke-width" TextStrokeWidth stroke_width: f32 = "0", border::thickness, non_negative;
    }

    /// What else is inherited: visibility, lists and tables.
    inherited inherited: Inherited {
        "visibility" Visibility visibility: Visibility = "visible", keyword, by_value;
        "pointer-events" PointerEvents pointer_events: PointerEvents = "auto", keyword, discrete;
        "image-rendering" ImageRendering image_rendering: ImageRendering = "auto", keyword, discrete;
        "image-orientation" ImageOrientation image_orientation: ImageOrientation = "from-image", keyword, discrete;
        "list-style-image" ListStyleImage list_style_image: Option<Image> = "none", none_or(image::image), discrete;
        "list-style-type" ListStyleType list_style_type: ListStyleType = "disc", content::list_style_type, discrete;
        "list-style-position" ListStylePosition list_style_position: ListStylePosition = "outside", keyword, discrete;
        "quotes" Quotes quotes: Option<List<[Arc<str>; 2]>> = "auto", auto_or(content::quotes), discrete;
        "border-collapse" BorderCollapse border_collapse: BorderCollapse = "separate", keyword, discrete;
        "border-spacing" BorderSpacing border_spacing: [f32; 2] = "0", pair(non_negative_length), by_value;
        "empty-cells" EmptyCells empty_cells: EmptyCells = "show", keyword, discrete;
        "accent-color" AccentColor accent_color: Option<Color> = "auto", auto_or(color::color), discrete;
        "caption-side" CaptionSide caption_side: CaptionSide = "top", keyword, discrete;
    }

    /// How SVG shapes and text are filled and stroked.
    inherited painting: Painting {
        "fill" Fill fill: Paint = "black", svg::paint, by_value;
        "fill-opacity" FillOpacity fill_opacity: f32 = "1", alpha, unit_interval;
        "fill-rule" FillRule fill_rule: FillRule = "nonzero", keyword, discrete;
        "stroke" Stroke stroke: Paint = "none", svg::paint, by_value;
        "stroke-opacity" StrokeOpacity stroke_opacity: f32 = "1", alpha, unit_interval;
        "stroke-width" StrokeWidth stroke_width: LengthPercentage = "1", svg::non_negative_length, non_negative;
        "stroke-linecap" StrokeLinecap stroke_linecap: LineCap = "butt", keyword, discrete;
        "stroke-linejoin" StrokeLinejoin stroke_linejoin: LineJoin = "miter", keyword, discrete;
        "stroke-miterlimit" StrokeMiterlimit stroke_miterlimit: f32 = "4", non_negative_number, non_negative;
        "stroke-dasharray" StrokeDasharray stroke_dasharray: List<LengthPercentage> = "none", svg::dashes, repeatable;
        "stroke-dashoffset" StrokeDashoffset stroke_dashoffset: LengthPercentage = "0", svg::length, by_value;
        "paint-order" PaintOrder paint_order: [PaintPart; 3] = "normal", svg::paint_order, discrete;
        "marker-start" MarkerStart marker_start: Option<Url> = "none", none_or(url), discrete;
        "marker-mid" MarkerMid marker_mid: Option<Url> = "none", none_or(url), discrete;
        "marker-end" MarkerEnd marker_end: Option<Url> = "none", none_or(url), discrete;
        "clip-rule" ClipRule clip_rule: FillRule = "nonzero", keyword, discrete;
        "text-anchor" TextAnchor text_anchor: TextAnchor = "start", keyword, discrete;
        "dominant-baseline" DominantBaseline dominant_baseline: Baseline = "auto", keyword, discrete;
        "color-interpolation" ColorInterpolation color_interpolation: ColorInterpolation = "srgb", keyword, discrete;
        "color-interpolation-filters" ColorInterpolationFilters color_interpolation_filters: ColorInterpolation = "linearrgb", keyword, discrete;
    }

    /// What kind of box an element makes, and how it takes part in its parent's layout.
    reset flow: Flow {
        "display" Display display: Display = "inline", layout::display, discrete;
        "position" Position position: Position = "static", keyword, discrete;
        "float" Float float: Float = "none", keyword, discrete;
        "clear" Clear clear: Clear = "none", keyword, discrete;
        "z-index" ZIndex z_index: Option<i32> = "auto", auto_or(integer), by_value;
        "overflow-x" OverflowX overflow_x: Overflow = "visible", keyword, discrete;
        "overflow-y" OverflowY overflow_y: Overflow = "visible", keyword, discrete;
        "overflow-clip-margin" OverflowClipMargin overflow_clip_margin: ClipMargin = "0px", layout::clip_margin, by_value;
        "text-overflow" TextOverflow text_overflow: TextOverflow = "clip", keyword, discrete;
        "line-clamp" LineClamp line_clamp: Option<i32> = "none", none_or(positive_integer), by_value;
        "-webkit-line-clamp" OldLineClamp old_line_clamp: Option<i32> = "none", none_or(positive_integer), by_value;
        "-webkit-box-orient" BoxOrient box_orient: BoxOrient = "horizontal", keyword, discrete;
        "vertical-align" VerticalAlign vertical_align: VerticalAlign = "baseline", layout::vertical_align, discrete;
        "unicode-bidi" UnicodeBidi unicode_bidi: UnicodeBidi = "normal", keyword, never;
        "contain" Contain contain: Contain = "none", layout::contain, never;
        "container-type" ContainerType container_type: ContainerType = "normal", layout::container_type, never;
        "container-name" ContainerName container_name: List<Arc<str>> = "none", layout::container_names, never;
        "zoom" Zoom zoom: f64 = "1", layout::zoom, never;
        "content-visibility" ContentVisibility content_visibility: ContentVisibility = "visible", keyword, discrete;
        "box-decoration-break" BoxDecorationBreak decoration_break: DecorationBreak = "slice", keyword, discrete;
        "table-layout" TableLayout table_layout: TableLayout = "auto", keyword, discrete;
        "appearance" Appearance appearance: Appearance = "none", keyword, discrete;
        "field-sizing" FieldSizing field_sizing: FieldSizing = "fixed", keyword, discrete;
        "resize" Resize resize: Resize = "none", keyword, discrete;
        "object-fit" ObjectFit object_fit: ObjectFit = "fill", keyword, discrete;
        "object-position" ObjectPosition object_position: Point = "50% 50%", position::position, by_value;
    }

    /// The size of a box. In `max_width` and `max_height`, [`Size::Auto`] is `none`.
    reset size: Sizing {
        "width" Width width: Size = "auto", layout::size, by_value;
        "height" Height height: Size = "auto", layout::size, by_value;
        "min-width" MinWidth min_width: Size = "auto", layout::size, by_value;
        "min-height" MinHeight min_height: Size = "auto", layout::size, by_value;
        "max-width" MaxWidth max_width: Size = "none", layout::max_size, by_value;
        "max-height" MaxHeight max_height: Size = "none", layout::max_size, by_value;
        "box-sizing" BoxSizing box_sizing: BoxSizing = "content-box", keyword, discrete;
        "contain-intrinsic-width" ContainIntrinsicWidth contained_width: f32 = "none", layout::contained_size, non_negative;
        "contain-intrinsic-height" ContainIntrinsicHeight contained_height: f32 = "none", layout::contained_size, non_negative;
        "aspect-ratio" AspectRatio aspect_ratio: AspectRatio = "auto", layout::aspect_ratio, discrete;
    }

    /// The offsets of a positioned box.
    reset inset: Inset {
        "top" Top top: Option<LengthPercentage> = "auto", auto_or(length_percentage), by_value;
        "right" Right right: Option<LengthPercentage> = "auto", auto_or(length_percentage), by_value;
        "bottom" Bottom bottom: Option<LengthPercentage> = "auto", auto_or(length_percentage), by_value;
        "left" Left left: Option<LengthPercentage> = "auto", auto_or(length_percentage), by_value;
    }

    /// Margins. `None` is `auto`.
    reset margin: Margin {
        "margin-top" MarginTop top: Option<LengthPercentage> = "0", auto_or(length_percentage), by_value;
        "margin-right" MarginRight right: Option<LengthPercentage> = "0", auto_or(length_percentage), by_value;
        "margin-bottom" MarginBottom bottom: Option<LengthPercentage> = "0", auto_or(length_percentage), by_value;
        "margin-left" MarginLeft left: Option<LengthPercentage> = "0", auto_or(length_percentage), by_value;
    }

    /// Padding.
    reset padding: Padding {
        "padding-top" PaddingTop top: LengthPercentage = "0", non_negative_length_percentage, non_negative;
        "padding-right" PaddingRight right: LengthPercentage = "0", non_negative_length_percentage, non_negative;
        "padding-bottom" PaddingBottom bottom: LengthPercentage = "0", non_negative_length_percentage, non_negative;
        "padding-left" PaddingLeft left: LengthPercentage = "0", non_negative_length_percentage, non_negative;
    }

    /// Borders. `widths()` gives the widths that take room.
    reset border: Border {
        "border-top-width" BorderTopWidth top_width: f32 = "medium", border::width, non_negative;
        "border-right-width" BorderRightWidth right_width: f32 = "medium", border::width, non_negative;
        "border-bottom-width" BorderBottomWidth bottom_width: f32 = "medium", border::width, non_negative;
        "border-left-width" BorderLeftWidth left_width: f32 = "medium", border::width, non_negative;
        "border-top-style" BorderTopStyle top_style: BorderStyle = "none", keyword, discrete;
        "border-right-style" BorderRightStyle right_style: BorderStyle = "none", keyword, discrete;
        "border-bottom-style" BorderBottomStyle bottom_style: BorderStyle = "none", keyword, discrete;
        "border-left-style" BorderLeftStyle left_style: BorderStyle = "none", keyword, discrete;
        "border-top-color" BorderTopColor top_color: Color = "currentcolor", color::color, by_value;
        "border-right-color" BorderRightColor right_color: Color = "currentcolor", color::color, by_value;
        "border-bottom-color" BorderBottomColor bottom_color: Color = "currentcolor", color::color, by_value;
        "border-left-color" BorderLeftColor left_color: Color = "currentcolor", color::color, by_value;
        "border-top-left-radius" BorderTopLeftRadius top_left_radius: Radius = "0", border::radius, by_value;
        "border-top-right-radius" BorderTopRightRadius top_right_radius: Radius = "0", border::radius, by_value;
        "border-bottom-right-radius" BorderBottomRightRadius bottom_right_radius: Radius = "0", border::radius, by_value;
        "border-bottom-left-radius" BorderBottomLeftRadius bottom_left_radius: Radius = "0", border::radius, by_value;
    }

    /// An image in place of the border. Sides are top, right, bottom, left.
    reset border_image: BorderImage {
        "border-image-source" BorderImageSource source: Option<Image> = "none", none_or(image::image), discrete;
        "border-image-slice" BorderImageSlice slice: ImageSlice = "100%", border::slice, by_value;
        "border-image-width" BorderImageWidth width: [ImageSide; 4] = "1", border::image_widths, by_value;
        "border-image-outset" BorderImageOutset outset: [ImageSide; 4] = "0", border::image_outsets, by_value;
        "border-image-repeat" BorderImageRepeat repeat: [ImageRepeat; 2] = "stretch", pair(keyword), discrete;
    }

    /// The outline. Its width counts only if its style draws something.
    reset outline: Outline {
        "outline-width" OutlineWidth width: f32 = "medium", border::width, non_negative;
        "outline-style" OutlineStyle style: OutlineStyle = "none", border::outline_style, discrete;
        "outline-color" OutlineColor color: Color = "currentcolor", border::outline_color, by_value;
        "outline-offset" OutlineOffset offset: f32 = "0", length, by_value;
    }

    /// Backgrounds. `image` has an entry for each layer, topmost first; read the other lists with
    /// [`List::cycled`].
    reset background: Background {
        "background-color" BackgroundColor color: Color = "transparent", color::color, by_value;
        "background-image" BackgroundImage image: List<Option<Image>> = "none", list(none_or(image::image)), discrete;
        "background-position-x" BackgroundPositionX position_x: List<LengthPercentage> = "0%", list(position::horizontal), repeatable;
        "background-position-y" BackgroundPositionY position_y: List<LengthPercentage> = "0%", list(position::vertical), repeatable;
        "background-size" BackgroundSize size: List<BackgroundSize> = "auto", list(background::size), repeatable;
        "background-repeat" BackgroundRepeat repeat: List<[Repeat; 2]> = "repeat", list(background::repeat), discrete;
        "background-attachment" BackgroundAttachment attachment: List<Attachment> = "scroll", list(keyword), discrete;
        "background-origin" BackgroundOrigin origin: List<BackgroundBox> = "padding-box", list(background::origin), discrete;
        "background-clip" BackgroundClip clip: List<BackgroundBox> = "border-box", list(keyword), discrete;
        "background-blend-mode" BackgroundBlendMode blend_mode: List<BlendMode> = "normal", list(keyword), discrete;
    }

    /// Flex layout, and the alignment that it shares with grid layout. A `basis` of `None` is
    /// `content`.
    reset flex: Flex {
        "flex-direction" FlexDirection direction: FlexDirection = "row", keyword, discrete;
        "flex-wrap" FlexWrap wrap: FlexWrap = "nowrap", keyword, discrete;
        "flex-grow" FlexGrow grow: f32 = "0", non_negative_number, non_negative;
        "flex-shrink" FlexShrink shrink: f32 = "1", non_negative_number, non_negative;
        "flex-basis" FlexBasis basis: Option<Size> = "auto", layout::flex_basis, by_value;
        "order" Order order: i32 = "0", integer, by_value;
        "align-content" AlignContent align_content: Alignment = "normal", layout::alignment, discrete;
        "justify-content" JustifyContent justify_content: Alignment = "normal", layout::alignment, discrete;
        "align-items" AlignItems align_items: Alignment = "normal", layout::alignment, discrete;
        "justify-items" JustifyItems justify_items: Alignment = "normal", layout::alignment, discrete;
        "align-self" AlignSelf align_self: Alignment = "auto", layout::alignment, discrete;
        "justify-self" JustifySelf justify_self: Alignment = "auto", layout::alignment, discrete;
        "row-gap" RowGap row_gap: Option<LengthPercentage> = "normal", layout::gap, by_value;
        "column-gap" ColumnGap column_gap: Option<LengthPercentage> = "normal", layout::gap, by_value;
    }

    /// Grid layout.
    reset grid: Grid {
        "grid-template-rows" GridTemplateRows template_rows: List<TrackListItem> = "none", grid::track_list, discrete;
        "grid-template-columns" GridTemplateColumns template_columns: List<TrackListItem> = "none", grid::track_list, discrete;
        "grid-template-areas" GridTemplateAreas template_areas: Option<GridAreas> = "none", none_or(grid::areas), discrete;
        "grid-auto-rows" GridAutoRows auto_rows: List<TrackSize> = "auto", grid::track_sizes, discrete;
        "grid-auto-columns" GridAutoColumns auto_columns: List<TrackSize> = "auto", grid::track_sizes, discrete;
        "grid-auto-flow" GridAutoFlow auto_flow: GridAutoFlow = "row", grid::auto_flow, discrete;
        "grid-row-start" GridRowStart row_start: GridLine = "auto", grid::line, discrete;
        "grid-row-end" GridRowEnd row_end: GridLine = "auto", grid::line, discrete;
        "grid-column-start" GridColumnStart column_start: GridLine = "auto", grid::line, discrete;
        "grid-column-end" GridColumnEnd column_end: GridLine = "auto", grid::line, discrete;
    }

    /// Where scrolling comes to rest. `snap_align` is along the block axis, then the inline one.
    reset scroll: Scroll {
        "scroll-snap-type" ScrollSnapType snap_type: Option<SnapType> = "none", none_or(layout::snap_type), discrete;
        "scroll-snap-align" ScrollSnapAlign snap_align: [SnapAlign; 2] = "none", pair(keyword), discrete;
        "scroll-margin-top" ScrollMarginTop margin_top: f32 = "0", length, by_value;
        "scroll-margin-right" ScrollMarginRight margin_right: f32 = "0", length, by_value;
        "scroll-margin-bottom" ScrollMarginBottom margin_bottom: f32 = "0", length, by_value;
        "scroll-margin-left" ScrollMarginLeft margin_left: f32 = "0", length, by_value;
        "scroll-padding-top" ScrollPaddingTop padding_top: LengthPercentage = "auto", layout::scroll_padding, non_negative;
        "scroll-padding-right" ScrollPaddingRight padding_right: LengthPercentage = "auto", layout::scroll_padding, non_negative;
        "scroll-padding-bottom" ScrollPaddingBottom padding_bottom: LengthPercentage = "auto", layout::scroll_padding, non_negative;
        "scroll-padding-left" ScrollPaddingLeft padding_left: LengthPercentage = "auto", layout::scroll_padding, non_negative;
    }

    /// Generated content and counters.
    reset generated: Generated {
        "content" Content content: Content = "normal", content::content, discrete;
        "counter-reset" CounterReset counter_reset: List<Counter> = "none", content::counters(0), discrete;
        "counter-increment" CounterIncrement counter_increment: List<Counter> = "none", content::counters(1), discrete;
        "counter-set" CounterSet counter_set: List<Counter> = "none", content::counters(0), discrete;
    }

    /// Lines under, over and through text. They reach descendants by propagation, not inheritance.
    reset decoration: Decoration {
        "text-decoration-line" TextDecorationLine line: DecorationLine = "none", font::decoration_line, discrete;
        "text-decoration-style" TextDecorationStyle style: DecorationStyle = "solid", keyword, discrete;
        "text-decoration-color" TextDecorationColor color: Color = "currentcolor", color::color, by_value;
        "text-decoration-thickness" TextDecorationThickness thickness: Option<LengthPercentage> = "auto", font::thickness, by_value;
    }

    /// Effects on an element and its descendants as a group, and box shadows.
    reset effects: Effects {
        "opacity" Opacity opacity: f32 = "1", alpha, unit_interval;
        "box-shadow" BoxShadow box_shadow: List<Shadow> = "none", effects::box_shadows, by_value;
        "filter" Filter filter: List<Filter> = "none", effects::filters, by_value;
        "backdrop-filter" BackdropFilter backdrop_filter: List<Filter> = "none", effects::filters, by_value;
        "clip" Clip clip: Option<[Option<f32>; 4]> = "auto", auto_or(effects::clip_rect), by_value;
        "clip-path" ClipPath clip_path: Option<ClipPath> = "none", none_or(shape::clip_path), by_value;
        "mix-blend-mode" MixBlendMode mix_blend_mode: BlendMode = "normal", keyword, discrete;
        "isolation" Isolation isolation: Isolation = "auto", keyword, discrete;
        "will-change" WillChange will_change: WillChange = "auto", effects::will_change, never;
    }

    /// Masks. `image` has an entry for each layer, topmost first; read the other lists with
    /// [`List::cycled`].
    reset mask: Mask {
        "mask-image" MaskImage image: List<Option<Image>> = "none", list(none_or(image::image)), discrete;
        "mask-mode" MaskMode mode: List<MaskMode> = "match-source", list(keyword), discrete;
        "-webkit-mask-position-x" MaskPositionX position_x: List<LengthPercentage> = "0%", list(position::horizontal), repeatable;
        "-webkit-mask-position-y" MaskPositionY position_y: List<LengthPercentage> = "0%", list(position::vertical), repeatable;
        "mask-size" MaskSize size: List<BackgroundSize> = "auto", list(background::size), repeatable;
        "mask-repeat" MaskRepeat repeat: List<[Repeat; 2]> = "repeat", list(background::repeat), discrete;
        "mask-origin" MaskOrigin origin: List<GeometryBox> = "border-box", list(background::mask_box), discrete;
        "mask-clip" MaskClip clip: List<Option<GeometryBox>> = "border-box", list(background::mask_clip), discrete;
        "mask-composite" MaskComposite composite: List<MaskComposite> = "add", list(keyword), discrete;
        "mask-type" MaskType mask_type: MaskType = "luminance", keyword, discrete;
        "mask-border-source" MaskBorderSource border_source: Option<Image> = "none", none_or(image::image), discrete;
        "mask-border-slice" MaskBorderSlice border_slice: ImageSlice = "0", border::slice, by_value;
        "mask-border-width" MaskBorderWidth border_width: [ImageSide; 4] = "auto", border::image_widths, by_value;
        "mask-border-outset" MaskBorderOutset border_outset: [ImageSide; 4] = "0", border::image_outsets, by_value;
        "mask-border-repeat" MaskBorderRepeat border_repeat: [ImageRepeat; 2] = "stretch", pair(keyword), discrete;
        "mask-border-mode" MaskBorderMode border_mode: MaskType = "alpha", keyword, discrete;
    }

    /// The properties of CSS Transforms.
    reset transform: Transforms {
        "transform" Transform transform: Transform = "none", transform::transform, by_value;
        "translate" Translate translate: Option<Translate> = "none", none_or(transform::translate), from_identity;
        "rotate" Rotate rotate: Option<Rotation> = "none", none_or(transform::rotate), from_identity;
        "scale" Scale scale: Option<Scale> = "none", none_or(transform::scale), from_identity;
        "transform-origin" TransformOrigin origin: TransformOrigin = "50% 50%", transform::origin, by_value;
        "transform-box" TransformBox reference_box: TransformBox = "view-box", keyword, discrete;
        "transform-style" TransformStyle style: TransformStyle = "flat", keyword, discrete;
        "perspective" Perspective perspective: Option<f64> = "none", transform::perspective, non_negative;
        "perspective-origin" PerspectiveOrigin perspective_origin: Point = "50% 50%", position::position, by_value;
        "backface-visibility" BackfaceVisibility backface_visibility: BackfaceVisibility = "visible", keyword, discrete;
    }

    /// Motion along a path.
    reset offset: Offset {
        "offset-path" OffsetPath path: Option<OffsetPath> = "none", none_or(offset::path), by_value;
        "offset-distance" OffsetDistance distance: LengthPercentage = "0", length_percentage, by_value;
        "offset-rotate" OffsetRotate rotate: OffsetRotate = "auto", offset::rotate, by_value;
        "offset-anchor" OffsetAnchor anchor: Option<Point> = "auto", auto_or(position::position), by_value;
        "offset-position" OffsetPosition position: OffsetPosition = "normal", offset::position, by_value;
    }

    /// The SVG properties that are not inherited. `width` and `height` are in `size`.
    reset svg: Svg {
        "x" X x: LengthPercentage = "0", svg::length, by_value;
        "y" Y y: LengthPercentage = "0", svg::length, by_value;
        "cx" Cx cx: LengthPercentage = "0", svg::length, by_value;
        "cy" Cy cy: LengthPercentage = "0", svg::length, by_value;
        "r" R r: LengthPercentage = "0", svg::non_negative_length, non_negative;
        "rx" Rx rx: Option<LengthPercentage> = "auto", auto_or(svg::non_negative_length), non_negative;
        "ry" Ry ry: Option<LengthPercentage> = "auto", auto_or(svg::non_negative_length), non_negative;
        "d" D d: Option<SvgPath> = "none", none_or(shape::path_data), by_value;
        "stop-color" StopColor stop_color: Color = "black", color::color, by_value;
        "stop-opacity" StopOpacity stop_opacity: f32 = "1", alpha, unit_interval;
        "flood-color" FloodColor flood_color: Color = "black", color::color, by_value;
        "flood-opacity" FloodOpacity flood_opacity: f32 = "1", alpha, unit_interval;
        "lighting-color" LightingColor lighting_color: Color = "white", color::color, by_value;
        "vector-effect" VectorEffect vector_effect: VectorEffect = "none", keyword, discrete;
        "alignment-baseline" AlignmentBaseline alignment_baseline: Baseline = "auto", keyword, discrete;
        "baseline-shift" BaselineShift baseline_shift: BaselineShift = "0", svg::baseline_shift, discrete;
    }

    /// Animations and transitions. Times are in seconds.
    reset timing: Timing {
        "animation-name" AnimationName animation_name: List<Option<Arc<str>>> = "none", list(none_or(timing::name)), never;
        "animation-duration" AnimationDuration animation_duration: List<f64> = "0s", list(timing::animation_duration), never;
        "animation-timing-function" AnimationTimingFunction animation_easing: List<Easing> = "ease", list(timing::easing), never;
        "animation-delay" AnimationDelay animation_delay: List<f64> = "0s", list(time), never;
        "animation-iteration-count" AnimationIterationCount animation_iterations: List<f64> = "1", list(timing::iterations), never;
        "animation-direction" AnimationDirection animation_direction: List<AnimationDirection> = "normal", list(keyword), never;
        "animation-fill-mode" AnimationFillMode animation_fill_mode: List<FillMode> = "none", list(keyword), never;
        "animation-play-state" AnimationPlayState animation_play_state: List<PlayState> = "running", list(keyword), never;
        "animation-composition" AnimationComposition animation_composition: List<Composition> = "replace", list(keyword), never;
        "transition-property" TransitionProperty transition_property: List<Arc<str>> = "all", timing::properties, never;
        "transition-duration" TransitionDuration transition_duration: List<f64> = "0s", list(timing::duration), never;
        "transition-timing-function" TransitionTimingFunction transition_easing: List<Easing> = "ease", list(timing::easing), never;
        "transition-delay" TransitionDelay transition_delay: List<f64> = "0s", list(time), never;
        "transition-behavior" TransitionBehavior transition_behavior: List<TransitionBehavior> = "normal", list(keyword), never;
    }
}
