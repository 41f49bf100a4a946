//! Paint in progress. It stays one picture until something in it needs a layer.

use kurbo::{Affine, Rect};
use multiplane_geometry::is_back_facing;
use multiplane_raster::{
    BlendMode, Effects, Layer, LayerId, Picture, PictureBuilder, RoundedBox, Scene,
};

use super::{Link, LinkedLayer};
use crate::transform::{to_affine, to_matrix};

enum Piece {
    Picture(Picture),
    Layer(Box<Sublayer>),
}

struct Sublayer {
    layer: Layer,
    content: Canvas,
    link: Option<Link>,
}

#[derive(Default)]
pub(crate) struct Canvas {
    /// What has been painted up to the last layer.
    pieces: Vec<Piece>,
    /// What has been painted since.
    pub(super) picture: PictureBuilder,
    /// Whether something in it has a blend mode that no group has yet isolated.
    pub(super) blends: bool,
}

impl Canvas {
    pub(super) fn transformed(content: Self, transform: Affine) -> Self {
        let mut canvas = Self::default();
        canvas.add_transformed(content, transform);
        canvas
    }

    /// A layer's whole content.
    pub(super) fn finished(picture: Picture, blends: bool) -> Self {
        let mut pieces = Vec::new();
        if !picture.is_empty() {
            pieces.push(Piece::Picture(picture));
        }
        Self {
            pieces,
            blends,
            ..Self::default()
        }
    }

    pub(super) fn has_layers(&self) -> bool {
        !self.pieces.is_empty()
    }

    /// Whether a layer in it filters its backdrop.
    pub(super) fn has_backdrop(&self) -> bool {
        self.pieces.iter().any(|piece| match piece {
            Piece::Picture(_) => false,
            Piece::Layer(inner) => inner.layer.backdrop.is_some() || inner.content.has_backdrop(),
        })
    }

    fn end_picture(&mut self) {
        if !self.picture.is_empty() {
            let picture = std::mem::take(&mut self.picture).finish();
            self.pieces.push(Piece::Picture(picture));
        }
    }

    fn note_blending(&mut self, content: &Self, effects: &Effects) {
        self.blends |= effects.blend != BlendMode::Normal || (content.blends && !effects.isolate);
    }

    pub(super) fn add_layer(&mut self, layer: Layer, content: Self, link: Option<Link>) {
        self.note_blending(&content, &layer.effects);
        self.end_picture();
        self.pieces.push(Piece::Layer(Box::new(Sublayer {
            layer,
            content,
            link,
        })));
    }

    /// Adds content as it is.
    pub(super) fn append(&mut self, mut content: Self) {
        self.blends |= content.blends;
        if content.has_layers() {
            self.end_picture();
            self.pieces.append(&mut content.pieces);
        }
        self.picture.append(&mut content.picture);
    }

    /// Adds content with effects, in a layer only if it has layers in it.
    pub(super) fn add_group(&mut self, content: Self, transform: Affine, effects: Effects) {
        if content.has_layers() {
            let mut layer = Layer::default();
            layer.transform = to_matrix(transform);
            layer.effects = effects;
            self.add_layer(layer, content, None);
        } else {
            self.note_blending(&content, &effects);
            let picture = content.picture.finish();
            self.picture.group(picture, transform, effects);
        }
    }

    pub(super) fn add_transformed(&mut self, content: Self, transform: Affine) {
        self.add_group(content, transform, Effects::default());
    }

    /// Adds content within a clip, which is dropped if it cuts nothing.
    pub(super) fn add_clipped(&mut self, content: Self, clip: RoundedBox) {
        if content.is_one_picture_that(|bounds| clip.contains_rect(bounds)) {
            self.append(content);
        } else {
            self.add_group(content, Affine::IDENTITY, Effects::clipped(clip));
        }
    }

    /// Adds content whose pictures are clipped and whose layers are not, so that those keep their depth.
    pub(super) fn add_clipped_in_plane(&mut self, mut content: Self, clip: RoundedBox) {
        content.end_picture();
        for piece in content.pieces {
            match piece {
                Piece::Picture(picture) => {
                    let effects = Effects::clipped(clip);
                    self.picture.group(picture, Affine::IDENTITY, effects);
                }
                Piece::Layer(inner) => self.add_layer(inner.layer, inner.content, inner.link),
            }
        }
        self.blends |= content.blends;
    }

    /// Whether all of it is one picture that stays within `rect`.
    pub(super) fn stays_within(&self, rect: Rect) -> bool {
        self.is_one_picture_that(|bounds| rect.contains_rect(bounds))
    }

    /// Whether it has no layers, and is empty or has bounds that fit.
    fn is_one_picture_that(&self, fits: impl FnOnce(Rect) -> bool) -> bool {
        if self.has_layers() {
            return false;
        }
        match self.picture.bounds() {
            Some(bounds) => fits(bounds),
            None => true,
        }
    }

    /// All of it as a picture. Perspective is lost, as it must be in a mask or an image.
    pub(crate) fn into_picture(mut self) -> Picture {
        if !self.has_layers() {
            return self.picture.finish();
        }

        self.end_picture();
        let mut flat = PictureBuilder::new();
        for piece in self.pieces {
            match piece {
                Piece::Picture(picture) => {
                    flat.group(picture, Affine::IDENTITY, Effects::default());
                }
                Piece::Layer(inner) => {
                    let Sublayer { layer, content, .. } = *inner;
                    if layer.backface_visible || !is_back_facing(&layer.transform) {
                        let transform = to_affine(&layer.transform);
                        flat.group(content.into_picture(), transform, layer.effects);
                    }
                }
            }
        }
        flat.finish()
    }

    /// Moves it into a layer of a scene, and adds to `links` the layers that have one.
    pub(crate) fn commit(
        mut self,
        scene: &mut Scene,
        parent: LayerId,
        links: &mut Vec<LinkedLayer>,
    ) -> Result<(), multiplane_raster::Error> {
        self.end_picture();
        for piece in self.pieces {
            match piece {
                Piece::Picture(picture) => scene.add_picture(parent, picture)?,
                Piece::Layer(inner) => {
                    let id = scene.add_layer(parent)?;
                    *scene.layer_mut(id)? = inner.layer;
                    if let Some(link) = inner.link {
                        links.push(LinkedLayer { id, link });
                    }
                    inner.content.commit(scene, id, links)?;
                }
            }
        }
        Ok(())
    }
}
