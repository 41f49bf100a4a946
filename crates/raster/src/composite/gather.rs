//! The walk from front to back: what shows of each node in a tile, and in which colours.

use std::ops::Range;

use fearless_simd::{prelude::*, u32x8};
use multiplane_geometry::{ConvexPolygon, PlaneSorter};

use super::Compositor;
use super::haze::{FEW_PLANES, Haze};
use super::rows::{self, NONE, Rows};
use super::scan::{EdgePixel, Outline};
use super::split::SplitPixels;
use crate::area::Area;
use crate::bitmap::Bitmap;
use crate::display::{Kind, List};
use crate::pixel::{alpha, opaque8};
use crate::tile::{OCTETS, TILE_HEIGHT, TILE_WIDTH, ones};

/// Where a step's colours come from.
#[derive(Clone, Copy)]
pub(super) enum Source {
    Solid(u32),
    /// An index into [`Plan::shaded`].
    Shaded(usize),
    /// The node paints itself into the tile, since no outline cuts it there.
    InPlace,
    /// The node paints itself into a copy of the tile, since it has a blend mode and an outline.
    OverCopy,
}

/// What shows of one node, or of one fragment of it.
pub(super) struct Step {
    pub node: usize,
    pub source: Source,
    /// The pixels that it covers wholly.
    pub inside: Rows,
    /// Those of them in which it is opaque.
    pub opaque: Rows,
    /// Its range of [`Plan::edges`].
    pub edges: Range<usize>,
}

/// The steps for one list in one tile, from front to back.
#[derive(Default)]
pub(super) struct Plan {
    pub steps: Vec<Step>,
    pub edges: Vec<EdgePixel>,
    /// The index of a node, and its colours.
    pub shaded: Vec<(usize, Bitmap)>,
    pub split: SplitPixels,
    sorter: PlaneSorter,
    /// The pixels that the steps so far hide.
    hidden: Rows,
    /// The pixels of which they hide some samples, and those samples.
    shaded_over: Rows,
    hidden_samples: Vec<u32>,
    haze: Haze,
}

