//! The axioms of the symbols that the formulas turned out to need.

use ebrust_kernel::{Op, Term, Type};

use super::reify::{Call, holds_set};
use super::symbols::Key;
use super::value::{Set, Val};
use super::{Encoder, Role, lemmas};
use crate::smt::{Id, Sort};

/// Axioms ask for further axioms. Leaving some out is always sound.
const AXIOM_LIMIT: usize = 3000;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Pending {
    Axioms(Key),
    Definition(Call),
    Finiteness(Call),
    Cardinality(Call),
    /// The number of members of an enumerated carrier set.
    Size(Term, usize),
    /// How membership, domain and application of any relation of this type hang together.
    Views(Type),
}

impl Encoder {
    pub(super) fn request(&mut self, pending: Pending) {
        if self.requested.insert(pending.clone()) {
            self.pending.push_back(pending);
        }
    }

    /// A handle of this type may meet another that is seen in a different way.
    pub(super) fn link_views(&mut self, ty: &Type) {
        if ty.source_and_target().is_some() {
            self.request(Pending::Views(ty.clone()));
        }
    }

    pub(super) fn complete_theory(&mut self) {
        let mut linked = Vec::new();
        for _ in 0..AXIOM_LIMIT {
            // Views come last, because they cover only the symbols that are in use.
            match self.pending.pop_front() {
                Some(Pending::Views(ty)) => linked.push(ty),
                Some(pending) => self.assert(|this| this.axiom(&pending)),
                None => match linked.pop() {
                    Some(ty) => self.assert(|this| this.views(&ty)),
                    None => break,
                },
            }
        }
    }

    fn axiom(&mut self, pending: &Pending) -> Id {
        match pending {
            Pending::Definition(call) => self.definition(call),
            Pending::Finiteness(call) => self.about_call(call, Op::Finite),
            Pending::Cardinality(call) => self.about_call(call, Op::Card),
            Pending::Size(carrier, size)
                if self.is_declared(&Key::Card { set: carrier.ty().clone(), inert: true })
                    || self.is_declared(&Key::Card { set: carrier.ty().clone(), inert: false })
                    || self.cardinals =>
            {
                let card = Term::unary(Op::Card, carrier);
                self.predicate(&Term::binary(Op::Eq, &card, &Term::int(*size)), Role::Either)
            }
            Pending::Axioms(key) => {
                let axioms = self.axioms_of(key);
                self.logic.and(axioms)
            }
            _ => self.logic.bool(true),
        }
    }

    /// The lemmas on whether a template's set is finite, or on its cardinality.
    fn about_call(&mut self, call: &Call, op: Op) -> Id {
        let (handle, variables, set) = self.instantiate(call);
        let own = Set::Handle(handle, set.ty().clone());
        let (trigger, lemmas) = match op {
            Op::Finite => (self.finite(&own), lemmas::finiteness(&set)),
            _ => (self.card(&own), lemmas::cardinality(&set)),
        };
        if trigger == self.logic.bool(true) {
            return trigger;
        }
        // A binder may be ill defined, and then only its own handle is sure to be the same set.
        let own = self.name(&own);
        let lemma = Term::and(lemmas).replace(&|term| (*term == set).then(|| own.clone()));
        let mut claims = vec![self.predicate(&lemma, Role::Either)];
        if let (Op::Card, Some((Op::Enum, members))) = (op, set.as_app()) {
            claims.extend(self.count_distinct(members).map(|count| self.logic.eq(trigger, count)));
        }
        let body = self.logic.and(claims);
        self.logic.axiom(&variables, vec![vec![trigger]], body)
    }

