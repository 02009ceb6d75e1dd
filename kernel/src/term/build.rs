//! Constructors, each of which checks types.
//!
//! The `try_` forms are for terms that come from outside. The others panic on operands of the
//! wrong type, which is a fault in the calling code and never in a model.

use std::sync::atomic::{AtomicU64, Ordering};

use super::{Kind, Term};
use crate::{Binder, Decl, IBig, Name, Op, Type};

/// The operands do not fit the operator or binder. It prints as the details.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct IllTyped(String);

impl std::fmt::Display for IllTyped {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "ill-typed term: {}", self.0)
    }
}

impl std::error::Error for IllTyped {}

fn well_typed(term: Result<Term, IllTyped>) -> Term {
    term.unwrap_or_else(|error| panic!("{error}"))
}

impl Term {
    /// An integer literal.
    pub fn int(value: impl Into<IBig>) -> Term {
        Term::new(Kind::Int(value.into()), Type::Int)
    }

    /// A carrier set, constant, variable or parameter.
    pub fn free(name: impl Into<Name>, ty: Type) -> Term {
        Term::new(Kind::Free(name.into()), ty)
    }

    /// A free variable unlike any other in this process, called `hint#n`.
    ///
    /// `n` depends on what ran before, so let no order and no result depend on the name.
    pub fn fresh(hint: &str, ty: Type) -> Term {
        static NEXT: AtomicU64 = AtomicU64::new(0);
        Term::free(format!("{}#{}", stem(hint), NEXT.fetch_add(1, Ordering::Relaxed)), ty)
    }

    /// A de Bruijn index. [`Term::bind`] is the safer way to make a binder.
    #[doc(hidden)] // For the prover's workers, which rebuild terms node by node.
    pub fn bound(index: usize, ty: Type) -> Term {
        Term::new(Kind::Bound(index), ty)
    }

    /// Applies an operator. `ty` is needed for `∅`, `id`, `prj1` and `prj2`, and checked if given.
    pub fn try_app(op: Op, operands: Vec<Term>, ty: Option<&Type>) -> Result<Term, IllTyped> {
        let signature = op.signature();
        let mut holes = Default::default();
        let fits = signature.accepts(operands.len())
            && ty.is_none_or(|ty| signature.result.matches(ty, &mut holes))
            && (operands.iter().enumerate())
                .all(|(index, operand)| signature.operand(index).matches(operand.ty(), &mut holes));
        match fits.then(|| ty.cloned().or_else(|| signature.result.fill(&holes))).flatten() {
            Some(ty) => Ok(Term::new(Kind::App(op, operands), ty)),
            None => Err(IllTyped(format!("{op:?} of {operands:?}"))),
        }
    }

    /// As [`Term::try_app`], for operands that are known to fit.
    pub fn app(op: Op, operands: impl Into<Vec<Term>>) -> Term {
        well_typed(Term::try_app(op, operands.into(), None))
    }

    /// An operator on one operand.
    pub fn unary(op: Op, operand: &Term) -> Term {
        Term::app(op, [operand.clone()])
    }

    /// An operator on two operands.
    pub fn binary(op: Op, left: &Term, right: &Term) -> Term {
        Term::app(op, [left.clone(), right.clone()])
    }

    /// `∅`, `id`, `prj1` or `prj2`, at the set type `ty`.
    pub fn generic(op: Op, ty: &Type) -> Term {
        well_typed(Term::try_app(op, Vec::new(), Some(ty)))
    }

    /// `⊤` or `⊥`.
    pub fn truth(holds: bool) -> Term {
        Term::app(if holds { Op::Truth } else { Op::Falsity }, [])
    }

    /// The conjunction: `⊤` of none, and the predicate itself of one.
    pub fn and(conjuncts: impl IntoIterator<Item = Term>) -> Term {
        Term::chain(Op::And, conjuncts).unwrap_or_else(|| Term::truth(true))
    }

    /// The disjunction: `⊥` of none, and the predicate itself of one.
    pub fn or(disjuncts: impl IntoIterator<Item = Term>) -> Term {
        Term::chain(Op::Or, disjuncts).unwrap_or_else(|| Term::truth(false))
    }

    /// An associative operator over one operand or more.
    pub fn chain(op: Op, operands: impl IntoIterator<Item = Term>) -> Option<Term> {
        let mut operands: Vec<Term> = operands.into_iter().collect();
        if operands.len() < 2 { operands.pop() } else { Some(Term::app(op, operands)) }
    }

