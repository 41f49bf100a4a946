//! Plans how the planes of a 3D context are drawn, so that no hairline shows.
//!
//! A viewer antialiases each shape by itself, and takes its coverage of a pixel for opacity. Two
//! shapes that abut therefore let a hairline of their backdrop through, and a plane cannot be drawn
//! as pieces at their places in the order. Each is drawn once and whole, in an order that is right
//! as far as any is.
//!
//! Where planes cross or overlap in a cycle, one comes after some that are in front of it. It is
//! then their *host*, and they are its *guests*. Source-over is linear in the host's alpha, so
//!
//! ```text
//! guests over host over rest  =  mix(guests over rest,  guests over opaque host,  host's alpha)
//! ```
//!
//! The first term is what has been drawn already. So the host is drawn opaque, the guests' parts in
//! front of it are drawn again on top, and all that is masked by the host's alpha. No edge then
//! abuts another, at any scale. The guests are a smaller context, which is planned in the same way.
//!
//! Planes can also abut by themselves, as the faces of a solid do. See [`Joint`] for those.

use multiplane_geometry::{ConvexPolygon, HalfPlane};

use super::node::{Ink, Node};
use super::outline;
use super::overlap::{self, Contact, EVERYWHERE, contact, front_side, intersection, is_sliver};
use super::sequence::{self, Covering};
use super::sheet::{Face, Joint, MARGIN, Piece, Sheet, Strip};
use crate::Meter;

/// Each plane's bounds are compared with all the others'.
const MOST_PLANES: usize = 4096;

/// Comparisons of two polygons, and the meter's price for one.
const MOST_COMPARISONS: usize = 2_000_000;
const COMPARISON_PRICE: u64 = 600;

/// More guests than this would take a viewer seconds to draw.
const MOST_GUESTS: usize = 20_000;

/// Each host within a host nests elements, which a viewer allows only so far.
const MOST_NESTING: usize = 24;

/// Likewise for the notches of one plane.
const MOST_NOTCHES: usize = 4;

/// The planes are too many or too tangled, or the meter has stopped.
pub(super) struct GivenUp;

/// The sheets from back to front.
pub(super) fn plan(planes: &[Node], meter: &Meter) -> Result<Vec<Sheet>, GivenUp> {
    if planes.len() > MOST_PLANES {
        return Err(GivenUp);
    }
    let mut planner = Planner {
        planes,
        meter,
        shown: Vec::new(),
        comparisons: 0,
        guests: 0,
    };

    let mut pieces = Vec::new();
    for (index, plane) in planes.iter().enumerate() {
        let shown = planner.shown_of(index)?;
        if !shown.is_empty() {
            pieces.push(Piece::whole(index, &plane.outline));
        }
        planner.shown.push(shown);
    }
    planner.sheets(pieces, &[])
}

struct Planner<'a> {
    planes: &'a [Node],
    meter: &'a Meter,
    /// For each plane, fragments that hold all of it that no opaque plane hides.
    shown: Vec<Vec<ConvexPolygon>>,
    comparisons: usize,
    guests: usize,
}

/// How one piece lies to the others.
#[derive(Clone, Default)]
struct Relations {
    /// The pieces that it has a seam with. They may overlap it a little.
    abutting: Vec<usize>,
    overlapping: Vec<usize>,
    /// The pieces that are seen in front of some of it.
    covers: Vec<Cover>,
}

#[derive(Clone, Copy)]
struct Cover {
    piece: usize,
    /// Where it is in front.
    side: HalfPlane,
    /// How much better it is to draw it later than to have it as a guest.
    weight: u64,
}

