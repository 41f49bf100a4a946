//! Records pictures.

use std::sync::Arc;

use kurbo::{Affine, Rect};

use super::glyph::Loaded;
use super::{Brush, Color, Effects, GlyphRun, Group, Item, Paint, Picture, Shape, Text};
use crate::MAX_DEPTH;
use crate::affine::without_noise;
use crate::area::has_area;

/// The items of a picture or of a group, as they come.
#[derive(Clone, Debug, Default)]
struct Items {
    list: Vec<Item>,
    /// That of the deepest item, even if it was refused for it.
    depth: usize,
    blends: bool,
}

impl Items {
    #[inline]
    fn push(&mut self, item: Item) {
        let depth = item.depth();
        if depth > MAX_DEPTH {
            self.refuse_for_depth();
        } else if has_area(item.bounds) {
            self.depth = self.depth.max(depth);
            self.blends |= item.blends();
            self.list.push(item);
        }
    }

    fn refuse_for_depth(&mut self) {
        self.depth = MAX_DEPTH + 1;
    }

    fn into_picture(self) -> Picture {
        Picture::new(self.list, self.depth, self.blends)
    }
}

/// A group that has been pushed and not yet popped.
#[derive(Clone, Debug)]
struct OpenGroup {
    /// What was recorded before it.
    outer: Items,
    effects: Effects,
    /// From the group's coordinates to the picture's.
    to_picture: Affine,
}

/// Records a [`Picture`], from back to front.
///
/// ```
/// use multiplane_raster::kurbo::{Affine, Circle, Rect};
/// use multiplane_raster::{Color, Effects, PictureBuilder};
///
/// let mut builder = PictureBuilder::new();
/// builder.push_clip(Circle::new((50.0, 50.0), 40.0));
/// builder.push_group(Effects::default().with_opacity(0.5));
/// builder.set_transform(Affine::scale(10.0));
/// builder.fill(Rect::new(0.0, 0.0, 5.0, 20.0), Color::BLACK);
/// builder.pop();
/// builder.pop();
///
/// assert_eq!(builder.finish().bounds(), Rect::new(10.0, 10.0, 50.0, 90.0));
/// ```
///
/// An item whose geometry is NaN or infinite, or whose transform is singular, draws nothing.
#[derive(Clone, Debug, Default)]
pub struct PictureBuilder {
    /// Those of the innermost open group, or of the picture if none is open.
    items: Items,
    open: Vec<OpenGroup>,
    /// From the coordinates of what comes next to the picture's.
    transform: Affine,
    /// The same, to the innermost open group's coordinates, unless it is the identity.
    to_group: Option<Arc<Affine>>,
}

impl PictureBuilder {
    /// A builder with nothing in it.
    pub fn new() -> Self {
        Self::default()
    }

    /// Whether nothing has been recorded.
    pub fn is_empty(&self) -> bool {
        self.items.list.is_empty() && self.items.depth == 0 && self.open.is_empty()
    }

    /// A rectangle around what has been recorded, if anything has. A group counts once it is popped.
    pub fn bounds(&self) -> Option<Rect> {
        let outermost = match self.open.first() {
            Some(group) => &group.outer,
            None => &self.items,
        };

        let all_bounds = outermost.list.iter().map(|item| item.bounds);
        all_bounds.reduce(|all, bounds| all.union(bounds))
    }

    /// Sets the transform of each later fill, glyph run, clip and group, with its brush or effects.
    /// It is the identity at first, and pushing and popping leave it as it is.
    pub fn set_transform(&mut self, transform: Affine) {
        if transform != self.transform {
            self.transform = transform;
            self.update_transform();
        }
    }

    /// The transform that was last set.
    pub fn transform(&self) -> Affine {
        self.transform
    }

    /// Moves all that `other` has recorded to the end of this.
    pub fn append(&mut self, other: &mut Self) {
        other.pop_all();
        let mut items = std::mem::take(&mut other.items);

        if self.to_group.is_some() {
            return self.group(items.into_picture(), Affine::IDENTITY, Effects::default());
        }
        self.items.depth = self.items.depth.max(items.depth);
        self.items.blends |= items.blends;
        self.items.list.append(&mut items.list);
    }

    /// Fills a shape.
    pub fn fill(&mut self, shape: impl Into<Shape>, brush: impl Into<Brush>) {
        let Brush(paint) = brush.into();
        self.fill_with_paint(shape.into(), paint);
    }

