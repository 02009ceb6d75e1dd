//! From terms to closures: variables, results that are kept, and what is left to the evaluator.
//!
//! # Well-definedness
//!
//! Code gives a value only where its formula is well defined, for every value of every bound
//! variable. So it skips an operand only as `∧`, `∨` and `⇒` allow, or where that has no partial
//! operator. It may give [`Refer`] where the formula has a value, which only costs time.

use std::cell::RefCell;
use std::rc::Rc;

use ebrust_kernel::eval::{self, Env};
use ebrust_kernel::value::Value;
use ebrust_kernel::{Decl, Name, Op, Term, Type};
use rustc_hash::FxHashMap;

use super::store::{Outcome, Refer, Rows, Store, Word};
use crate::system::ill_defined;

/// A result that took less work is not worth a place in a table.
const WORTH_KEEPING: u64 = 64;
/// No table grows once the store holds so many bytes.
const MOST_BYTES: usize = 512 << 20;
/// What compiling one term costs.
const WORK_OF_TERM: u64 = 150;

pub(super) type Code<T> = Rc<dyn Fn(&mut Store) -> Outcome<T>>;

/// Every variable has one slot: one that holds a pair is replaced by a tree of maplets.
pub(super) struct Compiler {
    pub env: Env,
    slots: FxHashMap<Name, usize>,
    /// Equal terms share their code, and so their last result.
    pub sets: FxHashMap<Term, Option<Code<Rows>>>,
}

pub(super) fn code<T>(run: impl Fn(&mut Store) -> Outcome<T> + 'static) -> Code<T> {
    Rc::new(run)
}

impl Compiler {
    pub fn new(env: &Env) -> Compiler {
        Compiler { env: env.clone(), slots: FxHashMap::default(), sets: FxHashMap::default() }
    }

    pub fn slot_count(&self) -> usize {
        self.slots.len()
    }

    /// New variables for the leaves of a type, in neighbouring slots.
    pub fn declare(&mut self, ty: &Type) -> Term {
        if let Some((left, right)) = ty.sides() {
            return Term::binary(Op::Maplet, &self.declare(left), &self.declare(right));
        }
        let variable = Term::fresh("x", ty.clone());
        self.slots.insert(variable.as_free().expect("it is a name").clone(), self.slots.len());
        variable
    }

    /// The leaves of a binder's variables, and its bodies over them.
    pub fn open(&mut self, binder: &Term) -> (Vec<Term>, Vec<Term>) {
        let patterns: Vec<Term> = binder.open().0.iter().map(|x| self.declare(x.ty())).collect();
        (leaves(&patterns), binder.instantiate(&patterns))
    }

    pub fn slot(&self, term: &Term) -> Option<usize> {
        self.slots.get(term.as_free()?).copied()
    }

    /// The slots of a tree of variables.
    pub fn slots_of(&self, pattern: &Term) -> Option<Vec<usize>> {
        pattern.leaves().into_iter().map(|leaf| self.slot(leaf)).collect()
    }

    /// The variables that a term reads, with their slots.
    fn variables(&self, term: &Term) -> Vec<(Decl, usize)> {
        let placed = |decl: Decl| self.slots.get(&decl.name).map(|&slot| (decl, slot));
        term.free_names().into_iter().filter_map(placed).collect()
    }

    pub fn inputs(&self, term: &Term) -> Vec<usize> {
        self.variables(term).into_iter().map(|(_, slot)| slot).collect()
    }

    pub fn is_constant(&self, term: &Term) -> bool {
        self.env.deadline().charge(WORK_OF_TERM);
        !term.any(&mut |part| self.slot(part).is_some())
    }

    /// The evaluator decides more of what is constant, but loops more slowly.
    pub fn is_plain_constant(&self, term: &Term) -> bool {
        self.is_constant(term) && !term.any(&mut |part| part.binder().is_some())
    }

