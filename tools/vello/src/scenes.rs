//! Seeded scenes of ordinary 2D work.

use std::f64::consts::TAU;
use std::sync::Arc;

use multiplane_raster::kurbo::{
    Affine, BezPath, Cap, Circle, Join, Point, Rect, RoundedRect, Shape, Stroke, Vec2,
};
use skrifa::MetadataProvider;
use skrifa::instance::{LocationRef, Size};

use crate::commands::{Command, Drawing, FONT, HEIGHT, Paint, Photo, Rgba, WIDTH};

type Build = fn(&mut Author);

pub const SCENES: [(&str, Build); 12] = [
    ("chart", chart),
    ("illustration", illustration),
    ("map", map),
    ("photos", photos),
    ("video", video),
    ("text", text),
    ("cards", cards),
    ("panels", panels),
    ("icons", icons),
    ("scatter", scatter),
    ("gradients", gradients),
    ("collage", collage),
];

const CANVAS: Rect = Rect::new(0.0, 0.0, WIDTH as f64, HEIGHT as f64);
const BLACK: Rgba = [0, 0, 0, 255];
const WHITE: Rgba = [255; 4];

/// A drawing on its way, and the random numbers for it.
pub struct Author {
    random: fastrand::Rng,
    drawing: Drawing,
}

pub fn build(scene: Build, seed: u64) -> Drawing {
    let mut author = Author {
        random: fastrand::Rng::with_seed(seed),
        drawing: Drawing::default(),
    };
    scene(&mut author);
    author.drawing
}

impl Author {
    fn add(&mut self, command: Command) {
        self.drawing.commands.push(command);
    }

    fn number(&mut self, from: f64, to: f64) -> f64 {
        from + self.random.f64() * (to - from)
    }

    fn point_in(&mut self, rect: Rect) -> Point {
        Point::new(self.number(rect.x0, rect.x1), self.number(rect.y0, rect.y1))
    }

    fn color(&mut self, alpha: u8) -> Rgba {
        let [red, green, blue] = [(); 3].map(|()| self.random.u8(20..236));
        [red, green, blue, alpha]
    }

    /// Points around a centre, each at its own distance.
    fn star(&mut self, center: Point, radius: f64, count: u32) -> Vec<Point> {
        let corner = |index| {
            let angle = TAU * f64::from(index) / f64::from(count);
            center + Vec2::from_angle(angle) * radius * self.number(0.5, 1.0)
        };
        (0..count).map(corner).collect()
    }

    /// A smooth closed curve through the points of a star.
    fn blob(&mut self, center: Point, radius: f64, count: u32) -> BezPath {
        let points = self.star(center, radius, count);
        let at = |index: usize| points[index % points.len()];

        let mut path = BezPath::new();
        path.move_to(at(1));
        for index in 1..=points.len() {
            let leaving = at(index) + (at(index + 1) - at(index - 1)) / 6.0;
            let arriving = at(index + 1) - (at(index + 2) - at(index)) / 6.0;
            path.curve_to(leaving, arriving, at(index + 1));
        }
        path.close_path();
        path
    }

    /// Waves of colour with some grain.
    fn photo(&mut self, width: u16, height: u16) -> Photo {
        let rates = [(); 3].map(|()| Vec2::new(self.number(0.0, 0.04), self.number(0.0, 0.04)));

        let mut bytes = Vec::new();
        for y in 0..height {
            for x in 0..width {
                for rate in rates {
                    let wave = rate.dot(Vec2::new(x.into(), y.into())).sin();
                    bytes.push((120.0 + 100.0 * wave) as u8 + self.random.u8(..24));
                }
                bytes.push(255);
            }
        }
        Photo {
            width,
            height,
            bytes,
        }
    }

    fn add_photos(&mut self, count: usize, width: u16, height: u16) {
        for _ in 0..count {
            let photo = self.photo(width, height);
            self.drawing.photos.push(photo);
        }
    }

    /// Random words that fill a line.
    fn line_of_text(&mut self, start: Point, width: f64, size: f64) -> Command {
        const LETTERS: &[u8] = b"eeeettaaooiinnsshrrdlcumwfgypbvkjxqzTASWI.,1234      ";

        let font = skrifa::FontRef::new(FONT).expect("a bundled font");
        let metrics = font.glyph_metrics(Size::new(size as f32), LocationRef::default());
        let mut glyphs = Vec::new();
        let mut pen = start;
        while pen.x + size < start.x + width {
            let letter = LETTERS[self.random.usize(..LETTERS.len())];
            let id = font.charmap().map(letter).unwrap_or_default();
            glyphs.push((id.to_u32(), pen));
            pen.x += f64::from(metrics.advance_width(id).unwrap_or_default());
        }

        Command::Glyphs {
            size,
            glyphs,
            color: BLACK,
        }
    }
}

