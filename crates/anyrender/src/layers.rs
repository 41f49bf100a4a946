//! anyrender's stack of layers, as a scene.
//!
//! Most layers become groups inside one picture, which is the cheapest form. A backdrop filter or a
//! 3D transform needs a [`Layer`] of the scene, and so then does each layer that is open around it.
//! Those are *promoted* when it is pushed: what they have recorded so far becomes a picture of the
//! scene, and what follows goes into another.
//!
//! ```text
//! push clip, A, push opacity, B, pop, pop       root: [ clip(A, opacity(B)) ]
//! push clip, A, push backdrop, B, pop, C, pop   root ─ clip: [A] ─ backdrop: [B], [C]
//! ```
//!
//! Everything is recorded in the coordinates of the canvas, or of the innermost 3D layer, since
//! anyrender's layers pass no transform on to their content.

use kurbo::Affine;
use multiplane_raster::{
    BlendMode, Effects, Entry, Layer, LayerId, Picture, PictureBuilder, Scene,
};

use crate::Error;

/// A background holds those that were read before it, so each can double the work of drawing one.
pub(crate) const MOST_BACKGROUNDS: usize = 8;

/// What a layer is to its content.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    /// It only clips. Blend modes and backdrop filters reach through it.
    Clip,
    /// Its content is drawn apart, and then composited.
    Group,
    /// It has a 3D transform, and coordinates of its own.
    Plane,
}

/// A layer that has been pushed and not yet popped.
struct OpenLayer {
    kind: Kind,
    properties: Layer,
    /// Its place in the scene, once it is promoted.
    id: Option<LayerId>,
    /// What has been recorded and is not yet in the scene.
    builder: PictureBuilder,
    /// Whether something in it reads what lies behind that.
    has_blending: bool,
    /// Whether it is a plane, or lies in one.
    is_in_3d: bool,
}

pub(crate) struct Layers {
    scene: Scene,
    /// The root, and then those that are open in it. The promoted ones come first.
    stack: Vec<OpenLayer>,
    backgrounds_read: usize,
}

impl Default for Layers {
    fn default() -> Self {
        let scene = Scene::new();
        let root = OpenLayer {
            kind: Kind::Group,
            properties: Layer::default(),
            id: Some(scene.root()),
            builder: PictureBuilder::new(),
            has_blending: false,
            is_in_3d: false,
        };

        Self {
            scene,
            stack: vec![root],
            backgrounds_read: 0,
        }
    }
}

impl Layers {
    /// Where content goes that is drawn under `transform`.
    pub(crate) fn builder(&mut self, transform: Affine) -> &mut PictureBuilder {
        let builder = &mut self.innermost().builder;
        builder.set_transform(transform);
        builder
    }

    /// Whether what is drawn next lies in a 3D layer, whose units are not pixels.
    pub(crate) fn is_in_3d(&mut self) -> bool {
        self.innermost().is_in_3d
    }

    pub(crate) fn push(&mut self, kind: Kind, properties: Layer) -> Result<(), Error> {
        let is_in_3d = kind == Kind::Plane || self.is_in_3d();

        // Under perspective, the blend mode of a group reaches only what is in its own picture.
        let blends_in_3d = is_in_3d && properties.effects.blend != BlendMode::Normal;
        let needs_layer = kind == Kind::Plane || blends_in_3d || properties.backdrop.is_some();

        self.stack.push(OpenLayer {
            kind,
            properties,
            id: None,
            builder: PictureBuilder::new(),
            has_blending: false,
            is_in_3d,
        });
        if needs_layer {
            self.promote_all()?;
        }
        Ok(())
    }

    /// Ends the layer that was pushed last. If there is none, it does nothing.
    pub(crate) fn pop(&mut self) -> Result<(), Error> {
        if self.stack.len() == 1 {
            return Ok(());
        }
        let mut layer = self.stack.pop().expect("there is a layer above the root");

        // A tile of its own is only worth having if something would otherwise blend through.
        let effects = &mut layer.properties.effects;
        effects.isolate |= layer.kind == Kind::Group && layer.has_blending;

        let lets_blending_out = layer.has_blending && !effects.isolate;
        self.innermost().has_blending |= lets_blending_out || effects.blend != BlendMode::Normal;

        if let Some(id) = layer.id {
            flush(&mut layer.builder, id, &mut self.scene)?;
            *self.scene.layer_mut(id)? = layer.properties;
        } else {
            let picture = layer.builder.finish();
            let outer = self.builder(Affine::IDENTITY);
            outer.group(picture, Affine::IDENTITY, layer.properties.effects);
        }
        Ok(())
    }

    /// The scene. Layers that are still open end here.
    pub(crate) fn finish(mut self) -> Result<Scene, Error> {
        while self.stack.len() > 1 {
            self.pop()?;
        }

        let root = self.scene.root();
        flush(&mut self.stack[0].builder, root, &mut self.scene)?;
        Ok(self.scene)
    }

    /// All that has been drawn since the innermost group began, under `transform`.
    pub(crate) fn background(&mut self, transform: Affine) -> Result<Picture, Error> {
        self.backgrounds_read += 1;
        if self.backgrounds_read > MOST_BACKGROUNDS {
            return Err(Error::FilterBackground);
        }

        let is_boundary = |layer: &OpenLayer| layer.kind != Kind::Clip;
        let start = self.stack.iter().rposition(is_boundary).unwrap_or(0);

        let mut background = PictureBuilder::new();
        for layer in &self.stack[start..] {
            if let Some(id) = layer.id
                && self
                    .scene
                    .entries(id)?
                    .iter()
                    .any(|entry| matches!(entry, Entry::Layer(_)))
            {
                return Err(Error::FilterBackground);
            }
            background.group(
                layer.builder.clone().finish(),
                transform,
                Effects::default(),
            );
        }
        Ok(background.finish())
    }

    fn innermost(&mut self) -> &mut OpenLayer {
        self.stack.last_mut().expect("the root is never popped")
    }

    fn promote_all(&mut self) -> Result<(), Error> {
        let promoted = self.stack.partition_point(|layer| layer.id.is_some());

        for index in promoted..self.stack.len() {
            let parent = &mut self.stack[index - 1];
            let parent_id = parent.id.expect("the promoted layers come first");

            flush(&mut parent.builder, parent_id, &mut self.scene)?;
            self.stack[index].id = Some(self.scene.add_layer(parent_id)?);
        }
        Ok(())
    }
}

/// Moves what a builder has recorded to the end of a layer.
fn flush(builder: &mut PictureBuilder, id: LayerId, scene: &mut Scene) -> Result<(), Error> {
    if !builder.is_empty() {
        scene.add_picture(id, std::mem::take(builder).finish())?;
    }
    Ok(())
}
