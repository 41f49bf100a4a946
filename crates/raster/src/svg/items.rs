//! What is in a picture: fills, strokes, text and groups.

use std::ops::Range;

use kurbo::{Affine, BezPath, Cap, Join, Rect, Vec2};
use multiplane_geometry::{ConvexPolygon, Projection};

use super::boxes::{Coat, are_coats_of_one_box};
use super::markup::{self, Factor, Markup, Number, blend_keyword, color_attributes};
use super::outline::{self, as_affine};
use super::{Writer, gradient};
use crate::affine::{axis_lengths, is_upright};
use crate::area::corners;
use crate::content::{Geometry, Group, Item, ItemKind, Paint, Text};
use crate::stack::descend;
use crate::stroke::EVERYWHERE;
use crate::{
    BlendMode, Brush, Effects, Error, FillRule, MaskMode, Pattern, Picture, Shape, StrokedPath,
};

/// A glyph is defined with this many whole units to the em, as most TrueType fonts have.
const UNITS_PER_EM: f64 = 2048.0;

/// How far past the window shapes go on, so that their cut edges are out of sight.
const MARGIN: f64 = 4.0;

/// A stroke that reaches further than this on the canvas is written as its clipped outline.
const FURTHEST_STROKE: f64 = 1e5;

/// SVG's own `stroke-miterlimit`.
const DEFAULT_MITER_LIMIT: f64 = 4.0;

/// Where a picture is drawn.
#[derive(Clone, Copy)]
pub(super) struct Placement<'a> {
    pub plane: Projection,
    /// The part of the canvas that can show it.
    pub window: &'a ConvexPolygon,
}

impl Placement<'_> {
    fn limit(&self) -> Rect {
        outline::bounds(self.window).inflate(MARGIN, MARGIN)
    }

    /// The element for a shape. `rule` is the name of the attribute for its fill rule.
    pub(super) fn shape(&self, shape: &Shape, rule: &str, attributes: &str) -> String {
        if let Shape::Box(own) = shape
            && let Some(map) = as_affine(&self.plane, own.rect())
            && is_upright(map)
        {
            let own = own.mapped(map);
            let [radius, others @ ..] = own.radii();
            if !own.is_rounded() {
                return markup::rectangle(own.rect().intersect(self.limit()), attributes);
            }
            if others == [radius; 3] && self.limit().contains_rect(own.rect()) {
                let Vec2 { x, y } = radius;
                let radii = format!(" rx=\"{}\" ry=\"{}\"{attributes}", Number(x), Number(y));
                return markup::rectangle(own.rect(), &radii);
            }
        }

        let (path, fill_rule) = shape.to_path();
        let path = outline::projected(&path, &self.plane, self.limit());
        match fill_rule {
            FillRule::NonZero => markup::path(&path, attributes),
            FillRule::EvenOdd => markup::path(&path, &format!(" {rule}=\"evenodd\"{attributes}")),
        }
    }
}