fn polyline(points: impl IntoIterator<Item = Point>) -> BezPath {
    let mut path = BezPath::new();
    for point in points {
        if path.elements().is_empty() {
            path.move_to(point);
        } else {
            path.line_to(point);
        }
    }
    path
}

fn rounded(rect: Rect, radius: f64) -> BezPath {
    RoundedRect::from_rect(rect, radius).to_path(0.01)
}

/// The canvas, cut into equal cells.
fn grid(columns: u32, rows: u32) -> impl Iterator<Item = Rect> {
    let width = CANVAS.width() / f64::from(columns);
    let height = CANVAS.height() / f64::from(rows);

    (0..columns * rows).map(move |index| {
        let x = f64::from(index % columns) * width;
        let y = f64::from(index / columns) * height;
        Rect::from_origin_size((x, y), (width, height))
    })
}

/// The map that stretches a photo over a rectangle.
fn stretched(photo: &Photo, rect: Rect) -> Affine {
    let across = rect.width() / f64::from(photo.width);
    let down = rect.height() / f64::from(photo.height);
    Affine::scale_non_uniform(across, down).then_translate(rect.origin().to_vec2())
}

/// Eight stroked series of 1,000 points, and 200 long curves.
fn chart(author: &mut Author) {
    for _ in 0..200 {
        let mut path = BezPath::new();
        let [start, first, second, end] = [(); 4].map(|()| author.point_in(CANVAS));
        path.move_to(start);
        path.curve_to(first, second, end);

        let color = author.color(120);
        author.add(Command::Stroke(path, Stroke::new(1.0), color));
    }

    for series in 0..8 {
        let middle = 100.0 + 125.0 * f64::from(series);
        let mut y = middle;
        let path = polyline((0..1000).map(|index| {
            y += author.number(-25.0, 25.0) + (middle - y) / 20.0;
            Point::new(10.0 + 1.9 * f64::from(index), y)
        }));

        let color = author.color(255);
        author.add(Command::Stroke(path, Stroke::new(2.0), color));
    }
}

/// 300 overlapping curved shapes, from large to small, a quarter of them with outlines.
fn illustration(author: &mut Author) {
    for index in 0..300 {
        let center = author.point_in(CANVAS.inflate(-400.0, -150.0));
        let path = author.blob(center, 2500.0 / f64::from(index + 20).powf(0.7), 8);

        let color = author.color(255);
        author.add(Command::Fill(path.clone(), Paint::Solid(color)));
        if index % 4 == 0 {
            let pen = Stroke::new(author.number(0.4, 4.0)).with_join(Join::Miter);
            author.add(Command::Stroke(path, pen, BLACK));
        }
    }
}

/// 30,000 small paths: two buildings for each road.
fn map(author: &mut Author) {
    author.add(Command::Rect(CANVAS, Paint::Solid([240, 236, 226, 255])));

    for index in 0..30_000 {
        let mut place = author.point_in(CANVAS);
        let color = author.color(255);
        if index % 3 == 0 {
            let road = polyline((0..5).map(|_| {
                place += Vec2::new(author.number(-10.0, 10.0), author.number(-10.0, 10.0));
                place
            }));
            author.add(Command::Stroke(road, Stroke::new(1.5), color));
        } else {
            let radius = author.number(3.0, 12.0);
            let mut building = polyline(author.star(place, radius, 4 + index % 5));
            building.close_path();
            author.add(Command::Fill(building, Paint::Solid(color)));
        }
    }
}

/// A wallpaper, and 48 thumbnails of eight photographs.
fn photos(author: &mut Author) {
    author.add_photos(1, 2560, 1440);
    author.add_photos(8, 1024, 768);

    author.add(Command::Photo(
        0,
        stretched(&author.drawing.photos[0], CANVAS),
    ));
    for (index, cell) in grid(8, 6).enumerate() {
        let photo = 1 + index % 8;
        let map = stretched(&author.drawing.photos[photo], cell.inflate(-10.3, -8.2));
        author.add(Command::Photo(photo, map));
    }
}

