//! The price of painting a picture's items.
//!
//! A part that shows whole is priced only once, unless a filter or a pattern ties its price to how
//! it is drawn. Of one that the window cuts, only the items that show are looked at.

use kurbo::{Affine, Point, Rect, Size};

use super::window::{Window, area_ratio};
use super::work::{Dependence, Work};
use crate::affine::{axis_lengths, pixel_size};
use crate::content::{Geometry, Group, Item, ItemKind, Paint, Part, Pattern, Text};
use crate::filter::Plan;
use crate::paint::{LARGEST_CELL_SIDE, Ramp, SMALLEST_CELL_SIDE, cell_key, is_slow_blend};
use crate::path::rough_length;
use crate::stack::descend;
use crate::stroke::MOST_INTERVALS;
use crate::{BlendMode, Filter, Picture};

// Prices are in units, for each thing that is named, or for each pixel of it.

/// Finding an item and setting it up.
const ITEM: f64 = 150.0;
const GLYPH: f64 = 50.0;
/// Flattening and binning what leads to one point of a path.
const PATH_POINT: f64 = 40.0;
/// The same for a stroke, which has two sides and a join there.
const STROKE_POINT: f64 = 200.0;
/// A pixel of an edge's length.
const EDGE: f64 = 4.0;
/// A pixel within a stroke's bounds, most of which are passed over a tile at a time.
const STROKE_BOUNDS: f64 = 0.02;

pub(super) const SOLID: f64 = 0.2;
const GRADIENT: f64 = 2.5;
/// A pixel of a gradient that a sharp stop crosses, which takes many samples.
const GRADIENT_EDGE: f64 = 60.0;
const IMAGE: f64 = 1.5;
const SHADOW: f64 = 3.0;
/// Clearing a group's own tile, or applying a clip or a mask to it.
pub(super) const GROUP: f64 = 0.3;
/// A blend mode in vector code, and any other.
const BLEND: f64 = 2.0;
const SLOW_BLEND: f64 = 25.0;
const COLOR_FILTER: f64 = 2.0;
/// For each unit of a filter graph's weight.
const GRAPH_STEP: f64 = 4.0;
const BLUR: f64 = 10.0;

/// With more dashes and gaps than this, a stroke is solid even if its length was misjudged here.
const MOST_DASHES: f64 = 2.0 * MOST_INTERVALS;

/// Pictures that hold one another twice can double their items at each level. One that comes to
/// more than this many is priced whole, since finding which of them show could take for ever.
const MOST_SEARCHED: f64 = 4e6;

/// A path is priced by its whole length if that is at most this many times the width and the
/// height of what shows. The outline of a stroked circle is four times.
const LONGEST_UNPRESSED: f64 = 8.0;

/// How far a blur reads at the most, in pixels. A wider one is drawn at a lower resolution.
const FILTER_MARGIN: f64 = 48.0;

/// A pattern's cell has this many texels along each pixel, unless the two coincide.
const CELL_OVERSAMPLING: f64 = 2.0;

/// Whether a part is of so little that finding which of it shows would not be worth the time.
pub(super) fn is_of_few_items(picture: &Picture, part: &Part) -> bool {
    of_whole_part(picture, part).fixed <= 32.0 * ITEM
}

/// The price of all of a part.
fn of_whole_part(picture: &Picture, part: &Part) -> Work {
    *part.work.get_or_init(|| {
        let mut work = Work::default();
        for item in &picture.items()[part.items.clone()] {
            work += of_item(item, Window::new(item.bounds, None));
        }
        work
    })
}

/// The price of what is `seen` of a part.
pub(super) fn of_part(picture: &Picture, part: &Part, seen: Window<'_>) -> Work {
    if seen.rect.contains_rect(part.bounds) {
        let whole = of_whole_part(picture, part);
        let holds = match whole.dependence {
            Dependence::Nothing => true,
            Dependence::Map => seen.map == Affine::IDENTITY,
            Dependence::OtherItems => false,
        };
        if holds || seen.cells.is_none() {
            return whole;
        }
    }

    let mut work = Work::default();
    picture.for_each_meeting(part.items.clone(), seen.rect, |index| {
        let item = &picture.items()[index];
        work += of_item(item, seen.with(seen.rect.intersect(item.bounds)));
    });
    work
}

fn of_picture(picture: &Picture, seen: Window<'_>) -> Work {
    let mut work = Work::default();
    for part in picture.parts() {
        let whole = descend(|| of_whole_part(picture, part));
        if whole.fixed > MOST_SEARCHED * ITEM {
            work += whole;
        } else {
            work += descend(|| of_part(picture, part, seen));
        }
    }
    work
}

