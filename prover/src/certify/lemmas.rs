//! The instances of laws on `finite`, `card`, `min`, `max` and `^` that a query may need, and of
//! those on updated functions.

use std::sync::LazyLock;

use ebrust_checker::laws::Law;
use ebrust_checker::proof::Step;
use ebrust_kernel::{Op, Term};

use super::matching::{Binding, group, may_match};
use crate::rewrite::forms::{occurs, operands};

const COUNTING: [Op; 5] = [Op::Finite, Op::Card, Op::Min, Op::Max, Op::Power];
/// How many terms get laws of their own, and how many of one operator and type are compared.
const TERMS: usize = 60;
const COMPARED: usize = 7;
/// How often the terms that laws bring in get laws in turn.
const GENERATIONS: usize = 3;

/// A term with the names of the quantifiers around it.
type Occurrence = (Term, Vec<Term>);

/// Each law, with the terms that must occur. One is the first in its conclusion. If that lacks some
/// of its variables, the other is the same operator on those.
static TRIGGERS: LazyLock<Vec<(&Law, Vec<Term>)>> = LazyLock::new(|| {
    let triggers = |law: &'static Law| {
        let (formula, mut terms) = (law.formula(), Vec::new());
        for part in [operands(formula, Op::Implies).map_or(formula, |own| &own[1]), formula] {
            part.walk(&mut |own| terms.extend(is_counting(own).then(|| own.clone())));
        }
        let first = terms.first()?;
        let lacks = |name: &&Term| !name.is_type() && !occurs(name, first);
        let others: Vec<Term> = law.variables().iter().filter(lacks).cloned().collect();
        let second = Term::try_app(first.as_app()?.0, others, None).ok();
        Some((law, [first.clone()].into_iter().chain(second).collect()))
    };
    group("C").filter_map(triggers).collect()
});

fn is_counting(term: &Term) -> bool {
    COUNTING.iter().any(|&op| term.is(op))
}

/// The law on an updated function that is about this application, or this membership of an arrow.
pub(super) fn update(term: &Term, any: &[Term]) -> Option<Step> {
    static UPDATES: LazyLock<Vec<(&Law, Term)>> = LazyLock::new(|| {
        let trigger = |law: &'static Law| {
            let mut terms = Vec::new();
            law.formula().walk(&mut |own| terms.extend(is_update(own).then(|| own.clone())));
            Some((law, terms.pop()?))
        };
        group("A").filter_map(trigger).collect()
    });
    UPDATES.iter().filter(|(_, trigger)| is_update(term) && may_match(trigger, term)).find_map(
        |(law, trigger)| {
            let values = Binding::default().matches(trigger, term).first()?.values(law)?;
            Some(Step::Law { name: law.name.into(), values, any: any.to_vec() })
        },
    )
}

fn is_update(term: &Term) -> bool {
    match term.as_app() {
        Some((Op::Apply, [f, _])) => !f.children().is_empty() && !f.is(Op::Apply),
        Some((Op::In, [f, _])) => f.is(Op::Override),
        _ => false,
    }
}

/// Which sets get laws.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Reach {
    /// Those that the premises count.
    Counted,
    /// Also those that the premises relate to others.
    Related,
    /// Also the differences of any two, and the parts of each are compared too.
    Differences,
}

pub(super) fn of(premises: &[Term], reach: Reach) -> Vec<Step> {
    let (mut terms, mut steps) = (Vec::new(), Vec::new());
    premises.iter().for_each(|premise| collect(premise, &[], &mut terms));
    let counts = |op: Op| terms.iter().any(|(own, _)| own.is(op));
    let wanted =
        [(Op::Finite, counts(Op::Finite) || counts(Op::Card)), (Op::Card, counts(Op::Card))];
    for (set, any) in premises.iter().flat_map(related_sets).filter(|_| reach >= Reach::Related) {
        wanted
            .iter()
            .filter(|own| own.1)
            .for_each(|(op, _)| collect(&Term::unary(*op, &set), &any, &mut terms));
    }
    let (mut done, compared) = (0, terms.len());
    for _ in 0..GENERATIONS {
        let count = terms.len().min(TERMS);
        for at in std::mem::replace(&mut done, count)..count {
            steps.extend(update(&terms[at].0, &terms[at].1));
            for (law, binding, any) in singly(&terms[at].clone()) {
                binding.apply(law.formula()).iter().for_each(|own| collect(own, &any, &mut terms));
                steps.extend(binding.values(law).map(|values| Step::Law {
                    name: law.name.into(),
                    values,
                    any,
                }));
            }
        }
    }
    let is_thorough = reach == Reach::Differences;
    steps.extend(pairwise(if is_thorough { &terms } else { &terms[..compared] }, is_thorough));
    steps
}

