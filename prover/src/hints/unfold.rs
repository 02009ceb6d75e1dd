//! `unfold`: rewriting with the equations among the hypotheses.

use ebrust_checker::{Shapes, proof};
use ebrust_kernel::{Decl, Name, Op, Term};

use super::rules::{Instance, Rule};
use super::steps::has_label;
use super::{Branch, Definition, Misfit, OWN, Sides};

/// Each unfolding may double a formula, so none may grow beyond this many nodes.
const LARGEST: usize = 100_000;

impl Branch {
    /// The variables to which `unfold` may give values, for each equation.
    ///
    /// # Errors
    /// There is no equation.
    pub fn equation_variables(&self, definition: &Definition) -> Result<Vec<Vec<Decl>>, Misfit> {
        Ok(self.equations(definition)?.iter().map(Rule::declarations).collect())
    }

    pub(super) fn unfold(
        &mut self,
        definition: &Definition,
        target: Option<&Name>,
        values: &[(Name, Term)],
        sides: &mut Sides,
    ) -> Result<(), Misfit> {
        let mut rules = self.equations(definition)?;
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
            let (new, conditions) = unfolder.rewrite(&old);
            failure = failure.or(unfolder.failure.take());
            if new.size() > LARGEST.max(old.size()) {
                return Err(Misfit::TooLarge);
            }
            if new != old {
                self.exchange(&old, &new, conditions, unfolder, target, sides);
                has_changed = true;
            }
        }
        let lefts = || rules.iter().map(|rule| rule.conclusion.children()[0].clone()).collect();
        if has_changed { Ok(()) } else { Err(failure.unwrap_or_else(|| Misfit::NoMatch(lefts()))) }
    }

    fn exchange(
        &mut self,
        old: &Term,
        new: &Term,
        conditions: Vec<Term>,
        Unfolder { mut sources, steps, is_congruent, .. }: Unfolder,
        target: Option<&Name>,
        sides: &mut Sides,
    ) {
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
        if is_congruent {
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

/// Whether the left side is `c`, `c(x)`, `c[s]`, `x ∈ c` or `c(x) = TRUE`, at any depth.
fn defines(left: &Term, constant: &str, rule: &Rule) -> bool {
    match left.as_app() {
        Some((Op::Apply | Op::Image | Op::Eq, [head, _]) | (Op::In, [_, head])) => {
            defines(head, constant, rule)
        }
        Some(_) => false,
        None => {
            left.as_free().is_some_and(|name| name.split('#').next() == Some(constant))
                && rule.variables().all(|(_, name)| name != left)
        }
    }
}

struct Unfolder<'a> {
    rules: &'a [Rule],
    values: &'a [(Name, Term)],
    /// The conjuncts of the hypotheses.
    known: &'a [Term],
    shapes: Shapes,
    /// The hypotheses that were used.
    sources: Vec<Term>,
    steps: Vec<proof::Step>,
    /// Whether after `steps` the checker finds both formulas equal, with no case split.
    is_congruent: bool,
    failure: Option<Misfit>,
}

impl<'a> Unfolder<'a> {
    fn new(rules: &'a [Rule], values: &'a [(Name, Term)], known: &'a [Term]) -> Unfolder<'a> {
        let (shapes, sources, steps, failure) = Default::default();
        Unfolder { rules, values, known, shapes, sources, steps, is_congruent: true, failure }
    }

    /// The term with its outermost matches rewritten, and the conditions for that. As in a
    /// condition of well-definedness, each need hold only where its match is evaluated.
    fn rewrite(&mut self, term: &Term) -> (Term, Vec<Term>) {
        if let Some((source, instance)) = self.instance(term) {
            self.sources.extend((!self.sources.contains(source)).then(|| source.clone()));
            self.steps.extend(instance.steps);
            return (instance.conclusion.children()[1].clone(), instance.premises);
        }
        let ((variables, old), mut new, mut conditions) = (term.open(), Vec::new(), Vec::new());
        let is_guarded = term.binder().is_some()
            || matches!(term.as_app(), Some((Op::And | Op::Or | Op::Implies, _)));
        for (at, child) in old.iter().enumerate() {
            let (child, mut own) = self.rewrite(child);
            new.push(child);
            if is_guarded && at > 0 && !own.is_empty() {
                let guards = old[..at].iter().map(|p| if term.is(Op::Or) { !p } else { p.clone() });
                own = vec![Term::app(Op::Implies, [Term::and(guards), Term::and(own)])];
                self.is_congruent = false;
            }
            own.retain(|condition| !conditions.contains(condition));
            conditions.extend(own);
        }
        match term.binder() {
            _ if new == old && conditions.is_empty() => (term.clone(), conditions),
            Some(binder) => {
                self.is_congruent = false;
                let all = Term::chain(Op::And, conditions).map(|own| Term::forall(&variables, own));
                (Term::bind(binder, &variables, &new), Vec::from_iter(all))
            }
            None => {
                let mut new = new.into_iter();
                (term.map_children(|_| new.next().expect("one for each child")), conditions)
            }
        }
    }

    /// Of the equations that match, the first with the fewest premises that are no hypotheses.
    fn instance(&mut self, term: &Term) -> Option<(&'a Term, Instance)> {
        let mut found = Vec::new();
        for rule in self.rules {
            let left = &rule.conclusion.children()[0];
            match rule.matching(left, term, self.values, &mut self.shapes) {
                Ok(instance) => found.extend(instance.map(|own| (&rule.source, own))),
                Err(why) => self.failure = Some(why),
            }
        }
        found.into_iter().min_by_key(|(_, instance)| {
            let is_open = |own: &Term| !self.known.iter().any(|known| self.shapes.same(known, own));
            instance.premises.iter().flat_map(Term::conjuncts).filter(is_open).count()
        })
    }
}
