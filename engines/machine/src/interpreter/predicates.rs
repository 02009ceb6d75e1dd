//! Code for the truth of predicates. Membership follows the form of the set, and lists no more of
//! it than it must.

use ebrust_kernel::{Arrow, Binder, Op, Term, Type};

use super::compiler::{Code, Compiler, cached, code, leaves};
use super::sets::columns;
use super::store::{Refer, is_function, starting, width};
use crate::solve::sources::{is_partial, split};

/// Membership of a longer enumeration is looked up.
const FEW: usize = 3;

impl Compiler {
    pub fn holds(&mut self, predicate: &Term) -> Code<bool> {
        let is_fixed = !predicate.children().is_empty() && self.is_constant(predicate);
        let is_plain = is_fixed && self.is_plain_constant(predicate);
        let compiled = if is_plain { None } else { self.predicate(predicate) };
        match compiled {
            Some(run) if is_fixed || predicate.binder().is_some() => {
                cached(self.inputs(predicate), run)
            }
            Some(run) => run,
            None => self.evaluated(predicate, |_, truth, _| truth.as_bool().ok_or(Refer)),
        }
    }

    /// `None` if it is left to the evaluator.
    fn predicate(&mut self, predicate: &Term) -> Option<Code<bool>> {
        let Some((op, operands)) = predicate.as_app() else {
            let (variables, bodies) = self.open(predicate);
            let exists = predicate.binder()? == Binder::Exists;
            let conjuncts = split(&bodies[0], exists);
            let witnessed = self.solutions(variables.clone(), conjuncts.clone(), None);
            let witnessed = witnessed.or_else(|| self.vacuously(variables, &conjuncts))?;
            return Some(if exists { witnessed } else { negated(witnessed) });
        };
        Some(match (op, operands) {
            (Op::Truth | Op::Falsity, _) => code(move |_| Ok(op == Op::Truth)),
            (Op::Not, [p]) => negated(self.holds(p)),
            (Op::And | Op::Or, parts) => {
                junction(op == Op::Or, parts.iter().map(|part| self.holds(part)).collect())
            }
            (Op::Implies, [p, q]) => junction(true, vec![negated(self.holds(p)), self.holds(q)]),
            (Op::Iff, [p, q]) => both(self.holds(p), self.holds(q), |p, q| p == q),
            (Op::Lt, [a, b]) | (Op::Gt, [b, a]) => both(self.word(a), self.word(b), |a, b| a < b),
            (Op::Le, [a, b]) | (Op::Ge, [b, a]) => both(self.word(a), self.word(b), |a, b| a <= b),
            (Op::Eq, [a, b]) => self.equal(a, b)?,
            (Op::In, [member, set]) => {
                let mut lets = Vec::new();
                let set = self.hoisted(set, &|_| true, &mut lets);
                let member = match self.slots_of(member) {
                    Some(_) => member.clone(),
                    None => lets.push_mut((self.declare(member.ty()), member.clone())).0.clone(),
                };
                let (prepare, test) = (self.assignments(&lets), self.member(&member, &set));
                if lets.is_empty() {
                    test
                } else {
                    code(move |store| prepare(store).and_then(|()| test(store)))
                }
            }
            (Op::SubsetEq, [part, whole]) => self.subset(part, whole)?,
            (Op::Subset, [a, b]) => {
                both(self.subset(a, b)?, self.equal(a, b)?, |is, same| is && !same)
            }
            (Op::Finite, [set]) => {
                let set = self.set(set)?;
                code(move |store| set(store).map(|_| true))
            }
            (Op::Partition, [whole, parts @ ..]) => self.partition(whole, parts)?,
            (Op::Neq | Op::NotIn | Op::NotSubset | Op::NotSubsetEq, _) => {
                negated(self.predicate(&Term::app(op.negated()?, operands))?)
            }
            _ => return None,
        })
    }

    /// `∃x·P ⇒ Q` is true if `P` holds of only finitely many integers, and is well defined for those.
    fn vacuously(&mut self, variables: Vec<Term>, conjuncts: &[Term]) -> Option<Code<bool>> {
        let ([x], [only]) = (&variables[..], conjuncts) else { return None };
        let sides = (only.is(Op::Implies) && *x.ty() == Type::Int).then(|| only.children())?;
        let (premise, conclusion) = (split(&sides[0], true), self.holds(&sides[1]));
        let visit = code(move |store| conclusion(store).map(|_| false));
        let search = self.solutions(variables, premise, Some(visit))?;
        Some(code(move |store| search(store).map(|_| true)))
    }

