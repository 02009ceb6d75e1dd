//! `unfold`: rewriting with the equations among the hypotheses.

use ebrust_checker::proof;
use ebrust_kernel::{Decl, Name, Op, Term};

use super::rewriting::{Rewritten, Unfolder};
use super::rules::Rule;
use super::steps::has_label;
use super::{Branch, Definition, Misfit, OWN, Sides};

/// Each unfolding may double a formula, so none may grow beyond this many nodes.
const LARGEST: usize = 100_000;

impl Branch {
    /// The variables to which `unfold` may give values, for each equation.
    ///
    /// # Errors
    /// No hypothesis has the label.
    pub fn equation_variables(&self, definition: &Definition) -> Result<Vec<Vec<Decl>>, Misfit> {
        match self.equations(definition) {
            Err(Misfit::NoEquation(_)) => Ok(vec![Vec::new()]),
            rules => Ok(rules?.iter().map(Rule::declarations).collect()),
        }
    }

    pub(super) fn unfold(
        &mut self,
        definition: &Definition,
        target: Option<&Name>,
        values: &[(Name, Term)],
        sides: &mut Sides,
    ) -> Result<(), Misfit> {
        let mut rules = match self.equations(definition) {
            Err(Misfit::NoEquation(name)) => return self.spell_out(name, target),
            rules => rules?,
        };
        let formulas = target.map_or(Ok(vec![self.goal().clone()]), |own| self.hypotheses(own))?;
        // A hypothesis such as `f(n) = 0` is not unfolded by itself.
        rules.retain(|rule| target.is_none() || !formulas.contains(&rule.source));
        if let ([], Definition::Labelled(name) | Definition::Of(name)) = (&rules[..], definition) {
            return Err(Misfit::NoEquation(name.clone()));
        }
        let known = Vec::from_iter(self.sequent.assumptions().flat_map(Term::conjuncts));
        let (mut failure, mut has_changed) = (None, false);
        for old in formulas {
            let mut unfolder = Unfolder::new(&rules, values, &known);
            let rewritten = unfolder.rewrite(&old);
            failure = failure.or(unfolder.failure.take());
            if rewritten.new.size() > LARGEST.max(old.size()) {
                return Err(Misfit::TooLarge);
            }
            if rewritten.new != old {
                self.exchange(&old, rewritten, unfolder.sources, target, sides);
                has_changed = true;
            }
        }
        let lefts = || rules.iter().map(|rule| rule.conclusion.children()[0].clone()).collect();
        if has_changed { Ok(()) } else { Err(failure.unwrap_or_else(|| Misfit::NoMatch(lefts()))) }
    }

    /// A theory's direct definition stands for its body already, so only the printing changes.
    fn spell_out(&mut self, name: Name, target: Option<&Name>) -> Result<(), Misfit> {
        let old = target.map_or(Ok(vec![self.goal().clone()]), |own| self.hypotheses(own))?;
        let new = Vec::from_iter(old.iter().map(|own| own.spelling_out(&name)));
        if old.iter().map(Term::to_string).eq(new.iter().map(Term::to_string)) {
            return Err(Misfit::NoEquation(name));
        }
        match target {
            None => self.sequent.goal = Term::and(new),
            Some(label) => {
                let stated = old.into_iter().map(proof::Step::Hypothesis);
                self.record.extend(stated);
                self.sequent.hypotheses.retain(|own| !has_label(own, label));
                new.into_iter().for_each(|own| self.assume(label, own));
            }
        }
        Ok(())
    }

    fn exchange(
        &mut self,
        old: &Term,
        Rewritten { new, conditions, steps }: Rewritten,
        mut sources: Vec<Term>,
        target: Option<&Name>,
        sides: &mut Sides,
    ) {
        let new = &new;
        let stated = sources.iter().chain(target.map(|_| old));
        self.record.extend(stated.map(|own| proof::Step::Hypothesis(own.clone())));
        let (condition, defined) =
            (Term::and(conditions), Vec::from_iter(sources.iter().chain([old])));
        if !condition.is(Op::Truth) {
            self.justify_definedness(&condition, &defined, sides);
            self.require(&condition, sides);
        }
        self.justify_definedness(new, &defined, sides);
        let (from, to) = if target.is_some() { (old, new) } else { (new, old) };
        if let Some(steps) = steps {
            self.record.extend(steps);
        } else {
            sources.push(condition);
            self.justify(&Term::binary(Op::Implies, from, to), sources, sides);
        }
        match target {
            None => self.aim_at(new.clone()),
            Some(label) => {
                self.sequent
                    .hypotheses
                    .retain(|own| own.predicate != *old || !has_label(own, label));
                self.assume(label, new.clone());
            }
        }
    }

    /// An induction hypothesis can look like a definition, so the model's come before a hint's.
    fn equations(&self, definition: &Definition) -> Result<Vec<Rule>, Misfit> {
        let (Definition::Labelled(name) | Definition::Of(name)) = definition;
        let mut rules = match definition {
            Definition::Labelled(_) => self.hypotheses(name)?,
            Definition::Of(_) => self.hypotheses(name).unwrap_or_default(),
        }
        .iter()
        .flat_map(equations)
        .collect::<Vec<_>>();
        for is_own in [false, true] {
            if rules.is_empty() && matches!(definition, Definition::Of(_)) {
                let all = self.sequent.hypotheses.iter();
                let all = all.filter(|own| own.origin.starts_with(OWN) == is_own);
                rules.extend(all.flat_map(|own| equations(&own.predicate)));
                rules.retain(|rule| defines(&rule.conclusion.children()[0], name, rule));
            }
        }
        if rules.is_empty() { Err(Misfit::NoEquation(name.clone())) } else { Ok(rules) }
    }
}

/// A left side that is just a variable would match everything.
fn equations(hypothesis: &Term) -> Vec<Rule> {
    let mut rules = Rule::all(hypothesis);
    rules.retain(|rule| match rule.conclusion.as_app() {
        Some((Op::Eq | Op::Iff, [left, right])) => {
            left != right && rule.variables().all(|(_, name)| name != left)
        }
        _ => false,
    });
    rules
}

/// Whether the left side is `c`, `c(x)`, `c[s]`, `x ∈ c` or `c(x) = TRUE`, at any depth, for the
/// constant that prints so.
fn defines(left: &Term, constant: &str, rule: &Rule) -> bool {
    match left.as_app() {
        Some((Op::Apply | Op::Image | Op::Eq, [head, _]) | (Op::In, [_, head])) => {
            defines(head, constant, rule)
        }
        Some(_) => false,
        None => {
            left.as_free().is_some()
                && left.to_string() == constant
                && rule.variables().all(|(_, name)| name != left)
        }
    }
}
