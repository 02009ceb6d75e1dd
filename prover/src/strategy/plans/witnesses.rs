//! Witnesses for a goal `∃x·P` that no solver would invent: functions, sets and lengths.

use ebrust_kernel::{Binder, Op, Term, Type};

use super::Plan;
use super::moves::{Instance, Move, denials, fact, law};
use super::rules::matches;
use super::scene::{Scene, comprehension, distinct, expressions, is_arrow, plus, replaced};
use crate::rewrite::forms::{occurs, operands, universe};

/// How many values are tried for one variable.
const VALUES: usize = 8;

pub(super) fn plans(scene: &Scene) -> Vec<Plan> {
    let mut plans = Vec::new();
    for denial in denials(scene.goal) {
        let Some((names, demands)) = sought(&denial) else { continue };
        let applied = |values: Vec<Term>| Plan::guess([Move::Apply(fact(&denial, &values))]);
        plans.extend(matched(scene, &names, &demands).into_iter().map(applied));
        for name in &names {
            plans.extend(enlarged(scene, name, &demands));
            let is_forced =
                demands.iter().any(|own| own.is(Op::Partition) && own.children()[0] == *name);
            let is_closed = |own: &Term| !names.iter().any(|name| occurs(name, own));
            let values = distinct(values(scene, name, &demands).into_iter().filter(is_closed));
            plans.extend(values.iter().take(VALUES).map(|value| {
                let values = Vec::from_iter(names.iter().map(|own| replaced(own, name, value)));
                let any = names.iter().filter(|own| *own != name).cloned().collect();
                let plan = Plan::guess([Move::Apply(Instance { any, ..fact(&denial, &values) })]);
                Plan { is_guess: !is_forced, ..plan }
            }));
            if let [_] = names[..] {
                plans.extend(existence(name, &demands).map(|own| Plan::guess([Move::Apply(own)])));
            }
        }
    }
    plans
}

/// The variables and the conjuncts of `∃x·P`, from its denial in either spelling.
fn sought(denial: &Term) -> Option<(Vec<Term>, Vec<Term>)> {
    let (quantifier, wanted) = match operands(denial, Op::Not) {
        Some(own) => (&own[0], Binder::Exists),
        None => (denial, Binder::Forall),
    };
    let (names, bodies) = (quantifier.binder()? == wanted).then(|| quantifier.open())?;
    Some((names, bodies[0].conjuncts_for(wanted == Binder::Exists)))
}

/// For several variables, the values that make a term with all of them one that is in sight.
fn matched(scene: &Scene, names: &[Term], demands: &[Term]) -> Vec<Vec<Term>> {
    let mut patterns = Vec::new();
    demands.iter().for_each(|own| expressions(own, &mut patterns));
    let has_all = |own: &&Term| names.len() > 1 && names.iter().all(|name| occurs(name, own));
    let Some(pattern) = patterns.iter().rfind(has_all) else { return Vec::new() };
    let values = |term: &Term| {
        let mut found = Vec::new();
        matches(pattern, term, names, &mut found).then_some(())?;
        names.iter().map(|name| Some(found.iter().find(|own| own.0 == *name)?.1.clone())).collect()
    };
    scene.near().iter().filter_map(values).take(3).collect()
}

/// For a strict superset, first finds something to add.
fn enlarged(scene: &Scene, name: &Term, demands: &[Term]) -> Option<Plan> {
    let sides =
        demands.iter().filter_map(|own| operands(own, Op::Subset)).find(|own| own[1] == *name)?;
    let x = Term::fresh("x", name.ty().member()?.clone());
    let outside = Term::exists(std::slice::from_ref(&x), !&Term::binary(Op::In, &x, &sides[0]));
    (!scene.is_opened(&outside)).then(|| Plan::reduction([Move::Cut(outside)]).ending(None))
}

/// The arrow that a variable is to be a member of, with its ends.
fn arrow<'a>(
    name: &Term,
    demands: &'a [Term],
) -> Option<(ebrust_kernel::Arrow, &'a Term, &'a Term)> {
    demands.iter().find_map(|own| {
        let family = &operands(own, Op::In).filter(|of| of[0] == *name)?[1];
        let (op, [source, target]) = family.as_app()? else { return None };
        Some((op.arrow()?, source, target))
    })
}

