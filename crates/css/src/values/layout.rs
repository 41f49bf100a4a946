//! Values that decide which boxes there are and where they go.

use super::keyword::keywords;
use super::{GeometryBox, LengthPercentage};

keywords! {
    /// `display`. A computed value is never one of the two of the old flexbox.
    Display {
        None = "none", Contents = "contents", Block = "block", Inline = "inline",
        InlineBlock = "inline-block", FlowRoot = "flow-root", ListItem = "list-item",
        Flex = "flex" | "-webkit-flex", InlineFlex = "inline-flex" | "-webkit-inline-flex",
        Grid = "grid", InlineGrid = "inline-grid", Table = "table", InlineTable = "inline-table",
        TableRowGroup = "table-row-group", TableHeaderGroup = "table-header-group",
        TableFooterGroup = "table-footer-group", TableRow = "table-row", TableCell = "table-cell",
        TableColumnGroup = "table-column-group", TableColumn = "table-column",
        TableCaption = "table-caption",
        OldBox = "-webkit-box", OldInlineBox = "-webkit-inline-box",
    }
    /// `-webkit-box-orient`.
    BoxOrient { Horizontal = "horizontal" | "inline-axis", Vertical = "vertical" | "block-axis" }
    /// `position`.
    Position {
        Static = "static", Relative = "relative", Absolute = "absolute", Fixed = "fixed",
        Sticky = "sticky" | "-webkit-sticky",
    }
    /// `float`. A computed value is never one of the two that are relative to the direction.
    Float {
        None = "none", Left = "left", Right = "right",
        InlineStart = "inline-start", InlineEnd = "inline-end",
    }
    /// `clear`. A computed value is never one of the two that are relative to the direction.
    Clear {
        None = "none", Left = "left", Right = "right", Both = "both",
        InlineStart = "inline-start", InlineEnd = "inline-end",
    }
    /// `overflow-x` and `overflow-y`.
    Overflow {
        Visible = "visible", Hidden = "hidden", Clip = "clip", Scroll = "scroll",
        Auto = "auto" | "overlay",
    }
    /// `visibility`.
    Visibility { Visible = "visible", Hidden = "hidden", Collapse = "collapse" }
    /// `pointer-events`.
    PointerEvents {
        Auto = "auto" | "all" | "visible" | "painted" | "visiblepainted" | "fill" | "stroke",
        None = "none",
    }
    /// `content-visibility`.
    ContentVisibility { Visible = "visible", Auto = "auto", Hidden = "hidden" }
    /// `container-type`, in rising order of what the container can be asked.
    #[derive(PartialOrd, Ord)]
    ContainerType { Normal = "normal", InlineSize = "inline-size", Size = "size" }
    /// `box-sizing`.
    BoxSizing { ContentBox = "content-box", BorderBox = "border-box" }
    /// `object-fit`.
    ObjectFit {
        Fill = "fill", Contain = "contain", Cover = "cover", None = "none",
        ScaleDown = "scale-down",
    }
    /// `appearance`.
    Appearance {
        None = "none",
        Auto = "auto" | "button" | "checkbox" | "listbox" | "menulist" | "menulist-button" | "meter"
            | "progress-bar" | "radio" | "searchfield" | "textarea" | "textfield",
    }
    /// `box-decoration-break`.
    DecorationBreak { Slice = "slice", Clone = "clone" }
    /// `field-sizing`.
    FieldSizing { Fixed = "fixed", Content = "content" }
    /// `resize`. A still picture shows only whether there is a grip.
    Resize { None = "none", Both = "both" | "horizontal" | "vertical" | "block" | "inline" }
    /// `table-layout`.
    TableLayout { Auto = "auto", Fixed = "fixed" }
    /// `border-collapse`.
    BorderCollapse { Separate = "separate", Collapse = "collapse" }
    /// `empty-cells`.
    EmptyCells { Show = "show", Hide = "hide" }
    /// `caption-side`.
    CaptionSide { Top = "top", Bottom = "bottom" }
    /// `flex-direction`.
    FlexDirection {
        Row = "row", RowReverse = "row-reverse", Column = "column",
        ColumnReverse = "column-reverse",
    }
    /// `flex-wrap`.
    FlexWrap { NoWrap = "nowrap", Wrap = "wrap", WrapReverse = "wrap-reverse" }
    /// Where an alignment property puts things. Each property takes only some of these.
    Align {
        Auto = "auto", Normal = "normal", Stretch = "stretch", Baseline = "baseline",
        LastBaseline = "last baseline", Center = "center", Start = "start", End = "end",
        SelfStart = "self-start", SelfEnd = "self-end", FlexStart = "flex-start",
        FlexEnd = "flex-end", Left = "left", Right = "right", SpaceBetween = "space-between",
        SpaceAround = "space-around", SpaceEvenly = "space-evenly",
    }
}