    /// Has the evaluator work out a term, once for each value of its variables.
    pub fn evaluated<T: Clone + Weigh + 'static>(
        &self,
        term: &Term,
        convert: impl Fn(&mut Store, &Value, &Type) -> Outcome<T> + 'static,
    ) -> Code<T> {
        let (variables, fault) = (self.variables(term), ill_defined(&[], &[], term));
        let (inputs, term) = (self.inputs(term), term.clone());
        let run = code(move |store| {
            for (Decl { name, ty }, slot) in &variables {
                let value = store.decode(&mut &store.slots[*slot..], ty);
                store.env.set(name.clone(), value);
            }
            let value = eval::value(&term, &store.env).map_err(|_| Refer)?;
            match fault.as_ref().map_or(Ok(false), |case| eval::holds(case, &store.env)) {
                Ok(false) => convert(store, &value, term.ty()),
                _ => Err(Refer),
            }
        });
        tabulated(inputs, run)
    }

    /// Replaces each outermost partial subterm that `may_go` by a variable, and adds both to `lets`.
    /// What stands under a connective or a binder stays, since it need not be defined everywhere.
    pub fn hoisted(
        &mut self,
        term: &Term,
        may_go: &dyn Fn(&Term) -> bool,
        lets: &mut Vec<(Term, Term)>,
    ) -> Term {
        let is_whole = term.is_partial() || term.binder().is_some() || term.is(Op::BoolOf);
        if *term.ty() == Type::Pred || !crate::solve::sources::is_partial(term) {
            term.clone()
        } else if is_whole && may_go(term) {
            let variable = self.declare(term.ty());
            lets.push((variable.clone(), term.clone()));
            variable
        } else if term.binder().is_some() {
            term.clone()
        } else {
            term.map_children(|child| self.hoisted(child, may_go, lets))
        }
    }
}

pub(super) fn leaves(patterns: &[Term]) -> Vec<Term> {
    patterns.iter().flat_map(Term::leaves).cloned().collect()
}

/// The bytes that a result holds on the heap.
pub(super) trait Weigh {
    fn bytes(&self) -> usize {
        0
    }
}

impl Weigh for bool {}

impl Weigh for Rows {
    fn bytes(&self) -> usize {
        16 + size_of_val(&**self)
    }
}

/// Runs `run` again only when one of the slots `inputs` has changed.
pub(super) fn cached<T: Clone + 'static>(inputs: Vec<usize>, run: Code<T>) -> Code<T> {
    let last: RefCell<(Vec<Word>, Option<T>)> = RefCell::new((vec![0; inputs.len()], None));
    code(move |store| {
        let (words, result) = &mut *last.borrow_mut();
        if let Some(result) = result
            && inputs.iter().zip(&*words).all(|(&slot, word)| store.slots[slot] == *word)
        {
            return Ok(result.clone());
        }
        *result = None;
        inputs.iter().zip(words).for_each(|(&slot, word)| *word = store.slots[slot]);
        Ok(result.insert(run(store)?).clone())
    })
}

struct Table<T> {
    results: FxHashMap<Box<[Word]>, T>,
    key: Vec<Word>,
    bytes: usize,
    /// The work that its results have saved, less what it has cost to look them up.
    gain: i64,
}

/// As [`cached`], but all earlier results are kept, for as long as that pays.
pub(super) fn tabulated<T: Clone + Weigh + 'static>(inputs: Vec<usize>, run: Code<T>) -> Code<T> {
    const CREDIT: i64 = 400_000;
    const LOOKUP: i64 = 24;
    let (results, key) = Default::default();
    let table = RefCell::new(Some(Table::<(T, u64)> { results, key, bytes: 0, gain: CREDIT }));
    let slots = inputs.clone();
    let lookup = code(move |store| {
        let mut held = table.borrow_mut();
        let Some(table) = &mut *held else { return run(store) };
        table.key.clear();
        table.key.extend(slots.iter().map(|&slot| store.slots[slot]));
        if !table.results.is_empty() {
            table.gain -= LOOKUP;
            store.spend(6)?;
            if let Some((result, work)) = table.results.get(&table.key[..]) {
                table.gain = table.gain.saturating_add(*work as i64);
                return Ok(result.clone());
            }
        }
        let before = store.work();
        let result = run(store)?;
        let work = store.work() - before;
        if table.gain < 0 {
            store.bytes -= table.bytes;
            *held = None;
        } else if work >= WORTH_KEEPING && store.bytes < MOST_BYTES {
            let bytes = 80 + size_of_val(&table.key[..]) + result.bytes();
            (table.bytes, store.bytes) = (table.bytes + bytes, store.bytes + bytes);
            table.results.insert(table.key[..].into(), (result.clone(), work));
        }
        Ok(result)
    });
    cached(inputs, lookup)
}
