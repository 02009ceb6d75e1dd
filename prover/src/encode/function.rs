//! Relations as functions: domains, application and the arrows.

use ebrust_kernel::{Arrow, Op, Term};

use super::symbols::Key;
use super::value::{Set, Val};
use super::{Encoder, Role, lemmas};
use crate::smt::{Builtin, Id};

impl Encoder {
    /// One image of `x` under `relation`, if it has any. So for a function it is the value.
    pub(super) fn apply(&mut self, relation: &Set, x: &Val) -> Val {
        if !self.may_step() {
            return self.variable(relation.source_and_target().1).0;
        }
        match relation {
            Set::Conditional(condition, cases) => {
                let (then, otherwise) = (self.apply(&cases.0, x), self.apply(&cases.1, x));
                self.choose(*condition, &then, &otherwise)
            }
            Set::Expression(term) => {
                self.apply_expression(term, x).unwrap_or_else(|| self.apply_handle(relation, x))
            }
            Set::Handle(..) => self.apply_handle(relation, x),
        }
    }

    fn apply_handle(&mut self, relation: &Set, x: &Val) -> Val {
        let handle = match relation {
            Set::Handle(handle, _) if self.is_function(relation) => *handle,
            _ => self.reify(relation),
        };
        let arguments = [vec![handle], self.flatten(x)].concat();
        let key = |at| Key::Apply(relation.ty().clone(), at);
        self.result(relation.source_and_target().1, &arguments, key)
    }

    /// One source of `y` under `relation`, if it has any.
    pub(super) fn apply_converse(&mut self, relation: &Set, y: &Val) -> Val {
        let handle = match relation {
            Set::Handle(handle, _) => *handle,
            _ => self.reify(relation),
        };
        let arguments = [vec![handle], self.flatten(y)].concat();
        let key = |at| Key::ApplyConverse(relation.ty().clone(), at);
        self.result(relation.source_and_target().0, &arguments, key)
    }

    fn apply_term(&mut self, relation: &Term, x: &Val) -> Val {
        let relation = self.set(relation);
        self.apply(&relation, x)
    }

    fn apply_expression(&mut self, term: &Term, x: &Val) -> Option<Val> {
        let Some((op, operands)) = term.as_app() else {
            let (_, value) = self.open_lambda(term, x)?;
            return Some(self.val(&value));
        };
        Some(match (op, operands) {
            (Op::Id, _) => x.clone(),
            (Op::Prj1, _) => x.sides().0.clone(),
            (Op::Prj2, _) => x.sides().1.clone(),
            (Op::Succ | Op::Pred, _) => {
                let step = self.logic.int(if op == Op::Succ { 1 } else { -1 });
                Val::Scalar(self.logic.apply(Builtin::Add, &[x.scalar(), step]))
            }
            (Op::DomRes | Op::DomSub, [_, r]) => self.apply_term(r, x),
            (Op::RanRes | Op::RanSub | Op::Diff | Op::Inter, [f, ..])
                if self.denotes_function(f) =>
            {
                self.apply_term(f, x)
            }
            (Op::Product, [_, values]) => match values.as_app() {
                Some((Op::Enum, [value, ..])) => self.val(value),
                _ => return None,
            },
            (Op::Forward, [f, g]) | (Op::Backward, [g, f]) if self.denotes_function(f) => {
                let middle = self.apply_term(f, x);
                self.apply_term(g, &middle)
            }
            (Op::DirectProduct, [f, g]) => {
                Val::pair(&self.apply_term(f, x), &self.apply_term(g, x))
            }
            (Op::Parallel, [f, g]) => {
                Val::pair(&self.apply_term(f, x.sides().0), &self.apply_term(g, x.sides().1))
            }
            (Op::Converse, [r]) => {
                let relation = self.set(r);
                self.apply_converse(&relation, x)
            }
            (Op::Enum, [first, others @ ..]) => self.apply_maplets(first, others, x),
            (Op::Override | Op::Union, [first, others @ ..]) => self.apply_layers(first, others, x),
            _ => return None,
        })
    }

    /// The image in the last maplet that starts at `x`, or else in the first.
    fn apply_maplets(&mut self, first: &Term, others: &[Term], x: &Val) -> Val {
        let mut image = self.val(first).sides().1.clone();
        for maplet in others {
            let maplet = self.val(maplet);
            let hit = self.equal(x, maplet.sides().0, Role::Either);
            image = self.choose(hit, maplet.sides().1, &image);
        }
        image
    }

    /// The image in the last relation that has `x` in its domain, or else in the first.
    fn apply_layers(&mut self, first: &Term, others: &[Term], x: &Val) -> Val {
        let mut image = self.apply_term(first, x);
        for other in others.iter().filter(|other| !other.is(Op::Empty)) {
            let other = self.set(other);
            let (hit, new) = (self.in_domain(x, &other, Role::Either), self.apply(&other, x));
            image = self.choose(hit, &new, &image);
        }
        image
    }

    /// The predicate and the value of `λ` at `x`, if `term` is one.
    fn open_lambda(&mut self, term: &Term, x: &Val) -> Option<(Term, Term)> {
        if !term.is_lambda() {
            return None;
        }
        let (mut names, bodies) = term.open();
        let maplet = bodies[1].children();
        self.match_pattern(&maplet[0], x, &mut names, &mut Vec::new());
        Some((bodies[0].clone(), maplet[1].clone()))
    }

