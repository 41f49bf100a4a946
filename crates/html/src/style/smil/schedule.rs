//! The intervals in which animations run, when they begin and end by each other.
//!
//! Such a chain can be a loop, so its intervals cannot all be listed. They are played from the
//! start as far as the time that is asked for. Beginning an interval fixes its end too, and both
//! are passed on as times at which others begin or end:
//!
//! ```text
//! a  begin="0; b.end"      ├─────┤      ├─────┤
//!                                ╲     ╱      ╲
//! b  begin="a.end - 1s"        ├────────┤   ├─────
//! ```
//!
//! An end can still move, when the animation is restarted or told to stop. The times that were
//! counted from it are then stale, and are dropped when their turn comes.

use std::cmp::Ordering;
use std::collections::BinaryHeap;
use std::ops::Range;

use super::Active;
use super::timing::{Edge, Restart, Syncbase, Timing};

/// How many times are passed on for one instant. A loop of a dozen animations that goes round each
/// second takes a day to pass this many.
const MOST_STEPS: usize = 1 << 20;

/// An animation that takes a time from another.
#[derive(Clone, Copy)]
struct Dependent {
    animation: usize,
    /// Whether the time is in its `end`, and not its `begin`.
    is_end: bool,
    syncbase: Syncbase,
}

pub(super) struct Schedule {
    timings: Vec<Timing>,
    /// By the animation that they depend on.
    dependents: Vec<Vec<Dependent>>,
    /// How far past a time it must be played, since negative offsets let the future begin things.
    lookahead: f64,
}

/// The animations that have an effect at one time.
pub(super) struct Moment {
    /// One that began later comes later. Tree order breaks ties.
    pub active: Vec<Active>,
    pub is_cut_short: bool,
}

impl Schedule {
    pub(super) fn new(timings: Vec<Timing>) -> Self {
        let mut dependents = vec![Vec::new(); timings.len()];
        let mut lookahead = 0.0;
        for (animation, timing) in timings.iter().enumerate() {
            for (list, is_end) in [(&timing.begin, false), (&timing.end, true)] {
                for &syncbase in &list.syncbases {
                    lookahead -= syncbase.offset.min(0.0);
                    dependents[syncbase.animation].push(Dependent {
                        animation,
                        is_end,
                        syncbase,
                    });
                }
            }
        }
        Self {
            timings,
            dependents,
            lookahead,
        }
    }

    pub(super) fn at(&self, time: f64) -> Moment {
        let mut player = Player::new(self);
        player.play(time + self.lookahead, |_| true);

        let mut begun = Vec::new();
        for (index, intervals) in player.intervals.iter().enumerate() {
            if let Some(interval) = intervals.iter().rfind(|interval| interval.start <= time)
                && let Some(position) = self.timings[index].position(interval, time)
            {
                begun.push((interval.start, Active { index, position }));
            }
        }
        begun.sort_by(|(a, _), (b, _)| a.total_cmp(b));

        Moment {
            active: begun.into_iter().map(|(_, active)| active).collect(),
            is_cut_short: player.steps > MOST_STEPS,
        }
    }

    /// The intervals of the animations that are in no loop, and that no loop begins.
    pub(super) fn finite_intervals(&self) -> Vec<Range<f64>> {
        let loops = self.find_loops();
        let mut player = Player::new(self);
        player.play(f64::MAX, |animation| !loops[animation]);

        let mut all = Vec::new();
        for (timing, intervals) in self.timings.iter().zip(player.intervals) {
            for mut interval in intervals {
                // With no duration and no end, as is usual for `<set>`, it takes a value and keeps it.
                if timing.simple_duration.is_infinite() && interval.end.is_infinite() {
                    interval.end = interval.start;
                }
                all.push(interval);
            }
        }
        all
    }

    /// Whether each animation is begun by a loop. Those that a topological sort reaches are not.
    fn find_loops(&self) -> Vec<bool> {
        let mut unsorted_bases = Vec::new();
        let mut ready = Vec::new();
        for (animation, timing) in self.timings.iter().enumerate() {
            unsorted_bases.push(timing.begin.syncbases.len());
            if timing.begin.syncbases.is_empty() {
                ready.push(animation);
            }
        }

        while let Some(base) = ready.pop() {
            for dependent in self.dependents[base].iter().filter(|one| !one.is_end) {
                unsorted_bases[dependent.animation] -= 1;
                if unsorted_bases[dependent.animation] == 0 {
                    ready.push(dependent.animation);
                }
            }
        }
        unsorted_bases.iter().map(|&count| count > 0).collect()
    }
}

/// A time at which an animation is to begin or end. The earliest is the greatest.
#[derive(Clone, Copy)]
struct InstanceTime {
    time: f64,
    animation: usize,
    source: Option<Source>,
}

/// The moment of another animation that a time was counted from.
#[derive(Clone, Copy)]
struct Source {
    animation: usize,
    interval: usize,
    edge: Edge,
    time: f64,
}

