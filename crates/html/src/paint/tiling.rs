//! Lays out the copies of an image in one layer of a background or a mask (CSS Backgrounds 3 §2).
//!
//! The image is sized, and then placed on each axis by itself. Copies are never recorded one by
//! one: the image is drawn directly if one tile covers all that shows, and as a pattern otherwise.

use kurbo::{Affine, Rect, Size};
use multiplane_css::Style;
use multiplane_css::values::{BackgroundSize, LengthPercentage, Repeat};
use multiplane_raster::{Effects, Pattern, PictureBuilder, RoundedBox};

use super::Context;
use super::image::Source;
use crate::image::NaturalSize;
use crate::layout::{snap, snap_rect};

/// Keeps a tile that fits exactly from being lost to rounding, as a fraction of a tile.
pub(super) const FIT_TOLERANCE: f64 = 1e-6;

/// Keeps a point on the seam between two tiles in the later one, as a fraction of a tile.
const SEAM_TOLERANCE: f64 = 1e-9;

/// The used values of one layer's properties. Each pair is across, then down.
pub(super) struct Tiling<'a> {
    pub positioning_area: Rect,
    pub painting_area: RoundedBox,
    /// What lies outside this will be painted over.
    pub visible: Rect,
    pub position: [&'a LengthPercentage; 2],
    pub size: &'a BackgroundSize,
    pub repeat: [Repeat; 2],
}

/// The positioning area on one axis, and how tiles are laid along it.
struct Axis<'a> {
    start: f64,
    length: f64,
    position: &'a LengthPercentage,
    repeat: Repeat,
}

/// Where the tiles lie on one axis.
struct Placement {
    /// Where one of them starts.
    start: f64,
    /// The step to the next, if they repeat.
    period: Option<f64>,
}

impl Axis<'_> {
    /// What `round` scales a tile by, so that a whole number of them fit.
    fn rounding_factor(&self, tile: f64) -> Option<f64> {
        if self.repeat != Repeat::Round {
            return None;
        }
        let count = (self.length / tile).round().max(1.0);
        Some(self.length / count / tile)
    }

    fn place(&self, tile: f64) -> Placement {
        let count = (self.length / tile + FIT_TOLERANCE).floor();
        if self.repeat == Repeat::Space && count >= 2.0 {
            let gap = (self.length - count * tile) / (count - 1.0);
            return Placement {
                start: self.start,
                period: Some(tile + gap),
            };
        }

        let period = match self.repeat {
            Repeat::Space | Repeat::NoRepeat => None,
            Repeat::Repeat | Repeat::Round => Some(tile),
        };
        Placement {
            start: self.start + self.position.resolve_f64(self.length - tile),
            period,
        }
    }
}

impl Placement {
    /// Where the tile that holds `coordinate` starts, or the only tile.
    fn tile_start(&self, coordinate: f64, scale: f64) -> f64 {
        let start = snap(self.start, scale);
        let shift = match self.period {
            Some(period) => ((coordinate - start) / period + SEAM_TOLERANCE).floor() * period,
            None => 0.0,
        };
        start + shift
    }
}

impl<'a> Tiling<'a> {
    /// That of the background layer at `index`, with nothing painted over it.
    pub(super) fn of_background(
        style: &'a Style,
        index: usize,
        positioning_area: Rect,
        painting_area: RoundedBox,
    ) -> Self {
        let layers = &style.background;
        Self {
            positioning_area,
            painting_area,
            visible: painting_area.rect(),
            position: [
                layers.position_x.cycled(index),
                layers.position_y.cycled(index),
            ],
            size: layers.size.cycled(index),
            repeat: *layers.repeat.cycled(index),
        }
    }

    pub(super) fn paint(
        &self,
        context: Context<'_>,
        source: &Source<'_>,
        style: &Style,
        builder: &mut PictureBuilder,
    ) {
        let mut size = self.tile_size(source.natural_size().zoomed(style.zoom()));
        if !(size.width > 0.0 && size.height > 0.0 && size.is_finite()) {
            return;
        }
        // Browsers give each copy of a bitmap at least a pixel.
        if source.pixels().is_some() {
            size = size.max(Size::new(1.0, 1.0) / context.scale);
        }
        let across = self.horizontal().place(size.width);
        let down = self.vertical().place(size.height);

        // If any one tile covers all that shows, it is the one that holds the corner.
        let bounds = self.painting_area.rect();
        let corner = bounds.intersect(self.visible).origin();
        let x = across.tile_start(corner.x, context.scale);
        let y = down.tile_start(corner.y, context.scale);
        let tile = snap_rect(Rect::from_origin_size((x, y), size), context.scale);

        // A tile that does not repeat on an axis ends on whole pixels there.
        let mut covered = tile;
        if across.period.is_some() {
            covered.x0 = bounds.x0;
            covered.x1 = bounds.x1;
        } else {
            size.width = tile.width();
        }
        if down.period.is_some() {
            covered.y0 = bounds.y0;
            covered.y1 = bounds.y1;
        } else {
            size.height = tile.height();
        }
        let covered = covered.intersect(bounds);
        let covers_all = covered == bounds;
        let shape = if covers_all {
            self.painting_area
        } else {
            covered.into()
        };

        let mut tiles = PictureBuilder::new();
        if tile.contains_rect(covered.intersect(self.visible)) {
            source.draw(context, tile, shape, style, &mut tiles);
        } else {
            let cell = Size::new(
                across.period.unwrap_or(size.width),
                down.period.unwrap_or(size.height),
            );
            let mut pattern = Pattern::new(source.to_picture(context, size, style), cell.to_rect());
            pattern.transform = Affine::translate((x, y));
            tiles.fill(shape, pattern);
        }

        // Tiles that cover only a part can still reach into a rounded corner.
        if covers_all || self.painting_area.contains_rect(covered) {
            builder.append(&mut tiles);
        } else {
            let effects = Effects::clipped(self.painting_area);
            builder.group(tiles.finish(), Affine::IDENTITY, effects);
        }
    }

    fn horizontal(&self) -> Axis<'_> {
        Axis {
            start: self.positioning_area.x0,
            length: self.positioning_area.width(),
            position: self.position[0],
            repeat: self.repeat[0],
        }
    }

    fn vertical(&self) -> Axis<'_> {
        Axis {
            start: self.positioning_area.y0,
            length: self.positioning_area.height(),
            position: self.position[1],
            repeat: self.repeat[1],
        }
    }

    /// The size of the image, by `background-size` and then by `round` (§2.9).
    fn tile_size(&self, natural: NaturalSize) -> Size {
        let area = self.positioning_area.size();
        let size = match self.size {
            BackgroundSize::Explicit(width, height) => {
                let width = width.as_ref().map(|width| width.resolve_f64(area.width));
                let height = height
                    .as_ref()
                    .map(|height| height.resolve_f64(area.height));
                natural.concrete(width, height, area)
            }
            BackgroundSize::Cover => natural.fitted(area, true),
            BackgroundSize::Contain => natural.fitted(area, false),
        };

        // A side that is `auto` follows the other's rounding, which keeps the aspect ratio.
        let mut across = self.horizontal().rounding_factor(size.width);
        let mut down = self.vertical().rounding_factor(size.height);
        if matches!(self.size, BackgroundSize::Explicit(None, _)) {
            across = across.or(down);
        }
        if matches!(self.size, BackgroundSize::Explicit(_, None)) {
            down = down.or(across);
        }

        Size::new(
            size.width * across.unwrap_or(1.0),
            size.height * down.unwrap_or(1.0),
        )
    }
}