impl Writer<'_> {
    pub(super) fn items(
        &mut self,
        picture: &Picture,
        range: Range<usize>,
        placement: Placement<'_>,
    ) -> Result<Markup, Error> {
        let mut markup = Markup::default();

        let mut end = range.start;
        for run in picture.items()[range].chunk_by(are_coats_of_one_box) {
            let index = end;
            end += run.len();

            let item = &run[0];
            let seen = outline::seen(&placement.plane, item.bounds, placement.window);
            if seen.is_empty() || self.is_spent() {
                continue;
            }

            let coats: Vec<Coat<'_>> = run.iter().filter_map(Coat::of).collect();
            let is_affine = as_affine(&placement.plane, item.bounds).is_some();
            if !coats.is_empty() {
                markup.push(&self.strips_under(picture, index, placement));
                markup.append(self.coats(&coats, picture.items().get(end), placement)?);
            } else if !can_say(item, is_affine) {
                let bounds = outline::bounds(&seen);
                markup.append(self.embed_item(picture, index, placement, bounds)?);
            } else if let Some(plane) = outline::within(&placement.plane, item.transform()) {
                markup.append(self.item(item, Placement { plane, ..placement })?);
            }
        }
        Ok(markup)
    }

    fn embed_item(
        &mut self,
        picture: &Picture,
        index: usize,
        placement: Placement<'_>,
        bounds: Rect,
    ) -> Result<Markup, Error> {
        let plane = &placement.plane;
        let item = &picture.items()[index];

        // The hole that a box leaves in its shadow must stay as sharp as the box.
        if let ItemKind::Fill(shape, paint @ Paint::Shadow(_)) = &item.kind
            && item.transform.is_none()
            && shape.as_rect().is_none()
        {
            let whole = Picture::filled(item.bounds, Brush(paint.clone()));
            let mut markup =
                Markup::new(self.embed_picture(whole, plane, bounds)?, BlendMode::Normal);
            self.clip(&mut markup, &shape.to_shape(), placement);
            return Ok(markup);
        }

        // A group's blend mode stays out of its picture, which has no backdrop.
        let text = self.embed_picture(picture.with_only(index..index + 1), plane, bounds)?;
        match &item.kind {
            ItemKind::Group(group) => Ok(Markup::new(text, group.effects.blend)),
            _ => Ok(Markup::new(text, BlendMode::Normal)),
        }
    }

    /// `placement` is that of the item's own coordinates.
    pub(super) fn item(&mut self, item: &Item, placement: Placement<'_>) -> Result<Markup, Error> {
        let bounds = item.transform().inverse().transform_rect_bbox(item.bounds);
        let map = as_affine(&placement.plane, bounds);

        let text = match (&item.kind, map) {
            (ItemKind::Group(group), _) => return descend(|| self.group(group, placement)),
            (ItemKind::Fill(Geometry::Stroked(stroked), paint), Some(map))
                if keeps_pen(stroked, map) =>
            {
                stroke(
                    stroked,
                    map,
                    &self.paint("stroke", paint, bounds, placement)?,
                )
            }
            (ItemKind::Fill(geometry, paint), _) => {
                let paint = self.paint("fill", paint, bounds, placement)?;
                placement.shape(&geometry.to_shape(), "fill-rule", &paint)
            }
            (ItemKind::Text(text, Paint::Solid(color)), Some(map)) => {
                self.glyphs(text, map, *color, placement.limit())
            }
            (ItemKind::Text(text, paint), _) => {
                let paint = self.paint("fill", paint, bounds, placement)?;
                placement.shape(&outline_of(text).into(), "fill-rule", &paint)
            }
        };

        self.bytes_written += text.len();
        Ok(Markup::new(text, BlendMode::Normal))
    }

    fn group(&mut self, group: &Group, placement: Placement<'_>) -> Result<Markup, Error> {
        let mut content = self.items(&group.picture, group.picture.all(), placement)?;

        if let Some(clip) = &group.clip {
            let is_idle =
                matches!(clip, Geometry::Box(own) if own.contains_rect(group.picture.bounds()));
            if !is_idle {
                self.clip(&mut content, &clip.to_shape(), placement);
            }
        }
        self.with_effects(content, &group.effects, placement)
    }

    pub(super) fn clip(&mut self, content: &mut Markup, shape: &Shape, placement: Placement<'_>) {
        if !content.is_empty() {
            let element = placement.shape(shape, "clip-rule", "");
            self.bytes_written += element.len();
            content.clip(&self.definitions.define("clipPath", "", &element));
        }
    }

    /// Applies the effects that come after a clip.
    pub(super) fn with_effects(
        &mut self,
        content: Markup,
        effects: &Effects,
        placement: Placement<'_>,
    ) -> Result<Markup, Error> {
        if !effects.isolates() || content.is_empty() {
            return Ok(content);
        }

        let mut attributes = String::new();
        if let Some(mask) = &effects.mask {
            let picture = &mask.picture;
            let shapes = if has_operator(picture) {
                self.embed_picture(picture.clone(), &placement.plane, placement.limit())?
            } else {
                self.items(picture, picture.all(), placement)?.isolated()
            };

            let mode = match mask.mode {
                MaskMode::Alpha => markup::BY_ALPHA,
                MaskMode::Luminance => "",
                MaskMode::LinearLuminance => " color-interpolation=\"linearRGB\"",
            };
            attributes += &self.definitions.mask(placement.limit(), mode, &shapes);
        }
        attributes += &markup::opacity_attribute("opacity", effects.opacity);

        let text = markup::group(&attributes, &content.isolated());
        Ok(Markup::new(text, effects.blend))
    }

    /// Each outline is defined once, and used wherever it stands.
    fn glyphs(&mut self, text: &Text, map: Affine, color: u32, limit: Rect) -> String {
        let mut uses = String::new();
        let mut first = None;

        let seen = map.inverse().transform_rect_bbox(limit);
        text.for_each_meeting(seen, |glyph| {
            let path = Affine::scale(UNITS_PER_EM) * &glyph.outline.path;
            let data = format!(" d=\"{}\"", markup::path_data(&path, 1.0));
            let id = self.definitions.define("path", &data, "");

            let step = glyph.origin - *first.get_or_insert(glyph.origin);
            let Vec2 { x, y } = (step * UNITS_PER_EM / text.size).round();
            uses += &format!("<use href=\"#{id}\"");
            for (name, value) in [("x", x), ("y", y)] {
                if value != 0.0 {
                    uses += &format!(" {name}=\"{value}\"");
                }
            }
            uses += "/>\n";
        });

        let origin = first.unwrap_or_default().to_vec2();
        let to_canvas = map * Affine::scale(text.size / UNITS_PER_EM).with_translation(origin);
        let transform = format!(" transform=\"{}\"", markup::matrix(to_canvas));
        markup::group(&(transform + &color_attributes("fill", color)), &uses)
    }

    /// The attributes for a paint that SVG [can say](can_say), on a shape within `bounds`.
    fn paint(
        &mut self,
        property: &str,
        paint: &Paint,
        bounds: Rect,
        placement: Placement<'_>,
    ) -> Result<String, Error> {
        // The bounds of a turned item are wider here than where it was found to be affine.
        let middle = Rect::from_center_size(bounds.center(), (0.0, 0.0));
        let map = as_affine(&placement.plane, middle).unwrap_or_default();

        let id = match paint {
            Paint::Solid(color) => return Ok(color_attributes(property, *color)),
            Paint::Gradient(ramp) => {
                gradient::define(&ramp.to_gradient(), map, &mut self.definitions)
            }
            Paint::Pattern(pattern) => descend(|| self.pattern(pattern, map))?,
            _ => unreachable!("any other paint is embedded"),
        };
        Ok(format!(" {property}=\"url(#{id})\""))
    }

    fn pattern(&mut self, pattern: &Pattern, map: Affine) -> Result<String, Error> {
        // The cell is written about as large as it shows, so that rounding does it no harm.
        let to_canvas = map * pattern.transform;
        let lengths = axis_lengths(to_canvas);
        let zoom = lengths.x.max(lengths.y);
        let to_tile = Affine::scale(zoom).pre_translate(-pattern.cell.origin().to_vec2());
        let tile = (pattern.cell.size() * zoom).to_rect();

        let mut content = String::new();
        if let Some(plane) = outline::within(&outline::canvas(), to_tile) {
            let (min, max) = corners(tile);
            let window = &ConvexPolygon::rectangle(min, max);
            let picture = &pattern.picture;
            let items = self.items(picture, picture.all(), Placement { plane, window })?;
            content = items.isolated();
        }

        let attributes = format!(
            " width=\"{}\" height=\"{}\" patternUnits=\"userSpaceOnUse\" patternTransform=\"{}\"",
            Factor(tile.width()),
            Factor(tile.height()),
            markup::matrix(to_canvas * to_tile.inverse()),
        );
        Ok(self.definitions.define("pattern", &attributes, &content))
    }
}

