//! Typing a step against one branch, and saying why it does not fit.

use ebrust_kernel::syntax::{Form, Formula, Ident};
use ebrust_kernel::{Decl, Diagnostic, Name, Op, Span, Term, Type, infer};
use ebrust_notation::hints::{Action, Step as Written};
use ebrust_prover::hints::{Branch, Definition, Duty, Misfit, Step};

use super::plan::Fitted;
use crate::codes;
use crate::words::count;

type Values = Vec<(Name, Term)>;

/// Takes a step, and gives the branches that it sets aside.
pub(super) fn take(written: &Written, branch: &mut Branch) -> Fitted<Vec<(Duty, Branch)>> {
    let mut failure = Misfit::NoQuantifier;
    for step in typed(written, branch)? {
        match branch.apply(&step) {
            Ok(sides) => return Ok(sides),
            Err(why) => failure = why,
        }
    }
    let mut warning = misfit(&failure, written.span);
    let is_about_goal = !matches!(written.action, Action::Unfold { target: Some(_), .. });
    if matches!(failure, Misfit::NoMatch(_)) && is_about_goal {
        warning.help = Some(format!("the goal here is `{}`", branch.goal()));
    }
    Err(warning)
}

/// Each way to type the step. A theorem may be there at several types, and `∅` fits them all.
fn typed(written: &Written, branch: &Branch) -> Fitted<Vec<Step>> {
    let name = |label: &Ident| label.name.clone();
    let each = |values, variables: Result<_, _>, span, step: &dyn Fn(Values) -> Step| {
        let variables = variables.map_err(|why| misfit(&why, span))?;
        Ok(typed_values(values, variables, branch, span)?.into_iter().map(step).collect())
    };
    Ok(vec![match &written.action {
        Action::Instantiate { label, values } => {
            let step = |values| Step::Instantiate { label: name(label), values };
            return each(values, branch.quantifiers(Some(&label.name)), label.span, &step);
        }
        Action::Witness(values) => {
            return each(values, branch.quantifiers(None), written.span, &Step::Witness);
        }
        Action::Apply { label, values } => {
            let step = |values| Step::Apply { label: name(label), values };
            return each(values, branch.theorem_variables(&label.name), label.span, &step);
        }
        Action::Unfold { name: own, is_label, target, values } => {
            let which = if *is_label { Definition::Labelled } else { Definition::Of }(name(own));
            let step = |values| Step::Unfold {
                definition: which.clone(),
                target: target.as_ref().map(name),
                values,
            };
            return each(values, branch.equation_variables(&which), own.span, &step);
        }
        Action::Case(formula) => Step::Case(term(formula, branch, &[])?),
        Action::Cut { label, predicate } => {
            Step::Cut { label: label.as_ref().map(name), predicate: term(predicate, branch, &[])? }
        }
        Action::UseOnly(labels) => Step::UseOnly(labels.iter().map(name).collect()),
        Action::Obtain { label, names, source } => Step::Obtain {
            label: label.as_ref().map(name),
            names: names.iter().map(name).collect(),
            source: name(source),
        },
        Action::Induct { variable, general, start, principle } => Step::Induct {
            variable: name(variable),
            general: general.iter().map(name).collect(),
            start: start.as_ref().map(|own| expression(own, &Type::Int, branch)).transpose()?,
            principle: principle.as_ref().map(name),
        },
        _ => return Err(unfit("this command cannot take such a step", written.span)),
    }])
}

/// The values with the types of their variables, for each quantifier where all of them fit.
fn typed_values(
    values: &[(Ident, Formula)],
    mut quantifiers: Vec<Vec<Decl>>,
    branch: &Branch,
    span: Span,
) -> Fitted<Vec<Values>> {
    let (mut failure, mut all) = (misfit(&Misfit::NoQuantifier, span), Vec::new());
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
                let message = match known.is_empty() {
                    true => format!("no quantifier there declares `{}`", name.name),
                    false => format!("the quantifier declares `{known}`, and no `{}`", name.name),
                };
                return Err(unfit(&message, name.span));
            };
            Ok((name.name.clone(), expression(formula, &variable.ty, branch)?))
        };
        match values.iter().map(value).collect() {
            Ok(typed) if !all.contains(&typed) => all.push(typed),
            Ok(_) => {}
            Err(warning) => failure = warning,
        }
    }
    if all.is_empty() { Err(failure) } else { Ok(all) }
}

/// Types `formula` as one side of an equation, since `∅` has no type by itself.
fn expression(formula: &Formula, ty: &Type, branch: &Branch) -> Fitted<Term> {
    let variable = Decl::new("the variable", ty.clone());
    let left = Formula { form: Form::Name(variable.name.clone()), span: formula.span };
    let form = Form::App(Op::Eq, vec![left, formula.clone()]);
    let equation = term(&Formula { form, span: formula.span }, branch, &[variable])?;
    Ok(equation.children()[1].clone())
}

fn term(formula: &Formula, branch: &Branch, more: &[Decl]) -> Fitted<Term> {
    let term = infer::closed_in(formula, &[branch.scope(), more].concat(), &branch.language);
    term.map(|own| own.unguarded()).map_err(|errors| {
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
        Misfit::Formula(formula) if *formula.ty() == Type::Pred => {
            format!("`{formula}` has an operator that this obligation does not use")
        }
        Misfit::Formula(formula) => {
            format!("`{formula}` is no predicate, or has an operator that is not used here")
        }
        Misfit::NameInUse(name) => format!("the name `{name}` is in use"),
        Misfit::NoName(name) => format!("`{name}` is no variable or constant here"),
        Misfit::NoWitness(label, names) => format!(
            "no hypothesis `@{label}` gives an `∃` of {} outside every `∀`",
            count(*names, "variable")
        ),
        Misfit::NoEquation(name) => format!("no hypothesis is an `=` or an `⇔` for `{name}`"),
        Misfit::NoMatch(patterns) => {
            let mut all = Vec::from_iter(patterns.iter().map(Term::to_string));
            all.dedup();
            format!("nothing matches `{}`", all.join("` or `"))
        }
        Misfit::NoValue(name) => format!("the match leaves `{name}` open, which `with` must give"),
        Misfit::NoPrinciple(Decl { name, ty, .. }) => {
            format!("no hypothesis is a principle of induction for `{name}`, of type {ty}")
        }
        Misfit::Start(start) => {
            format!("`from {start}` needs an integer variable, and a start that does not vary")
        }
        Misfit::TooLarge => "the unfolded formula is too large".into(),
        _ => "`instantiate` needs a `∀` in the hypothesis, and `witness` an `∃` in the goal".into(),
    };
    unfit(&message, span)
}

pub(super) fn unfit(message: &str, span: Span) -> Box<Diagnostic> {
    Diagnostic::warning(codes::HINT_UNFIT, message).at(span).into()
}
