//! Unions of intervals, of integers or of the elements of one carrier set.

use super::Value;
use crate::{IBig, Name};

/// The ends of an interval, both included. `None` is an infinite end.
pub(crate) type Ends = (Option<IBig>, Option<IBig>);

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Runs {
    /// The carrier set whose elements the positions number, or `None` for integers.
    pub carrier: Option<Name>,
    /// Whether the positions before the first edge are members.
    below: bool,
    /// The positions, ascending, whose membership differs from that of their predecessor.
    edges: Vec<IBig>,
}

impl Runs {
    /// The integers from `low` to `high`.
    pub fn between(low: Option<IBig>, high: Option<IBig>) -> Runs {
        let empty = matches!((&low, &high), (Some(low), Some(high)) if low > high);
        let below = low.is_none();
        let edges = low.into_iter().chain(high.map(|high| high + 1)).filter(|_| !empty).collect();
        Runs { carrier: None, below, edges }
    }

    /// The integers or elements of a strictly ascending list.
    pub fn of(members: &[Value]) -> Runs {
        let mut runs = Runs { carrier: None, below: false, edges: Vec::new() };
        for (position, carrier) in members.iter().filter_map(Value::position) {
            runs.carrier = carrier.cloned();
            let next = &position + 1;
            if runs.edges.pop_if(|last| *last == position).is_none() {
                runs.edges.push(position);
            }
            runs.edges.push(next);
        }
        runs
    }

    /// The same positions in a carrier set. They must not be negative.
    pub fn within(self, carrier: Option<Name>) -> Runs {
        Runs { carrier, ..self }
    }

    pub fn edges(&self) -> &[IBig] {
        &self.edges
    }

    pub fn is_empty(&self) -> bool {
        !self.below && self.edges.is_empty()
    }

    pub fn contains(&self, position: &IBig) -> bool {
        self.below != (self.edges.partition_point(|edge| edge <= position) % 2 == 1)
    }

    /// The positions of which `keep` holds, given their membership of each operand.
    pub fn combine(&self, other: &Runs, keep: fn(bool, bool) -> bool) -> Runs {
        let mut edges: Vec<IBig> = self.edges.iter().chain(&other.edges).cloned().collect();
        edges.sort();
        let below = keep(self.below, other.below);
        let mut inside = below;
        edges.retain(|edge| {
            let now = keep(self.contains(edge), other.contains(edge));
            std::mem::replace(&mut inside, now) != now
        });
        Runs { carrier: self.carrier.clone(), below, edges }
    }

    /// The maximal intervals, ascending.
    pub fn intervals(&self) -> Vec<Ends> {
        let edges = self.edges.iter().map(Some);
        let edges: Vec<Option<&IBig>> =
            self.below.then_some(None).into_iter().chain(edges).collect();
        let ends = |two: &[Option<&IBig>]| {
            (two[0].cloned(), two.get(1).copied().flatten().map(|edge| edge - 1))
        };
        edges.chunks(2).map(ends).collect()
    }

    /// The number of members, if it is finite.
    pub fn size(&self) -> Option<IBig> {
        let finite = !self.below && self.edges.len().is_multiple_of(2);
        finite.then(|| self.edges.chunks(2).map(|two| &two[1] - &two[0]).sum())
    }

    /// The members, outward from zero.
    pub fn iter(&self) -> impl Iterator<Item = Value> + use<> {
        let intervals = self.intervals();
        let mirrored = intervals.iter().rev().cloned();
        let mirrored = mirrored.map(|(low, high)| (high.map(|n| -n), low.map(|n| -n))).collect();
        let mut down = ascending(mirrored, IBig::ONE).peekable();
        let mut up = ascending(intervals, IBig::ZERO).peekable();
        let carrier = self.carrier.clone();
        std::iter::from_fn(move || {
            let negative = down.next_if(|down| up.peek().is_none_or(|up| down < up));
            let position = negative.map(|n| -n).or_else(|| up.next())?;
            Some(match &carrier {
                Some(carrier) => Value::element(carrier.clone(), position.try_into().ok()?),
                None => Value::Int(position),
            })
        })
    }
}

/// The members of `intervals` from `start` upward.
fn ascending(intervals: Vec<Ends>, start: IBig) -> impl Iterator<Item = IBig> {
    intervals.into_iter().flat_map(move |(low, high)| {
        let first = low.map_or(start.clone(), |low| low.max(start.clone()));
        std::iter::successors(Some(first), |n| Some(n + 1))
            .take_while(move |n| high.as_ref().is_none_or(|high| n <= high))
    })
}
