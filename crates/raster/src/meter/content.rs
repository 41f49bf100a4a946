//! The price of painting a picture's items.
//!
//! Some work is the same at any size, some grows with the length of edges, and some with area. Kept
//! apart, the three give the price at every scale, so a part that shows whole is priced only once.
//! Of one that the window cuts, only the items that show are looked at.

use std::ops::{Add, AddAssign};

use kurbo::{Affine, Point, Rect};

use crate::content::{Geometry, Group, Item, ItemKind, Paint, Part, Text};
use crate::filter::Plan;
use crate::paint::Ramp;
use crate::path::rough_length;
use crate::stack::descend;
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
/// Any blend mode but the normal one.
const BLEND: f64 = 5.0;
const COLOR_FILTER: f64 = 2.0;
const BLUR: f64 = 10.0;

/// With more dashes and gaps than about this, a stroke is solid.
const MOST_DASHES: f64 = 200_000.0;

/// Pictures that hold one another twice can double their items at each level. One that comes to
/// more than this many is priced whole, since finding which of them show could take for ever.
const MOST_SEARCHED: f64 = 4e6;

/// A path is priced by its whole length if that is at most this many times the width and the
/// height of what shows. The outline of a stroked circle is four times.
const LONGEST_UNPRESSED: f64 = 8.0;

/// How far a blur reads at the most, in pixels. A wider one is drawn at a lower resolution.
const FILTER_MARGIN: f64 = 48.0;

/// The price of some content, as a function of its scale.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Work {
    fixed: f64,
    /// At a pixel to the unit.
    by_length: f64,
    /// Likewise.
    by_area: f64,
}

impl Add for Work {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            fixed: self.fixed + other.fixed,
            by_length: self.by_length + other.by_length,
            by_area: self.by_area + other.by_area,
        }
    }
}

