//! A ring of cards, which knows nothing of windows.

use multiplane_raster::geometry::TransformFunction::{RotateX, RotateY};
use multiplane_raster::geometry::glam::{DMat4, DVec3};
use multiplane_raster::geometry::perspective;
use multiplane_raster::kurbo::{Point, Rect, Size};
use multiplane_raster::{
    Color, Error, Gradient, GradientKind, LayerId, Picture, PictureBuilder, RoundedBox, Scene,
    Shape,
};

const CARDS: u8 = 10;
const RADIUS: f64 = 260.0;
const CARD: Rect = Rect::new(-70.0, -95.0, 70.0, 95.0);
const HIGHLIGHT: Color = Color::rgb8(255, 210, 63);

pub struct Carousel {
    pub scene: Scene,
    ring: LayerId,
    cards: Vec<Card>,
    /// How far the ring is turned.
    pub degrees: f64,
}

/// Both pictures are kept, so that what the renderer has cached of each stays valid.
struct Card {
    layer: LayerId,
    plain: Picture,
    highlighted: Picture,
}

fn face(index: u8, is_highlighted: bool) -> Picture {
    let color = Color::rgb8(30 + index * 24, 110, 250 - index * 20);
    let down = GradientKind::Linear((0.0, CARD.y0).into(), (0.0, CARD.y1).into());
    let gradient = Gradient::new(down, [(0.0, color), (1.0, color.with_alpha(0.55))]);
    let outer = RoundedBox::uniform(CARD, 14.0);

    let mut builder = PictureBuilder::new();
    builder.fill(outer, gradient);
    if is_highlighted {
        let inner = RoundedBox::uniform(CARD.inset(-6.0), 8.0);
        builder.fill(Shape::ring(outer, inner), HIGHLIGHT);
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
            let card = Card {
                layer: scene.add_layer(ring)?,
                plain: face(index, false),
                highlighted: face(index, true),
            };
            let turn = RotateY(360.0 * f64::from(index) / f64::from(CARDS)).to_matrix();
            let outward = DMat4::from_translation(DVec3::Z * RADIUS);
            scene.layer_mut(card.layer)?.transform = turn * outward;
            scene.set_picture(card.layer, card.plain.clone())?;
            cards.push(card);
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
        let center = DVec3::new(view.width, view.height, 0.0) / 2.0;
        self.scene.layer_mut(self.ring)?.transform = DMat4::from_translation(center)
            * perspective(1000.0)
            * RotateX(-20.0).to_matrix()
            * RotateY(self.degrees).to_matrix();

        let mut hovered = None;
        if let Some(pointer) = pointer
            && let Some(nearest) = self.scene.hit_test(pointer)?.first()
        {
            hovered = Some(nearest.layer);
        }

        for card in &self.cards {
            let picture = if hovered == Some(card.layer) {
                &card.highlighted
            } else {
                &card.plain
            };
            self.scene.set_picture(card.layer, picture.clone())?;
        }
        Ok(())
    }
}
