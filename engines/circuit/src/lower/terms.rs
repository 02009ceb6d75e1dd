//! Predicates and expressions: folded where they are constant, and lowered once for each binding.

use ebrust_kernel::eval::Stuck;
use ebrust_kernel::value::Value;
use ebrust_kernel::{Kind, Op, Term, Type};

use super::names::Facts;
use super::{Lowering, Result, Sym};
use crate::gates::Bit;

impl Lowering {
    pub(super) fn holds(&mut self, predicate: &Term) -> Result<Bit> {
        Ok(match self.value(predicate)? {
            Sym::Truth(bit) => bit,
            // A predicate that was folded, or that is ill defined everywhere.
            other => Bit::of(other == Sym::Known(Value::Bool(true))),
        })
    }

    pub(super) fn value(&mut self, term: &Term) -> Result<Sym> {
        self.spend(1)?;
        let unbound = || format!("`{term}` has no value");
        match term.kind() {
            Kind::Int(number) => return Ok(Sym::Known(Value::Int(number.clone()))),
            Kind::App(Op::Maplet, halves) => {
                return Ok(Sym::pair(self.value(&halves[0])?, self.value(&halves[1])?));
            }
            _ if let Some(slot) = self.names.slot(term) => {
                return self.names.get(slot).map(|own| own.value.clone()).ok_or_else(unbound);
            }
            _ => {}
        }
        let facts = self.names.facts(term);
        let key = (term.clone(), self.names.key(&facts).ok_or_else(unbound)?);
        let (value, ill) = match self.lowered.get(&key) {
            Some(known) => known.clone(),
            None => {
                self.spend(8)?;
                let lowered = self.watch(|this| this.folded_or_built(term, &facts))?;
                self.lowered.insert(key, lowered.clone());
                lowered
            }
        };
        self.demand(!ill);
        Ok(value)
    }

    fn folded_or_built(&mut self, term: &Term, facts: &Facts) -> Result<Sym> {
        let Some(names) = self.names.known(facts) else { return self.built(term) };
        if self.constants.is_vast(term)
            && let Ok(described) = self.attempt(term)
        {
            return Ok(described);
        }
        match self
            .constants
            .audited_value(term, facts.partial, names)
            .map(|value| Sym::constant(value, term.ty()))
        {
            // The circuit can test a wide integer against a description, but not against a value.
            Ok(opaque @ Sym::Lazy(_)) => Ok(self.attempt(term).unwrap_or(opaque)),
            Ok(value) => Ok(value),
            Err(Stuck::IllDefined(_)) => {
                self.demand(Bit::FALSE);
                Ok(Sym::nothing())
            }
            Err(Stuck::Undecided(reason)) => {
                self.attempt(term).map_err(|_| format!("`{term}` is undecided: {reason}"))
            }
        }
    }

    /// Builds a term, and leaves no trace if that fails.
    fn attempt(&mut self, term: &Term) -> Result<Sym> {
        self.guarded(Bit::TRUE, |this| this.built(term))
    }

    fn built(&mut self, term: &Term) -> Result<Sym> {
        match term.kind() {
            Kind::App(op, operands) if *term.ty() == Type::Pred => {
                self.predicate(*op, operands).map(Sym::Truth)
            }
            Kind::App(op, operands) => self.expression(*op, operands, term.ty()),
            Kind::Bind(binder, ..) => self.binder(*binder, term),
            _ => match self.constants.definition(term).cloned() {
                Some(definition) => self.value(&definition),
                None => Err(format!("`{term}` has no definition")),
            },
        }
    }

    fn values(&mut self, terms: &[Term]) -> Result<Vec<Sym>> {
        terms.iter().map(|term| self.value(term)).collect()
    }

    fn expression(&mut self, op: Op, operands: &[Term], ty: &Type) -> Result<Sym> {
        if let (Op::BoolOf, [predicate]) = (op, operands) {
            let holds = self.holds(predicate)?;
            let cases = vec![(Value::Bool(false), !holds), (Value::Bool(true), holds)];
            return Ok(Sym::of_cases(self.merged(cases)?));
        }
        let operands = self.values(operands)?;
        match (op, &operands[..]) {
            (Op::Apply, [function, argument]) => self.apply(function, argument),
            _ if *ty == Type::Int => self.arithmetic(op, &operands),
            _ => self.set_operator(op, operands),
        }
    }

    fn apply(&mut self, function: &Sym, argument: &Sym) -> Result<Sym> {
        let functional = self.is_functional(function)?;
        let images = self.related(function, argument)?;
        let defined = match function {
            Sym::Known(_) | Sym::Set(_) if argument.has_few_cases() => {
                self.by_cases(argument, |this, x| this.relates(function, &Sym::Known(x.clone())))?
            }
            _ => self.circuit.any(images.iter().map(|image| image.1)),
        };
        self.demand(functional);
        self.demand(defined);
        self.select(images)
    }

    fn predicate(&mut self, op: Op, operands: &[Term]) -> Result<Bit> {
        match (op, operands) {
            (Op::Not, [p]) => Ok(!self.holds(p)?),
            (Op::And, _) => self.conjunction(operands.iter().map(|p| (p, true))),
            (Op::Or, _) => Ok(!self.conjunction(operands.iter().map(|p| (p, false)))?),
            (Op::Implies, [p, q]) => Ok(!self.conjunction([(p, true), (q, false)])?),
            (Op::Iff, [p, q]) => {
                let (p, q) = (self.holds(p)?, self.holds(q)?);
                Ok(!self.circuit.xor(p, q))
            }
            _ => {
                let operands = self.values(operands)?;
                self.atom(op, &operands)
            }
        }
    }

    /// Whether each predicate has the wanted truth. One need be defined only where those before do.
    fn conjunction<'t>(&mut self, all: impl IntoIterator<Item = (&'t Term, bool)>) -> Result<Bit> {
        let mut so_far = Bit::TRUE;
        for (predicate, wanted) in all {
            if so_far != Bit::FALSE {
                let holds = self.guarded(so_far, |this| this.holds(predicate))?;
                so_far = self.circuit.and(so_far, holds.negated_if(!wanted));
            }
        }
        Ok(so_far)
    }

    fn atom(&mut self, op: Op, operands: &[Sym]) -> Result<Bit> {
        use Op::*;
        let holds = match (op, operands) {
            (Eq | Neq, [a, b]) => self.equal(a, b)?,
            (Lt | Ge, [a, b]) | (Gt | Le, [b, a]) => self.is_below(a, b)?,
            (In | NotIn, [member, set]) => self.contains(set, member)?,
            (SubsetEq | NotSubsetEq, [a, b]) => self.is_subset(a, b)?,
            (Subset | NotSubset, [a, b]) => {
                let (within, around) = (self.is_subset(a, b)?, self.is_subset(b, a)?);
                self.circuit.and(within, !around)
            }
            (Finite, [set]) if set.is_finite() => Bit::TRUE,
            (Finite, [set]) => self.list(set).map(|_| Bit::TRUE)?,
            (Partition, [whole, parts @ ..]) => self.is_partition(whole, parts)?,
            _ => return Err(format!("`{}` makes no predicate", op.unicode())),
        };
        Ok(holds.negated_if(matches!(op, Neq | Ge | Le | NotIn | NotSubsetEq | NotSubset)))
    }
}
