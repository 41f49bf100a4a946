//! Solid and dashed borders. Sides and corners are counted clockwise, from the top and the top left.

use multiplane::raster::kurbo::{BezPath, Cap, Insets, Line, Point, Rect, Shape as _, Stroke};
use multiplane::raster::{BlendMode, Color, Effects, PictureBuilder, RoundedBox, Shape};

use crate::item::{self, Item};
use crate::primitive::grown;

/// WebRender's dashes and gaps are at most so many times as long as the border is wide.
const DASH_PER_WIDTH: f64 = 3.0;

pub(crate) fn draw(item: Item<'_>, builder: &mut PictureBuilder) {
    assert_eq!(item.text("border-type"), Some("normal"));

    let widths = item.numbers("width").expect("a border has a width");
    let [top, right, bottom, left] = for_each_side(&widths);
    let widths = Insets::new(left, top, right, bottom);

    let colors: Vec<Color> = item.list("color").iter().map(item::color).collect();
    let colors = for_each_side(&colors);

    let outer = item.rounded(item.bounds(), "radius");
    match item.text("style") {
        Some("solid") => solid(outer, widths, colors, builder),
        Some("dashed") => {
            let is_plain = !outer.is_rounded() && widths == Insets::uniform(top);
            assert!(is_plain, "only square, even dashed borders are supported");
            dashed(outer.rect(), top, colors, builder);
        }
        other => panic!("the border style {other:?} is not supported"),
    }
}

fn for_each_side<T: Copy>(values: &[T]) -> [T; 4] {
    std::array::from_fn(|side| values[side % values.len()])
}

fn corners(rect: Rect) -> [Point; 4] {
    [
        Point::new(rect.x0, rect.y0),
        Point::new(rect.x1, rect.y0),
        Point::new(rect.x1, rect.y1),
        Point::new(rect.x0, rect.y1),
    ]
}

fn solid(outer: RoundedBox, widths: Insets, colors: [Color; 4], builder: &mut PictureBuilder) {
    let ring = Shape::ring(outer, grown(outer, -widths));
    if colors == [colors[0]; 4] {
        builder.fill(ring, colors[0]);
        return;
    }

    // Colours meet on the lines from the outer corners through the inner ones, which run on until
    // two of them cross.
    let rect = outer.rect();
    let reach = f64::min(
        rect.width() / widths.x_value(),
        rect.height() / widths.y_value(),
    );
    let starts = corners(rect);
    let ends = corners(rect - widths * reach);

    // The sides are added, since one that is laid over another leaves a seam.
    builder.push_group(Effects::clipped(ring).with_isolate(true));
    for (side, color) in colors.into_iter().enumerate() {
        let next = (side + 1) % 4;
        let mut trapezoid = BezPath::new();
        trapezoid.move_to(starts[side]);
        trapezoid.line_to(starts[next]);
        trapezoid.line_to(ends[next]);
        trapezoid.line_to(ends[side]);

        builder.push_group(Effects::default().with_blend(BlendMode::PlusLighter));
        builder.fill(trapezoid, color);
        builder.pop();
    }
    builder.pop();
}

/// The corners are filled. Between them, a side starts and ends with half a dash.
fn dashed(rect: Rect, width: f64, colors: [Color; 4], builder: &mut PictureBuilder) {
    let corners = corners(rect.inset(-width / 2.0));
    for (side, color) in colors.into_iter().enumerate() {
        let corner = corners[side];
        builder.fill(Rect::from_center_size(corner, (width, width)), color);

        let next = corners[(side + 1) % 4];
        let past_corner = (next - corner).normalize() * width / 2.0;
        let line = Line::new(corner + past_corner, next - past_corner);

        let periods = (line.length() / (2.0 * DASH_PER_WIDTH * width)).ceil();
        let dash = line.length() / (2.0 * periods);
        let pen = Stroke::new(width)
            .with_caps(Cap::Butt)
            .with_dashes(dash / 2.0, [dash, dash]);
        builder.fill(Shape::stroked(line.to_path(0.0), &pen), color);
    }
}
