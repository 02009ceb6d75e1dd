//! Code for the expressions that give words: integers, Booleans, elements and pairs.

use std::cell::RefCell;

use ebrust_kernel::{Kind, Op, Term, Type};

use super::compiler::{Code, Compiler, code};
use super::store::{
    Outcome, Refer, Rows, Store, Word, is_foreign, is_function, small, starting, width,
};

impl Compiler {
    /// For a term that is no pair.
    pub fn word(&mut self, term: &Term) -> Code<Word> {
        if let Some(slot) = self.slot(term) {
            return code(move |store| Ok(store.slots[slot]));
        } else if let Kind::Int(number) = term.kind() {
            let word = small(number.try_into().ok());
            return code(move |_| word);
        }
        let compiled = if self.is_plain_constant(term) { None } else { self.operation(term) };
        compiled.unwrap_or_else(|| {
            let words = self.evaluated_words(term);
            code(move |store| Ok(words(store)?[0]))
        })
    }

    /// Code that puts the term's words on the stack.
    pub fn push(&mut self, term: &Term) -> Code<()> {
        if let Some(slots) = self.slots_of(term) {
            return code(move |store| {
                let Store { stack, slots: values, .. } = store;
                stack.extend(slots.iter().map(|&slot| values[slot]));
                Ok(())
            });
        } else if term.ty().sides().is_none() {
            let word = self.word(term);
            return code(move |store| word(store).map(|word| store.stack.push(word)));
        } else if let Some((Op::Maplet, [left, right])) = term.as_app() {
            let (left, right) = (self.push(left), self.push(right));
            return code(move |store| left(store).and_then(|()| right(store)));
        }
        let compiled = if self.is_plain_constant(term) { None } else { self.application(term) };
        compiled.unwrap_or_else(|| {
            let words = self.evaluated_words(term);
            code(move |store| words(store).map(|words| store.stack.extend_from_slice(&words)))
        })
    }

    /// Code that gives the variables of a pattern, which have neighbouring slots, their values.
    pub fn assignment(&mut self, pattern: &Term, value: &Term) -> Code<()> {
        let first = self.slot(pattern.leaves()[0]).expect("the pattern was declared");
        let (push, width) = (self.push(value), width(value.ty()));
        code(move |store| {
            push(store)?;
            let base = store.stack.len() - width;
            store.slots[first..][..width].copy_from_slice(&store.stack[base..]);
            store.stack.truncate(base);
            Ok(())
        })
    }

    fn evaluated_words(&self, term: &Term) -> Code<Rows> {
        self.evaluated(term, |store, value, ty| {
            let mut words = Vec::new();
            store.encode(value, ty, &mut words);
            if words.iter().copied().any(is_foreign) { Err(Refer) } else { Ok(words.into()) }
        })
    }

    /// `None` if it is left to the evaluator.
    fn operation(&mut self, term: &Term) -> Option<Code<Word>> {
        if term.is(Op::Apply) {
            let push = self.application(term)?;
            return Some(code(move |store| {
                push(store).and_then(|()| store.stack.pop().ok_or(Refer))
            }));
        } else if let Type::Set(_) = term.ty() {
            let set = self.set(term)?;
            return Some(code(move |store| set(store).map(|rows| store.intern(rows))));
        }
        Some(match term.as_app()? {
            (Op::BoolOf, [predicate]) => {
                let holds = self.holds(predicate);
                code(move |store| Ok(holds(store)?.into()))
            }
            (Op::Neg, [number]) => {
                let number = self.word(number);
                code(move |store| Ok(-number(store)?))
            }
            (Op::Card, [set]) => {
                let (width, set) = (width(set.ty().member()?), self.set(set)?);
                code(move |store| Ok((set(store)?.len() / width) as Word))
            }
            (op @ (Op::Min | Op::Max), [set]) => {
                let set = self.set(set)?;
                let end = if op == Op::Min { <[Word]>::first } else { <[Word]>::last };
                code(move |store| end(&set(store)?).copied().ok_or(Refer))
            }
            (op, operands) => {
                let apply = arithmetic(op)?;
                let codes = operands.iter().map(|operand| self.word(operand));
                codes.reduce(|a, b| code(move |store| small(apply(a(store)?, b(store)?))))?
            }
        })
    }

    /// Puts the words of `f(x)` on the stack.
    fn application(&mut self, term: &Term) -> Option<Code<()>> {
        let (Op::Apply, [function, argument]) = term.as_app()? else { return None };
        let (left, right) = (width(argument.ty()), width(term.ty()));
        let step = |op| Term::binary(op, argument, &Term::int(1));
        let kept = match function.as_app() {
            Some((Op::Succ, _)) => return Some(self.push(&step(Op::Add))),
            Some((Op::Pred, _)) => return Some(self.push(&step(Op::Sub))),
            Some((Op::Id | Op::Prj1, _)) => 0..right,
            Some((Op::Prj2, _)) => left - right..left,
            _ => return Some(lookup(self.set(function)?, self.push(argument), left, right)),
        };
        let argument = self.push(argument);
        Some(code(move |store| {
            argument(store)?;
            let base = store.stack.len() - left;
            store.stack.copy_within(base + kept.start..base + kept.end, base);
            store.stack.truncate(base + right);
            Ok(())
        }))
    }
}

/// A result of `None` is ill defined, or too large.
fn arithmetic(op: Op) -> Option<fn(Word, Word) -> Option<Word>> {
    Some(match op {
        Op::Add => Word::checked_add,
        Op::Sub => Word::checked_sub,
        Op::Mul => Word::checked_mul,
        Op::Div => Word::checked_div,
        Op::Mod => |a, b| (a >= 0 && b > 0).then(|| a % b),
        Op::Power => |a, b| (a >= 0).then(|| a.checked_pow(b.try_into().ok()?))?,
        _ => return None,
    })
}

fn lookup(function: Code<Rows>, argument: Code<()>, left: usize, right: usize) -> Code<()> {
    // The last relation that was seen to be a function.
    let checked: RefCell<Rows> = RefCell::default();
    code(move |store| -> Outcome<()> {
        let rows = function(store)?;
        if !Rows::ptr_eq(&rows, &checked.borrow()) {
            store.spend(rows.len() / 4)?;
            is_function(&rows, left + right, left).then_some(()).ok_or(Refer)?;
            checked.replace(rows.clone());
        }
        argument(store)?;
        let base = store.stack.len() - left;
        let key = &store.stack[base..];
        // An array has the pair for an argument at the place that the argument says.
        let place = usize::try_from(key[0] - rows.first().ok_or(Refer)?).ok().filter(|_| left == 1);
        let direct = place.and_then(|at| rows.chunks_exact(1 + right).nth(at));
        let pair = direct.filter(|pair| pair[0] == key[0]);
        let pair = pair.unwrap_or_else(|| starting(&rows, left + right, key));
        store.stack.truncate(base);
        store.stack.extend(pair.get(left..).ok_or(Refer)?);
        store.spend(2)
    })
}