impl Display {
    /// Whether the box sits on a line.
    pub fn is_inline_level(self) -> bool {
        use Display::*;
        matches!(
            self,
            Inline | InlineBlock | InlineFlex | InlineGrid | InlineTable
        )
    }

    /// Whether the box's children are flex or grid items.
    pub fn is_flex_or_grid(self) -> bool {
        matches!(
            self,
            Self::Flex | Self::InlineFlex | Self::Grid | Self::InlineGrid
        )
    }

    /// The block-level equivalent.
    pub fn blockified(self) -> Self {
        use Display::*;
        match self {
            None | Contents | FlowRoot | ListItem => self,
            Flex | InlineFlex => Flex,
            Grid | InlineGrid => Grid,
            Table | InlineTable => Table,
            _ => Block,
        }
    }
}

impl Position {
    /// Whether this is `absolute` or `fixed`.
    pub fn is_out_of_flow(self) -> bool {
        matches!(self, Self::Absolute | Self::Fixed)
    }
}

impl Overflow {
    /// Whether the box is a scroll container.
    pub fn scrolls(self) -> bool {
        !matches!(self, Self::Visible | Self::Clip)
    }
}

/// The value of an alignment property.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Alignment {
    /// Where things go.
    pub align: Align,
    /// Whether what overflows is aligned to the start instead.
    pub safe: bool,
}

/// `overflow-clip-margin`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ClipMargin {
    /// The content, padding or border box.
    pub edge: GeometryBox,
    /// How far outside that the clip lies.
    pub offset: f32,
}

/// A preferred, minimum or maximum size.
#[derive(Clone, Debug, PartialEq)]
pub enum Size {
    /// `auto`, or `none` as a maximum.
    Auto,
    /// A length or percentage.
    Value(LengthPercentage),
    /// `min-content`.
    MinContent,
    /// `max-content`.
    MaxContent,
    /// `fit-content`.
    FitContent,
    /// `stretch`.
    Stretch,
}

/// `aspect-ratio`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct AspectRatio {
    /// Whether the natural ratio of a replaced element comes first.
    pub auto: bool,
    /// Width over height: positive and finite.
    pub ratio: Option<f32>,
}

/// `vertical-align`.
#[derive(Clone, Debug, PartialEq)]
pub enum VerticalAlign {
    /// `baseline`.
    Baseline,
    /// `sub`.
    Sub,
    /// `super`.
    Super,
    /// `text-top`.
    TextTop,
    /// `text-bottom`.
    TextBottom,
    /// `middle`.
    Middle,
    /// `top`.
    Top,
    /// `bottom`.
    Bottom,
    /// A distance upwards. A percentage is of the line height.
    Raise(LengthPercentage),
}

/// Kinds of containment.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Contain {
    /// The width ignores the content.
    pub inline_size: bool,
    /// The height ignores the content.
    pub block_size: bool,
    /// Layout containment.
    pub layout: bool,
    /// Style containment.
    pub style: bool,
    /// Paint containment.
    pub paint: bool,
}
