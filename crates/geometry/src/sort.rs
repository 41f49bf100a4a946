//! Puts planes in drawing order, cutting those that cross (§4.1.2).
//!
//! This is Newell's algorithm, run on the screen, where depth is affine and two planes swap order
//! along one straight line. A plane is cut only where it really crosses another or closes a cycle.

use glam::{DVec2, DVec3};

use crate::{ConvexPolygon, HalfPlane};

/// Depths that differ by less than this share of their magnitude are equal. It is far above the
/// rounding of a chain of matrices, and far below the thousandth of a pixel that an author may ask for.
const RELATIVE_TOLERANCE: f64 = 1e-10;

const MOST_COMPARISONS: usize = 250_000;

/// How near a plane is at each point of the screen: `a·x + b·y + c`, as `(a, b, c)`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Depth(pub DVec3);

impl Depth {
    /// The depth at `point`. Greater is nearer.
    pub fn at(self, point: DVec2) -> f64 {
        HalfPlane(self.0).at(point)
    }

    /// How far from this depth another may be, at points within `reach` of the origin, and be coplanar.
    pub fn tolerance(self, reach: f64) -> f64 {
        RELATIVE_TOLERANCE * ((self.0.x.abs() + self.0.y.abs() + 1.0) * reach + self.0.z.abs())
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
    far: f64,
    near: f64,
    tolerance: f64,
}

#[derive(PartialEq)]
enum Relation {
    /// In front of the other wherever they overlap, if they do.
    Clear,
    Behind,
    Crosses,
}

impl Fragment {
    fn new(plane: usize, polygon: ConvexPolygon, depth: Depth, tolerance: f64) -> Self {
        let (far, near) = polygon.range(HalfPlane(depth.0));
        Self {
            plane,
            bounds: polygon.bounds(),
            polygon,
            depth,
            far,
            near,
            tolerance,
        }
    }

    /// Where this fragment is in front of the plane of `other`.
    fn lead(&self, other: &Self) -> HalfPlane {
        HalfPlane(self.depth.0 - other.depth.0)
    }

    fn relation_to(&self, other: &Self) -> Relation {
        if self.bounds.0.cmpge(other.bounds.1).any() || other.bounds.0.cmpge(self.bounds.1).any() {
            return Relation::Clear;
        }
        let (lead, tolerance) = (self.lead(other), self.tolerance.max(other.tolerance));
        let clear = |(least, most): (f64, f64)| {
            least >= -tolerance && (most > tolerance || self.plane > other.plane)
        };
        let apart = |a: &Self, b: &Self| a.polygon.cuts().any(|cut| b.polygon.range(cut).1 <= 0.0);
        if self.plane == other.plane
            || clear(self.polygon.range(lead))
            || clear(other.polygon.range(lead))
            || apart(self, other)
        {
            return Relation::Clear;
        }
        let overlap = self.polygon.clone().clipped(other.polygon.cuts());
        let (least, most) = overlap.range(lead);
        if clear((least, most))
            || overlap.area() <= (self.bounds.1 - self.bounds.0).length_squared() * 1e-11
        {
            Relation::Clear
        } else if most > tolerance {
            Relation::Crosses
        } else {
            Relation::Behind
        }
    }

    fn straddles(&self, other: &Self) -> bool {
        let (least, most) = self.polygon.range(self.lead(other));
        most.min(-least) > self.tolerance.max(other.tolerance)
    }
}

/// Hands out fragments from front to back, so that the caller can stop once its view is covered.
///
/// Planes that all cross each other need work with the cube of their number. After 250,000
/// comparisons it therefore stops cutting, and orders what is left by its nearest point. Give it a
/// small part of the screen at a time, and no real scene comes near that.
#[derive(Debug, Default)]
pub struct PlaneSorter {
    fragments: Vec<Fragment>,
    /// The nearest depth and the index of each fragment not yet handed out, nearest last.
    waiting: Vec<(f64, usize)>,
    /// Fragments of which each is behind the next.
    chain: Vec<usize>,
    sorted: bool,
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
        fragment.tolerance = depth.tolerance(
            fragment
                .bounds
                .0
                .abs()
                .max(fragment.bounds.1.abs())
                .max_element(),
        );
        // Among planes at one depth, this puts the last one first.
        let key = fragment.near + fragment.tolerance;
        self.waiting.push((key, self.fragments.len()));
        self.fragments.push(fragment);
        self.sorted = false;
    }

    /// The next fragment: none that is still to come covers any of it. Fragments that `is_hidden`
    /// accepts are dropped without being sorted.
    pub fn next_front(&mut self, is_hidden: impl Fn(&Fragment) -> bool) -> Option<&Fragment> {
        if !self.sorted {
            self.waiting
                .sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
            self.sorted = true;
        }
        loop {
            let index = match self.chain.last() {
                Some(&index) => index,
                None => self.waiting.last()?.1,
            };
            if self.chain.is_empty() {
                self.chain.push(index);
            }
            if is_hidden(&self.fragments[index]) {
                self.take(index);
                continue;
            }
            match self.obstacle(index) {
                Some((other, Relation::Crosses)) => self.cut(index, other),
                Some((other, _)) if !self.chain.contains(&other) => self.chain.push(other),
                Some((other, _)) if self.break_cycle(other) => {}
                _ => {
                    self.take(index);
                    return Some(&self.fragments[index]);
                }
            }
        }
    }

