//! `ebrust eval`

use ebrust_kernel::eval::{self, Stuck};
use ebrust_kernel::{Diagnostic, Term, Type};
use ebrust_machine::instance::Valuation;
use serde_json::{Map, json};

use crate::instance::Setting;
use crate::report::{Report, Status};
use crate::{codes, terminal};

#[derive(clap::Args)]
pub struct Args {
    /// An expression or a predicate, in Unicode or ASCII
    #[arg(allow_hyphen_values = true)]
    formula: String,
    #[command(flatten)]
    setting: Setting,
}

pub fn run(args: &Args, report: &mut Report) {
    let Some(request) = args.setting.request(report) else { return };
    let scope = request.theory.scope(&args.formula);
    let Some((term, span)) = report.formula("formula", &args.formula, &scope) else { return };
    let Some(instance) = request.instance(report) else { return };
    match eval::value(&term, &instance.env) {
        Ok(value) => {
            let text = match (term.ty(), value.as_bool()) {
                (Type::Pred, Some(holds)) => Term::truth(holds).to_string(),
                _ => instance.env.show(&value),
            };
            report.line(&text);
            report.field("value", text);
        }
        Err(Stuck::IllDefined(fault)) => {
            report.diagnose(Diagnostic::error(codes::ILL_DEFINED, fault.to_string()).at(span));
        }
        Err(Stuck::Undecided(reason)) => {
            let message = format!("the formula cannot be evaluated: {reason}");
            report.diagnose(Diagnostic::warning(codes::UNDECIDED, message).at(span));
            report.status = Status::Undecided;
        }
    }
    describe(&instance, &term, report);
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
