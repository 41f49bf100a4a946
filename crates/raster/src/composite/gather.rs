//! The walk from front to back: what shows of each node in a tile, and in which colours.
//!
//! Each node's outline is scanned into [flags]. What nearer nodes hide is taken away, and only the
//! rest is shaded. Where the node then turns out opaque, it hides those behind it in turn, and the
//! walk ends once the whole tile is hidden. What it leaves is a [`Plan`] for blending.
//!
//! In a 3D context there is no one order of the planes. They are cut to the tile, and a sorter gives
//! their fragments from front to back, splitting those that cross.

use std::ops::Range;

use fearless_simd::{prelude::*, u32x8};
use multiplane_geometry::{ConvexPolygon, Fragment, PlaneSorter};

use super::Compositor;
use super::flags::{self, Alphas, Extent, Flags, NONE, OCTETS_IN_A_BAND};
use super::scan::{ALL_SAMPLES, EdgePixel, Outline, Scan};
use super::split::SplitPixels;
use super::transmittance::Transmittance;
use crate::area::Area;
use crate::bitmap::Bitmap;
use crate::display::{Kind, List, Node};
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
    /// An index into the list.
    pub node: usize,
    pub source: Source,
    /// The pixels that it covers wholly.
    pub inside: Flags,
    /// Those of them in which it is opaque.
    pub opaque: Flags,
    /// Its range of [`Plan::edges`].
    pub edges: Range<usize>,
}

/// The colours of a node in a tile.
pub(super) struct Shaded {
    /// An index into the list.
    node: usize,
    pub colors: Bitmap,
}

/// The steps for one list in one tile, from front to back.
#[derive(Default)]
pub(super) struct Plan {
    pub steps: Vec<Step>,
    pub edges: Vec<EdgePixel>,
    pub shaded: Vec<Shaded>,
    pub split: SplitPixels,
    /// Whether any step so far is [`Source::InPlace`].
    has_step_in_place: bool,
    sorter: PlaneSorter,
    occlusion: Occlusion,
}

/// What the steps so far hide.
#[derive(Default)]
struct Occlusion {
    hidden: Flags,
    /// The pixels of which some samples are hidden.
    partly_hidden: Flags,
    /// Those samples, for each pixel of the tile. For the other pixels it holds anything.
    hidden_samples: Vec<u32>,
    transmittance: Transmittance,
}

/// One node of a list, in one tile.
#[derive(Clone, Copy)]
struct Visit<'l> {
    node: &'l Node,
    index: usize,
    is_in_context: bool,
    tile: Area,
}

