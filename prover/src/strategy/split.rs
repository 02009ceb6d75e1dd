//! Taking a goal apart, and closing the parts that need no solver.

use ebrust_kernel::{Binder, Op, Term};

use super::context::Context;
use super::{Method, Needs};

/// A part of the goal, with what may be assumed for it beside the hypotheses.
///
/// Like the sequent it is well defined, because parts are taken from left to right.
#[derive(Clone, Debug)]
pub(super) struct Subgoal {
    /// The names that stand for the variables of the quantifiers that were opened.
    pub variables: Vec<Term>,
    pub assumptions: Vec<Term>,
    pub goal: Term,
}

pub(super) fn open_subgoals(context: &mut Context, goal: &Term, needs: &mut Needs) -> Vec<Subgoal> {
    let goal = context.simplifier.simplify(goal);
    let mut splitter = Splitter {
        context,
        needs,
        variables: Vec::new(),
        assumptions: Vec::new(),
        open: Vec::new(),
    };
    splitter.split(&goal);
    splitter.open
}

struct Splitter<'a> {
    context: &'a mut Context,
    needs: &'a mut Needs,
    variables: Vec<Term>,
    assumptions: Vec<Term>,
    open: Vec<Subgoal>,
}

impl Splitter<'_> {
    fn split(&mut self, goal: &Term) {
        if goal.is(Op::Truth) {
            return;
        }
        if !goal.is(Op::And)
            && let Some(used) = self.context.facts.entails(goal)
        {
            return self.needs.add(Method::Rewrite, self.context.hypotheses_of(&used));
        }
        let (assumed, facts) = (self.assumptions.len(), self.context.facts.len());
        self.take_apart(goal);
        self.assumptions.truncate(assumed);
        self.context.facts.truncate(facts);
    }

    fn take_apart(&mut self, goal: &Term) {
        match (goal.binder(), goal.as_app()) {
            (Some(Binder::Forall), _) => {
                let (outer, (variables, bodies)) = (self.variables.len(), goal.open());
                self.variables.extend(variables);
                self.split(&bodies[0]);
                self.variables.truncate(outer);
            }
            (Some(Binder::Exists), _) => match independent_parts(goal) {
                Some(parts) => parts.iter().for_each(|part| self.simplify_and_split(part)),
                None => self.leave_open(goal),
            },
            (_, Some((Op::And, conjuncts))) => {
                for conjunct in conjuncts {
                    self.split(conjunct);
                    self.assume(conjunct);
                }
            }
            (_, Some((Op::Implies, [premise, conclusion]))) => {
                self.assume(premise);
                self.split(conclusion);
            }
            (_, Some((Op::Iff, [a, b]))) => {
                self.split(&Term::binary(Op::Implies, a, b));
                self.split(&Term::binary(Op::Implies, b, a));
            }
            (_, Some((Op::Or, [others @ .., last]))) if is_compound(last) => {
                for other in others {
                    let denial = self.context.simplifier.simplify(&!other);
                    self.assume(&denial);
                }
                self.split(last);
            }
            _ => self.leave_open(goal),
        }
    }

    fn simplify_and_split(&mut self, goal: &Term) {
        let goal = self.context.simplifier.simplify(goal);
        self.split(&goal);
    }

    fn assume(&mut self, predicate: &Term) {
        for conjunct in predicate.conjuncts() {
            if conjunct.binder() == Some(Binder::Exists) {
                self.assume(&conjunct.open().1[0]);
            } else {
                self.context.facts.add(&conjunct);
                self.assumptions.push(conjunct);
            }
        }
    }

    fn leave_open(&mut self, goal: &Term) {
        self.open.push(Subgoal {
            variables: self.variables.clone(),
            assumptions: self.assumptions.clone(),
            goal: goal.clone(),
        });
    }
}

fn is_compound(goal: &Term) -> bool {
    goal.is(Op::And) || goal.is(Op::Implies) || goal.binder().is_some()
}

/// `∃x,y·P(x) ∧ Q(y)` as `∃x·P(x)` and `∃y·Q(y)`.
///
/// A part can be ill defined only if another is well defined and false, so none is assumed for the
/// next.
fn independent_parts(exists: &Term) -> Option<Vec<Term>> {
    let (names, bodies) = exists.open();
    let conjuncts = bodies[0].conjuncts();
    let mut group: Vec<usize> = (0..conjuncts.len()).collect();
    let mentions = |conjunct: &Term, name: &Term| conjunct.any(&mut |term| term == name);
    for name in &names {
        let linked: Vec<usize> = (0..conjuncts.len())
            .filter(|&at| mentions(&conjuncts[at], name))
            .map(|at| group[at])
            .collect();
        group.iter_mut().filter(|own| linked.contains(own)).for_each(|own| *own = linked[0]);
    }
    let part = |id: usize| {
        let members = (0..conjuncts.len()).filter(|&at| group[at] == id);
        let body = Term::chain(Op::And, members.map(|at| conjuncts[at].clone()))?;
        let own: Vec<Term> = names.iter().filter(|name| mentions(&body, name)).cloned().collect();
        Some(Term::exists(&own, body))
    };
    let parts: Vec<Term> = (0..conjuncts.len()).filter_map(part).collect();
    (parts.len() > 1).then_some(parts)
}
