//! Total functions on `ℕ` that are given by recursion, cut down to their first values.
//!
//! Such a prefix extends to a whole function if each step is well defined and stays in the range,
//! which becomes a hypothesis. Whatever only applies the function, and is well defined for the
//! prefix, has the same value for the whole.

use ebrust_kernel::{Binder, Op, Sequent, Term, Type, wd};

use super::{Rule, applications, occurs};

/// The last argument of the first prefix that is tried, and the most for the second.
const SHORT: i64 = 8;
const LONGEST: i64 = 120;

/// `function ∈ domain → range`, and `∀k·k ≥ start ⇒ function(k + ahead) = value`.
struct Recursion {
    function: Term,
    domain: Term,
    range: Term,
    /// The least member of the domain.
    low: i64,
    k: Term,
    start: i64,
    ahead: i64,
    value: Term,
    /// The places of the two hypotheses.
    places: [usize; 2],
}

/// Sequents about ever longer prefixes, each with the functions that were cut.
pub(super) fn prefixes(hypotheses: &[Term], goal: &Term) -> Vec<(Sequent, Vec<Term>)> {
    let mut all: Vec<Recursion> = Vec::new();
    for at in 0..hypotheses.len() {
        let own = recursion(hypotheses, at);
        all.extend(own.filter(|own| all.iter().all(|other| other.function != own.function)));
    }
    if all.is_empty() {
        return Vec::new();
    }
    let mut last = 3 * SHORT;
    for term in hypotheses.iter().chain([goal]) {
        term.walk(&mut |part| {
            if let Some((Op::Apply, [_, x])) = part.as_app() {
                last = last.max(number(x).unwrap_or(0).min(LONGEST));
            }
        });
    }
    let functions: Vec<Term> = all.iter().map(|own| own.function.clone()).collect();
    let own = |last| Some((cut(&all, hypotheses, goal, last)?, functions.clone()));
    [SHORT, last].into_iter().filter_map(own).collect()
}

fn cut(all: &[Recursion], hypotheses: &[Term], goal: &Term, last: i64) -> Option<Sequent> {
    let mut new = Vec::new();
    for (at, own) in all.iter().enumerate() {
        new.extend(own.prefix(last)?);
        new.push(own.extends(all, at)?);
    }
    let is_other = |at: &usize| all.iter().all(|own| !own.places.contains(at));
    let others = (0..hypotheses.len()).filter(is_other).map(|at| &hypotheses[at]);
    for predicate in others {
        let own = only_applied(predicate, all)?;
        new.extend(mentions(&own, all).then(|| wd::condition(&own)));
        new.push(own);
    }
    let defined = without_premises(&only_applied(&wd::condition(goal), all)?, all);
    new.extend([wd::condition(&defined), defined]);
    Some(Sequent::new(new, guarded(&only_applied(goal, all)?)))
}

fn recursion(hypotheses: &[Term], at: usize) -> Option<Recursion> {
    let Rule { variables, conditions, claim } = Rule::of(&hypotheses[at])?;
    let [k] = &variables[..] else { return None };
    let starts = conditions.iter().map(|condition| least(k, condition));
    let start = starts.collect::<Option<Vec<i64>>>()?.into_iter().max()?;
    let ways = applications(&claim).into_iter().filter_map(|[function, argument, value]| {
        let (typing, domain, range) = hypotheses.iter().enumerate().find_map(|(at, own)| {
            let (Op::In, [name, set]) = own.as_app()? else { return None };
            let (Op::TotalFun, [domain, range]) = set.as_app()? else { return None };
            (name == function && first_of(domain).is_some()).then_some((at, domain, range))
        })?;
        let [function, domain, range, k, value] =
            [function, domain, range, k, value].map(Term::clone);
        let (low, ahead, places) = (first_of(&domain)?, offset(&k, argument)?, [typing, at]);
        Some(Recursion { function, domain, range, low, k, start, ahead, value, places })
    });
    ways.max_by_key(|own| own.ahead)
}

impl Recursion {
    /// Its two hypotheses, for the arguments up to `last`. The step must give all later values.
    fn prefix(&self, last: i64) -> Option<[Term; 3]> {
        (self.low..=last + 1).contains(&(self.start + self.ahead)).then_some(())?;
        let span = |low: i64, high: i64| Term::app(Op::UpTo, [Term::int(low), Term::int(high)]);
        let functions = Term::binary(Op::TotalFun, &span(self.low, last), &self.range);
        let argument = Term::binary(Op::Add, &self.k, &Term::int(self.ahead));
        let image = Term::binary(Op::Apply, &self.function, &argument);
        let within = Term::binary(Op::In, &self.k, &span(self.start, last - self.ahead));
        let step = Term::app(Op::Implies, [within, Term::binary(Op::Eq, &image, &self.value)]);
        let step = Term::forall(std::slice::from_ref(&self.k), step);
        Some([Term::binary(Op::In, &self.function, &functions), wd::condition(&step), step])
    }

    fn stays_in(&self, set: &Term) -> Term {
        let image = Term::binary(Op::Apply, &self.function, &self.k);
        let sides =
            [(&self.k, &self.domain), (&image, set)].map(|(x, s)| Term::binary(Op::In, x, s));
        Term::forall(std::slice::from_ref(&self.k), Term::app(Op::Implies, sides))
    }

