//! Paints a picture under an affine map, into a tile or a page.

mod blend;
mod blur;
mod coverage;
mod fill;
mod filter;
mod glyphs;
mod gradient;
mod group;
mod image;
mod pattern;
mod shadow;

use fearless_simd::{Level, dispatch};
use kurbo::{Affine, Rect, Vec2};

use crate::area::Area;
use crate::bitmap::Bitmap;
use crate::cache::Cache;
use crate::content::{Item, ItemKind, Paint, Part, Picture, Shape};
use crate::stack::descend;
use coverage::Coverage;

pub(crate) use blend::{blend, mask_value};
pub(crate) use filter::color_matrix;
pub(crate) use gradient::Ramp;
pub(crate) use image::reduce;

/// How many pixels beyond a part's outline its content is painted. An edge pixel's far corner is √2 away.
const BLEED: f64 = 1.5;

/// What all the threads of a renderer share.
#[derive(Debug)]
pub(crate) struct Resources {
    pub level: Level,
    pub cache: Cache,
}

/// Where content goes, and how.
#[derive(Clone, Copy)]
pub(crate) struct Placement {
    /// From the content's coordinates to pixels.
    pub map: Affine,
    /// No pixel outside this is touched.
    pub scissor: Area,
    /// Sides that lie on this rectangle are moved outward, since the caller antialiases them.
    pub bleed: Option<Rect>,
}

impl Placement {
    pub(crate) fn new(map: Affine, scissor: Area) -> Self {
        Self {
            map,
            scissor,
            bleed: None,
        }
    }

    /// The pixels that ink within `bounds` may touch.
    fn reach(&self, bounds: Rect) -> Area {
        Area::around(self.map.transform_rect_bbox(self.bled(bounds))).intersect(self.scissor)
    }

    fn bled(&self, rect: Rect) -> Rect {
        let Some(edge) = self.bleed else { return rect };
        let Vec2 { x, y } = pixel_size(self.map) * BLEED;
        let side = |side: f64, edge: f64, by: f64| if side == edge { side + by } else { side };
        Rect::new(
            side(rect.x0, edge.x0, -x),
            side(rect.y0, edge.y0, -y),
            side(rect.x1, edge.x1, x),
            side(rect.y1, edge.y1, y),
        )
    }

    fn coverage(&self, shape: &Shape) -> Option<Coverage> {
        let bled = |shape: &crate::RoundedBox| shape.with_rect(self.bled(shape.rect()));
        let area = self.reach(shape.bounds());
        match shape {
            _ if area.is_empty() => None,
            Shape::Box(shape) => Coverage::of_box(&bled(shape), self.map, area),
            Shape::Ring(ring) => {
                Coverage::of_ring(&bled(&ring[0]), &bled(&ring[1]), self.map, area)
            }
            Shape::Path(path, rule) => Coverage::of_path(path, *rule, self.map, area),
        }
    }
}

/// The length in pixels of a unit step along x and along y.
pub(crate) fn stretch(map: Affine) -> Vec2 {
    let [a, b, c, d, ..] = map.as_coeffs();
    Vec2::new((a * a + b * b).sqrt(), (c * c + d * d).sqrt())
}

/// How far x and y change at most over the distance of one pixel.
pub(crate) fn pixel_size(map: Affine) -> Vec2 {
    let Vec2 { x, y } = stretch(map);
    Vec2::new(y, x) / map.determinant().abs()
}

/// Whether horizontal and vertical lines stay so, or change places.
pub(crate) fn is_upright(map: Affine) -> bool {
    let [a, b, c, d, ..] = map.as_coeffs();
    (b == 0.0 && c == 0.0) || (a == 0.0 && d == 0.0)
}

/// Removes the rounding noise that would tell `rotate(30deg) rotate(60deg)` from `rotate(90deg)`.
pub(crate) fn tidy(map: Affine) -> Affine {
    let coefficients = map.as_coeffs();
    let noise = 1e-9
        * coefficients[..4]
            .iter()
            .fold(0.0_f64, |most, value| most.max(value.abs()))
            .min(1e3);
    Affine::new(coefficients.map(|value| {
        let round = (value * 65536.0).round() / 65536.0 + 0.0;
        if (value - round).abs() <= noise {
            round
        } else {
            value
        }
    }))
}

/// A brush that is ready to give the colours of pixels.
enum Shader<'a> {
    Gradient(gradient::Shader<'a>),
    Image(image::Sampler),
    Shadow(shadow::Shader),
}

impl Shader<'_> {
    #[inline(always)]
    fn shade(&self, x: i32, y: i32, out: &mut [u32]) {
        match self {
            Self::Gradient(shader) => shader.shade(x, y, out),
            Self::Image(sampler) => sampler.shade(x, y, out),
            Self::Shadow(shader) => shader.shade(x, y, out),
        }
    }
}

/// The most pixels that a shader is asked for at once.
const SPAN: usize = 64;

impl Resources {
    /// Paints one part of a picture.
    pub(crate) fn paint_part(
        &self,
        picture: &Picture,
        part: &Part,
        at: Placement,
        target: &mut Bitmap,
    ) {
        let items = &picture.items()[part.items.clone()];
        self.paint_items(items, at, target);
    }

    fn paint_items(&self, items: &[Item], at: Placement, target: &mut Bitmap) {
        let at = Placement {
            scissor: at.scissor.intersect(target.area),
            ..at
        };
        // Glyphs are moved to the nearest quarter pixel, and blurs round their reach up.
        let seen = at
            .map
            .inverse()
            .transform_rect_bbox(at.scissor.grown(2).rect());
        for item in items
            .iter()
            .filter(|item| !at.scissor.is_empty() && item.bounds.overlaps(seen))
        {
            match &item.kind {
                ItemKind::Fill(shape, paint) => {
                    if let Some(coverage) = at.coverage(shape) {
                        self.fill(&coverage, paint, at.map, target);
                    }
                }
                ItemKind::Glyphs {
                    glyphs,
                    size,
                    color,
                } => self.paint_glyphs(glyphs, *size, *color, at, target),
                ItemKind::Group(group) => descend(|| self.paint_group(group, at, target)),
            }
        }
    }

    fn fill(&self, coverage: &Coverage, paint: &Paint, map: Affine, target: &mut Bitmap) {
        let shader = match paint {
            Paint::Solid(color) => {
                return dispatch!(self.level, simd => fill::solid(simd, coverage, *color, target));
            }
            Paint::Gradient(ramp) => Shader::Gradient(gradient::Shader::new(ramp, map)),
            Paint::Image(brush) => {
                Shader::Image(self.image_sampler(&brush.0, tidy(map * brush.1), brush.2))
            }
            Paint::Pattern(pattern) => {
                Shader::Image(self.pattern_sampler(pattern, map, coverage.area))
            }
            Paint::Shadow(shadow) => Shader::Shadow(shadow::Shader::new(shadow, map)),
        };
        dispatch!(self.level, simd => fill::shaded(simd, coverage, &shader, target));
    }
}
