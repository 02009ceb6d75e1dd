//! A hypothesis read as rules, and matching their conclusions against a formula.

use ebrust_checker::{Shapes, is_total, occurs, proof};
use ebrust_kernel::{Binder, Decl, Kind, Name, Op, Term, wd};

use super::{Misfit, declarations};

/// `∀variables·premises ⇒ conclusion`, with fresh names for the variables.
#[derive(Clone)]
pub(super) struct Rule {
    /// The hypothesis that says so.
    pub source: Term,
    /// Each `∀` on the way to the conclusion, with the names for its variables.
    quantifiers: Vec<(Term, Vec<Term>)>,
    pub premises: Vec<Term>,
    pub conclusion: Term,
}

/// A rule with a value for each variable.
pub(super) struct Instance {
    /// With the well-definedness of the values that the matched formula does not always evaluate.
    pub premises: Vec<Term>,
    pub conclusion: Term,
    /// They make it a fact for the checker.
    pub steps: Vec<proof::Step>,
}

impl Rule {
    /// A rule for the hypothesis itself, and for each part that `∀`, `⇒` and `∧` lead to.
    pub fn all(source: &Term) -> Vec<Rule> {
        let (quantifiers, premises) = Default::default();
        let whole =
            Rule { source: source.clone(), quantifiers, premises, conclusion: source.clone() };
        let (mut rules, mut left) = (Vec::new(), vec![whole]);
        while let Some(rule) = left.pop() {
            let mut inner = rule.clone();
            let conclusions = match rule.conclusion.as_app() {
                Some((Op::And, conjuncts)) => conjuncts.to_vec(),
                Some((Op::Implies, [premise, conclusion])) => {
                    inner.premises.push(premise.clone());
                    vec![conclusion.clone()]
                }
                _ if rule.conclusion.binder() == Some(Binder::Forall) => {
                    let (names, bodies) = rule.conclusion.open();
                    inner.quantifiers.push((rule.conclusion.clone(), names));
                    bodies
                }
                _ => Vec::new(),
            };
            let with = |conclusion| Rule { conclusion, ..inner.clone() };
            left.extend(conclusions.into_iter().rev().map(with));
            rules.push(rule);
        }
        rules
    }

    pub fn variables(&self) -> impl Iterator<Item = (&Decl, &Term)> {
        self.quantifiers.iter().flat_map(|(own, names)| declarations(own).iter().zip(names))
    }

    pub fn declarations(&self) -> Vec<Decl> {
        self.variables().map(|(decl, _)| decl.clone()).collect()
    }

    /// The instance with the `given` values in which `pattern` is `term`, up to its spelling.
    ///
    /// # Errors
    /// They match, but a variable is left without a value.
    pub fn matching(
        &self,
        pattern: &Term,
        term: &Term,
        given: &[(Name, Term)],
        shapes: &mut Shapes,
    ) -> Result<Option<Instance>, Misfit> {
        let variables = self.variables().map(|(_, name)| name).collect();
        let mut matcher = Matcher { variables, values: Vec::new(), shapes };
        for (name, value) in given {
            let fits = |(decl, _): &(&Decl, _)| decl.name == *name && decl.ty == *value.ty();
            let Some((_, variable)) = self.variables().find(fits) else { return Ok(None) };
            matcher.values.push((variable.clone(), value.clone()));
        }
        if !matcher.fits(pattern, term) {
            return Ok(None);
        }
        let Matcher { values, shapes, .. } = matcher;
        let filled = |own: &Term| substituted(own, &values);
        // The matcher only proposes values, so this is what the step's soundness rests on.
        if !shapes.same(&filled(pattern), term) {
            return Ok(None);
        }
        if let Some((decl, _)) = self.variables().find(|(_, name)| filled(name) == **name) {
            return Err(Misfit::NoValue(decl.name.clone()));
        }
        let found = values[given.len()..].iter().map(|(_, value)| value);
        let doubtful = Vec::from_iter(found.filter(|own| !is_total(own) && !evaluates(term, own)));
        let conditions = doubtful.iter().flat_map(|own| wd::condition(own).conjuncts());
        let instances = self.quantifiers.iter().map(|(quantifier, names)| proof::Step::Instance {
            quantifier: filled(quantifier),
            values: names.iter().map(filled).collect(),
            any: Vec::new(),
        });
        let defined = doubtful.iter().map(|&own| proof::Step::Defined(own.clone()));
        let source = proof::Step::Hypothesis(self.source.clone());
        Ok(Some(Instance {
            premises: conditions.chain(self.premises.iter().map(filled)).collect(),
            conclusion: filled(&self.conclusion),
            steps: [source].into_iter().chain(defined).chain(instances).collect(),
        }))
    }
}

