//! The walk from back to front, which blends a plan's steps into a tile.
//!
//! The pixels that a step covers wholly are blended eight at a time, and those on its edge one by
//! one. Outside a 3D context, the share of samples that it covers there acts as an alpha. Inside
//! one, the pixel is [split](super::split), so that faces which meet leave no seam.

use fearless_simd::{mask32x8, prelude::*, u32x8};

use super::Compositor;
use super::flags::{self, NONE, OCTETS_IN_A_BAND};
use super::gather::{Plan, Source, Step};
use super::scan::EdgePixel;
use super::split::SplitPixels;
use crate::bitmap::Bitmap;
use crate::display::{List, Node};
use crate::pixel::{mix, over, over8};
use crate::tile::{TILE_WIDTH, ones};

type Row = [u32; TILE_WIDTH];

#[inline(always)]
fn rows_of(tile: &mut Bitmap) -> &mut [Row] {
    let (rows, _) = tile.pixels.as_chunks_mut();
    rows
}

/// A step's colours, so laid out that one loop serves a whole tile of them and a single one.
#[derive(Clone, Copy)]
struct Colors<'a> {
    rows: &'a [Row],
    /// What every index is multiplied by: 1 for a tile, and 0 for one colour.
    stride: usize,
}

impl<'a> Colors<'a> {
    /// All of `row` is one colour.
    #[inline(always)]
    fn solid(row: &'a Row) -> Self {
        Self {
            rows: std::slice::from_ref(row),
            stride: 0,
        }
    }

    #[inline(always)]
    fn of_tile(tile: &'a Bitmap) -> Self {
        let (rows, _) = tile.pixels.as_chunks();
        Self { rows, stride: 1 }
    }

    #[inline(always)]
    fn at(self, x: usize, y: usize) -> u32 {
        self.rows[y * self.stride][x]
    }

    #[inline(always)]
    fn octet(self, octet: usize) -> &'a [u32; 8] {
        let (octets, _) = self.rows.as_flattened().as_chunks();
        &octets[octet * self.stride]
    }
}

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
                split.resolve(simd, rows_of(tile));
            }

            let solid;
            let mut drawn_apart = None;
            let colors = match step.source {
                Source::Solid(color) => {
                    solid = [color; TILE_WIDTH];
                    Colors::solid(&solid)
                }
                Source::Shaded(index) => Colors::of_tile(&plan.shaded[index].colors),
                // A node that paints itself would miss the samples of split pixels.
                Source::InPlace if flags::meet(&split.flags, node.area, tile.area) => {
                    let own = drawn_apart.insert(self.painter.tiles.take_transparent(tile.area));
                    self.draw_unclipped(node, own);
                    Colors::of_tile(own)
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

            blend_inside(simd, step, colors, tile);
            blend_over_split_pixels(simd, step, colors, split);

            let pixels = rows_of(tile);
            for &edge in edges {
                if edge.samples == 0 {
                    continue;
                }

                let color = colors.at(edge.x(), edge.y());
                let pixel = &mut pixels[edge.y()][edge.x()];
                if is_context {
                    split.blend_part(simd, edge, color, *pixel);
                } else {
                    *pixel = mix(*pixel, over(color, *pixel), edge.share());
                }
            }

            if let Some(own) = drawn_apart {
                self.painter.tiles.put_back(own);
            }
        }
        split.resolve(simd, rows_of(tile));
    }

    /// Draws a node over a copy of the tile, and takes the result within the step's outline.
    #[inline(always)]
    fn draw_over_copy(&mut self, node: &Node, step: &Step, edges: &[EdgePixel], tile: &mut Bitmap) {
        let mut copy = self.painter.tiles.take_copy(tile);
        self.draw_unclipped(node, &mut copy);

        let blended = Colors::of_tile(&copy);
        let pixels = rows_of(tile);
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

/// Blends the pixels that a step covers wholly.
#[inline(always)]
fn blend_inside<S: Simd>(simd: S, step: &Step, colors: Colors<'_>, tile: &mut Bitmap) {
    let lanes = flags::by_octet(&step.inside);
    let pixels = tile.octets_mut();

    for (band, octets) in flags::occupied(simd, &step.inside).into_iter().enumerate() {
        let mut translucent = 0;
        for y in band * 8..band * 8 + 8 {
            translucent |= step.inside[y] ^ step.opaque[y];
        }

        for bit in ones(octets) {
            let octet = band * OCTETS_IN_A_BAND + bit;
            let source = u32x8::from_slice(simd, colors.octet(octet));
            let before = u32x8::from_slice(simd, &pixels[octet]);
            let after = if translucent == 0 {
                source
            } else {
                over8(source, before)
            };

            let is_inside = mask32x8::from_bitmask(simd, lanes[octet].into());
            pixels[octet] = is_inside.select(after, before).to_array();
        }
    }
}

/// Does the same to the samples of the split pixels among them.
#[inline(always)]
fn blend_over_split_pixels<S: Simd>(
    simd: S,
    step: &Step,
    colors: Colors<'_>,
    split: &mut SplitPixels,
) {
    if split.is_empty() {
        return;
    }

    // A pixel under an opaque colour is whole again, and the tile already has that colour.
    let mut covered = NONE;
    for (y, covered) in covered.iter_mut().enumerate() {
        split.flags[y] &= !step.opaque[y];
        *covered = split.flags[y] & step.inside[y];
    }
    if flags::is_empty(&covered) {
        return;
    }

    for (y, &row) in covered.iter().enumerate() {
        for x in ones(row) {
            split.blend_all(simd, x, y, colors.at(x, y));
        }
    }
}
