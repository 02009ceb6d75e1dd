//! Lemmas for all sets or all integers, which Z3 instantiates.

use ebrust_kernel::{Op, Term, Type};

use super::{card, compare, finite, is_empty, op1, op2, when};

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

/// The part of [`on_card`] that tells one member from more.
pub(crate) fn on_two_members(s: &Term) -> Term {
    let member = s.ty().member().expect("only a set is counted");
    let [a, b] = ["a", "b"].map(|name| Term::fresh(name, member.clone()));
    let both = Term::and([op2(&a, Op::In, s), op2(&b, Op::In, s), op2(&a, Op::Neq, &b)]);
    when([finite(s), compare(&card(s), Op::Ge, 2)], Term::exists(&[a, b], both))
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