fn substituted(term: &Term, values: &[(Term, Term)]) -> Term {
    term.replace(&|own| Some(values.iter().find(|(name, _)| name == own)?.1.clone()))
}

/// Whether `part` is well defined wherever `whole` is, since no connective or binder guards it.
fn evaluates(whole: &Term, part: &Term) -> bool {
    whole == part
        || match whole.as_app() {
            Some((Op::And | Op::Or | Op::Implies, operands)) => evaluates(&operands[0], part),
            Some((_, operands)) => operands.iter().any(|own| evaluates(own, part)),
            None => false,
        }
}

struct Matcher<'a> {
    variables: Vec<&'a Term>,
    values: Vec<(Term, Term)>,
    shapes: &'a mut Shapes,
}

impl Matcher<'_> {
    fn fits(&mut self, pattern: &Term, term: &Term) -> bool {
        if pattern.ty() != term.ty() {
            return false;
        }
        let has_value = |name: &Term| self.values.iter().any(|(own, _)| own == name);
        if self.variables.iter().all(|name| has_value(name) || !occurs(name, pattern)) {
            return self.shapes.same(&substituted(pattern, &self.values), term);
        }
        let (pattern, term) = (&plain(pattern), &plain(term));
        match (pattern.kind(), term.kind()) {
            (Kind::Free(_), _) if term.is_closed() => {
                self.values.push((pattern.clone(), term.clone()));
                true
            }
            (Kind::App(f, patterns), Kind::App(g, terms)) if f == g => {
                let mut terms = terms.clone();
                // In a longer chain the first variable takes the surplus, as `n` does in `n + 1`.
                if f.is_associative() && terms.len() > patterns.len() {
                    let first = terms.drain(..=terms.len() - patterns.len()).collect::<Vec<_>>();
                    terms.insert(0, Term::app(*f, first));
                }
                let commutes = matches!(f, Op::Eq | Op::Add | Op::Mul | Op::Union | Op::Inter);
                self.all_fit(patterns, &terms) || {
                    terms.reverse();
                    commutes && self.all_fit(patterns, &terms)
                }
            }
            (Kind::Bind(f, x, patterns), Kind::Bind(g, y, terms)) => {
                f == g && x.len() == y.len() && self.all_fit(patterns, terms)
            }
            _ => false,
        }
    }

    fn all_fit(&mut self, patterns: &[Term], terms: &[Term]) -> bool {
        let before = self.values.len();
        let fit = patterns.len() == terms.len()
            && patterns.iter().zip(terms).all(|(pattern, term)| self.fits(pattern, term));
        self.values.truncate(if fit { usize::MAX } else { before });
        fit
    }
}

/// One spelling for each comparison.
pub(super) fn plain(term: &Term) -> Term {
    match term.as_app() {
        Some((Op::Gt, [a, b])) => Term::binary(Op::Lt, b, a),
        Some((Op::Ge, [a, b])) => Term::binary(Op::Le, b, a),
        Some((Op::Neq, sides)) => !&Term::app(Op::Eq, sides),
        Some((Op::NotIn, sides)) => !&Term::app(Op::In, sides),
        _ => term.clone(),
    }
}
