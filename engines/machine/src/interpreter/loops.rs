//! Nested loops over the solutions of a predicate, with each conjunct tested as early as it can be.
//!
//! A conjunct that can be ill defined must be tested for all values that pass those before it. So
//! the first such that is still pending is a barrier, and no later conjunct prunes or gives values.

use ebrust_kernel::{Op, Term, Type};

use super::compiler::{Code, Compiler, code};
use super::store::{Refer, Rows, Word, starting, width};
use crate::solve::sources::{Problem, Source, is_partial};

/// A test, an assignment or a loop, to be put around the code that follows it. Such code gives
/// `true` to end all the loops.
type Stage = Box<dyn FnOnce(Code<bool>) -> Code<bool>>;

struct Plan {
    open: Vec<Term>,
    pending: Vec<Term>,
    stages: Vec<Stage>,
}

impl Compiler {
    /// Runs `visit` once for each solution. With none, the code says whether there is a solution.
    /// `None` if some variable has no source of values.
    pub fn solutions(
        &mut self,
        open: Vec<Term>,
        conjuncts: Vec<Term>,
        visit: Option<Code<bool>>,
    ) -> Option<Code<bool>> {
        let may_fault = conjuncts.iter().any(is_partial);
        let mut plan = Plan { open, pending: conjuncts, stages: Vec::new() };
        loop {
            let usable = self.test_ready(&mut plan);
            if visit.is_none() {
                // No type is empty, so a variable that nothing asks of can have any value.
                plan.open.retain(|x| plan.pending.iter().any(|own| own.any(&mut |part| part == x)));
            }
            if plan.open.is_empty() {
                break;
            }
            let problem = Problem { open: &plan.open, conjuncts: &plan.pending, env: &self.env };
            let source = problem.best(usable);
            let is_wide = source.as_ref().is_none_or(|own| {
                own.set.as_app().is_some_and(|(op, _)| op.arrow().is_some() || op == Op::Pow)
            });
            if !is_wide || self.split_function(&mut plan.open, &mut plan.pending, usable).is_none()
            {
                self.draw(&source?, &mut plan)?;
            }
        }
        let nest = |inner| plan.stages.into_iter().rev().fold(inner, |inner, stage| stage(inner));
        Some(match visit {
            Some(visit) => nest(visit),
            None if !may_fault => nest(code(|_| Ok(true))),
            None => {
                let (found, _) = (self.slot_count(), self.declare(&Type::Bool));
                let search = nest(code(move |store| {
                    store.slots[found] = 1;
                    Ok(false)
                }));
                code(move |store| {
                    store.slots[found] = 0;
                    search(store).map(|_| store.slots[found] == 1)
                })
            }
        })
    }

    /// Tests and works out what can be, and says how many conjuncts reach to the barrier.
    fn test_ready(&mut self, plan: &mut Plan) -> usize {
        let mut at = 0;
        while let Some(conjunct) = plan.pending.get(at).cloned() {
            let env = self.env.clone();
            let problem = Problem { open: &plan.open, conjuncts: &[], env: &env };
            let (is_ready, mut lets) = (problem.is_ready(&conjunct), Vec::new());
            let step = if is_ready {
                Some(self.holds(&conjunct))
            } else {
                if conjunct.binder().is_none() {
                    let may_go = |part: &Term| problem.is_ready(part) && part.is_partial();
                    plan.pending[at] =
                        conjunct.map_children(|x| self.hoisted(x, &may_go, &mut lets));
                }
                let assign = (!lets.is_empty()).then(|| self.assignments(&lets));
                assign.map(|assign| code(move |store| assign(store).map(|()| true)))
            };
            if let Some(mut test) = step {
                if at > 0 && is_partial(&conjunct) {
                    test = self.unless_unreached(test, &plan.open, &plan.pending[..at]);
                }
                plan.stages.push(guard(test));
            }
            if is_ready {
                plan.pending.remove(at);
            } else if is_partial(&plan.pending[at]) {
                return at + 1;
            } else {
                at += 1;
            }
        }
        at
    }