impl Compositor<'_> {
    #[inline(always)]
    pub(super) fn gather<S: Simd>(
        &mut self,
        simd: S,
        list: &List,
        is_context: bool,
        tile: Area,
        plan: &mut Plan,
    ) {
        plan.steps.clear();
        plan.edges.clear();
        plan.hidden_samples.resize(tile.len(), 0);
        (plan.hidden, plan.shaded_over) = (NONE, NONE);
        let mut sorter = std::mem::take(&mut plan.sorter);
        let mut nodes = list.at(tile);
        let mut planes = 0;
        if is_context {
            sorter.clear();
            for index in nodes.by_ref() {
                planes += 1;
                let node = &list.nodes[index];
                sorter.push(
                    index,
                    ConvexPolygon::rectangle(tile.min(), tile.max())
                        .clipped(node.cuts.iter().copied()),
                    node.depth,
                );
            }
        }
        plan.haze.reset(planes > FEW_PLANES);
        while !rows::is_full(&plan.hidden) {
            let (index, outline) = if is_context {
                let Some(fragment) = sorter.next_front(|fragment| {
                    rows::cover(&plan.hidden, Area::between(fragment.bounds), tile)
                }) else {
                    break;
                };
                (fragment.plane, Outline::new(fragment.polygon.cuts(), tile))
            } else {
                let Some(index) = nodes.next_back() else {
                    break;
                };
                (
                    index,
                    Outline::new(list.nodes[index].cuts.iter().copied(), tile),
                )
            };
            if let Some(outline) = outline {
                self.add_step(simd, list, index, &outline, is_context, tile, plan);
            }
        }
        plan.sorter = sorter;
    }

    #[inline(always)]
    #[expect(
        clippy::too_many_arguments,
        reason = "it is the body of the loop above"
    )]
    fn add_step<S: Simd>(
        &mut self,
        simd: S,
        list: &List,
        index: usize,
        outline: &Outline,
        is_context: bool,
        tile: Area,
        plan: &mut Plan,
    ) {
        let node = &list.nodes[index];
        let (mut inside, crossed) = outline.scan(simd, node.area, tile);
        let first_edge = plan.edges.len();
        let mut wanted = NONE;
        for y in 0..TILE_HEIGHT {
            wanted[y] = (inside[y] | crossed[y]) & !plan.hidden[y];
        }
        if rows::is_empty(&wanted) {
            return;
        }
        let mut opaque = NONE;
        let source = match &node.kind {
            Kind::Solid(color) => {
                if alpha(*color) == 255 {
                    opaque = wanted;
                }
                Source::Solid(*color)
            }
            Kind::Paged(paged) => {
                let mut shaded = self.painter.tiles.take(tile);
                opaque = self
                    .pages
                    .shade(simd, &mut self.painter, paged, &wanted, &mut shaded);
                plan.shaded.push((index, shaded));
                Source::Shaded(plan.shaded.len() - 1)
            }
            kind if rows::cover(&inside, node.area, tile) => {
                if let Kind::Direct(direct) = kind
                    && !is_context
                {
                    let (columns, range) = rows::extent(direct.opaque_area(), tile);
                    opaque[range].fill(columns);
                }
                Source::InPlace
            }
            _ if node.blends() => Source::OverCopy,
            _ => {
                let shaded = plan
                    .shaded
                    .iter()
                    .position(|shaded| shaded.0 == index)
                    .unwrap_or_else(|| {
                        let mut shaded = self.painter.tiles.take_transparent(tile);
                        self.draw_unclipped(node, &mut shaded);
                        plan.shaded.push((index, shaded));
                        plan.shaded.len() - 1
                    });
                opaque = opaque_pixels(simd, &mut plan.shaded[shaded].1, &wanted);
                Source::Shaded(shaded)
            }
        };
        for y in 0..TILE_HEIGHT {
            for x in ones(crossed[y] & wanted[y]) {
                let hidden = if plan.shaded_over[y] >> x & 1 == 1 {
                    plan.hidden_samples[y * TILE_WIDTH + x]
                } else {
                    0
                };
                plan.edges.push(EdgePixel {
                    x: x as u8,
                    y: y as u8,
                    samples: !hidden,
                });
            }
        }
        outline.sample(simd, &mut plan.edges[first_edge..]);
        // Outside a 3D context an edge is a partial alpha, which hides nothing.
        if is_context && !rows::is_empty(&opaque) {
            plan.hide_samples(first_edge, &opaque);
        }
        for y in 0..TILE_HEIGHT {
            inside[y] &= wanted[y];
            opaque[y] &= inside[y];
            plan.hidden[y] |= opaque[y];
        }
        match source {
            _ if !rows::is_empty(&opaque) => {}
            Source::Solid(color) => plan
                .haze
                .add(simd, &inside, &[[color; 8]], &mut plan.hidden),
            Source::Shaded(shaded) => plan.haze.add(
                simd,
                &inside,
                plan.shaded[shaded].1.pixels.as_chunks().0,
                &mut plan.hidden,
            ),
            Source::InPlace | Source::OverCopy => {}
        }
        plan.steps.push(Step {
            node: index,
            source,
            inside,
            opaque,
            edges: first_edge..plan.edges.len(),
        });
    }
}

impl Plan {
    #[inline(always)]
    fn hide_samples(&mut self, first_edge: usize, opaque: &Rows) {
        for pixel in &self.edges[first_edge..] {
            let (x, y) = (
                usize::from(pixel.x) % TILE_WIDTH,
                usize::from(pixel.y) % TILE_HEIGHT,
            );
            if opaque[y] >> x & 1 == 1 {
                let hidden = &mut self.hidden_samples[y * TILE_WIDTH + x];
                *hidden = pixel.samples
                    | if self.shaded_over[y] >> x & 1 == 1 {
                        *hidden
                    } else {
                        0
                    };
                self.shaded_over[y] |= 1 << x;
                self.hidden[y] |= u64::from(*hidden == u32::MAX) << x;
            }
        }
    }
}

#[inline(always)]
fn opaque_pixels<S: Simd>(simd: S, shaded: &mut Bitmap, wanted: &Rows) -> Rows {
    let (mut opaque, pixels) = ([0; OCTETS], rows::octets_mut(&mut shaded.pixels));
    for (word, octets) in rows::occupied(simd, wanted).into_iter().enumerate() {
        for octet in ones(octets).map(|octet| word * 64 + octet) {
            opaque[octet] = opaque8(u32x8::from_slice(simd, &pixels[octet]));
        }
    }
    bytemuck::cast(opaque)
}
