//! Where the values of a variable can come from, read off the form of a predicate.
//!
//! A source need only include every solution, since each conjunct is tested anyway. Names that the
//! environment gives no value are taken to hold small, finite sets.

use ebrust_kernel::eval::{self, Env};
use ebrust_kernel::{Binder, Op, Term, Type};

use super::is_ready;

/// The size that is assumed of a set that depends on the state.
const USUAL: f64 = 16.0;
/// The evaluator's steps for counting a constant set.
const COUNTING: u64 = 20_000;
/// Through how many other variables a bound is followed.
const LONGEST_CHAIN: usize = 3;

/// Every solution has `pattern ∈ set`. Each leaf of the pattern is an open variable or has none.
pub struct Source {
    pub pattern: Term,
    pub set: Term,
    /// An estimate of how many values it gives.
    pub size: f64,
    /// The conjunct that says just this, and so needs no test.
    pub origin: Option<usize>,
    /// If it is given, the source serves only where this is true.
    pub proviso: Option<Term>,
}

/// Conjuncts, and the variables of theirs that have no value yet.
#[derive(Clone, Copy)]
pub struct Problem<'a> {
    pub open: &'a [Term],
    pub conjuncts: &'a [Term],
    pub env: &'a Env,
}

/// The conjuncts of a predicate, with membership of a product or an intersection taken apart.
pub fn split(predicate: &Term, truth: bool) -> Vec<Term> {
    let within = |member: &Term, set: &Term| split(&Term::binary(Op::In, member, set), true);
    let parts = |conjunct: Term| match conjunct.as_app() {
        Some((Op::In, [member, set])) if !is_partial(&conjunct) => {
            match (member.as_app(), set.as_app()) {
                _ if set.is_type() => Vec::new(),
                (Some((Op::Maplet, [x, y])), Some((Op::Product, [a, b]))) => {
                    [within(x, a), within(y, b)].concat()
                }
                (_, Some((Op::Inter, sets))) => {
                    sets.iter().flat_map(|s| within(member, s)).collect()
                }
                (_, Some((Op::Diff, [a, b]))) => {
                    [within(member, a), vec![Term::binary(Op::NotIn, member, b)]].concat()
                }
                _ => vec![conjunct],
            }
        }
        _ => vec![conjunct],
    };
    predicate.conjuncts_for(truth).into_iter().flat_map(parts).collect()
}

/// Whether it has an operator that can be ill defined.
pub fn is_partial(term: &Term) -> bool {
    term.any(&mut |part| part.is_partial())
}

/// The variables that nothing limits to finitely many values, once those before them are limited.
pub fn endless(variables: &[Term], predicate: &Term, env: &Env) -> Vec<Term> {
    let (conjuncts, mut open) = (split(predicate, true), variables.to_vec());
    let mut endless = Vec::new();
    while !open.is_empty() {
        let problem = Problem { open: &open, conjuncts: &conjuncts, env };
        let settled = match problem.best(conjuncts.len()) {
            Some(source) => source.pattern,
            None => endless.push_mut(problem.freest().clone()).clone(),
        };
        open.retain(|x| !settled.leaves().contains(&x));
    }
    endless
}

