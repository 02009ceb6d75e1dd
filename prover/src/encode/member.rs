//! Membership, operator by operator.

#![deny(clippy::wildcard_enum_match_arm, clippy::match_wildcard_for_single_variants)]

use ebrust_kernel::{Binder, Kind, Op, Term, ops};

use super::symbols::Key;
use super::value::{Set, Val};
use super::{Encoder, Role};
use crate::smt::Id;

impl Encoder {
    pub(super) fn member(&mut self, element: &Val, set: &Set, role: Role) -> Id {
        if !self.may_step() {
            return self.logic.bool(true);
        }
        match set {
            Set::Handle(..) if self.is_function(set) => self.in_graph(element, set, role),
            Set::Handle(handle, ty) => {
                let arguments = [vec![*handle], self.flatten(element)].concat();
                self.test(Key::In(ty.clone()), &arguments)
            }
            Set::Conditional(condition, cases) => {
                self.by_cases(*condition, cases, |this, case| this.member(element, case, role))
            }
            Set::Expression(term) if term.is_type() => self.logic.bool(true),
            Set::Expression(term) => match term.kind() {
                Kind::App(op, operands) => self.in_operation(element, set, *op, operands, role),
                Kind::Bind(binder, ..) => self.in_binder(element, *binder, term, role),
                Kind::Int(_) | Kind::Free(_) | Kind::Bound(_) => {
                    unreachable!("{term} has a handle")
                }
            },
        }
    }

    pub(super) fn in_term(&mut self, element: &Val, set: &Term, role: Role) -> Id {
        let set = self.set(set);
        self.member(element, &set, role)
    }

    pub(super) fn not_in_term(&mut self, element: &Val, set: &Term, role: Role) -> Id {
        let member = self.in_term(element, set, !role);
        self.logic.not(member)
    }

    /// Membership of a function, by its domain and its value.
    fn in_graph(&mut self, maplet: &Val, function: &Set, role: Role) -> Id {
        let (argument, image) = maplet.sides();
        let value = self.apply(function, argument);
        let parts = [self.in_domain(argument, function, role), self.equal(image, &value, role)];
        self.logic.and(parts)
    }

    fn in_operation(&mut self, x: &Val, set: &Set, op: Op, operands: &[Term], role: Role) -> Id {
        let parts = match op {
            Op::Integers | Op::Bools => Vec::new(),
            Op::Empty => vec![self.logic.bool(false)],
            Op::Naturals | Op::Naturals1 => {
                let least = self.logic.int(u8::from(op == Op::Naturals1));
                vec![self.logic.le(least, x.scalar())]
            }
            Op::UpTo => {
                let (low, high) = (self.scalar(&operands[0]), self.scalar(&operands[1]));
                vec![self.logic.le(low, x.scalar()), self.logic.le(x.scalar(), high)]
            }
            Op::Enum => {
                let mut equals = |member: &Term| {
                    let member = self.val(member);
                    self.equal(x, &member, role)
                };
                let cases: Vec<Id> = operands.iter().map(&mut equals).collect();
                vec![self.logic.or(cases)]
            }
            Op::Union => {
                let cases: Vec<Id> = operands.iter().map(|s| self.in_term(x, s, role)).collect();
                vec![self.logic.or(cases)]
            }
            Op::Inter => operands.iter().map(|s| self.in_term(x, s, role)).collect(),
            Op::Diff => {
                vec![self.in_term(x, &operands[0], role), self.not_in_term(x, &operands[1], role)]
            }
            Op::Pow | Op::Pow1 => {
                let whole = self.set(&operands[0]);
                let mut parts = vec![self.stated_subset(x.set(), &whole, role)];
                parts.extend((op == Op::Pow1).then(|| self.inhabited(x.set(), role)));
                parts
            }
            Op::UnionAll => {
                let family = self.set(&operands[0]);
                let outside = self.each(&family, role, &mut |this, set| {
                    let member = this.member(x, set.set(), role);
                    this.logic.not(member)
                });
                vec![self.logic.not(outside)]
            }
            Op::InterAll => {
                let family = self.set(&operands[0]);
                vec![self.each(&family, !role, &mut |this, set| this.member(x, set.set(), role))]
            }
            Op::Dom => {
                let relation = self.set(&operands[0]);
                vec![self.in_domain(x, &relation, role)]
            }
            Op::Ran => {
                let relation = self.set(&operands[0]);
                vec![self.in_range(x, &relation, role)]
            }
            Op::Image => {
                let sources = self.set(&operands[1]);
                let missed = self.each(&sources, role, &mut |this, source| {
                    this.not_in_term(&Val::pair(source, x), &operands[0], !role)
                });
                vec![self.logic.not(missed)]
            }
            ops!(arrow) => {
                vec![self.in_arrow(x.set(), op, &operands[0], &operands[1], role)]
            }
            ops!(relation | predicate | integer | other) => {
                self.in_relation(x, set, op, operands, role)
            }
        };
        self.logic.and(parts)
    }

