//! Sets a diagram's labels where they hide least, with a line to what each names.

use multiplane_raster::geometry::sin_cos_degrees;
use multiplane_raster::kurbo::{Line, Point, Rect, Shape as _, Size, Stroke};
use multiplane_raster::{Color, PictureBuilder, Scene, Shape};

use crate::{Error, Options, Page};

/// A longer name is cut short.
const LONGEST: usize = 22;

pub(super) struct Label {
    pub text: String,
    pub anchor: Point,
    pub color: Color,
}

/// The labels as a page, each at its corner.
fn page(labels: &[Label], corners: &[Point], [width, height]: [u32; 2]) -> Result<Page, Error> {
    let mut markup = "<!DOCTYPE html><style>div { position: absolute; padding: 1px 5px; border: 1px solid; border-radius: 5px; background: #fff; color: #1f2328; font: 13px/16px sans-serif; white-space: pre }</style>".to_owned();
    for (label, corner) in labels.iter().zip(corners) {
        let text: String = label
            .text
            .chars()
            .take(LONGEST)
            .chain(label.text.chars().nth(LONGEST).map(|_| '…'))
            .collect();
        let [r, g, b, _] = label.color.0.map(|channel| channel * 255.0);
        markup += &format!(
            "<div style='left: {}px; top: {}px; border-color: rgb({r} {g} {b})'>{}</div>",
            corner.x,
            corner.y,
            text.replace('&', "&amp;").replace('<', "&lt;")
        );
    }
    let mut options = Options::default();
    (options.width, options.height) = (width, height);
    Ok(Page::from_markup(&markup, "labels.html", &options)?)
}

/// The scene of the labels. Their lines go into `lines`. `obstacles` are better left uncovered.
pub(super) fn lay_out(
    labels: &[Label],
    obstacles: &[Rect],
    size: [u32; 2],
    lines: &mut PictureBuilder,
) -> Result<Scene, Error> {
    let measured = page(labels, &vec![Point::ZERO; labels.len()], size)?.inspect(0.0)?;
    let sizes = measured
        .elements()
        .iter()
        .filter(|element| element.tag == "div")
        .filter_map(|element| Some(element.placement.as_ref()?.size));
    let (canvas, mut placed) = (
        Size::new(size[0].into(), size[1].into()).to_rect(),
        Vec::<Rect>::new(),
    );
    for (label, size) in labels.iter().zip(sizes) {
        let candidate = |(gap, degrees): (f64, f64)| {
            let (sin, cos) = sin_cos_degrees(degrees);
            let rect = Rect::from_center_size(
                label.anchor
                    + (
                        sin * (size.width / 2.0 + gap),
                        -cos * (size.height / 2.0 + gap),
                    ),
                size,
            )
            .round();
            let overlap = |other: &Rect| rect.inflate(3.0, 3.0).intersect(*other).area();
            let anchors = labels
                .iter()
                .filter(|other| rect.inflate(7.0, 7.0).contains(other.anchor))
                .count();
            let clashes = placed.iter().map(overlap).sum::<f64>()
                + (rect.area() - rect.intersect(canvas).area())
                + 50.0 * anchors as f64;
            (
                rect,
                100.0 * clashes
                    + gap
                    + 40.0 * obstacles.iter().map(overlap).fold(0.0, f64::max) / rect.area(),
            )
        };
        let places = [11.0, 20.0, 34.0, 52.0, 76.0, 105.0]
            .into_iter()
            .flat_map(|gap| (0..12).map(move |step| (gap, f64::from(step * 30))));
        let Some((rect, _)) = places.map(candidate).min_by(|a, b| a.1.total_cmp(&b.1)) else {
            continue;
        };
        lines.fill(
            Shape::stroke(
                &Line::new(label.anchor, rect.center()).to_path(0.1),
                &Stroke::new(1.0),
            ),
            label.color,
        );
        placed.push(rect);
    }
    Ok(page(
        labels,
        &placed.iter().map(Rect::origin).collect::<Vec<_>>(),
        size,
    )?
    .scene_at(0.0)?
    .clone())
}
