//! A short way through a tile in which no outline cuts a pixel, as in most flat content.
//!
//! It gives the bytes that gathering and blending would, without their flags for each pixel.

use smallvec::SmallVec;

use super::Compositor;
use crate::area::Area;
use crate::bitmap::Bitmap;
use crate::display::{Kind, List, Node, is_between_pixels};
use crate::pixel::alpha;

/// With more nodes than this, finding what each one hides of the others pays.
const MOST_NODES: usize = 8;

impl Compositor<'_> {
    /// Draws a list that is no 3D context, if it is plain in this tile, and says whether it did.
    pub(super) fn draw_if_plain(&mut self, list: &List, tile: &mut Bitmap) -> bool {
        let mut showing = SmallVec::<[&Node; MOST_NODES]>::new();
        for index in list.at(tile.area).rev() {
            let node = &list.nodes[index];
            if showing.len() == MOST_NODES || !is_plain(node) {
                return false;
            }

            showing.push(node);
            if opaque_area(node).contains(tile.area) {
                break;
            }
        }

        for node in showing.into_iter().rev() {
            match node.kind {
                Kind::Solid(color) => self.painter.fill_area(node.area, color, tile),
                _ => self.draw_unclipped(node, tile),
            }
        }
        true
    }
}

fn is_plain(node: &Node) -> bool {
    match &node.kind {
        Kind::Paged(_) => false,
        Kind::Group(group) if group.is_laid_over() => false,
        _ => node.cuts.iter().copied().all(is_between_pixels),
    }
}

fn opaque_area(node: &Node) -> Area {
    match &node.kind {
        Kind::Solid(color) if alpha(*color) == 255 => node.area,
        Kind::Direct(direct) => direct.opaque_area().intersect(node.area),
        _ => Area::default(),
    }
}
