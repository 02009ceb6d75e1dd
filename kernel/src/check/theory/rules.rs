//! Proof rules. Each is a theorem about all values of its variables for which it is well defined.

use super::super::formula::PREDICATE;
use super::super::report::Report;
use super::super::scope::Scope;
use super::{Checker, PLACE, Variables, defined_and, malformed};
use crate::infer::Expected;
use crate::syntax::{Case, Defined, Definition, Flag, Form, Formula};
use crate::theory::{Meaning, Role, equation, implies, shown};
use crate::{Kind, Name, Op, Term, wd};

/// The right side of a rewrite rule.
struct Right {
    label: Name,
    condition: Term,
    right: Term,
}

impl Checker<'_> {
    pub(super) fn rule(&mut self, written: &Definition) {
        let done = match written.kind {
            Defined::Rewrite => self.rewrite(written),
            _ => self.inference(written),
        };
        done.unwrap_or_else(|| self.report.fail());
    }

    /// Whether `term` is an operator that is defined by a fixed point, and so by a partial operator.
    fn is_folded(&self, term: &Term) -> bool {
        let operator = term.as_free().and_then(|name| self.scope.operator(&shown(name)));
        operator.is_some_and(|own| matches!(own.meaning, Meaning::Folded(_)))
    }

    fn inference(&mut self, written: &Definition) -> Option<()> {
        let mut scope = Scope::inside(&self.scope);
        let (names, mut conditions) = (variables(written, &mut scope, self.report)?, Vec::new());
        let name = &written.name;
        let Some(conclusion) = &written.body else {
            return malformed(
                name.span,
                "an inference rule needs `≔` and its conclusion",
                self.report,
            );
        };
        for premise in &written.conditions {
            conditions.push(PLACE.term(premise, PREDICATE, &scope, self.report)?);
        }
        let conclusion = PLACE.term(conclusion, PREDICATE, &scope, self.report)?;
        let premises = conditions.iter().flat_map(defined_and).chain([wd::declared(&conclusion)]);
        let law = Term::forall(&names, implies(&Vec::from_iter(premises), conclusion));
        self.theory.claim(format!("{}/S-INF", name.name), name.span, &law);
        self.theory.add(Role::Theorem, &name.name, name.span, &law);
        Some(())
    }

    fn rewrite(&mut self, written: &Definition) -> Option<()> {
        let mut scope = Scope::inside(&self.scope);
        let names = variables(written, &mut scope, self.report)?;
        let (name, span) = (&written.name.name, written.name.span);
        let Some(left) = written.subject.as_ref().filter(|_| !written.cases.is_empty()) else {
            return malformed(
                span,
                "a rewrite rule needs `match`, its left side, and a `case`",
                self.report,
            );
        };
        let whole = PLACE.term(left, Expected::Anything, &scope, self.report)?;
        let mut sides = Vec::new();
        for Case { pattern, condition, body } in &written.cases {
            let (Form::Name(label), Some(right)) = (&pattern.form, body) else {
                return malformed(
                    pattern.span,
                    "expected a label, and after it `≔` and a right side",
                    self.report,
                );
            };
            let truth = Formula { form: Form::App(Op::Truth, Vec::new()), span };
            let condition =
                PLACE.term(condition.as_ref().unwrap_or(&truth), PREDICATE, &scope, self.report)?;
            let right = PLACE.term(right, Expected::Type(whole.ty()), &scope, self.report)?;
            sides.push(Right { label: label.clone(), condition, right });
        }
        let given = [wd::declared(&whole)];
        let always = |premises: &[Term], goal| {
            Term::forall(&names, implies(&[&given[..], premises].concat(), goal))
        };
        let mut laws = Vec::new();
        for Right { label, condition, right } in &sides {
            let (premises, defined) = (defined_and(condition), wd::declared(right));
            // Rodin has these two wherever its own calculus gives more than `⊤`.
            if !premises[0].is(Op::Truth) || is_compound(condition) {
                self.theory.claim_defined(
                    format!("{name}/WD-C/{label}"),
                    span,
                    &always(&[], premises[0].clone()),
                );
            }
            if !defined.is(Op::Truth) || right.any(&mut |part| self.is_folded(part)) {
                self.theory.claim_defined(
                    format!("{name}/WD-S/{label}"),
                    span,
                    &always(&premises, defined.clone()),
                );
            }
            let law = always(&[&premises[..], &[defined]].concat(), equation(&whole, right));
            self.theory.claim(format!("{name}/S/{label}"), span, &law);
            laws.push(law);
        }
        if written.flags.contains(&Flag::Complete)
            && sides.iter().all(|own| !own.condition.is(Op::Truth))
        {
            let some = Term::or(sides.iter().map(|own| own.condition.clone()));
            self.theory.claim(format!("{name}/C"), span, &always(&[], some));
        }
        laws.iter().for_each(|law| self.theory.add(Role::Theorem, name, span, law));
        Some(())
    }
}

fn is_compound(predicate: &Term) -> bool {
    predicate.usage().is_none()
        && matches!(predicate.kind(), Kind::Bind(..) | Kind::App(Op::And | Op::Or | Op::Implies, _))
}

fn variables(rule: &Definition, scope: &mut Scope, report: &mut Report) -> Option<Vec<Term>> {
    let Variables { names, conditions } = Variables::declare(&rule.arguments, scope, report)?;
    if conditions.is_empty() {
        return Some(names);
    }
    malformed(
        rule.name.span,
        "a rule's variables have whole types; say the rest after `where`",
        report,
    )
}