    fn fill_with_paint(&mut self, shape: Shape, paint: Paint) {
        if !paint.is_nothing() {
            self.push_item(Item::fill(shape, paint));
        }
    }

    /// Draws text in one colour. Glyphs with colours of their own take its alpha, and whatever
    /// [their source](crate::GlyphSource::glyph_in_color) makes of the rest.
    pub fn glyphs(&mut self, run: &GlyphRun, color: Color) {
        self.add_glyphs(run, color.into(), Some(color), color.0[3]);
    }

    /// Draws text with any brush. Glyphs with colours of their own keep them.
    pub fn fill_glyphs(&mut self, run: &GlyphRun, brush: impl Into<Brush>) {
        let brush = brush.into();
        let opacity = match brush.0 {
            Paint::Solid(color) => crate::pixel::alpha(color) as f32 / 255.0,
            _ => 1.0,
        };
        self.add_glyphs(run, brush, None, opacity);
    }

    fn add_glyphs(
        &mut self,
        run: &GlyphRun,
        Brush(paint): Brush,
        color: Option<Color>,
        opacity_of_pictures: f32,
    ) {
        let zoom = crate::affine::axis_lengths(self.transform).y;
        let mut text = Text::new(run.size, run.glyphs.len());

        run.for_each_loaded(zoom, color, |glyph, origin| match glyph {
            Loaded::Outline(outline) => text.push(outline, origin),
            Loaded::Picture(picture) => {
                let effects = Effects::default().with_opacity(opacity_of_pictures);
                self.group(picture.clone(), run.placement(origin), effects);
            }
        });

        if !text.is_empty() && !paint.is_nothing() {
            self.push_item(Item::text(text, paint));
        }
    }

    /// Draws another picture: first its effects, in its own coordinates, and then `transform`.
    /// Under perspective, its blend mode reaches only what is in this picture.
    pub fn group(&mut self, picture: Picture, transform: Affine, effects: Effects) {
        let to_group = match &self.to_group {
            Some(to_group) => **to_group * transform,
            None => transform,
        };
        self.push_picture(picture, to_group, effects);
    }

    /// Clips all that follows to a shape, until the matching [`pop`](Self::pop).
    pub fn push_clip(&mut self, shape: impl Into<Shape>) {
        self.push_group(Effects::clipped(shape));
    }

    /// Gives all that follows these effects, as one group, until the matching [`pop`](Self::pop).
    pub fn push_group(&mut self, effects: Effects) {
        self.open.push(OpenGroup {
            outer: std::mem::take(&mut self.items),
            effects,
            to_picture: self.transform,
        });
        self.to_group = None;
    }

    /// Ends the clip or group that was pushed last. If there is none, it does nothing.
    pub fn pop(&mut self) {
        let Some(group) = self.open.pop() else {
            return;
        };

        let inner = std::mem::replace(&mut self.items, group.outer);
        let to_group = self.relative_to_group(group.to_picture);
        self.push_picture(inner.into_picture(), to_group, group.effects);
        self.update_transform();
    }

    /// The picture. Clips and groups that are still open end here.
    pub fn finish(mut self) -> Picture {
        self.pop_all();
        self.items.into_picture()
    }

    fn pop_all(&mut self) {
        while !self.open.is_empty() {
            self.pop();
        }
    }

    /// Turns a map to the picture's coordinates into one to the innermost open group's.
    fn relative_to_group(&self, to_picture: Affine) -> Affine {
        match self.open.last() {
            Some(group) if group.to_picture == to_picture => Affine::IDENTITY,
            Some(group) => without_noise(group.to_picture.inverse() * to_picture),
            None => to_picture,
        }
    }

    fn update_transform(&mut self) {
        let to_group = self.relative_to_group(self.transform);
        self.to_group = None;
        if to_group != Affine::IDENTITY {
            self.to_group = Some(Arc::new(to_group));
        }
    }

    #[inline]
    fn push_item(&mut self, item: Item) {
        let Some(to_group) = &self.to_group else {
            return self.items.push(item);
        };
        if let Some(item) = item.transformed(to_group) {
            self.items.push(item);
        }
    }

    fn push_picture(&mut self, picture: Picture, to_group: Affine, effects: Effects) {
        if picture.is_too_deep() {
            self.items.refuse_for_depth();
        }
        let Some(group) = Group::new(picture, effects) else {
            return;
        };

        let item = Item::group(group);
        if to_group == Affine::IDENTITY {
            self.items.push(item);
        } else if let Some(item) = item.transformed(&Arc::new(to_group)) {
            self.items.push(item);
        }
    }
}
