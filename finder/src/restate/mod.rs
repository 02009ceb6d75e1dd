//! Sequents restated so that the evaluator can confirm what they say of infinitely many values.
//!
//! Each is trusted: a counterexample to the restated sequent must give one to the original.

mod formulas;
mod guesses;
mod recursion;

use ebrust_kernel::{Binder, Op, Sequent, Term};

use crate::Pass;

/// A sequent that is no easier to refute than the original.
pub(super) struct Restated {
    pub sequent: Sequent,
    /// The functions of which it has only the first values.
    pub prefixes: Vec<Term>,
    /// How much of a search it is worth.
    pub pass: Pass,
}

/// The likeliest first. There are none for most sequents.
pub(super) fn restated(sequent: &Sequent, pass: Pass) -> Vec<Restated> {
    let hypotheses = conjuncts(sequent);
    let mut all = by_definitions(&hypotheses, &sequent.goal, pass);
    let guesses = (pass == Pass::Thorough).then(|| guesses::guesses(&hypotheses, &sequent.goal));
    for sequent in guesses.into_iter().flatten() {
        let pass = Pass::Quick;
        let first = by_definitions(&conjuncts(&sequent), &sequent.goal, pass).into_iter().next();
        all.push(first.unwrap_or(Restated { sequent, prefixes: Vec::new(), pass }));
    }
    all
}

fn conjuncts(sequent: &Sequent) -> Vec<Term> {
    sequent.assumptions().flat_map(Term::conjuncts).collect()
}

fn by_definitions(hypotheses: &[Term], goal: &Term, pass: Pass) -> Vec<Restated> {
    let defined = formulas::as_definitions(hypotheses);
    let ways = defined.as_deref().into_iter().chain([hypotheses]);
    let cut = ways.map(|own| recursion::prefixes(own, goal)).find(|all| !all.is_empty());
    let whole = defined.map(|own| (Sequent::new(own, goal.clone()), Vec::new()));
    let all = cut.unwrap_or(Vec::from_iter(whole)).into_iter();
    all.map(|(sequent, prefixes)| Restated { sequent, prefixes, pass }).collect()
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