impl Compositor<'_> {
    /// Replaces `plan` with the steps for a list in a tile.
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
        plan.has_step_in_place = false;

        let mut sorter = std::mem::take(&mut plan.sorter);
        let mut nodes = list.at(tile);
        let mut planes = 0;
        if is_context {
            sorter.clear();
            for index in nodes.by_ref() {
                let node = &list.nodes[index];
                let whole = ConvexPolygon::rectangle(tile.min(), tile.max());
                sorter.push(index, whole.clipped(node.cuts.iter().copied()), node.depth);
                planes += 1;
            }
        }
        plan.occlusion.reset(planes);

        while !flags::is_full(&plan.occlusion.hidden) {
            let index;
            let outline;
            if is_context {
                let hidden = &plan.occlusion.hidden;
                let is_hidden = |fragment: &Fragment| {
                    flags::cover(hidden, Area::between(fragment.bounds), tile)
                };
                let Some(fragment) = sorter.next_front(is_hidden) else {
                    break;
                };
                index = fragment.plane;
                outline = Outline::new(fragment.polygon.cuts(), tile);
            } else {
                let Some(next) = nodes.next_back() else {
                    break;
                };
                index = next;
                outline = Outline::new(list.nodes[index].cuts.iter().copied(), tile);
            }

            if let Some(outline) = outline {
                let visit = Visit {
                    node: &list.nodes[index],
                    index,
                    is_in_context: is_context,
                    tile,
                };
                self.add_step(simd, visit, &outline, plan);
            }
        }
        plan.sorter = sorter;
    }

    /// Adds a step for what shows of a node within an outline, if anything does.
    #[inline(always)]
    fn add_step<S: Simd>(&mut self, simd: S, visit: Visit<'_>, outline: &Outline, plan: &mut Plan) {
        let Scan {
            mut inside,
            crossed,
        } = outline.scan(simd, visit.node.area, visit.tile);

        let mut wanted = NONE;
        for y in 0..TILE_HEIGHT {
            wanted[y] = (inside[y] | crossed[y]) & !plan.occlusion.hidden[y];
        }
        if flags::is_empty(&wanted) {
            return;
        }

        let mut alphas = Alphas::default();
        let source = self.shade(simd, visit, &inside, &wanted, &mut alphas, &mut plan.shaded);
        let Alphas {
            mut opaque,
            transparent,
        } = alphas;
        let occlusion = &mut plan.occlusion;

        // An edge that is transparent changes no sample, as around a shadow. It is kept behind a
        // plane that paints itself, since split pixels decide how that is rounded.
        let mut colors = None;
        if let Source::Shaded(index) = source
            && !(visit.is_in_context && plan.has_step_in_place)
        {
            colors = Some(plan.shaded[index].colors.rows());
        }
        plan.has_step_in_place |= matches!(source, Source::InPlace);

        let first_edge = plan.edges.len();
        flags::for_each_pixel(flags::both(&crossed, &wanted), |x, y| {
            if colors.is_none_or(|colors| colors[y][x] != 0) {
                let samples = !occlusion.samples_at(x, y);
                plan.edges.push(EdgePixel::new(x, y, samples));
            }
        });
        outline.sample(simd, &mut plan.edges[first_edge..]);

        // Outside a 3D context an edge is a partial alpha, which hides nothing.
        if visit.is_in_context && !flags::is_empty(&opaque) {
            occlusion.hide_samples(&plan.edges[first_edge..], &opaque);
        }
        for y in 0..TILE_HEIGHT {
            inside[y] &= wanted[y] & !transparent[y];
            opaque[y] &= inside[y];
            occlusion.hidden[y] |= opaque[y];
        }

        if flags::is_empty(&opaque) {
            match source {
                Source::Solid(color) => occlusion.attenuate(simd, &inside, &[[color; 8]]),
                Source::Shaded(index) => {
                    occlusion.attenuate(simd, &inside, plan.shaded[index].colors.octets());
                }
                Source::InPlace | Source::OverCopy => {}
            }
        }

        plan.steps.push(Step {
            node: visit.index,
            source,
            inside,
            opaque,
            edges: first_edge..plan.edges.len(),
        });
    }

    /// Finds a node's colours in the `wanted` pixels, unless it is to paint itself later, and
    /// flags what is known of their `alphas`.
    #[inline(always)]
    fn shade<S: Simd>(
        &mut self,
        simd: S,
        visit: Visit<'_>,
        inside: &Flags,
        wanted: &Flags,
        alphas: &mut Alphas,
        shaded: &mut Vec<Shaded>,
    ) -> Source {
        let Visit { node, tile, .. } = visit;
        let opaque = &mut alphas.opaque;

        match &node.kind {
            Kind::Solid(color) => {
                if alpha(*color) == 255 {
                    *opaque = *wanted;
                }
                Source::Solid(*color)
            }
            Kind::Paged(paged) => {
                let painter = &mut self.painter;
                let mut colors = painter.tiles.take(tile);
                self.pages
                    .shade(simd, painter, paged, wanted, &mut colors, alphas);

                shaded.push(Shaded {
                    node: visit.index,
                    colors,
                });
                Source::Shaded(shaded.len() - 1)
            }
            Kind::Group(group) if group.is_laid_over() && !visit.is_in_context => {
                self.shade_apart(simd, visit, wanted, opaque, shaded)
            }
            kind if flags::cover(inside, node.area, tile) => {
                if let Kind::Direct(direct) = kind
                    && !visit.is_in_context
                {
                    *opaque = Extent::of(direct.opaque_area(), tile).to_flags();
                }
                Source::InPlace
            }
            _ if node.blends() => Source::OverCopy,
            _ => self.shade_apart(simd, visit, wanted, opaque, shaded),
        }
    }

    #[inline(always)]
    fn shade_apart<S: Simd>(
        &mut self,
        simd: S,
        visit: Visit<'_>,
        wanted: &Flags,
        opaque: &mut Flags,
        shaded: &mut Vec<Shaded>,
    ) -> Source {
        let index = self.draw_apart(visit, shaded);
        *opaque = opaque_pixels(simd, &shaded[index].colors, wanted);
        Source::Shaded(index)
    }

    /// Draws a node into a tile of its own, once for all its fragments, and gives that tile's index.
    #[inline(always)]
    fn draw_apart(&mut self, visit: Visit<'_>, shaded: &mut Vec<Shaded>) -> usize {
        if let Some(index) = shaded.iter().position(|other| other.node == visit.index) {
            return index;
        }

        let colors = match &visit.node.kind {
            Kind::Group(group) if group.is_laid_over() => self.faded(group, visit.tile),
            _ => {
                let mut colors = self.painter.tiles.take_transparent(visit.tile);
                self.draw_unclipped(visit.node, &mut colors);
                colors
            }
        };
        shaded.push(Shaded {
            node: visit.index,
            colors,
        });
        shaded.len() - 1
    }
}

