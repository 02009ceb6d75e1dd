//! From a model's axioms and the user's flags to values for its carrier sets and constants.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use ebrust_kernel::eval::{self, Env, Stuck};
use ebrust_kernel::model::{Context, Project};
use ebrust_kernel::{Decl, Diagnostic, Name, Op, Sequent, Span, Term};
use ebrust_prover::finite::{self, Found};
use ebrust_prover::{Options, Prover, Verdict};

use crate::codes;
use crate::report::{Report, Status};

/// For showing that there is no instance, once none has been found.
const TIME_TO_REFUTE: Duration = Duration::from_secs(3);

#[derive(clap::Args)]
pub struct Setting {
    /// A model whose carrier sets and constants the formula may use
    #[arg(long = "in", value_name = "PATH")]
    path: Option<PathBuf>,
    /// Use only the contexts that this machine or context has in scope
    #[arg(long, visible_alias = "context", value_name = "NAME", requires = "path")]
    machine: Option<String>,
    /// Give a carrier set N members; may be repeated
    #[arg(long, value_name = "SET=N", value_parser = size, requires = "path")]
    size: Vec<(String, usize)>,
    /// Give a constant a value; may be repeated
    #[arg(long = "const", value_name = "NAME=EXPRESSION", requires = "path")]
    constants: Vec<String>,
}

/// Names, and all that is asked of their values.
#[derive(Default)]
pub struct Theory {
    pub scope: Vec<Decl>,
    axioms: Vec<Term>,
    /// What each flag says, as a predicate.
    flags: Vec<(Term, Span)>,
    /// The carrier sets that have been given a size.
    sized: Env,
}

#[derive(Default)]
pub struct Instance {
    pub env: Env,
    /// Each carrier set and constant, with its value as text.
    pub values: Vec<(Name, String)>,
}

impl Setting {
    /// `None` if there are errors, which are in the report.
    pub fn theory(&self, report: &mut Report) -> Option<Theory> {
        let mut theory = Theory::default();
        let Some(path) = &self.path else { return Some(theory) };
        let project = report.load(path);
        if report.errors() == 0 {
            self.contexts(&project, report).iter().for_each(|c| theory.include(c, report));
        }
        if report.errors() == 0 {
            self.size.iter().for_each(|(set, size)| theory.fix_size(set, *size, report));
            self.constants.iter().for_each(|equation| theory.fix_constant(equation, report));
        }
        (report.errors() == 0).then_some(theory)
    }

    fn contexts(&self, project: &Project, report: &mut Report) -> Vec<Arc<Context>> {
        let Some(name) = &self.machine else { return project.contexts.clone() };
        if let Some(machine) = project.machine(name) {
            return machine.contexts.clone();
        }
        if let Some(context) = project.context(name) {
            return context.ancestors.iter().chain([context]).cloned().collect();
        }
        let message = format!("the model has no machine or context called `{name}`");
        report.diagnose(Diagnostic::error(codes::CALL, message));
        Vec::new()
    }
}

impl Theory {
    fn include(&mut self, context: &Context, report: &mut Report) {
        let own = || context.sets.iter().chain(&context.constants);
        if let Some(twice) = own().find(|own| self.scope.iter().any(|d| d.name == own.name)) {
            let message = format!("`{}` is declared in more than one context", twice.name);
            let error = Diagnostic::error(codes::CALL, message).at(context.span);
            report.diagnose(error.with_help("choose with `--machine NAME` or `--context NAME`"));
        }
        self.scope.extend(own().cloned());
        let axioms = context.axioms.iter().filter(|axiom| !axiom.theorem);
        self.axioms.extend(axioms.map(|axiom| axiom.formula.clone()));
    }