    fn axioms_of(&mut self, key: &Key) -> Vec<Id> {
        let pairwise = self.style.pairwise;
        match key {
            Key::Same(ty) => vec![self.extensionality(ty, false)],
            Key::Compared(ty) => vec![self.extensionality(ty, true)],
            Key::In(ty) | Key::InDomain(ty) | Key::Apply(ty, 0) if pairwise => self.marks(key, ty),
            Key::Finite { set, inert: true } => {
                let mut carriers = Vec::new();
                let member = set.member().expect("only a set is finite");
                let bounded = self.carriers_if_finite(member, &mut carriers);
                let schemas = lemmas::on_finite(set, bounded.then_some(&carriers));
                schemas.iter().map(|schema| self.schema(schema, true, true)).collect()
            }
            Key::Finite { set, inert: false } => {
                let pairwise = pairwise && self.style.counting;
                let mut axioms = vec![self.equal_to_inert(&lemmas::on_finite(set, None)[0])];
                axioms.extend(
                    pairwise.then(|| self.schema(&lemmas::on_two_finite(set), false, true)),
                );
                axioms
            }
            Key::Card { set, inert: true } if self.style.counting => {
                vec![self.schema(&lemmas::on_card(set), true, true)]
            }
            Key::Card { set, inert: false } => {
                let pairwise = pairwise && self.style.counting;
                let mut axioms = vec![self.equal_to_inert(&lemmas::on_card(set))];
                axioms
                    .extend(pairwise.then(|| self.schema(&lemmas::on_two_cards(set), false, true)));
                axioms
            }
            Key::Power { inert: true } => vec![self.schema(&lemmas::on_power(), true, true)],
            Key::Power { inert: false } => vec![
                self.equal_to_inert(&lemmas::on_power()),
                self.schema(&lemmas::on_power_step(), false, true),
                self.schema(&lemmas::on_two_powers(), false, true),
            ],
            Key::Min | Key::Max if self.style.counting => {
                let op = if *key == Key::Min { Op::Min } else { Op::Max };
                vec![self.schema(&lemmas::on_extremum(op), false, false)]
            }
            _ => Vec::new(),
        }
    }

    fn trigger(&mut self, schema: &lemmas::Schema, inert: bool) -> Vec<Id> {
        self.inert = inert;
        let mut encode = |term: &Term| match term.ty() {
            Type::Pred => self.predicate(term, Role::Either),
            _ => self.scalar(term),
        };
        let trigger = schema.trigger.iter().map(&mut encode).collect();
        self.inert = false;
        trigger
    }

    fn schema(&mut self, schema: &lemmas::Schema, inert_trigger: bool, inert_body: bool) -> Id {
        let variables = self.introduce(&schema.variables);
        let trigger = self.trigger(schema, inert_trigger);
        self.inert = inert_body;
        let body = self.predicate(&schema.claim, Role::Either);
        self.inert = false;
        self.logic.axiom(&variables, vec![trigger], body)
    }

    /// Equates a schema's one trigger with its inert copy.
    fn equal_to_inert(&mut self, schema: &lemmas::Schema) -> Id {
        let variables = self.introduce(&schema.variables);
        let (live, inert) = (self.trigger(schema, false), self.trigger(schema, true));
        let body = self.logic.eq(live[0], inert[0]);
        self.logic.axiom(&variables, vec![live], body)
    }

    /// Two handles are equal or differ in a member: those equated, or any two that are `marked`.
    fn extensionality(&mut self, ty: &Type, marked: bool) -> Id {
        let ((a, left), (b, right)) = (self.variable(ty), self.variable(ty));
        let variables = [left[0], right[0]];
        let ways = [
            self.subset(a.set(), b.set(), Role::Either),
            self.subset(b.set(), a.set(), Role::Either),
        ];
        let (alike, equal) = (self.logic.and(ways), self.logic.eq(left[0], right[0]));
        if marked {
            let trigger = variables.map(|set| self.test(Key::Compared(ty.clone()), &[set]));
            let body = self.logic.implies(alike, equal);
            return self.logic.axiom(&variables, vec![trigger.to_vec()], body);
        }
        let same = self.test(Key::Same(ty.clone()), &variables);
        let claims = [self.logic.implies(alike, same), self.logic.implies(same, equal)];
        let body = self.logic.and(claims);
        self.logic.axiom(&variables, vec![vec![same]], body)
    }

