//! Sets a diagram's labels where they hide least, with a line to what each names.
//!
//! The labels are a small HTML page, laid out once to measure them and again in their places. Each
//! in turn tries a few rings of places around its anchor, and takes the one with the lowest cost.

use multiplane_raster::geometry::sin_cos_degrees;
use multiplane_raster::kurbo::{self, Line, Point, Rect, Shape as _, Stroke, Vec2};
use multiplane_raster::{Color, PictureBuilder, Scene, Shape};

use crate::picture::Size;
use crate::{Error, Options, Page};

const STYLE: &str = "div { position: absolute; padding: 1px 5px; border: 1px solid; \
    border-radius: 5px; background: #fff; color: #1f2328; font: 13px/16px sans-serif; white-space: pre }";

/// A longer name is cut short.
const MAX_CHARACTERS: usize = 22;

/// The distances from its anchor that a label tries. Each is also the cost of going so far.
const GAPS: [f64; 6] = [11.0, 20.0, 34.0, 52.0, 76.0, 105.0];
const DEGREES_BETWEEN_PLACES: usize = 30;

/// The cost of each square pixel that lies on another label or off the canvas. It outweighs any gap.
const CLASH_COST: f64 = 100.0;
/// Covering an anchor counts as a clash of this area.
const ANCHOR_AREA: f64 = 50.0;
/// The cost of lying wholly on an obstacle, which is worth a middling gap.
const OBSTACLE_COST: f64 = 40.0;

/// The room that a label wants between itself and a label or an obstacle, and an anchor.
const CLEARANCE: f64 = 3.0;
const ANCHOR_CLEARANCE: f64 = 7.0;

pub(super) struct Label {
    pub text: String,
    pub anchor: Point,
    pub color: Color,
}

impl Label {
    fn to_html(&self, corner: Point) -> String {
        let mut text: String = self.text.chars().take(MAX_CHARACTERS).collect();
        if text.len() < self.text.len() {
            text.push('…');
        }
        let text = text.replace('&', "&amp;").replace('<', "&lt;");

        let Point { x, y } = corner;
        let [r, g, b, _] = self.color.0.map(|channel| channel * 255.0);
        format!("<div style='left: {x}px; top: {y}px; border-color: rgb({r} {g} {b})'>{text}</div>")
    }
}

/// The scene of the labels. Their lines go into `lines`. `obstacles` are better left uncovered.
pub(super) fn lay_out(
    labels: &[Label],
    obstacles: &[Rect],
    canvas: Size,
    lines: &mut PictureBuilder,
) -> Result<Scene, Error> {
    let mut board = Board {
        canvas: kurbo::Size::new(canvas.width.into(), canvas.height.into()).to_rect(),
        labels,
        obstacles,
        placed: Vec::new(),
    };

    for (label, size) in labels.iter().zip(measure(labels, canvas)?) {
        let rect = board.best_place(label.anchor, size);
        board.placed.push(rect);

        let leader = Line::new(label.anchor, rect.center()).to_path(0.1);
        lines.fill(Shape::stroke(&leader, &Stroke::new(1.0)), label.color);
    }

    let corners: Vec<Point> = board.placed.iter().map(Rect::origin).collect();
    Ok(page(labels, &corners, canvas)?.scene_at(0.0)?.clone())
}

/// The labels as a page, each at its corner.
fn page(labels: &[Label], corners: &[Point], canvas: Size) -> Result<Page, Error> {
    let mut markup = format!("<!DOCTYPE html><style>{STYLE}</style>");
    for (label, &corner) in labels.iter().zip(corners) {
        markup += &label.to_html(corner);
    }

    let mut options = Options::default();
    options.width = canvas.width;
    options.height = canvas.height;
    Ok(Page::from_markup(&markup, "labels.html", &options)?)
}

fn measure(labels: &[Label], canvas: Size) -> Result<Vec<kurbo::Size>, Error> {
    let inspection = page(labels, &vec![Point::ZERO; labels.len()], canvas)?.inspect(0.0)?;

    let mut sizes = Vec::new();
    for element in inspection.elements() {
        if element.tag == "div"
            && let Some(placement) = &element.placement
        {
            sizes.push(placement.size);
        }
    }
    Ok(sizes)
}

/// What the next label has to keep clear of.
struct Board<'a> {
    canvas: Rect,
    labels: &'a [Label],
    obstacles: &'a [Rect],
    placed: Vec<Rect>,
}

impl Board<'_> {
    fn best_place(&self, anchor: Point, size: kurbo::Size) -> Rect {
        let mut best = Rect::from_center_size(anchor, size);
        let mut lowest_cost = f64::INFINITY;

        for gap in GAPS {
            for degrees in (0..360).step_by(DEGREES_BETWEEN_PLACES) {
                let (sin, cos) = sin_cos_degrees(degrees.into());
                let offset = Vec2::new(
                    sin * (size.width / 2.0 + gap),
                    -cos * (size.height / 2.0 + gap),
                );
                let rect = Rect::from_center_size(anchor + offset, size).round();

                let cost = self.cost(rect, gap);
                if cost < lowest_cost {
                    best = rect;
                    lowest_cost = cost;
                }
            }
        }
        best
    }

    fn cost(&self, rect: Rect, gap: f64) -> f64 {
        let cleared = rect.inflate(CLEARANCE, CLEARANCE);
        let overlap = |other: &Rect| cleared.intersect(*other).area();

        let on_labels: f64 = self.placed.iter().map(overlap).sum();
        let off_canvas = rect.area() - rect.intersect(self.canvas).area();
        let reach = rect.inflate(ANCHOR_CLEARANCE, ANCHOR_CLEARANCE);
        let is_covered = |label: &&Label| reach.contains(label.anchor);
        let anchors = self.labels.iter().filter(is_covered).count();
        let clashes = on_labels + off_canvas + ANCHOR_AREA * anchors as f64;

        let on_obstacle = self.obstacles.iter().map(overlap).fold(0.0, f64::max);
        CLASH_COST * clashes + gap + OBSTACLE_COST * on_obstacle / rect.area()
    }
}
