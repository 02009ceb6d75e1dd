//! Induction on an integer or a finite set, and the choice of a least or greatest member.

use ebrust_kernel::{Binder, Op, Term, Type};

use super::Plan;
use super::moves::{Move, fact, law};
use super::scene::{Scene, distinct, is_arrow, is_variable, plus, replaced, set_of};
use crate::rewrite::forms::{occurs, operands};

/// How many names of one kind are tried.
const NAMES: usize = 3;

/// The values of `name` for which the subgoal holds, and the variables that it has to hold for.
pub(super) struct Motive {
    pub name: Term,
    pub claim: Term,
    pub others: Vec<Term>,
}

impl Motive {
    /// For the goal as it was before splitting, for the subgoal, and for that with any values for
    /// its other variables.
    pub fn all(scene: &Scene, name: &Term) -> Vec<Motive> {
        let claim = scene.claim(name);
        let others = Vec::from_iter(scene.variables().into_iter().filter(|own| own != name));
        let motive = |others: Vec<Term>| {
            let claim = Term::forall(&others, claim.clone());
            Motive { name: name.clone(), claim, others }
        };
        let mut motives = Vec::from_iter(distinct([Vec::new(), others]).into_iter().map(motive));
        let unsplit = scene.unsplit.iter().filter(|own| occurs(name, own));
        let whole =
            |own: &Term| Motive { name: name.clone(), claim: own.clone(), others: Vec::new() };
        motives.splice(..0, unsplit.map(whole));
        motives
    }

    pub fn set(&self) -> Term {
        set_of(&self.name, self.claim.clone())
    }

    /// The move that brings `name ∈ set` back to the subgoal.
    pub fn conclusion(&self) -> Move {
        Move::Try(Box::new(Move::Specialise(self.others.clone())))
    }
}

pub(super) fn plans(scene: &Scene) -> Vec<Plan> {
    let (numbers, sets) = (on_integers(scene), on_sets(scene));
    [extremes(scene), numbers.0, sets.0, numbers.1, sets.1].concat()
}

/// The plain inductions, and those that are needed less often.
fn on_integers(scene: &Scene) -> (Vec<Plan>, Vec<Plan>) {
    let (mut plain, mut stronger) = (Vec::new(), Vec::new());
    for (name, steps) in &integers(scene) {
        let mut motives = Motive::all(scene, name);
        // A recursion that divides seldom keeps its other arguments.
        if steps.long {
            motives.reverse();
        }
        for motive in motives {
            let plan = |principle, values: [&Term; 3]| {
                Plan::guess([Move::Apply(law(principle, &values)), motive.conclusion()])
            };
            let (set, claim) = (motive.set(), &motive.claim);
            if let Some(start) = &bound(scene, &motive, true) {
                let two =
                    set_of(name, Term::and([replaced(claim, name, &plus(name, 1)), claim.clone()]));
                plain.extend(steps.long.then(|| plan("P19", [start, name, &set])));
                let single = if steps.long { &mut stronger } else { &mut plain };
                single.extend(steps.one.then(|| plan("P1", [start, name, &set])));
                stronger.extend(steps.two.then(|| plan("P1", [start, name, &two])));
            }
            let end = bound(scene, &motive, false).filter(|_| steps.one);
            stronger.extend(end.map(|end| plan("P2", [name, &end, &set])));
        }
        plain.extend(along(scene, name).filter(|_| steps.one));
    }
    (plain, stronger)
}

/// The same for each finite set that the goal gives to a function or family.
fn on_sets(scene: &Scene) -> (Vec<Plan>, Vec<Plan>) {
    let (mut plain, mut stronger) = (Vec::new(), Vec::new());
    let is_argument = |name: &&Term| {
        let takes = |own: &Term| {
            arguments(own).iter().any(|((f, _), x)| {
                f.as_free().is_some()
                    && x.ty() == name.ty()
                    && occurs(name, x)
                    && scene.arrows(x).is_empty()
            })
        };
        let changes = |own: &Term| (own.is(Op::Union) || own.is(Op::Diff)) && !own.is_closed();
        scene.goal.any(&mut |own| takes(own)) && scene.has(changes) && scene.is_finite(name)
    };
    for name in subjects(scene, |ty| ty.member().is_some()).iter().filter(is_argument) {
        for motive in Motive::all(scene, name) {
            let plan = |principle| {
                Plan::guess([
                    Move::Apply(law(principle, &[name, &motive.set()])),
                    motive.conclusion(),
                ])
            };
            plain.push(plan("P3"));
            stronger.push(plan("P4"));
        }
    }
    (plain, stronger)
}