/// Whether SVG can say an item, if not all of a group's own items.
pub(super) fn can_say(item: &Item, is_affine: bool) -> bool {
    match &item.kind {
        ItemKind::Group(group) => group.effects.filters.is_empty() && !has_operator(&group.picture),
        ItemKind::Fill(_, paint) | ItemKind::Text(_, paint) => match paint {
            Paint::Solid(_) => true,
            Paint::Gradient(ramp) => is_affine && gradient::can_say(&ramp.to_gradient()),
            Paint::Pattern(pattern) => is_affine && is_all_vector(&pattern.picture),
            _ => false,
        },
    }
}

/// Whether nothing in a picture would be embedded under an affine map.
fn is_all_vector(picture: &Picture) -> bool {
    let is_vector = |item: &Item| match &item.kind {
        ItemKind::Group(group) => {
            let mask = group.effects.mask.as_ref().map(|mask| &mask.picture);
            can_say(item, true) && mask.into_iter().chain([&group.picture]).all(is_all_vector)
        }
        _ => can_say(item, true),
    };
    !has_operator(picture) && descend(|| picture.items().iter().all(is_vector))
}

/// Whether a picture treats its backdrop with a compositing operator that SVG lacks.
pub(super) fn has_operator(picture: &Picture) -> bool {
    let lets_one_out = |item: &Item| {
        let ItemKind::Group(group) = &item.kind else {
            return false;
        };
        blend_keyword(group.effects.blend).is_none()
            || group.effects.mix_before_operator().is_some()
            || (!group.effects.isolates() && has_operator(&group.picture))
    };
    picture.blends() && descend(|| picture.items().iter().any(lets_one_out))
}

