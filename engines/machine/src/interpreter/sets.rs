//! Code that lists the members of sets.

use std::cmp::Ordering;
use std::ops::Range;

use ebrust_kernel::{Binder, Op, Term, Type};

use super::compiler::{Code, Compiler, cached, code, tabulated};
use super::store::{Outcome, Refer, Rows, Store, Word, starting, width};
use crate::solve::sources;

/// No set is listed with more words.
const MOST_WORDS: usize = 1 << 24;
/// The evaluator lists no larger constant.
const MOST_MEMBERS: f64 = 262_144.0;

/// The words in the left half of a relation's members, and in the whole.
pub(super) fn columns(relation: &Term) -> (usize, usize) {
    let (left, right) = relation.ty().source_and_target().expect("it is a relation");
    (width(left), width(left) + width(right))
}

impl Compiler {
    /// `None` if the set is infinite or too large, as far as its form tells.
    pub fn set(&mut self, term: &Term) -> Option<Code<Rows>> {
        if let Some(slot) = self.slot(term) {
            return Some(code(move |store| Ok(store.rows(store.slots[slot]))));
        } else if let Some(known) = self.sets.get(term) {
            return known.clone();
        }
        let keep = if term.binder().is_some() { tabulated } else { cached };
        let compiled = if self.is_plain_constant(term) { None } else { self.listing(term) };
        let compiled = compiled.map(|run| keep(self.inputs(term), run)).or_else(|| {
            sources::size(term, &self.env).filter(|size| *size <= MOST_MEMBERS)?;
            Some(self.evaluated(term, |store, set, ty| store.listed(set, ty)))
        });
        self.sets.insert(term.clone(), compiled.clone());
        compiled
    }

    fn listing(&mut self, term: &Term) -> Option<Code<Rows>> {
        let width = width(term.ty().member()?);
        let Some((op, operands)) = term.as_app() else { return self.comprehension(term, width) };
        Some(match (op, operands) {
            (Op::Apply, _) => {
                let number = self.word(term);
                code(move |store| number(store).map(|number| store.rows(number)))
            }
            (Op::Enum, members) => {
                let members: Vec<Code<()>> = members.iter().map(|own| self.push(own)).collect();
                built(width, move |store| members.iter().try_for_each(|push| push(store)))
            }
            (Op::UpTo, [low, high]) => {
                let (low, high) = (self.word(low), self.word(high));
                built(1, move |store| {
                    let (low, high) = (low(store)?, high(store)?);
                    room(usize::try_from(high - low).unwrap_or(0))?;
                    store.stack.extend(low..=high);
                    Ok(())
                })
            }
            (Op::Union | Op::Override, sets) => {
                let key = if op == Op::Union { width } else { columns(term).0 };
                let sets = sets.iter().map(|set| self.set(set)).collect::<Option<Vec<_>>>()?;
                sets.into_iter().reduce(|old, new| merged(old, new, key, width))?
            }
            (Op::Inter, sets) => {
                let size = |at: &usize| sources::size(&sets[*at], &self.env).unwrap_or(f64::MAX);
                let mut others = sets.to_vec();
                let least =
                    others.remove((0..sets.len()).min_by(|a, b| size(a).total_cmp(&size(b)))?);
                self.filtered(&least, &Term::chain(Op::Inter, others)?, 0..width, true)?
            }
            (Op::Diff, [set, other]) => self.filtered(set, other, 0..width, false)?,
            (Op::DomRes | Op::DomSub, [by, set]) => {
                self.filtered(set, by, 0..columns(set).0, op == Op::DomRes)?
            }
            (Op::RanRes | Op::RanSub, [set, by]) => {
                self.filtered(set, by, columns(set).0..width, op == Op::RanRes)?
            }
            (Op::Dom | Op::Ran | Op::Converse, [relation]) => {
                let ((left, all), relation) = (columns(relation), self.set(relation)?);
                let (has_right, has_left) = (op != Op::Dom, op != Op::Ran);
                built(width, move |store| {
                    for pair in relation(store)?.chunks_exact(all) {
                        store.stack.extend(if has_right { &pair[left..] } else { &[] });
                        store.stack.extend(if has_left { &pair[..left] } else { &[] });
                    }
                    Ok(())
                })
            }
            (Op::Image, [relation, set]) => self.image(relation, set)?,
            (Op::Forward, [first, second]) | (Op::Backward, [second, first]) => {
                let ((left, _), (middle, _)) = (columns(first), columns(second));
                self.join(first, second, width, move |pair| (&pair[..left], &pair[left..]), middle)?
            }
            (Op::DirectProduct, [first, second]) => {
                let (left, _) = columns(first);
                self.join(first, second, width, move |pair| (pair, &pair[..left]), left)?
            }
            (Op::Product, [first, second]) => {
                self.join(first, second, width, |own| (own, &[]), 0)?
            }
            (Op::UnionAll, [family]) => flattened(self.set(family)?, width),
            _ => return None,
        })
    }