/// The laws on a term that bring in no further cardinality than that of a smaller set.
pub(super) fn for_tableau(term: &Term) -> Vec<Step> {
    let is_plain = |law: &Law| !term.is(Op::Card) || law.text.contains("{x}");
    let found = singly(&(term.clone(), Vec::new()))
        .into_iter()
        .filter(|(law, ..)| is_plain(law) && !term.is(Op::Power));
    found.filter_map(|(law, binding, _)| binding.step(law)).collect()
}

fn singly((term, any): &Occurrence) -> Vec<(&'static Law, Binding, Vec<Term>)> {
    let single = |(law, triggers): &(&'static Law, Vec<Term>)| match &triggers[..] {
        [trigger] if may_match(trigger, term) => {
            Some((*law, Binding::default().matches(trigger, term).into_iter().next()?, any.clone()))
        }
        _ => None,
    };
    TRIGGERS.iter().filter_map(single).collect()
}

fn pairwise(terms: &[Occurrence], with_differences: bool) -> Vec<Step> {
    let mut steps = Vec::new();
    for (law, triggers) in
        TRIGGERS.iter().filter(|(law, _)| with_differences || !law.text.contains('∖'))
    {
        let [first, second] = &triggers[..] else { continue };
        for (a, any) in terms.iter().filter(|(own, _)| may_match(first, own)).take(2 * COMPARED) {
            let alike = |(b, _): &&Occurrence| {
                b != a && may_match(second, b) && b.children()[0].ty() == a.children()[0].ty()
            };
            for (b, more) in terms.iter().filter(alike).take(COMPARED) {
                let bindings = Binding::default().matches(first, a);
                let values = bindings
                    .iter()
                    .flat_map(|own| own.matches(second, b))
                    .find_map(|own| own.values(law));
                let any =
                    any.iter().chain(more.iter().filter(|x| !any.contains(x))).cloned().collect();
                steps.extend(values.map(|values| Step::Law { name: law.name.into(), values, any }));
            }
        }
    }
    steps
}

fn collect(term: &Term, around: &[Term], found: &mut Vec<Occurrence>) {
    let matters = |own: &Term| is_counting(own) || is_update(own);
    if matters(term) && found.iter().all(|(own, _)| own != term) {
        found.push((
            term.clone(),
            around.iter().filter(|name| occurs(name, term)).cloned().collect(),
        ));
        if term.is(Op::Card) {
            collect(&Term::unary(Op::Finite, &term.children()[0]), around, found);
        }
    }
    if term.any(&mut |own| matters(own)) || term.binder().is_some() {
        let (names, bodies) = term.open();
        if let Some(set) = crate::encode::bounded_set(term) {
            collect(&Term::unary(Op::Finite, &set), around, found);
        }
        bodies.iter().for_each(|body| collect(body, &[around, &names].concat(), found));
    }
}

/// The sets through which a premise relates the sizes of others.
fn related_sets(premise: &Term) -> Vec<Occurrence> {
    let sets = match premise.as_app() {
        Some((Op::SubsetEq | Op::Subset | Op::Eq, sides)) if sides[0].ty().member().is_some() => {
            sides.to_vec()
        }
        Some((Op::Partition, [whole, parts @ ..])) => {
            [whole.clone()].into_iter().chain(Term::chain(Op::Union, parts.to_vec())).collect()
        }
        Some((Op::In, [f, family]))
            if family.as_app().is_some_and(|(op, _)| op.arrow().is_some()) =>
        {
            [&[Term::unary(Op::Dom, f), Term::unary(Op::Ran, f)], family.children()].concat()
        }
        _ => Vec::new(),
    };
    sets.into_iter().map(|set| (set, Vec::new())).collect()
}
