//! What each step does to a branch.
//!
//! Every branch stays well defined if the first was. A hypothesis that is dropped still holds in a
//! counterexample to the obligation, so those that relied on it are still defined there.

use ebrust_certificate::cvc5::UNTRIED;
use ebrust_checker::{is_total, proof};
use ebrust_kernel::theory::Role;
use ebrust_kernel::{Binder, Decl, Hypothesis, Name, Op, Term, Type, wd};

use super::{Branch, Duty, Misfit, OWN, Sides, Step, declarations};

impl Branch {
    /// Takes a step, and returns the branches that must be proved beside what is left of this one.
    ///
    /// # Errors
    /// The step does not apply. The branch is then unchanged.
    pub fn apply(&mut self, step: &Step) -> Result<Vec<(Duty, Branch)>, Misfit> {
        let (mut next, mut step) = (self.clone(), step.clone());
        let formulas = self.formulas(&mut step)?;
        let sides = next.take(&step, formulas)?;
        *self = next;
        Ok(sides)
    }

    fn take(&mut self, step: &Step, formulas: Vec<Term>) -> Result<Sides, Misfit> {
        let mut sides = Vec::new();
        for formula in formulas.iter().filter(|formula| !wd::condition(formula).is(Op::Truth)) {
            sides.push((Duty::WellDefined, self.with_goal(formula, wd::condition(formula))));
        }
        self.record.extend(formulas.into_iter().map(proof::Step::Defined));
        match step {
            Step::Instantiate { label, values } => self.instantiate(label, values)?,
            Step::Witness(values) => self.witness(values)?,
            Step::Case(predicate) => {
                let mut case = self.aside(predicate, !predicate);
                case.assume("case", predicate.clone());
                sides.push((Duty::Case, case));
                self.assume("case", !predicate);
            }
            Step::Cut { label, predicate } => {
                sides.push((Duty::Cut, self.with_goal(predicate, predicate.clone())));
                self.assume(label.as_deref().unwrap_or("cut"), predicate.clone());
            }
            Step::UseOnly(labels) => self.use_only(labels)?,
            Step::Obtain { label, names, source } => {
                self.obtain(label.as_deref().unwrap_or("obtained"), names, source, &mut sides)?;
            }
            Step::Unfold { definition, target, values } => {
                self.unfold(definition, target.as_ref(), values, &mut sides)?;
            }
            Step::Apply { label, values } => self.conclude_by(label, values, &mut sides)?,
            Step::Induct { variable, general, start, principle } => {
                self.induct(variable, general, start.as_ref(), principle.as_ref(), &mut sides)?;
            }
        }
        Ok(sides)
    }

    /// The variables of each `∀` that a label offers, or without one, of each `∃` of the goal.
    ///
    /// # Errors
    /// No hypothesis has the label.
    pub fn quantifiers(&self, label: Option<&Name>) -> Result<Vec<Vec<Decl>>, Misfit> {
        let (binder, formulas) = match label {
            Some(label) => (Binder::Forall, self.labelled(label)?),
            None => (Binder::Exists, self.sequent.goal.conjuncts()),
        };
        let quantifiers = formulas.iter().filter(|formula| formula.binder() == Some(binder));
        Ok(quantifiers.map(|quantifier| declarations(quantifier).to_vec()).collect())
    }

    /// The formulas that a step brings in, which it now has over the names of the sequent.
    fn formulas(&self, step: &mut Step) -> Result<Vec<Term>, Misfit> {
        let checked = |formula: &mut Term, is_predicate: bool| {
            let fits = (*formula.ty() == Type::Pred) == is_predicate
                && formula.is_closed()
                && formula.free_names().iter().all(|name| self.scope.contains(name));
            *formula = self.resolved(formula);
            fits.then(|| formula.clone()).ok_or_else(|| Misfit::Formula(formula.clone()))
        };
        match step {
            Step::Instantiate { values, .. }
            | Step::Witness(values)
            | Step::Unfold { values, .. }
            | Step::Apply { values, .. } => {
                values.iter_mut().map(|(_, value)| checked(value, false)).collect()
            }
            Step::Case(predicate) | Step::Cut { predicate, .. } => {
                Ok(vec![checked(predicate, true)?])
            }
            Step::Induct { start, .. } => start.iter_mut().map(|own| checked(own, false)).collect(),
            Step::UseOnly(_) | Step::Obtain { .. } => Ok(Vec::new()),
        }
    }