    pub(super) fn in_domain(&mut self, x: &Val, relation: &Set, role: Role) -> Id {
        if !self.may_step() {
            return self.logic.bool(true);
        }
        let special = match relation {
            Set::Handle(handle, _) if self.traits_of(*handle).everywhere => {
                Some(self.logic.bool(true))
            }
            Set::Handle(handle, ty) if self.is_function(relation) => {
                let arguments = [vec![*handle], self.flatten(x)].concat();
                Some(self.test(Key::InDomain(ty.clone()), &arguments))
            }
            Set::Handle(..) => None,
            Set::Conditional(condition, cases) => {
                Some(self.by_cases(*condition, cases, |this, case| this.in_domain(x, case, role)))
            }
            Set::Expression(term) => self.in_domain_of_expression(x, term, role),
        };
        special.unwrap_or_else(|| {
            self.for_some(relation.source_and_target().1, |this, y| {
                this.member(&Val::pair(x, y), relation, role)
            })
        })
    }

    fn in_domain_of_expression(&mut self, x: &Val, term: &Term, role: Role) -> Option<Id> {
        let of = |this: &mut Self, relation: &Term| {
            let relation = this.set(relation);
            this.in_domain(x, &relation, role)
        };
        let Some((op, operands)) = term.as_app() else {
            let (predicate, _) = self.open_lambda(term, x)?;
            return Some(self.predicate(&predicate, role));
        };
        let parts = match (op, operands) {
            (Op::Id | Op::Prj1 | Op::Prj2 | Op::Succ | Op::Pred, _) => Vec::new(),
            (Op::Override | Op::Union, _) => {
                let cases: Vec<Id> = operands.iter().map(|operand| of(self, operand)).collect();
                vec![self.logic.or(cases)]
            }
            (Op::Enum, _) => {
                let mut hit = |maplet: &Term| {
                    let maplet = self.val(maplet);
                    self.equal(x, maplet.sides().0, role)
                };
                let cases: Vec<Id> = operands.iter().map(&mut hit).collect();
                vec![self.logic.or(cases)]
            }
            (Op::DomRes, [s, r]) => vec![self.in_term(x, s, role), of(self, r)],
            (Op::DomSub, [s, r]) => vec![self.not_in_term(x, s, role), of(self, r)],
            (Op::DirectProduct, [r, s]) => vec![of(self, r), of(self, s)],
            (Op::Product, [sources, targets]) => {
                let targets = self.set(targets);
                vec![self.in_term(x, sources, role), self.inhabited(&targets, role)]
            }
            _ => return None,
        };
        Some(self.logic.and(parts))
    }

    pub(super) fn in_range(&mut self, y: &Val, relation: &Set, role: Role) -> Id {
        self.for_some(relation.source_and_target().0, |this, x| {
            this.member(&Val::pair(x, y), relation, role)
        })
    }

    pub(super) fn in_arrow(&mut self, r: &Set, op: Op, from: &Term, to: &Term, role: Role) -> Id {
        let Arrow { functional, injective, total, surjective } = op.arrow().unwrap_or_default();
        let mut parts = vec![self.each(r, !role, &mut |this, maplet| {
            let (x, y) = maplet.sides();
            let ends = [this.in_term(x, from, role), this.in_term(y, to, role)];
            this.logic.and(ends)
        })];
        if functional {
            parts.push(self.functional(r, role));
        }
        if injective {
            parts.push(self.injective(r, role));
        }
        if total {
            let from = self.set(from);
            parts.push(self.each(&from, !role, &mut |this, x| this.in_domain(x, r, role)));
        }
        if surjective {
            let to = self.set(to);
            parts.push(self.each(&to, !role, &mut |this, y| match r {
                Set::Handle(..) if role == Role::Assumed => {
                    let maplet = Val::pair(&this.apply_converse(r, y), y);
                    this.member(&maplet, r, role)
                }
                _ => this.in_range(y, r, role),
            }));
        }
        parts.push(self.consequences(role, |this| lemmas::of_arrow(&this.name(r), op, from, to)));
        let (unfolded, from, to) = (self.logic.and(parts), self.set(from), self.set(to));
        self.labelled(op, &[r, &from, &to], unfolded, role)
    }

    pub(super) fn functional(&mut self, relation: &Set, role: Role) -> Id {
        match relation {
            _ if self.is_function(relation) => self.logic.bool(true),
            Set::Handle(..) if role == Role::Assumed => {
                let handle = self.reify(relation);
                self.test(Key::Functional(relation.ty().clone()), &[handle])
            }
            _ => self.each(relation, !role, &mut |this, maplet| {
                let (x, y) = maplet.sides();
                this.for_all(relation.source_and_target().1, |this, other| {
                    let also = this.member(&Val::pair(x, other), relation, !role);
                    let same = this.equal(y, other, role);
                    this.logic.implies(also, same)
                })
            }),
        }
    }

    fn injective(&mut self, relation: &Set, role: Role) -> Id {
        self.each(relation, !role, &mut |this, maplet| {
            let (x, y) = maplet.sides();
            // An inverse takes one instance for each application, not one for each two.
            if role == Role::Assumed && matches!(relation, Set::Handle(..)) {
                let source = this.apply_converse(relation, y);
                return this.equal(x, &source, role);
            }
            this.for_all(relation.source_and_target().0, |this, other| {
                let also = this.member(&Val::pair(other, y), relation, !role);
                let same = this.equal(x, other, role);
                this.logic.implies(also, same)
            })
        })
    }
}
