//! Lemmas on `finite`, `card`, `min`, `max` and `^`, as well-defined Event-B predicates, so that
//! the evaluator can test them.

use ebrust_kernel::{Binder, Op, Term, Type};

/// A claim for all values of `variables`, to be used wherever the terms of `trigger` occur.
pub(crate) struct Schema {
    pub variables: Vec<Term>,
    pub trigger: Vec<Term>,
    pub claim: Term,
}

impl Schema {
    /// The claim for particular values of the variables.
    pub fn at(&self, values: &[&Term]) -> Term {
        let position = |term: &Term| self.variables.iter().position(|variable| variable == term);
        self.claim.replace(&|term| Some(values[position(term)?].clone()))
    }
}

fn op1(op: Op, a: &Term) -> Term {
    Term::unary(op, a)
}

fn op2(a: &Term, op: Op, b: &Term) -> Term {
    Term::binary(op, a, b)
}

fn finite(set: &Term) -> Term {
    op1(Op::Finite, set)
}

fn card(set: &Term) -> Term {
    op1(Op::Card, set)
}

fn when<const N: usize>(premises: [Term; N], conclusion: Term) -> Term {
    op2(&Term::and(premises), Op::Implies, &conclusion)
}

fn is_empty(set: &Term) -> Term {
    op2(set, Op::Eq, &Term::generic(Op::Empty, set.ty()))
}

fn is_function(relation: &Term) -> Term {
    let (source, target) = relation.ty().source_and_target().expect("a relation");
    op2(relation, Op::In, &op2(&Term::all_of(source), Op::PartialFun, &Term::all_of(target)))
}

fn is_injective(relation: &Term) -> Term {
    is_function(&op1(Op::Converse, relation))
}

/// `small` is finite and no larger than `large`, if that is finite.
fn at_most(small: &Term, large: &Term) -> Term {
    when([finite(large)], Term::and([finite(small), op2(&card(small), Op::Le, &card(large))]))
}

fn compare(term: &Term, op: Op, number: i32) -> Term {
    op2(term, op, &Term::int(number))
}

/// When an operator's result is finite. An associative operator has two operands here.
pub(crate) fn finiteness(set: &Term) -> Vec<Term> {
    let own = finite(set);
    let from = |part: &Term| when([finite(part)], own.clone());
    let from_both = |a: &Term, b: &Term| when([finite(a), finite(b)], own.clone());
    let exactly = |condition: Term| op2(&own, Op::Iff, &condition);
    let Some((op, operands)) = set.as_app() else { return finiteness_of_binder(set) };
    match (op, operands) {
        (Op::Empty | Op::Enum | Op::UpTo | Op::Bools, _) => vec![own],
        (Op::Integers | Op::Naturals | Op::Naturals1 | Op::Succ | Op::Pred, _) => vec![!&own],
        (Op::Union, [a, b]) => vec![exactly(Term::and([finite(a), finite(b)]))],
        (Op::Inter, [a, b]) => vec![from(a), from(b)],
        (Op::Diff, [a, b]) => vec![from(a), when([own.clone(), finite(b)], finite(a))],
        (Op::Pow | Op::Pow1 | Op::Converse, [a]) => vec![exactly(finite(a))],
        (Op::Product, [a, b]) => {
            vec![exactly(Term::or([is_empty(a), is_empty(b), Term::and([finite(a), finite(b)])]))]
        }
        (Op::Dom, [r]) => vec![from(r), when([own.clone(), is_function(r)], finite(r))],
        (Op::Ran, [r]) => vec![from(r), when([own.clone(), is_injective(r)], finite(r))],
        (Op::Image, [r, s]) => {
            vec![from(&op1(Op::Ran, r)), when([finite(s), is_function(r)], own.clone())]
        }
        (Op::DomRes, [s, r]) => vec![from(r), when([finite(s), is_function(r)], own.clone())],
        (Op::DomSub, [_, r]) | (Op::RanRes | Op::RanSub, [r, _]) => vec![from(r)],
        (Op::Forward, [r, s]) | (Op::Backward, [s, r]) => {
            vec![from_both(r, s), when([finite(r), is_function(s)], own.clone())]
        }
        (Op::Override | Op::DirectProduct | Op::Parallel, [a, b]) => vec![from_both(a, b)],
        (Op::UnionAll | Op::InterAll, [family]) => {
            let member = Term::fresh("s", set.ty().clone());
            let (inside, small) = (op2(&member, Op::In, family), finite(&member));
            match op {
                Op::UnionAll => {
                    let all = Term::forall(&[member], when([inside], small));
                    vec![when([finite(family), all], own)]
                }
                _ => vec![when([Term::exists(&[member], Term::and([inside, small]))], own)],
            }
        }
        (_, [a, b]) if op.arrow().is_some() => vec![from_both(a, b)],
        _ => Vec::new(),
    }
}