/// An estimate of the number of members. `None` if they may be infinitely many.
pub fn size(set: &Term, env: &Env) -> Option<f64> {
    if is_ready(set, env) {
        let mut env = env.clone();
        env.set_budget(COUNTING);
        match eval::value(&Term::unary(Op::Card, set), &env) {
            Ok(count) => return Some(count.as_int()?.to_f64().value()),
            Err(stuck) if stuck.is_ill_defined() || set.children().is_empty() => return None,
            Err(_) => {}
        }
    }
    let of = |set: &Term| size(set, env);
    let product = |sets: &[Term]| sets.iter().map(of).product::<Option<f64>>();
    match set.as_app() {
        Some((Op::Enum, members)) => Some(members.len() as f64),
        Some((Op::Union | Op::Override, sets)) => sets.iter().map(of).sum(),
        Some((Op::Inter, sets)) => sets.iter().filter_map(of).reduce(f64::min),
        Some((Op::Diff | Op::RanRes | Op::RanSub | Op::Dom | Op::Ran | Op::Converse, [a, ..]))
        | Some((Op::DomSub, [_, a]) | (Op::UnionAll | Op::InterAll, [a])) => of(a),
        Some((Op::DomRes, [a, b]) | (Op::Image | Op::Backward, [b, a]) | (Op::Forward, [a, b])) => {
            of(b).or_else(|| of(a))
        }
        Some((Op::Product | Op::DirectProduct | Op::Parallel, sets)) => product(sets),
        Some((Op::Pow | Op::Pow1, [base])) => Some(of(base)?.exp2()),
        Some((op, sides @ [from, to])) if let Some(arrow) = op.arrow() => match arrow.functional {
            true => Some((of(to)? + 1.0).powf(of(from)?)),
            false => Some(product(sides)?.exp2()),
        },
        Some((_, [])) => None,
        None if set.binder().is_some() => {
            let (variables, bodies) = set.open();
            endless(&variables, &bodies[0], env).is_empty().then_some(USUAL)
        }
        _ => Some(USUAL),
    }
}

