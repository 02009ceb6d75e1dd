//! Hypotheses that give one expression two values, as `∀x,y·x∈ℕ ∧ y∈ℕ ⇒ f(x) = x + y` does.
//!
//! Such a definition is false whatever `f` is. The evaluator finds two instances that show it, also
//! where those are sets or functions, which Z3 does not guess.

use std::ops::ControlFlow;

use ebrust_checker::occurs;
use ebrust_checker::proof::{Proof, Step};
use ebrust_kernel::eval::data::{Case, Meaning, Premises};
use ebrust_kernel::value::Value;
use ebrust_kernel::{Binder, Deadline, Op, Sequent, Term, Type, wd};

use super::selection::Selection;
use crate::Evidence;

/// The evaluator's steps for each hypothesis of that form.
const STEPS: u64 = 1_000_000;

/// A proof of any goal from such a hypothesis.
pub(super) fn contradiction(sequent: &Sequent, deadline: &Deadline) -> Option<(Evidence, Proof)> {
    let mut premises = None;
    for (at, hypothesis) in sequent.assumptions().enumerate() {
        for twice in hypothesis.conjuncts().iter().flat_map(Twice::of) {
            let premises = premises.get_or_insert_with(|| Premises::of(sequent));
            if let Some((mut used, mut steps)) = twice.refute(sequent, premises, deadline) {
                used.insert(used.partition_point(|&other| other < at), at);
                used.dedup();
                steps.insert(0, Step::Hypothesis(hypothesis.clone()));
                let evidence =
                    Evidence { method: Evidence::CONTRADICTION.into(), used: Some(used) };
                return Some((evidence, Proof { equations: Vec::new(), steps }));
            }
        }
    }
    None
}

/// Two instances of a `∀` that ends in an equation, with the same term on one side of it.
struct Twice {
    quantifier: Term,
    instances: [Vec<Term>; 2],
    /// That their other sides are equal.
    case: Case,
}

impl Twice {
    fn of(quantifier: &Term) -> Vec<Twice> {
        let mut end =
            quantifier.children().first().filter(|_| quantifier.binder() == Some(Binder::Forall));
        while let Some((Op::Implies, [_, rest])) = end.and_then(Term::as_app) {
            end = Some(rest);
        }
        let whole =
            end.filter(|own| own.is(Op::Eq)).and_then(|_| Case::of(quantifier).parts().pop());
        let whole = whole.filter(|own| own.claim.is(Op::Eq));
        let Some(Case { variables, conditions, claim }) = whole else { return Vec::new() };
        let twice = |(own, same): (&Term, &Term)| {
            let is_loose = |variable: &Term| occurs(variable, own) && !occurs(variable, same);
            variables.iter().any(is_loose).then_some(())?;
            let copy = |x: &Term| {
                if occurs(x, same) { x.clone() } else { Term::fresh("x", x.ty().clone()) }
            };
            let second: Vec<Term> = variables.iter().map(copy).collect();
            let again = |term: &Term| {
                term.replace(&|part| {
                    Some(second[variables.iter().position(|x| x == part)?].clone())
                })
            };
            let new = |terms: &[Term]| -> Vec<Term> {
                let copies = terms.iter().map(again).filter(|term| !terms.contains(term));
                terms.iter().cloned().chain(copies).collect()
            };
            let claim = Term::binary(Op::Eq, own, &again(own));
            let case = Case { variables: new(&variables), conditions: new(&conditions), claim };
            let instances = [variables.clone(), second.clone()];
            Some(Twice { quantifier: quantifier.clone(), instances, case })
        };
        let sides = claim.children();
        [(&sides[0], &sides[1]), (&sides[1], &sides[0])].into_iter().filter_map(twice).collect()
    }

    /// The further hypotheses that it needs, and steps that contradict the quantifier.
    fn refute(
        &self,
        sequent: &Sequent,
        premises: &Premises,
        deadline: &Deadline,
    ) -> Option<(Vec<usize>, Vec<Step>)> {
        let with = |goal| Sequent { hypotheses: sequent.hypotheses.clone(), goal };
        let breach = self.case.breach();
        let some = with(Term::exists(&self.case.variables, breach.clone()));
        let selection = Selection::new(&some, premises);
        let env =
            selection.is_closed.then(|| selection.premises().values(STEPS, deadline))?.ok()?;
        let mut found = Vec::new();
        let _ = self.case.breaches(&env, |values| {
            found = values.to_vec();
            ControlFlow::Break(())
        });
        let quoted = |(at, x): (usize, &Term)| quote(found.get(at)?, x.ty(), premises);
        let values: Vec<Term> =
            self.case.variables.iter().enumerate().map(quoted).collect::<Option<_>>()?;
        let value =
            |x: &Term| Some(values[self.case.variables.iter().position(|own| own == x)?].clone());

        let (fact, mut used, mut steps) = (breach.replace(&value), Vec::new(), Vec::new());
        for instance in &self.instances {
            let (quantifier, values) = (self.quantifier.clone(), instance.iter().filter_map(value));
            steps.push(Step::Instance { quantifier, values: values.collect(), any: Vec::new() });
        }
        steps.push(Step::Defined(fact.clone()));
        for claim in [wd::condition(&fact), fact].map(with) {
            let selection = Selection::new(&claim, premises);
            steps.extend(selection.prove(STEPS, deadline).ok()??.steps);
            used.extend(selection.used());
        }
        used.sort_unstable();
        Some((used, steps))
    }
}

/// A term for a value that is listed in full.
fn quote(value: &Value, ty: &Type, premises: &Premises) -> Option<Term> {
    match value {
        Value::Int(number) => Some(Term::int(number.clone())),
        Value::Bool(truth) => Some(Term::app(if *truth { Op::True } else { Op::False }, [])),
        Value::Element(element) => premises.definitions.iter().find_map(|own| match &own.meaning {
            Meaning::Elements(names) if own.subject.name == element.carrier => {
                Some(Term::free(names.get(element.index)?.clone(), ty.clone()))
            }
            _ => None,
        }),
        Value::Pair(pair) => {
            let (left, right) = ty.sides()?;
            let halves = [quote(&pair.0, left, premises)?, quote(&pair.1, right, premises)?];
            Some(Term::app(Op::Maplet, halves))
        }
        Value::Set(set) => {
            let members = set.members()?.iter().map(|own| quote(own, ty.member()?, premises));
            let members: Vec<Term> = members.collect::<Option<_>>()?;
            Some(if members.is_empty() {
                Term::generic(Op::Empty, ty)
            } else {
                Term::app(Op::Enum, members)
            })
        }
    }
}