impl AddAssign for Work {
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl Work {
    fn fixed(fixed: f64) -> Self {
        Self {
            fixed,
            ..Self::default()
        }
    }

    fn by_area(by_area: f64) -> Self {
        Self {
            by_area,
            ..Self::default()
        }
    }

    /// The price when areas are `ratio` times as large.
    pub(super) fn magnified(self, ratio: f64) -> Self {
        Self {
            fixed: self.fixed,
            by_length: self.by_length * ratio.sqrt(),
            by_area: self.by_area * ratio,
        }
    }

    pub(super) fn units(self) -> f64 {
        self.fixed + self.by_length + self.by_area
    }

    /// Whether it is of so little that finding which of it shows would not be worth the time.
    pub(super) fn is_of_few_items(self) -> bool {
        self.fixed <= 32.0 * ITEM
    }
}

/// The price of all of a part.
pub(super) fn of_whole_part(picture: &Picture, part: &Part) -> Work {
    *part.work.get_or_init(|| {
        let mut work = Work::default();
        for item in &picture.items()[part.items.clone()] {
            work += of_item(item, item.bounds);
        }
        work
    })
}

/// The price of what lies within `seen` of a part.
pub(super) fn of_part(picture: &Picture, part: &Part, seen: Rect) -> Work {
    if seen.contains_rect(part.bounds) {
        return of_whole_part(picture, part);
    }

    let mut work = Work::default();
    picture.for_each_meeting(part.items.clone(), seen, |index| {
        let item = &picture.items()[index];
        work += of_item(item, seen.intersect(item.bounds));
    });
    work
}

fn of_picture(picture: &Picture, seen: Rect) -> Work {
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
fn of_item(item: &Item, shown: Rect) -> Work {
    let own_bounds = match &item.kind {
        ItemKind::Fill(..) if item.transform.is_none() => item.bounds,
        ItemKind::Fill(geometry, _) => geometry.bounds(),
        ItemKind::Text(text, _) => text.bounds,
        ItemKind::Group(group) => group.reach,
    };

    let mut own_shown = own_bounds;
    if shown != item.bounds {
        own_shown = own_bounds.intersect(item.transform().inverse().transform_rect_bbox(shown));
    }

    let mut work = match &item.kind {
        ItemKind::Fill(geometry, paint) => of_fill(geometry, paint, own_shown),
        ItemKind::Text(text, paint) => of_text(text, paint, own_shown),
        ItemKind::Group(group) => of_group(group, own_shown),
    };
    if let Some(transform) = &item.transform {
        work = work.magnified(area_ratio(**transform, own_shown, shown));
    }
    work + Work::fixed(ITEM)
}

/// How many times as large `map` makes areas, where no more than `shown` of the image of `seen`
/// is drawn. A slanted map needs that bound, since `seen` is then far larger than what shows.
pub(super) fn area_ratio(map: Affine, seen: Rect, shown: Rect) -> f64 {
    map.determinant().abs().min(shown.area() / seen.area())
}

fn of_fill(geometry: &Geometry, paint: &Paint, shown: Rect) -> Work {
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
    work + of_paint(paint, area)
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
                by_area: 0.0,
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
                by_area: 0.0,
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

/// The price of shading and blending `area`.
fn of_paint(paint: &Paint, area: f64) -> Work {
    let pattern = match paint {
        Paint::Solid(_) => return Work::by_area(SOLID * area),
        Paint::Gradient(ramp) => return of_gradient(ramp, area),
        Paint::Image(_) => return Work::by_area(IMAGE * area),
        Paint::Shadow(_) => return Work::by_area(SHADOW * area),
        Paint::Pattern(pattern) => pattern,
    };

    // One cell is painted, or as much of it as the shape has room for.
    let cell = pattern.cell.abs();
    let ratio = pattern.transform.determinant().abs();
    let painted = of_picture(&pattern.picture, cell).magnified(ratio.min(area / cell.area()));
    painted + Work::by_area(IMAGE * area)
}

fn of_gradient(ramp: &Ramp, area: f64) -> Work {
    let side = area.sqrt();
    Work {
        fixed: 0.0,
        by_length: GRADIENT_EDGE * (ramp.edges_within(side) * side).min(area),
        by_area: GRADIENT * area,
    }
}

fn of_text(text: &Text, paint: &Paint, shown: Rect) -> Work {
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
        by_area: SOLID * glyphs * width * height,
    };
    masks + of_paint(paint, shown.area())
}

fn of_group(group: &Group, shown: Rect) -> Work {
    let effects = &group.effects;
    let mut work = match &group.filters {
        Some(plan) => of_filtered(group, plan, shown),
        None => of_picture(&group.picture, shown),
    };

    if effects.isolates() {
        work.by_area += compositing(effects.blend) * shown.area();
    }
    if let Some(clip) = &group.clip {
        work += of_outline(clip, shown);
    }
    if let Some(mask) = &effects.mask {
        work += of_picture(&mask.picture, shown) + Work::by_area(GROUP * shown.area());
    }
    work
}

fn of_filtered(group: &Group, plan: &Plan, shown: Rect) -> Work {
    let picture = &group.picture;
    let computed = plan.computed_for(shown);
    let read = plan.source_for(shown, 1.0).intersect(picture.bounds());
    let most_read = computed.inflate(FILTER_MARGIN, FILTER_MARGIN);
    let mut content =
        of_picture(picture, read).magnified(area_ratio(Affine::IDENTITY, read, most_read));

    for own in plan.pictures() {
        content += of_picture(own, own.bounds()).magnified(area_ratio(
            Affine::IDENTITY,
            own.bounds(),
            most_read,
        ));
    }
    content + Work::by_area(filtering(&group.effects.filters) * computed.area())
}

/// The price of each pixel of a group that is drawn apart from its backdrop.
pub(super) fn compositing(mode: BlendMode) -> f64 {
    match mode {
        BlendMode::Normal => GROUP + SOLID,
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
            Filter::Graph(graph) => COLOR_FILTER * graph.weight(),
            _ => COLOR_FILTER,
        };
    }
    price
}
