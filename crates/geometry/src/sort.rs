//! Puts planes in drawing order, cutting those that cross (§4.1.2).
//!
//! This is Newell's algorithm, run on the screen, where depth is affine and two planes swap order
//! along one straight line. A plane is cut only where it really crosses another or closes a cycle.
//!
//! Fragments wait in the order of their nearest points, which is nearly right. The nearest is the
//! candidate, and is compared with those that reach in front of its farthest point:
//!
//! - If none covers any of it, it is handed out.
//! - If one crosses it, it is cut along that one's plane, and both halves go back to wait.
//! - If one lies in front of it, that one becomes the candidate. The candidates so far make a
//!   chain, each behind the next.
//! - If that one is already in the chain, they overlap in a cycle, and one of them is cut.
//!
//! Seen from above, with the eye below:
//!
//! ```text
//!   a ╲                     a ╲   ╱ b
//!      ╲  ──── b               ╲ ╱
//!       ╲                       ╳
//!        ╲                     ╱ ╲
//!
//!   They do not overlap,    They cross, so a is cut: its near
//!   so a can go first.      half, then b, then its far half.
//! ```

use glam::{DVec2, DVec3};

use crate::polygon::Interval;
use crate::{ConvexPolygon, HalfPlane};

/// Depths that differ by less than this share of their magnitude are equal. It is far above the
/// rounding of a chain of matrices, and far below the thousandth of a pixel that an author may ask
/// for.
const RELATIVE_TOLERANCE: f64 = 1e-10;

/// An overlap smaller than this share of a fragment's squared diagonal is a sliver that rounding
/// has left along a shared edge.
const SLIVER: f64 = 1e-11;

/// When a [`PlaneSorter`] stops cutting.
const MAX_COMPARISONS: usize = 250_000;

/// How near a plane is at each point of the screen: `a·x + b·y + c`, as `(a, b, c)`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Depth(pub DVec3);

impl Depth {
    /// The depth at `point`. Greater is nearer.
    pub fn at(self, point: DVec2) -> f64 {
        HalfPlane(self.0).at(point)
    }

    /// How far from this depth another may be, at points within `reach` of the origin, and be
    /// coplanar.
    pub fn tolerance(self, reach: f64) -> f64 {
        let magnitude = (self.0.x.abs() + self.0.y.abs() + 1.0) * reach + self.0.z.abs();
        RELATIVE_TOLERANCE * magnitude
    }
}

/// A plane, or a piece that was cut from one.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Fragment {
    /// The plane's place in paint order, as given to [`PlaneSorter::push`].
    pub plane: usize,
    /// The outline.
    pub polygon: ConvexPolygon,
    /// The least and the greatest coordinates of the outline.
    pub bounds: (DVec2, DVec2),
    depth: Depth,
    /// The depths of its farthest and its nearest point.
    depths: Interval,
    tolerance: f64,
}

/// How a fragment is covered by another.
#[derive(Clone, Copy)]
enum Occlusion {
    /// Wherever they overlap.
    Behind,
    /// On one side of the line where their planes meet.
    Crossing,
}

impl Fragment {
    fn new(plane: usize, polygon: ConvexPolygon, depth: Depth, tolerance: f64) -> Self {
        Self {
            plane,
            bounds: polygon.bounds(),
            depths: polygon.range(HalfPlane(depth.0)),
            polygon,
            depth,
            tolerance,
        }
    }

    /// The most that it could count as, in depth.
    fn nearest(&self) -> f64 {
        self.depths.max + self.tolerance
    }

    /// The least that it could count as, in depth.
    fn farthest(&self) -> f64 {
        self.depths.min - self.tolerance
    }

    /// How far this fragment's plane is in front of that of `other`, at each point.
    fn lead(&self, other: &Self) -> HalfPlane {
        HalfPlane(self.depth.0 - other.depth.0)
    }