    fn comprehension(&mut self, term: &Term, width: usize) -> Option<Code<Rows>> {
        let is_union = term.binder().filter(|own| *own != Binder::Inter)? == Binder::Union;
        let (variables, bodies) = self.open(term);
        let member = self.push(&bodies[1]);
        let add =
            code(move |store| member(store).and_then(|()| room(store.stack.len())).map(|()| false));
        let search = self.solutions(variables, sources::split(&bodies[0], true), Some(add))?;
        let members = built(if is_union { 1 } else { width }, move |store| search(store).map(drop));
        Some(if is_union { flattened(members, width) } else { members })
    }

    /// The members of `set` whose words at `part` are in `by`, or with `keeps` false the others.
    fn filtered(
        &mut self,
        set: &Term,
        by: &Term,
        part: Range<usize>,
        keeps: bool,
    ) -> Option<Code<Rows>> {
        let (width, set) = (width(set.ty().member()?), self.set(set)?);
        let (prepare, first, test) = self.tester(by);
        Some(code(move |store| {
            let rows = set(store)?;
            prepare(store)?;
            store.spend(rows.len())?;
            let base = store.stack.len();
            for member in rows.chunks_exact(width) {
                store.slots[first..]
                    .iter_mut()
                    .zip(&member[part.clone()])
                    .for_each(|(to, word)| *to = *word);
                if test(store)? == keeps {
                    store.stack.extend(member);
                }
            }
            store.take(base)
        }))
    }

    fn image(&mut self, relation: &Term, set: &Term) -> Option<Code<Rows>> {
        let (left, all) = columns(relation);
        let Some((relation, set)) = self.set(relation).zip(self.set(set)) else {
            return self.listing(&Term::unary(Op::Ran, &Term::binary(Op::DomRes, set, relation)));
        };
        Some(built(all - left, move |store| {
            let (pairs, members) = (relation(store)?, set(store)?);
            store.spend(3 * members.len())?;
            for pair in
                members.chunks_exact(left).flat_map(|x| starting(&pairs, all, x).chunks_exact(all))
            {
                store.stack.extend(&pair[left..]);
            }
            Ok(())
        }))
    }

    /// Splits each member of `first` into what is kept and a key. What is kept is followed by the
    /// rest of each member of `second` that starts with the key, which has `shared` words.
    fn join(
        &mut self,
        first: &Term,
        second: &Term,
        width: usize,
        split: impl Fn(&[Word]) -> (&[Word], &[Word]) + 'static,
        shared: usize,
    ) -> Option<Code<Rows>> {
        let of = |set: &Term| set.ty().member().map(|ty: &Type| super::store::width(ty));
        let (widths, first, second) =
            ((of(first)?, of(second)?), self.set(first)?, self.set(second)?);
        Some(built(width, move |store| {
            let (first, second) = (first(store)?, second(store)?);
            for (kept, key) in first.chunks_exact(widths.0).map(&split) {
                store.spend(3)?;
                room(store.stack.len())?;
                for other in starting(&second, widths.1, key).chunks_exact(widths.1) {
                    store.stack.extend(kept.iter().chain(&other[shared..]));
                }
            }
            Ok(())
        }))
    }
}

fn room(words: usize) -> Outcome<()> {
    if words > MOST_WORDS { Err(Refer) } else { Ok(()) }
}

/// The set of what `fill` puts on the stack.
fn built(width: usize, fill: impl Fn(&mut Store) -> Outcome<()> + 'static) -> Code<Rows> {
    code(move |store| {
        let base = store.stack.len();
        fill(store)?;
        store.collect(base, width)
    })
}

fn flattened(family: Code<Rows>, width: usize) -> Code<Rows> {
    built(width, move |store| {
        for &set in family(store)?.iter() {
            let rows = store.rows(set);
            store.stack.extend_from_slice(&rows);
        }
        Ok(())
    })
}

/// The members of both, less those of `old` whose first `key` words start a member of `new`.
fn merged(old: Code<Rows>, new: Code<Rows>, key: usize, width: usize) -> Code<Rows> {
    code(move |store| {
        let (old, new) = (old(store)?, new(store)?);
        let (base, mut a, mut b) = (store.stack.len(), &old[..], &new[..]);
        while !a.is_empty() && !b.is_empty() {
            let (side, is_kept) = match a[..key].cmp(&b[..key]) {
                Ordering::Less => (&mut a, true),
                Ordering::Equal => (&mut a, false),
                Ordering::Greater => (&mut b, true),
            };
            store.stack.extend(side.iter().take(if is_kept { width } else { 0 }));
            *side = &side[width..];
        }
        store.stack.extend_from_slice(a);
        store.stack.extend_from_slice(b);
        store.take(base)
    })
}
