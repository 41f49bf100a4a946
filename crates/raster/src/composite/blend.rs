//! The walk from back to front, which blends a plan's steps into a tile.
//!
//! The pixels that a step covers wholly are blended eight at a time, and those on its edge one by
//! one. Outside a 3D context, the share of samples that it covers there acts as an alpha. Inside
//! one, the pixel is [split](super::split), so that faces which meet leave no seam.

use fearless_simd::prelude::*;

use super::Compositor;
use super::colors::Colors;
use super::flags;
use super::gather::{Plan, Source, Step};
use super::scan::EdgePixel;
use crate::bitmap::Bitmap;
use crate::display::{List, Node};
use crate::pixel::{mix, over};
use crate::tile::ones;

impl Compositor<'_> {
    #[inline(always)]
    pub(super) fn blend<S: Simd>(
        &mut self,
        simd: S,
        list: &List,
        is_context: bool,
        plan: &mut Plan,
        tile: &mut Bitmap,
    ) {
        let split = &mut plan.split;

        for step in plan.steps.iter().rev() {
            let node = &list.nodes[step.node];
            let edges = &plan.edges[step.edges.clone()];

            // A blend mode reads the tile, which must then hold all that has been drawn.
            if split.is_crowded() || node.blends() {
                split.resolve(simd, tile);
            }

            let mut drawn_apart = None;
            let colors = match step.source {
                Source::Solid(color) => Colors::Solid(color),
                Source::Shaded(index) => Colors::Shaded(&plan.shaded[index].colors),
                // A node that paints itself would miss the samples of split pixels.
                Source::InPlace if flags::meet(&split.flags, node.area, tile.area) => {
                    let own = drawn_apart.insert(self.painter.tiles.take_transparent(tile.area));
                    self.draw_unclipped(node, own);
                    Colors::Shaded(own)
                }
                Source::InPlace => {
                    self.draw_unclipped(node, tile);
                    continue;
                }
                Source::OverCopy => {
                    self.draw_over_copy(node, step, edges, tile);
                    continue;
                }
            };

            colors.blend(simd, &step.inside, &step.opaque, tile.octets_mut());
            split.blend_inside(simd, step, colors);

            let pixels = tile.rows_mut();
            for &edge in edges {
                if edge.samples == 0 {
                    continue;
                }

                let color = colors.at(edge.x(), edge.y());
                let pixel = &mut pixels[edge.y()][edge.x()];
                if is_context {
                    split.blend_part(simd, edge, color, pixel);
                } else {
                    *pixel = mix(*pixel, over(color, *pixel), edge.share());
                }
            }

            if let Some(own) = drawn_apart {
                self.painter.tiles.put_back(own);
            }
        }
        split.resolve(simd, tile);
    }

    /// Draws a node over a copy of the tile, and takes the result within the step's outline.
    #[inline(always)]
    fn draw_over_copy(&mut self, node: &Node, step: &Step, edges: &[EdgePixel], tile: &mut Bitmap) {
        let mut copy = self.painter.tiles.take_copy(tile);
        self.draw_unclipped(node, &mut copy);

        let blended = Colors::Shaded(&copy);
        let pixels = tile.rows_mut();
        for (y, &inside) in step.inside.iter().enumerate() {
            for x in ones(inside) {
                pixels[y][x] = blended.at(x, y);
            }
        }
        for edge in edges {
            let pixel = &mut pixels[edge.y()][edge.x()];
            *pixel = mix(*pixel, blended.at(edge.x(), edge.y()), edge.share());
        }

        self.painter.tiles.put_back(copy);
    }
}
