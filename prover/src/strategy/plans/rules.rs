//! A quantified fact as a rule, and the instances of it that match given terms.

use ebrust_kernel::{Binder, Op, Term};

use super::moves::{Instance, fact};
use super::scene::{Scene, is_arrow, is_variable, plus, replaced};
use crate::rewrite::forms::occurs;

/// `∀variables·premises ⇒ conclusion`, however its quantifiers nest.
#[derive(Clone)]
pub(super) struct Rule {
    source: Term,
    /// The variables, or the values that they have got.
    values: Vec<Term>,
    /// Those that have none yet.
    pub open: Vec<Term>,
    pub premises: Vec<Term>,
    pub conclusion: Term,
}

impl Rule {
    pub fn of(source: &Term) -> Option<Rule> {
        let (mut open, mut premises, mut conclusion) = (Vec::new(), Vec::new(), source.clone());
        loop {
            conclusion = match conclusion.as_app() {
                Some((Op::Implies, [premise, rest])) => {
                    premises.extend(premise.conjuncts());
                    rest.clone()
                }
                _ if conclusion.binder() == Some(Binder::Forall) => {
                    let (names, mut bodies) = conclusion.open();
                    open.extend(names);
                    bodies.remove(0)
                }
                _ => break,
            };
        }
        let (source, values) = (source.clone(), open.clone());
        (!open.is_empty()).then_some(Rule { source, values, open, premises, conclusion })
    }

    /// Whether the term has a variable without a value.
    pub fn is_open(&self, term: &Term) -> bool {
        self.open.iter().any(|name| occurs(name, term))
    }

    pub fn with(&self, name: &Term, value: &Term) -> Rule {
        let fill = |terms: &[Term]| terms.iter().map(|own| replaced(own, name, value)).collect();
        Rule {
            source: self.source.clone(),
            values: fill(&self.values),
            open: self.open.iter().filter(|own| *own != name).cloned().collect(),
            premises: fill(&self.premises),
            conclusion: replaced(&self.conclusion, name, value),
        }
    }

    /// The rule with the values for which one of its parts is the term.
    pub fn matching(&self, pattern: &Term, term: &Term) -> Option<Rule> {
        let mut found = Vec::new();
        matches(pattern, term, &self.open, &mut found).then_some(())?;
        Some(found.iter().fold(self.clone(), |rule, (name, value)| rule.with(name, value)))
    }

    /// The rule with values for its other variables, for which premises are facts.
    pub fn completed(self, scene: &Scene) -> Rule {
        (0..self.premises.len()).fold(self, |rule, at| {
            let premise = &rule.premises[at];
            let is_bound = |own: &Term| rule.open.contains(own) && premise.children().contains(own);
            // Any member of a set would match, and few are wanted.
            let is_useful =
                rule.is_open(premise) && !premise.children().first().is_some_and(is_bound);
            let mut facts = scene.facts.iter().filter(|_| is_useful);
            facts.find_map(|own| rule.matching(premise, own)).unwrap_or(rule)
        })
    }

    /// A rule with one variable, for each variable of the goal that could be its value.
    pub fn at_variables(&self, scene: &Scene) -> Vec<Rule> {
        let [name] = &self.open[..] else { return Vec::new() };
        let values = scene.in_goal().iter().filter(|own| is_variable(own) && own.ty() == name.ty());
        values.map(|own| self.with(name, own)).collect()
    }

    pub fn instance(&self) -> Instance {
        Instance { any: self.open.clone(), ..fact(&self.source, &self.values) }
    }
}

/// Matches by spelling, except that `n + 1` and the like match any integer, and that the fixed
/// target of an arrow does not count. `found` has the values of the names so far.
pub(super) fn matches(
    pattern: &Term,
    term: &Term,
    names: &[Term],
    found: &mut Vec<(Term, Term)>,
) -> bool {
    if let Some((_, value)) = found.iter().find(|(name, _)| name == pattern) {
        return value == term;
    }
    if pattern.ty() != term.ty() {
        return false;
    }
    if names.contains(pattern) {
        found.push((pattern.clone(), term.clone()));
        return term.is_closed();
    }
    if let Some((op @ (Op::Add | Op::Sub), [name, gap])) = pattern.as_app()
        && names.contains(name)
        && let Some(gap) = gap.as_int().and_then(|own| i16::try_from(own).ok()).map(i32::from)
        && !(term.is(op) && term.children()[1..] == pattern.children()[1..])
    {
        return matches(name, &plus(term, if op == Op::Add { -gap } else { gap }), names, found);
    }
    let (ours, theirs) = (pattern.children(), term.children());
    if is_arrow(pattern) && is_arrow(term) && !names.iter().any(|own| occurs(own, &ours[1])) {
        return matches(&ours[0], &theirs[0], names, found);
    }
    let head = |own: &Term| (own.as_app().map(|(op, _)| op), own.binder(), own.binds());
    match ours.is_empty() {
        true => pattern == term,
        false => {
            (head(pattern), ours.len()) == (head(term), theirs.len())
                && ours.iter().zip(theirs).all(|(a, b)| matches(a, b, names, found))
        }
    }
}
