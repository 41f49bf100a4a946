//! The backgrounds of boxes and of the canvas (CSS Backgrounds 3 §2).

use kurbo::{Affine, Rect, Vec2};
use multiplane_css::values::{
    Attachment, BackgroundBox, BackgroundSize, BlendMode, LengthPercentage, Repeat,
};
use multiplane_raster::{Color, Effects, Image, Mask, MaskMode, PictureBuilder, RoundedBox};

use super::effects::isolated;
use super::image::Source;
use super::tiling::Tiling;
use super::{Canvas, Painter, border, work};
use crate::boxes::{BoxId, Kind, has_background};
use crate::layout::BoxFragment;
use crate::stacking::{Boxes, blend_mode, shrunk};
use crate::style::used_color;
use crate::transform::group_effect;

/// The system colour `Canvas` of a dark scheme.
const DARK_CANVAS: Color = Color::rgb8(18, 18, 18);

/// One background, and where it goes.
struct Background<'a> {
    /// The box whose style it comes from.
    id: BoxId,
    boxes: &'a Boxes,
    /// The painting area of every layer, if `background-clip` does not choose it.
    forced_area: Option<Rect>,
}

impl Background<'_> {
    fn named_box(&self, kind: BackgroundBox) -> RoundedBox {
        match kind {
            BackgroundBox::PaddingBox => self.boxes.padding,
            BackgroundBox::ContentBox => self.boxes.content,
            BackgroundBox::BorderBox | BackgroundBox::Text => self.boxes.border,
        }
    }
}