    pub fn assignments(&mut self, lets: &[(Term, Term)]) -> Code<()> {
        let all: Vec<Code<()>> = lets.iter().map(|(x, value)| self.assignment(x, value)).collect();
        code(move |store| all.iter().try_for_each(|assign| assign(store)))
    }

    /// For testing many values: code to run once, the first of the slots for a value, and the test.
    pub fn tester(&mut self, set: &Term) -> (Code<()>, usize, Code<bool>) {
        let mut lets = Vec::new();
        let set = self.hoisted(set, &|_| true, &mut lets);
        let first = self.slot_count();
        let member = self.declare(set.ty().member().expect("it is a set"));
        (self.assignments(&lets), first, self.member(&member, &set))
    }

    fn equal(&mut self, a: &Term, b: &Term) -> Option<Code<bool>> {
        Some(match a.ty() {
            Type::Set(_) if self.slot(a).is_none() || self.slot(b).is_none() => {
                both(self.set(a)?, self.set(b)?, |a, b| a == b)
            }
            Type::Pair(..) => {
                let (width, a, b) = (width(a.ty()), self.push(a), self.push(b));
                code(move |store| {
                    let base = store.stack.len();
                    a(store).and_then(|()| b(store))?;
                    let is_equal = store.stack[base..base + width] == store.stack[base + width..];
                    store.stack.truncate(base);
                    Ok(is_equal)
                })
            }
            _ => both(self.word(a), self.word(b), |a, b| a == b),
        })
    }

    fn subset(&mut self, part: &Term, whole: &Term) -> Option<Code<bool>> {
        let (width, part) = (width(part.ty().member()?), self.set(part)?);
        if whole.is_type() {
            return Some(code(move |store| part(store).map(|_| true)));
        }
        let (prepare, first, test) = self.tester(whole);
        Some(code(move |store| {
            let rows = part(store)?;
            prepare(store)?;
            store.spend(rows.len())?;
            for member in rows.chunks_exact(width) {
                store.slots[first..].iter_mut().zip(member).for_each(|(to, word)| *to = *word);
                if !test(store)? {
                    return Ok(false);
                }
            }
            Ok(true)
        }))
    }

    fn partition(&mut self, whole: &Term, parts: &[Term]) -> Option<Code<bool>> {
        let (width, whole) = (width(whole.ty().member()?), self.set(whole)?);
        let parts = parts.iter().map(|part| self.set(part)).collect::<Option<Vec<_>>>()?;
        Some(code(move |store| {
            let (whole, base) = (whole(store)?, store.stack.len());
            for part in &parts {
                let rows = part(store)?;
                store.stack.extend_from_slice(&rows);
            }
            let are_as_many = store.stack.len() - base == whole.len();
            Ok(store.collect(base, width)? == whole && are_as_many)
        }))
    }

    /// `member` is a tree of variables, and `set` has no partial operator.
    fn member(&mut self, member: &Term, set: &Term) -> Code<bool> {
        let whole = Term::binary(Op::In, member, set);
        let is_long = set.is(Op::Enum) && set.children().len() > FEW;
        let compiled = match (set.as_app(), unfolded(member, set).filter(|_| !is_long)) {
            _ if set.is_type() => Some(code(|_| Ok(true))),
            (_, Some(predicate)) => Some(self.holds(&predicate)),
            (Some((op, [from, to])), _) if let Some(arrow) = op.arrow() => {
                self.arrow(member, arrow, from, to)
            }
            (Some((Op::Dom, [relation])), _) => self.starts(member, relation),
            (None, _) if set.binder() == Some(Binder::Comprehension) && !self.is_constant(set) => {
                let (variables, bodies) = self.open(set);
                let equation = Term::binary(Op::Eq, &bodies[1], member);
                self.solutions(variables, [vec![equation], split(&bodies[0], true)].concat(), None)
            }
            _ => self.starts(member, set),
        };
        compiled
            .unwrap_or_else(|| self.evaluated(&whole, |_, truth, _| truth.as_bool().ok_or(Refer)))
    }

