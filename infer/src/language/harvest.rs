//! Collects the parts of clauses from a machine's names, formulas and open obligations.

use ebrust_kernel::model::{Assignment, Event};
use ebrust_kernel::{Binder, Decl, Op, Term, Type, theory, wd};
use rustc_hash::FxHashSet;

use super::{ARITY, LITERAL, Language, Lookup, Role, hole, leaves, tuple};
use crate::task::Task;

/// The most nodes in an expression, and in a predicate, that is taken from the model.
const EXPRESSION: usize = 12;
const PREDICATE: usize = 80;
/// With more constants than this, those that no event or invariant mentions are left out.
const CONSTANTS: usize = 24;
/// With more integers than this, no sums or intervals are made of them.
const INTEGERS: usize = 10;

struct Harvest<'a> {
    task: &'a Task,
    language: &'a mut Language,
    /// The names that are declared as functions, or applied.
    functions: FxHashSet<Term>,
    /// Those of them that are total on a type.
    total: FxHashSet<Term>,
    /// Those of them that are total on any set.
    defined: FxHashSet<Term>,
    /// The constants that enumerate a set.
    numerals: FxHashSet<Term>,
}

pub(super) fn all(task: &Task, language: &mut Language) {
    let (functions, total, defined, numerals) = Default::default();
    let mut this = Harvest { task, language, functions, total, defined, numerals };
    task.invariants.iter().for_each(|own| own.predicate.walk(&mut |part| this.classify(part)));
    let machines = || [&*task.machine].into_iter().chain(task.machine.abstraction.as_deref());
    let events = || machines().flat_map(|machine| &machine.events);
    let invariants =
        machines().flat_map(|machine| &machine.invariants).map(|own| own.formula.clone());
    let invariants: Vec<Term> = invariants.flat_map(|own| own.conjuncts()).collect();
    let formulas: Vec<Term> = events().flat_map(formulas).collect();
    formulas.iter().for_each(|own| own.walk(&mut |part| this.classify(part)));
    let is_used = |own: &Decl| invariants.iter().chain(&formulas).any(|f| f.mentions(&own.name));
    let is_few = task.constants.len() - this.numerals.len().min(task.constants.len()) <= CONSTANTS;
    let constants = task.constants.iter().filter(|own| is_few || own.is_carrier() || is_used(own));
    let elements = task.constants.iter().map(Term::from).filter(|own| this.numerals.contains(own));
    this.language.elements = elements.collect();
    let names: Vec<Decl> = task.variables.iter().chain(constants).cloned().collect();
    names.iter().filter(|own| theory::shown(&own.name) == *own.name).for_each(|own| this.name(own));
    events().for_each(|event| this.language.names.extend(event.parameters.iter().cloned()));
    for goal in &task.goals {
        this.goal(&goal.predicate);
    }
    invariants.iter().for_each(|own| this.formula(own, false));
    for formula in &formulas {
        this.formula(formula, true);
    }
    events().for_each(|event| this.enabling(event));
    this.derive();
}

/// The guards and witnesses, and what the actions compute.
fn formulas(event: &Event) -> Vec<Term> {
    let clauses = event.guards.iter().chain(&event.witnesses).map(|own| own.formula.clone());
    let actions = event.actions.iter().flat_map(|action| match &action.assignment {
        Assignment::Equal(_, values) => values.clone(),
        other => vec![other.before_after()],
    });
    clauses.chain(actions).collect()
}

