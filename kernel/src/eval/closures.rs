//! Operators on comprehensions that could not be expanded.
//!
//! Each question is put as a new formula over the comprehension's own predicate and expression, and
//! that formula is evaluated. So `dom(λx·P ∣ E)` is `{x·P ∣ x}`, which may well be finite.

use rustc_hash::FxHashMap;

use super::counting::Size;
use super::sets::parts_of;
use super::{Evaluator, Result, Stuck};
use crate::value::{Closure, Filter, Repr, Set, Side, Value, map_outer};
use crate::{Binder, Kind, Op, Term, Type};

/// The size of the largest formula that is drafted. Each operator makes it larger.
const MAX_SIZE: usize = 2000;

/// The values behind the identifiers of a formula under construction.
#[derive(Default)]
pub(super) struct Draft(FxHashMap<Term, Value>);

/// `{variables·condition ∣ member}`, with the variables free.
pub(super) struct Opened {
    pub variables: Vec<Term>,
    pub condition: Term,
    pub member: Term,
}

impl Draft {
    /// An identifier that stands for `value`.
    fn name(&mut self, value: Value, ty: &Type) -> Term {
        let name = Term::fresh("value", ty.clone());
        self.0.insert(name.clone(), value);
        name
    }

    fn open_closure(&mut self, closure: &Closure) -> Opened {
        let term = map_outer(&closure.term, &mut |outer| match outer.kind() {
            Kind::Bound(index) => self.name(closure.captured[*index].clone(), outer.ty()),
            _ => outer.clone(),
        });
        let (variables, bodies) = term.open();
        Opened { variables, condition: bodies[0].clone(), member: bodies[1].clone() }
    }

    /// Any set, of the set type `ty`, as a comprehension.
    pub fn open(&mut self, set: &Set, ty: &Type) -> Opened {
        if let Repr::Closure(closure) = set.repr() {
            return self.open_closure(closure);
        }
        let mut variables = Vec::new();
        let member = pattern(ty.member().unwrap_or(ty), &mut variables);
        let condition = Term::binary(Op::In, &member, &self.name(set.clone().into(), ty));
        Opened { variables, condition, member }
    }

    /// `member ∈ set`, with the definitions of comprehensions spelt out.
    fn membership(&mut self, member: &Term, set: &Set) -> Term {
        let ty = Type::set(member.ty().clone());
        Term::or(parts_of(set).iter().map(|part| match part.repr() {
            Repr::Closure(closure) => {
                let opened = self.open_closure(closure);
                let matches = Term::binary(Op::Eq, &opened.member, member);
                Term::exists(&opened.variables, Term::and([opened.condition, matches]))
            }
            _ => Term::binary(Op::In, member, &self.name(part.clone().into(), &ty)),
        }))
    }
}

/// Fresh variables, joined by maplets into a value of type `ty`.
pub(super) fn pattern(ty: &Type, variables: &mut Vec<Term>) -> Term {
    if let Some((left, right)) = ty.sides() {
        return Term::binary(Op::Maplet, &pattern(left, variables), &pattern(right, variables));
    }
    let variable = Term::fresh(["x", "y", "z"][variables.len() % 3], ty.clone());
    variables.push(variable.clone());
    variable
}

fn half(member: &Term, side: Side) -> Term {
    match (member.as_app(), member.ty().sides()) {
        (Some((Op::Maplet, [left, _])), _) if side == Side::Left => left.clone(),
        (Some((Op::Maplet, [_, right])), _) if side == Side::Right => right.clone(),
        (_, Some((left, right))) if side != Side::Whole => {
            let (op, ty) = if side == Side::Left { (Op::Prj1, left) } else { (Op::Prj2, right) };
            let projection = Term::generic(op, &Type::relation(member.ty().clone(), ty.clone()));
            Term::binary(Op::Apply, &projection, member)
        }
        _ => member.clone(),
    }
}

fn halves(member: &Term) -> [Term; 2] {
    [half(member, Side::Left), half(member, Side::Right)]
}

fn maplet(left: &Term, right: &Term) -> Term {
    Term::binary(Op::Maplet, left, right)
}

impl Closure {
    pub(super) fn is_lambda(&self) -> bool {
        self.term.is_lambda()
    }
}