/// `shown` lies within the item's bounds.
fn of_item(item: &Item, shown: Window<'_>) -> Work {
    let own_bounds = match &item.kind {
        ItemKind::Fill(..) if item.transform.is_none() => item.bounds,
        ItemKind::Fill(geometry, _) => geometry.bounds(),
        ItemKind::Text(text, _) => text.bounds,
        ItemKind::Group(group) => group.reach,
    };

    let mut own = shown.with(own_bounds);
    if shown.rect != item.bounds {
        own.rect = own_bounds.intersect(item.transform().inverse().transform_rect_bbox(shown.rect));
    }

    let mut ratio = 1.0;
    if let Some(transform) = &item.transform {
        ratio = area_ratio(**transform, own.rect, shown.rect);
        own = own.through(**transform, ratio);
    }

    let work = match &item.kind {
        ItemKind::Fill(geometry, paint) => of_fill(geometry, paint, own),
        ItemKind::Text(text, paint) => of_text(text, paint, own),
        ItemKind::Group(group) => of_group(group, own),
    };
    let work = work.magnified(ratio);

    // One item whose size vanishes or overflows must not make the others free.
    if work.units().is_nan() {
        return Work::fixed(ITEM);
    }
    work + Work::fixed(ITEM)
}

fn of_fill(geometry: &Geometry, paint: &Paint, window: Window<'_>) -> Work {
    let shown = window.rect;
    let mut work = of_outline(geometry, shown);
    let mut area = shown.area();

    match geometry {
        Geometry::Stroked(stroked) => {
            work.by_area += STROKE_BOUNDS * area;
            area = area.min(work.by_length / EDGE * stroked.stroke().width / 2.0);
        }
        Geometry::Ring(ring) => {
            let hole = ring[1].inner_rect().intersect(shown);
            work.by_area += STROKE_BOUNDS * area;
            area = (area - hole.area()).max(0.0);
        }
        Geometry::Box(_) | Geometry::Path(..) => {}
    }
    work + of_paint(paint, area, window)
}

/// The price of finding which pixels a shape covers.
fn of_outline(geometry: &Geometry, shown: Rect) -> Work {
    match geometry {
        Geometry::Box(_) | Geometry::Ring(_) => Work {
            // Each tile that a thin box touches sets it up again.
            by_length: shown.width() + shown.height(),
            ..Work::default()
        },
        Geometry::Path(path, _) => {
            let points = path.points();

            // Measuring again means fetching its points from memory.
            let mut length = path.rough_length();
            if length.is_nan() || length > LONGEST_UNPRESSED * (shown.width() + shown.height()) {
                length = length_within(points.len(), |index| Some(points[index]), shown);
            }

            Work {
                fixed: PATH_POINT * points.len() as f64,
                by_length: EDGE * length,
                ..Work::default()
            }
        }
        Geometry::Stroked(stroked) => {
            let elements = stroked.path().elements();
            let point = |index: usize| elements[index].end_point();
            let width = stroked.stroke().width;
            let reach = shown.inflate(width, width);

            let length = length_within(elements.len(), point, reach);

            let mut joints = elements.len() as f64;
            let dashes = &stroked.stroke().dash_pattern;
            if !dashes.is_empty() {
                let whole = length_within(elements.len(), point, stroked.bounds());
                let periods = whole / dashes.iter().sum::<f64>();
                let count = periods * dashes.len() as f64;
                if (0.0..=MOST_DASHES).contains(&count) {
                    joints += count;
                }
            }

            // A joint has two edges across the stroke.
            let across = joints * width.min(shown.size().max_side());
            Work {
                fixed: STROKE_POINT * joints,
                by_length: 2.0 * EDGE * (length + across),
                ..Work::default()
            }
        }
    }
}

/// The [`rough_length`] of a line through `count` points, where it is pressed into `window`.
fn length_within(count: usize, point: impl Fn(usize) -> Option<Point>, window: Rect) -> f64 {
    let press = |point: Point| {
        let x = point.x.max(window.x0).min(window.x1);
        let y = point.y.max(window.y0).min(window.y1);
        Point::new(x, y)
    };
    rough_length(count, |index| point(index).map(press))
}

/// The price of shading and blending `area` of a window.
fn of_paint(paint: &Paint, area: f64, window: Window<'_>) -> Work {
    match paint {
        Paint::Solid(_) => Work::by_area(SOLID * area),
        Paint::Gradient(ramp) => of_gradient(ramp, area),
        Paint::Image(_) => Work::by_area(IMAGE * area),
        Paint::Shadow(_) => Work::by_area(SHADOW * area),
        Paint::Pattern(pattern) => of_pattern(pattern, area, window),
    }
}