/// The values that a binder's variables take, as a set of tuples.
fn range_of(binder: &Term) -> Term {
    let (names, bodies) = binder.open();
    let tuple =
        names[1..].iter().fold(names[0].clone(), |tuple, name| op2(&tuple, Op::Maplet, name));
    match bodies[0].as_app() {
        Some((Op::In, [x, set])) if *x == tuple && !set.any(&mut |t| names.contains(t)) => {
            set.clone()
        }
        _ => Term::bind(Binder::Comprehension, &names, &[bodies[0].clone(), tuple]),
    }
}

/// The sets that a binder's predicate confines each of its variables to, if it confines them all.
fn confines(binder: &Term) -> Option<Vec<Term>> {
    let (names, bodies) = binder.open();
    let (mut loose, mut sets) = (names.clone(), Vec::new());
    // A later conjunct is defined only where the earlier ones hold, so its set must be total.
    let usable = |set: &Term| {
        !set.any(&mut |t| names.contains(t)) && ebrust_kernel::wd::condition(set).is(Op::Truth)
    };
    let (mut lows, mut highs) = (Vec::new(), Vec::new());
    for conjunct in bodies[0].conjuncts() {
        let before = loose.len();
        match conjunct.as_app() {
            Some((Op::In, [x, set])) if set.is(Op::Naturals) || set.is(Op::Naturals1) => {
                lows.push(x.clone())
            }
            Some((Op::In, [pattern, set])) if usable(set) => {
                let leaves = pattern.leaves();
                loose.retain(|name| !leaves.contains(&name));
                sets.extend((loose.len() < before).then(|| set.clone()));
            }
            Some((Op::Le | Op::Lt, [a, b]) | (Op::Ge | Op::Gt, [b, a])) => {
                lows.extend(usable(a).then(|| b.clone()));
                highs.extend(usable(b).then(|| a.clone()));
            }
            _ => {}
        }
    }
    loose.iter().all(|name| lows.contains(name) && highs.contains(name)).then_some(sets)
}

fn finiteness_of_binder(set: &Term) -> Vec<Term> {
    if set.binder() != Some(Binder::Comprehension) {
        return Vec::new();
    }
    let range = range_of(set);
    let mut lemmas = Vec::new();
    lemmas.extend((range != *set).then(|| when([finite(&range)], finite(set))));
    lemmas
        .extend(confines(set).map(|sets| when([Term::and(sets.iter().map(finite))], finite(set))));
    lemmas
}

/// The cardinality of an operator's result. An associative operator has two operands here.
pub(crate) fn cardinality(set: &Term) -> Vec<Term> {
    let is = |value: Term| op2(&card(set), Op::Eq, &value);
    let like = |other: &Term| Term::and([finite(set), is(card(other))]);
    let Some((op, operands)) = set.as_app() else {
        let range = (set.binder() == Some(Binder::Comprehension)).then(|| range_of(set));
        return match range.filter(|range| range != set) {
            Some(range) if set.is_lambda() => {
                vec![when([finite(&range)], like(&range))]
            }
            Some(range) => vec![at_most(set, &range)],
            None => Vec::new(),
        };
    };
    match (op, operands) {
        (Op::Empty, _) => vec![is(Term::int(0))],
        (Op::Bools, _) => vec![is(Term::int(2))],
        (Op::Enum, _) => vec![op2(&card(set), Op::Le, &Term::int(operands.len()))],
        (Op::UpTo, [low, high]) => vec![
            when(
                [op2(low, Op::Le, high)],
                is(op2(&op2(high, Op::Sub, low), Op::Add, &Term::int(1))),
            ),
            when([op2(high, Op::Lt, low)], is(Term::int(0))),
        ],
        (Op::Union, [a, b]) => {
            let sum = op2(&card(a), Op::Add, &card(b));
            vec![when([finite(a), finite(b)], is(op2(&sum, Op::Sub, &card(&op2(a, Op::Inter, b)))))]
        }
        (Op::Diff, [a, b]) => {
            vec![when([finite(a)], is(op2(&card(a), Op::Sub, &card(&op2(a, Op::Inter, b)))))]
        }
        (Op::Inter, [a, b]) => vec![
            at_most(set, a),
            at_most(set, b),
            when([finite(a), op2(a, Op::SubsetEq, b)], like(a)),
            when([finite(b), op2(b, Op::SubsetEq, a)], like(b)),
        ],
        (Op::Product, [a, b]) => {
            vec![when([finite(a), finite(b)], is(op2(&card(a), Op::Mul, &card(b))))]
        }
        (Op::Pow, [a]) => vec![when([finite(a)], is(op2(&Term::int(2), Op::Power, &card(a))))],
        (Op::Converse, [r]) => vec![when([finite(r)], like(r))],
        (Op::Dom, [r]) => vec![at_most(set, r), when([finite(r), is_function(r)], like(r))],
        (Op::Ran, [r]) => vec![at_most(set, r), when([finite(r), is_injective(r)], like(r))],
        (Op::Image, [r, s]) => {
            let covered = op2(s, Op::SubsetEq, &op1(Op::Dom, r));
            let equal = when([finite(s), covered, is_injective(r)], like(s));
            vec![when([is_function(r)], Term::and([at_most(set, s), equal]))]
        }
        (Op::DomRes | Op::DomSub, [_, r]) | (Op::RanRes | Op::RanSub, [r, _]) => {
            vec![at_most(set, r)]
        }
        _ => Vec::new(),
    }
}

