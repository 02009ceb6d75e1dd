//! What the hypotheses settle before anything is encoded: which carrier sets are enumerated, which
//! names abbreviate an expression, and which relations are functions.

use std::rc::Rc;

use ebrust_kernel::{Name, Op, Term, Type};
use rustc_hash::{FxHashMap, FxHashSet};

use super::symbols::Key;
use super::theory::Pending;
use super::value::{Set, Val};
use super::{Encoder, Role, STEP_LIMIT};
use crate::smt::Id;

/// A name for a set of functions is unfolded up to this size, whatever the style.
const FAMILY_SIZE: usize = 60;

#[derive(Clone, Debug, Default)]
pub(super) struct Traits {
    pub functional: bool,
    /// It is a function whose domain is its whole source type.
    pub everywhere: bool,
    /// The traits of its values. They hold outside its domain too, where the value is `∅`.
    values: Option<Rc<Traits>>,
}

impl Encoder {
    /// Takes in what it can, and returns the hypotheses that must still be asserted.
    pub(super) fn learn<'a>(&mut self, hypotheses: &'a [Term]) -> Vec<&'a Term> {
        let known: FxHashSet<&Term> = hypotheses.iter().collect();
        let mut remaining: Vec<&Term> = hypotheses.iter().collect();
        remaining.retain(|hypothesis| self.learn_enumeration(hypothesis, &known).is_none());
        let (definitions, remaining): (Vec<&Term>, Vec<&Term>) =
            remaining.into_iter().partition(|hypothesis| self.learn_definition(hypothesis));
        remaining.iter().for_each(|hypothesis| self.learn_function(hypothesis));
        for definition in definitions {
            let truth = self.logic.bool(true);
            self.assert(|this| this.given_definedness(definition.children(), truth, Role::Assumed));
        }
        remaining
    }

    fn learn_function(&mut self, hypothesis: &Term) {
        self.steps = 0;
        if let Some((Op::In, [name, family])) = hypothesis.as_app()
            && name.as_free().is_some()
            && name.ty().source_and_target().is_some()
            && let Set::Handle(handle, ty) = self.set(name)
            && self.steps <= STEP_LIMIT
        {
            self.note_traits(handle, family);
            self.functions.push((handle, ty));
        }
    }

    /// `partition(S, {a}, {b})`, or `S = {a, b}` with `a ≠ b`, makes `S` a datatype.
    fn learn_enumeration(&mut self, hypothesis: &Term, known: &FxHashSet<&Term>) -> Option<()> {
        let differ = |a: &Term, b: &Term| known.contains(&!&Term::binary(Op::Eq, a, b));
        let single = |part: &Term| match part.as_app() {
            Some((Op::Enum, [member])) => Some(member.clone()),
            _ => None,
        };
        let (carrier, members): (&Term, Vec<Term>) = match hypothesis.as_app()? {
            (Op::Partition, [carrier, parts @ ..]) => {
                (carrier, parts.iter().map(single).collect::<Option<_>>()?)
            }
            (Op::Eq, [carrier, listed] | [listed, carrier]) if listed.is(Op::Enum) => {
                let all = listed.children();
                let distinct = carrier.is_type()
                    && (all.iter().enumerate())
                        .all(|(at, a)| all[..at].iter().all(|b| differ(a, b) || differ(b, a)));
                (carrier, distinct.then(|| all.to_vec())?)
            }
            _ => return None,
        };
        let names: FxHashSet<&Name> = members.iter().filter_map(Term::as_free).collect();
        let ty @ Type::Given(_) = carrier.ty().member()? else { return None };
        if !carrier.is_type() || names.is_empty() || names.len() != members.len() {
            return None;
        }
        let sort = self.enumerate(ty, members.len())?;
        for (index, member) in members.iter().enumerate() {
            let value = Val::Scalar(self.logic.member(sort, index));
            self.bind(member, value);
        }
        self.enumerated.insert(ty.clone());
        self.request(Pending::Size(carrier.clone(), members.len()));
        Some(())
    }

    fn learn_definition(&mut self, hypothesis: &Term) -> bool {
        let Some((Op::Eq, [a, b])) = hypothesis.as_app() else { return false };
        for (name, value) in [(a, b), (b, a)] {
            let known = &self.definitions;
            let Some(own) = name.as_free().filter(|own| !known.contains_key(*own)) else {
                continue;
            };
            let family = value.as_app().is_some_and(|(op, _)| op.arrow().is_some());
            let limit = self.style.unfold.max(if family { FAMILY_SIZE } else { 0 });
            if name.ty().member().is_none() || name.is_type() || value.size() > limit {
                continue;
            }
            let spelt = spelt_out(value, known);
            if spelt.size() <= limit && !spelt.mentions(own) {
                self.definitions.insert(own.clone(), value.clone());
                return true;
            }
        }
        false
    }

    /// Records what membership of `family` says about a relation.
    pub(super) fn note_traits(&mut self, handle: Id, family: &Term) {
        if !self.style.function_view {
            return;
        }
        let new = self.traits_of_members(family, true);
        let old = self.traits.entry(handle).or_default();
        old.functional |= new.functional;
        old.everywhere |= new.everywhere;
        old.values = old.values.take().or(new.values);
    }

    /// Unless `always`, the traits must also fit `∅`.
    fn traits_of_members(&self, family: &Term, always: bool) -> Traits {
        if let Some(definition) = family.as_free().and_then(|name| self.definitions.get(name)) {
            return self.traits_of_members(definition, always);
        }
        let Some((op, [source, target])) = family.as_app() else { return Traits::default() };
        let Some(arrow) = op.arrow().filter(|arrow| arrow.functional) else {
            return Traits::default();
        };
        let everywhere = always && arrow.total && source.is_type();
        let values = self.traits_of_members(target, everywhere);
        Traits { functional: true, everywhere, values: Some(Rc::new(values)) }
    }

    pub(super) fn traits_of(&self, handle: Id) -> Traits {
        match (self.traits.get(&handle), self.called(handle)) {
            (Some(traits), _) => traits.clone(),
            (_, Some((Key::Apply(..), arguments))) => {
                self.traits_of(arguments[0]).values.as_deref().cloned().unwrap_or_default()
            }
            _ => Traits::default(),
        }
    }

    /// Whether a set is a function by its form alone, even where it is ill defined.
    pub(super) fn is_function(&mut self, set: &Set) -> bool {
        if set.ty().source_and_target().is_none() {
            return false;
        }
        let term = match set {
            Set::Handle(handle, _) => return self.traits_of(*handle).functional,
            Set::Conditional(_, cases) => {
                return self.is_function(&cases.0) && self.is_function(&cases.1);
            }
            Set::Expression(term) => term,
        };
        match term.as_app() {
            None => term.is_lambda(),
            Some((Op::Id | Op::Prj1 | Op::Prj2 | Op::Succ | Op::Pred, _) | (Op::Enum, [_])) => true,
            Some((Op::Product, [_, values])) => matches!(values.as_app(), Some((Op::Enum, [_]))),
            Some(
                (Op::DomRes | Op::DomSub, [_, f])
                | (Op::RanRes | Op::RanSub | Op::Diff | Op::Inter, [f, ..]),
            ) => self.denotes_function(f),
            Some((
                Op::Override | Op::Forward | Op::Backward | Op::DirectProduct | Op::Parallel,
                operands,
            )) => operands.iter().all(|operand| self.denotes_function(operand)),
            _ => false,
        }
    }

    pub(super) fn denotes_function(&mut self, term: &Term) -> bool {
        let set = self.set(term);
        self.is_function(&set)
    }
}

/// `term` with the known definitions unfolded, which have no cycle among them.
fn spelt_out(term: &Term, known: &FxHashMap<Name, Term>) -> Term {
    term.substitute(&|name| known.get(name).map(|value| spelt_out(value, known)))
}