impl Ord for InstanceTime {
    fn cmp(&self, other: &Self) -> Ordering {
        let by_time = other.time.total_cmp(&self.time);
        by_time.then(other.animation.cmp(&self.animation))
    }
}

impl PartialOrd for InstanceTime {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for InstanceTime {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for InstanceTime {}

struct Player<'a> {
    schedule: &'a Schedule,
    begins: BinaryHeap<InstanceTime>,
    /// These two are by animation.
    ends: Vec<BinaryHeap<InstanceTime>>,
    intervals: Vec<Vec<Range<f64>>>,
    /// The animations that have been given another time at which to end.
    to_review: Vec<usize>,
    steps: usize,
}

impl<'a> Player<'a> {
    fn new(schedule: &'a Schedule) -> Self {
        let mut begins = BinaryHeap::new();
        let mut ends = Vec::new();
        for (animation, timing) in schedule.timings.iter().enumerate() {
            let instance = |&time: &f64| InstanceTime {
                time,
                animation,
                source: None,
            };
            begins.extend(timing.begin.offsets.iter().map(instance));
            ends.push(timing.end.offsets.iter().map(instance).collect());
        }

        Self {
            schedule,
            begins,
            ends,
            intervals: vec![Vec::new(); schedule.timings.len()],
            to_review: Vec::new(),
            steps: 0,
        }
    }

    fn play(&mut self, until: f64, is_wanted: impl Fn(usize) -> bool) {
        while self.steps <= MOST_STEPS
            && let Some(next) = self.begins.pop()
            && next.time <= until
        {
            if is_wanted(next.animation) && !self.is_stale(&next) {
                self.begin(next.animation, next.time);
            }
            while self.steps <= MOST_STEPS
                && let Some(animation) = self.to_review.pop()
            {
                self.review_end(animation, next.time);
            }
        }
    }

    fn is_stale(&self, instance: &InstanceTime) -> bool {
        let Some(source) = instance.source else {
            return false;
        };
        let end = self.intervals[source.animation][source.interval].end;
        match source.edge {
            Edge::Begin => false,
            Edge::End => source.time != end,
            Edge::Repeat(_) => source.time >= end,
        }
    }

    fn begin(&mut self, animation: usize, time: f64) {
        let restart = self.schedule.timings[animation].restart;
        let mut interrupts = false;
        if let Some(last) = self.intervals[animation].last() {
            interrupts = time < last.end;
            let may_restart = match restart {
                Restart::Always => true,
                Restart::WhenNotActive => !interrupts,
                Restart::Never => false,
            };
            if time <= last.start || !may_restart {
                return;
            }
        }

        // An interval that is over before the document begins does not count (SMIL Animation §3.6.8).
        let Some(end) = self.end_after(animation, time).filter(|&end| end > 0.0) else {
            return;
        };
        if interrupts {
            self.move_end(animation, time);
        }
        self.intervals[animation].push(time..end);
        self.pass_on(animation, |_| true);
    }

    /// The end of an interval with this begin. `None` if all the ends that it can have are past.
    fn end_after(&mut self, animation: usize, begin: f64) -> Option<f64> {
        let timing = &self.schedule.timings[animation];
        while let Some(first) = self.ends[animation].peek() {
            if first.time > begin && !self.is_stale(first) {
                return Some(timing.active_end(begin, first.time));
            }
            self.ends[animation].pop();
        }

        if !timing.end.is_open() {
            return None;
        }
        Some(timing.active_end(begin, f64::INFINITY))
    }

    fn review_end(&mut self, animation: usize, now: f64) {
        if let Some(current) = self.intervals[animation].last().cloned()
            && current.end > now
            && let Some(end) = self.end_after(animation, current.start)
            && end != current.end
        {
            self.move_end(animation, end);
        }
    }

    fn move_end(&mut self, animation: usize, end: f64) {
        if let Some(current) = self.intervals[animation].last_mut() {
            current.end = end;
            self.pass_on(animation, |edge| edge == Edge::End);
        }
    }

    /// Gives others the times that they count from these edges of an animation's last interval.
    fn pass_on(&mut self, animation: usize, has_changed: impl Fn(Edge) -> bool) {
        let schedule = self.schedule;
        let interval = self.intervals[animation].len() - 1;
        let Range { start, end } = self.intervals[animation][interval];

        for dependent in &schedule.dependents[animation] {
            self.steps += 1;
            let Syncbase { edge, offset, .. } = dependent.syncbase;
            let time = match edge {
                Edge::Begin => start,
                Edge::End => end,
                Edge::Repeat(count) => start + count * schedule.timings[animation].simple_duration,
            };
            if !has_changed(edge) || !time.is_finite() {
                continue;
            }

            let instance = InstanceTime {
                time: time + offset,
                animation: dependent.animation,
                source: Some(Source {
                    animation,
                    interval,
                    edge,
                    time,
                }),
            };
            if dependent.is_end {
                self.ends[dependent.animation].push(instance);
                self.to_review.push(dependent.animation);
            } else {
                self.begins.push(instance);
            }
        }
    }
}
