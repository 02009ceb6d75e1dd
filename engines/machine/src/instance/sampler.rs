//! Uniform choice from a set, by its structure where it has too many members to list.

use ebrust_kernel::eval::{self, Env, Stuck};
use ebrust_kernel::value::Value;
use ebrust_kernel::{IBig, Op, Term};

/// Draws members of a non-empty set, each with the same probability.
pub(super) enum Sampler {
    Listed(Vec<Value>),
    /// The least member, and how many there are.
    Range(IBig, IBig),
    Pairs(Box<Sampler>, Box<Sampler>),
    Functions(Vec<Value>, Box<Sampler>),
    Subsets {
        of: Vec<Value>,
        may_be_empty: bool,
    },
}

/// Random bytes that depend on nothing but what they are for. Each name has its own, so that to
/// fix one name does not change what the others draw.
pub(super) struct RandomStream(blake3::OutputReader);

impl Sampler {
    /// `None` if the set is empty. The error says why its members are not known.
    pub fn of(set: &Term, env: &Env) -> Result<Option<Sampler>, String> {
        Ok(match set.as_app() {
            Some((Op::UpTo, [low, high])) => {
                let integer = |term| value(term, env).map(|own| own.as_int().cloned());
                let ends = integer(low)?.zip(integer(high)?).filter(|(low, high)| low <= high);
                ends.map(|(low, high)| Sampler::Range(low.clone(), high - low + 1))
            }
            Some((Op::Product, [left, right])) => {
                let both = Sampler::of(left, env)?.zip(Sampler::of(right, env)?);
                both.map(|(left, right)| Sampler::Pairs(left.into(), right.into()))
            }
            Some((Op::TotalFun, [from, to])) => match members(from, env)? {
                from if from.is_empty() => Some(Sampler::Listed(vec![Value::set([])])),
                from => Sampler::of(to, env)?.map(|to| Sampler::Functions(from, to.into())),
            },
            Some((op @ (Op::Pow | Op::Pow1), [of])) => {
                let (of, may_be_empty) = (members(of, env)?, op == Op::Pow);
                (may_be_empty || !of.is_empty()).then_some(Sampler::Subsets { of, may_be_empty })
            }
            Some((Op::Rel, [left, right])) => {
                let of = members(&Term::binary(Op::Product, left, right), env)?;
                Some(Sampler::Subsets { of, may_be_empty: true })
            }
            _ => Some(members(set, env)?).filter(|all| !all.is_empty()).map(Sampler::Listed),
        })
    }

    pub fn draw(&self, stream: &mut RandomStream) -> Value {
        match self {
            Sampler::Listed(members) => {
                let at = usize::try_from(stream.below(&members.len().into()));
                members[at.expect("it is below a length")].clone()
            }
            Sampler::Range(low, count) => Value::int(low + stream.below(count)),
            Sampler::Pairs(left, right) => Value::pair(left.draw(stream), right.draw(stream)),
            Sampler::Functions(from, to) => {
                Value::set(from.iter().map(|x| Value::pair(x.clone(), to.draw(stream))))
            }
            Sampler::Subsets { of, may_be_empty } => loop {
                let chosen: Vec<_> =
                    of.iter().filter(|_| stream.byte() & 1 == 1).cloned().collect();
                if *may_be_empty || !chosen.is_empty() {
                    break Value::set(chosen);
                }
            },
        }
    }
}

impl RandomStream {
    pub fn new(number: u64, attempt: u32, name: &str) -> RandomStream {
        let key = [&number.to_le_bytes()[..], &attempt.to_le_bytes(), name.as_bytes()].concat();
        RandomStream(blake3::Hasher::new().update(&key).finalize_xof())
    }

    fn byte(&mut self) -> u8 {
        let mut byte = [0];
        self.0.fill(&mut byte);
        byte[0]
    }

    fn below(&mut self, count: &IBig) -> IBig {
        loop {
            let (mut number, mut range) = (IBig::ZERO, IBig::ONE);
            while range < *count {
                (number, range) = (number * 256 + self.byte(), range * 256);
            }
            // The numbers of the last, partial round would favour the low remainders.
            if number < &range - &range % count {
                return number % count;
            }
        }
    }
}

fn members(set: &Term, env: &Env) -> Result<Vec<Value>, String> {
    let members = value(set, env)?.members().map(<[Value]>::to_vec);
    members.ok_or_else(|| format!("`{set}` is infinite, or has too many members to list"))
}

fn value(term: &Term, env: &Env) -> Result<Value, String> {
    eval::value(term, env).map_err(|stuck| match stuck {
        Stuck::IllDefined(fault) => fault.to_string(),
        Stuck::Undecided(why) => format!("`{term}` is undecided: {why}"),
    })
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use rstest::rstest;

    use super::*;

    /// Each member is expected 200 times, with a standard deviation of at most 14.2.
    #[rstest]
    #[case::range("−1‥1", 3)]
    #[case::range_that_a_byte_does_not_divide("1‥100", 100)]
    #[case::pairs("BOOL × (1‥3)", 6)]
    #[case::functions("1‥2 → 1‥3", 9)]
    #[case::functions_of_nothing("1‥0 → 1‥0", 1)]
    #[case::subsets("ℙ(1‥3)", 8)]
    #[case::subsets_with_a_member("BOOL → ℙ1(1‥2)", 9)]
    #[case::relations("BOOL ↔ BOOL", 16)]
    #[case::listed("{s ∣ s ⊆ 1‥4 ∧ card(s) = 2}", 6)]
    #[case::injections("1‥2 ↣ 1‥3", 6)]
    fn every_member_is_equally_likely(#[case] set: &str, #[case] size: usize) {
        let (set, env) = (ebrust_notation::term(set, &[]).unwrap(), Env::default());
        let (sampler, mut stream) =
            (Sampler::of(&set, &env).unwrap().unwrap(), RandomStream::new(0, 0, "x"));
        let mut counts = BTreeMap::new();
        (0..200 * size).for_each(|_| *counts.entry(sampler.draw(&mut stream)).or_insert(0) += 1);
        assert!(counts.keys().eq(&members(&set, &env).unwrap()));
        assert_eq!(counts.len(), size);
        assert!(counts.values().all(|count| (145..=255).contains(count)), "{:?}", counts.values());
    }

    #[rstest]
    #[case::range("1‥0")]
    #[case::subsets("ℙ1(1‥0)")]
    #[case::functions("BOOL → 1‥0")]
    #[case::pairs("BOOL × (1‥0)")]
    fn an_empty_set_has_no_sampler(#[case] set: &str) {
        let set = ebrust_notation::term(set, &[]).unwrap();
        assert!(Sampler::of(&set, &Env::default()).unwrap().is_none());
    }
}
