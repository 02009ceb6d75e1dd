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

mod induct;
mod lemmas;
mod principle;
mod rewriting;
mod rules;
mod steps;
#[cfg(test)]
mod tests;
mod theorems;
mod unfold;

use std::fmt;

use ebrust_checker::proof;
use ebrust_kernel::theory::Language;
use ebrust_kernel::{Binder, Decl, Hypothesis, Kind, Name, Op, Sequent, Term, Type};

use crate::Evidence;

/// The origin of what hints assume. It has the shape of an event's, which the prover tries first.
const OWN: &str = "hints//";
/// The label of the conjuncts before a piece of the goal, on which its definedness may rest.
const EARLIER: &str = "";

type Sides = Vec<(Duty, Branch)>;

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
    /// Names the variables of an `∃` that a hypothesis concludes, and sets its premises aside.
    Obtain { label: Option<Name>, names: Vec<Name>, source: Name },
    /// Rewrites the goal, or the hypotheses labelled `target`, and sets the conditions aside.
    Unfold { definition: Definition, target: Option<Name>, values: Vec<(Name, Term)> },
    /// Replaces a conjunct of the goal by the premises from which a hypothesis concludes it.
    Apply { label: Name, values: Vec<(Name, Term)> },
    /// Sets aside the cases of an induction, whose claim is for all values of `general`. What is
    /// left is the case that it does not reach.
    Induct { variable: Name, general: Vec<Name>, start: Option<Term>, principle: Option<Name> },
}

/// Which equations to unfold.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Definition {
    Labelled(Name),
    /// Those with this label, or else those that define the constant.
    Of(Name),
}

/// Why a step has set a branch aside.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Duty {
    WellDefined,
    Case,
    Cut,
    /// The conditions of what is unfolded, or the premises of an `∃`.
    Premise,
    BaseCase,
    StepCase,
    /// It holds by the way that the step is made, so only a certificate needs its proof.
    Justification,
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
    NameInUse(Name),
    NoName(Name),
    /// No hypothesis with this label concludes an `∃` of so many variables.
    NoWitness(Name, usize),
    NoEquation(Name),
    /// Nothing matches these left sides or conclusions.
    NoMatch(Vec<Term>),
    /// Matching gives this variable no value.
    NoValue(Name),
    NoPrinciple(Decl),
    /// It is no integer, or mentions a name that the induction varies.
    Start(Term),
    TooLarge,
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
    /// The names in the scope that an induction has given to new variables, with those variables.
    aliases: Vec<(Name, Term)>,
    /// The names that an induction has taken out of the scope. The checker still knows them.
    retired: Vec<Name>,
    /// The goal before its `∀` and `⇒` were taken apart. It is well defined.
    stated: Term,
    /// The checker's steps that lead to it, as far as they have not been [taken](Branch::record).
    record: Vec<proof::Step>,
    /// The operators that a step's formulas may use.
    #[doc(hidden)]
    pub language: Language,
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
        let ((aliases, retired, record, language), stated) =
            (Default::default(), sequent.goal.clone());
        let mut branch =
            Branch { sequent: sequent.clone(), scope, aliases, retired, stated, record, language };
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

    pub fn goal(&self) -> &Term {
        &self.sequent.goal
    }

    /// A text from a worker, which has `%` for `#`, with the names that the scope has.
    pub fn shown(&self, text: &str) -> String {
        self.aliases.iter().fold(text.into(), |text, (name, variable)| {
            text.replace(&variable.as_free().unwrap_or(name).replace('#', "%"), name)
        })
    }

    /// The hypotheses that are not the model's, with their labels.
    pub fn added(&self) -> impl Iterator<Item = (&str, &Term)> {
        let all = self.sequent.hypotheses.iter();
        let own = all.filter_map(|own| Some((own.origin.strip_prefix(OWN)?, &own.predicate)));
        own.filter(|(label, _)| *label != EARLIER)
    }

    /// A branch for each conjunct of the goal, at any depth of `∀` and `⇒`. It gives up past `most`.
    pub fn pieces(&self, most: usize) -> Option<Vec<Branch>> {
        if !self.goal().is(Op::And) {
            return (most > 0).then(|| vec![self.clone()]);
        }
        let (mut pieces, mut rest) = (Vec::new(), self.clone());
        for conjunct in self.goal().conjuncts() {
            let mut piece = rest.clone();
            piece.aim_at(conjunct.clone());
            pieces.extend(piece.pieces(most - pieces.len())?);
            rest.assume(EARLIER, conjunct);
        }
        Some(pieces)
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
        self.stated = goal.clone();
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
        self.introduce(name.into(), &variable.ty)
    }

    fn introduce(&mut self, name: Name, ty: &Type) -> Term {
        self.scope.push(Decl::new(name.clone(), ty.clone()));
        if !self.retired.contains(&name) {
            return Term::free(name, ty.clone());
        }
        let variable = Term::free(format!("{name}#case{}", self.retired.len()), ty.clone());
        self.aliases.push((name, variable.clone()));
        variable
    }

    /// A formula over the scope, as one over the names of the sequent.
    fn resolved(&self, formula: &Term) -> Term {
        formula.substitute(&|name| Some(self.aliases.iter().find(|own| own.0 == *name)?.1.clone()))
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