impl Evaluator<'_> {
    /// `term` with the values of all that it takes from `draft`, the environment and the stack.
    pub fn capture(&mut self, term: &Term, draft: &Draft) -> Result<Closure> {
        if term.size() > MAX_SIZE {
            return Err(Stuck::undecided("the description of an infinite set is too long"));
        }
        // Building a term takes far longer than evaluating it.
        self.spend(16 * term.size())?;
        let mut outers: Vec<Term> = Vec::new();
        let term = map_outer(term, &mut |outer| {
            if self.computes(outer) {
                return outer.clone();
            }
            let index = outers.iter().position(|other| other == outer).unwrap_or_else(|| {
                outers.push(outer.clone());
                outers.len() - 1
            });
            Term::bound(index, outer.ty().clone())
        });
        let value = |outer| draft.0.get(outer).cloned().map_or_else(|| self.variable(outer), Ok);
        Ok(Closure { term, captured: outers.iter().map(value).collect::<Result<_>>()? })
    }

    /// Runs `work` where the closure's term can be evaluated.
    pub fn enter<T>(&mut self, closure: &Closure, work: impl FnOnce(&mut Self) -> T) -> T {
        self.under(closure.captured.iter().rev().cloned().map(Some), work)
    }

    pub fn drafted_set(&mut self, draft: &Draft, set: Opened) -> Result<Set> {
        let term = Term::bind(Binder::Comprehension, &set.variables, &[set.condition, set.member]);
        let closure = self.capture(&term, draft)?;
        self.enter(&closure, |this| this.set(&closure.term))
    }

    fn drafted_truth(&mut self, draft: &Draft, predicate: &Term) -> Result<bool> {
        let closure = self.capture(predicate, draft)?;
        self.enter(&closure, |this| this.holds(&closure.term))
    }

    fn remapped(&mut self, closure: &Closure, change: impl FnOnce(&Opened) -> Term) -> Result<Set> {
        let mut draft = Draft::default();
        let opened = draft.open_closure(closure);
        self.drafted_set(&draft, Opened { member: change(&opened), ..opened })
    }

    /// `id`, `prj1`, `prj2`, `succ` or `pred`, at the type `ty`.
    pub fn builtin_function(&mut self, op: Op, ty: &Type) -> Result<Set> {
        let mut variables = Vec::new();
        let source = pattern(ty.source_and_target().ok_or_else(Stuck::mistyped)?.0, &mut variables);
        let target = match op {
            Op::Prj1 => half(&source, Side::Left),
            Op::Prj2 => half(&source, Side::Right),
            Op::Succ => Term::binary(Op::Add, &source, &Term::int(1)),
            Op::Pred => Term::binary(Op::Sub, &source, &Term::int(1)),
            Op::Id => source.clone(),
            _ => return Err(Stuck::mistyped()),
        };
        let set =
            Opened { variables, condition: Term::truth(true), member: maplet(&source, &target) };
        self.drafted_set(&Draft::default(), set)
    }

    pub fn closure_side(&mut self, closure: &Closure, side: Side) -> Result<Set> {
        self.remapped(closure, |set| half(&set.member, side))
    }

    pub fn closure_converse(&mut self, closure: &Closure) -> Result<Set> {
        self.remapped(closure, |set| {
            maplet(&half(&set.member, Side::Right), &half(&set.member, Side::Left))
        })
    }

    pub fn closure_filter(&mut self, closure: &Closure, filter: &Filter) -> Result<Set> {
        let mut draft = Draft::default();
        let set = draft.open_closure(closure);
        let test = draft.membership(&half(&set.member, filter.side), &filter.set);
        let test = if filter.inside { test } else { !&test };
        let condition = self.restricted(&set.condition, test);
        self.drafted_set(&draft, Opened { condition, ..set })
    }

    /// `condition ∧ test`, with `test` first where that is safe, so that it narrows the search.
    fn restricted(&mut self, condition: &Term, test: Term) -> Term {
        let mut conjuncts = condition.conjuncts();
        conjuncts.insert(if self.facts(&test).partial { conjuncts.len() } else { 0 }, test);
        Term::and(conjuncts)
    }

    pub fn closure_join(&mut self, op: Op, a: (&Set, &Type), b: (&Set, &Type)) -> Result<Set> {
        let mut draft = Draft::default();
        let (a, b) = (draft.open(a.0, a.1), draft.open(b.0, b.1));
        let ([x, y], [u, v]) = (halves(&a.member), halves(&b.member));
        let (link, member) = match op {
            Op::Forward => (Term::binary(Op::Eq, &y, &u), maplet(&x, &v)),
            Op::DirectProduct => (Term::binary(Op::Eq, &x, &u), maplet(&x, &maplet(&y, &v))),
            _ => (Term::truth(true), maplet(&maplet(&x, &u), &maplet(&y, &v))),
        };
        let condition = Term::and([a.condition, self.restricted(&b.condition, link)]);
        let variables = [a.variables, b.variables].concat();
        self.drafted_set(&draft, Opened { variables, condition, member })
    }

    pub fn closure_contains(&mut self, closure: &Closure, member: &Value) -> Result<bool> {
        if closure.is_lambda() {
            let image = self.call_lambda(closure, Side::Left.of(member))?;
            return image.map_or(Ok(false), |image| self.equal(&image, Side::Right.of(member)));
        }
        let mut draft = Draft::default();
        let set = draft.open_closure(closure);
        let test = Term::binary(Op::Eq, &set.member, &draft.name(member.clone(), set.member.ty()));
        let condition = self.restricted(&set.condition, test);
        self.drafted_truth(&draft, &Term::exists(&set.variables, condition))
    }

    /// Whether `member` is in the comprehension `set`, which is not worked out.
    pub fn defined_member(&mut self, set: &Term, member: &Value) -> Result<bool> {
        let (Kind::Bind(_, decls, bodies), outer) = (set.kind(), self.stack.len()) else {
            return Err(Stuck::mistyped());
        };
        let Kind::Bound(index) = bodies[1].kind() else {
            let set = self.set(set)?;
            return self.contains(&set, member);
        };
        self.inside(set, |this| match this.slot(*index).filter(|slot| *slot >= outer) {
            Some(slot) => {
                this.stack[slot] = Some(member.clone());
                this.is_satisfiable(decls, &bodies[0], true)
            }
            None => Err(Stuck::undecided("a comprehension does not mention its variables")),
        })
    }

    /// The image of `argument` under a [lambda](Closure::is_lambda), if it has one.
    pub fn call_lambda(&mut self, lambda: &Closure, argument: &Value) -> Result<Option<Value>> {
        let (condition, member) =
            (&lambda.term.children()[0], lambda.term.children()[1].children());
        self.enter(lambda, |this| {
            this.inside(&lambda.term, |this| {
                this.bind_pattern(&member[0], argument);
                this.holds(condition)?.then(|| this.value(&member[1])).transpose()
            })
        })
    }

    fn bind_pattern(&mut self, pattern: &Term, value: &Value) {
        match self.slot_of(pattern) {
            Some(slot) => self.stack[slot] = Some(value.clone()),
            None => (pattern.children().iter().zip([Side::Left, Side::Right]))
                .for_each(|(part, side)| self.bind_pattern(part, side.of(value))),
        }
    }

    /// `a ⊆ b`, for sets of the type `ty`.
    pub fn subset_by_search(&mut self, a: &Set, b: &Set, ty: &Type) -> Result<bool> {
        let mut draft = Draft::default();
        let a = draft.open(a, ty);
        let claim = Term::binary(Op::Implies, &a.condition, &draft.membership(&a.member, b));
        self.drafted_truth(&draft, &Term::forall(&a.variables, claim))
    }

    pub fn closure_is_function(&mut self, closure: &Closure) -> Result<bool> {
        Ok(closure.is_lambda() || self.determines(closure, |set| halves(&set.member))?)
    }

    /// Whether the first of the two terms that `pick` gives determines the second.
    fn determines(&mut self, closure: &Closure, pick: fn(&Opened) -> [Term; 2]) -> Result<bool> {
        let mut draft = Draft::default();
        let (a, b) = (draft.open_closure(closure), draft.open_closure(closure));
        let ([x, y], [u, v]) = (pick(&a), pick(&b));
        let clash =
            [a.condition, b.condition, Term::binary(Op::Eq, &x, &u), Term::binary(Op::Neq, &y, &v)];
        let variables = [a.variables, b.variables].concat();
        Ok(!self.drafted_truth(&draft, &Term::exists(&variables, Term::and(clash)))?)
    }

    /// The size of a comprehension, if it is that of a normal set of values of its variables.
    pub fn closure_size(&mut self, closure: &Closure) -> Result<Option<Size>> {
        fn tuple(set: &Opened) -> Term {
            set.variables[1..].iter().fold(set.variables[0].clone(), |all, next| maplet(&all, next))
        }
        let domain = self.remapped(closure, tuple)?;
        let known = domain.is_normal()
            && (closure.is_lambda()
                || self.determines(closure, |set| [set.member.clone(), tuple(set)]) == Ok(true));
        known.then(|| self.size(&domain)).transpose()
    }
}