impl Occlusion {
    /// Starts a tile that so many planes of a 3D context touch.
    #[inline(always)]
    fn reset(&mut self, planes: usize) {
        self.hidden = NONE;
        self.partly_hidden = NONE;
        self.hidden_samples.resize(TILE_WIDTH * TILE_HEIGHT, 0);
        self.transmittance.reset(planes);
    }

    /// The samples of a pixel that edges hide.
    #[inline(always)]
    fn samples_at(&self, x: usize, y: usize) -> u32 {
        if flags::is_set(&self.partly_hidden, x, y) {
            self.hidden_samples[y * TILE_WIDTH + x]
        } else {
            0
        }
    }

    /// Hides the samples of those edge pixels that are opaque.
    #[inline(always)]
    fn hide_samples(&mut self, edges: &[EdgePixel], opaque: &Flags) {
        for pixel in edges {
            let x = pixel.x();
            let y = pixel.y();
            if !flags::is_set(opaque, x, y) {
                continue;
            }

            let samples = pixel.samples | self.samples_at(x, y);
            self.hidden_samples[y * TILE_WIDTH + x] = samples;
            self.partly_hidden[y] |= 1 << x;
            self.hidden[y] |= u64::from(samples == ALL_SAMPLES) << x;
        }
    }

    /// Adds a translucent plane, which hides a pixel once enough others lie in front of it.
    #[inline(always)]
    fn attenuate<S: Simd>(&mut self, simd: S, inside: &Flags, colors: &[[u32; 8]]) {
        self.transmittance
            .add(simd, inside, colors, &mut self.hidden);
    }
}

/// The opaque pixels of the octets that have a wanted one.
#[inline(always)]
fn opaque_pixels<S: Simd>(simd: S, colors: &Bitmap, wanted: &Flags) -> Flags {
    let colors = colors.octets();
    let mut opaque = [0; OCTETS];

    for (band, octets) in flags::occupied(simd, wanted).into_iter().enumerate() {
        for bit in ones(octets) {
            let octet = band * OCTETS_IN_A_BAND + bit;
            opaque[octet] = opaque8(u32x8::from_slice(simd, &colors[octet]));
        }
    }
    bytemuck::cast(opaque)
}