fn outline_of(text: &Text) -> BezPath {
    let mut path = BezPath::new();
    text.for_each_meeting(EVERYWHERE, |glyph| {
        let placement = Affine::scale(text.size).with_translation(glyph.origin.to_vec2());
        path.extend(placement * &glyph.outline.path);
    });
    path
}

/// Whether a stroke is still one of SVG's under a map, which must then leave a round pen round.
fn keeps_pen(stroked: &StrokedPath, map: Affine) -> bool {
    const NOISE: f64 = 1e-9;

    let [a, b, c, d, ..] = map.as_coeffs();
    let lengths = axis_lengths(map);
    let is_similarity = (lengths.x - lengths.y).abs() < NOISE && (a * c + b * d).abs() < NOISE;

    let near = Rect::ZERO.inflate(FURTHEST_STROKE, FURTHEST_STROKE);
    is_similarity
        && stroked.stroke().start_cap == stroked.stroke().end_cap
        && near.contains_rect(map.transform_rect_bbox(stroked.bounds()))
}

fn stroke(stroked: &StrokedPath, map: Affine, paint: &str) -> String {
    let pen = stroked.stroke();
    let zoom = axis_lengths(map).x;
    let scaled = |length: f64| Factor(length * zoom).to_string();

    let mut attributes = format!(
        " fill=\"none\"{paint} stroke-width=\"{}\"",
        scaled(pen.width)
    );
    match pen.start_cap {
        Cap::Butt => {}
        Cap::Round => attributes += " stroke-linecap=\"round\"",
        Cap::Square => attributes += " stroke-linecap=\"square\"",
    }
    match pen.join {
        Join::Miter if pen.miter_limit == DEFAULT_MITER_LIMIT => {}
        Join::Miter => attributes += &format!(" stroke-miterlimit=\"{}\"", Factor(pen.miter_limit)),
        Join::Round => attributes += " stroke-linejoin=\"round\"",
        Join::Bevel => attributes += " stroke-linejoin=\"bevel\"",
    }

    if !pen.dash_pattern.is_empty() {
        let dashes: Vec<String> = pen.dash_pattern.iter().map(|&dash| scaled(dash)).collect();
        attributes += &format!(" stroke-dasharray=\"{}\"", dashes.join(" "));
        if pen.dash_offset != 0.0 {
            attributes += &format!(" stroke-dashoffset=\"{}\"", scaled(pen.dash_offset));
        }
    }
    markup::path(&(map * stroked.path()), &attributes)
}
