//! Hints: a user's steps towards a proof, checked and never assumed.
//!
//! A [`Step`] turns one sequent into several, which imply it together. So a wrong hint can only
//! leave something unproved. Each formula that a step brings in gets a sequent for its
//! well-definedness, since the prover takes that for granted.
//!
//! ```
//! use ebrust_kernel::Sequent;
//! use ebrust_prover::hints::{Branch, Step};
//!
//! let goal = ebrust_notation::term("∀n·n > 0 ⇒ (∃m·m ∗ n ≤ 9)", &[]).unwrap();
//! let mut branch = Branch::new(&Sequent::new([], goal));
//! let value = ebrust_notation::term("9 ÷ n", branch.scope()).unwrap();
//! let sides = branch.apply(&Step::Witness(vec![("m".into(), value)])).unwrap();
//! assert_eq!(sides[0].1.to_string(), "  n > 0\n⊢ n ≠ 0");
//! assert_eq!(branch.to_string(), "  n > 0\n⊢ (9 ÷ n) ∗ n ≤ 9");
//! ```

mod steps;
#[cfg(test)]
mod tests;

use std::fmt;

use ebrust_checker::proof;
use ebrust_kernel::{Binder, Decl, Hypothesis, Kind, Name, Op, Sequent, Term};

use crate::Evidence;

/// The origin of what hints assume. It has the shape of an event's, which the prover tries first.
const OWN: &str = "hints//";

/// A label names each hypothesis whose origin is that label, or ends in `/` and that label.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Step {
    /// Adds an instance of a `∀` among the conjuncts of the hypotheses with this label.
    Instantiate { label: Name, values: Vec<(Name, Term)> },
    /// Gives values to variables of an `∃` among the conjuncts of the goal.
    Witness(Vec<(Name, Term)>),
    /// Sets aside the case where the predicate holds, and goes on with the other.
    Case(Term),
    /// Sets the predicate aside to be proved, and goes on with it as a hypothesis.
    Cut { label: Option<Name>, predicate: Term },
    /// Drops the model's hypotheses that have none of these labels.
    UseOnly(Vec<Name>),
}

/// Why a step has set a branch aside.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Duty {
    WellDefined,
    Case,
    Cut,
}

/// Why a step does not apply.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Misfit {
    NoLabel(Name),
    /// No quantifier in the right place declares all the variables, with the types of the values.
    NoQuantifier,
    /// A formula is no closed predicate or expression, as the step needs, over the branch's scope.
    Formula(Term),
}

/// A sequent that is still to be proved.
///
/// The goal's leading `∀` and `⇒` are taken apart. The variables join the [scope](Branch::scope),
/// with `_` added to a name that is taken, and the premises become hypotheses labelled `goal`.
#[derive(Clone, Debug)]
pub struct Branch {
    sequent: Sequent,
    /// It keeps the names of hypotheses that were dropped.
    scope: Vec<Decl>,
    /// The checker's steps that lead to it, as far as they have not been [taken](Branch::record).
    record: Vec<proof::Step>,
}

impl Branch {
    pub fn new(sequent: &Sequent) -> Branch {
        let all = Term::and(sequent.assumptions().chain([&sequent.goal]).cloned());
        let mut scope = all.free_names();
        all.walk(&mut |term| {
            let declared = declarations(term).iter().map(|decl| &decl.ty);
            for ty in declared.chain([term.ty()]) {
                ty.each_given(&mut |name| {
                    if !scope.iter().any(|decl| decl.name == *name) {
                        scope.push(Decl::carrier(name.clone()));
                    }
                });
            }
        });
        let mut branch = Branch { sequent: sequent.clone(), scope, record: Vec::new() };
        branch.aim_at(sequent.goal.clone());
        branch
    }

    /// The checker's steps since the last call. Those of a branch that was set aside begin a lemma,
    /// which the proof of that branch concludes.
    pub fn record(&mut self) -> Vec<proof::Step> {
        std::mem::take(&mut self.record)
    }

    /// The names that a step's formulas may mention.
    pub fn scope(&self) -> &[Decl] {
        &self.scope
    }

    /// What to give the prover.
    ///
    /// The goal is `⊤ ⇒ G`, because the cache offers a proof to all sequents with the same goal.
    /// The obligation itself must not get this one, or its hint would seem needless.
    pub fn sequent(&self) -> Sequent {
        let goal = Term::binary(Op::Implies, &Term::truth(true), &self.sequent.goal);
        Sequent { hypotheses: self.sequent.hypotheses.clone(), goal }
    }

    /// A copy that is to prove the lemma, once `formula` is known to be well defined or is shown so.
    fn aside(&self, formula: &Term, lemma: Term) -> Branch {
        let record = vec![proof::Step::Defined(formula.clone()), proof::Step::Deny(lemma)];
        Branch { record, ..self.clone() }
    }

    fn with_goal(&self, formula: &Term, goal: Term) -> Branch {
        let mut branch = self.aside(formula, goal.clone());
        branch.aim_at(goal);
        branch
    }

    fn aim_at(&mut self, mut goal: Term) {
        loop {
            goal = match goal.as_app() {
                Some((Op::Implies, [premise, conclusion])) => {
                    self.assume("goal", premise.clone());
                    conclusion.clone()
                }
                _ if goal.binder() == Some(Binder::Forall) => {
                    let names = Vec::from_iter(declarations(&goal).iter().map(|x| self.declare(x)));
                    let body = goal.instantiate(&names).remove(0);
                    self.record.push(proof::Step::Witness { quantifier: goal, names });
                    body
                }
                _ => break,
            };
        }
        self.sequent.goal = goal;
    }

    /// A fresh term would do for soundness, but its name would differ between runs.
    fn declare(&mut self, variable: &Decl) -> Term {
        let mut name = variable.name.to_string();
        while self.scope.iter().any(|decl| *decl.name == *name) {
            name.insert(name.trim_end_matches('\'').len(), '_');
        }
        self.scope.push(Decl::new(name.as_str(), variable.ty.clone()));
        Term::free(name, variable.ty.clone())
    }

    fn assume(&mut self, label: &str, predicate: Term) {
        let origin = format!("{OWN}{label}").into();
        self.sequent.hypotheses.push(Hypothesis { origin, predicate });
    }
}

impl fmt::Display for Branch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.sequent.fmt(f)
    }
}

/// The evidence for a sequent, given that for every one of its branches.
pub fn evidence<'a>(branches: impl IntoIterator<Item = &'a Evidence>) -> Evidence {
    let strength = |method: &&str| ["rewrite", "egg"].iter().take_while(|m| *m != method).count();
    let strongest = branches.into_iter().map(|each| each.method.as_str()).max_by_key(strength);
    Evidence { method: format!("hints+{}", strongest.unwrap_or("rewrite")), used: None }
}

fn declarations(term: &Term) -> &[Decl] {
    match term.kind() {
        Kind::Bind(_, decls, _) => decls,
        _ => &[],
    }
}