    fn fix_size(&mut self, name: &str, size: usize, report: &mut Report) {
        let span = report.source("--size", &format!("{name}={size}"));
        let mut refuse =
            |message| report.diagnose(Diagnostic::error(codes::CALL, message).at(span));
        let Some(set) = self.scope.iter().find(|decl| decl.is_carrier() && *decl.name == *name)
        else {
            return refuse(format!("the model has no carrier set called `{name}`"));
        };
        if self.sized.get(name).is_some() {
            return refuse(format!("`{name}` is given a size twice"));
        }
        self.sized.set_carrier(name, size);
        let set = Term::from(set);
        let counted = Term::binary(Op::Eq, &Term::unary(Op::Card, &set), &Term::int(size));
        self.flags.push((Term::and([Term::unary(Op::Finite, &set), counted]), span));
    }

    fn fix_constant(&mut self, equation: &str, report: &mut Report) {
        let Some((term, span)) = report.formula("--const", equation, &self.scope) else { return };
        let error = match term.as_app() {
            Some((Op::Eq, [name, value])) if name.as_free().is_some() => {
                match eval::value(value, &self.sized) {
                    Err(Stuck::IllDefined(why)) => {
                        Diagnostic::error(codes::ILL_DEFINED, why.to_string())
                    }
                    _ => return self.flags.push((term, span)),
                }
            }
            _ => Diagnostic::error(codes::CALL, "expected NAME=EXPRESSION"),
        };
        report.diagnose(error.at(span));
    }

    /// `None` if none is found. The report then says whether there can be one.
    pub fn instance(&self, report: &mut Report) -> Option<Instance> {
        if self.scope.is_empty() && self.axioms.is_empty() {
            return Some(Instance::default());
        }
        let flags = self.flags.iter().map(|(predicate, _)| predicate);
        let all: Vec<Term> = flags.chain(&self.axioms).cloned().collect();
        let why = match finite::find_model(&self.scope, &all, &self.sized, &Default::default()) {
            Found::Model(env) => {
                let value = |decl: &Decl| Some((decl.name.clone(), env.show(env.get(&decl.name)?)));
                return Some(Instance {
                    values: self.scope.iter().filter_map(value).collect(),
                    env,
                });
            }
            Found::None { .. } => "there is none with small, finite values".into(),
            Found::Undecided(obstacle) => obstacle.to_string(),
        };
        let diagnostic = self.contradiction().unwrap_or_else(|| {
            Diagnostic::warning(
                codes::UNDECIDED,
                format!("no instance of the axioms was found: {why}"),
            )
            .with_help("give values with `--size` and `--const`, or choose a `--context`")
        });
        report.diagnose(diagnostic);
        report.status = Status::Undecided;
        None
    }

    /// Blames the first flag that cannot be had together with the axioms and the flags before it.
    fn contradiction(&self) -> Option<Diagnostic> {
        let mut options = Options::default();
        options.timeout = TIME_TO_REFUTE;
        let is_contradictory = |count: &usize| {
            let flags = self.flags[..*count].iter().map(|(predicate, _)| predicate);
            let sequent =
                Sequent::new(self.axioms.iter().chain(flags).cloned(), Term::truth(false));
            matches!(Prover::default().prove(&sequent, &options), Verdict::Proved(_))
        };
        let needed = (0..=self.flags.len()).rev().take_while(is_contradictory).last()?;
        Some(match self.flags[..needed].last() {
            Some((_, span)) => {
                let others = if needed > 1 { " and the other flags" } else { "" };
                let message = format!("the axioms{others} rule this out");
                Diagnostic::error(codes::INSTANCE, message).at(*span)
            }
            None => Diagnostic::error(codes::INSTANCE, "the axioms contradict each other"),
        })
    }
}

fn size(text: &str) -> Result<(String, usize), &'static str> {
    let (set, size) = text.split_once('=').ok_or("expected SET=N")?;
    match size.trim().parse::<u32>() {
        Ok(0) => Err("a carrier set is never empty"),
        Ok(size) => Ok((set.trim().into(), size as usize)),
        Err(_) => Err("N must be a number from 1 to 4294967295"),
    }
}
