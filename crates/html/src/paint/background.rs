//! Backgrounds, and the tiling that masks share with them.

use kurbo::{Affine, Rect, Size};
use multiplane_css::Style;
use multiplane_css::values::{
    Attachment, BackgroundBox, BackgroundSize, BlendMode, Display, LengthPercentage, Repeat,
};
use multiplane_raster::{Color, Mask, MaskMode, Pattern, PictureBuilder, RoundedBox};

use super::effects::with_effect;
use super::image::Source;
use super::{Canvas, Context, Painter};
use crate::boxes::{BoxId, Kind, has_background};
use crate::layout::{snap, snap_rect};
use crate::stacking::{Boxes, blend_mode};
use crate::style::used_color;

/// The system colour `Canvas` of a dark scheme.
const DARK_CANVAS: Color = Color::rgb8(18, 18, 18);

/// Where the copies of one layer's image go.
pub(super) struct Tiling<'a> {
    /// The positioning area.
    pub area: Rect,
    pub clip: RoundedBox,
    /// What lies outside this will be painted over.
    pub shown: Rect,
    pub position: [&'a LengthPercentage; 2],
    pub size: &'a BackgroundSize,
    pub repeat: [Repeat; 2],
}

impl Tiling<'_> {
    fn tile_size(&self, source: &Source<'_>) -> Size {
        let (natural, area) = (source.natural_size(), self.area.size());
        let (size, is_auto) = match self.size {
            BackgroundSize::Explicit(width, height) => {
                let (width, height) = (
                    width.as_ref().map(|width| width.resolve_f64(area.width)),
                    height
                        .as_ref()
                        .map(|height| height.resolve_f64(area.height)),
                );
                (
                    natural.concrete(width, height, area),
                    [width.is_none(), height.is_none()],
                )
            }
            fit => (
                natural.fitted(area, *fit == BackgroundSize::Cover),
                [false; 2],
            ),
        };
        let rounding = |axis: usize, room: f64, length: f64| {
            (self.repeat[axis] == Repeat::Round)
                .then(|| room / (room / length).round().max(1.0) / length)
        };
        let (across, down) = (
            rounding(0, area.width, size.width),
            rounding(1, area.height, size.height),
        );
        Size::new(
            size.width * across.or(down.filter(|_| is_auto[0])).unwrap_or(1.0),
            size.height * down.or(across.filter(|_| is_auto[1])).unwrap_or(1.0),
        )
    }

    /// Where a tile starts on one axis, and the step to the next if it repeats.
    fn place(&self, axis: usize, start: f64, room: f64, length: f64) -> (f64, Option<f64>) {
        let (count, placed) = (
            (room / length + 1e-6).floor(),
            start + self.position[axis].resolve_f64(room - length),
        );
        match self.repeat[axis] {
            Repeat::Space if count >= 2.0 => (
                start,
                Some(length + (room - count * length) / (count - 1.0)),
            ),
            Repeat::Space | Repeat::NoRepeat => (placed, None),
            Repeat::Repeat | Repeat::Round => (placed, Some(length)),
        }
    }

    pub(super) fn paint(
        &self,
        context: Context<'_>,
        source: &Source<'_>,
        style: &Style,
        builder: &mut PictureBuilder,
    ) {
        let (size, scale, bounds) = (self.tile_size(source), context.scale, self.clip.rect());
        if !(size.width > 0.0 && size.height > 0.0 && size.is_finite()) {
            return;
        }
        let ((x, across), (y, down)) = (
            self.place(0, self.area.x0, self.area.width(), size.width),
            self.place(1, self.area.y0, self.area.height(), size.height),
        );
        // The copy that holds the corner of what shows.
        let corner = bounds.intersect(self.shown).origin();
        let nearest = |start: f64, step: Option<f64>, corner: f64| {
            snap(start, scale)
                + step.map_or(0.0, |step| {
                    ((corner - snap(start, scale)) / step + 1e-9).floor() * step
                })
        };
        let tile = Rect::from_origin_size(
            (nearest(x, across, corner.x), nearest(y, down, corner.y)),
            size,
        );
        let snapped = snap_rect(tile, scale);
        let (x0, x1) = if across.is_some() {
            (bounds.x0, bounds.x1)
        } else {
            (snapped.x0, snapped.x1)
        };
        let (y0, y1) = if down.is_some() {
            (bounds.y0, bounds.y1)
        } else {
            (snapped.y0, snapped.y1)
        };
        let covered = Rect::new(x0, y0, x1, y1).intersect(bounds);

        let (shape, mut inner) = (
            if covered == bounds {
                self.clip
            } else {
                covered.into()
            },
            Canvas::default(),
        );
        if snapped.contains_rect(covered.intersect(self.shown)) {
            source.draw(context, snapped, shape, style, &mut inner.picture);
        } else {
            let mut one = PictureBuilder::new();
            source.draw(
                context,
                size.to_rect(),
                size.to_rect().into(),
                style,
                &mut one,
            );
            let mut pattern = Pattern::new(
                one.finish(),
                Size::new(across.unwrap_or(size.width), down.unwrap_or(size.height)).to_rect(),
            );
            pattern.transform = Affine::translate(tile.origin().to_vec2());
            inner.picture.fill(shape, pattern);
        }
        if covered == bounds || self.clip.contains_rect(covered) {
            builder.append(&mut inner.picture);
        } else {
            with_effect(
                inner.picture.finish(),
                |effects| effects.clip = Some(self.clip.into()),
                builder,
            );
        }
    }
}

