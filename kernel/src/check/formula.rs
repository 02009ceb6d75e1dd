//! Typing a formula in its place, and the rules for which identifiers may occur there.

use super::report::{Labels, Report};
use super::scope::{Role, Scope, Symbol, Typing};
use crate::infer::{self, Expected, Meaning, Operators};
use crate::model::Clause;
use crate::syntax::{self, Form, Formula, Ident};
use crate::{Binder, Decl, Diagnostic, Name, Op, Span, Term, Type, theory};

pub(super) const PREDICATE: Expected<'_> = Expected::Type(&Type::Pred);

/// What a formula may mention besides carrier sets, constants and parameters.
#[derive(Clone, Copy)]
pub(super) struct Place<'a> {
    /// Such as "a guard".
    pub noun: &'static str,
    /// Whether variables have values yet, which in `INITIALISATION` they do not.
    pub state: bool,
    /// Whether the variables that this machine drops may be read.
    pub dropped: bool,
    pub primes: Primes<'a>,
    /// Whether even the operators that are defined by fixed points are replaced by that definition.
    pub unfolds: bool,
}

/// The after-values that a formula may mention.
#[derive(Clone, Copy)]
pub(super) enum Primes<'a> {
    None,
    /// Those of the targets of a `:∣`.
    Of(&'a [Ident]),
    /// Those of all concrete variables; and the formula may mention what it is a witness for.
    Witness(&'a Decl),
}

impl Place<'_> {
    pub const fn concrete(noun: &'static str) -> Place<'static> {
        Place { noun, state: true, dropped: false, primes: Primes::None, unfolds: false }
    }

    /// Types a formula. Where the result is none, the report has a fault.
    pub fn term(
        &self,
        formula: &Formula,
        expected: Expected<'_>,
        scope: &Scope<'_>,
        report: &mut Report,
    ) -> Option<Term> {
        let mut lookup = |name: &Name, span| self.meaning(name, span, scope, report);
        let find = |name: &Name| {
            let operator = scope.operator(name)?;
            match &operator.meaning {
                theory::Meaning::Folded(open) if self.unfolds => Some(open.clone()),
                _ => Some(operator),
            }
        };
        // What is missing may be a theory.
        let operators = (scope.has_theories || scope.incomplete).then_some(&find as Operators);
        let errors = match infer::within(formula, expected, operators, &mut lookup) {
            Ok(term) => {
                warn_of_exists_over_implication(formula, report);
                return Some(term);
            }
            Err(errors) => errors,
        };
        errors.into_iter().for_each(|error| report.push(error));
        report.fail();
        None
    }

    fn meaning(&self, name: &Name, span: Span, scope: &Scope<'_>, report: &mut Report) -> Meaning {
        if let Primes::Witness(witnessed) = self.primes
            && witnessed.name == *name
        {
            return Meaning::Typed(witnessed.ty.clone());
        }
        let plain = name.strip_suffix('\'').filter(|_| scope.get(name).is_none());
        let Some(symbol) = scope.get(plain.unwrap_or(name)) else {
            report.fail();
            scope.miss(plain.unwrap_or(name), span, report);
            return Meaning::Excused;
        };
        let refusal = match plain {
            Some(plain) => self.refuse_after_value(plain, symbol),
            None => self.refuse(name, symbol),
        };
        let allowed = refusal.map(|error| report.push(error.at(span))).is_none();
        match &symbol.typing {
            Typing::Known(ty) => Meaning::Typed(ty.clone()),
            Typing::Pending if allowed => Meaning::Untyped,
            Typing::Pending | Typing::Excused | Typing::Operator(_) => Meaning::Excused,
        }
    }

    fn refuse(&self, name: &str, symbol: &Symbol) -> Option<Diagnostic> {
        match symbol.role {
            Role::Gone => Some(disappeared(name, symbol, &format!("{} cannot use it", self.noun))),
            Role::Dropped if !self.dropped => {
                Some(disappeared(name, symbol, &format!("{} cannot use it", self.noun)).with_help(
                    "list it under `variables` to keep it; otherwise only invariants, \
                     guard theorems and witnesses can mention it",
                ))
            }
            Role::Variable | Role::Dropped if !self.state => {
                let message = format!("`{name}` has no value before INITIALISATION");
                let error = Diagnostic::error("E0211", message);
                let help = format!("its first value is `{name}'`, in `:∣` or in a witness");
                Some(error.with_help(help))
            }
            _ => None,
        }
    }

    fn refuse_after_value(&self, name: &str, symbol: &Symbol) -> Option<Diagnostic> {
        let reason = match (symbol.role, self.primes) {
            (Role::Faulty, _) | (Role::Variable, Primes::Witness(_)) => return None,
            (_, Primes::Of(targets)) if targets.iter().any(|x| *x.name == *name) => return None,
            (Role::Set | Role::Constant | Role::Parameter | Role::Operator, _) => {
                format!("`{name}` is {}", symbol.description())
            }
            (_, Primes::Of(_)) => format!("this action does not assign `{name}`"),
            (_, Primes::Witness(_)) => {
                format!("`{name}` has disappeared, and this is not its witness")
            }
            (_, Primes::None) => "after-values belong in `:∣` and in witnesses".into(),
        };
        Some(Diagnostic::error("E0212", format!("`{name}'` cannot be used here: {reason}")))
    }
}

/// As in Rodin, only an implication that is the whole body counts.
fn warn_of_exists_over_implication(formula: &Formula, report: &mut Report) {
    if let Form::Bind(Binder::Exists, _, bodies) = &formula.form
        && let [Formula { form: Form::App(Op::Implies, _), span }] = bodies[..]
    {
        let message = "`∃` over `⇒` holds as soon as some value makes the left side false";
        let help = "`∃x·P ∧ Q` says that some `x` has both; if `⇒` is meant, write `∃x·¬P ∨ Q`";
        report.push(Diagnostic::warning("W0201", message).at(span).with_help(help));
    }
    formula.parts().iter().for_each(|part| warn_of_exists_over_implication(part, report));
}

pub(super) fn disappeared(name: &str, symbol: &Symbol, consequence: &str) -> Diagnostic {
    let message = format!("`{name}` disappeared after `{}`, so {consequence}", symbol.owner);
    Diagnostic::error("E0210", message)
}

/// Checks axioms, invariants or guards in order. Each may give types to the scope's own names.
pub(super) fn predicates(
    written: &[syntax::Clause],
    place: impl Fn(&syntax::Clause) -> Place<'static>,
    scope: &mut Scope<'_>,
    labels: &mut Labels,
    report: &mut Report,
) -> Vec<Clause> {
    let mut clauses = Vec::new();
    for clause in written {
        labels.claim(&clause.label, report);
        let faults = report.faults();
        if let Some(term) = place(clause).term(&clause.formula, PREDICATE, scope, report) {
            scope.learn(&term);
            clauses.push(checked(clause, term));
        }
        if report.faults() > faults {
            scope.excuse(&clause.formula);
        }
    }
    clauses
}

pub(super) fn checked(written: &syntax::Clause, formula: Term) -> Clause {
    let (label, theorem) = (written.label.name.clone(), written.theorem);
    Clause { label, span: extent(written.label.span, written.formula.span), theorem, formula }
}

/// From a label to the end of its formula, where the two are written together.
fn extent(label: Span, formula: Span) -> Span {
    if label.source == formula.source && label.end <= formula.start {
        label.to(formula)
    } else {
        formula
    }
}