    fn instantiate(&mut self, label: &Name, values: &[(Name, Term)]) -> Result<(), Misfit> {
        let instance = |conjunct: &Term| filled(conjunct, Binder::Forall, values);
        let instances: Vec<(Term, proof::Step)> =
            self.labelled(label)?.iter().filter_map(instance).collect();
        if instances.is_empty() {
            return Err(Misfit::NoQuantifier);
        }
        let sources = self.sequent.hypotheses.iter().filter(|own| has_label(own, label));
        self.record.extend(sources.map(|own| proof::Step::Hypothesis(own.predicate.clone())));
        for (instance, step) in instances {
            self.assume("instance", instance);
            self.record.push(step);
        }
        Ok(())
    }

    /// The conjunct gets stronger, so those after it stay well defined.
    fn witness(&mut self, values: &[(Name, Term)]) -> Result<(), Misfit> {
        let mut conjuncts = self.sequent.goal.conjuncts();
        let instance = |(at, conjunct)| Some((at, filled(conjunct, Binder::Exists, values)?));
        let (at, (instance, step)) =
            conjuncts.iter().enumerate().find_map(instance).ok_or(Misfit::NoQuantifier)?;
        let quantifier = std::mem::replace(&mut conjuncts[at], instance.clone());
        let goal = Term::and(conjuncts);
        self.record.extend([step, proof::Step::Deny(!&goal), proof::Step::Conclude]);
        if goal != instance && !is_total(&goal) {
            self.record_definedness(&goal, &quantifier, &instance);
        }
        self.aim_at(goal);
        Ok(())
    }

    /// The checker's marks follow the truth of each conjunct, which is not known here. So a solver
    /// is to show that the goal stays well defined with the instance in the quantifier's place.
    fn record_definedness(&mut self, goal: &Term, quantifier: &Term, instance: &Term) {
        use proof::Step::{Conclude, Defined, Deny, Solver};
        let old = &self.sequent.goal;
        let inherits =
            Term::binary(Op::Implies, &wd::condition(quantifier), &wd::condition(instance));
        self.record.extend([old, goal, quantifier, instance].map(|own| Defined(own.clone())));
        if wd::condition(old) == wd::condition(goal) {
            return;
        }
        self.record.extend([Deny(inherits.clone()), Conclude]);
        let implies = Term::binary(Op::Implies, instance, quantifier);
        let premises = vec![wd::condition(old), inherits, implies, !&wd::condition(goal)];
        self.record.push(Solver { premises, tactic: UNTRIED });
    }

    fn use_only(&mut self, labels: &[Name]) -> Result<(), Misfit> {
        labels.iter().try_for_each(|label| self.labelled(label).map(drop))?;
        self.sequent.hypotheses.retain(|hypothesis| {
            hypothesis.origin.starts_with(OWN) || labels.iter().any(|l| has_label(hypothesis, l))
        });
        Ok(())
    }

    /// The conjuncts of the hypotheses that have this label.
    fn labelled(&self, label: &Name) -> Result<Vec<Term>, Misfit> {
        Ok(self.hypotheses(label)?.iter().flat_map(Term::conjuncts).collect())
    }

    pub(super) fn hypotheses(&self, label: &Name) -> Result<Vec<Term>, Misfit> {
        let mut found = self.sequent.hypotheses.iter().filter(|h| has_label(h, label)).peekable();
        found.peek().ok_or_else(|| Misfit::NoLabel(label.clone()))?;
        Ok(found.map(|hypothesis| hypothesis.predicate.clone()).collect())
    }
}

pub(super) fn has_label(hypothesis: &Hypothesis, label: &str) -> bool {
    let origin = &*hypothesis.origin;
    let origin = Role::of(origin).map_or(origin, |role| &origin[role.noun().len() + 1..]);
    origin.strip_suffix(label).is_some_and(|rest| rest.is_empty() || rest.ends_with('/'))
}

/// A quantifier with values for some of its variables, and the others still quantified.
fn filled(formula: &Term, binder: Binder, values: &[(Name, Term)]) -> Option<(Term, proof::Step)> {
    let decls = declarations(formula);
    let declared = |(name, value): &(Name, Term)| {
        decls.iter().any(|decl| decl.name == *name && decl.ty == *value.ty())
    };
    if formula.binder() != Some(binder) || !values.iter().all(declared) {
        return None;
    }
    let mut left = Vec::new();
    let mut argument = |decl: &Decl| match values
        .iter()
        .find(|(name, value)| *name == decl.name && *value.ty() == decl.ty)
    {
        Some((_, value)) => value.clone(),
        None => {
            left.push(Term::fresh(&decl.name, decl.ty.clone()));
            left[left.len() - 1].clone()
        }
    };
    let arguments: Vec<Term> = decls.iter().map(&mut argument).collect();
    let instance = Term::bind(binder, &left, &formula.instantiate(&arguments));
    Some((
        instance,
        proof::Step::Instance { quantifier: formula.clone(), values: arguments, any: left },
    ))
}