    /// The set of all values of an expression type.
    #[deny(clippy::wildcard_enum_match_arm, clippy::match_wildcard_for_single_variants)]
    pub fn all_of(ty: &Type) -> Term {
        match ty {
            Type::Int => Term::app(Op::Integers, []),
            Type::Bool => Term::app(Op::Bools, []),
            Type::Given(name) => Term::from(&Decl::carrier(name.clone())),
            Type::Set(member) => Term::app(Op::Pow, [Term::all_of(member)]),
            Type::Pair(a, b) => Term::app(Op::Product, [Term::all_of(a), Term::all_of(b)]),
            Type::Pred => panic!("predicates are not values"),
        }
    }

    /// A binder over bodies in which its variables are already de Bruijn indices.
    #[doc(hidden)] // For the prover's workers, which rebuild terms node by node.
    #[deny(clippy::wildcard_enum_match_arm, clippy::match_wildcard_for_single_variants)]
    pub fn try_binder(
        binder: Binder,
        decls: Vec<Decl>,
        bodies: Vec<Term>,
    ) -> Result<Term, IllTyped> {
        let declared = !decls.is_empty() && decls.iter().all(|decl| decl.ty != Type::Pred);
        let rest = bodies.split_first().filter(|(first, _)| declared && *first.ty() == Type::Pred);
        let expression = if let Some((_, [only])) = rest { Some(only.ty()) } else { None };
        let ty = match binder {
            Binder::Forall | Binder::Exists => matches!(rest, Some((_, []))).then_some(Type::Pred),
            Binder::Comprehension => {
                expression.filter(|&ty| *ty != Type::Pred).cloned().map(Type::set)
            }
            Binder::Union | Binder::Inter => expression.filter(|ty| ty.member().is_some()).cloned(),
        };
        match ty.filter(|_| bodies.iter().all(|body| body.agrees_with(&decls, 0))) {
            Some(ty) => Ok(Term::new(Kind::Bind(binder, decls, bodies), ty)),
            None => Err(IllTyped(format!("{binder:?} of {bodies:?}"))),
        }
    }

    /// Whether the indices that point at `decls`, from under `depth` variables, have their types.
    fn agrees_with(&self, decls: &[Decl], depth: usize) -> bool {
        if self.0.loose <= depth {
            return true;
        }
        match self.kind() {
            Kind::Bound(index) => {
                decls.iter().rev().nth(index - depth).is_none_or(|decl| decl.ty == *self.ty())
            }
            _ => self.children().iter().all(|c| c.agrees_with(decls, depth + self.binds())),
        }
    }

    /// Binds the free `variables` of `bodies`. A quantifier over none is just its predicate.
    pub fn bind(binder: Binder, variables: &[Term], bodies: &[Term]) -> Term {
        if let (true, [], [body]) = (binder.is_quantifier(), variables, bodies) {
            return body.clone();
        }
        let decl = |variable: &Term| match variable.as_free() {
            Some(name) => Decl::new(stem(name), variable.ty().clone()),
            None => panic!("{variable} is no variable"),
        };
        let bodies = bodies.iter().map(|body| body.abstracted(variables, 0)).collect();
        well_typed(Term::try_binder(binder, variables.iter().map(decl).collect(), bodies))
    }

    /// `∀variables·predicate`, as by [`Term::bind`].
    pub fn forall(variables: &[Term], predicate: Term) -> Term {
        Term::bind(Binder::Forall, variables, &[predicate])
    }

    /// `∃variables·predicate`, as by [`Term::bind`].
    pub fn exists(variables: &[Term], predicate: Term) -> Term {
        Term::bind(Binder::Exists, variables, &[predicate])
    }

    /// This operator or binder over what `change` makes of each child, which keeps its type.
    #[deny(clippy::wildcard_enum_match_arm, clippy::match_wildcard_for_single_variants)]
    pub fn map_children(&self, mut change: impl FnMut(&Term) -> Term) -> Term {
        let children: Vec<Term> = self.children().iter().map(&mut change).collect();
        let pairs = || children.iter().zip(self.children());
        if pairs().all(|(new, old)| std::sync::Arc::ptr_eq(&new.0, &old.0)) {
            return self.clone();
        }
        assert!(pairs().all(|(new, old)| new.ty() == old.ty()), "a type changed in {self}");
        let kind = match self.kind() {
            Kind::App(op, _) => Kind::App(*op, children),
            Kind::Bind(binder, decls, _) => Kind::Bind(*binder, decls.clone(), children),
            Kind::Int(_) | Kind::Free(_) | Kind::Bound(_) => return self.clone(),
        };
        Term::new(kind, self.ty().clone())
    }
}

/// A name without the number that made it fresh.
pub(super) fn stem(name: &str) -> &str {
    name.split_once('#').map_or(name, |(stem, _)| stem)
}

impl From<&Decl> for Term {
    fn from(decl: &Decl) -> Term {
        Term::free(decl.name.clone(), decl.ty.clone())
    }
}

impl std::ops::Not for &Term {
    type Output = Term;

    fn not(self) -> Term {
        Term::unary(Op::Not, self)
    }
}
