//! Taking a goal apart, and closing the parts that need no solver.

use std::fmt;

use ebrust_finder::union_find::representatives;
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

impl fmt::Display for Subgoal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // An opened variable prints under its own name, which a free one may have too.
        let names = Term::and(self.assumptions.iter().chain([&self.goal]).cloned()).free_names();
        let (mut shown, mut renamed) = (Vec::new(), Vec::new());
        let (opened, free): (Vec<_>, Vec<_>) = names.iter().partition(|d| d.name.contains('#'));
        for decl in free.into_iter().chain(opened) {
            let plain = Term::from(decl).to_string();
            let mut spellings =
                [plain.clone()].into_iter().chain((0..).map(|n| format!("{plain}{n}")));
            let name = spellings.find(|name| !shown.contains(name)).unwrap_or_default();
            renamed.push((&decl.name, Term::free(name.as_str(), decl.ty.clone())));
            shown.push(name);
        }
        let show = |term: &Term| {
            term.substitute(&|name| Some(renamed.iter().find(|pair| pair.0 == name)?.1.clone()))
        };
        for (at, assumption) in self.assumptions.iter().enumerate() {
            let separator = if at + 1 == self.assumptions.len() { " ⊢" } else { "," };
            write!(f, "{}{separator} ", show(assumption))?;
        }
        write!(f, "{}", show(&self.goal))
    }
}

pub(super) fn open_subgoals(context: &mut Context, goal: &Term, needs: &mut Needs) -> Vec<Subgoal> {
    let goal = context.simplifier.simplify(goal);
    let mut splitter = GoalSplitter {
        context,
        needs,
        variables: Vec::new(),
        assumptions: Vec::new(),
        open: Vec::new(),
    };
    splitter.split(&goal);
    splitter.open
}

struct GoalSplitter<'a> {
    context: &'a mut Context,
    needs: &'a mut Needs,
    variables: Vec<Term>,
    assumptions: Vec<Term>,
    open: Vec<Subgoal>,
}

impl GoalSplitter<'_> {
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
    let mentions = |conjunct: &Term, name: &Term| conjunct.any(&mut |term| term == name);
    let link =
        |name| Vec::from_iter((0..conjuncts.len()).filter(|&at| mentions(&conjuncts[at], name)));
    let group = representatives(conjuncts.len(), names.iter().map(link));
    let part = |id: usize| {
        let members = (0..conjuncts.len()).filter(|&at| group[at] == id);
        let body = Term::chain(Op::And, members.map(|at| conjuncts[at].clone()))?;
        let own: Vec<Term> = names.iter().filter(|name| mentions(&body, name)).cloned().collect();
        Some(Term::exists(&own, body))
    };
    let parts: Vec<Term> = (0..conjuncts.len()).filter_map(part).collect();
    (parts.len() > 1).then_some(parts)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_opened_variable_is_told_from_a_free_one_of_its_name() {
        let free = Term::free("m", ebrust_kernel::Type::Int);
        let opened = Term::fresh("m", ebrust_kernel::Type::Int);
        let assumptions = vec![Term::binary(Op::Lt, &opened, &free)];
        let goal = Term::binary(Op::Lt, &Term::int(0), &opened);
        let subgoal = Subgoal { variables: vec![opened], assumptions, goal };
        assert_eq!(subgoal.to_string(), "m0 < m ⊢ 0 < m0");
    }
}