impl Harvest<'_> {
    fn add(&mut self, holes: &[Term], body: Term, weight: u8) -> &mut super::Pattern {
        self.language.add(self.task, holes, body, weight)
    }

    fn classify(&mut self, term: &Term) {
        let names = |set: &Term| {
            let members = if set.is(Op::Enum) { set.children() } else { &[] };
            Vec::from_iter(members.iter().filter(|own| own.as_free().is_some()).cloned())
        };
        match term.as_app() {
            Some((Op::Apply, [function, _])) => _ = self.functions.insert(function.clone()),
            Some((Op::In, [name, set]))
                if let Some((op, [from, _])) = set.as_app()
                    && let Some(arrow) = op.arrow().filter(|arrow| arrow.functional) =>
            {
                self.functions.insert(name.clone());
                self.defined.extend(arrow.total.then(|| name.clone()));
                self.total.extend((arrow.total && from.is_type()).then(|| name.clone()));
            }
            Some((Op::Partition | Op::Eq, [whole, parts @ ..]))
                if self.task.reads(term) == 0 && whole.as_free().is_some() =>
            {
                self.numerals.extend(parts.iter().flat_map(names));
            }
            _ => {}
        }
    }

    /// What a variable, a constant or a carrier set gives by its type.
    fn name(&mut self, decl: &Decl) {
        let (name, is_variable) = (Term::from(decl), self.task.variables.contains(decl));
        if decl.is_carrier() {
            let is_enumerated = self.numerals.iter().any(|own| Some(own.ty()) == decl.ty.member());
            self.language.range(self.task, &name, Some(1 + u8::from(is_enumerated)));
            return;
        }
        let is_numeral = self.numerals.contains(&name);
        // One element among many is seldom what an invariant is about.
        let is_arbitrary = !is_variable && !is_numeral && matches!(decl.ty, Type::Given(_));
        self.add(&[], name.clone(), u8::from(is_arbitrary)).role =
            if is_numeral { Role::Numeral } else { Role::Plain };
        let Some(member) = decl.ty.member() else { return };
        let (types, is_total) = (leaves(member), self.total.contains(&name));
        if types.len() > ARITY {
            return;
        }
        let weight = (!is_total).then_some(if is_variable || types.len() > 1 { 2 } else { 1 });
        let range = self.language.range(self.task, &name, weight);
        let holes: Vec<Term> = types.iter().zip(0..).map(|(ty, at)| hole(at, ty)).collect();
        let whole = tuple(member, &mut holes.iter().cloned());
        let membership = Term::binary(Op::In, &whole, &name);
        // A member may be asked for by all its leaves, by one or two, or by all but one.
        for kept in (1..1_usize << types.len()).rev().filter(|_| !is_total) {
            let columns: Vec<usize> = (0..types.len()).filter(|at| kept >> at & 1 == 1).collect();
            let (own, others): (Vec<Term>, Vec<Term>) = (
                columns.iter().map(|&at| holes[at].clone()).collect(),
                (0..types.len())
                    .filter(|at| kept >> at & 1 == 0)
                    .map(|at| Term::fresh("x", types[at].clone()))
                    .collect(),
            );
            let mut rest = others.iter();
            let parts = (0..types.len()).map(|at| {
                if kept >> at & 1 == 1 {
                    holes[at].clone()
                } else {
                    rest.next().expect("one for each").clone()
                }
            });
            let body = match others.is_empty() {
                true => membership.clone(),
                false => Term::exists(
                    &others,
                    Term::binary(
                        Op::In,
                        &tuple(member, &mut Vec::from_iter(parts).into_iter()),
                        &name,
                    ),
                ),
            };
            let weight = LITERAL + u8::from(!others.is_empty() && types.len() > 2);
            self.add(&own, body, weight).lookup = Some(Lookup { range, columns, result: None });
        }
        if let Some((from, to)) = member.sides() {
            self.relation(&name, range, from, to, is_variable);
        }
    }

    fn relation(&mut self, name: &Term, range: usize, from: &Type, to: &Type, is_variable: bool) {
        if !self.total.contains(name) {
            self.add(&[], Term::unary(Op::Dom, name), 1);
        }
        self.add(&[], Term::unary(Op::Ran, name), 1);
        if self.functions.contains(name) {
            let holes: Vec<Term> =
                leaves(from).iter().zip(0..).map(|(ty, at)| hole(at, ty)).collect();
            let applied = Term::binary(Op::Apply, name, &tuple(from, &mut holes.iter().cloned()));
            let lookup =
                Lookup { range, columns: (0..holes.len()).collect(), result: Some(holes.len()) };
            // Where it may be undefined, it hides a premise.
            let weight = if self.total.contains(name) {
                0
            } else {
                1 + u8::from(!self.defined.contains(name))
            };
            self.add(&holes, applied, weight).lookup = to.sides().is_none().then_some(lookup);
        }
        for relation in
            [name.clone(), Term::unary(Op::Converse, name)].iter().filter(|_| is_variable)
        {
            let (from, to) = relation.ty().source_and_target().expect("it is a relation");
            let functions = Term::binary(Op::PartialFun, &Term::all_of(from), &Term::all_of(to));
            self.add(&[], Term::binary(Op::In, relation, &functions), 3 * LITERAL);
        }
    }

    /// The parameters, after-values and bound variables in a term, if an invariant may have the rest.
    fn holes(&self, term: &Term, most: usize) -> Option<Vec<Term>> {
        let names = term.free_names();
        let holes = Vec::from_iter(
            names.iter().filter(|own| !self.task.is_lasting(&own.name)).map(Term::from),
        );
        (holes.len() <= most && self.task.is_in_scope(term)).then_some(holes)
    }

    /// Takes those parts of a goal that do not speak of a changed set.
    fn goal(&mut self, term: &Term) {
        let is_update =
            |own: &Term| own.is(Op::Enum) && self.holes(own, 0).is_none() || own.is(Op::Override);
        match term.any(&mut |part| is_update(part)) || term.any(&mut |part| part.binder().is_some())
        {
            true if *term.ty() == Type::Pred => {
                term.open().1.iter().for_each(|part| self.goal(part))
            }
            true => {}
            false => self.formula(term, true),
        }
    }

    /// Takes the parts of a formula, and the formula itself if it `may_be_false`.
    fn formula(&mut self, term: &Term, may_be_false: bool) {
        if *term.ty() != Type::Pred {
            self.expression(term);
        } else if may_be_false {
            self.predicate(term);
        }
        if let ebrust_kernel::Kind::Bind(_, decls, _) = term.kind() {
            self.language.names.extend(decls.iter().cloned());
        }
        let is_typing = term.as_app().is_some_and(|(op, _)| op.arrow().is_some());
        for part in term.open().1 {
            match is_typing && part.is_type() {
                true => {}
                false => self.formula(&part, true),
            }
        }
    }

    fn predicate(&mut self, term: &Term) {
        let term = match term.as_app() {
            Some((Op::Not | Op::And | Op::Implies | Op::Iff | Op::Truth | Op::Falsity, _)) => {
                return;
            }
            Some((Op::In | Op::SubsetEq, [_, set])) if set.is_type() => return,
            Some((op @ (Op::Neq | Op::NotIn | Op::NotSubsetEq), sides)) => {
                Term::app(op.negated().expect("each has an opposite"), sides)
            }
            _ => term.clone(),
        };
        let Some(holes) = self.holes(&term, 3).filter(|_| term.size() <= PREDICATE) else { return };
        // What compares names and applications is made from those.
        let is_plain = term.as_app().is_some_and(|(op, sides)| {
            let is_comparison = matches!(op, Op::Eq | Op::Lt | Op::Le | Op::Gt | Op::Ge);
            let is_small = |own: &Term| own.size() == 1 || (own.size() == 3 && own.is(Op::Apply));
            is_comparison && sides.iter().all(is_small) && sides[0].ty().member().is_none()
        });
        let is_idle = holes.is_empty() && self.task.reads(&term) == 0;
        if !is_idle && (holes.is_empty() || !is_plain) && term.free_names().len() > holes.len() {
            let weight =
                LITERAL + u8::from(term.is(Op::Or) || (!holes.is_empty() && term.size() > 5));
            self.add(&holes, term, weight);
        }
    }

    fn expression(&mut self, term: &Term) {
        if term.as_int().is_some() {
            self.add(&[], term.clone(), 1).role = Role::Numeral;
        }
        let is_space = term.as_app().is_some_and(|(op, _)| {
            op.arrow().is_some() || matches!(op, Op::Pow | Op::Pow1 | Op::Maplet)
        });
        let is_whole = !is_space && !term.is_type() && (2..=EXPRESSION).contains(&term.size());
        let Some(holes) = self.holes(term, 1).filter(|_| is_whole) else { return };
        // An update of a variable is no term that an invariant would compare with another.
        let updates =
            [Op::Enum, Op::Union, Op::Diff, Op::Override, Op::Product, Op::DomSub, Op::RanSub];
        let is_update = updates.iter().any(|&op| term.is(op));
        let is_known = term.is(Op::Apply) && term.size() == 3 && !holes.is_empty();
        if holes.is_empty() || !(is_update || is_known) {
            self.add(&holes, term.clone(), 1 + u8::from(is_update));
        }
        if holes.is_empty() && term.is(Op::UpTo) {
            self.language.range(self.task, term, Some(2));
        }
        if term.is(Op::Apply) {
            wd::condition(term).conjuncts().iter().take(1).for_each(|own| self.predicate(own));
        }
    }

    /// That the event is or was enabled for some values of the other parameters.
    fn enabling(&mut self, event: &Event) {
        let assigned =
            Vec::from_iter(event.actions.iter().flat_map(|own| own.assignment.targets()));
        let guards: Vec<Term> =
            event.guards.iter().flat_map(|own| own.formula.conjuncts()).collect();
        let is_typing =
            |own: &Term| matches!(own.as_app(), Some((Op::In, [_, set])) if set.is_type());
        // A guard that the event itself makes false says nothing of later states.
        let is_stable =
            |own: &&Term| !is_typing(own) && !assigned.iter().any(|x| own.mentions(&x.name));
        let stable = Term::and(guards.iter().filter(is_stable).cloned());
        let Some(parameters) = self.holes(&stable, 4).filter(|_| stable.size() <= PREDICATE) else {
            return;
        };
        // With `∀∃` in it, it tends to be inductive only by an induction that no prover finds.
        let has = |term: &Term, binder: Binder| term.any(&mut |part| part.binder() == Some(binder));
        let alternates = stable
            .any(&mut |part| part.binder() == Some(Binder::Forall) && has(part, Binder::Exists));
        if alternates || stable.conjuncts().len() < 2 || self.task.reads(&stable) == 0 {
            return;
        }
        for kept in (0..(1_usize << parameters.len()) - 1).filter(|kept| kept.count_ones() <= 2) {
            let part = |bit: usize| {
                let own = parameters.iter().enumerate().filter(|(at, _)| kept >> at & 1 == bit);
                Vec::from_iter(own.map(|(_, own)| own.clone()))
            };
            self.add(&part(1), Term::exists(&part(0), stable.clone()), LITERAL + 1).role =
                Role::Conclusion;
        }
    }

    /// Terms and relations that the model need not have, but that its names suggest.
    fn derive(&mut self) {
        for (numeral, weight) in
            [(Term::int(0), 0), (Term::int(1), 1), (Term::app(Op::True, []), 0)]
        {
            self.add(&[], numeral, weight).role = Role::Numeral;
        }
        let closed =
            self.language.patterns.iter().filter(|own| own.holes.is_empty() && !own.is_predicate());
        let closed: Vec<(Term, u8, u128)> =
            closed.map(|own| (own.body.clone(), own.weight, own.reads)).collect();
        let names = Vec::from_iter(closed.iter().filter(|own| own.0.as_free().is_some()));
        let integers = Vec::from_iter(names.iter().filter(|own| *own.0.ty() == Type::Int).copied());
        if integers.iter().any(|own| own.2 != 0) {
            for (set, ..) in names.iter().filter(|own| own.2 != 0 && own.0.ty().member().is_some())
            {
                if !self.total.contains(set) {
                    self.add(&[], Term::unary(Op::Card, set), 2);
                }
            }
        }
        for (at, (a, _, reads)) in integers.iter().enumerate() {
            self.add(&[], Term::binary(Op::Add, a, &Term::int(1)), 1);
            if integers.len() > INTEGERS {
                continue;
            }
            for low in [0, 1] {
                let interval = Term::binary(Op::UpTo, &Term::int(low), a);
                self.language.range(self.task, &interval, Some(3));
                self.add(&[], interval, 2);
            }
            for (b, ..) in integers[at + 1..].iter().filter(|own| *reads != 0 && own.2 != 0) {
                self.add(&[], Term::binary(Op::Add, a, b), 2);
            }
        }
        let types = closed.iter().map(|own| own.0.ty().clone());
        let types = Vec::from_iter(
            types.chain(self.language.patterns.iter().map(|own| own.body.ty().clone())),
        );
        let members =
            Vec::from_iter(self.language.ranges.iter().flat_map(|own| own.leaves.clone()));
        for ty in types.iter().chain(&members) {
            self.relations(ty);
        }
    }

    /// The relations between two sets of this type, and between one and a member.
    fn relations(&mut self, ty: &Type) {
        let Some(member) = ty.member() else { return };
        let (a, b, x, empty) =
            (hole(0, ty), hole(1, ty), hole(2, member), Term::generic(Op::Empty, ty));
        let all = [
            (vec![a.clone(), b.clone()], Term::binary(Op::SubsetEq, &a, &b)),
            (
                vec![a.clone(), b.clone()],
                Term::binary(Op::Eq, &Term::binary(Op::Inter, &a, &b), &empty),
            ),
            (vec![a.clone()], Term::binary(Op::Eq, &a, &empty)),
            (vec![x.clone(), a.clone()], Term::binary(Op::In, &x, &a)),
        ];
        for (holes, body) in all {
            self.add(&holes, body, LITERAL + u8::from(holes.len() == 1)).role = Role::Relation;
        }
    }
}
