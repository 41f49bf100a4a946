//! A ring of cards, which knows nothing of windows.

use multiplane_raster::geometry::TransformFunction::{RotateX, RotateY};
use multiplane_raster::geometry::glam::{DMat4, DVec3};
use multiplane_raster::geometry::perspective;
use multiplane_raster::kurbo::{Point, Rect, Size};
use multiplane_raster::*;

const CARDS: u8 = 10;
const RADIUS: f64 = 260.0;
const CARD: Rect = Rect::new(-70.0, -95.0, 70.0, 95.0);

pub struct Carousel {
    pub scene: Scene,
    ring: LayerId,
    /// Each card's layer, and its plain and highlighted pictures.
    cards: Vec<(LayerId, [Picture; 2])>,
    pub degrees: f64,
}

fn face(index: u8, is_highlighted: bool) -> Picture {
    let color = Color::rgb8(30 + index * 24, 110, 250 - index * 20);
    let down = GradientKind::Linear((0.0, CARD.y0).into(), (0.0, CARD.y1).into());
    let (outer, inner) = (
        RoundedBox::uniform(CARD, 14.0),
        RoundedBox::uniform(CARD.inset(-6.0), 8.0),
    );
    let mut builder = PictureBuilder::new();
    builder.fill(
        outer,
        Gradient::new(down, [(0.0, color), (1.0, color.with_alpha(0.55))]),
    );
    if is_highlighted {
        builder.fill(Shape::ring(outer, inner), Color::rgb8(255, 210, 63));
    }
    builder.finish()
}

impl Carousel {
    pub fn new() -> Result<Self, Error> {
        let mut scene = Scene::new();
        let ring = scene.add_layer(scene.root())?;
        scene.layer_mut(ring)?.preserve_3d = true;
        scene.layer_mut(ring)?.moving = true;
        let mut cards = Vec::new();
        for index in 0..CARDS {
            let card = scene.add_layer(ring)?;
            let turn = RotateY(360.0 * f64::from(index) / f64::from(CARDS)).to_matrix();
            scene.layer_mut(card)?.transform = turn * DMat4::from_translation(DVec3::Z * RADIUS);
            let faces = [face(index, false), face(index, true)];
            scene.set_picture(card, faces[0].clone())?;
            cards.push((card, faces));
        }
        Ok(Self {
            scene,
            ring,
            cards,
            degrees: 0.0,
        })
    }

    /// Centres the ring in a view of this size, and highlights the card under the pointer.
    pub fn update(&mut self, view: Size, pointer: Option<Point>) -> Result<(), Error> {
        self.scene.layer_mut(self.ring)?.transform =
            DMat4::from_translation(DVec3::new(view.width, view.height, 0.0) / 2.0)
                * perspective(1000.0)
                * RotateX(-20.0).to_matrix()
                * RotateY(self.degrees).to_matrix();
        let hits = pointer.map_or(Ok(Vec::new()), |at| self.scene.hit_test(at))?;
        self.cards.iter().try_for_each(|(card, faces)| {
            let is_hovered = hits.first().is_some_and(|hit| hit.layer == *card);
            self.scene
                .set_picture(*card, faces[usize::from(is_hovered)].clone())
        })
    }
}
