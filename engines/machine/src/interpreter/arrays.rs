//! A function on a small domain as one variable for each of its values.
//!
//! To list the functions and test each would take for ever. With its quantifiers unrolled, a guard
//! tests the first values before the later ones are chosen.

use ebrust_kernel::eval;
use ebrust_kernel::value::Value;
use ebrust_kernel::{Binder, Op, Term};

use super::compiler::{Compiler, leaves};
use crate::solve::sources::{self, Problem, split};

/// Fewer functions are simply listed.
const FEW: f64 = 1000.0;
/// The most members of a domain, and the most conjuncts that unrolling makes of one.
const LARGEST_DOMAIN: usize = 128;
const MOST_CONJUNCTS: usize = 4096;

impl Compiler {
    /// Takes apart an open function that one of the first `usable` conjuncts types, if there is one.
    pub fn split_function(
        &mut self,
        open: &mut Vec<Term>,
        pending: &mut Vec<Term>,
        usable: usize,
    ) -> Option<()> {
        let (at, f, arrow, arguments, range) =
            pending[..usable].iter().enumerate().find_map(|(at, own)| {
                let (Op::In, [f, space]) = own.as_app()? else { return None };
                let (op, [from, to]) = space.as_app()? else { return None };
                let arrow = op.arrow().filter(|own| own.functional && own.total)?;
                let is_known = Problem { open, conjuncts: &[], env: &self.env }.is_ready(to)
                    && !sources::is_partial(to);
                (open.contains(f) && is_known && sources::size(space, &self.env)? > FEW)
                    .then_some(())?;
                Some((at, f.clone(), arrow, self.literals(from)?, to.clone()))
            })?;
        let values: Vec<Term> = arguments
            .iter()
            .map(|_| self.declare(range.ty().member().expect("it is a set")))
            .collect();
        let pairs = arguments.iter().zip(&values).map(|(x, y)| Term::binary(Op::Maplet, x, y));
        let whole = Term::app(Op::Enum, Vec::from_iter(pairs));
        let mut typing: Vec<Term> =
            values.iter().flat_map(|y| split(&Term::binary(Op::In, y, &range), true)).collect();
        let is_tight =
            arrow.surjective && self.literals(&range).is_some_and(|all| all.len() == values.len());
        for (place, y) in values.iter().enumerate().filter(|_| arrow.injective || is_tight) {
            typing.extend(values[..place].iter().map(|other| Term::binary(Op::Neq, y, other)));
        }
        typing.extend(
            arrow
                .surjective
                .then(|| Term::binary(Op::SubsetEq, &range, &Term::app(Op::Enum, values.clone()))),
        );
        typing.push(Term::binary(Op::Eq, &f, &whole));
        let applied = |part: &Term| {
            let (Op::Apply, [own, argument]) = part.as_app()? else { return None };
            let argument =
                (*own == f).then(|| literal(&eval::value(argument, &self.env).ok()?))??;
            Some(values[arguments.iter().position(|known| *known == argument)?].clone())
        };
        let mut later = Vec::new();
        for conjunct in pending.split_off(at + 1) {
            let cases =
                conjunct.any(&mut |part| *part == f).then(|| self.unrolled(&conjunct)).flatten();
            let cases =
                cases.map(|all| Vec::from_iter(all.iter().map(|own| own.replace(&applied))));
            // A false case would hide a later one that is ill defined.
            let cases = cases.filter(|all| !all.iter().any(sources::is_partial));
            later.extend(cases.unwrap_or_else(|| vec![conjunct.replace(&applied)]));
        }
        pending.splice(at.., typing.into_iter().chain(later));
        open.extend(leaves(&values));
        Some(())
    }

    /// The members of a small, constant set of integers or of tuples of them.
    fn literals(&self, set: &Term) -> Option<Vec<Term>> {
        let size = self.is_plain_constant(set).then(|| sources::size(set, &self.env))??;
        let value =
            (1.0..=LARGEST_DOMAIN as f64).contains(&size).then(|| eval::value(set, &self.env))?;
        value.ok()?.members()?.iter().map(literal).collect()
    }

    /// A conjunct for each case of `∀x·x ∈ S ∧ … ⇒ P`.
    fn unrolled(&self, conjunct: &Term) -> Option<Vec<Term>> {
        let (variables, bodies) =
            (conjunct.binder() == Some(Binder::Forall)).then(|| conjunct.open())?;
        let (Op::Implies, [premise, conclusion]) = bodies[0].as_app()? else { return None };
        let (premises, conclusions) = (split(premise, true), split(conclusion, true));
        let (fixed, others): (Vec<Term>, Vec<Term>) =
            premises.into_iter().partition(|own| self.is_plain_constant(own));
        let tuple = variables.iter().cloned().reduce(|a, b| Term::binary(Op::Maplet, &a, &b))?;
        let cases =
            Term::bind(Binder::Comprehension, &variables, &[Term::and(fixed), tuple.clone()]);
        let cases =
            (!sources::is_partial(&cases)).then(|| eval::value(&cases, &self.env).ok())??;
        let cases =
            cases.members().filter(|all| all.len() * conclusions.len() <= MOST_CONJUNCTS)?;
        let mut unrolled = Vec::new();
        for case in cases {
            let case = literal(case)?;
            let values = Some(case.leaves()).filter(|own| own.len() == variables.len())?;
            let instance = |term: &Term| {
                term.replace(&|part| {
                    Some(values[variables.iter().position(|x| x == part)?].clone())
                })
            };
            unrolled.extend(conclusions.iter().map(|own| match others.is_empty() {
                true => instance(own),
                false => instance(&Term::binary(Op::Implies, &Term::and(others.clone()), own)),
            }));
        }
        Some(unrolled)
    }
}

fn literal(value: &Value) -> Option<Term> {
    match value {
        Value::Int(number) => Some(Term::int(number.clone())),
        Value::Pair(pair) => Some(Term::binary(Op::Maplet, &literal(&pair.0)?, &literal(&pair.1)?)),
        _ => None,
    }
}