impl Planner<'_> {
    fn charge(&mut self, comparisons: usize) -> Result<(), GivenUp> {
        self.comparisons += comparisons;
        let may_go_on = self.meter.charge(comparisons as u64 * COMPARISON_PRICE);
        if !may_go_on || self.comparisons > MOST_COMPARISONS {
            return Err(GivenUp);
        }
        Ok(())
    }

    fn shown_of(&mut self, index: usize) -> Result<Vec<ConvexPolygon>, GivenUp> {
        let planes = self.planes;
        let own = &planes[index].outline;
        let bounds = outline::bounds(own);

        let mut fragments = vec![own.clone()];
        for (other, plane) in planes.iter().enumerate().rev() {
            if other == index
                || !plane.is_opaque()
                || !bounds.overlaps(outline::bounds(&plane.outline))
            {
                continue;
            }
            self.charge(fragments.len())?;

            let both = intersection(own, &plane.outline);
            if !is_sliver(&both) {
                let side = front_side(planes, other, index, &both);
                overlap::subtract(&mut fragments, &plane.outline.clone().clipped([side]));
            }
            if fragments.is_empty() {
                break;
            }
        }
        Ok(fragments)
    }

    /// Plans pieces that are seen within all of their `hosts`.
    fn sheets(
        &mut self,
        mut pieces: Vec<Piece>,
        hosts: &[&ConvexPolygon],
    ) -> Result<Vec<Sheet>, GivenUp> {
        if hosts.len() > MOST_NESTING {
            return Err(GivenUp);
        }
        let relations = self.relations(&pieces, hosts)?;
        let groups = in_order(self.groups(&pieces, &relations)?, &relations);
        let turns = group_of_each(&groups, pieces.len());

        let mut sheets = Vec::new();
        for group in &groups {
            let joint = self.joint(group, &pieces);

            let mut faces = Vec::new();
            for &index in group {
                let own = &relations[index];
                self.add_strips(&mut pieces, index, own, &turns, joint);
                if hosts.is_empty() {
                    self.add_notches(&mut pieces, index, own);
                }

                let mut guests = own.covers.clone();
                guests.retain(|cover| turns[cover.piece] < turns[index]);
                faces.push(self.face(&pieces, index, guests, turns[index], hosts)?);
            }
            sheets.push(Sheet { faces, joint });
        }
        Ok(sheets)
    }

    fn relations(
        &mut self,
        pieces: &[Piece],
        hosts: &[&ConvexPolygon],
    ) -> Result<Vec<Relations>, GivenUp> {
        let reach = |piece: &Piece| outline::bounds(&piece.polygon).inflate(MARGIN, MARGIN);
        let bounds: Vec<_> = pieces.iter().map(reach).collect();

        let mut relations = vec![Relations::default(); pieces.len()];
        for one in 0..pieces.len() {
            for other in (0..one).filter(|&other| bounds[one].overlaps(bounds[other])) {
                self.charge(1)?;

                let contact = contact(&pieces[one].polygon, &pieces[other].polygon);
                if contact.is_seam() {
                    relations[one].abutting.push(other);
                    relations[other].abutting.push(one);
                }
                let Contact::Overlapping(mut both) = contact else {
                    continue;
                };

                for host in hosts {
                    both = intersection(&both, host);
                }
                for (front, back) in [(one, other), (other, one)] {
                    let cover = self.cover(pieces, front, back, &both)?;
                    relations[back].overlapping.push(front);
                    relations[back].covers.extend(cover);
                }
            }
        }
        Ok(relations)
    }

    /// How one piece covers another within `overlap`, if it is seen to.
    fn cover(
        &mut self,
        pieces: &[Piece],
        front: usize,
        back: usize,
        overlap: &ConvexPolygon,
    ) -> Result<Option<Cover>, GivenUp> {
        let guest = pieces[front].plane;
        let host = pieces[back].plane;
        if is_sliver(overlap) {
            return Ok(None);
        }

        let side = front_side(self.planes, guest, host, overlap);
        let covered = overlap.clone().clipped([side]);
        if covered.is_empty() {
            return Ok(None);
        }

        self.charge(self.shown[guest].len())?;
        let is_apart = |shown: &ConvexPolygon| is_sliver(&intersection(&covered, shown));
        if self.shown[guest].iter().all(is_apart) {
            return Ok(None);
        }

        let price = price_of_hosting(&self.planes[host], &self.planes[guest]);
        Ok(Some(Cover {
            piece: front,
            side,
            weight: price * covered.area().sqrt().ceil() as u64,
        }))
    }

    /// The pieces of each sheet. Two that abut stay apart if their sheet would overlap itself.
    fn groups(
        &mut self,
        pieces: &[Piece],
        relations: &[Relations],
    ) -> Result<Vec<Vec<usize>>, GivenUp> {
        let mut groups: Vec<Vec<usize>> = (0..pieces.len()).map(|index| vec![index]).collect();
        let mut group_of: Vec<usize> = (0..pieces.len()).collect();

        for (one, own) in relations.iter().enumerate() {
            for &other in &own.abutting {
                let planes = [one, other].map(|index| &self.planes[pieces[index].plane]);
                let kept = group_of[one].min(group_of[other]);
                let merged = group_of[one].max(group_of[other]);
                if kept == merged
                    || planes.iter().all(|plane| takes_strips(plane, 1.0))
                    || planes.iter().any(|plane| plane.markup.blends())
                {
                    continue;
                }

                self.charge(groups[merged].len())?;
                let overlaps_kept = |&index: &usize| {
                    let mut overlapping = relations[index].overlapping.iter();
                    overlapping.any(|&other| group_of[other] == kept)
                };
                if groups[merged].iter().any(overlaps_kept) {
                    continue;
                }

                for index in std::mem::take(&mut groups[merged]) {
                    group_of[index] = kept;
                    groups[kept].push(index);
                }
            }
        }

        groups.retain(|group| !group.is_empty());
        groups.iter_mut().for_each(|group| group.sort_unstable());
        Ok(groups)
    }

    fn joint(&self, group: &[usize], pieces: &[Piece]) -> Joint {
        let plane = |index: usize| &self.planes[pieces[index].plane];
        let alpha = plane(group[0]).alpha();

        if group.iter().all(|&index| takes_strips(plane(index), alpha)) {
            Joint::Strips
        } else {
            Joint::Sum
        }
    }

    /// Gives a piece the strips for its seams with those that are drawn later and will hide them.
    fn add_strips(
        &self,
        pieces: &mut [Piece],
        index: usize,
        relations: &Relations,
        turns: &[usize],
        joint: Joint,
    ) {
        let own = &self.planes[pieces[index].plane];

        for &other in &relations.abutting {
            let is_hidden = if turns[other] == turns[index] {
                joint == Joint::Strips && other > index
            } else {
                let later = &self.planes[pieces[other].plane];
                turns[other] > turns[index] && takes_strips(own, 1.0) && later.is_opaque()
            };
            if !is_hidden {
                continue;
            }

            for polygon in overlap::strip(&pieces[index].polygon, &pieces[other].polygon) {
                pieces[index].strips.push(Strip {
                    polygon,
                    covered_in: Some(turns[other]),
                });
            }
        }
    }

    fn add_notches(&self, pieces: &mut [Piece], index: usize, relations: &Relations) {
        for cover in &relations.covers {
            let front = &self.planes[pieces[cover.piece].plane];
            let own = &mut pieces[index];

            let has_room = own.notches.len() < MOST_NOTCHES;
            if has_room
                && cover.side == EVERYWHERE
                && !have_one_color(&self.planes[own.plane], front)
            {
                own.notches.extend(overlap::notches(&own.polygon, front));
            }
        }
    }

    /// A piece that is drawn in this `turn`, after the `guests` that cover it.
    fn face(
        &mut self,
        pieces: &[Piece],
        index: usize,
        mut guests: Vec<Cover>,
        turn: usize,
        hosts: &[&ConvexPolygon],
    ) -> Result<Face, GivenUp> {
        let planes = self.planes;
        let host = &pieces[index];
        let own = &planes[host.plane];
        let plane_of = |guest: &Cover| &planes[pieces[guest.piece].plane];
        let mut face = Face {
            piece: host.clone(),
            guests: Vec::new(),
            common_cut: None,
        };

        // Veils of one colour look the same in any order.
        if guests
            .iter()
            .all(|guest| have_one_color(own, plane_of(guest)))
        {
            return Ok(face);
        }

        // A blend mode is not linear in its backdrop.
        let blends =
            own.markup.blends() || guests.iter().any(|guest| plane_of(guest).markup.blends());
        self.guests += guests.len();
        if blends || self.guests > MOST_GUESTS {
            return Err(GivenUp);
        }

        let mut seen = host.polygon.clone();
        let cut = guests[0].side;
        let is_common = |guest: &Cover| overlap::cut_alike(&host.polygon, cut, guest.side);
        if guests.len() > 1 && guests.iter().all(is_common) {
            face.common_cut = Some(cut);
            seen.clip(cut);
            for guest in &mut guests {
                guest.side = overlap::moved_out(cut, MARGIN);
            }
        }

        let part = |guest: &Cover| pieces[guest.piece].in_front_of(host, guest.side, turn);
        let parts = guests.iter().map(part).collect();
        face.guests = self.sheets(parts, &[hosts, &[&seen]].concat())?;
        Ok(face)
    }
}

