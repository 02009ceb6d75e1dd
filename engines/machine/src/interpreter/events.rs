//! Code for an event: first the values of its parameters, and then what it does with each.

use std::ops::Range;

use ebrust_kernel::{Decl, Name, Term};
use rustc_hash::FxHashMap;

use super::compiler::{Code, Compiler, code, leaves, tabulated};
use super::store::{Refer, Rows, Word};
use crate::solve::sources::split;
use crate::system::{Instruction, Rule};

/// A choice with more words in its solutions is left to the evaluator, which lists none.
const MOST_WORDS: usize = 1 << 24;

/// For each name of a rule, the variables that stand for it.
#[derive(Clone, Default)]
pub(super) struct Scope(FxHashMap<Name, Term>);

pub(super) struct Event {
    pub rules: Range<usize>,
    /// The slots of the parameters.
    pub parameters: Range<usize>,
    /// The slots of the state that it may change.
    pub written: Vec<usize>,
    /// The slots of the state that matter to it.
    pub inputs: Vec<usize>,
    /// The values of the parameters, each after a word of 0, so that there is one where it has none.
    pub guards: Code<Rows>,
    /// For the parameters in their slots: the words that are written for each after-state.
    pub effect: Code<Rows>,
}

impl Scope {
    /// Gives these names new variables, and returns their leaves.
    pub fn declare(&mut self, names: &[Decl], compiler: &mut Compiler) -> Vec<Term> {
        let patterns: Vec<Term> = names.iter().map(|decl| compiler.declare(&decl.ty)).collect();
        self.0.extend(names.iter().map(|decl| decl.name.clone()).zip(patterns.clone()));
        leaves(&patterns)
    }

    pub fn apply(&self, term: &Term) -> Term {
        term.substitute(&|name| self.0.get(name).cloned())
    }
}

impl Event {
    /// `all[rules]` are the rules of one event. Returns the scope of its parameters too.
    pub fn new(
        all: &[Rule],
        rules: Range<usize>,
        variables: &[Decl],
        state: &Scope,
        compiler: &mut Compiler,
    ) -> (Event, Scope) {
        let (own, mut scope, first) = (&all[rules.clone()], state.clone(), compiler.slot_count());
        let Instruction::Choose { names, conditions, .. } = &own[0].instructions[0] else {
            unreachable!("a rule starts with its parameters")
        };
        let open = scope.declare(names, compiler);
        let parameters = first..compiler.slot_count();
        let guard = scope.apply(&Term::and(conditions.iter().map(|own| own.predicate.clone())));
        let slots = parameters.clone();
        let record = code(move |store| {
            store.stack.push(0);
            store.stack.extend_from_slice(&store.slots[slots.clone()]);
            if store.stack.len() > MOST_WORDS { Err(Refer) } else { Ok(false) }
        });
        let search = compiler.solutions(open, split(&guard, true), Some(record));
        let mut places: Vec<usize> =
            own.iter().flat_map(|rule| &rule.writes).map(|own| own.0).collect();
        places.sort_unstable();
        places.dedup();
        let changed: Vec<&Decl> = places.iter().map(|&at| &variables[at]).collect();
        let slots = |decl: &&Decl| compiler.slots_of(&state.apply(&Term::from(*decl)));
        let written: Vec<usize> = changed.iter().filter_map(slots).flatten().collect();
        let mut reads = Vec::new();
        let mut body = |rule: &Rule| {
            Body { changed: &changed, compiler, reads: &mut reads }
                .of(&rule.instructions[1..], scope.clone())
        };
        let bodies: Option<Vec<Code<bool>>> = own.iter().map(&mut body).collect();
        let is_outer = |slot: &usize| *slot < parameters.end;
        let of_guard = compiler.inputs(&guard).into_iter().filter(|slot| *slot < first).collect();
        reads = distinct(reads.into_iter().filter(is_outer));
        let inputs = distinct(reads.iter().chain(&of_guard).copied().filter(|slot| *slot < first));
        let guards =
            tabulated(of_guard, collected(search.map(|own| vec![own]), 1 + parameters.len()));
        let effect = tabulated(reads, collected(bodies, 1 + written.len()));
        (Event { rules, parameters, written, inputs, guards, effect }, scope)
    }