impl Problem<'_> {
    pub fn is_ready(&self, term: &Term) -> bool {
        !term.any(&mut |part| part.as_free().is_some() && self.open.contains(part))
    }

    /// The smallest source that the first so many conjuncts give, or else a whole type.
    pub fn best(&self, usable: usize) -> Option<Source> {
        let own = Problem { conjuncts: &self.conjuncts[..usable], ..*self };
        let direct = (0..usable).filter_map(|at| own.direct(at));
        let bounded = self.open.iter().filter_map(|x| {
            let (low, high) = (own.bound(x, false, 0)?, own.bound(x, true, 0)?);
            self.source(x, Term::binary(Op::UpTo, &low, &high))
        });
        let smallest = |all: Vec<Source>| all.into_iter().min_by(|a, b| a.size.total_cmp(&b.size));
        let mut found = Vec::from_iter(smallest(direct.chain(bounded).collect()));
        if found.first().is_none_or(|source| source.size > USUAL) {
            found.extend((0..usable).find_map(|at| self.by_cases(at)));
            let finite = self.open.iter().filter(|x| x.ty().is_finite());
            found.extend(finite.filter_map(|x| self.source(x, Term::all_of(x.ty()))));
        }
        smallest(found)
    }

    /// The variable to choose first where none has a source. Others are likely to depend on it.
    pub fn freest(&self) -> &Term {
        let rank = |x: &&Term| {
            let own = self.conjuncts.iter().filter(|own| own.children().first() == Some(x));
            let is_defined = own.clone().any(|own| own.is(Op::Eq));
            let waits =
                own.clone().any(|own| !own.children()[1..].iter().all(|set| self.is_ready(set)));
            (is_defined, *x.ty() != Type::Int, waits)
        };
        self.open.iter().min_by_key(rank).expect("some variable is open")
    }

    fn source(&self, pattern: &Term, set: Term) -> Option<Source> {
        let leaves = pattern.leaves();
        let known = leaves.iter().filter(|leaf| self.is_ready(leaf)).count();
        let open = leaves.iter().filter(|leaf| self.open.contains(leaf)).count();
        (open > 0 && known + open == leaves.len() && self.is_ready(&set)).then_some(())?;
        let size = size(&set, self.env)?.powf(open as f64 / leaves.len() as f64);
        Some(Source { pattern: pattern.clone(), set, size, origin: None, proviso: None })
    }

    fn direct(&self, at: usize) -> Option<Source> {
        let only = |value: &Term| Term::unary(Op::Enum, value);
        let exact = |source: Source| Source { origin: Some(at), ..source };
        match self.conjuncts[at].as_app()? {
            (Op::In, [pattern, set]) => self.source(pattern, set.clone()).map(exact),
            (Op::Eq, [a, b]) => {
                let (pattern, value) = if self.is_ready(a) { (b, a) } else { (a, b) };
                self.source(pattern, only(value)).map(exact).or_else(|| self.part(pattern, value))
            }
            (Op::SubsetEq | Op::Subset, [part, whole]) => self.part(part, whole),
            (Op::Partition, [whole, parts @ ..]) if self.open.contains(whole) => {
                self.source(whole, only(&Term::chain(Op::Union, parts.to_vec())?))
            }
            (Op::Partition, [whole, parts @ ..]) => parts.iter().find_map(|p| self.part(p, whole)),
            _ => None,
        }
    }

    /// From `part ⊆ whole`.
    fn part(&self, part: &Term, whole: &Term) -> Option<Source> {
        part.ty().member().filter(|_| !is_partial(part))?;
        match part.as_app() {
            Some((Op::Enum, members)) => members.iter().find_map(|x| self.source(x, whole.clone())),
            Some((Op::Union, parts)) => parts.iter().find_map(|part| self.part(part, whole)),
            _ => self.source(part, Term::unary(Op::Pow, whole)),
        }
    }

    /// The solutions of each case of the disjunction, the existential or the implications at `at`.
    fn by_cases(&self, at: usize) -> Option<Source> {
        let conjunct = &self.conjuncts[at];
        let is_case = |own: &&Term| own.is(Op::Implies) && self.is_ready(&own.children()[0]);
        let (mut hidden, mut proviso) = (Vec::new(), None);
        let mut cases = match conjunct.as_app() {
            Some((Op::Or, cases)) => cases.to_vec(),
            _ if is_case(&conjunct) => {
                let later = self.conjuncts[at..].iter();
                let later = later.take_while(|own| is_case(own) || !is_partial(own));
                let first = self.mentioned(conjunct);
                let alike = |own: &&Term| is_partial(own) || self.mentioned(own) == first;
                let cases = later.filter(is_case).filter(alike).map(Term::children);
                proviso = Some(Term::or(cases.clone().map(|sides| sides[0].clone())));
                cases.map(|sides| Term::and(sides.to_vec())).collect()
            }
            None if conjunct.binder() == Some(Binder::Exists) => {
                let bodies;
                (hidden, bodies) = conjunct.open();
                bodies
            }
            _ => return None,
        };
        let variables = self.mentioned(&Term::or(cases.clone()));
        if variables.iter().all(|x| x.ty().is_finite()) {
            cases.extend(proviso.take().map(|some| !&some));
        }
        let pattern = variables.iter().cloned().reduce(|a, b| Term::binary(Op::Maplet, &a, &b))?;
        let applies = |own: &&Term| {
            let is_plain = !own.is(Op::Or) && !own.is(Op::Implies) && own.binder().is_none();
            is_plain && self.mentioned(own).iter().all(|x| variables.contains(x))
        };
        let before: Vec<Term> = self.conjuncts[..at].iter().filter(applies).cloned().collect();
        let bound = [variables.clone(), hidden].concat();
        let solutions = cases.into_iter().map(|case| {
            let condition = Term::and(before.iter().cloned().chain([case]));
            Term::bind(Binder::Comprehension, &bound, &[condition, pattern.clone()])
        });
        let source = self.source(&pattern, Term::chain(Op::Union, solutions)?)?;
        Some(Source { size: USUAL, proviso, ..source })
    }

    fn mentioned(&self, term: &Term) -> Vec<Term> {
        self.open.iter().filter(|x| term.any(&mut |part| part == *x)).cloned().collect()
    }

    /// A term with no open variable that is at least `term` if `is_upper`, and otherwise at most.
    pub fn bound(&self, term: &Term, is_upper: bool, depth: usize) -> Option<Term> {
        let of = |term: &Term, is_upper| self.bound(term, is_upper, depth);
        match term.as_app() {
            _ if *term.ty() != Type::Int => None,
            _ if self.is_ready(term) => Some(term.clone()),
            Some((Op::Add, parts)) => Some(Term::app(
                Op::Add,
                parts.iter().map(|x| of(x, is_upper)).collect::<Option<Vec<_>>>()?,
            )),
            Some((Op::Sub, [a, b])) => {
                Some(Term::binary(Op::Sub, &of(a, is_upper)?, &of(b, !is_upper)?))
            }
            Some((Op::Neg, [a])) => Some(Term::unary(Op::Neg, &of(a, !is_upper)?)),
            Some((Op::Mul, [k, a] | [a, k])) if is_positive(k) => {
                Some(Term::binary(Op::Mul, k, &of(a, is_upper)?))
            }
            None if depth < LONGEST_CHAIN && self.open.contains(term) => {
                let orders = self.conjuncts.iter().flat_map(orders);
                let limits = orders.filter_map(|(low, high)| {
                    let (own, other) = if is_upper { (low, high) } else { (high, low) };
                    let limit = isolated(term, &own, other, is_upper)?;
                    let is_circular = limit.any(&mut |part| part == term);
                    (!is_circular).then(|| self.bound(&limit, is_upper, depth + 1))?
                });
                let mut limits: Vec<Term> = limits.collect();
                let tightest = if is_upper { Op::Min } else { Op::Max };
                match limits.len() {
                    0 | 1 => limits.pop(),
                    _ => Some(Term::unary(tightest, &Term::app(Op::Enum, limits))),
                }
            }
            _ => None,
        }
    }
}

