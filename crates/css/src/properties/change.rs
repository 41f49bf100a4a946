//! What has to be done again when a computed value changes.

use super::{Longhand, Style};
use crate::values::{ClipPath, Filter, Image};

/// The earliest stage that a change reaches. Each needs all that those before it do.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Invalidation {
    /// A layer moves, and its picture stays.
    Composite,
    /// A box looks different, in the same place.
    Paint,
    /// The same boxes have other sizes or places.
    Layout,
    /// Anything may differ.
    Boxes,
}

impl Style {
    /// What it takes to go from this style to `new`.
    pub fn invalidation(&self, new: &Self) -> Invalidation {
        let mut flags = self.flags;
        flags.is_moving = new.flags.is_moving;
        if flags != new.flags {
            return Invalidation::Boxes;
        }

        let mut greatest = Invalidation::Composite;
        self.for_each_difference(new, |longhand| {
            let mut own = longhand.invalidation();
            if longhand.names_a_resource(self) || longhand.names_a_resource(new) {
                own = Invalidation::Boxes;
            }
            greatest = greatest.max(own);
        });
        greatest
    }

    /// Whether it equals `other`. Unlike `==`, this does not look into the groups that they share.
    pub fn is_same_as(&self, other: &Self) -> bool {
        let mut is_same = self.flags == other.flags && self.variables == other.variables;
        self.for_each_difference(other, |_| is_same = false);
        is_same
    }

    /// Whether a child has the same style under either, unless it inherits explicitly.
    pub fn hands_down_the_same(&self, other: &Self) -> bool {
        let mut is_same =
            self.flags.inherit() == other.flags.inherit() && self.variables == other.variables;
        self.for_each_difference(other, |longhand| is_same &= !longhand.is_inherited());
        is_same
    }
}

impl Longhand {
    /// A property that is not named here starts again from the boxes, which is never wrong.
    fn invalidation(self) -> Invalidation {
        use Longhand::*;

        match self {
            Transform | Translate | Rotate | Scale | TransformOrigin => Invalidation::Composite,
            OffsetDistance | OffsetRotate | OffsetAnchor => Invalidation::Composite,

            Opacity | Filter | BackdropFilter | ClipPath | BoxShadow => Invalidation::Paint,
            MaskImage | MaskPositionX | MaskPositionY | MaskSize => Invalidation::Paint,
            BackgroundColor | BackgroundImage | BackgroundSize => Invalidation::Paint,
            BackgroundPositionX | BackgroundPositionY | ObjectPosition => Invalidation::Paint,
            BorderTopColor | BorderRightColor => Invalidation::Paint,
            BorderBottomColor | BorderLeftColor => Invalidation::Paint,
            BorderTopLeftRadius | BorderTopRightRadius => Invalidation::Paint,
            BorderBottomLeftRadius | BorderBottomRightRadius => Invalidation::Paint,
            OutlineColor | OutlineWidth | OutlineOffset => Invalidation::Paint,
            Color | TextShadow | TextDecorationColor => Invalidation::Paint,
            TextFillColor | TextStrokeColor | TextStrokeWidth => Invalidation::Paint,
            Fill | FillOpacity | Stroke | StrokeOpacity => Invalidation::Paint,
            StrokeWidth | StrokeDasharray | StrokeDashoffset => Invalidation::Paint,

            Width | Height | MinWidth | MinHeight | MaxWidth | MaxHeight => Invalidation::Layout,
            Top | Right | Bottom | Left => Invalidation::Layout,
            MarginTop | MarginRight | MarginBottom | MarginLeft => Invalidation::Layout,
            PaddingTop | PaddingRight | PaddingBottom | PaddingLeft => Invalidation::Layout,
            FlexGrow | FlexShrink | FlexBasis | RowGap | ColumnGap => Invalidation::Layout,

            _ => Invalidation::Boxes,
        }
    }

    /// Whether its value has a URL, which is looked up when boxes are made.
    fn names_a_resource(self, style: &Style) -> bool {
        let is_file = |image: &Option<Image>| !matches!(image, None | Some(Image::Gradient(_)));
        let is_element = |filter: &Filter| matches!(filter, Filter::Url(_));

        match self {
            Self::BackgroundImage => style.background.image.iter().any(is_file),
            Self::MaskImage => style.mask.image.iter().any(is_file),
            Self::Filter => style.effects.filter.iter().any(is_element),
            Self::BackdropFilter => style.effects.backdrop_filter.iter().any(is_element),
            Self::ClipPath => matches!(style.effects.clip_path, Some(ClipPath::Url(_))),
            _ => false,
        }
    }
}