impl Painter<'_> {
    pub(super) fn canvas_background(&self, canvas: &mut Canvas) {
        let area = self.settings.canvas.expand();

        // CSS Color Adjustment 1 §2.4: its text could not be read against the other scheme.
        match (self.tree.canvas.is_dark, self.settings.is_on_dark) {
            (true, false) => {
                canvas.picture.fill(area, DARK_CANVAS);
            }
            (false, true) => {
                canvas.picture.fill(area, Color::WHITE);
            }
            _ => {}
        }

        let Some(propagated) = self.tree.canvas.background else {
            return;
        };
        if self.group_of_canvas_background().is_some() {
            return;
        }

        // The root's transform must not move it, so it takes the root's filters by itself.
        let mut effects = Effects::default();
        effects.filters = self.filters(propagated.root);
        if effects.is_none() {
            return self.propagated_background(canvas);
        }
        let mut background = Canvas::default();
        self.propagated_background(&mut background);
        canvas.add_group(background, Affine::IDENTITY, effects);
    }

    /// The root's box, if the canvas's background is painted in its group and so takes its effects.
    pub(super) fn group_of_canvas_background(&self) -> Option<BoxId> {
        let root = self.tree.canvas.background?.root;
        let own = &self.tree[root];
        if group_effect(&own.style).is_none() || own.role.is_transformed {
            return None;
        }
        Some(root)
    }

    /// Paints the background that the root or the body gives to the canvas.
    pub(super) fn propagated_background(&self, canvas: &mut Canvas) {
        if let Some(propagated) = self.tree.canvas.background {
            let background = Background {
                id: propagated.source,
                boxes: &self.space.boxes(&self.tree[propagated.root]),
                forced_area: Some((self.settings.canvas - self.space.origin).expand()),
            };
            self.background_layers(&background, &mut canvas.picture);
        }
    }

    pub(super) fn background(&self, id: BoxId, boxes: &Boxes, builder: &mut PictureBuilder) {
        let own = &self.tree[id];
        let went_to_canvas =
            matches!(self.tree.canvas.background, Some(found) if found.source == id);
        if went_to_canvas || !has_background(&own.style) {
            return;
        }

        let mut background = Background {
            id,
            boxes,
            forced_area: None,
        };

        // Rows and columns have their backgrounds behind their cells alone (CSS 2 §17.5.1).
        if matches!(own.kind, Kind::Rows | Kind::Columns) {
            let areas = self.cell_areas(id);
            let covered: f64 = areas.iter().map(Rect::area).sum();
            if covered != boxes.border.rect().area() {
                let work = work::of_images(&own.style.background.image) * areas.len() as u64;
                if !self.context.meter.charge(work) {
                    return;
                }
                for area in areas {
                    background.forced_area = Some(area);
                    self.background_layers(&background, builder);
                }
                return;
            }
        }

        self.background_layers(&background, builder);
    }

    /// Paints the colour, and then the images from the last to the first.
    fn background_layers(&self, background: &Background<'_>, builder: &mut PictureBuilder) {
        let own = &self.tree[background.id];
        let style = &*own.style;
        let layers = &style.background;
        let mut all = PictureBuilder::new();

        // The colour is clipped as the bottom layer is.
        let bottom = layers.image.len() - 1;
        let bottom_clip = *layers.clip.cycled(bottom);
        let area = self.painting_area(background, bottom);
        let mut color = PictureBuilder::new();
        if !self.hides_color(background, area) {
            color.fill(area, used_color(&layers.color, style));
        }
        self.add_background_layer(background, color, bottom_clip, BlendMode::Normal, &mut all);

        for (index, image) in layers.image.iter().enumerate().rev() {
            if let Some(image) = image
                && let Some(source) = Source::new(image, own.references.background_image(index))
            {
                let mut tiles = PictureBuilder::new();
                let tiling = self.tiling(background, index);
                tiling.paint(self.context, &source, style, &mut tiles);

                let clip = *layers.clip.cycled(index);
                let mode = *layers.blend_mode.cycled(index);
                self.add_background_layer(background, tiles, clip, mode, &mut all);
            }
        }

        // The layers blend with each other, and not with what is behind the box.
        let mut modes = layers.blend_mode.iter();
        if modes.all(|&mode| mode == BlendMode::Normal) {
            builder.append(&mut all);
        } else {
            builder.group(all.finish(), Affine::IDENTITY, isolated());
        }
    }

    /// Adds a layer to those below it, with its blend mode and its `background-clip: text`.
    fn add_background_layer(
        &self,
        background: &Background<'_>,
        mut layer: PictureBuilder,
        clip: BackgroundBox,
        mode: BlendMode,
        below: &mut PictureBuilder,
    ) {
        let is_clipped_to_text =
            clip == BackgroundBox::Text && background.forced_area.is_none() && !layer.is_empty();
        if !is_clipped_to_text && mode == BlendMode::Normal {
            below.append(&mut layer);
            return;
        }

        let mut effects = Effects::default();
        effects.blend = blend_mode(mode);
        if is_clipped_to_text && let Some(text) = self.text_mask {
            effects.mask = Some(Mask::new(text.clone(), MaskMode::Alpha));
        }
        below.group(layer.finish(), Affine::IDENTITY, effects);
    }

    /// How the image of the layer at `index` is tiled.
    fn tiling(&self, background: &Background<'_>, index: usize) -> Tiling<'_> {
        let style = &*self.tree[background.id].style;
        let layers = &style.background;
        let is_own_area = background.forced_area.is_none();

        // Under a transform, a fixed background scrolls (CSS Transforms 1 §3).
        let is_fixed = *layers.attachment.cycled(index) == Attachment::Fixed
            && !(is_own_area && self.is_under_transform(background.id));
        let origin = background.named_box(*layers.origin.cycled(index)).rect();
        let positioning_area = if is_fixed {
            self.space.local(self.tree[BoxId::VIEWPORT].rect)
        } else if let Some(scrolled) = self.scrolled_box(background, index, origin) {
            scrolled
        } else {
            origin - self.snapping_error(background, index, origin)
        };

        let painting_area = self.painting_area(background, index);
        let mut tiling = Tiling::of_background(style, index, positioning_area, painting_area);
        if is_own_area && border::is_opaque(style) {
            tiling.visible = background.boxes.padding.rect();
        }
        tiling
    }

    fn painting_area(&self, background: &Background<'_>, index: usize) -> RoundedBox {
        if let Some(area) = background.forced_area {
            return area.into();
        }
        let layers = &self.tree[background.id].style.background;
        let clip = *layers.clip.cycled(index);
        let named = background.named_box(clip);
        let Some(scrolled) = self.scrolled_box(background, index, named.rect()) else {
            return named;
        };

        // What scrolls shows only within the padding box.
        let scrollport = background.boxes.padding;
        if clip != BackgroundBox::ContentBox {
            return scrollport;
        }
        let shown = scrolled.intersect(scrollport.rect());
        shrunk(&scrollport, scrollport.rect() - shown)
    }

    /// One of a scroller's boxes, as it would be if the padding box held all that can be scrolled
    /// to. It is `None` unless the layer scrolls with the content.
    fn scrolled_box(
        &self,
        background: &Background<'_>,
        index: usize,
        own_box: Rect,
    ) -> Option<Rect> {
        let layers = &self.tree[background.id].style.background;
        if *layers.attachment.cycled(index) != Attachment::Local || background.forced_area.is_some()
        {
            return None;
        }
        let scrollable = *self.tree.scrolling_backgrounds.get(&background.id)?;
        Some(self.space.local(scrollable) + (own_box - background.boxes.padding.rect()))
    }

    /// How far snapping the positioning area has moved the point that a bitmap is aligned to.
    /// Browsers centre it in the box as that was laid out, and keep it against a snapped side.
    fn snapping_error(&self, background: &Background<'_>, index: usize, snapped: Rect) -> Vec2 {
        let own = &self.tree[background.id];
        let layers = &own.style.background;
        let is_bitmap = bitmap(own, index).is_some();
        if !is_bitmap || matches!(own.kind, Kind::Inline) || background.forced_area.is_some() {
            return Vec2::ZERO;
        }

        let exact = match layers.origin.cycled(index) {
            BackgroundBox::PaddingBox => own.padding_box(),
            BackgroundBox::ContentBox => own.content_box(),
            BackgroundBox::BorderBox | BackgroundBox::Text => own.border_box(),
        };
        let exact = exact - self.space.origin;

        let error = |position: &LengthPercentage, at_start: f64, at_end: f64| match position
            .as_fraction()
        {
            Some(share) if 0.0 < share && share < 1.0 => {
                at_start + (at_end - at_start) * f64::from(share)
            }
            _ => 0.0,
        };
        Vec2::new(
            error(
                layers.position_x.cycled(index),
                snapped.x0 - exact.x0,
                snapped.x1 - exact.x1,
            ),
            error(
                layers.position_y.cycled(index),
                snapped.y0 - exact.y0,
                snapped.y1 - exact.y1,
            ),
        )
    }

    /// Whether the bottom layer is an opaque bitmap that repeats over all of a rounded box. The
    /// colour would then show only as a fringe at the corners.
    fn hides_color(&self, background: &Background<'_>, area: RoundedBox) -> bool {
        let own = &self.tree[background.id];
        let layers = &own.style.background;
        let bottom = layers.image.len() - 1;
        let Some(pixels) = bitmap(own, bottom) else {
            return false;
        };

        area.is_rounded()
            && pixels.is_opaque()
            && *layers.repeat.cycled(bottom) == [Repeat::Repeat; 2]
            && *layers.size.cycled(bottom) == BackgroundSize::Explicit(None, None)
            && *layers.blend_mode.cycled(bottom) == BlendMode::Normal
    }

    /// Whether a box, or any box around it, is transformed.
    pub(super) fn is_under_transform(&self, id: BoxId) -> bool {
        let is_transformed = |id: BoxId| self.tree[id].role.is_transformed;
        is_transformed(id) || self.tree.ancestors(id).any(is_transformed)
    }
}

/// The pixels of a background layer, if its image is a bitmap.
fn bitmap(own: &BoxFragment, layer: usize) -> Option<&Image> {
    own.references.background_image(layer)?.pixels()
}
