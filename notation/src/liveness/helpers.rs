//! The clauses `help`.

use std::sync::Arc;

use ebrust_kernel::syntax::{Form, Formula, Ident};
use ebrust_kernel::{Decl, Name, Term};

use super::clauses::Scope;
use super::{Claim, Demand, Helper, Means, Property, Use, mistake};
use crate::hints::rest::{Parsed, Rest};

const HELP: &str = "write `help event(a, r)` or `help lemma(a)`, then perhaps `via lemma(a)`, then perhaps `when P`";

type Call = (Ident, Option<Vec<Ident>>);

impl Scope<'_> {
    /// Without a clause, every fair event helps.
    pub fn helpers(&self, clauses: Vec<Rest>, known: &[Arc<Property>]) -> Parsed<Vec<Helper>> {
        let mut all = match clauses.is_empty() {
            true => self
                .fairness
                .iter()
                .map(|own| Helper::of(own, vec![None; own.each.len()]))
                .collect(),
            false => clauses
                .into_iter()
                .map(|rest| self.clone().helper(rest, known))
                .collect::<Parsed<Vec<_>>>()?,
        };
        for at in (0..all.len()).rev() {
            let earlier = all[..at].iter().filter(|own| own.label == all[at].label).count();
            if earlier > 0 {
                all[at].label = format!("{}.{}", all[at].label, earlier + 1).into();
            }
        }
        Ok(all)
    }

    /// A clause of `never deadlocks`, which has a property for all values of its parameters.
    pub fn whole_lemma(&self, mut rest: Rest, known: &[Arc<Property>]) -> Parsed<Arc<Property>> {
        let name = rest.short_name("the name of a property")?;
        rest.end("against deadlock a property helps for all its values, so write its name alone")?;
        self.lemma(&name, known)
    }

    fn helper(mut self, mut rest: Rest, known: &[Arc<Property>]) -> Parsed<Helper> {
        let (span, call, mut variables) =
            (rest.span, rest.call("an event or a lemma")?, Vec::new());
        let (label, before) = (call.0.name.clone(), self.names.len());
        let means = if self.machine.event(&label).is_some() {
            let demand = self.demand(&call)?;
            let arguments = self.arguments(&call, &demand.each, &mut variables)?;
            let via =
                rest.eat("via").then(|| self.used(&rest.call("a lemma")?, known, &mut variables));
            if via.is_some() && !demand.is_strong {
                let message = format!("`via` needs `strongly fair {demand}`");
                return Err(vec![mistake(message, call.0.span)]);
            }
            Means::Event { demand, arguments, via: via.transpose()? }
        } else {
            Means::Lemma(self.used(&call, known, &mut variables)?)
        };
        variables.extend(self.names[before..].iter().map(Term::from));
        let condition = match rest.eat("when") {
            true => self.predicate(&rest)?,
            false => rest.end(HELP).map(|()| Term::truth(true))?,
        };
        Ok(Helper { label, span, variables, means, condition })
    }

    /// The strongest that has a parameter for each argument.
    fn demand(&self, (name, arguments): &Call) -> Parsed<Demand> {
        let own = self.fairness.iter().filter(|own| own.event == name.name);
        let fits = |own: &&Demand| arguments.as_ref().is_none_or(|all| all.len() == own.each.len());
        own.clone().filter(fits).max_by_key(|own| own.is_strong).cloned().ok_or_else(|| {
            let error = match own.clone().next() {
                Some(own) => mistake(
                    format!("the event is fair as `{own}`, so give an argument for each of those"),
                    name.span,
                ),
                None => mistake(
                    format!("`{}` is not assumed to be fair, so it cannot help", name.name),
                    name.span,
                ),
            };
            vec![error]
        })
    }

    /// A name that is new is declared. Where the brackets are left out, `unnamed` gets variables.
    fn arguments(
        &mut self,
        (name, given): &Call,
        parameters: &[Decl],
        unnamed: &mut Vec<Term>,
    ) -> Parsed<Vec<Term>> {
        let Some(given) = given else {
            let all =
                Vec::from_iter(parameters.iter().map(|own| Term::fresh(&own.name, own.ty.clone())));
            unnamed.extend(all.clone());
            return Ok(all);
        };
        if given.len() != parameters.len() {
            let message = format!("`{}` takes {} arguments", name.name, parameters.len());
            return Err(vec![mistake(message, name.span)]);
        }
        let argument = |(Ident { name, span }, parameter): (&Ident, &Decl)| {
            if self.names.iter().all(|own| own.name != *name) {
                self.declare(name, *span, &parameter.ty)?;
            }
            let term = self.term(&Formula { form: Form::Name(name.clone()), span: *span })?;
            // Fairness is owed to each value, and says nothing of one that keeps changing.
            let message = match self.machine.variables.iter().any(|own| term.mentions(&own.name)) {
                true => format!(
                    "`{name}` may change: give a new name, and say in `when` that it is equal"
                ),
                false if *term.ty() == parameter.ty => return Ok(term),
                false => format!("expected {}, found {}", parameter.ty, term.ty()),
            };
            Err(vec![mistake(message, *span)])
        };
        given.iter().zip(parameters).map(argument).collect()
    }

    fn used(
        &mut self,
        call: &Call,
        known: &[Arc<Property>],
        unnamed: &mut Vec<Term>,
    ) -> Parsed<Use> {
        let lemma = self.lemma(&call.0, known)?;
        let is_missing = |wanted: &&Demand| !self.fairness.iter().any(|own| own.implies(wanted));
        if let Some(missing) = lemma.fairness.iter().find(is_missing) {
            let how = if missing.is_strong { "strongly" } else { "weakly" };
            let message = format!(
                "`{}` assumes `{how} fair {missing}`, and this property does not",
                lemma.name
            );
            return Err(vec![mistake(message, call.0.span)]);
        }
        let parameters = Vec::from_iter(lemma.parameters.iter().map(|own| own.0.clone()));
        Ok(Use { arguments: self.arguments(call, &parameters, unnamed)?, lemma })
    }

    /// Only an earlier property is found, so no argument is circular.
    fn lemma(
        &self,
        Ident { name, span }: &Ident,
        known: &[Arc<Property>],
    ) -> Parsed<Arc<Property>> {
        let own = known.iter().filter(|own| own.machine == self.machine.name);
        let Some(lemma) = own.clone().find(|own| own.name == *name) else {
            let message = format!(
                "`{name}` is no event of `{}`, nor a property that it has by now",
                self.machine.name
            );
            let names =
                own.map(|own| &own.name).chain(self.machine.events.iter().map(|own| &own.name));
            let error = mistake(message, *span)
                .with_help("a lemma goes before its uses, and must be free of errors");
            return Err(vec![error.suggesting(name, names)]);
        };
        let Claim::Response(predicates, _) = &lemma.claim else {
            return Err(vec![mistake("only a property with `eventually` can help", *span)]);
        };
        let is_gone = |name: &&Name| {
            predicates.iter().any(|own| own.mentions(name))
                && self.machine.variables.iter().all(|own| own.name != **name)
        };
        let above = self.machine.abstractions().flat_map(|own| &own.variables);
        match above.map(|own| &own.name).find(is_gone) {
            Some(gone) => Err(vec![mistake(
                format!("`{name}` mentions `{gone}`, which this machine has not kept"),
                *span,
            )]),
            None => Ok(lemma.clone()),
        }
    }
}

impl Helper {
    /// A fair event wherever it is enabled, for these values of its parameters or for any.
    pub fn of(demand: &Demand, values: Vec<Option<Term>>) -> Helper {
        let mut variables = Vec::new();
        let argument = |(value, own): (Option<Term>, &Decl)| {
            value.unwrap_or_else(|| {
                variables.push(Term::fresh(&own.name, own.ty.clone()));
                variables[variables.len() - 1].clone()
            })
        };
        let arguments = values.into_iter().zip(&demand.each).map(argument).collect();
        let means = Means::Event { demand: demand.clone(), arguments, via: None };
        Helper {
            label: demand.event.clone(),
            span: demand.span,
            variables,
            means,
            condition: Term::truth(true),
        }
    }
}
