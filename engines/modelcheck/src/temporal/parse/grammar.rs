//! LTL and CTL, from the loosest operator to the tightest. The precedences are ProB's.

use ebrust_kernel::Diagnostic;
use nom::Parser as _;
use nom::sequence::{delimited, terminated};

use super::fairness::begins_fairness;
use super::operators::{AND, EQUIVALENT, IMPLIES, INFIXES, NOT, OR, PREFIXES, Prefix};
use super::operators::{and, any, not, or};
use super::parser::{Parser, Read, fail, is_in_word, lookup, token};
use super::{Logic, codes};
use crate::temporal::{Fairness, Formula, Property};

/// What ProB has and we lack, and what to write in its place.
const UNSUPPORTED: [(&str, &str); 5] = [
    ("sink", "`deadlock` says that no event is enabled"),
    ("current goal error non_det det_output", "write a `{predicate}`"),
    ("Av available", "`e(event)` says that an event is enabled"),
    (
        "unchanged UNCHANGED changed increasing decreasing BA before_after",
        "write `[event]` for the events that do so",
    ),
    ("! # ∀ ∃", "negation is `not`; `each` in ebrust.toml checks a property for each value"),
];

impl<'a> Parser<'a> {
    pub fn property(&self, logic: Logic, input: &'a str) -> Read<'a, Property> {
        if !begins_fairness(input) {
            let fairness = Fairness::And(Vec::new());
            return Ok(match logic {
                Logic::Progress => {
                    let (rest, events) = self.event_list(input)?;
                    (rest, Property::Progress { fairness, events })
                }
                Logic::Ltl => {
                    let (rest, formula) = self.formula(logic, input)?;
                    (rest, Property::Ltl { fairness, formula })
                }
                Logic::Ctl => {
                    let (rest, formula) = self.formula(logic, input)?;
                    (rest, Property::Ctl { fairness, formula })
                }
            });
        }
        self.nested(input, || {
            if let Some(inner) = self.wrapped(input) {
                return terminated(|i| self.property(logic, i), |i| self.expect(")", i))
                    .parse(inner);
            }
            let (rest, fairness) = self.fairness(input)?;
            let arrow = token(IMPLIES)(rest);
            let (rest, _) = arrow.map_err(|_| self.expected("`=>` after the fairness", rest))?;
            let (rest, property) = self.property(logic, rest)?;
            Ok((rest, property.assuming(fairness)))
        })
    }

    /// What follows a `(` that is closed only where the property ends.
    fn wrapped(&self, input: &'a str) -> Option<&'a str> {
        let (inner, _) = token("(")(input).ok()?;
        let (rest, _) = self.balanced(inner, &[')']).ok()?;
        rest.chars().all(|c| c == ')' || c.is_whitespace()).then_some(inner)
    }

    fn formula(&self, logic: Logic, input: &'a str) -> Read<'a, Formula> {
        let (rest, left) = self.implication(logic, input)?;
        let Ok((rest, operator)) = token(EQUIVALENT)(rest) else { return Ok((rest, left)) };
        let (rest, right) = self.implication(logic, rest)?;
        if let Ok((_, again)) = token(EQUIVALENT)(rest) {
            let message = format!("a chain of `{again}` needs parentheses");
            return Err(fail(self.error(codes::SYNTAX, message, again)));
        }
        Ok((rest, self.equivalent(left, right, operator)?))
    }

    fn implication(&self, logic: Logic, input: &'a str) -> Read<'a, Formula> {
        let junction = |input| self.junction(input, &|i| self.until(logic, i), [and, or]);
        let ((mut input, mut left), mut chained) = (junction(input)?, false);
        while let Ok((rest, operator)) = token(IMPLIES)(input) {
            if std::mem::replace(&mut chained, true) {
                self.doubt(operator, "p => q => r", "(p => q) => r");
            }
            let (rest, right) = junction(rest)?;
            (input, left) = (rest, or(not(left), right));
        }
        Ok((input, left))
    }

    /// Operands with `&` and `or` between them, which bind alike.
    pub fn junction<T>(
        &self,
        input: &'a str,
        operand: &dyn Fn(&'a str) -> Read<'a, T>,
        [and, or]: [fn(T, T) -> T; 2],
    ) -> Read<'a, T> {
        let ((mut input, mut left), mut after_or) = (operand(input)?, false);
        while let Some((rest, operator, is_or)) = lookup(&[(AND, false), (OR, true)], input) {
            if std::mem::replace(&mut after_or, is_or) && !is_or {
                self.doubt(operator, "p or q & r", "(p or q) & r");
            }
            let (rest, right) = operand(rest)?;
            (input, left) = (rest, if is_or { or(left, right) } else { and(left, right) });
        }
        Ok((input, left))
    }

    fn until(&self, logic: Logic, input: &'a str) -> Read<'a, Formula> {
        let ((mut input, mut left), mut chained) = (self.unary(logic, input)?, false);
        let infixes = if logic == Logic::Ltl { &INFIXES[..] } else { &[] };
        while let Some((rest, operator, infix)) = lookup(infixes, input) {
            if std::mem::replace(&mut chained, true) {
                self.doubt(operator, "p U q U r", "(p U q) U r");
            }
            let (rest, right) = self.unary(logic, rest)?;
            (input, left) = (rest, self.infix(infix, left, right, operator)?);
        }
        Ok((input, left))
    }

    fn unary(&self, logic: Logic, input: &'a str) -> Read<'a, Formula> {
        self.nested(input, || {
            let operand = |input| self.unary(logic, input);
            if let Some(error) = self.foreign(logic, input) {
                Err(fail(error))
            } else if let Ok((rest, _)) = token(NOT)(input) {
                operand.map(not).parse(rest)
            } else if let Some((rest, _, prefix)) = lookup(&PREFIXES, input) {
                operand.map(|formula| prefix.apply(formula)).parse(rest)
            } else if let Some((rest, _, all)) = lookup(&[("E", false), ("A", true)], input) {
                self.quantified(all, rest)
            } else if let Ok((rest, _)) = token("(")(input) {
                terminated(|i| self.formula(logic, i), |i| self.expect(")", i)).parse(rest)
            } else {
                self.atom(input)
            }
        })
    }

    /// The error for what is known, but has no place here.
    fn foreign(&self, logic: Logic, input: &'a str) -> Option<Diagnostic> {
        let wrong = |message: &str, help| {
            Some(self.error(codes::SYNTAX, message, self.word_at(input)).with_help(help))
        };
        let is_name = |word: &str| self.scope.names().iter().any(|decl| *decl.name == *word);
        let word = input.trim_start().split(|c| !is_in_word(c)).next().unwrap_or_default();
        let unsupported = lookup(&UNSUPPORTED, input).filter(|(_, own, _)| own.len() >= word.len());
        if let Some((_, spelling, help)) = unsupported.filter(|_| !is_name(word)) {
            let message = format!("ProB's `{spelling}` is not supported");
            Some(self.error(codes::UNSUPPORTED, message, spelling).with_help(help))
        } else if begins_fairness(input) && token("(")(input).is_err() {
            wrong("fairness stands only before the whole property", "write `WF(event) => formula`")
        } else if logic == Logic::Ltl && token("E A")(input).is_ok() {
            match word.chars().all(|c| "EAXFG".contains(c)) {
                true => wrong("LTL has no `E` or `A`", "check it as CTL"),
                false => Some(self.no_formula(input)),
            }
        } else if logic == Logic::Ctl && lookup(&PREFIXES, input).is_some() {
            wrong("CTL has `X`, `F` and `G` only after `E` or `A`, and no past", "try `AG` or LTL")
        } else if logic == Logic::Ctl && token("[")(input).is_ok() {
            wrong("CTL has `[event]` only after `EX` or `AX`", "`e(event)` says that it is enabled")
        } else {
            None
        }
    }

    /// What follows `A`, if `all`, or `E`.
    fn quantified(&self, all: bool, input: &'a str) -> Read<'a, Formula> {
        let dual = |formula| if all { not(formula) } else { formula };
        let (rest, sought) = match lookup(&PREFIXES[..3], input) {
            // `AX` asks nothing of a state that has no successor.
            Some((rest, _, Prefix::Next)) => {
                let (rest, step) = match token("[")(rest) {
                    Ok(_) => self.atom(rest).map(|(rest, step)| (rest, Some(step)))?,
                    Err(_) => (rest, None),
                };
                let (rest, operand) = self.unary(Logic::Ctl, rest)?;
                let next = Prefix::Next.apply(dual(operand));
                (rest, step.into_iter().fold(next, |next, step| and(step, next)))
            }
            Some((rest, _, prefix)) => {
                (|i| self.unary(Logic::Ctl, i)).map(|f| dual(prefix.apply(f))).parse(rest)?
            }
            None => (|i| self.path(i)).map(dual).parse(input)?,
        };
        Ok((rest, dual(Formula::Exists(sought.into()))))
    }

    /// `p U q`, bare or in either kind of bracket.
    fn path(&self, input: &'a str) -> Read<'a, Formula> {
        let opened = lookup(&[("[", "]"), ("(", ")")], input);
        let mut close = opened.map(|(_, _, close)| close);
        let (mut rest, left) = match opened {
            Some((rest, ..)) => self.nested(rest, || self.formula(Logic::Ctl, rest))?,
            None => self.unary(Logic::Ctl, input)?,
        };
        if let (Some(")"), Ok((after, _))) = (close, token(")")(rest)) {
            (rest, close) = (after, None);
        }
        let infix = lookup(&INFIXES[..3], rest).ok_or_else(|| self.expected("`U`", rest));
        let (rest, operator, infix) = infix?;
        let (rest, right) = match close {
            Some(close) => terminated(|i| self.formula(Logic::Ctl, i), |i| self.expect(close, i))
                .parse(rest)?,
            None => self.unary(Logic::Ctl, rest)?,
        };
        Ok((rest, self.infix(infix, left, right, operator)?))
    }

    fn atom(&self, input: &'a str) -> Read<'a, Formula> {
        let list = |open, close, wrap: fn(_) -> Formula, input| {
            let events = |i| self.event_list(i);
            let (rest, all) =
                delimited(token(open), events, |i| self.expect(close, i)).parse(input)?;
            Read::Ok((rest, all.into_iter().map(wrap).collect::<Vec<_>>()))
        };
        let call = token("e enabled deadlock deterministic controller")(input).ok();
        if let Some((rest, name)) = call.filter(|(rest, _)| token("(")(rest).is_ok()) {
            let (rest, enabled) = list("(", ")", Formula::Enabled, rest)?;
            let formula = match name {
                "e" | "enabled" => any(&enabled),
                "deadlock" => not(any(&enabled)),
                "deterministic" => self.at_most_one(&enabled, name)?,
                _ => and(any(&enabled), self.at_most_one(&enabled, name)?),
            };
            Ok((rest, formula))
        } else if let Ok((rest, _)) = token("deadlock")(input) {
            Ok((rest, Formula::Deadlock))
        } else if let Some((rest, _, is)) = lookup(&[("true ⊤", true), ("false ⊥", false)], input)
        {
            Ok((rest, Formula::Constant(is)))
        } else if token("[")(input).is_ok() {
            list("[", "]", Formula::Occurs, input).map(|(rest, steps)| (rest, any(&steps)))
        } else if let Ok((rest, _)) = token("{")(input) {
            let (rest, text) = self.balanced(rest, &['}'])?;
            Ok((&rest[1..], Formula::Holds(self.placed(text, self.scope.predicate(text))?)))
        } else {
            Err(fail(self.no_formula(input)))
        }
    }

    fn no_formula(&self, input: &'a str) -> Diagnostic {
        let (error, word) = (self.unexpected("a formula", input), self.word_at(input));
        if self.scope.instance.system.machine.event(word).is_some() {
            return error.with_help(format!("write `e({word})` or `[{word}]`"));
        }
        let error = error.with_help("a predicate stands in braces, as in `{x > 0}`");
        error.suggesting(word, &["true", "false", "deadlock"].map(Into::into))
    }
}