fn is_positive(term: &Term) -> bool {
    term.as_int().is_some_and(|number| *number > 0.into())
}

/// The pairs `a`, `b` for which a conjunct says that `a ≤ b`.
fn orders(conjunct: &Term) -> Vec<(Term, Term)> {
    let pair = |a: &Term, b: &Term| (a.clone(), b.clone());
    match conjunct.as_app() {
        Some((Op::Le, [a, b]) | (Op::Ge, [b, a])) => vec![pair(a, b)],
        Some((Op::Lt, [a, b]) | (Op::Gt, [b, a])) => {
            vec![pair(a, &Term::binary(Op::Sub, b, &Term::int(1)))]
        }
        Some((Op::Eq, [a, b])) if *a.ty() == Type::Int => vec![pair(a, b), pair(b, a)],
        Some((Op::In, [x, set])) => match set.as_app() {
            Some((Op::Naturals, _)) => vec![pair(&Term::int(0), x)],
            Some((Op::Naturals1, _)) => vec![pair(&Term::int(1), x)],
            Some((Op::UpTo, [low, high])) => vec![pair(low, x), pair(x, high)],
            _ => Vec::new(),
        },
        _ => Vec::new(),
    }
}

/// A limit for `x`, given that `own ≤ limit` if `is_upper`, and otherwise `own ≥ limit`.
fn isolated(x: &Term, own: &Term, limit: Term, is_upper: bool) -> Option<Term> {
    let has = |term: &Term| term.any(&mut |part| part == x);
    match own.as_app() {
        _ if own == x => Some(limit),
        Some((Op::Add, parts)) => {
            let mut rest = parts.to_vec();
            let own = rest.remove(parts.iter().position(has)?);
            isolated(x, &own, Term::binary(Op::Sub, &limit, &Term::chain(Op::Add, rest)?), is_upper)
        }
        Some((Op::Sub, [a, b])) => isolated(x, a, Term::binary(Op::Add, &limit, b), is_upper),
        // Rounding towards zero loses no integer.
        Some((Op::Mul, [k, a] | [a, k])) if is_positive(k) => {
            isolated(x, a, Term::binary(Op::Div, &limit, k), is_upper)
        }
        // No integer exceeds its square.
        Some((Op::Mul, [a, b])) if a == b && is_upper => isolated(x, a, limit, true),
        _ => None,
    }
}
