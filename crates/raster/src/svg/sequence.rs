//! An order for things that cover each other, perhaps in cycles.
//!
//! The best order is that of the lightest feedback arc set, which is hard to find. This takes next
//! the thing that covers least of the rest, in proportion to what they cover of it. If there is an
//! order in which nothing comes before what it covers, it is found.

/// That one thing covers some of another.
pub(super) struct Covering {
    pub front: usize,
    pub back: usize,
    /// What it costs to have `front` first. It is not zero.
    pub weight: u64,
}

/// How one thing stands to those that are still waiting.
#[derive(Clone, Default)]
struct Balance {
    covering: u64,
    covered: u64,
    /// The indices of the coverings that it has a part in.
    links: Vec<usize>,
}

/// The indices up to `count`, from back to front. Where nothing decides, they rise.
pub(super) fn back_to_front(count: usize, coverings: &[Covering]) -> Vec<usize> {
    let mut balances = vec![Balance::default(); count];
    for (link, covering) in coverings.iter().enumerate() {
        let front = &mut balances[covering.front];
        front.covering += covering.weight;
        front.links.push(link);

        let back = &mut balances[covering.back];
        back.covered += covering.weight;
        back.links.push(link);
    }

    let mut waiting: Vec<usize> = (0..count).collect();
    let mut order = Vec::with_capacity(count);
    loop {
        let share = |place: &usize| {
            let balance = &balances[waiting[*place]];
            balance.covering as f64 / (balance.covered + 1) as f64
        };
        let places = 0..waiting.len();
        let Some(place) = places.min_by(|one, other| share(one).total_cmp(&share(other))) else {
            return order;
        };
        let next = waiting.remove(place);
        order.push(next);

        for link in std::mem::take(&mut balances[next].links) {
            let covering = &coverings[link];
            if covering.back == next {
                balances[covering.front].covering -= covering.weight;
            } else {
                balances[covering.back].covered -= covering.weight;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cycle_is_broken_at_its_lightest_link() {
        let covering = |front, back, weight| Covering {
            front,
            back,
            weight,
        };
        let coverings = [
            covering(0, 1, 9),
            covering(1, 2, 1),
            covering(2, 0, 9),
            covering(1, 3, 5),
        ];

        assert_eq!(back_to_front(4, &coverings), [3, 1, 0, 2]);
    }
}