    /// Writes one after-state of [`Event::effect`] into a state.
    pub fn apply(&self, after: &[Word], state: &mut [Word]) {
        self.written.iter().zip(&after[1..]).for_each(|(&slot, word)| state[slot] = *word);
    }
}

fn distinct(slots: impl Iterator<Item = usize>) -> Vec<usize> {
    std::collections::BTreeSet::from_iter(slots).into_iter().collect()
}

/// The set of what some searches put on the stack. With none, the evaluator must do the work.
fn collected(searches: Option<Vec<Code<bool>>>, width: usize) -> Code<Rows> {
    code(move |store| {
        let base = store.stack.len();
        searches.as_ref().ok_or(Refer)?.iter().try_for_each(|search| search(store).map(drop))?;
        store.collect(base, width)
    })
}

/// The instructions of a rule after the choice of its parameters.
struct Body<'a> {
    /// The variables that some rule of the event writes.
    changed: &'a [&'a Decl],
    compiler: &'a mut Compiler,
    reads: &'a mut Vec<usize>,
}

impl Body<'_> {
    fn read(&mut self, term: &Term, scope: &Scope) -> Term {
        let term = scope.apply(term);
        self.reads.extend(self.compiler.inputs(&term));
        term
    }

    /// Whatever is wrong with a step is for the evaluator to say.
    fn of(&mut self, instructions: &[Instruction], mut scope: Scope) -> Option<Code<bool>> {
        let mut steps: Vec<Code<()>> = Vec::new();
        let mut rest = instructions.iter();
        let last = loop {
            match rest.next() {
                None => break self.finish(&scope),
                Some(Instruction::Check(check)) => {
                    let predicate = self.read(&check.predicate, &scope);
                    let holds = self.compiler.holds(&predicate);
                    steps.push(code(move |store| holds(store)?.then_some(()).ok_or(Refer)));
                }
                Some(Instruction::Define { name, value, .. }) => {
                    let value = self.read(value, &scope);
                    scope.declare(std::slice::from_ref(name), self.compiler);
                    steps.push(self.compiler.assignment(&scope.apply(&name.into()), &value));
                }
                Some(Instruction::Choose { names, conditions, otherwise }) => {
                    let open = scope.declare(names, self.compiler);
                    let all = Term::and(conditions.iter().map(|own| own.predicate.clone()));
                    let conjuncts = split(&self.read(&all, &scope), true);
                    let then = self.of(rest.as_slice(), scope)?;
                    break self.choice(open, conjuncts, otherwise.is_some(), then)?;
                }
            }
        };
        Some(code(move |store| {
            store.spend(2 * steps.len())?;
            steps.iter().try_for_each(|step| step(store)).and_then(|()| last(store))
        }))
    }

    fn choice(
        &mut self,
        open: Vec<Term>,
        conjuncts: Vec<Term>,
        must_succeed: bool,
        then: Code<bool>,
    ) -> Option<Code<bool>> {
        let (found, _) =
            (self.compiler.slot_count(), self.compiler.declare(&ebrust_kernel::Type::Bool));
        let visit = code(move |store| {
            store.slots[found] = 1;
            then(store)
        });
        let search = self.compiler.solutions(open, conjuncts, Some(visit))?;
        Some(code(move |store| {
            store.slots[found] = 0;
            search(store)?;
            if must_succeed && store.slots[found] == 0 { Err(Refer) } else { Ok(false) }
        }))
    }

    fn finish(&mut self, scope: &Scope) -> Code<bool> {
        let mut slots = Vec::new();
        for &variable in self.changed {
            let after = variable.primed();
            let own = if scope.0.contains_key(&after.name) { &after } else { variable };
            let pattern = self.read(&own.into(), scope);
            slots.extend(self.compiler.slots_of(&pattern).expect("it was declared"));
        }
        code(move |store| {
            store.stack.push(0);
            slots.iter().for_each(|&slot| store.stack.push(store.slots[slot]));
            if store.stack.len() > MOST_WORDS { Err(Refer) } else { Ok(false) }
        })
    }
}
