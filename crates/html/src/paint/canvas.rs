//! Paint in progress. It stays one picture until something in it needs a layer.

use kurbo::{Affine, Rect};
use multiplane_geometry::glam::DMat4;
use multiplane_raster::{
    BlendMode, Effects, Layer, LayerId, Picture, PictureBuilder, RoundedBox, Scene, Shape,
};

use super::{Link, Probe};

/// What a layer stands for, if that is to be remembered.
pub(crate) enum Tag {
    Link(Link),
    Probe(Probe),
}

enum Piece {
    Picture(Picture),
    Layer(Box<(Layer, Canvas, Option<Tag>)>),
}

#[derive(Default)]
pub(crate) struct Canvas {
    pieces: Vec<Piece>,
    /// What has been painted since the last layer.
    pub picture: PictureBuilder,
    /// Whether something in it has a blend mode that no group has yet isolated.
    pub blends: bool,
}

impl Canvas {
    pub(crate) fn has_layers(&self) -> bool {
        !self.pieces.is_empty()
    }

    fn end_picture(&mut self) {
        if !self.picture.is_empty() {
            self.pieces
                .push(Piece::Picture(std::mem::take(&mut self.picture).finish()));
        }
    }

    pub(crate) fn add_layer(&mut self, layer: Layer, content: Self, tag: Option<Tag>) {
        self.blends |=
            layer.effects.blend != BlendMode::Normal || (content.blends && !layer.effects.isolate);
        self.end_picture();
        self.pieces
            .push(Piece::Layer(Box::new((layer, content, tag))));
    }

    /// Adds content as it is.
    pub(crate) fn append(&mut self, mut content: Self) {
        self.blends |= content.blends;
        if content.has_layers() {
            self.end_picture();
            self.pieces.append(&mut content.pieces);
        }
        self.picture.append(&mut content.picture);
    }

    /// Adds content with effects, in a layer only if it has layers in it.
    pub(crate) fn add_group(&mut self, content: Self, transform: Affine, effects: Effects) {
        if content.has_layers() {
            let mut layer = Layer::default();
            (layer.transform, layer.effects) = (to_matrix(transform), effects);
            return self.add_layer(layer, content, None);
        }
        self.blends |= effects.blend != BlendMode::Normal || (content.blends && !effects.isolate);
        self.picture
            .group(content.picture.finish(), transform, effects);
    }

    /// Adds content within a clip, which is dropped if it cuts nothing.
    pub(crate) fn add_clipped(&mut self, content: Self, clip: RoundedBox) {
        if !content.has_layers()
            && content
                .picture
                .bounds()
                .is_none_or(|bounds| clip.contains_rect(bounds))
        {
            return self.append(content);
        }
        self.add_group(content, Affine::IDENTITY, Effects::clipped(clip));
    }

    /// Adds content whose pictures are clipped and whose layers are not, so that those keep their depth.
    pub(crate) fn add_clipped_in_plane(&mut self, mut content: Self, clip: RoundedBox) {
        content.end_picture();
        for piece in content.pieces {
            match piece {
                Piece::Picture(picture) => {
                    self.picture
                        .group(picture, Affine::IDENTITY, Effects::clipped(clip))
                }
                Piece::Layer(layer) => self.add_layer(layer.0, layer.1, layer.2),
            }
        }
        self.blends |= content.blends;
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
                    flat.group(picture, Affine::IDENTITY, Effects::default())
                }
                Piece::Layer(layer) => {
                    let (layer, content, _) = *layer;
                    if layer.backface_visible
                        || !multiplane_geometry::is_back_facing(&layer.transform)
                    {
                        flat.group(
                            content.into_picture(),
                            to_affine(&layer.transform),
                            layer.effects,
                        );
                    }
                }
            }
        }
        flat.finish()
    }

    /// Moves it into a layer of a scene, and reports the layers that are tagged.
    pub(crate) fn commit(
        mut self,
        scene: &mut Scene,
        parent: LayerId,
        tagged: &mut impl FnMut(LayerId, Tag),
    ) -> Result<(), multiplane_raster::Error> {
        self.end_picture();
        for piece in self.pieces {
            match piece {
                Piece::Picture(picture) => scene.add_picture(parent, picture)?,
                Piece::Layer(layer) => {
                    let (id, (layer, content, tag)) = (scene.add_layer(parent)?, *layer);
                    *scene.layer_mut(id)? = layer;
                    tag.into_iter().for_each(|tag| tagged(id, tag));
                    content.commit(scene, id, tagged)?;
                }
            }
        }
        Ok(())
    }

    /// Adds a layer that shows nothing, and by which an element can be hit and found.
    pub(crate) fn add_probe(&mut self, probe: Probe, region: Option<Shape>) {
        let mut layer = Layer::default();
        layer.hit_region = region.map_or(
            multiplane_raster::HitRegion::Nowhere,
            multiplane_raster::HitRegion::Shape,
        );
        self.add_layer(layer, Self::default(), Some(Tag::Probe(probe)));
    }

    /// Whether all of it is one picture that stays within `rect`.
    pub(crate) fn stays_within(&self, rect: Rect) -> bool {
        !self.has_layers()
            && self
                .picture
                .bounds()
                .is_none_or(|bounds| rect.contains_rect(bounds))
    }
}

pub(crate) fn to_matrix(affine: Affine) -> DMat4 {
    if affine.is_finite() {
        multiplane_geometry::TransformFunction::<f64>::Matrix(affine.as_coeffs()).to_matrix()
    } else {
        DMat4::ZERO
    }
}

/// What a matrix does to the plane z = 0, leaving out perspective.
pub(crate) fn to_affine(matrix: &DMat4) -> Affine {
    Affine::new(
        [
            matrix.x_axis.x,
            matrix.x_axis.y,
            matrix.y_axis.x,
            matrix.y_axis.y,
            matrix.w_axis.x,
            matrix.w_axis.y,
        ]
        .map(|value| value / matrix.w_axis.w),
    )
}
