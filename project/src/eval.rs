//! Evaluating a formula, on one instance of a model's axioms or with no model.

use std::path::Path;
use std::sync::Arc;

use ebrust_kernel::eval::{Stuck, value};
use ebrust_kernel::model::{self, Context};
use ebrust_kernel::{Deadline, Diagnostic, Name, Span, Term, Type, infer};
use ebrust_machine::instance::{Theory, Valuation};
use ebrust_notation::Sources;

use crate::choices::Givens;
use crate::settings::{Scenario, Settings, unknown};
use crate::{Config, Log, Project, Status, codes, components};

/// A formula with its value.
#[non_exhaustive]
pub struct Evaluation {
    /// The formula, typed.
    pub term: Term,
    /// In the notation of formulas. `None` if it is ill defined or cannot be worked out.
    pub value: Option<String>,
    #[doc(hidden)]
    pub instance: Valuation,
}

/// Evaluates an expression or a predicate, which may use the sets and constants of a `project`.
///
/// The `config`'s machine may be a context. Only a scenario that it names applies.
pub fn eval(
    formula: &str,
    project: Option<&Project>,
    config: &Config,
    log: &mut Log,
) -> Option<Evaluation> {
    let (mut contexts, mut scenario) = (Vec::new(), Scenario::default());
    log.restart(Sources::default());
    if let Some(project) = project {
        project.begin(log);
        scenario = config.named_scenario(&project.path, log).filter(|_| log.errors() == 0)?;
        contexts = config.contexts(&project.model, &scenario, log);
        log.diagnose_all(clash(&contexts));
    }
    let theory = (log.errors() == 0).then(|| Theory::new(&contexts))?;
    let own = scenario.machine.as_ref().map(|own| &own.text);
    let borrowed = config.machine.is_some() && config.machine.as_ref() != own;
    let givens = Givens { config, scenario: &scenario, borrowed, deadline: Deadline::default() };
    let (choices, places, _) = givens.choices(&theory, log);
    let span = (log.errors() == 0).then(|| log.source("formula", formula))?;
    let scope = theory.scope(formula);
    let parsed = ebrust_notation::parse_formula_in(formula, span.source, &scope);
    let term = parsed.and_then(|parsed| infer::closed_in(&parsed, &scope, &theory.language));
    let term = term.map_err(|errors| log.diagnose_all(errors)).ok()?;
    let instance = theory.solve(&choices).map_err(|why| places.blame(*why, log)).ok()?;
    for axiom in &instance.assumed {
        undecided(axiom.to_string(), axiom.source.span, log);
    }
    let shown = value(&term, &instance.env).map(|value| match (term.ty(), value.as_bool()) {
        (Type::Pred, Some(holds)) => Term::truth(holds).to_string(),
        _ => instance.env.show(&value),
    });
    let explain = |stuck| match stuck {
        Stuck::IllDefined(fault) => {
            log.diagnose(Diagnostic::error(codes::ILL_DEFINED, fault.to_string()).at(span))
        }
        Stuck::Undecided(why) => {
            undecided(format!("the formula cannot be evaluated: {why}"), span, log)
        }
    };
    Some(Evaluation { value: shown.map_err(explain).ok(), term, instance })
}

fn undecided(message: String, span: Span, log: &mut Log) {
    log.diagnose(Diagnostic::warning(codes::UNDECIDED, message).at(span));
    log.status = Status::Undecided;
}

impl Config {
    /// The default scenario is for running a machine, and does not apply here.
    fn named_scenario(&self, path: &Path, log: &mut Log) -> Option<Scenario> {
        let Some(name) = &self.scenario else { return Some(Scenario::default()) };
        let settings = Settings::beside(path, log)?;
        settings.scenario(Some(name)).map_err(|error| log.diagnose(*error)).ok()?.cloned()
    }

    fn contexts(
        &self,
        project: &model::Project,
        scenario: &Scenario,
        log: &mut Log,
    ) -> Vec<Arc<Context>> {
        let own = scenario.machine.as_ref().filter(|_| self.machine.is_none());
        let Some(name) = self.machine.as_ref().or(own.map(|own| &own.text)) else {
            return project.contexts.clone();
        };
        if let Some(machine) = project.machine(name) {
            return machine.contexts.clone();
        }
        if let Some(context) = project.context(name) {
            return context.ancestors.iter().chain([context]).cloned().collect();
        }
        let known: Vec<Name> = components(project).into_iter().map(Name::from).collect();
        log.diagnose(match own {
            Some(own) => unknown(codes::UNKNOWN_NAME, "machine", name, &known).at(own.span),
            None => unknown(codes::CALL, "machine or context", name, &known),
        });
        Vec::new()
    }
}

/// The error for a name that two of the contexts declare.
fn clash(contexts: &[Arc<Context>]) -> Option<Diagnostic> {
    let mut seen = std::collections::BTreeSet::new();
    contexts.iter().find_map(|context| {
        let mut own = context.sets.iter().chain(&context.constants);
        let twice = own.find(|own| !seen.insert(&own.name))?;
        let message = format!("`{}` is declared in more than one context", twice.name);
        let error = Diagnostic::error(codes::CALL, message).at(context.span);
        Some(error.with_help("choose with `--machine NAME` or `--context NAME`"))
    })
}
