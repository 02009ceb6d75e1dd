//! Taking a goal apart, and closing the parts that need no solver.

use std::cell::OnceCell;
use std::fmt;
use std::rc::Rc;

use ebrust_checker::proof::Step;
use ebrust_finder::union_find::representatives;
use ebrust_kernel::{Binder, Op, Term};

use super::context::Context;
use super::{Method, Needs};
use crate::certify::Note;

/// A part of the goal, with what may be assumed for it beside the hypotheses.
///
/// Like the sequent it is well defined, because parts are taken from left to right.
#[derive(Clone, Debug)]
pub(super) struct Subgoal {
    /// The names that stand for the variables of the quantifiers that were opened.
    pub variables: Vec<Term>,
    pub assumptions: Vec<Term>,
    pub goal: Term,
    /// Where the notes of its proof go.
    pub notes: Rc<OnceCell<Vec<Rc<Note>>>>,
}

impl fmt::Display for Subgoal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // An opened variable prints under its own name, which a free one may have too.
        let mut names =
            Term::and(self.assumptions.iter().chain([&self.goal]).cloned()).free_names();
        names.retain(|own| ebrust_kernel::theory::Symbol::of(&own.name).is_none());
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
    let (variables, assumptions, open, notes) = Default::default();
    let mut splitter = GoalSplitter { context, needs, variables, assumptions, open, notes };
    splitter.simplify_and_split(goal);
    splitter.needs.notes = splitter.notes;
    splitter.open
}

/// The same for a claim under the assumptions of a subgoal. Its notes follow those that are there.
pub(super) fn parts(
    context: &mut Context,
    within: &Subgoal,
    claim: &Term,
    needs: &mut Needs,
) -> Vec<Subgoal> {
    let (count, notes) = (context.facts.len(), std::mem::take(&mut needs.notes));
    within.assumptions.iter().for_each(|own| context.facts.add(own));
    let Subgoal { variables, assumptions, .. } = within.clone();
    let mut splitter =
        GoalSplitter { context, needs, variables, assumptions, open: Vec::new(), notes };
    splitter.simplify_and_split(claim);
    splitter.context.facts.truncate(count);
    splitter.needs.notes = splitter.notes;
    splitter.open
}

struct GoalSplitter<'a> {
    context: &'a mut Context,
    needs: &'a mut Needs,
    variables: Vec<Term>,
    assumptions: Vec<Term>,
    open: Vec<Subgoal>,
    /// For a certificate: those of the part in hand.
    notes: Vec<Rc<Note>>,
}

impl GoalSplitter<'_> {
    fn split(&mut self, goal: &Term) {
        if goal.is(Op::Truth) {
            return;
        }
        let outer = std::mem::take(&mut self.notes);
        if !goal.is(Op::And)
            && let Some(why) = self.context.facts.entails(goal, self.context.records)
        {
            self.needs.add(Method::Rewrite, self.context.hypotheses_of(&why.numbers));
            // A claim may rely on it that a term in any of these is well defined.
            for at in why.numbers.into_iter().filter(|_| self.context.records) {
                let premise = self.context.premises.get(at).map(|own| own.predicate.clone());
                self.notes.extend(premise.map(|own| Rc::new(Note::Given(own))));
            }
            self.notes.extend(why.notes);
        } else {
            let (assumed, facts) = (self.assumptions.len(), self.context.facts.len());
            self.take_apart(goal);
            self.assumptions.truncate(assumed);
            self.context.facts.truncate(facts);
        }
        let inner = std::mem::replace(&mut self.notes, outer);
        self.note(|| Note::Claim(goal.clone(), inner));
    }

    fn note(&mut self, note: impl FnOnce() -> Note) {
        self.notes.extend(self.context.records.then(|| Rc::new(note())));
    }

    /// The new names of a quantifier's variables, and its body.
    fn open(&mut self, quantifier: &Term) -> (Vec<Term>, Term) {
        let (names, mut bodies) = quantifier.open();
        self.note(|| {
            Note::Step(Step::Witness { quantifier: quantifier.clone(), names: names.clone() })
        });
        (names, bodies.remove(0))
    }

    fn simplify(&mut self, predicate: &Term) -> Term {
        self.note(|| Note::Simplified(predicate.clone()));
        self.context.simplifier.simplify(predicate)
    }

    fn take_apart(&mut self, goal: &Term) {
        match (goal.binder(), goal.as_app()) {
            (Some(Binder::Forall), _) => {
                let (outer, (variables, body)) = (self.variables.len(), self.open(goal));
                self.variables.extend(variables);
                self.split(&body);
                self.variables.truncate(outer);
            }
            (Some(Binder::Exists), _) => match independent_parts(goal) {
                Some(parts) => self.witness_apart(goal, &parts),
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
                    let denial = self.simplify(&!other);
                    self.assume(&denial);
                }
                self.split(last);
            }
            _ => self.leave_open(goal),
        }
    }

    /// Each part is an `∃` over some of the names, whose witnesses together are those of the goal.
    fn witness_apart(&mut self, goal: &Term, (names, parts): &Parts) {
        for (own, body) in parts {
            let part = Term::exists(own, body.clone());
            self.simplify_and_split(&part);
            if !own.is_empty() {
                self.note(|| Note::Step(Step::Witness { quantifier: part, names: own.clone() }));
            }
        }
        let (quantifier, values) = (goal.clone(), names.clone());
        self.note(|| Note::Step(Step::Instance { quantifier, values, any: Vec::new() }));
    }

    fn simplify_and_split(&mut self, goal: &Term) {
        let goal = self.simplify(goal);
        self.split(&goal);
    }

    fn assume(&mut self, predicate: &Term) {
        for conjunct in predicate.conjuncts() {
            if conjunct.binder() == Some(Binder::Exists) {
                let (_, body) = self.open(&conjunct);
                self.assume(&body);
            } else {
                self.context.facts.add(&conjunct);
                self.assumptions.push(conjunct);
            }
        }
    }

    fn leave_open(&mut self, goal: &Term) {
        let notes = Rc::default();
        self.note(|| Note::Later(Rc::clone(&notes)));
        self.open.push(Subgoal {
            notes,
            variables: self.variables.clone(),
            assumptions: self.assumptions.clone(),
            goal: goal.clone(),
        });
    }
}

fn is_compound(goal: &Term) -> bool {
    goal.is(Op::And) || goal.is(Op::Implies) || goal.binder().is_some()
}

/// The names of an `∃`, and each part of its body with the names that are its own.
type Parts = (Vec<Term>, Vec<(Vec<Term>, Term)>);

/// `∃x,y·P(x) ∧ Q(y)` as `∃x·P(x)` and `∃y·Q(y)`.
///
/// A part can be ill defined only if another is well defined and false, so none is assumed for the
/// next.
fn independent_parts(exists: &Term) -> Option<Parts> {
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
        Some((own, body))
    };
    let parts: Vec<(Vec<Term>, Term)> = (0..conjuncts.len()).filter_map(part).collect();
    (parts.len() > 1).then_some((names, parts))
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
        let subgoal = Subgoal { variables: vec![opened], assumptions, goal, notes: Rc::default() };
        assert_eq!(subgoal.to_string(), "m0 < m ⊢ 0 < m0");
    }
}