/// A 720p image that is handed over in each frame, and enlarged.
fn video(author: &mut Author) {
    let frame = author.photo(1280, 720);
    let map = stretched(&frame, CANVAS);
    author.add(Command::Video(Arc::new(frame), map));
}

/// About 17,000 glyphs, in three columns of two sizes.
fn text(author: &mut Author) {
    for (index, cell) in grid(3, 60).enumerate() {
        let size = if index % 30 < 3 { 16.0 } else { 13.0 };
        let line = author.line_of_text(Point::new(cell.x0 + 15.0, cell.y1 - 4.0), 610.0, size);
        author.add(line);
    }
}

/// 225 cards with blurred shadows and borders, sent as paths.
fn cards(author: &mut Author) {
    for cell in grid(15, 15) {
        let rect = cell.inflate(-9.0, -8.0);
        author.add(Command::Shadow {
            rect: rect + Vec2::new(0.0, 3.0),
            radius: 8.0,
            deviation: 6.0,
            color: [0, 0, 40, 90],
        });
        author.add(Command::Fill(rounded(rect, 8.0), Paint::Solid(WHITE)));

        let color = author.color(255);
        let avatar = Circle::new(rect.origin() + (24.0, 28.0), 14.0).to_path(0.01);
        author.add(Command::Stroke(rounded(rect, 8.0), Stroke::new(1.0), color));
        author.add(Command::Fill(avatar, Paint::Solid(color)));
    }
}

/// 48 panels, each three clips deep, with opacity.
fn panels(author: &mut Author) {
    fn panel(author: &mut Author, rect: Rect, depth: u32) -> Command {
        let mut commands = vec![Command::Rect(rect, Paint::Solid(author.color(255)))];
        for _ in 0..4 {
            let disc = Circle::new(author.point_in(rect), 40.0).to_path(0.01);
            commands.push(Command::Fill(disc, Paint::Solid(author.color(180))));
        }
        if depth > 1 {
            let inner = rect.inflate(-14.0, -14.0) + Vec2::new(20.0, 9.5);
            commands.push(panel(author, inner, depth - 1));
        }

        Command::Group {
            clip: rounded(rect, 16.0),
            opacity: if depth == 2 { 1.0 } else { 0.85 },
            commands,
        }
    }

    for cell in grid(8, 6) {
        let panel = panel(author, cell.inflate(-6.0, -6.0), 3);
        author.add(panel);
    }
}

/// 1,800 small stroked curves, a fifth of them dashed.
fn icons(author: &mut Author) {
    for (index, cell) in grid(60, 30).enumerate() {
        let mut pen = Stroke::new(1.5);
        if index % 5 == 0 {
            pen = pen.with_caps(Cap::Butt).with_dashes(0.0, [4.0, 2.0]);
        }

        let path = author.blob(cell.center(), 15.0, 5);
        let color = author.color(255);
        author.add(Command::Stroke(path, pen, color));
    }
}

/// 10,000 translucent discs, sent as paths.
fn scatter(author: &mut Author) {
    for _ in 0..10_000 {
        let disc = Circle::new(author.point_in(CANVAS), author.number(2.0, 12.0));
        let color = author.color(140);
        author.add(Command::Fill(disc.to_path(0.01), Paint::Solid(color)));
    }
}

/// A background and 160 shapes, with linear and radial gradients.
fn gradients(author: &mut Author) {
    let diagonal = |rect: Rect, colors| Paint::Linear {
        from: rect.origin(),
        to: Point::new(rect.x1, rect.y1),
        colors,
    };
    let colors = [author.color(255), author.color(255)];
    author.add(Command::Rect(CANVAS, diagonal(CANVAS, colors)));

    for index in 0..160 {
        let center = author.point_in(CANVAS);
        let radius = author.number(40.0, 160.0);
        let path = author.blob(center, radius, 6);

        let colors = [author.color(255), author.color(100)];
        let paint = match index % 2 {
            0 => diagonal(path.bounding_box(), colors),
            _ => Paint::Radial {
                center,
                radius,
                colors,
            },
        };
        author.add(Command::Fill(path, paint));
    }
}

/// 24 turned photographs at about their own size.
fn collage(author: &mut Author) {
    author.add_photos(4, 400, 300);

    for (index, cell) in grid(6, 4).enumerate() {
        let map = Affine::translate((-200.0, -150.0))
            .then_scale(author.number(0.85, 1.2))
            .then_rotate(author.number(-0.5, 0.5))
            .then_translate(cell.center().to_vec2());
        author.add(Command::Photo(index % 4, map));
    }
}
