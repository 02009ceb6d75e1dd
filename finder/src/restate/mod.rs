//! Sequents restated so that the evaluator can confirm what they say of infinitely many values.
//!
//! Each is trusted: a counterexample to the restated sequent must give one to the original.

mod formulas;
mod recursion;

use ebrust_kernel::{Binder, Op, Sequent, Term};

/// A sequent that is no easier to refute than the original.
pub(super) struct Restated {
    pub sequent: Sequent,
    /// The functions of which it has only the first values.
    pub prefixes: Vec<Term>,
}

/// The smallest first. There are none for most sequents.
pub(super) fn restated(sequent: &Sequent) -> Vec<Restated> {
    let hypotheses: Vec<Term> = sequent.assumptions().flat_map(Term::conjuncts).collect();
    let defined = formulas::as_definitions(&hypotheses);
    let cut = |own: &Vec<Term>| recursion::prefixes(own, &sequent.goal);
    let ways = defined.iter().chain([&hypotheses]);
    let mut all = ways.map(cut).find(|all| !all.is_empty()).unwrap_or_default();
    if let (Some(hypotheses), []) = (defined, &all[..]) {
        let sequent = Sequent::new(hypotheses, sequent.goal.clone());
        all.push(Restated { sequent, prefixes: Vec::new() });
    }
    all
}

/// `∀variables·conditions ⇒ claim`, with the variables free.
struct Rule {
    variables: Vec<Term>,
    conditions: Vec<Term>,
    claim: Term,
}

impl Rule {
    fn of(predicate: &Term) -> Option<Rule> {
        let (variables, mut body) =
            (predicate.binder() == Some(Binder::Forall)).then(|| predicate.open())?;
        let (mut conditions, mut claim) = (Vec::new(), body.remove(0));
        while let Some((Op::Implies, [condition, rest])) = claim.as_app() {
            conditions.extend(condition.conjuncts());
            claim = rest.clone();
        }
        Some(Rule { variables, conditions, claim })
    }
}

fn occurs(name: &Term, term: &Term) -> bool {
    term.any(&mut |part| part == name)
}

/// The function, the argument and the other side of `f(x) = E`, for each way to read it so.
fn applications(equation: &Term) -> Vec<[&Term; 3]> {
    let Some((Op::Eq, [a, b])) = equation.as_app() else { return Vec::new() };
    let ways = [(a, b), (b, a)].into_iter().filter_map(|(own, other)| match own.as_app()? {
        (Op::Apply, [function, argument]) => {
            function.as_free().map(|_| [function, argument, other])
        }
        _ => None,
    });
    ways.collect()
}
