//! A scenario's weights, costs and goal, in the terms of one instance.

use ebrust_kernel::model::Event;
use ebrust_kernel::{Decl, Diagnostic, Name, Term, Type};
use ebrust_machine::Instance;
use ebrust_machine::weights::{Goal, Weighting};
use ebrust_markov::Chain;

use super::Query;
use crate::settings::{Placed, matching, unknown};
use crate::{Log, Setup, choices, codes};

struct Reader<'a> {
    setup: &'a Setup,
    scope: Vec<Decl>,
    log: &'a mut Log,
}

impl Query {
    /// `None` if there are errors, which are in the log.
    pub(super) fn weigh(&self, setup: &Setup, instance: &Instance, log: &mut Log) -> Option<Chain> {
        let (markov, mut reader) = (&setup.markov, Reader { setup, scope: instance.scope(), log });
        if self.reach.is_none() && markov.reach.is_none() {
            let error = Diagnostic::error(codes::CALL, "nothing says what a run is to reach");
            let help = "give `--reach PREDICATE`, or `reach` in the scenario";
            reader.log.diagnose(error.with_help(help));
        }
        let reach = reader.predicate("--reach", self.reach.as_ref(), markov.reach.as_ref());
        let avoid = reader.predicate("--avoid", self.avoid.as_ref(), markov.avoid.as_ref());
        let weightings = reader.weightings();
        let mut goal = Goal::reaching(reach.filter(|_| log.errors() == 0)?);
        goal.avoid = avoid.unwrap_or(goal.avoid);
        let chain = Chain::new(instance, &weightings, goal);
        chain.map_err(|why| log.diagnose(Diagnostic::error(codes::SETTING_VALUE, why))).ok()
    }
}

impl Reader<'_> {
    fn predicate(
        &mut self,
        flag: &str,
        given: Option<&String>,
        own: Option<&Placed>,
    ) -> Option<Term> {
        let (text, code) = match given {
            Some(text) => {
                (Placed { text: text.clone(), span: self.log.source(flag, text) }, codes::CALL)
            }
            None => (own?.clone(), codes::SETTING_VALUE),
        };
        let term = self.formula(&text, None)?;
        if *term.ty() != Type::Pred {
            let message = format!("what a run is to {} is a predicate", &flag[2..]);
            self.log.diagnose(Diagnostic::error(code, message).at(text.span));
        }
        Some(term)
    }

    fn weightings(&mut self) -> Vec<(Name, Weighting)> {
        let (markov, events) = (&self.setup.markov, &self.setup.system.machine.events);
        let immediate = markov.immediate.as_deref().unwrap_or_default();
        let keys = markov.weights.iter().chain(&markov.costs).map(|(key, _)| key);
        keys.chain(immediate).for_each(|key| self.expect_events(key));
        let (mut weightings, before) = (Vec::new(), self.log.errors());
        for event in events.iter().filter(|event| !event.is_initialisation()) {
            let mut own = Weighting::default();
            own.immediate = immediate.iter().any(|key| !matching(key, [event]).is_empty());
            let usual = Term::int(i32::from(markov.costs.is_empty() && !own.immediate));
            own.weight = self.amount("weight", &markov.weights, event).unwrap_or(own.weight);
            own.cost = self.amount("cost", &markov.costs, event).unwrap_or(usual);
            weightings.push((event.name.clone(), own));
            // A mistake under a glob would be repeated for each of its events.
            if self.log.errors() > before {
                break;
            }
        }
        weightings
    }

    fn expect_events(&mut self, key: &Placed) {
        let events = &self.setup.system.machine.events;
        if !matching(key, events).is_empty() {
            return;
        }
        let (first, others): (Vec<_>, Vec<_>) = events.iter().partition(|e| e.is_initialisation());
        let known: Vec<Name> = others.iter().map(|event| event.name.clone()).collect();
        self.log.diagnose(if first.iter().any(|event| *event.name == key.text) {
            let message = "the initialisation has no weight and no cost";
            Diagnostic::error(codes::SETTING_VALUE, message).at(key.span)
        } else if self.setup.borrowed {
            choices::left_out(&format!("`{}`", key.text), key.span)
        } else {
            unknown(codes::UNKNOWN_NAME, "event", &key.text, &known).at(key.span)
        });
    }

    fn amount(&mut self, noun: &str, table: &[(Placed, Placed)], event: &Event) -> Option<Term> {
        let text = entry(table, event)?;
        let term = self.formula(text, Some(event))?;
        if *term.ty() != Type::Int {
            let found = match term.ty() {
                Type::Pred => "is a predicate".into(),
                ty => format!("has the type {ty}"),
            };
            let message = format!("the {noun} of `{}` is an integer, but this {found}", event.name);
            self.log.diagnose(Diagnostic::error(codes::SETTING_VALUE, message).at(text.span));
        }
        Some(term)
    }

    fn formula(&mut self, text: &Placed, event: Option<&Event>) -> Option<Term> {
        let parameters = event.map_or(&[][..], |event| &event.parameters);
        let term = self.setup.locals.formula("", text, &[&self.scope, parameters].concat());
        let diagnose = |mut error: Diagnostic| {
            error.message.extend(event.map(|event| format!(", for the event `{}`", event.name)));
            self.log.diagnose(error);
        };
        term.map_err(|errors| errors.into_iter().for_each(diagnose)).ok()
    }
}

/// The formula of the last key that matches.
pub fn entry<'a>(table: &'a [(Placed, Placed)], event: &Event) -> Option<&'a Placed> {
    table.iter().rfind(|(key, _)| !matching(key, [event]).is_empty()).map(|(_, text)| text)
}