/// What follows from `a ⊆ b`.
pub(crate) fn of_subset(a: &Term, b: &Term) -> Vec<Term> {
    vec![when([finite(b)], finite(a)), at_most(a, b)]
}

/// What follows from `partition(whole, parts…)`.
pub(crate) fn of_partition(whole: &Term, parts: &[Term]) -> Vec<Term> {
    let single = |part: &Term| matches!(part.as_app(), Some((Op::Enum, [_])));
    let size = |part: &Term| if single(part) { Term::int(1) } else { card(part) };
    let sum = Term::chain(Op::Add, parts.iter().map(size)).unwrap_or_else(|| Term::int(0));
    let all_finite = Term::and(parts.iter().filter(|part| !part.is(Op::Enum)).map(finite));
    vec![
        op2(&finite(whole), Op::Iff, &all_finite),
        when([finite(whole)], op2(&card(whole), Op::Eq, &sum)),
    ]
}

/// What follows from `r ∈ source ↔ target`, for any of the arrows.
pub(crate) fn of_arrow(r: &Term, op: Op, source: &Term, target: &Term) -> Vec<Term> {
    let arrow = op.arrow().unwrap_or_default();
    let mut lemmas = vec![when([finite(source), finite(target)], finite(r))];
    let ends = [
        (source, Op::Dom, arrow.functional, arrow.total),
        (target, Op::Ran, arrow.injective, arrow.surjective),
    ];
    for (end, projection, unique, covered) in ends {
        lemmas.push(when([finite(end)], finite(&op1(projection, r))));
        if unique {
            lemmas.extend([when([finite(end)], finite(r)), at_most(r, end)]);
        }
        if covered {
            lemmas.extend([when([finite(r)], finite(end)), at_most(end, r)]);
        }
    }
    lemmas
}

/// Any set is finite if it is empty, or if the `carriers` of its type are finite.
pub(crate) fn on_finite(ty: &Type, carriers: Option<&Vec<Term>>) -> Vec<Schema> {
    let schema = |claim: &dyn Fn(&Term) -> Term| {
        let s = Term::fresh("s", ty.clone());
        Schema { claim: claim(&s), trigger: vec![finite(&s)], variables: vec![s] }
    };
    let mut schemas = vec![schema(&|s| when([is_empty(s)], finite(s)))];
    if let Some(carriers) = carriers {
        schemas.push(schema(&|s| when([Term::and(carriers.iter().map(finite))], finite(s))));
    }
    schemas
}

pub(crate) fn on_two_finite(ty: &Type) -> Schema {
    let (s, t) = (Term::fresh("s", ty.clone()), Term::fresh("t", ty.clone()));
    let claim = when([finite(&t), op2(&s, Op::SubsetEq, &t)], finite(&s));
    Schema { trigger: vec![finite(&s), finite(&t)], claim, variables: vec![s, t] }
}