    /// How `other` covers this fragment, if it does. The cheaper tests come first.
    fn occlusion_by(&self, other: &Self) -> Option<Occlusion> {
        let (min, max) = self.bounds;
        let (other_min, other_max) = other.bounds;
        if min.cmpge(other_max).any() || other_min.cmpge(max).any() {
            return None;
        }
        if self.plane == other.plane {
            return None;
        }

        // Where the two are coplanar, paint order decides.
        let lead = self.lead(other);
        let tolerance = self.tolerance.max(other.tolerance);
        let is_in_front = |leads: Interval| {
            leads.min >= -tolerance && (leads.max > tolerance || self.plane > other.plane)
        };
        if is_in_front(self.polygon.range(lead)) || is_in_front(other.polygon.range(lead)) {
            return None;
        }

        let separates = |side| other.polygon.range(side).max <= 0.0;
        if self.polygon.cuts().any(separates) {
            return None;
        }

        let overlap = self.polygon.clone().clipped(other.polygon.cuts());
        let leads = overlap.range(lead);
        if is_in_front(leads) || overlap.area() <= (max - min).length_squared() * SLIVER {
            return None;
        }

        Some(if leads.max > tolerance {
            Occlusion::Crossing
        } else {
            Occlusion::Behind
        })
    }

    /// Whether it has a part on each side of the plane of `other`.
    fn straddles(&self, other: &Self) -> bool {
        let leads = self.polygon.range(self.lead(other));
        let smaller_part = leads.max.min(-leads.min);
        smaller_part > self.tolerance.max(other.tolerance)
    }
}

/// A fragment that has not been handed out.
#[derive(Clone, Copy, Debug)]
struct Waiting {
    /// Its [`Fragment::nearest`].
    nearest: f64,
    index: usize,
}

/// A waiting fragment that covers some of the candidate.
struct Obstacle {
    index: usize,
    occlusion: Occlusion,
}

/// Hands out fragments from front to back, so that the caller can stop once its view is covered.
///
/// Planes that all cross each other need work with the cube of their number. After 250,000
/// comparisons it therefore stops cutting, and orders what is left by its nearest point. Give it a
/// small part of the screen at a time, and no real scene comes near that.
#[derive(Debug, Default)]
pub struct PlaneSorter {
    fragments: Vec<Fragment>,
    /// Once it is sorted, the nearest is last.
    waiting: Vec<Waiting>,
    /// Fragments of which each is behind the next. The last is the candidate.
    chain: Vec<usize>,
    is_sorted: bool,
    comparisons: usize,
}

impl PlaneSorter {
    /// Forgets all planes, and keeps the memory.
    pub fn clear(&mut self) {
        self.fragments.clear();
        self.waiting.clear();
        self.chain.clear();
        self.comparisons = 0;
    }

    /// Adds a plane. Of coplanar ones, that with the greater `plane` is in front. All polygons must
    /// have been clipped from the same rectangle.
    pub fn push(&mut self, plane: usize, polygon: ConvexPolygon, depth: Depth) {
        if polygon.is_empty() {
            return;
        }

        let mut fragment = Fragment::new(plane, polygon, depth, 0.0);
        let (min, max) = fragment.bounds;
        let reach = min.abs().max(max.abs()).max_element();
        fragment.tolerance = depth.tolerance(reach);

        self.waiting.push(Waiting {
            nearest: fragment.nearest(),
            index: self.fragments.len(),
        });
        self.fragments.push(fragment);
        self.is_sorted = false;
    }

