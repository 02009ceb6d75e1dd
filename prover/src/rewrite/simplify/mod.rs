//! A bottom-up rewriter. Names in capitals are those of Rodin's catalogue of rules.
//!
//! **The contract of a rule:** wherever its input is well defined, its output is well defined too
//! and has the same value. So a rule may drop a partial term, but may not move one in front of its
//! guard, nor make a new one whose condition does not follow.
//!
//! A rule sees a term whose operands are simplified. It may hold loose bound variables. For a
//! certificate, `certify` explains each step by the checker's laws.

mod arithmetic;
mod comparisons;
mod logic;
mod relations;
mod sets;

use ebrust_checker::binders;
use ebrust_kernel::{Kind, Op, Term};
use rustc_hash::{FxHashMap, FxHashSet};

use super::forms::empty;

/// How many results are kept before all are forgotten, so that a long run stays small.
const MEMORY: usize = 1 << 18;

/// Rewrites formulas to simpler ones. What it remembers saves time and changes no result.
///
/// A result has no `≠`, `∉`, `⊈`, `⊄`, `>`, `≥` or `∘`, and no associative operator directly
/// inside itself.
#[derive(Default)]
pub(crate) struct Simplifier {
    known: FxHashMap<Term, Term>,
}

impl Simplifier {
    pub(crate) fn simplify(&mut self, term: &Term) -> Term {
        if term.children().is_empty() {
            return term.clone();
        }
        match self.known.get_key_value(term) {
            Some((key, known)) if same_names(key, term) => return known.clone(),
            Some(_) => drop(self.known.remove(term)),
            None => {}
        }
        let mut result = term.map_children(|child| self.simplify(child));
        while let Some(next) = step(&result) {
            debug_assert_eq!(next.ty(), term.ty(), "{result} became {next}");
            result = next.map_children(|child| self.simplify(child));
        }
        if self.known.len() >= MEMORY {
            self.known.clear();
        }
        self.known.insert(term.clone(), result.clone());
        result
    }
}

/// Whether two equal terms also call their bound variables the same, as a user would notice.
fn same_names(a: &Term, b: &Term) -> bool {
    match (a.kind(), b.kind()) {
        (a, b) if std::ptr::eq(a, b) => true,
        (Kind::Bind(_, x, _), Kind::Bind(_, y, _)) if x != y => false,
        _ => a.children().iter().zip(b.children()).all(|(a, b)| same_names(a, b)),
    }
}

/// `∃x·x ∈ S` is only worth turning into `S ≠ ∅` if a rule then applies.
fn inhabited(term: &Term) -> Option<Term> {
    let set = binders::inhabited(term)?;
    Some(!&comparisons::equality(&set, &empty(set.ty()))?)
}

/// Applies one rule at the root.
pub(crate) fn step(term: &Term) -> Option<Term> {
    use Op::*;
    let (op, operands) = match term.kind() {
        Kind::App(op, operands) => (*op, &operands[..]),
        Kind::Bind(..) => return inhabited(term).or_else(|| binders::rewrite(term)),
        _ => return None,
    };
    if op.is_associative() && operands.iter().any(|operand| operand.is(op)) {
        let parts = operands.iter().flat_map(|operand| match operand.is(op) {
            true => operand.children(),
            false => std::slice::from_ref(operand),
        });
        return Term::chain(op, parts.cloned());
    }
    match op {
        Not | And | Or | Implies | Iff | BoolOf => logic::step(op, operands),
        Eq | Neq | In | NotIn | Subset | NotSubset | SubsetEq | NotSubsetEq | Partition => {
            comparisons::step(op, operands)
        }
        Lt | Le | Gt | Ge | Add | Sub | Neg | Mul | Div | Mod | Power | Card | Min | Max => {
            arithmetic::step(term)
        }
        Dom | Ran | Converse | Image | Apply | DomRes | DomSub | RanRes | RanSub | Override
        | Forward | Backward | DirectProduct | Parallel => relations::step(term),
        _ => sets::step(term),
    }
}

/// The first occurrence of each operand that is not `neutral`, if that leaves any out.
fn pruned(operands: &[Term], neutral: impl Fn(&Term) -> bool) -> Option<Vec<Term>> {
    let mut seen = FxHashSet::default();
    let kept = operands.iter().filter(|&operand| !neutral(operand) && seen.insert(operand));
    Some(kept.cloned().collect::<Vec<_>>()).filter(|kept| kept.len() < operands.len())
}
