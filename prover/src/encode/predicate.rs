//! Predicates.

use ebrust_kernel::{Binder, Kind, Op, Term, ops};

use super::symbols::Key;
use super::value::{Set, Val};
use super::{Encoder, Role};
use crate::smt::{Builtin, Id};

impl Encoder {
    #[deny(clippy::wildcard_enum_match_arm, clippy::match_wildcard_for_single_variants)]
    pub(super) fn predicate(&mut self, term: &Term, role: Role) -> Id {
        if !self.may_step() {
            return self.logic.bool(true);
        }
        let (op, operands) = match term.kind() {
            Kind::App(op, operands) => (*op, operands),
            Kind::Bind(Binder::Forall | Binder::Exists, ..) => {
                let unfolded = self.quantifier(term, role);
                return self.labelled_quantifier(term, unfolded, role);
            }
            Kind::Bind(Binder::Comprehension | Binder::Union | Binder::Inter, ..)
            | Kind::Int(_)
            | Kind::Free(_)
            | Kind::Bound(_) => unreachable!("{term} is no predicate"),
        };
        match op {
            Op::Truth | Op::Falsity => self.logic.bool(op == Op::Truth),
            Op::Not => {
                let negated = self.predicate(&operands[0], !role);
                self.logic.not(negated)
            }
            Op::And | Op::Or => {
                let parts: Vec<Id> = operands.iter().map(|p| self.predicate(p, role)).collect();
                if op == Op::And { self.logic.and(parts) } else { self.logic.or(parts) }
            }
            Op::Implies => self.implication(&operands[0], &operands[1], role),
            Op::Iff => {
                let ways = [(0, 1), (1, 0)]
                    .map(|(a, b)| self.implication(&operands[a], &operands[b], role));
                self.logic.and(ways)
            }
            ops!(atomic | integer | any_set | other) => {
                let atom = self.atom(op, operands, role);
                self.given_definedness(operands, atom, role)
            }
        }
    }

    fn implication(&mut self, premise: &Term, conclusion: &Term, role: Role) -> Id {
        let (premise, conclusion) =
            (self.predicate(premise, !role), self.predicate(conclusion, role));
        self.logic.implies(premise, conclusion)
    }

    fn quantifier(&mut self, term: &Term, role: Role) -> Id {
        let (names, bodies) = term.open();
        let variables = self.introduce(&names);
        if term.binder() == Some(Binder::Exists) {
            let body = self.constraint(&names, &bodies[0], role);
            let exists = self.logic.exists(&variables, body);
            return self.with_bounds(term, exists, role);
        }
        let body = match bodies[0].as_app() {
            Some((Op::Implies, [premise, conclusion])) => {
                let premise = self.constraint(&names, premise, !role);
                let conclusion = self.predicate(conclusion, role);
                self.logic.implies(premise, conclusion)
            }
            _ => self.predicate(&bodies[0], role),
        };
        self.logic.forall(&variables, body)
    }

    /// Binds fresh names to solver variables.
    pub(super) fn introduce(&mut self, names: &[Term]) -> Vec<Id> {
        let mut all = Vec::new();
        for name in names {
            let (value, variables) = self.variable(name.ty());
            self.bind(name, value);
            all.extend(variables);
        }
        all
    }

    /// The predicate that restricts a binder's variables. Whatever is encoded after a conjunct
    /// `f ∈ A ⇸ B` matters only where that holds, so it may view `f` as a function.
    pub(super) fn constraint(&mut self, names: &[Term], predicate: &Term, role: Role) -> Id {
        let mut parts = Vec::new();
        for conjunct in predicate.conjuncts() {
            parts.push(self.predicate(&conjunct, role));
            if let Some((Op::In, [name, arrow])) = conjunct.as_app()
                && names.contains(name)
                && name.ty().source_and_target().is_some()
                && let Set::Handle(handle, _) = self.set(name)
                && self.logic.is_variable(handle)
            {
                self.note_traits(handle, arrow);
                self.link_views(name.ty());
            }
        }
        self.logic.and(parts)
    }

    #[deny(clippy::wildcard_enum_match_arm, clippy::match_wildcard_for_single_variants)]
    fn atom(&mut self, op: Op, operands: &[Term], role: Role) -> Id {
        let is_negative = matches!(op, Op::Neq | Op::NotIn | Op::NotSubset | Op::NotSubsetEq);
        if is_negative && let Some(positive) = op.negated() {
            let atom = self.atom(positive, operands, !role);
            return self.logic.not(atom);
        }
        let values: Vec<Val> = operands.iter().map(|operand| self.val(operand)).collect();
        let (a, b) = (&values[0], &values[values.len() - 1]);
        match op {
            Op::Eq => self.equal(a, b, role),
            Op::Le => self.logic.le(a.scalar(), b.scalar()),
            Op::Ge => self.logic.le(b.scalar(), a.scalar()),
            Op::Lt => self.logic.lt(a.scalar(), b.scalar()),
            Op::Gt => self.logic.lt(b.scalar(), a.scalar()),
            Op::In => self.member(a, b.set(), role),
            Op::SubsetEq => self.stated_subset(a.set(), b.set(), role),
            Op::Subset => {
                let within = self.stated_subset(a.set(), b.set(), role);
                let covers = self.subset(b.set(), a.set(), !role);
                let proper = self.logic.not(covers);
                self.logic.and([within, proper])
            }
            Op::Finite => self.finite(a.set()),
            Op::Partition => self.partition(&operands[0], &operands[1..], role),
            Op::Neq
            | Op::NotIn
            | Op::NotSubset
            | Op::NotSubsetEq
            | ops!(connective | integer | any_set | other) => {
                unreachable!("{op:?} is no positive atom")
            }
        }
    }