    /// A waiting fragment that covers some of this one.
    fn obstacle(&mut self, index: usize) -> Option<(usize, Relation)> {
        (self.comparisons < MOST_COMPARISONS).then_some(())?;
        let fragment = &self.fragments[index];
        let rivals = self
            .waiting
            .iter()
            .rev()
            .take_while(|(near, _)| *near >= fragment.far - fragment.tolerance);
        rivals
            .filter(|(_, other)| *other != index)
            .inspect(|_| self.comparisons += 1)
            .map(|&(_, other)| (other, fragment.relation_to(&self.fragments[other])))
            .find(|(_, relation)| *relation != Relation::Clear)
    }

    /// Removes a fragment from the waiting list, and from the chain along with all that it waits for.
    fn take(&mut self, index: usize) {
        if let Some(place) = self.waiting.iter().rposition(|entry| entry.1 == index) {
            self.waiting.remove(place);
        }
        if let Some(place) = self.chain.iter().rposition(|&link| link == index) {
            self.chain.truncate(place);
        }
    }

    /// Cuts a fragment in two along the plane of another.
    fn cut(&mut self, index: usize, along: usize) {
        self.take(index);
        let lead = self.fragments[index].lead(&self.fragments[along]);
        let Fragment {
            plane,
            depth,
            tolerance,
            ..
        } = self.fragments[index];
        let polygon = std::mem::take(&mut self.fragments[index].polygon);
        for polygon in [
            polygon.clone().clipped([lead.flipped()]),
            polygon.clipped([lead]),
        ] {
            if !polygon.is_empty() {
                let half = Fragment::new(plane, polygon, depth, tolerance);
                let key = half.near + tolerance;
                let place = self.waiting.partition_point(|entry| entry.0 <= key);
                self.waiting.insert(place, (key, self.fragments.len()));
                self.fragments.push(half);
            }
        }
    }

    /// Cuts one fragment of the cycle that starts at `first`. Only rounding can leave none to cut.
    fn break_cycle(&mut self, first: usize) -> bool {
        let cycle = self.chain.iter().copied().skip_while(|&link| link != first);
        let pair = cycle
            .clone()
            .flat_map(|a| cycle.clone().map(move |b| (a, b)))
            .find(|&(a, b)| self.fragments[a].straddles(&self.fragments[b]));
        pair.inspect(|&(index, along)| self.cut(index, along))
            .is_some()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn order(
        planes: &[(ConvexPolygon, Depth)],
        pushed: impl Iterator<Item = usize>,
    ) -> Vec<Fragment> {
        let mut sorter = PlaneSorter::default();
        pushed.for_each(|i| sorter.push(i, planes[i].0.clone(), planes[i].1));
        std::iter::from_fn(|| sorter.next_front(|_| false).cloned()).collect()
    }

    fn contains(polygon: &ConvexPolygon, point: DVec2) -> bool {
        !polygon.is_empty() && polygon.cuts().all(|cut| cut.at(point) > 0.0)
    }

    #[test]
    fn every_point_meets_its_planes_nearest_first_at_any_scale_and_in_any_order() {
        let mut rng = fastrand::Rng::with_seed(4);
        for scale in [1e-6, 1.0, 1e6].repeat(100) {
            let mut pushed: Vec<usize> = (0..10).collect();
            rng.shuffle(&mut pushed);
            let mut vector =
                || DVec3::new(rng.f64() - 0.5, rng.f64() - 0.5, (rng.f64() - 0.5) * scale);
            let mut planes: Vec<(ConvexPolygon, Depth)> = Vec::new();
            for index in 0..10 {
                let cuts = [vector(), vector(), vector()].map(|v| HalfPlane(v.with_z(v.z.abs())));
                let polygon = ConvexPolygon::rectangle(DVec2::splat(-scale), DVec2::splat(scale))
                    .clipped(cuts);
                planes.push((
                    polygon,
                    if index < 7 {
                        Depth(vector())
                    } else {
                        planes[index % 2].1
                    },
                ));
            }
            let fragments = order(&planes, pushed.into_iter());
            for _ in 0..100 {
                let point = vector().truncate() * 2.0 * scale;
                let mut want: Vec<usize> = (0..10)
                    .rev()
                    .filter(|&i| contains(&planes[i].0, point))
                    .collect();
                want.sort_by(|&a, &b| planes[b].1.at(point).total_cmp(&planes[a].1.at(point)));
                let got: Vec<usize> = fragments
                    .iter()
                    .filter(|f| contains(&f.polygon, point))
                    .map(|f| f.plane)
                    .collect();
                assert_eq!(got, want);
            }
        }
    }

    #[test]
    fn a_tangle_of_planes_is_cut_only_so_far() {
        let (square, mut rng) = (
            ConvexPolygon::rectangle(-DVec2::ONE, DVec2::ONE),
            fastrand::Rng::with_seed(1),
        );
        let planes: Vec<_> = (0..2000)
            .map(|_| {
                (
                    square.clone(),
                    Depth(DVec3::new(rng.f64(), rng.f64(), rng.f64() / 9.0)),
                )
            })
            .collect();
        let fragments = order(&planes, 0..2000);
        let area: f64 = fragments
            .iter()
            .map(|fragment| fragment.polygon.area())
            .sum();
        assert!(
            fragments.len() < 100_000 && (area - 8000.0).abs() < 1e-6,
            "{} cover {area}",
            fragments.len()
        );
    }

    #[test]
    fn a_stack_of_parallel_planes_is_not_cut() {
        let square = ConvexPolygon::rectangle(DVec2::ZERO, DVec2::splat(64.0));
        let planes: Vec<_> = (0..50)
            .map(|z| (square.clone(), Depth(DVec3::new(1.0, 0.0, f64::from(-z)))))
            .collect();
        assert!(order(&planes, 0..50).iter().map(|f| f.plane).eq(0..50));
    }
}