    /// The next fragment: none that is still to come covers any of it. Fragments that `is_hidden`
    /// accepts are dropped without being sorted.
    pub fn next_front(&mut self, is_hidden: impl Fn(&Fragment) -> bool) -> Option<&Fragment> {
        if !self.is_sorted {
            // Among planes at one depth, the last to be pushed is tried first.
            self.waiting.sort_unstable_by(|a, b| {
                a.nearest.total_cmp(&b.nearest).then(a.index.cmp(&b.index))
            });
            self.is_sorted = true;
        }

        loop {
            let candidate = self.candidate()?;
            if is_hidden(&self.fragments[candidate]) {
                self.remove(candidate);
                continue;
            }

            if let Some(obstacle) = self.find_obstacle(candidate)
                && self.work_around(obstacle, candidate)
            {
                continue;
            }

            self.remove(candidate);
            return Some(&self.fragments[candidate]);
        }
    }

    /// Whether it has run out of comparisons, so that its order may be wrong.
    pub fn has_stopped_cutting(&self) -> bool {
        self.comparisons >= MAX_COMPARISONS
    }

    /// The end of the chain, which starts at the nearest fragment.
    fn candidate(&mut self) -> Option<usize> {
        if self.chain.is_empty() {
            self.chain.push(self.waiting.last()?.index);
        }
        self.chain.last().copied()
    }

    fn find_obstacle(&mut self, candidate: usize) -> Option<Obstacle> {
        if self.has_stopped_cutting() {
            return None;
        }

        let fragment = &self.fragments[candidate];
        let farthest = fragment.farthest();
        let rivals = self
            .waiting
            .iter()
            .rev()
            .take_while(|rival| rival.nearest >= farthest);

        for &Waiting { index, .. } in rivals {
            if index == candidate {
                continue;
            }

            self.comparisons += 1;
            if let Some(occlusion) = fragment.occlusion_by(&self.fragments[index]) {
                return Some(Obstacle { index, occlusion });
            }
        }
        None
    }

    /// Makes way for another candidate, and returns whether that could be done.
    fn work_around(&mut self, obstacle: Obstacle, candidate: usize) -> bool {
        if let Occlusion::Crossing = obstacle.occlusion {
            self.cut(candidate, obstacle.index);
            return true;
        }
        if let Some(start) = self.chain.iter().position(|&link| link == obstacle.index) {
            return self.break_cycle(start);
        }

        self.chain.push(obstacle.index);
        true
    }

    /// Cuts one fragment of the cycle that starts at this place in the chain. Only rounding can
    /// leave none to cut.
    fn break_cycle(&mut self, start: usize) -> bool {
        let cycle = &self.chain[start..];
        for &index in cycle {
            for &along in cycle {
                if self.fragments[index].straddles(&self.fragments[along]) {
                    self.cut(index, along);
                    return true;
                }
            }
        }
        false
    }

    /// Cuts a fragment in two along the plane of another.
    fn cut(&mut self, index: usize, along: usize) {
        self.remove(index);

        let lead = self.fragments[index].lead(&self.fragments[along]);
        let Fragment {
            plane,
            depth,
            tolerance,
            ..
        } = self.fragments[index];
        let whole = std::mem::take(&mut self.fragments[index].polygon);
        let behind = whole.clone().clipped([lead.flipped()]);
        let in_front = whole.clipped([lead]);

        for half in [behind, in_front] {
            if !half.is_empty() {
                self.insert(Fragment::new(plane, half, depth, tolerance));
            }
        }
    }

    /// Adds a fragment at its place in the sorted list.
    fn insert(&mut self, fragment: Fragment) {
        let nearest = fragment.nearest();
        let place = self
            .waiting
            .partition_point(|other| other.nearest <= nearest);

        self.waiting.insert(
            place,
            Waiting {
                nearest,
                index: self.fragments.len(),
            },
        );
        self.fragments.push(fragment);
    }