    pub(super) fn equal(&mut self, a: &Val, b: &Val, role: Role) -> Id {
        match (a, b) {
            (Val::Pair(a), Val::Pair(b)) => {
                let sides = [self.equal(&a.0, &b.0, role), self.equal(&a.1, &b.1, role)];
                self.logic.and(sides)
            }
            (Val::Set(a), Val::Set(b)) => self.equal_sets(a, b, role),
            _ => self.logic.eq(a.scalar(), b.scalar()),
        }
    }

    fn equal_sets(&mut self, a: &Set, b: &Set, role: Role) -> Id {
        let is_variable =
            |set: &Set| matches!(set, Set::Handle(id, _) if self.logic.is_variable(*id));
        let empty = |set: &Set| matches!(set.as_app(), Some((Op::Empty, _)));
        match (a, b) {
            (set, other) | (other, set)
                if empty(other) && !(is_variable(set) && role == Role::Sought) =>
            {
                let inhabited = self.inhabited(set, !role);
                self.logic.not(inhabited)
            }
            (Set::Handle(..), Set::Handle(..)) => self.same(a, b),
            // An equation between handles lets the quantifier be solved for its variable.
            _ if is_variable(a) || is_variable(b) => self.same(a, b),
            (Set::Conditional(condition, cases), other)
            | (other, Set::Conditional(condition, cases)) => {
                self.by_cases(*condition, cases, |this, case| this.equal_sets(case, other, role))
            }
            _ => {
                let mut parts = vec![self.subset(a, b, role), self.subset(b, a, role)];
                if self.counting && role == Role::Assumed && !self.inert {
                    parts.push(self.same(a, b));
                }
                self.logic.and(parts)
            }
        }
    }

    fn same(&mut self, a: &Set, b: &Set) -> Id {
        let handles = [self.reify(a), self.reify(b)];
        self.test(Key::Same(a.ty().clone()), &handles)
    }

    /// An inclusion that the model states, with what follows from it for finiteness.
    pub(super) fn stated_subset(&mut self, a: &Set, b: &Set, role: Role) -> Id {
        let subset = self.subset(a, b, role);
        let subset = self.labelled(Op::SubsetEq, &[a, b], subset, role);
        let consequences =
            self.consequences(role, |this| super::lemmas::of_subset(&this.name(a), &this.name(b)));
        self.logic.and([subset, consequences])
    }

    pub(super) fn subset(&mut self, a: &Set, b: &Set, role: Role) -> Id {
        self.each(a, !role, &mut |this, element| this.member(element, b, role))
    }

    /// Says `claim` of each member of a set, without a quantifier where it can be avoided.
    pub(super) fn each(
        &mut self,
        set: &Set,
        role: Role,
        claim: &mut dyn FnMut(&mut Self, &Val) -> Id,
    ) -> Id {
        if let Some((op @ (Op::Enum | Op::Union), operands)) = set.as_app() {
            let mut parts = Vec::new();
            for operand in operands {
                let value = self.val(operand);
                parts.push(match op {
                    Op::Enum => claim(self, &value),
                    _ => self.each(value.set(), role, claim),
                });
            }
            return self.logic.and(parts);
        }
        if self.is_function(set) {
            return self.for_all(set.source_and_target().0, |this, argument| {
                let defined = this.in_domain(argument, set, role);
                let maplet = Val::pair(argument, &this.apply(set, argument));
                let claim = claim(this, &maplet);
                this.logic.implies(defined, claim)
            });
        }
        self.for_all(set.member_type(), |this, element| {
            let (member, claim) = (this.member(element, set, role), claim(this, element));
            this.logic.implies(member, claim)
        })
    }

    fn partition(&mut self, whole: &Term, parts: &[Term], role: Role) -> Id {
        let union = Term::chain(Op::Union, parts.iter().cloned())
            .unwrap_or_else(|| Term::generic(Op::Empty, whole.ty()));
        let (whole_set, union) = (self.set(whole), self.set(&union));
        let mut claims =
            vec![self.subset(&whole_set, &union, role), self.subset(&union, &whole_set, role)];
        let scalar = |part: &Term| match part.as_app() {
            Some((Op::Enum, [only])) if only.ty().member().is_none() => {
                only.ty().sides().is_none().then(|| only.clone())
            }
            _ => None,
        };
        let singles: Vec<Id> = parts.iter().filter_map(scalar).map(|e| self.scalar(&e)).collect();
        claims.push(self.logic.apply(Builtin::Distinct, &singles));
        for (at, a) in parts.iter().enumerate() {
            for b in parts[..at].iter().filter(|b| scalar(a).is_none() || scalar(b).is_none()) {
                let shared = self.inhabited(&Set::Expression(Term::binary(Op::Inter, a, b)), !role);
                claims.push(self.logic.not(shared));
            }
        }
        claims.push(self.consequences(role, |_| super::lemmas::of_partition(whole, parts)));
        self.logic.and(claims)
    }
}
