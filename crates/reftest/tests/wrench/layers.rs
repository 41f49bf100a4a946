//! From a display list to a [`Scene`].
//!
//! A frame or a stacking context is a layer. So is each primitive, since it has a back face and
//! clips of its own.
//!
//! WebRender defines a clip in one frame, and applies it to chosen items of any frame below that.
//! A layer's clip is in the layer's own plane. But a layer's transform may be any projective map,
//! so two layers carry the clip to the item, and leave the item in its plane and its 3D context:
//!
//! ```text
//! the item's frame
//!   └ the map from the clip's plane to the item's, and the clip
//!       └ the inverse of that map
//!           └ the item
//! ```

use std::collections::HashMap;
use std::path::Path;

use multiplane::raster::geometry::Projection;
use multiplane::raster::geometry::glam::{DMat3, DMat4, DVec3, DVec4};
use multiplane::raster::kurbo::{Affine, Size, Vec2};
use multiplane::raster::{
    BlendMode, Effects, Filter, Layer, LayerId, Mask, MaskMode, Picture, Scene,
};
use yaml_rust2::Yaml;

use crate::item::{Item, functions, named_color};
use crate::{frame, primitive};

pub(crate) fn scene_of(document: &Yaml, folder: &Path) -> Scene {
    let mut reader = Reader {
        scene: Scene::new(),
        folder,
        pipelines: Item(document).list("pipelines"),
        iframe: frame::WINDOW,
        clips: HashMap::new(),
        chains: HashMap::new(),
        scroll_frames: HashMap::new(),
    };

    let root = Item(&document["root"]);
    root.check_keys();
    reader.add_frame(root, reader.scene.root());
    reader.scene
}

#[derive(Clone)]
struct Clip {
    /// A layer in whose plane it lies.
    plane: LayerId,
    effects: Effects,
}

struct Reader<'a> {
    scene: Scene,
    /// Where images are.
    folder: &'a Path,
    /// The display lists that iframes show.
    pipelines: &'a [Yaml],
    /// The size of the innermost iframe.
    iframe: Size,
    clips: HashMap<i64, Clip>,
    /// The ids of the clips in each chain.
    chains: HashMap<i64, Vec<i64>>,
    /// None is scrolled, so each is only another name for the layer that it is in.
    scroll_frames: HashMap<i64, LayerId>,
}

