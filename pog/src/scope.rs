//! A place in a model, with the hypotheses that hold there.

use std::sync::Arc;

use ebrust_kernel::model::{Clause, Context, Event, Machine};
use ebrust_kernel::theory::{Fact, Role};
use ebrust_kernel::{Hypotheses, Hypothesis, Name, Op, Sequent, Span, Term};

use crate::{Family, Obligation};

#[derive(Clone)]
pub(crate) struct Scope {
    component: Name,
    event: Option<Name>,
    hypotheses: Hypotheses,
    theorems: bool,
}

/// What an obligation adds to its [`Scope`].
pub(crate) struct Claim<'a> {
    pub kind: Family,
    /// The part of the name between the event and the family.
    pub label: Option<&'a str>,
    pub span: Span,
    pub goal: Term,
}

impl<'a> Claim<'a> {
    pub fn new(kind: Family, label: &'a str, span: Span, goal: Term) -> Claim<'a> {
        Claim { kind, label: Some(label), span, goal }
    }

    pub fn unlabelled(kind: Family, span: Span, goal: Term) -> Claim<'a> {
        Claim { kind, label: None, span, goal }
    }
}

impl Scope {
    /// The start of a component that has `contexts` in scope, and these `facts` of its theories.
    pub fn new(component: &Name, facts: &[Fact], contexts: &[Arc<Context>]) -> Scope {
        Scope::start(component, facts, contexts, true)
    }

    /// The same, but no theorem ever becomes a hypothesis.
    pub fn without_theorems(component: &Name, facts: &[Fact], contexts: &[Arc<Context>]) -> Scope {
        Scope::start(component, facts, contexts, false)
    }

    fn start(component: &Name, facts: &[Fact], contexts: &[Arc<Context>], theorems: bool) -> Scope {
        let facts = facts.iter().filter(|fact| theorems || fact.role != Role::Theorem);
        let (component, hypotheses) = (component.clone(), facts.map(Fact::hypothesis).collect());
        let scope = Scope { component, event: None, hypotheses, theorems };
        contexts.iter().fold(scope, |scope, context| scope.with(&context.name, &context.axioms))
    }

    pub fn with_abstract_invariants(self, machine: &Machine) -> Scope {
        let chain: Vec<&Machine> = machine.abstractions().collect();
        chain.iter().rev().fold(self, |scope, above| scope.with(&above.name, &above.invariants))
    }

    pub fn with_invariants(self, machine: &Machine) -> Scope {
        self.with_abstract_invariants(machine).with(&machine.name, &machine.invariants)
    }

    /// Assumes `clauses`, which belong to `owner`.
    pub fn with(mut self, owner: &str, clauses: &[Clause]) -> Scope {
        let wanted = clauses.iter().filter(|clause| self.theorems || !clause.theorem);
        self.hypotheses.extend(wanted.map(|c| hypothesis(owner, &c.label, c.formula.clone())));
        self
    }

    pub fn within(self, event: &Event) -> Scope {
        Scope { event: Some(event.name.clone()), ..self }
    }

    pub fn hypotheses(&self) -> Hypotheses {
        self.hypotheses.clone()
    }

    /// Assumes a clause of this component or event.
    pub fn assume(&mut self, clause: &Clause) {
        let owner = match &self.event {
            Some(event) => format!("{}/{event}", self.component),
            None => self.component.to_string(),
        };
        if self.theorems || !clause.theorem {
            self.hypotheses.push(hypothesis(&owner, &clause.label, clause.formula.clone()));
        }
    }

    /// The obligation to show `claim` from the hypotheses here, followed by `local` ones.
    pub fn oblige(&self, claim: Claim<'_>, local: &[Hypothesis]) -> Obligation {
        let family = claim.kind.to_string();
        let parts = [self.event.as_deref(), claim.label, Some(&family)];
        let mut hypotheses = self.hypotheses.clone();
        hypotheses.extend(local.iter().cloned());
        Obligation {
            component: self.component.clone(),
            name: parts.into_iter().flatten().collect::<Vec<_>>().join("/"),
            kind: claim.kind,
            event: self.event.clone(),
            property: None,
            span: claim.span,
            sequent: Sequent { hypotheses, goal: claim.goal.unguarded() },
        }
    }

    /// [`Scope::oblige`], unless the goal [is trivial](is_trivial).
    pub fn demand(&self, claim: Claim<'_>, local: &[Hypothesis]) -> Option<Obligation> {
        (!is_trivial(&claim.goal)).then(|| self.oblige(claim, local))
    }
}

pub(crate) fn hypothesis(owner: &str, label: &str, predicate: Term) -> Hypothesis {
    // A component's name may start as the origin of a theory's fact does.
    let quote = if Role::of(owner).is_some() { "\"" } else { "" };
    let origin = format!("{quote}{owner}{quote}/{label}").into();
    Hypothesis { origin, predicate: predicate.unguarded() }
}

/// Whether a predicate is `⊤`, or says no more than typing does: `x ∈ T` or `x ⊆ T` for a type.
pub(crate) fn is_trivial(predicate: &Term) -> bool {
    match predicate.as_app() {
        Some((Op::In | Op::SubsetEq, [_, set])) => set.is_type(),
        _ => predicate.is(Op::Truth),
    }
}
