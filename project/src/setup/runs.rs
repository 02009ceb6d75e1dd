//! What flags and a scenario ask of runs: the bound, the final states, and ranges for choices.

use std::ops::RangeInclusive;

use ebrust_kernel::{Decl, Diagnostic, Name, Op, Span, Term, Type};
use ebrust_machine::instance::Theory;
use ebrust_machine::{Choices, System};

use super::choices::{self, Givens};
use super::locals::Locals;
use crate::settings::{Placed, unknown};
use crate::{Log, codes};

pub(super) struct Reader<'a> {
    pub givens: &'a Givens<'a>,
    pub theory: &'a Theory,
    pub system: &'a System,
    pub locals: &'a Locals,
    pub log: &'a mut Log,
}

type Read<T> = Result<T, Vec<Diagnostic>>;

impl Reader<'_> {
    /// What is wrong becomes part of the log.
    pub fn read(mut self, choices: &mut Choices) {
        let Givens { config, scenario, .. } = self.givens;
        let bound = self.predicate(("--bound", "bound"), &config.bound, &scenario.bound);
        choices.bound = bound.filter(|bound| *bound != Term::truth(true));
        choices.final_states = self.predicate(
            ("--final", "final state"),
            &config.final_states,
            &scenario.final_states,
        );
        choices.ranges.ints = config.ints.clone().or_else(|| {
            let Placed { text, span } = scenario.ints.as_ref()?;
            ints(text)
                .map_err(|why| {
                    self.log.diagnose(Diagnostic::error(codes::SETTING_VALUE, why).at(*span))
                })
                .ok()
        });
        if config.ints.as_ref().is_some_and(RangeInclusive::is_empty) {
            self.log.diagnose(Diagnostic::error(codes::CALL, "the range of integers is empty"));
        }
        for (name, set) in &scenario.ranges {
            let range = self.range(name, set, codes::SETTING_VALUE);
            choices.ranges.sets.extend(self.of_scenario(
                range,
                &format!("the range for `{}`", name.text),
                set,
            ));
        }
        for equation in &config.ranges {
            let span = self.log.source("--range", equation);
            let Some((name, set)) = equation.split_once('=') else {
                self.log.diagnose(
                    Diagnostic::error(codes::CALL, "expected EVENT.PARAMETER=SET").at(span),
                );
                continue;
            };
            let name = Placed {
                text: name.trim().into(),
                span: Span { end: span.start + name.len(), ..span },
            };
            let set =
                Placed { text: set.into(), span: Span { start: span.end - set.len(), ..span } };
            let range = self.range(&name, &set, codes::CALL);
            choices.ranges.sets.extend(range.map_err(|errors| self.log.diagnose_all(errors)));
        }
    }

    fn scope(&self, text: &Placed) -> Vec<Decl> {
        [self.theory.scope(&text.text), self.system.variables.clone()].concat()
    }

    /// A part of a scenario for another machine is left out if it does not fit.
    fn of_scenario<T>(&mut self, read: Read<T>, what: &str, text: &Placed) -> Option<T> {
        let left_out = || vec![choices::left_out(what, text.span)];
        read.map_err(|errors| {
            self.log.diagnose_all(if self.givens.borrowed { left_out() } else { errors })
        })
        .ok()
    }

    fn predicate(
        &mut self,
        (flag, noun): (&str, &str),
        given: &Option<String>,
        stored: &Option<Placed>,
    ) -> Option<Term> {
        let (text, code) = match given {
            Some(text) => {
                (Placed { text: text.clone(), span: self.log.source(flag, text) }, codes::CALL)
            }
            None => (stored.clone()?, codes::SETTING_VALUE),
        };
        match self.locals.formula("", &text, &self.scope(&text)) {
            Ok(term) if *term.ty() != Type::Pred => {
                self.log.diagnose(
                    Diagnostic::error(code, format!("a {noun} is a predicate")).at(text.span),
                );
                None
            }
            read if given.is_none() => self.of_scenario(read, &format!("the {noun}"), &text),
            read => read.map_err(|errors| self.log.diagnose_all(errors)).ok(),
        }
    }

    /// `EVENT.x` may also be the variable that an action chooses a value for.
    fn range(&self, name: &Placed, set: &Placed, code: &'static str) -> Read<(Name, Name, Term)> {
        let mut known: Vec<(Name, &Name, &Decl)> = Vec::new();
        for rule in &self.system.rules {
            let choices = rule.instructions.iter().filter(|own| own.is_choice());
            for decl in choices.flat_map(|own| own.binds()).filter(|decl| !decl.name.contains('#'))
            {
                let own = format!("{}.{}", rule.event(), decl.name.trim_end_matches('\''));
                known.push((own.into(), rule.event(), decl));
            }
        }
        let wanted = name.text.trim_end_matches('\'');
        let Some((_, event, decl)) = known.iter().find(|own| *own.0 == *wanted) else {
            let known: Vec<Name> = known.into_iter().map(|own| own.0).collect();
            return Err(vec![unknown(code, "choice", &name.text, &known).at(name.span)]);
        };
        let scope = [self.scope(set), vec![Decl::new("chosen_value", decl.ty.clone())]].concat();
        match self.locals.formula("chosen_value ∈ ", set, &scope)?.as_app() {
            Some((Op::In, [_, set])) if !set.mentions("chosen_value") => {
                Ok(((*event).clone(), decl.name.clone(), set.clone()))
            }
            _ => Err(vec![Diagnostic::error(code, "expected a set").at(set.span)]),
        }
    }
}

/// Parses the value of `--ints`.
pub fn ints(text: &str) -> Result<RangeInclusive<i64>, &'static str> {
    let text = text.replace('−', "-").replace('‥', "..");
    let ends = text
        .split_once("..")
        .and_then(|(low, high)| Some((low.trim().parse().ok()?, high.trim().parse().ok()?)));
    match ends.ok_or("expected LOW..HIGH, such as -1..3")? {
        (low, high) if low <= high => Ok(low..=high),
        _ => Err("LOW is above HIGH, so the range is empty"),
    }
}