    /// Marks for comparison each set that is a member or an argument of a set of type `ty`.
    fn marks(&mut self, key: &Key, ty: &Type) -> Vec<Id> {
        let (operand, result) = match (key, ty.source_and_target()) {
            (Key::Apply(..), Some((source, target))) => (source, self.sorts(target)[0]),
            (Key::InDomain(_), Some((source, _))) => (source, Sort::Bool),
            _ => (ty.member().expect("a handle is a set"), Sort::Bool),
        };
        if !holds_set(operand) {
            return Vec::new();
        }
        let (value, components) = self.variable(operand);
        let variables = [self.variable(ty).1, components].concat();
        let trigger = self.call(key.clone(), &variables, result);
        let (mut marks, mut values) = (Vec::new(), vec![&value]);
        while let Some(value) = values.pop() {
            match value {
                Val::Pair(pair) => values.extend([&pair.0, &pair.1]),
                Val::Set(Set::Handle(id, ty)) => {
                    marks.push(self.test(Key::Compared(ty.clone()), &[*id]))
                }
                _ => {}
            }
        }
        let body = self.logic.and(marks);
        vec![self.logic.axiom(&variables, vec![vec![trigger]], body)]
    }

    fn views(&mut self, ty: &Type) -> Id {
        let (relation, handle) = self.variable(ty);
        let (source, target) = relation.set().source_and_target();
        let ((x, xs), (y, ys)) = (self.variable(source), self.variable(target));
        let (at_x, at_both) = ([&handle[..], &xs].concat(), [&handle[..], &xs, &ys].concat());
        let used = |key: fn(Type) -> Key| self.is_declared(&key(ty.clone()));
        let inverted = used(|ty| Key::ApplyConverse(ty, 0));
        let applied = used(|ty| Key::Apply(ty, 0)) || used(Key::InDomain) || used(Key::Functional);
        let related = self.test(Key::In(ty.clone()), &at_both);
        let mut axioms = Vec::new();
        if inverted && self.style.domains {
            let back = Val::pair(&self.apply_converse(relation.set(), &y), &y);
            let trigger = [vec![related], self.flatten(back.sides().0)].concat();
            let back = self.member(&back, relation.set(), Role::Either);
            let body = self.logic.implies(related, back);
            axioms.push(self.logic.axiom(&at_both, vec![trigger], body));
        }
        if applied {
            let defined = self.test(Key::InDomain(ty.clone()), &at_x);
            let functional = self.test(Key::Functional(ty.clone()), &handle);
            let image = self.apply(relation.set(), &x);
            let components = self.flatten(&image);
            let equations: Vec<Id> =
                components.iter().zip(&ys).map(|(&a, &b)| self.logic.eq(a, b)).collect();
            let unique = self.logic.and(equations);
            let claims = [defined, self.logic.implies(functional, unique)];
            let claims = self.logic.and(claims);
            let body = self.logic.implies(related, claims);
            axioms.push(self.logic.axiom(&at_both, vec![vec![related]], body));
            let chosen = self.member(&Val::pair(&x, &image), relation.set(), Role::Either);
            let body = self.logic.implies(defined, chosen);
            axioms.push(self.logic.axiom(&at_x, vec![vec![defined], vec![components[0]]], body));
            axioms.extend(self.stated_views(ty));
        }
        self.logic.and(axioms)
    }

    /// What the function view takes for granted, for the axioms that hold of every relation.
    fn stated_views(&mut self, ty: &Type) -> Vec<Id> {
        let mut axioms = Vec::new();
        for (handle, own) in self.functions.clone() {
            let (mut set, mut variables) = (Set::Handle(handle, own), Vec::new());
            while let (true, &Set::Handle(handle, _)) = (self.is_function(&set), &set) {
                let (x, xs) = self.variable(set.source_and_target().0);
                if set.ty() == ty {
                    let mut claims = vec![self.test(Key::Functional(ty.clone()), &[handle])];
                    if self.traits_of(handle).everywhere {
                        let at_x = [&[handle], &xs[..]].concat();
                        let defined = self.test(Key::InDomain(ty.clone()), &at_x);
                        let value = self.apply(&set, &x);
                        let triggers = vec![vec![defined], vec![self.flatten(&value)[0]]];
                        claims.push(self.logic.axiom(&xs, triggers, defined));
                    }
                    let body = self.logic.and(claims);
                    axioms.push(self.logic.axiom(&variables, vec![vec![handle]], body));
                }
                let Val::Set(value) = self.apply(&set, &x) else { break };
                set = value;
                variables.extend(xs);
            }
        }
        axioms
    }
}
