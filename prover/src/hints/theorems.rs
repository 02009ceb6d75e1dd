//! `apply` and `obtain`: using what a hypothesis concludes.

use ebrust_checker::{Shapes, proof};
use ebrust_kernel::{Binder, Decl, Name, Op, Term};

use super::rules::Rule;
use super::{Branch, Misfit, Sides, declarations};

impl Branch {
    /// The variables to which `apply` may give values, for each way to read the hypotheses.
    ///
    /// # Errors
    /// No hypothesis has the label.
    pub fn theorem_variables(&self, label: &Name) -> Result<Vec<Vec<Decl>>, Misfit> {
        Ok(self.rules(label)?.iter().map(Rule::declarations).collect())
    }

    /// The conjunct gets stronger, so those after it stay well defined.
    pub(super) fn conclude_by(
        &mut self,
        label: &Name,
        values: &[(Name, Term)],
        sides: &mut Sides,
    ) -> Result<(), Misfit> {
        let rules = Vec::from_iter(self.rules(label)?.into_iter().flat_map(directions));
        let (old, shapes) = (self.goal().clone(), &mut Shapes::default());
        let is_innermost = |own: &&Term| {
            !(own.is(Op::And) || own.is(Op::Implies) || own.binder() == Some(Binder::Forall))
        };
        let conclusions = rules.iter().map(|own| &own.conclusion).filter(is_innermost);
        let mut failure = Misfit::NoMatch(conclusions.cloned().collect());
        for mut parts in [vec![old.clone()], old.conjuncts()] {
            for (at, rule) in (0..parts.len()).flat_map(|at| rules.iter().map(move |r| (at, r))) {
                let found = rule.matching(&rule.conclusion, &parts[at], values, shapes);
                let Ok(Some(instance)) = found.map_err(|why| failure = why) else { continue };
                // The checker knows a first premise to be well defined, as its `⇒` is.
                let is_marked = parts.len() == 1 && rule.premises.len() == instance.premises.len();
                parts.splice(at..=at, instance.premises);
                let (is_marked, goal) = (is_marked && parts.len() < 2, Term::and(parts));
                self.record.extend(instance.steps);
                if !is_marked {
                    self.justify_definedness(&goal, &[&old, &rule.source], sides);
                }
                self.record.extend([proof::Step::Deny(!&goal), proof::Step::Conclude]);
                self.aim_at(goal);
                return Ok(());
            }
        }
        Err(failure)
    }

    pub(super) fn obtain(
        &mut self,
        label: &str,
        names: &[Name],
        source: &Name,
        sides: &mut Sides,
    ) -> Result<(), Misfit> {
        // Of several instances the latest is meant, unless the names say otherwise.
        let mut rules = Vec::from_iter(self.hypotheses(source)?.iter().rev().flat_map(Rule::all));
        rules.retain(|rule| {
            let own = &rule.conclusion;
            own.binder() == Some(Binder::Exists)
                && own.binds() == names.len()
                && rule.variables().next().is_none()
        });
        let is_renamed =
            |rule: &Rule| !declarations(&rule.conclusion).iter().map(|x| &x.name).eq(names);
        let Rule { source, premises, conclusion, .. } = (rules.into_iter().min_by_key(is_renamed))
            .ok_or_else(|| Misfit::NoWitness(source.clone(), names.len()))?;
        self.record.push(proof::Step::Hypothesis(source));
        premises.iter().for_each(|premise| self.require(premise, sides));
        let mut witnesses = Vec::new();
        for (name, decl) in names.iter().zip(declarations(&conclusion)) {
            if self.scope.iter().any(|own| own.name == *name) {
                return Err(Misfit::NameInUse(name.clone()));
            }
            witnesses.push(self.introduce(name.clone(), &decl.ty));
        }
        self.assume(label, conclusion.instantiate(&witnesses).remove(0));
        self.record.push(proof::Step::Witness { quantifier: conclusion, names: witnesses });
        Ok(())
    }

    fn rules(&self, label: &Name) -> Result<Vec<Rule>, Misfit> {
        Ok(self.hypotheses(label)?.iter().flat_map(Rule::all).collect())
    }
}

/// The rule, and if it concludes an `⇔`, one for each side that has the other as a premise.
fn directions(rule: Rule) -> Vec<Rule> {
    let mut all = vec![rule.clone()];
    if let Some((Op::Iff, [a, b])) = rule.conclusion.as_app() {
        for (conclusion, premise) in [(a, b), (b, a)] {
            let mut own = rule.clone();
            own.conclusion = conclusion.clone();
            own.premises.push(premise.clone());
            all.push(own);
        }
    }
    all
}