fn have_one_color(one: &Node, other: &Node) -> bool {
    matches!((one.ink, other.ink), (Ink::Plain(_), Ink::Plain(_))) && one.rim() == other.rim()
}

/// Whether a plane's seams can be closed by [`Joint::Strips`], with others of this alpha.
fn takes_strips(plane: &Node, alpha: f32) -> bool {
    plane.rim().is_some() && plane.alpha() == alpha
}

/// Of two planes that cross, the host should be the one that takes the plainer markup.
fn price_of_hosting(host: &Node, guest: &Node) -> u64 {
    if host.markup.blends() || guest.markup.blends() {
        return 1 << 16;
    }
    match host.ink {
        Ink::Plain(_) | Ink::Opaque { .. } => 1,
        Ink::Tinted(_) | Ink::Framed { .. } => 4,
        Ink::Unknown => 64,
    }
}

/// Groups of pieces from back to front, in an order that needs few guests.
fn in_order(mut groups: Vec<Vec<usize>>, relations: &[Relations]) -> Vec<Vec<usize>> {
    let group_of = group_of_each(&groups, relations.len());

    let mut coverings = Vec::new();
    for (index, own) in relations.iter().enumerate() {
        for cover in &own.covers {
            coverings.push(Covering {
                front: group_of[cover.piece],
                back: group_of[index],
                weight: cover.weight,
            });
        }
    }

    let order = sequence::back_to_front(groups.len(), &coverings);
    let take = |group: usize| std::mem::take(&mut groups[group]);
    order.into_iter().map(take).collect()
}

fn group_of_each(groups: &[Vec<usize>], pieces: usize) -> Vec<usize> {
    let mut group_of = vec![0; pieces];
    for (group, members) in groups.iter().enumerate() {
        for &index in members {
            group_of[index] = group;
        }
    }
    group_of
}