/// The subgoal's variables of some types, first those in the goal. If it has none, the goal's names.
pub(super) fn subjects(scene: &Scene, fits: impl Fn(&Type) -> bool) -> Vec<Term> {
    let names = scene.in_goal().iter().filter(|own| own.as_free().is_some() && !own.is_type());
    let (inside, outside): (Vec<_>, Vec<_>) =
        scene.variables().into_iter().partition(|own| occurs(own, scene.goal));
    let variables = inside.into_iter().chain(outside).filter(|own| fits(own.ty()));
    let mut all = Vec::from_iter(variables);
    if all.is_empty() {
        all.extend(names.filter(|own| fits(own.ty())).cloned());
    }
    all.into_iter().take(NAMES).collect()
}

/// The integers that induction is tried on, each with the steps that the facts take where it stands.
fn integers(scene: &Scene) -> Vec<(Term, Steps)> {
    let is_name = |own: &Term| own.as_free().is_some() && *own.ty() == Type::Int;
    let all = scene.variables().into_iter().chain(scene.in_goal().iter().cloned());
    let (mut computed, mut stated) = (Vec::new(), Vec::new());
    Term::and(scene.facts.clone()).walk(&mut |own| computed.extend(arguments(own)));
    computed.retain(|(_, own)| computes(own));
    Term::and(scene.stated.iter().chain([scene.goal]).cloned())
        .walk(&mut |own| stated.extend(arguments(own)));
    let steps = |name: Term| {
        let places =
            Vec::from_iter(stated.iter().filter(|(_, x)| occurs(&name, x)).map(|own| &own.0));
        let here = Vec::from_iter(
            computed.iter().filter(|own| places.contains(&&own.0)).map(|own| &own.1),
        );
        let anywhere = computed
            .iter()
            .map(|own| &own.1)
            .filter(|_| here.is_empty() && occurs(&name, scene.goal));
        let is_exponent =
            |own: &Term| operands(own, Op::Power).is_some_and(|of| occurs(&name, &of[1]));
        let mut steps = Steps::of(here.iter().copied().chain(anywhere));
        steps.one |= scene.goal.any(&mut |own| is_exponent(own));
        (here.is_empty() && !scene.goal.any(&mut |own| is_exponent(own)), name, steps)
    };
    let mut found = Vec::from_iter(distinct(all.filter(is_name)).into_iter().map(steps));
    found.retain(|own| own.2 != Steps::default());
    found.sort_by_key(|(is_remote, name, steps)| (*is_remote, !steps.long, !is_variable(name)));
    let is_remote = found.first().is_some_and(|own| own.0);
    found
        .into_iter()
        .filter(|own| own.0 == is_remote)
        .map(|own| (own.1, own.2))
        .take(NAMES)
        .collect()
}

/// The components of an argument, a member or an exponent, each with its place: the function or
/// set, and a number.
fn arguments(term: &Term) -> Vec<((Term, usize), Term)> {
    let (mut head, argument) = match term.as_app() {
        Some((Op::Apply, [f, x]) | (Op::In, [x, f])) if !f.is(Op::UpTo) && !f.is(Op::Naturals) => {
            (f, x)
        }
        Some((Op::Power, [f, x])) => (f, x),
        _ => return Vec::new(),
    };
    let mut first = 0;
    while let Some([inner, _]) = operands(head, Op::Apply) {
        (head, first) = (inner, first + 100); // Curried arguments get numbers far apart.
    }
    (first..).zip(argument.leaves()).map(|(at, own)| ((head.clone(), at), own.clone())).collect()
}

fn computes(term: &Term) -> bool {
    let ops = [Op::Add, Op::Sub, Op::Mul, Op::Div, Op::Succ, Op::Pred];
    !term.is_closed() && ops.iter().any(|&op| term.is(op))
}

/// How far apart the integers are that the facts link.
#[derive(Clone, Copy, Default, PartialEq)]
struct Steps {
    one: bool,
    two: bool,
    long: bool,
}

impl Steps {
    fn of<'a>(arguments: impl Iterator<Item = &'a Term>) -> Steps {
        let mut steps = Steps::default();
        for own in arguments {
            let is_sum = own.is(Op::Add) || own.is(Op::Sub);
            let is = |gap: u8| {
                is_sum && own.children()[1..].contains(&Term::int(gap))
                    || (own.is(Op::Add) && own.children()[0] == Term::int(gap))
            };
            steps.one |= is(1);
            steps.two |= is(2);
            steps.long |= own.is(Op::Div) || own.is(Op::Mod) || (own.is(Op::Sub) && !is(1));
        }
        steps
    }
}