    /// Removes a fragment from the waiting list, and from the chain along with all that it waits
    /// for.
    fn remove(&mut self, index: usize) {
        if let Some(place) = self.waiting.iter().rposition(|entry| entry.index == index) {
            self.waiting.remove(place);
        }
        if let Some(place) = self.chain.iter().rposition(|&link| link == index) {
            self.chain.truncate(place);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    struct Plane {
        polygon: ConvexPolygon,
        depth: Depth,
    }

    fn front_to_back(
        planes: &[Plane],
        push_order: impl IntoIterator<Item = usize>,
    ) -> Vec<Fragment> {
        let mut sorter = PlaneSorter::default();
        for index in push_order {
            sorter.push(index, planes[index].polygon.clone(), planes[index].depth);
        }
        std::iter::from_fn(|| sorter.next_front(|_| false).cloned()).collect()
    }

    fn contains(polygon: &ConvexPolygon, point: DVec2) -> bool {
        !polygon.is_empty() && polygon.cuts().all(|cut| cut.at(point) > 0.0)
    }

    fn random_vector(rng: &mut fastrand::Rng, scale: f64) -> DVec3 {
        DVec3::new(rng.f64() - 0.5, rng.f64() - 0.5, (rng.f64() - 0.5) * scale)
    }

    /// Ten polygons around the origin, of which the last three are coplanar with others.
    fn random_planes(rng: &mut fastrand::Rng, scale: f64) -> Vec<Plane> {
        let mut planes: Vec<Plane> = Vec::new();
        for index in 0..10 {
            let mut polygon = ConvexPolygon::rectangle(DVec2::splat(-scale), DVec2::splat(scale));
            for _ in 0..3 {
                let cut = random_vector(rng, scale);
                polygon.clip(HalfPlane(cut.with_z(cut.z.abs())));
            }

            let depth = if index < 7 {
                Depth(random_vector(rng, scale))
            } else {
                planes[index % 2].depth
            };
            planes.push(Plane { polygon, depth });
        }
        planes
    }

    #[test]
    fn every_point_meets_its_planes_nearest_first_at_any_scale_and_in_any_order() {
        let rng = &mut fastrand::Rng::with_seed(4);
        for scale in [1e-6, 1.0, 1e6].repeat(100) {
            let mut push_order: Vec<usize> = (0..10).collect();
            rng.shuffle(&mut push_order);
            let planes = random_planes(rng, scale);
            let fragments = front_to_back(&planes, push_order);

            for _ in 0..100 {
                let point = random_vector(rng, scale).truncate() * 2.0 * scale;
                let depth = |index: usize| planes[index].depth.at(point);

                let mut want: Vec<usize> = (0..10).rev().collect();
                want.retain(|&index| contains(&planes[index].polygon, point));
                want.sort_by(|&a, &b| depth(b).total_cmp(&depth(a)));

                let met = fragments
                    .iter()
                    .filter(|fragment| contains(&fragment.polygon, point));
                let got: Vec<usize> = met.map(|fragment| fragment.plane).collect();
                assert_eq!(got, want);
            }
        }
    }

    #[test]
    fn a_tangle_of_planes_is_cut_only_so_far() {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut planes = Vec::new();
        for _ in 0..2000 {
            planes.push(Plane {
                polygon: ConvexPolygon::rectangle(-DVec2::ONE, DVec2::ONE),
                depth: Depth(DVec3::new(rng.f64(), rng.f64(), rng.f64() / 9.0)),
            });
        }

        let fragments = front_to_back(&planes, 0..2000);
        let area: f64 = fragments
            .iter()
            .map(|fragment| fragment.polygon.area())
            .sum();
        assert!(fragments.len() < 100_000, "{}", fragments.len());
        assert!((area - 8000.0).abs() < 1e-6, "{area}");
    }

    #[test]
    fn a_stack_of_parallel_planes_is_not_cut() {
        let plane = |z: i32| Plane {
            polygon: ConvexPolygon::rectangle(DVec2::ZERO, DVec2::splat(64.0)),
            depth: Depth(DVec3::new(1.0, 0.0, f64::from(-z))),
        };
        let planes: Vec<Plane> = (0..50).map(plane).collect();

        let fragments = front_to_back(&planes, 0..50);
        assert!(fragments.iter().map(|fragment| fragment.plane).eq(0..50));
    }
}