    /// The conjuncts of membership of an operator whose members are pairs.
    fn in_relation(&mut self, pair: &Val, set: &Set, op: Op, of: &[Term], role: Role) -> Vec<Id> {
        let (x, y) = pair.sides();
        match op {
            Op::Id | Op::Prj1 | Op::Prj2 | Op::Pred | Op::Succ => {
                vec![self.in_graph(pair, set, role)]
            }
            Op::Product => vec![self.in_term(x, &of[0], role), self.in_term(y, &of[1], role)],
            Op::Converse => vec![self.in_term(&Val::pair(y, x), &of[0], role)],
            Op::DomRes => vec![self.in_term(x, &of[0], role), self.in_term(pair, &of[1], role)],
            Op::DomSub => vec![self.not_in_term(x, &of[0], role), self.in_term(pair, &of[1], role)],
            Op::RanRes => vec![self.in_term(pair, &of[0], role), self.in_term(y, &of[1], role)],
            Op::RanSub => vec![self.in_term(pair, &of[0], role), self.not_in_term(y, &of[1], role)],
            Op::Forward | Op::Backward => {
                let (first, second) =
                    if op == Op::Forward { (&of[0], &of[1]) } else { (&of[1], &of[0]) };
                let first = self.set(first);
                if self.is_function(&first) {
                    let onward = Val::pair(&self.apply(&first, x), y);
                    return vec![
                        self.in_domain(x, &first, role),
                        self.in_term(&onward, second, role),
                    ];
                }
                vec![self.for_some(first.source_and_target().1, |this, middle| {
                    let legs = [
                        this.member(&Val::pair(x, middle), &first, role),
                        this.in_term(&Val::pair(middle, y), second, role),
                    ];
                    this.logic.and(legs)
                })]
            }
            Op::DirectProduct => vec![
                self.in_term(&Val::pair(x, y.sides().0), &of[0], role),
                self.in_term(&Val::pair(x, y.sides().1), &of[1], role),
            ],
            Op::Parallel => vec![
                self.in_term(&Val::pair(x.sides().0, y.sides().0), &of[0], role),
                self.in_term(&Val::pair(x.sides().1, y.sides().1), &of[1], role),
            ],
            Op::Override => {
                let mut member = self.in_term(pair, &of[0], role);
                for update in &of[1..] {
                    let update = self.set(update);
                    let hidden = self.in_domain(x, &update, !role);
                    let visible = self.logic.not(hidden);
                    let cases =
                        [self.member(pair, &update, role), self.logic.and([visible, member])];
                    member = self.logic.or(cases);
                }
                vec![member]
            }
            ops!(predicate | integer | arrow | set | other) => {
                unreachable!("{op:?} gives no relation")
            }
        }
    }

    fn in_binder(&mut self, element: &Val, binder: Binder, term: &Term, role: Role) -> Id {
        let (comprehension, inter) = match binder {
            Binder::Comprehension => (true, false),
            Binder::Union => (false, false),
            Binder::Inter => (false, true),
            Binder::Forall | Binder::Exists => unreachable!("{term} is no set"),
        };
        let (names, bodies) = term.open();
        let (predicate, expression) = (&bodies[0], &bodies[1]);
        let mut unbound = names.clone();
        let mut equations = Vec::new();
        if comprehension {
            self.match_pattern(expression, element, &mut unbound, &mut equations);
        }
        let variables = self.introduce(&unbound);
        let range = self.constraint(&unbound, predicate, if inter { !role } else { role });
        let mut parts = Vec::new();
        for (term, value) in &equations {
            let own = self.val(term);
            parts.push(self.equal(&own, value, role));
        }
        if !comprehension {
            parts.push(self.in_term(element, expression, role));
        }
        let hit = self.logic.and(parts);
        let hit = self.given_definedness(&bodies[1..], hit, role);
        if inter {
            let body = self.logic.implies(range, hit);
            return self.logic.forall(&variables, body);
        }
        let body = self.logic.and([range, hit]);
        self.logic.exists(&variables, body)
    }

    /// Binds the names that `pattern = value` determines, and lists the equations that are left.
    pub(super) fn match_pattern(
        &mut self,
        pattern: &Term,
        value: &Val,
        unbound: &mut Vec<Term>,
        equations: &mut Vec<(Term, Val)>,
    ) {
        if let Some(at) = unbound.iter().position(|name| name == pattern) {
            self.bind(&unbound.remove(at), value.clone());
        } else if let Some((Op::Maplet, [left, right])) = pattern.as_app() {
            self.match_pattern(left, value.sides().0, unbound, equations);
            self.match_pattern(right, value.sides().1, unbound, equations);
        } else {
            equations.push((pattern.clone(), value.clone()));
        }
    }

    /// Whether a set has a member. Where that member would be a set, a quantifier is of no use.
    pub(super) fn inhabited(&mut self, set: &Set, role: Role) -> Id {
        let of = |this: &mut Self, term: &Term, role| {
            let set = this.set(term);
            this.inhabited(&set, role)
        };
        match set.as_app() {
            Some((Op::Pow | Op::Rel | Op::PartialFun | Op::PartialInj | Op::Enum, _)) => {
                self.logic.bool(true)
            }
            Some((Op::Naturals | Op::Naturals1, _)) => self.logic.bool(true),
            Some((Op::Pow1 | Op::Dom | Op::Ran | Op::Converse, [inner])) => of(self, inner, role),
            Some((Op::UpTo, [low, high])) => {
                let (low, high) = (self.scalar(low), self.scalar(high));
                self.logic.le(low, high)
            }
            Some((Op::Product, [a, b])) => {
                let sides = [of(self, a, role), of(self, b, role)];
                self.logic.and(sides)
            }
            Some((Op::TotalFun | Op::TotalRel, [a, b]) | (Op::SurjRel, [b, a])) => {
                let (needed, available) = (of(self, a, !role), of(self, b, role));
                self.logic.implies(needed, available)
            }
            _ => self.for_some(set.member_type(), |this, element| this.member(element, set, role)),
        }
    }
}