/// Induction along a sequence: the assumptions keep their value of the name, and the goal is shown
/// for each value up to it.
fn along(scene: &Scene, name: &Term) -> Option<Plan> {
    let is_length = |own: &Term| operands(own, Op::UpTo).is_some_and(|of| of[1] == *name);
    let is_sequence = |own: &[Term]| is_arrow(&own[1]) && is_length(&own[1].children()[0]);
    scene.all(Op::In).any(is_sequence).then_some(())?;
    let motive = Motive { name: name.clone(), claim: scene.goal.clone(), others: Vec::new() };
    let (start, i) = (bound(scene, &motive, true)?, Term::fresh("i", Type::Int));
    let range = Term::and([Term::binary(Op::Le, &start, &i), Term::binary(Op::Le, &i, name)]);
    let set = set_of(&i, Term::binary(Op::Implies, &range, &replaced(scene.goal, name, &i)));
    Some(Plan::guess([Move::Apply(law("P1", &[&start, name, &set]))]))
}

/// The tightest bound on the motive's name that is in sight, from below or from above.
fn bound(scene: &Scene, Motive { name, others, .. }: &Motive, is_lower: bool) -> Option<Term> {
    let mut bounds = Vec::new();
    for own in &scene.facts {
        match own.as_app() {
            Some((Op::In, [x, set])) if x == name && set.is(Op::UpTo) => {
                bounds.push(set.children()[usize::from(!is_lower)].clone());
            }
            Some((op @ (Op::Le | Op::Lt), sides)) if sides[usize::from(is_lower)] == *name => {
                let gap = i32::from(op == Op::Lt) * if is_lower { 1 } else { -1 };
                bounds.push(scene.simplify(&plus(&sides[usize::from(!is_lower)], gap)));
            }
            _ => {}
        }
    }
    bounds.retain(|own| !others.iter().chain([name]).any(|other| occurs(other, own)));
    bounds.sort_by_key(|own| !own.any(&mut is_variable));
    let least = [1, 0].map(Term::int).into_iter().filter(|_| is_lower);
    let mut least = least.filter(|own| scene.is_evident(&Term::binary(Op::Le, own, name)));
    let is_applied = |own: &Term| operands(own, Op::Apply).is_some_and(|of| of[1] == *name);
    let guess = (is_lower && scene.has(is_applied)).then(|| Term::int(0));
    bounds.into_iter().next().or_else(|| least.next()).or(guess)
}

/// Takes a member of a set at which some integer is least or greatest.
fn extremes(scene: &Scene) -> Vec<Plan> {
    let (set, denial) = match scene.goal.as_app() {
        Some((Op::Eq, [set, empty])) if empty.is(Op::Empty) && set.as_free().is_some() => {
            (set.clone(), Some(!scene.goal))
        }
        _ if scene.goal.binder() == Some(Binder::Exists) && scene.goal.binds() == 1 => {
            let (names, bodies) = scene.goal.open();
            let is_plain = |own: &Term| !own.any(&mut |part| part.binder().is_some());
            let (plain, all) = (bodies[0].conjuncts().into_iter(), bodies[0].conjuncts().len());
            let plain = Vec::from_iter(plain.take_while(is_plain));
            if plain.is_empty() || plain.len() == all {
                return Vec::new();
            }
            (set_of(&names[0], Term::and(plain)), None)
        }
        _ => return Vec::new(),
    };
    let Some(member) = set.ty().member() else { return Vec::new() };
    let measures = scene.terms.iter().filter(|own| own.as_free().is_some());
    let measures = measures.filter(|own| *own.ty() == Type::relation(member.clone(), Type::Int));
    let images = measures.map(|f| Term::binary(Op::Image, f, &set));
    let mut plans = Vec::new();
    for values in (*member == Type::Int).then(|| set.clone()).into_iter().chain(images).take(NAMES)
    {
        for principle in ["P13", "P14"] {
            let denial = denial.iter().map(|own| Move::Use(fact(own, &[])));
            plans.push(Plan::guess(Vec::from_iter(
                denial.chain([Move::Apply(law(principle, &[&values]))]),
            )));
        }
    }
    plans
}
