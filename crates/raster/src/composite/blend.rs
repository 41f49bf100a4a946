//! The walk from back to front, which blends a plan's steps into a tile.

use fearless_simd::{mask32x8, prelude::*, u32x8};

use super::Compositor;
use super::gather::{Plan, Source, Step};
use super::rows::{self, NONE};
use super::scan::EdgePixel;
use super::split::SplitPixels;
use crate::bitmap::Bitmap;
use crate::display::List;
use crate::pixel::{mix, over, over8};
use crate::tile::{TILE_WIDTH, ones};

type Row = [u32; TILE_WIDTH];

fn rows_of(tile: &mut Bitmap) -> &mut [Row] {
    tile.pixels.as_chunks_mut().0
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
        let Plan {
            steps,
            edges,
            shaded,
            split,
            ..
        } = plan;
        for step in steps.iter().rev() {
            let (node, edges) = (&list.nodes[step.node], &edges[step.edges.clone()]);
            if split.is_crowded() || node.blends() {
                split.resolve(simd, rows_of(tile));
            }
            let (solid, mut own);
            own = None;
            // The rows of colours, and how far to move in them for each row of the tile.
            let (colors, stride): (&[Row], usize) = match step.source {
                Source::Solid(color) => {
                    solid = [[color; TILE_WIDTH]];
                    (&solid, 0)
                }
                Source::Shaded(index) => (shaded[index].1.pixels.as_chunks().0, 1),
                Source::InPlace
                    if rows::cover(&split.rows.map(|row| !row), node.area, tile.area) =>
                {
                    self.draw_unclipped(node, tile);
                    continue;
                }
                Source::InPlace => {
                    let scratch = own.insert(self.painter.tiles.take_transparent(tile.area));
                    self.draw_unclipped(node, scratch);
                    (scratch.pixels.as_chunks().0, 1)
                }
                Source::OverCopy => {
                    let mut copy = self.painter.tiles.take_copy(tile);
                    self.draw_unclipped(node, &mut copy);
                    replace(step, edges, rows_of(&mut copy), rows_of(tile));
                    self.painter.tiles.put_back(copy);
                    continue;
                }
            };
            blend_inside(simd, step, colors, stride, split, rows_of(tile));
            let pixels = rows_of(tile);
            for &edge in edges.iter().filter(|edge| edge.samples != 0) {
                let (x, y) = (usize::from(edge.x) % TILE_WIDTH, usize::from(edge.y));
                let (color, pixel) = (colors[y * stride][x], &mut pixels[y][x]);
                if is_context {
                    split.blend_part(simd, edge, color, *pixel);
                } else {
                    *pixel = mix(*pixel, over(color, *pixel), edge.samples.count_ones() * 8);
                }
            }
            if let Some(own) = own {
                self.painter.tiles.put_back(own);
            }
        }
        split.resolve(simd, rows_of(tile));
    }
}

#[inline(always)]
fn blend_inside<S: Simd>(
    simd: S,
    step: &Step,
    colors: &[Row],
    stride: usize,
    split: &mut SplitPixels,
    tile: &mut [Row],
) {
    let flags = rows::flags(&step.inside);
    let (sources, pixels) = (
        colors.as_flattened().as_chunks::<8>().0,
        rows::octets_mut(tile.as_flattened_mut()),
    );
    for (word, octets) in rows::occupied(simd, &step.inside).into_iter().enumerate() {
        let is_opaque =
            (word * 8..word * 8 + 8).fold(0, |any, y| any | (step.inside[y] ^ step.opaque[y])) == 0;
        for octet in ones(octets).map(|octet| word * 64 + octet) {
            let (source, before) = (
                u32x8::from_slice(simd, &sources[octet * stride]),
                u32x8::from_slice(simd, &pixels[octet]),
            );
            let after = if is_opaque {
                source
            } else {
                over8(source, before)
            };
            pixels[octet] = mask32x8::from_bitmask(simd, flags[octet].into())
                .select(after, before)
                .to_array();
        }
    }
    if split.is_empty() {
        return;
    }
    let mut under = NONE;
    for (y, under) in under.iter_mut().enumerate() {
        split.rows[y] &= !step.opaque[y];
        *under = split.rows[y] & step.inside[y];
    }
    if !rows::is_empty(&under) {
        for (y, &row) in under.iter().enumerate() {
            for x in ones(row) {
                split.blend_all(simd, x, y, colors[y * stride][x]);
            }
        }
    }
}

/// Takes the pixels of `source` within a step's outline.
fn replace(step: &Step, edges: &[EdgePixel], source: &[Row], tile: &mut [Row]) {
    for (y, &inside) in step.inside.iter().enumerate() {
        ones(inside).for_each(|x| tile[y][x] = source[y][x]);
    }
    for edge in edges {
        let (x, y) = (usize::from(edge.x), usize::from(edge.y));
        tile[y][x] = mix(tile[y][x], source[y][x], edge.samples.count_ones() * 8);
    }
}