fn of_pattern(pattern: &Pattern, area: f64, window: Window<'_>) -> Work {
    let cell = pattern.cell.abs();
    let lengths = CELL_OVERSAMPLING * axis_lengths(window.map * pattern.transform);
    let texels = Size::new(cell.width() * lengths.x, cell.height() * lengths.y).ceil();
    let fine = texels.max(Size::new(SMALLEST_CELL_SIDE, SMALLEST_CELL_SIDE));
    let sampling = Work::by_area(IMAGE * area).depending_on(Dependence::OtherItems);

    // A cell is painted whole for its first use. One too large to keep is painted where it shows.
    let largest = LARGEST_CELL_SIDE * LARGEST_CELL_SIDE;
    let is_too_large = texels.area() > largest;
    let key = cell_key(pattern, texels);
    let is_new = window.cells.is_none_or(|cells| cells.insert(key));
    let painted = match (is_too_large, is_new) {
        (false, true) => fine.area(),
        (false, false) => return sampling,
        (true, true) => largest.max(area * window.ratio),
        (true, false) => area * window.ratio,
    };

    let zoom = Affine::scale_non_uniform(fine.width / cell.width(), fine.height / cell.height());
    let own = Window::new(cell, window.cells).through(zoom, fine.area() / cell.area());
    let own = own.magnified(painted / fine.area());

    let content = of_picture(&pattern.picture, own) + Work::by_area(GROUP * cell.area());
    sampling + content.magnified(own.ratio / window.ratio)
}

fn of_gradient(ramp: &Ramp, area: f64) -> Work {
    let side = area.sqrt();
    Work {
        by_length: GRADIENT_EDGE * (ramp.edges_within(side) * side).min(area),
        ..Work::by_area(GRADIENT * area)
    }
}

fn of_text(text: &Text, paint: &Paint, window: Window<'_>) -> Work {
    let shown = window.rect;
    let mut glyphs = 0.0;
    if shown == text.bounds {
        glyphs = text.len() as f64;
    } else {
        text.for_each_meeting(shown, |_| glyphs += 1.0);
    }

    // Glyphs may all lie on one another, so the bounds of the run say too little.
    let size = text.size.abs();
    let width = (size / 2.0).min(shown.width());
    let height = size.min(shown.height());
    let masks = Work {
        fixed: GLYPH * glyphs,
        by_length: glyphs * (width + height),
        ..Work::by_area(SOLID * glyphs * width * height)
    };
    masks + of_paint(paint, shown.area(), window)
}

fn of_group(group: &Group, shown: Window<'_>) -> Work {
    let effects = &group.effects;
    let area = shown.rect.area();
    let mut work = match &group.filters {
        Some(plan) => of_filtered(group, plan, shown),
        None => of_picture(&group.picture, shown),
    };

    if effects.isolates() {
        work.by_area += compositing(effects.blend) * area;
    }
    if let Some(clip) = &group.clip {
        work += of_outline(clip, shown.rect);
    }
    if let Some(mask) = &effects.mask {
        work += of_picture(&mask.picture, shown) + Work::by_area(GROUP * area);
    }
    work
}

fn of_filtered(group: &Group, plan: &Plan, shown: Window<'_>) -> Work {
    let per_pixel = filtering(&group.effects.filters);
    if plan.only_recolors() {
        return of_picture(&group.picture, shown) + Work::by_area(per_pixel * shown.rect.area());
    }

    let window = shown.aligned();
    let pixel = pixel_size(window.map);
    let computed = plan.computed_for(window.rect, pixel);
    let mut work = Work::by_area(per_pixel * computed.area());

    // What lies further away is painted at a lower resolution, in about as many pixels.
    let most_read = computed.inflate(FILTER_MARGIN * pixel.x, FILTER_MARGIN * pixel.y);
    let of_input = |picture: &Picture, read: Rect| {
        let ratio = area_ratio(Affine::IDENTITY, read, most_read);
        of_picture(picture, window.with(read).magnified(ratio)).magnified(ratio)
    };

    let read = plan.source_for(computed, pixel.x.max(pixel.y));
    work += of_input(&group.picture, read.intersect(group.picture.bounds()));
    for own in plan.pictures() {
        work += of_input(own, own.bounds());
    }
    let work = work.magnified(window.ratio / shown.ratio);
    work.depending_on(Dependence::Map)
}

/// The price of each pixel of a group that is drawn apart from its backdrop.
pub(super) fn compositing(mode: BlendMode) -> f64 {
    match mode {
        BlendMode::Normal => GROUP + SOLID,
        _ if is_slow_blend(mode) => GROUP + SLOW_BLEND,
        _ => GROUP + BLEND,
    }
}

/// The price of each pixel that goes through `filters`.
pub(super) fn filtering(filters: &[Filter]) -> f64 {
    let mut price = 0.0;
    for filter in filters {
        price += match filter {
            Filter::Blur(_) => BLUR,
            Filter::DropShadow(..) => BLUR + IMAGE,
            Filter::Graph(graph) => GRAPH_STEP * graph.weight(),
            _ => COLOR_FILTER,
        };
    }
    price
}