/// What it means to have no member, one, two or more.
pub(crate) fn on_card(ty: &Type) -> Schema {
    let s = Term::fresh("s", ty.clone());
    let member = ty.member().expect("only a set is counted");
    let [a, b, c] = ["a", "b", "c"].map(|name| Term::fresh(name, member.clone()));
    let size = card(&s);
    let has = |x: &Term| op2(x, Op::In, &s);
    let within = |members: &[Term]| op2(&s, Op::SubsetEq, &Term::app(Op::Enum, members));
    let differ = |x: &Term, y: &Term| op2(x, Op::Neq, y);
    let members = [a.clone(), b.clone(), c.clone()];
    let cases = Term::and([
        when([compare(&size, Op::Ge, 1)], has(&a)),
        when([compare(&size, Op::Ge, 2)], Term::and([has(&b), differ(&a, &b)])),
        when([compare(&size, Op::Ge, 3)], Term::and([has(&c), differ(&a, &c), differ(&b, &c)])),
        when([compare(&size, Op::Eq, 1)], within(&members[..1])),
        when([compare(&size, Op::Eq, 2)], within(&members[..2])),
    ]);
    let claim = Term::and([
        compare(&size, Op::Ge, 0),
        when([compare(&size, Op::Eq, 0)], is_empty(&s)),
        Term::exists(&members, cases),
    ]);
    Schema { claim: when([finite(&s)], claim), trigger: vec![size], variables: vec![s] }
}

/// Two sets differ in size as their differences do.
pub(crate) fn on_two_cards(ty: &Type) -> Schema {
    let (s, t) = (Term::fresh("s", ty.clone()), Term::fresh("t", ty.clone()));
    let (only_s, only_t) = (op2(&s, Op::Diff, &t), op2(&t, Op::Diff, &s));
    let shared = |set: &Term, only: &Term| op2(&card(set), Op::Sub, &card(only));
    let balance = op2(&shared(&s, &only_s), Op::Eq, &shared(&t, &only_t));
    let claim =
        when([finite(&s), finite(&t)], Term::and([finite(&only_s), finite(&only_t), balance]));
    Schema { trigger: vec![card(&s), card(&t)], claim, variables: vec![s, t] }
}

pub(crate) fn on_extremum(op: Op) -> Schema {
    let (s, x) = (Term::fresh("s", Type::set(Type::Int)), Term::fresh("x", Type::Int));
    let best = op1(op, &s);
    let beats = op2(&best, if op == Op::Min { Op::Le } else { Op::Ge }, &x);
    let bound = Term::forall(std::slice::from_ref(&x), when([op2(&x, Op::In, &s)], beats));
    let claim = when([finite(&s), !&is_empty(&s)], Term::and([op2(&best, Op::In, &s), bound]));
    Schema { trigger: vec![best], claim, variables: vec![s] }
}

fn power_schema(claim: impl Fn(&Term, &Term, &Term) -> Term) -> Schema {
    let (a, n) = (Term::fresh("a", Type::Int), Term::fresh("n", Type::Int));
    let power = op2(&a, Op::Power, &n);
    let claim = when([compare(&a, Op::Ge, 0), compare(&n, Op::Ge, 0)], claim(&a, &n, &power));
    Schema { trigger: vec![power], claim, variables: vec![a, n] }
}

pub(crate) fn on_power() -> Schema {
    power_schema(|a, n, power| {
        Term::and([
            compare(power, Op::Ge, 0),
            when([compare(n, Op::Eq, 0)], compare(power, Op::Eq, 1)),
            when([compare(n, Op::Eq, 1)], op2(power, Op::Eq, a)),
            when([compare(a, Op::Eq, 1)], compare(power, Op::Eq, 1)),
            when([compare(a, Op::Ge, 1)], compare(power, Op::Ge, 1)),
            when([compare(a, Op::Ge, 2)], op2(power, Op::Gt, n)),
            when([compare(n, Op::Ge, 1)], op2(power, Op::Ge, a)),
        ])
    })
}

pub(crate) fn on_power_step() -> Schema {
    power_schema(|a, n, power| {
        let below = op2(a, Op::Power, &compare(n, Op::Sub, 1));
        when([compare(n, Op::Ge, 1)], op2(power, Op::Eq, &op2(a, Op::Mul, &below)))
    })
}

pub(crate) fn on_two_powers() -> Schema {
    let [a, b, m, n] = ["a", "b", "m", "n"].map(|name| Term::fresh(name, Type::Int));
    let (low, high) = (op2(&a, Op::Power, &m), op2(&b, Op::Power, &n));
    let ordered =
        [compare(&a, Op::Ge, 1), op2(&a, Op::Le, &b), compare(&m, Op::Ge, 0), op2(&m, Op::Le, &n)];
    let claim = Term::and([
        op2(&low, Op::Le, &high),
        when([op2(&m, Op::Lt, &n)], op2(&op2(&b, Op::Mul, &low), Op::Le, &high)),
        when([op2(&a, Op::Lt, &b), compare(&n, Op::Ge, 1)], op2(&low, Op::Lt, &high)),
    ]);
    Schema { claim: when(ordered, claim), trigger: vec![low, high], variables: vec![a, b, m, n] }
}