    /// Whether some member of the set starts with the words of `prefix`.
    fn starts(&mut self, prefix: &Term, set: &Term) -> Option<Code<bool>> {
        let (width, set, prefix) = (width(set.ty().member()?), self.set(set)?, self.push(prefix));
        Some(code(move |store| {
            let (rows, base) = (set(store)?, store.stack.len());
            prefix(store)?;
            let is_there = !starting(&rows, width, &store.stack[base..]).is_empty();
            store.stack.truncate(base);
            store.spend(2).map(|()| is_there)
        }))
    }

    fn arrow(
        &mut self,
        relation: &Term,
        arrow: Arrow,
        from: &Term,
        to: &Term,
    ) -> Option<Code<bool>> {
        let [domain, range, converse] =
            [Op::Dom, Op::Ran, Op::Converse].map(|op| Term::unary(op, relation));
        let mut tests = Vec::new();
        for (own, set, is_covered) in [(domain, from, arrow.total), (range, to, arrow.surjective)] {
            if is_covered || !set.is_type() {
                tests.push(if is_covered {
                    self.equal(&own, set)?
                } else {
                    self.subset(&own, set)?
                });
            }
        }
        for (own, is_unique) in [(relation, arrow.functional), (&converse, arrow.injective)] {
            if is_unique {
                let ((left, all), pairs) = (columns(own), self.set(own)?);
                tests.push(code(move |store| Ok(is_function(&pairs(store)?, all, left))));
            }
        }
        Some(junction(false, tests))
    }
}

/// `member ∈ set` in terms of the set's operands, where it takes no quantifier.
fn unfolded(member: &Term, set: &Term) -> Option<Term> {
    debug_assert!(
        !is_partial(set)
            && leaves(std::slice::from_ref(member)).iter().all(|x| x.as_free().is_some())
    );
    let within = |x: &Term, set: &Term| Term::binary(Op::In, x, set);
    let at_most = |a: &Term, b: &Term| Term::binary(Op::Le, a, b);
    let own = |set: &Term| within(member, set);
    Some(match (set.as_app()?, member.children()) {
        ((Op::Empty, _), _) => Term::truth(false),
        ((Op::Naturals, _), _) => at_most(&Term::int(0), member),
        ((Op::Naturals1, _), _) => at_most(&Term::int(1), member),
        ((Op::UpTo, [low, high]), _) => Term::and([at_most(low, member), at_most(member, high)]),
        ((Op::Enum, all), _) => Term::or(all.iter().map(|x| Term::binary(Op::Eq, member, x))),
        ((Op::Union, sets), _) => Term::or(sets.iter().map(own)),
        ((Op::Inter, sets), _) => Term::and(sets.iter().map(own)),
        ((Op::Diff, [a, b]), _) => Term::and([own(a), !&own(b)]),
        ((Op::Pow, [base]), _) => Term::binary(Op::SubsetEq, member, base),
        ((Op::Pow1, [base]), _) => {
            let is_inhabited =
                Term::binary(Op::Neq, member, &Term::generic(Op::Empty, member.ty()));
            Term::and([is_inhabited, Term::binary(Op::SubsetEq, member, base)])
        }
        ((Op::Product, [a, b]), [x, y]) => Term::and([within(x, a), within(y, b)]),
        ((Op::Converse, [r]), [x, y]) => within(&Term::binary(Op::Maplet, y, x), r),
        ((Op::Id, _), [x, y]) => Term::binary(Op::Eq, x, y),
        ((Op::DomRes, [s, r]), [x, _]) | ((Op::RanRes, [r, s]), [_, x]) => {
            Term::and([within(x, s), own(r)])
        }
        ((Op::DomSub, [s, r]), [x, _]) | ((Op::RanSub, [r, s]), [_, x]) => {
            Term::and([!&within(x, s), own(r)])
        }
        _ => return None,
    })
}

fn negated(test: Code<bool>) -> Code<bool> {
    code(move |store| Ok(!test(store)?))
}

fn both<T: 'static>(a: Code<T>, b: Code<T>, test: impl Fn(T, T) -> bool + 'static) -> Code<bool> {
    code(move |store| Ok(test(a(store)?, b(store)?)))
}

/// A disjunction if `decisive` is true, and otherwise a conjunction.
fn junction(decisive: bool, parts: Vec<Code<bool>>) -> Code<bool> {
    code(move |store| {
        store.spend(parts.len())?;
        for part in &parts {
            if part(store)? == decisive {
                return Ok(decisive);
            }
        }
        Ok(!decisive)
    })
}