    /// What is tested ahead of its turn need not be defined where the `earlier` conjuncts fail.
    fn unless_unreached(
        &mut self,
        test: Code<bool>,
        open: &[Term],
        earlier: &[Term],
    ) -> Code<bool> {
        let Some(is_reached) = self.solutions(open.to_vec(), earlier.to_vec(), None) else {
            return test;
        };
        code(move |store| {
            let base = store.stack.len();
            test(store).or_else(|Refer| {
                store.stack.truncate(base);
                if is_reached(store)? { Err(Refer) } else { Ok(false) }
            })
        })
    }

    /// Adds the loop over a source.
    fn draw(&mut self, source: &Source, plan: &mut Plan) -> Option<()> {
        if let Some(proviso) = &source.proviso {
            let holds = self.holds(proviso);
            plan.stages.push(guard(code(move |store| holds(store)?.then_some(true).ok_or(Refer))));
        }
        source.origin.inspect(|&at| _ = plan.pending.remove(at));
        // The known leaves at the start are looked up. Later ones are compared after the loop.
        let leaves = source.pattern.leaves();
        let known = leaves.iter().take_while(|leaf| !plan.open.contains(leaf)).count();
        let prefix: Vec<Code<()>> = leaves[..known].iter().map(|leaf| self.push(leaf)).collect();
        let (mut targets, mut checks) = (Vec::new(), Vec::new());
        for &leaf in &leaves[known..] {
            let mut variable = leaf.clone();
            if plan.open.extract_if(.., |x| x == leaf).count() == 0 {
                variable = self.declare(leaf.ty());
                checks.push(self.holds(&Term::binary(Op::Eq, &variable, leaf)));
            }
            targets.extend(self.slots_of(&variable)?);
        }
        plan.stages.push(match source.set.as_app() {
            Some((Op::UpTo, [low, high])) => count(self.word(low), self.word(high), targets[0]),
            Some((Op::Enum, [value])) if known == 0 => single(self.push(value), targets),
            _ => scan(self.set(&source.set)?, width(source.pattern.ty()), prefix, targets),
        });
        plan.stages.extend(checks.into_iter().map(guard));
        Some(())
    }
}

fn guard(test: Code<bool>) -> Stage {
    Box::new(|inner| code(move |store| Ok(test(store)? && inner(store)?)))
}

fn count(low: Code<Word>, high: Code<Word>, slot: usize) -> Stage {
    Box::new(move |inner| {
        code(move |store| {
            for number in low(store)?..high(store)? + 1 {
                store.spend(2)?;
                store.slots[slot] = number;
                if inner(store)? {
                    return Ok(true);
                }
            }
            Ok(false)
        })
    })
}

fn single(value: Code<()>, targets: Vec<usize>) -> Stage {
    guard(code(move |store| {
        value(store)?;
        for &slot in targets.iter().rev() {
            store.slots[slot] = store.stack.pop().ok_or(Refer)?;
        }
        Ok(true)
    }))
}

fn scan(set: Code<Rows>, width: usize, prefix: Vec<Code<()>>, targets: Vec<usize>) -> Stage {
    Box::new(move |inner| {
        code(move |store| {
            let (rows, base) = (set(store)?, store.stack.len());
            prefix.iter().try_for_each(|push| push(store))?;
            let members = if prefix.is_empty() {
                &rows
            } else {
                starting(&rows, width, &store.stack[base..])
            };
            store.stack.truncate(base);
            for member in members.chunks_exact(width) {
                store.spend(2)?;
                let words = &member[width - targets.len()..];
                targets.iter().zip(words).for_each(|(&slot, word)| store.slots[slot] = *word);
                if inner(store)? {
                    return Ok(true);
                }
            }
            Ok(false)
        })
    })
}
