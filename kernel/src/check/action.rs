//! Actions: what they may assign, and the types of what they assign to it.

use rustc_hash::{FxHashMap, FxHashSet};

use super::event::Surroundings;
use super::formula::{self, PREDICATE, Place, Primes};
use super::report::{Labels, Report};
use super::scope::{Role, Scope};
use crate::infer::Expected;
use crate::model::{Action, Assignment, Event};
use crate::syntax::{self, Form, Formula, Ident};
use crate::{Decl, Diagnostic, Name, Op, Span, Term, Type};

/// Adds an event's own actions to those that it inherits.
pub(super) fn check(
    written: &[syntax::Action],
    event: &mut Event,
    scope: &Scope<'_>,
    labels: &mut Labels,
    report: &mut Report,
) {
    let assigned = (event.actions.iter())
        .flat_map(|a| a.assignment.targets().iter().map(|target| (target.name.clone(), a.span)))
        .collect();
    let place = Place { state: !event.is_initialisation(), ..Place::concrete("an action") };
    let mut checker = Checker { scope, place, assigned, report };
    for action in written {
        labels.claim(&action.label, checker.report);
        let (label, span) = (action.label.name.clone(), action.span);
        match checker.assignment(action) {
            Some(assignment) => event.actions.push(Action { label, span, assignment }),
            None => checker.report.fail(),
        }
    }
}

struct Checker<'a> {
    scope: &'a Scope<'a>,
    place: Place<'static>,
    /// Where the event assigns each variable.
    assigned: FxHashMap<Name, Span>,
    report: &'a mut Report,
}

impl Checker<'_> {
    fn assignment(&mut self, action: &syntax::Action) -> Option<Assignment> {
        match &action.assignment {
            syntax::Assignment::Equal(targets, values) if targets.len() != values.len() => {
                self.report.error("E0207", action.span, "each variable needs one value");
                None
            }
            syntax::Assignment::Equal(targets, values) => {
                let targets: Vec<_> = targets.iter().map(|target| self.target(target)).collect();
                let values: Vec<_> = (targets.iter().zip(values))
                    .map(|(target, value)| self.value(value, target.as_ref().map(|x| &x.ty)))
                    .collect();
                Some(Assignment::Equal(all(targets)?, all(values)?))
            }
            syntax::Assignment::Update { function, argument, value } => {
                self.update(function, argument, value)
            }
            syntax::Assignment::Member(target, set) => {
                let target = self.target(target);
                let set =
                    self.value(set, target.as_ref().map(|x| Type::set(x.ty.clone())).as_ref());
                Some(Assignment::Member(target?, set?))
            }
            syntax::Assignment::SuchThat(written, predicate) => {
                let targets: Vec<_> = written.iter().map(|target| self.target(target)).collect();
                let place = Place { primes: Primes::Of(written), ..self.place };
                let predicate = place.term(predicate, PREDICATE, self.scope, self.report);
                Some(Assignment::SuchThat(all(targets)?, predicate?))
            }
            syntax::Assignment::Broken => None,
        }
    }

    /// `f(x) ≔ E`, which reads `f` as well as assigning it.
    fn update(
        &mut self,
        function: &Ident,
        argument: &Formula,
        value: &Formula,
    ) -> Option<Assignment> {
        let target = self.target(function);
        let sides = target.as_ref().and_then(|target| target.ty.source_and_target());
        let argument = self.value(argument, sides.map(|sides| sides.0));
        let value = self.value(value, sides.map(|sides| sides.1));
        let Decl { name, ty } = target.as_ref()?;
        if sides.is_none() {
            self.report.error("E0202", function.span, format!("expected a relation, found {ty}"));
            return None;
        }
        let read = Formula { form: Form::Name(name.clone()), span: function.span };
        let before = self.value(&read, Some(ty))?;
        let entry = Term::unary(Op::Enum, &Term::binary(Op::Maplet, &argument?, &value?));
        Some(Assignment::Equal(vec![target?], vec![Term::binary(Op::Override, &before, &entry)]))
    }

    /// An expression of type `ty`, where a faulty target has not left that unknown.
    fn value(&mut self, value: &Formula, ty: Option<&Type>) -> Option<Term> {
        let expected = ty.map_or(Expected::Excused, Expected::Type);
        self.place.term(value, expected, self.scope, self.report)
    }

    fn target(&mut self, Ident { name, span }: &Ident) -> Option<Decl> {
        let Some(symbol) = self.scope.get(name) else {
            self.scope.miss(name, *span, self.report);
            return None;
        };
        let error = match symbol.role {
            Role::Faulty => return None,
            Role::Variable => match self.assigned.insert(name.clone(), *span) {
                None => return Some(Decl::new(name.clone(), symbol.ty()?.clone())),
                Some(first) => Diagnostic::error("E0409", format!("`{name}` is assigned twice"))
                    .with_related(first, "also assigned here")
                    .with_help("an event's actions happen at once, so combine the two into one"),
            },
            Role::Dropped | Role::Gone => {
                formula::disappeared(name, symbol, "it cannot be assigned")
            }
            Role::Set | Role::Constant | Role::Parameter | Role::Operator => {
                let message =
                    format!("`{name}` cannot be assigned: it is {}", symbol.description());
                Diagnostic::error("E0408", message)
            }
        };
        self.report.push(error.at(*span));
        None
    }
}

fn all<T>(items: Vec<Option<T>>) -> Option<Vec<T>> {
    items.into_iter().collect()
}

/// Adds `x, y :∣ ⊤` for the variables that `INITIALISATION` leaves out, so that the invariants
/// must hold whatever they start with.
pub(super) fn complete_initialisation(
    event: &mut Event,
    around: &Surroundings<'_>,
    labels: &Labels,
    report: &mut Report,
) {
    let assigned: FxHashSet<&Name> =
        event.actions.iter().flat_map(|a| a.assignment.targets()).map(|x| &x.name).collect();
    let left_out: Vec<Decl> =
        around.variables.iter().filter(|x| !assigned.contains(&x.name)).cloned().collect();
    if left_out.is_empty() {
        return;
    }
    // A machine with no INITIALISATION at all has had one warning for all its variables.
    if around.machine.events.iter().any(|written| written.name.name == event.name) {
        for Decl { name, .. } in &left_out {
            let warning = Diagnostic::warning("W0407", format!("`{name}` is not initialised"));
            report.push(warning.at(event.span).with_help("it starts with any value of its type"));
        }
    }
    // Rodin's choice of label, which shows in the names of obligations: GEN, GEN1, GEN12, …
    let (mut label, mut attempt) = (String::from("GEN"), 0);
    while labels.contains(&label) {
        attempt += 1;
        label += &attempt.to_string();
    }
    let assignment = Assignment::SuchThat(left_out, Term::truth(true));
    event.actions.push(Action { label: label.into(), span: event.span, assignment });
}
