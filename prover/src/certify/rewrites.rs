//! Explains each step of the simplifier by a law or by a primitive rule of the checker.
//!
//! One step of the simplifier may stand for several laws. So a law is taken if the simplifier makes
//! of its right side what it makes of the term.

use std::sync::LazyLock;

use ebrust_checker::laws::{self, Law};
use ebrust_checker::proof::{Equation, Primitive, Reason};
use ebrust_checker::{Shapes, binders, is_primitive, partition};
use ebrust_kernel::Term;
use rustc_hash::FxHashMap;

use super::matching::{Binding, group, may_match, plain};
use crate::rewrite::forms::emptiness;
use crate::rewrite::{self, Simplifier};

/// How many terms may be under explanation at once, and how many matches one proof may try.
const DEPTH: usize = 1500;
const MATCHES: usize = 200_000;

/// `None` if there is no explanation, and `Some(None)` if the term does not change.
type Explained = Option<Option<usize>>;

pub(super) struct Rewrites<'a> {
    pub simplifier: &'a mut Simplifier,
    pub shapes: Shapes,
    pub equations: Vec<Equation>,
    /// A term that is under explanation has none, which cuts cycles.
    known: FxHashMap<Term, Option<usize>>,
    depth: usize,
    matches: usize,
}

/// The laws of rewriting, with their left sides.
fn rules() -> &'static [(&'static Law, Term)] {
    static RULES: LazyLock<Vec<(&Law, Term)>> = LazyLock::new(|| {
        group("RD").filter_map(|law| Some((law, plain(laws::sides(law.formula())?.1)))).collect()
    });
    &RULES
}

impl<'a> Rewrites<'a> {
    pub fn new(simplifier: &'a mut Simplifier) -> Rewrites<'a> {
        let (shapes, equations, known) = Default::default();
        Rewrites { simplifier, shapes, equations, known, depth: 0, matches: 0 }
    }

    /// The equation from a term to what the simplifier makes of it.
    pub fn explain(&mut self, term: &Term) -> Explained {
        let result = self.simplifier.simplify(term);
        if result == *term {
            return Some(None);
        }
        if let Some(known) = self.known.get(term) {
            return known.map(Some);
        }
        self.known.insert(term.clone(), None);
        self.depth += 1;
        let equation = (self.depth < DEPTH).then(|| self.equation(term, &result)).flatten();
        self.depth -= 1;
        self.known.insert(term.clone(), equation);
        equation.map(Some)
    }

    fn equation(&mut self, term: &Term, result: &Term) -> Option<usize> {
        if self.shapes.same(term, result) {
            return Some(self.add(term, result, Reason::Primitive(Primitive::Shape)));
        }
        let inner = term.map_children(|child| self.simplifier.simplify(child));
        if inner != *term {
            let operands: Vec<Option<usize>> =
                term.children().iter().map(|child| self.explain(child)).collect::<Option<_>>()?;
            let first =
                self.add(term, &inner, Reason::Operands(operands.into_iter().flatten().collect()));
            return self.then(first, result);
        }
        self.by_primitive(term, result).or_else(|| self.by_law(term, result))
    }

    fn by_primitive(&mut self, term: &Term, result: &Term) -> Option<usize> {
        use Primitive::*;
        let step = rewrite::step(term);
        let candidates = [
            (Shape, step.clone()),
            (Connectives, step.clone()),
            (Arithmetic, step),
            (Inhabited, binders::inhabited(term).map(|set| !&emptiness(&set))),
            (Binder, binders::rewrite(term)),
            (Partition, partition::definition(term)),
        ];
        candidates.into_iter().find_map(|(rule, next)| {
            let next = next.filter(|next| is_primitive(rule, term, next, &mut self.shapes))?;
            self.through(term, &next, Reason::Primitive(rule), result)
        })
    }

    fn by_law(&mut self, term: &Term, result: &Term) -> Option<usize> {
        for (law, left) in rules().iter().filter(|(_, left)| may_match(left, term)) {
            for binding in Binding::default().matches(left, term) {
                self.matches += 1;
                let found =
                    (self.matches < MATCHES).then(|| self.instance(law, &binding, term, result))?;
                if found.is_some() {
                    return found;
                }
            }
        }
        None
    }

    fn instance(
        &mut self,
        law: &Law,
        binding: &Binding,
        term: &Term,
        result: &Term,
    ) -> Option<usize> {
        let instance = binding.apply(law.formula())?;
        let ((asked, left, right), truth) = (laws::sides(&instance)?, Term::truth(true));
        let applies = self.shapes.same(left, term)
            && !self.shapes.same(right, term)
            && asked.iter().all(|condition| self.simplifier.simplify(condition) == truth)
            && self.leads_to(right, result);
        let conditions =
            applies.then(|| asked.iter().map(|own| self.explain(own)?))?.collect::<Option<_>>()?;
        let reason =
            Reason::Law { name: law.name.into(), values: binding.values(law)?, conditions };
        self.through(term, right, reason, result)
    }

    fn leads_to(&mut self, term: &Term, result: &Term) -> bool {
        let own = self.simplifier.simplify(term);
        self.shapes.same(&own, result)
    }

    fn through(
        &mut self,
        term: &Term,
        next: &Term,
        reason: Reason,
        result: &Term,
    ) -> Option<usize> {
        if next != result && self.shapes.same(next, result) {
            let first = self.add(term, next, reason);
            let second = self.add(next, result, Reason::Primitive(Primitive::Shape));
            return Some(self.add(term, result, Reason::Then(first, second)));
        }
        let first = self.leads_to(next, result).then(|| self.add(term, next, reason))?;
        self.then(first, result)
    }

    /// Continues an equation as far as the result.
    fn then(&mut self, first: usize, result: &Term) -> Option<usize> {
        let Equation { from, to, .. } = self.equations[first].clone();
        Some(match self.explain(&to)? {
            Some(second) => self.add(&from, result, Reason::Then(first, second)),
            None => first,
        })
    }

    /// The equation from a partition to its definition.
    pub fn unfold(&mut self, partition: &Term) -> Option<(usize, Term)> {
        let definition = partition::definition(partition)?;
        Some((
            self.add(partition, &definition, Reason::Primitive(Primitive::Partition)),
            definition,
        ))
    }

    fn add(&mut self, from: &Term, to: &Term, by: Reason) -> usize {
        self.equations.push(Equation { from: from.clone(), to: to.clone(), by });
        self.equations.len() - 1
    }
}
