//! Principles of induction: the checker's laws for integers and finite sets, or a hypothesis.

use ebrust_checker::{laws, occurs, proof};
use ebrust_kernel::{Binder, Decl, IBig, Name, Op, Term, Type};

use super::rules::plain;
use super::{Branch, Misfit, declarations};

/// `∀set·cases ⇒ (∀x·domain ⇒ x ∈ set)`
pub(super) struct Principle {
    pub formula: Term,
    /// The step that makes it a fact for the checker.
    pub source: proof::Step,
    /// A fresh name for its variable.
    pub set: Term,
    pub cases: Vec<Term>,
    /// `S`, if it has a premise `set ⊆ S`. That is none of the cases.
    pub within: Option<Term>,
    /// `∀x·P`, where `P` says that the induction reaches `x`.
    domain: Term,
    /// The comparison of the values on the way with the one that is reached.
    pub order: Option<Op>,
}

impl Branch {
    /// The principle for the first of the names that vary.
    pub(super) fn principle(
        &self,
        varying: &[Term],
        start: Option<&Term>,
        label: Option<&Name>,
    ) -> Result<Principle, Misfit> {
        let x = &varying[0];
        let is_unfit = |own: &&Term| {
            (x.ty(), own.ty()) != (&Type::Int, &Type::Int) || varying.iter().any(|v| occurs(v, own))
        };
        if let Some(start) = start.filter(is_unfit) {
            return Err(Misfit::Start(start.clone()));
        }
        let found = match (label, x.ty()) {
            (Some(label), _) => Principle::among(self.hypotheses(label)?.iter(), x),
            (None, Type::Int) => {
                let start = start.cloned().unwrap_or_else(|| self.least(x));
                Principle::of_law("P1", Some(start), x, Op::Le)
            }
            (None, Type::Set(_)) => Principle::of_law("P3", None, x, Op::SubsetEq),
            (None, _) => {
                let mut all = Vec::from_iter(self.sequent.hypotheses.iter());
                all.sort_by_key(|own| !own.origin.ends_with("induction"));
                Principle::among(all.into_iter().map(|own| &own.predicate), x)
            }
        };
        found.ok_or_else(|| Misfit::NoPrinciple(Decl::new(x.to_string(), x.ty().clone())))
    }

    /// The greatest numeral that a hypothesis states as a lower bound, or else 0.
    fn least(&self, x: &Term) -> Term {
        let bound = |own: Term| match plain(&own).as_app()? {
            (Op::Le, [bound, name]) if name == x => bound.as_int().cloned(),
            (Op::Lt, [bound, name]) if name == x => Some(bound.as_int()? + 1),
            (Op::In, [name, set]) if name == x => match set.as_app()? {
                (Op::Naturals, _) => Some(IBig::ZERO),
                (Op::Naturals1, _) => Some(IBig::ONE),
                (Op::UpTo, [bound, _]) => bound.as_int().cloned(),
                _ => None,
            },
            _ => None,
        };
        let bounds = self.sequent.assumptions().flat_map(Term::conjuncts).filter_map(bound);
        Term::int(bounds.max().unwrap_or_default())
    }
}

impl Principle {
    pub fn reaches(&self, value: &Term) -> Term {
        self.domain.instantiate(std::slice::from_ref(value)).remove(0)
    }

    fn among<'a>(mut hypotheses: impl Iterator<Item = &'a Term>, x: &Term) -> Option<Principle> {
        hypotheses.find_map(|whole| {
            let source = proof::Step::Hypothesis(whole.clone());
            whole.conjuncts().iter().find_map(|own| Principle::read(own, &source, x))
        })
    }

    /// An instance of a law `P(x) ∧ cases ⇒ x ∈ set`, whose last two variables are `x` and `set`.
    fn of_law(name: &str, start: Option<Term>, x: &Term, order: Op) -> Option<Principle> {
        let (set, k) =
            (Term::fresh("P", Type::set(x.ty().clone())), Term::fresh("k", x.ty().clone()));
        let values = Vec::from_iter(start.into_iter().chain([x.clone(), set.clone()]));
        let instance = laws::named(name)?.instance(&values).ok()?;
        let (reached, cases) = instance.children()[0].children().split_first()?;
        let reached = reached.replace(&|own| (own == x).then(|| k.clone()));
        // The variable of the inductive step is called as that of the induction.
        let renamed = |case: &Term| {
            let (mut names, _) = case.open();
            let (Some(first), Some(stem)) = (names.first_mut(), x.as_free()) else {
                return case.clone();
            };
            *first = Term::fresh(stem, x.ty().clone());
            Term::forall(&names, case.instantiate(&names).remove(0))
        };
        Some(Principle {
            cases: cases.iter().map(renamed).collect(),
            formula: Term::forall(std::slice::from_ref(&set), instance),
            source: proof::Step::Law { name: name.into(), values, any: vec![set.clone()] },
            set,
            within: None,
            domain: Term::forall(&[k], reached),
            order: Some(order),
        })
    }

    fn read(formula: &Term, source: &proof::Step, x: &Term) -> Option<Principle> {
        let [decl] = declarations(formula) else { return None };
        if formula.binder() != Some(Binder::Forall) || decl.ty.member() != Some(x.ty()) {
            return None;
        }
        let ((names, mut bodies), mut cases) = (formula.open(), Vec::new());
        let (set, mut conclusion) = (names[0].clone(), bodies.remove(0));
        while let Some((Op::Implies, [premise, rest])) = conclusion.as_app() {
            cases.extend(premise.conjuncts());
            conclusion = rest.clone();
        }
        let k = Term::fresh("k", x.ty().clone());
        let member = Term::binary(Op::In, &k, &set);
        let reached = match conclusion.as_app() {
            Some((Op::SubsetEq | Op::Eq, [all, own])) | Some((Op::Eq, [own, all]))
                if *own == set =>
            {
                if all.is_type() {
                    Term::truth(true)
                } else {
                    Term::binary(Op::In, &k, all)
                }
            }
            _ if conclusion.binder() == Some(Binder::Forall)
                && declarations(&conclusion).iter().map(|own| &own.ty).eq([x.ty()]) =>
            {
                let body = conclusion.instantiate(std::slice::from_ref(&k)).remove(0);
                match body.as_app() {
                    Some((Op::Implies, [reached, own])) if *own == member => reached.clone(),
                    _ => (body == member).then(|| Term::truth(true))?,
                }
            }
            _ => return None,
        };
        let is_bound = |own: &Term| matches!(own.as_app(), Some((Op::SubsetEq, [name, all])) if *name == set && !occurs(&set, all));
        let within =
            cases.iter().position(is_bound).map(|at| cases.remove(at).children()[1].clone());
        let (within, domain) = (within.filter(|all| !all.is_type()), Term::forall(&[k], reached));
        let (formula, source) = (formula.clone(), source.clone());
        (!occurs(&set, &domain)).then_some(Principle {
            formula,
            source,
            set,
            cases,
            within,
            domain,
            order: None,
        })
    }
}