/// A law by which such a function or set exists.
fn existence(name: &Term, demands: &[Term]) -> Option<Instance> {
    let Some((arrow, source, target)) = arrow(name, demands) else {
        let size = Term::try_app(Op::Card, vec![name.clone()], None).ok()?;
        let is_size = |sides: &&[Term]| sides.contains(&size);
        let sides = demands
            .iter()
            .filter(|own| own.is(Op::Eq) || own.is(Op::Le))
            .map(Term::children)
            .find(is_size)?;
        let whole = demands
            .iter()
            .filter_map(|own| operands(own, Op::SubsetEq))
            .find(|own| own[0] == *name);
        let whole = whole.map(|own| own[1].clone()).or_else(|| universe(name))?;
        return Some(law("P11", &[&whole, sides.iter().find(|own| **own != size)?]));
    };
    let is_alone = demands.iter().filter(|own| occurs(name, own)).count() == 1;
    Some(match (arrow.injective, arrow.surjective) {
        (true, _) | (_, true) if !is_alone => return None,
        (_, true) => law("P9", &[source, target]),
        (true, false) => law("P10", &[source, target]),
        (false, false) => law("P12", &[source, &choices(name, demands, source, target)?]),
    })
}

/// The pairs that a function may have, if each demand speaks of one of its values at a time.
fn choices(f: &Term, demands: &[Term], source: &Term, target: &Term) -> Option<Term> {
    let (from, to) = f.ty().source_and_target()?;
    let (x, y) = (Term::fresh("x", from.clone()), Term::fresh("y", to.clone()));
    let mut allowed = vec![Term::binary(Op::In, &x, source), Term::binary(Op::In, &y, target)];
    let (pair, value) = (Term::binary(Op::Maplet, &x, &y), Term::binary(Op::Apply, f, &x));
    for demand in demands.iter().filter(|own| occurs(f, own) && !own.is(Op::In)) {
        if let Some([_, whole]) = operands(demand, Op::SubsetEq).filter(|own| own[0] == *f) {
            allowed.push(Term::binary(Op::In, &pair, whole));
            continue;
        }
        let (mut names, bodies) =
            Some(demand).filter(|own| own.binder() == Some(Binder::Forall))?.open();
        let related = |own: &Term| {
            operands(own, Op::In).is_some_and(|of| of[1] == *f && of[0].is(Op::Maplet))
        };
        let is_argument = |own: &Term| {
            *own.ty() == *from
                && bodies[0].any(&mut |part| {
                    *part == Term::binary(Op::Apply, f, own)
                        || (related(part) && part.children()[0].children()[0] == *own)
                })
        };
        let argument = names.remove(names.iter().position(is_argument)?);
        let body = replaced(&replaced(&bodies[0], &argument, &x), &value, &y);
        let body = body.replace(&|own| {
            let sides = Some(own).filter(|own| related(own))?.children()[0].children();
            (sides[0] == x).then(|| Term::binary(Op::Eq, &sides[1], &y))
        });
        allowed.push(Term::forall(&names, replaced(&body, &Term::unary(Op::Dom, f), source)));
    }
    let allowed = Term::and(allowed);
    (!occurs(f, &allowed)).then(|| comprehension(&[x, y], allowed, &pair))
}

fn values(scene: &Scene, name: &Term, demands: &[Term]) -> Vec<Term> {
    let mut values = Vec::new();
    if *name.ty() == Type::Int {
        return [places(scene, name, demands), lengths(scene, name, demands)].concat();
    }
    if name.ty().member().is_none() {
        return values;
    }
    let parts =
        demands.iter().filter_map(|own| operands(own, Op::Partition)).find(|own| own[0] == *name);
    if let Some(parts) = parts {
        return Vec::from_iter(Term::chain(Op::Union, parts[1..].to_vec()));
    }
    for sides in demands
        .iter()
        .filter(|own| own.is(Op::Subset))
        .map(Term::children)
        .filter(|own| own[1] == *name)
    {
        let others = scene
            .terms
            .iter()
            .filter(|own| own.as_free().is_some() && Some(own.ty()) == name.ty().member());
        values.extend(
            others.map(|own| Term::binary(Op::Union, &sides[0], &Term::unary(Op::Enum, own))),
        );
    }
    let is_upper = |own: &Term| {
        own.any(&mut |part| operands(part, Op::SubsetEq).is_some_and(|of| of[1] == *name))
    };
    values.extend(universe(name).filter(|_| demands.iter().any(is_upper)));
    let alike = Vec::from_iter(scene.terms.iter().filter(|own| own.ty() == name.ty()));
    for old in alike.iter().filter(|own| super::scene::is_variable(own)) {
        values.extend(by_analogy(scene, old));
    }
    let (opened, others): (Vec<&Term>, _) =
        alike.into_iter().partition(|own| super::scene::is_variable(own));
    values.extend(opened.into_iter().chain(others).take(2).cloned());
    match arrow(name, demands) {
        Some((_, source, target)) => {
            let is_value = |own: &&Term| Some(own.ty()) == target.ty().member();
            let constant = |own| Term::binary(Op::Product, source, &Term::unary(Op::Enum, own));
            values.extend(scene.in_goal().iter().filter(is_value).take(2).map(constant));
        }
        None => values.extend(universe(name)),
    }
    values
}