impl Reader<'_> {
    fn add_item(&mut self, item: Item<'_>, parent: LayerId) {
        item.check_keys();
        if let Some(id) = item.get("spatial-id").and_then(Yaml::as_i64) {
            let is_here = self.scroll_frames[&id] == parent;
            assert!(is_here, "an item that leaves its frame is not supported");
        }

        match item.kind() {
            "stacking-context" | "reference-frame" => self.add_frame(item, parent),
            "computed-frame" => {
                let transform = frame::computed(item, self.iframe);
                let layer = self.add(parent, Layer::default().with_transform(transform));
                self.add_children(item, layer);
            }
            "scroll-frame" => self.add_scroll_frame(item, parent),
            "iframe" => self.add_iframe(item, parent),
            "clip" => self.define_clip(item, self.clip_effects(item), parent),
            "clip-chain" => {
                let id = item.id().expect("a chain has an id");
                self.chains.insert(id, ids(item.list("clips")));
            }
            _ => self.add_primitive(item, parent),
        }
    }

    fn add_children(&mut self, item: Item<'_>, parent: LayerId) {
        for child in item.children() {
            self.add_item(child, parent);
        }
    }

    fn add_frame(&mut self, item: Item<'_>, parent: LayerId) {
        let mut layer = frame::layer(item);
        layer.effects = effects(item);

        if item.get("clip-chain").is_some() {
            // Clips come after filters, and so need layers between the transform and the rest.
            let mut outer = Layer::default();
            outer.transform = std::mem::take(&mut layer.transform);
            outer.backface_visible = layer.backface_visible;

            let outer = self.add(parent, outer);
            let clipped = self.add_clips(item, outer);
            let inner = self.add(clipped, layer);
            return self.add_children(item, inner);
        }

        let is_in_context = self.layer(parent).preserve_3d && layer.effects.is_none();
        let hides_a_back = item.children().any(|child| !child.shows_back());
        if is_in_context && hides_a_back && !layer.preserve_3d {
            return self.add_plane_in_pieces(item, layer, parent);
        }

        let layer = self.add(parent, layer);
        self.add_children(item, layer);
    }

    /// What is inside a flat layer always faces its front. But WebRender hides a primitive that is
    /// directly in a plane of a 3D context when that plane turns away. So each child becomes a
    /// plane, and as they are coplanar they keep their order.
    fn add_plane_in_pieces(&mut self, item: Item<'_>, layer: Layer, parent: LayerId) {
        let whole = self.add(parent, layer.with_preserve_3d(true));
        for child in item.children() {
            let mut piece = Layer::default();
            piece.backface_visible = item.shows_back();
            if child.kind() != "stacking-context" {
                piece.backface_visible &= child.shows_back();
            }

            let piece = self.add(whole, piece);
            self.add_item(child, piece);
        }
    }

    fn add_scroll_frame(&mut self, item: Item<'_>, parent: LayerId) {
        if let Some(id) = item.id() {
            self.scroll_frames.insert(id, parent);
        }
        if item.flag("clip-to-frame") == Some(true) {
            self.define_clip(item, Effects::clipped(item.bounds()), parent);
        }
        self.add_children(item, parent);
    }

    fn add_iframe(&mut self, item: Item<'_>, parent: LayerId) {
        let bounds = item.bounds();
        let layer = Layer::default()
            .with_affine(Affine::translate(bounds.origin().to_vec2()))
            .with_effects(Effects::clipped(bounds.size().to_rect()));
        let layer = self.add(parent, layer);

        let mut pipelines = self.pipelines.iter().map(Item);
        let pipeline = pipelines.find(|pipeline| pipeline.get("id") == item.get("id"));

        let outer = std::mem::replace(&mut self.iframe, bounds.size());
        self.add_frame(pipeline.expect("the iframe's pipeline exists"), layer);
        self.iframe = outer;
    }

    fn add_primitive(&mut self, item: Item<'_>, parent: LayerId) {
        // It is part of its stacking context's own plane, and turns its back with that.
        let shows_back = item.shows_back() && self.layer(parent).backface_visible;
        let layer = self.add(parent, Layer::default().with_backface_visible(shows_back));

        let clipped = self.add_clips(item, layer);
        let picture = primitive::picture(item, self.folder);
        self.add_picture(clipped, picture);
    }

    fn clip_effects(&self, item: Item<'_>) -> Effects {
        if let Some(mask) = item.get("image-mask").map(Item) {
            let rect = mask.rect("rect").expect("a mask has a rectangle");
            let picture = primitive::mask(mask, rect, self.folder);
            return Effects::default().with_mask(Mask::new(picture, MaskMode::Alpha));
        }

        let [complex] = item.list("complex") else {
            return Effects::clipped(item.bounds());
        };
        let complex = Item(complex);
        let is_inside = matches!(complex.text("clip-mode"), None | Some("clip"));
        assert!(is_inside, "clipping out is not supported");

        let rect = complex.rect("rect").expect("a clip has a rectangle");
        Effects::clipped(complex.rounded(rect, "radius"))
    }

    fn define_clip(&mut self, item: Item<'_>, effects: Effects, parent: LayerId) {
        // Unlike the parent's own plane, a child's has the parent's perspective.
        let plane = self.add(parent, Layer::default());
        let id = item.id().expect("a clip has an id");
        self.clips.insert(id, Clip { plane, effects });
    }

    /// Gives a layer that coincides with `layer`, and is inside the item's clips.
    fn add_clips(&mut self, item: Item<'_>, mut layer: LayerId) -> LayerId {
        let clip_ids = match item.get("clip-chain") {
            Some(Yaml::Integer(chain)) => self.chains[chain].clone(),
            _ => ids(item.list("clip-chain")),
        };

        for id in clip_ids {
            let clip = self.clips[&id].clone();
            // One of the two planes is edge-on, so nothing shows, as a singular matrix has it.
            let map = self.map_between(clip.plane, layer).unwrap_or(DMat3::ZERO);

            let there = Layer::default().with_transform(matrix_from_map(map));
            layer = self.add(layer, there.with_effects(clip.effects));
            if let Some(back) = map.try_inverse() {
                let back = Layer::default().with_transform(matrix_from_map(back));
                layer = self.add(layer, back);
            }
        }
        layer
    }

    /// The map that takes a point of one layer to the point of another that is seen in its place.
    fn map_between(&self, from: LayerId, to: LayerId) -> Option<DMat3> {
        let projection = |id| Projection::new(&self.scene.canvas_matrix(id).unwrap());
        Some(*projection(to)?.inverse_map() * *projection(from)?.map())
    }

    fn layer(&self, id: LayerId) -> &Layer {
        self.scene.layer(id).unwrap()
    }

    fn add(&mut self, parent: LayerId, layer: Layer) -> LayerId {
        let id = self.scene.add_layer(parent).unwrap();
        *self.scene.layer_mut(id).unwrap() = layer;
        id
    }

    fn add_picture(&mut self, layer: LayerId, picture: Picture) {
        self.scene.add_picture(layer, picture).unwrap();
    }
}

fn ids(list: &[Yaml]) -> Vec<i64> {
    let id = |value: &Yaml| value.as_i64().expect("an id is an integer");
    list.iter().map(id).collect()
}

/// The matrix that does to x, y and w what `map` does, and passes z through.
fn matrix_from_map(map: DMat3) -> DMat4 {
    let column = |xyw: DVec3| DVec4::new(xyw.x, xyw.y, 0.0, xyw.z);
    DMat4::from_cols(
        column(map.x_axis),
        column(map.y_axis),
        DVec4::Z,
        column(map.z_axis),
    )
}

fn effects(item: Item<'_>) -> Effects {
    let mut effects = Effects::default();
    effects.blend = match item.text("mix-blend-mode") {
        None => BlendMode::Normal,
        Some("difference") => BlendMode::Difference,
        Some(other) => panic!("the blend mode `{other}` is not supported"),
    };

    for filter in item.list("filters") {
        let function = &functions(filter.as_str().expect("a filter is text"))[0];
        let filter = match (function.name, function.numbers.as_slice(), function.word) {
            ("identity", [], None) => Filter::Opacity(1.0),
            ("opacity", &[amount], None) => Filter::Opacity(amount as f32),
            ("invert", &[amount], None) => Filter::Invert(amount as f32),
            ("blur", &[x, y], None) if x == y => Filter::Blur(x),
            ("drop-shadow", &[x, y, deviation], Some(color)) => {
                Filter::DropShadow(Vec2::new(x, y), deviation, named_color(color))
            }
            _ => panic!("the filter {filter:?} is not supported"),
        };
        effects.filters.push(filter);
    }
    effects
}
