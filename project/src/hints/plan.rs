//! Typing a hint's steps against one obligation, and taking them.

use ebrust_checker::proof;
use ebrust_kernel::syntax::{Form, Formula, Ident};
use ebrust_kernel::{Decl, Diagnostic, Name, Op, Sequent, Span, Term, Type, infer};
use ebrust_notation::hints::{Action, Entry, Step as Written};
use ebrust_pog::Obligation;
use ebrust_prover::Options;
use ebrust_prover::hints::{Branch, Duty, Misfit, Step};

use crate::codes;
use crate::selection::full_name;

/// One of the sequents that a hint asks for.
pub struct Part {
    pub sequent: Sequent,
    pub options: Options,
    /// What it is to show, for a message.
    pub what: &'static str,
    pub span: Span,
    /// The checker's steps between the proof of the part before and its own.
    pub lead: Vec<proof::Step>,
}

type Fitted<T> = Result<T, Box<Diagnostic>>;

/// The sequents that imply `obligation` together, or the warning that the hint does not fit.
pub fn parts(entry: &Entry, obligation: &Obligation, options: &Options) -> Fitted<Vec<Part>> {
    let mut parts = Vec::new();
    let whole = ("the goal after the last step", entry.span);
    let branch = Branch::new(&obligation.sequent);
    follow(&entry.steps, branch, options.clone(), whole, &mut parts, &mut Vec::new()).map_err(
        |mut warning| {
            let name = full_name(obligation);
            warning.message = format!("{}, so this hint does not fit `{name}`", warning.message);
            warning
        },
    )?;
    Ok(parts)
}

fn follow(
    steps: &[Written],
    mut branch: Branch,
    mut options: Options,
    (what, span): (&'static str, Span),
    parts: &mut Vec<Part>,
    lead: &mut Vec<proof::Step>,
) -> Fitted<()> {
    lead.extend(branch.record());
    for written in steps {
        if let Action::Time(time) = written.action {
            options.timeout = options.timeout.max(time);
            continue;
        }
        let step = typed(written, &branch)?;
        for (duty, side) in branch.apply(&step).map_err(|why| misfit(&why, written.span))? {
            let (what, inner) = match duty {
                Duty::Case => ("the goal in this case", &written.inner[..]),
                Duty::Cut => ("the cut", &written.inner[..]),
                _ => ("the well-definedness of the step", &[][..]),
            };
            follow(inner, side, options.clone(), (what, written.span), parts, lead)?;
            lead.push(proof::Step::Conclude);
        }
        lead.extend(branch.record());
    }
    parts.push(Part { sequent: branch.sequent(), options, what, span, lead: std::mem::take(lead) });
    Ok(())
}

fn typed(written: &Written, branch: &Branch) -> Fitted<Step> {
    let name = |label: &Ident| label.name.clone();
    Ok(match &written.action {
        Action::Instantiate { label, values } => {
            let values = typed_values(values, Some(&label.name), branch, label.span)?;
            Step::Instantiate { label: name(label), values }
        }
        Action::Witness(values) => Step::Witness(typed_values(values, None, branch, written.span)?),
        Action::Case(formula) => Step::Case(term(formula, branch.scope())?),
        Action::Cut { label, predicate } => Step::Cut {
            label: label.as_ref().map(name),
            predicate: term(predicate, branch.scope())?,
        },
        Action::UseOnly(labels) => Step::UseOnly(labels.iter().map(name).collect()),
        _ => return Err(unfit("this command cannot take such a step", written.span)),
    })
}

/// Each value gets the type of its variable, in the first quantifier where all of them fit.
fn typed_values(
    values: &[(Ident, Formula)],
    label: Option<&Name>,
    branch: &Branch,
    span: Span,
) -> Fitted<Vec<(Name, Term)>> {
    let mut failure = misfit(&Misfit::NoQuantifier, span);
    let mut quantifiers = branch.quantifiers(label).map_err(|why| misfit(&why, span))?;
    // The fault is in the values, if some quantifier has all the variables.
    let declares = |variables: &[Decl]| {
        values.iter().all(|(name, _)| variables.iter().any(|variable| variable.name == name.name))
    };
    if quantifiers.iter().any(|variables| declares(variables)) {
        quantifiers.retain(|variables| declares(variables));
    }
    for variables in quantifiers {
        let value = |(name, formula): &(Ident, Formula)| {
            let Some(variable) = variables.iter().find(|variable| variable.name == name.name)
            else {
                let known = Vec::from_iter(variables.iter().map(|each| &*each.name)).join("`, `");
                let message = format!("the quantifier declares `{known}`, and no `{}`", name.name);
                return Err(unfit(&message, name.span));
            };
            Ok((name.name.clone(), expression(formula, &variable.ty, branch.scope())?))
        };
        match values.iter().map(value).collect() {
            Ok(typed) => return Ok(typed),
            Err(warning) => failure = warning,
        }
    }
    Err(failure)
}

/// Types `formula` as one side of an equation, since `∅` has no type by itself.
fn expression(formula: &Formula, ty: &Type, scope: &[Decl]) -> Fitted<Term> {
    let variable = Decl::new("the variable", ty.clone());
    let left = Formula { form: Form::Name(variable.name.clone()), span: formula.span };
    let form = Form::App(Op::Eq, vec![left, formula.clone()]);
    let equation = term(&Formula { form, span: formula.span }, &[scope, &[variable]].concat())?;
    Ok(equation.children()[1].clone())
}

fn term(formula: &Formula, scope: &[Decl]) -> Fitted<Term> {
    infer::closed(formula, scope).map_err(|errors| {
        let Some(error) = errors.into_iter().next() else {
            return unfit("the formula has no type", formula.span);
        };
        let mut warning = unfit(&error.message, error.span.unwrap_or(formula.span));
        warning.help = error.help;
        warning
    })
}

fn misfit(why: &Misfit, span: Span) -> Box<Diagnostic> {
    let message = match why {
        Misfit::NoLabel(label) => format!("no hypothesis has the label `{label}` here"),
        Misfit::Formula(formula) => format!("`{formula}` is no predicate"),
        _ => "`instantiate` needs a `∀` in the hypothesis, and `witness` an `∃` in the goal".into(),
    };
    unfit(&message, span)
}

fn unfit(message: &str, span: Span) -> Box<Diagnostic> {
    Diagnostic::warning(codes::HINT_UNFIT, message).at(span).into()
}
