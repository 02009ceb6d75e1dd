//! What is expected of a value. The default expects nothing.

use ebrust_kernel::value::Value;

use crate::lower::constants::small;

#[derive(Clone, Debug, Default)]
pub(super) struct Bounds {
    /// All the values, ascending.
    pub listed: Option<Vec<Value>>,
    pub low: Option<i128>,
    pub high: Option<i128>,
    /// For a set its members, and for a pair its halves; or nothing.
    parts: Vec<Bounds>,
    /// For a relation: that it is a function, and the arguments that it always has, ascending.
    pub functional: bool,
    pub domain: Vec<Value>,
}

fn ascending(values: impl IntoIterator<Item = Value>) -> Vec<Value> {
    let mut values: Vec<Value> = values.into_iter().collect();
    values.sort();
    values.dedup();
    values
}

impl Bounds {
    pub fn among(values: impl IntoIterator<Item = Value>) -> Bounds {
        let values = ascending(values);
        let [low, high] = [values.first(), values.last()].map(|end| end.and_then(small));
        Bounds { listed: Some(values), low, high, ..Bounds::default() }
    }

    pub fn between(low: Option<i128>, high: Option<i128>) -> Bounds {
        Bounds { low, high, ..Bounds::default() }
    }

    /// The results of `+`, `−` or `∗`, whose extremes are those of the operands' ends. Nothing is
    /// expected beyond a machine word, where a guess from the values seen is the better.
    pub fn combined(&self, other: &Bounds, operator: fn(i128, i128) -> Option<i128>) -> Bounds {
        let corners =
            [self.low, self.high].map(|a| [other.low, other.high].map(|b| operator(a?, b?)));
        let corners =
            corners.into_iter().flatten().map(|end| end.filter(|end| i64::try_from(*end).is_ok()));
        let corners: Vec<i128> = corners.collect::<Option<_>>().unwrap_or_default();
        Bounds::between(corners.iter().min().copied(), corners.iter().max().copied())
    }

    pub fn set(member: Bounds) -> Bounds {
        Bounds { parts: vec![member], ..Bounds::default() }
    }

    pub fn pair(left: Bounds, right: Bounds) -> Bounds {
        Bounds { parts: vec![left, right], ..Bounds::default() }
    }

    /// A pair of which one half is bounded: the left (0) or the right (1).
    pub fn on_side(side: usize, half: Bounds) -> Bounds {
        let mut pair = Bounds::pair(Bounds::default(), Bounds::default());
        pair.parts[side] = half;
        pair
    }

    pub fn member(&self) -> Bounds {
        self.part(0)
    }

    /// The members (0) of a set, or the left (0) or right (1) half of a pair.
    pub fn part(&self, at: usize) -> Bounds {
        let own = self.parts.get(at).cloned().unwrap_or_default();
        let Some(values) = &self.listed else { return own };
        let inside = values.iter().flat_map(|value| match value.as_pair() {
            Some((left, right)) => std::slice::from_ref([left, right][at]),
            None => value.members().unwrap_or_default(),
        });
        own.meet(&Bounds::among(inside.cloned()))
    }

    /// The right halves of the pairs that have this left half.
    pub fn image(&self, left: &Value) -> Bounds {
        let own = self.parts.get(1).cloned().unwrap_or_default();
        let Some(pairs) = &self.listed else { return own };
        let from = pairs.partition_point(|pair| pair.as_pair().is_some_and(|pair| pair.0 < left));
        let pairs = pairs[from..].iter().filter_map(Value::as_pair);
        own.meet(&Bounds::among(pairs.take_while(|pair| pair.0 == left).map(|pair| pair.1.clone())))
    }

    fn admits(&self, value: &Value) -> bool {
        let in_range =
            |n: i128| self.low.is_none_or(|low| low <= n) && self.high.is_none_or(|high| n <= high);
        let parts_fit = match (&self.parts[..], value.as_pair(), value.members()) {
            ([left, right], Some(pair), _) => left.admits(pair.0) && right.admits(pair.1),
            ([member], _, Some(members)) => members.iter().all(|own| member.admits(own)),
            _ => small(value).is_none_or(in_range),
        };
        parts_fit && self.listed.as_ref().is_none_or(|all| all.binary_search(value).is_ok())
    }

    /// What is expected by both.
    pub fn meet(&self, other: &Bounds) -> Bounds {
        let parts = match (&self.parts[..], &other.parts[..]) {
            ([], parts) | (parts, []) => parts.to_vec(),
            (a, b) => a.iter().zip(b).map(|(a, b)| a.meet(b)).collect(),
        };
        let admitted = |value: &&Value| self.admits(value) && other.admits(value);
        let listed = self.listed.as_ref().or(other.listed.as_ref());
        Bounds {
            listed: listed.map(|values| values.iter().filter(admitted).cloned().collect()),
            low: self.low.max(other.low),
            high: self.high.into_iter().chain(other.high).min(),
            parts,
            functional: self.functional || other.functional,
            domain: ascending(self.domain.iter().chain(&other.domain).cloned()),
        }
    }

    /// What is expected of a value that meets one or the other.
    pub fn join(&self, other: &Bounds) -> Bounds {
        if let (Some(a), Some(b)) = (&self.listed, &other.listed) {
            return Bounds::among(a.iter().chain(b).cloned());
        }
        let parts = 0..self.parts.len().max(other.parts.len());
        Bounds {
            low: self.low.min(other.low),
            high: self.high.zip(other.high).map(|(a, b)| a.max(b)),
            parts: parts.map(|at| self.part(at).join(&other.part(at))).collect(),
            ..Bounds::default()
        }
    }
}
