//! `ebrust eval`

use std::path::PathBuf;

use ebrust_kernel::Term;
use ebrust_machine::instance::Valuation;
use ebrust_project::{Config, Project, choices};
use serde_json::{Map, json};

use crate::report::Report;
use crate::terminal;

#[derive(clap::Args)]
pub struct Args {
    /// An expression or a predicate, in Unicode or ASCII
    #[arg(allow_hyphen_values = true)]
    formula: String,
    #[command(flatten)]
    setting: Setting,
}

#[derive(clap::Args)]
struct Setting {
    /// A model whose carrier sets and constants the formula may use
    #[arg(long = "in", value_name = "PATH")]
    path: Option<PathBuf>,
    /// Use only the contexts that this machine or context has in scope
    #[arg(long, visible_alias = "context", value_name = "NAME", requires = "path")]
    machine: Option<String>,
    /// Take the machine, the sizes and the constants from a scenario of the model's ebrust.toml
    #[arg(long, value_name = "NAME", requires = "path")]
    scenario: Option<String>,
    /// Give a carrier set N members; may be repeated
    #[arg(long, value_name = "SET=N", value_parser = choices::size, requires = "path")]
    size: Vec<(String, usize)>,
    /// Give a constant a value; may be repeated
    #[arg(long = "const", value_name = "NAME=EXPRESSION", requires = "path")]
    constants: Vec<String>,
    /// Which of the scenario's random instances to take [default: 0]
    #[arg(long, value_name = "N", requires = "scenario")]
    draw: Option<u64>,
}

pub fn run(args: &Args, report: &mut Report) {
    let (Setting { path, machine, scenario, size, constants, draw }, mut config) =
        (&args.setting, Config::default());
    (config.machine, config.scenario, config.draw) = (machine.clone(), scenario.clone(), *draw);
    (config.sizes, config.constants) = (size.clone(), constants.clone());
    let project = path.as_ref().map(Project::open);
    let Some(found) = ebrust_project::eval(&args.formula, project.as_ref(), &config, report) else {
        return;
    };
    if let Some(text) = found.value {
        report.line(&text);
        report.field("value", text);
    }
    describe(&found.instance, &found.term, report);
}

/// Says which values the answer is for.
fn describe(Valuation { env, constants, .. }: &Valuation, term: &Term, report: &mut Report) {
    let values = constants.iter().filter_map(|decl| Some((&decl.name, env.get(&decl.name)?)));
    if report.is_json() && !constants.is_empty() {
        let values = values.map(|(name, value)| (name.to_string(), json!(env.show(value))));
        return report.field("instance", values.collect::<Map<_, _>>());
    }
    let mut names = Vec::new();
    term.walk(&mut |part| {
        names.extend(part.as_free().cloned());
        part.ty().each_given(&mut |carrier| names.push(carrier.clone()));
    });
    let used = values.filter(|(name, _)| names.contains(name));
    let lines: String =
        used.map(|(name, value)| format!("  {name} = {}\n", env.show(value))).collect();
    if !lines.is_empty() {
        let note = format!("For one instance of the axioms, which may allow others:\n{lines}");
        terminal::warn(&terminal::plain_lines(&note));
    }
}