/// What the goal does to some relation, done to the witness of a fact instead.
fn by_analogy(scene: &Scene, witness: &Term) -> Vec<Term> {
    let is_update = |own: &&Term| {
        [Op::Override, Op::Union, Op::DomSub, Op::DomRes, Op::Diff].iter().any(|&op| own.is(op))
    };
    let mut found = Vec::new();
    for update in scene.in_goal().iter().filter(is_update) {
        for old in update.children().iter().filter(|own| own.as_free().is_some() && *own != witness)
        {
            found.extend(retyped(update, old, witness).filter(|own| own.ty() == witness.ty()));
        }
    }
    found
}

/// The term with `new` for `old`, if it is well typed although they may differ in type.
fn retyped(term: &Term, old: &Term, new: &Term) -> Option<Term> {
    match term.as_app() {
        _ if term == old => Some(new.clone()),
        _ if !occurs(old, term) => Some(term.clone()),
        Some((op, parts)) => {
            let parts = parts.iter().map(|own| retyped(own, old, new)).collect::<Option<_>>()?;
            Term::try_app(op, parts, None).ok()
        }
        None => None,
    }
}

/// For `f(c + name) = f(x)` or `f(c − name) = f(x)`, the value that makes the arguments equal.
fn places(scene: &Scene, name: &Term, demands: &[Term]) -> Vec<Term> {
    let solved = |sides: &[Term]| {
        let [ours, theirs] = [0, 1].map(|at| operands(&sides[at], Op::Apply).map(|own| &own[1]));
        let (ours, theirs) =
            ours.zip(theirs).filter(|own| *own.1.ty() == Type::Int && own.0.ty() == own.1.ty())?;
        let rest = replaced(ours, name, &Term::int(0));
        let fits = |value: &Term| {
            scene
                .simplify(&Term::binary(Op::Eq, &replaced(ours, name, value), theirs))
                .is(Op::Truth)
        };
        let values = [(theirs, &rest), (&rest, theirs)].map(|(a, b)| Term::binary(Op::Sub, a, b));
        Some(scene.simplify(&values.into_iter().find(fits)?))
    };
    demands.iter().filter_map(|own| solved(operands(own, Op::Eq)?)).collect()
}

/// Where an interval up to the variable may end.
fn lengths(scene: &Scene, name: &Term, demands: &[Term]) -> Vec<Term> {
    let ends_interval = |own: &Term| operands(own, Op::UpTo).is_some_and(|of| occurs(name, &of[1]));
    let is_source = |own: &Term| is_arrow(own) && ends_interval(&own.children()[0]);
    if !demands.iter().any(|own| own.any(&mut |part| is_source(part))) {
        return Vec::new();
    }
    let ends = |terms: &[Term]| {
        Vec::from_iter(terms.iter().filter_map(|own| Some(operands(own, Op::UpTo)?[1].clone())))
    };
    let mut values = ends(scene.in_goal());
    values.reverse();
    let arguments = scene.in_goal().iter().filter_map(|own| operands(own, Op::Maplet));
    values.extend(arguments.map(|own| own[0].clone()).filter(|own| *own.ty() == Type::Int));
    for end in ends(&scene.terms).iter().take(2) {
        values.extend([plus(end, 1), plus(end, -1), end.clone()]);
    }
    let is_set =
        |own: &&Term| own.ty().member().is_some() && !own.is(Op::UpTo) && scene.is_finite(own);
    let sizes = scene.in_goal().iter().filter(is_set).take(2).map(|own| Term::unary(Op::Card, own));
    values.into_iter().chain(sizes).chain([Term::int(0)]).map(|own| scene.simplify(&own)).collect()
}
