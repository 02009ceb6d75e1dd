//! A few infinite functions and sets of integers, tried in the place of a name.
//!
//! Their formulas are written into the quantifiers, where the evaluator can reason about them.

use ebrust_kernel::{Binder, Op, Sequent, Term, Type, wd};

use super::{Rule, applications};

/// How many of the goal's names are also tried alone.
const ALONE: usize = 2;
const GUESSES: usize = 3;

/// A set within `domain`, or a function on it.
struct Unknown {
    name: Term,
    domain: Term,
}

pub(super) fn guesses(hypotheses: &[Term], goal: &Term) -> Vec<Sequent> {
    let whole = Term::and(hypotheses.iter().chain([goal]).cloned());
    let names = whole.free_names();
    let all =
        Vec::from_iter(names.iter().filter_map(|own| unknown(own.into(), hypotheses, &whole)));
    let in_goal = all.iter().filter(|own| super::occurs(&own.name, goal)).filter(|_| all.len() > 1);
    let groups = in_goal.take(ALONE).map(std::slice::from_ref).chain([&all[..]]);
    let each = |group| (0..GUESSES).map(move |guess| with(group, guess, hypotheses, goal));
    groups.filter(|group| !group.is_empty()).flat_map(each).collect()
}

/// The name, if it may need to be infinite and no hypothesis defines it.
fn unknown(name: Term, hypotheses: &[Term], whole: &Term) -> Option<Unknown> {
    let is_function = *name.ty() == Type::relation(Type::Int, Type::Int);
    (is_function || *name.ty() == Type::set(Type::Int)).then_some(())?;
    let defines = |own: &Term| match Rule::of(own) {
        Some(rule) => applications(&rule.claim).iter().any(|[function, ..]| **function == name),
        None => (own.is(Op::Eq) || own.is(Op::Finite)) && own.children().contains(&name),
    };
    let typing = hypotheses.iter().find_map(|own| match own.as_app()? {
        (Op::In | Op::SubsetEq, [subject, set]) if *subject == name => Some(set),
        _ => None,
    });
    let is_applied = || whole.any(&mut |part| part.is(Op::Apply) && part.children()[0] == name);
    let domain = match typing.and_then(Term::as_app) {
        _ if typing.is_none() && (!is_function || is_applied()) => Term::app(Op::Integers, []),
        Some((op, [from, _])) if op.arrow().is_some_and(|arrow| arrow.total) => from.clone(),
        Some((Op::Pow | Op::Pow1, [set])) if !is_function => set.clone(),
        _ => typing?.clone(),
    };
    let is_infinite = [Op::Integers, Op::Naturals, Op::Naturals1].iter().any(|&op| domain.is(op));
    (is_infinite && !hypotheses.iter().any(defines)).then_some(Unknown { name, domain })
}

fn with(unknowns: &[Unknown], guess: usize, hypotheses: &[Term], goal: &Term) -> Sequent {
    let mut all: Vec<Term> = unknowns.iter().map(|own| own.definition(guess)).collect();
    let written = |term: &Term| written_out(term, unknowns, guess);
    // An application is well defined only in the domain, which its formula no longer shows.
    for hypothesis in hypotheses {
        let new = written(hypothesis);
        all.extend((new != *hypothesis).then(|| written(&wd::condition(hypothesis))));
        all.push(new);
    }
    all.push(written(&wd::condition(goal)));
    Sequent::new(all, written(goal))
}

impl Unknown {
    fn definition(&self, guess: usize) -> Term {
        let x = Term::fresh("x", Type::Int);
        let value = match self.name.ty().member() {
            Some(Type::Int) if guess == 0 => self.domain.clone(),
            Some(Type::Int) => {
                let first = Term::app(Op::UpTo, [Term::int(0), Term::int(guess * guess - 1)]);
                Term::binary(Op::Diff, &self.domain, &first)
            }
            _ => {
                let pair = Term::binary(Op::Maplet, &x, &image(&x, guess));
                let bodies = [Term::binary(Op::In, &x, &self.domain), pair];
                Term::bind(Binder::Comprehension, &[x], &bodies)
            }
        };
        Term::binary(Op::Eq, &self.name, &value)
    }
}

fn image(x: &Term, guess: usize) -> Term {
    match guess {
        0 => x.clone(),
        1 => Term::binary(Op::Add, x, &Term::int(1)),
        _ => Term::binary(Op::Mul, &Term::int(2), x),
    }
}

/// The term with formulas for the applications under binders, and a `∀` for `S ⊆ a‥b` there.
fn written_out(term: &Term, unknowns: &[Unknown], guess: usize) -> Term {
    let is_guessed = |name: &Term| unknowns.iter().any(|own| own.name == *name);
    let new = term.map_children(|child| written_out(child, unknowns, guess));
    match new.as_app() {
        _ if term.is_closed() => new,
        Some((Op::Apply, [function, x])) if is_guessed(function) => image(x, guess),
        Some((Op::SubsetEq, [set, range])) if is_guessed(set) && range.is(Op::UpTo) => {
            let x = Term::fresh("x", Type::Int);
            let within = [set, range].map(|own| Term::binary(Op::In, &x, own));
            Term::forall(&[x], Term::app(Op::Implies, within))
        }
        _ => new,
    }
}