impl Boxes {
    fn get(&self, kind: BackgroundBox) -> RoundedBox {
        match kind {
            BackgroundBox::PaddingBox => self.padding,
            BackgroundBox::ContentBox => self.content,
            BackgroundBox::BorderBox | BackgroundBox::Text => self.border,
        }
    }
}

impl Painter<'_> {
    pub(super) fn canvas_background(&self, canvas: &mut Canvas) {
        let area = self.settings.canvas.expand();
        if self.settings.is_page && self.tree.canvas.is_dark {
            canvas.picture.fill(area, DARK_CANVAS);
        }
        if let Some(background) = self.tree.canvas.background {
            let boxes = self.space.boxes(&self.tree[background.root]);
            let everywhere = Some(area.into());
            self.background_layers(background.source, &boxes, everywhere, &mut canvas.picture);
        }
    }

    pub(super) fn background(&self, id: BoxId, boxes: &Boxes, builder: &mut PictureBuilder) {
        let own = &self.tree[id];
        let went_to_canvas =
            matches!(self.tree.canvas.background, Some(found) if found.source == id);
        if went_to_canvas || !has_background(&own.style) {
            return;
        }
        match own.kind {
            Kind::Rows => self.rows_background(id, boxes, builder),
            _ => self.background_layers(id, boxes, None, builder),
        }
    }

    /// A row, or a group of rows, has its background behind its cells alone (CSS 2 §17.5.1).
    fn rows_background(&self, id: BoxId, boxes: &Boxes, builder: &mut PictureBuilder) {
        let (tree, own) = (self.tree, &self.tree[id]);
        let is_row = own.style.flow.display == Display::TableRow;
        let cells = own.children.iter().flat_map(|child| {
            if is_row {
                std::slice::from_ref(child)
            } else {
                &tree[*child].children
            }
        });
        let mut areas: Vec<Rect> = Vec::new();
        for cell in cells
            .map(|&cell| &tree[cell])
            .filter(|cell| cell.is_in_flow())
            .map(|cell| self.space.local(cell.rect))
        {
            // Cells that touch are painted as one, which leaves no seam under a transform.
            match areas.last_mut() {
                Some(last) if (last.y0, last.y1) == (cell.y0, cell.y1) && last.overlaps(cell) => {
                    *last = last.union(cell)
                }
                _ => areas.push(cell),
            }
        }
        if areas.iter().map(Rect::area).sum::<f64>() == boxes.border.rect().area() {
            return self.background_layers(id, boxes, None, builder);
        }
        areas
            .into_iter()
            .for_each(|area| self.background_layers(id, boxes, Some(area.into()), builder));
    }

    /// `everywhere` replaces each layer's clip.
    fn background_layers(
        &self,
        id: BoxId,
        boxes: &Boxes,
        everywhere: Option<RoundedBox>,
        builder: &mut PictureBuilder,
    ) {
        let style = &*self.tree[id].style;
        let (background, mut all) = (&style.background, PictureBuilder::new());
        // Under a transform, a fixed background scrolls (CSS Transforms 1 §3).
        let is_transformed = || {
            everywhere.is_none()
                && self
                    .tree
                    .ancestors(id)
                    .chain([id])
                    .any(|id| self.tree[id].role.is_transformed)
        };
        for index in (0..=background.image.len()).rev() {
            let kind = *background
                .clip
                .cycled(index.min(background.image.len() - 1));
            let (clip, mut layer, mut mode) = (
                everywhere.unwrap_or(boxes.get(kind)),
                PictureBuilder::new(),
                BlendMode::Normal,
            );
            if index == background.image.len() {
                layer.fill(clip, used_color(background.color, style));
            } else if let Some(source) = background.image[index].as_ref().and_then(|image| {
                Source::new(image, self.tree[id].references.background_image(index))
            }) {
                let is_fixed =
                    *background.attachment.cycled(index) == Attachment::Fixed && !is_transformed();
                let area = if is_fixed {
                    self.space.local(self.tree[BoxId::VIEWPORT].rect)
                } else {
                    boxes.get(*background.origin.cycled(index)).rect()
                };
                let position = [
                    background.position_x.cycled(index),
                    background.position_y.cycled(index),
                ];
                Tiling {
                    area,
                    clip,
                    shown: if everywhere.is_none() && super::border::is_opaque(style) {
                        boxes.padding
                    } else {
                        clip
                    }
                    .rect(),
                    position,
                    size: background.size.cycled(index),
                    repeat: *background.repeat.cycled(index),
                }
                .paint(self.context, &source, style, &mut layer);
                mode = *background.blend_mode.cycled(index);
            }
            let mask = (kind == BackgroundBox::Text && everywhere.is_none() && !layer.is_empty())
                .then(|| Mask::new(self.text_mask(id), MaskMode::Alpha));
            if mask.is_some() || mode != BlendMode::Normal {
                with_effect(
                    layer.finish(),
                    |effects| (effects.mask, effects.blend) = (mask, blend_mode(mode)),
                    &mut all,
                );
            } else {
                all.append(&mut layer);
            }
        }
        if background
            .blend_mode
            .iter()
            .all(|&mode| mode == BlendMode::Normal)
        {
            builder.append(&mut all)
        } else {
            with_effect(all.finish(), |effects| effects.isolate = true, builder)
        }
    }
}