    /// That each step has a value in the range, whatever the values before it are.
    ///
    /// A step may read smaller arguments, and the same one of the functions before it in `all`.
    fn extends(&self, all: &[Recursion], place: usize) -> Option<Term> {
        let mut variables = vec![self.k.clone()];
        let mut conditions = vec![Term::binary(Op::Ge, &self.k, &Term::int(self.start))];
        let mut earlier: Vec<(Term, Term)> = Vec::new();
        self.value.walk(&mut |part| {
            let Some((Op::Apply, [function, argument])) = part.as_app() else { return };
            let Some(at) = all.iter().position(|own| own.function == *function) else { return };
            let is_earlier =
                |by: i64| (by, at) < (self.ahead, place) && self.start + by >= all[at].low;
            if offset(&self.k, argument).is_some_and(is_earlier)
                && earlier.iter().all(|own| own.0 != *part)
            {
                let variable = Term::fresh("v", part.ty().clone());
                conditions.push(Term::binary(Op::In, &variable, &all[at].range));
                variables.push(variable.clone());
                earlier.push((part.clone(), variable));
            }
        });
        let value =
            self.value.replace(&|part| Some(earlier.iter().find(|own| own.0 == *part)?.1.clone()));
        let fits = (!self.range.is_type()).then(|| Term::binary(Op::In, &value, &self.range));
        let claim = Term::and(wd::condition(&value).conjuncts().into_iter().chain(fits));
        let each = |part| {
            Term::forall(&variables, Term::app(Op::Implies, [Term::and(conditions.clone()), part]))
        };
        let lemma = Term::and(claim.conjuncts().into_iter().map(each));
        (!mentions(&value, all) && !mentions(&self.range, all)).then_some(lemma)
    }
}

/// The predicate with what it says of a whole function worked out, if it then only applies them.
fn only_applied(predicate: &Term, all: &[Recursion]) -> Option<Term> {
    let of = |name: &Term| all.iter().find(|own| own.function == *name);
    let known = predicate.replace(&|part| match part.as_app()? {
        (Op::Dom, [name]) => Some(of(name)?.domain.clone()),
        (Op::In, [name, set])
            if set.is(Op::PartialFun) && set.children().iter().all(Term::is_type) =>
        {
            of(name).map(|_| Term::truth(true))
        }
        (Op::In, [name, set]) if let Some((Op::TotalFun, [from, to])) = set.as_app() => {
            Some(of(name).filter(|own| own.domain == *from)?.stays_in(to))
        }
        (Op::SubsetEq, [images, set]) if let Some((Op::Ran, [name])) = images.as_app() => {
            Some(of(name)?.stays_in(set))
        }
        _ => None,
    });
    let is_misused = |part: &Term| {
        let operands = part.children().iter().skip(usize::from(part.is(Op::Apply)));
        operands.into_iter().any(|operand| of(operand).is_some())
    };
    (!known.any(&mut |part| is_misused(part))).then_some(known)
}

/// A stronger condition, without the premises that apply the functions.
fn without_premises(condition: &Term, all: &[Recursion]) -> Term {
    match condition.as_app() {
        Some((Op::And, parts)) => Term::and(parts.iter().map(|part| without_premises(part, all))),
        Some((Op::Implies, [premises, rest])) => {
            let kept = premises.conjuncts().into_iter().filter(|own| !mentions(own, all));
            Term::app(Op::Implies, [Term::and(kept), without_premises(rest, all)])
        }
        _ if condition.binder() == Some(Binder::Forall) => {
            let (variables, body) = condition.open();
            Term::forall(&variables, without_premises(&body[0], all))
        }
        _ => condition.clone(),
    }
}

/// A goal that is false only where a well-defined part of this one is.
fn guarded(goal: &Term) -> Term {
    let given = |premise: Term, rest: Term| Term::app(Op::Implies, [premise, rest]);
    match goal.as_app() {
        Some((Op::And, parts)) => Term::and(parts.iter().map(guarded)),
        Some((Op::Implies, [premise, rest])) => {
            given(Term::and([wd::condition(premise), premise.clone()]), guarded(rest))
        }
        _ if goal.binder() == Some(Binder::Forall) => {
            let (variables, body) = goal.open();
            Term::forall(&variables, guarded(&body[0]))
        }
        _ => given(wd::condition(goal), goal.clone()),
    }
}

fn mentions(term: &Term, all: &[Recursion]) -> bool {
    all.iter().any(|own| occurs(&own.function, term))
}

/// A literal that is small enough for sums of a few.
fn number(term: &Term) -> Option<i64> {
    i32::try_from(term.as_int()?).ok().map(i64::from)
}

fn first_of(set: &Term) -> Option<i64> {
    (set.is(Op::Naturals) || set.is(Op::Naturals1)).then(|| set.is(Op::Naturals1).into())
}

/// The `n` for which the condition says `k ≥ n`.
fn least(k: &Term, condition: &Term) -> Option<i64> {
    match condition.as_app()? {
        (Op::In, [own, set]) if own == k => first_of(set),
        (Op::Ge, [own, n]) | (Op::Le, [n, own]) if own == k => number(n),
        (Op::Gt, [own, n]) | (Op::Lt, [n, own]) if own == k => Some(number(n)? + 1),
        _ => None,
    }
}

/// The `n` for which the term is `k + n`.
fn offset(k: &Term, term: &Term) -> Option<i64> {
    match term.as_app() {
        _ if term == k && *k.ty() == Type::Int => Some(0),
        Some((Op::Add, [own, n] | [n, own])) if own == k => number(n),
        Some((Op::Sub, [own, n])) if own == k => Some(-number(n)?),
        Some((Op::Apply, [next, own])) if own == k && next.is(Op::Succ) => Some(1),
        _ => None,
    }
}
