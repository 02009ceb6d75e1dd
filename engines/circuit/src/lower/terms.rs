//! Predicates and expressions: folded where they are constant, and lowered once for each binding.

use ebrust_kernel::eval::Stuck;
use ebrust_kernel::value::Value;
use ebrust_kernel::{Kind, Op, Term, ops};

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
            Kind::App(Op::Maplet, halves) => return self.application(Op::Maplet, halves),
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

    #[deny(clippy::wildcard_enum_match_arm, clippy::match_wildcard_for_single_variants)]
    fn built(&mut self, term: &Term) -> Result<Sym> {
        match term.kind() {
            Kind::App(op, operands) => self.application(*op, operands),
            Kind::Bind(binder, ..) => self.binder(*binder, term),
            Kind::Int(_) | Kind::Free(_) | Kind::Bound(_) => {
                match self.constants.definition(term).cloned() {
                    Some(definition) => self.value(&definition),
                    None => Err(format!("`{term}` has no definition")),
                }
            }
        }
    }

    fn values(&mut self, terms: &[Term]) -> Result<Vec<Sym>> {
        terms.iter().map(|term| self.value(term)).collect()
    }

    #[deny(clippy::wildcard_enum_match_arm, clippy::match_wildcard_for_single_variants)]
    fn application(&mut self, op: Op, of: &[Term]) -> Result<Sym> {
        Ok(match op {
            Op::Truth | Op::Falsity => Sym::Truth(Bit::of(op == Op::Truth)),
            Op::Not => Sym::Truth(!self.holds(&of[0])?),
            Op::And => Sym::Truth(self.conjunction(of.iter().map(|p| (p, true)))?),
            Op::Or => Sym::Truth(!self.conjunction(of.iter().map(|p| (p, false)))?),
            Op::Implies => Sym::Truth(!self.conjunction([(&of[0], true), (&of[1], false)])?),
            Op::Iff => {
                let (p, q) = (self.holds(&of[0])?, self.holds(&of[1])?);
                Sym::Truth(!self.circuit.xor(p, q))
            }
            Op::True | Op::False => Sym::Known(Value::Bool(op == Op::True)),
            Op::BoolOf => {
                let holds = self.holds(&of[0])?;
                let cases = vec![(Value::Bool(false), !holds), (Value::Bool(true), holds)];
                Sym::of_cases(self.merged(cases)?)
            }
            Op::Maplet => Sym::pair(self.value(&of[0])?, self.value(&of[1])?),
            Op::Apply => self.values(of).and_then(|of| self.apply(&of[0], &of[1]))?,
            ops!(atomic) => Sym::Truth(self.values(of).and_then(|of| self.atom(op, &of))?),
            ops!(integer) => self.values(of).and_then(|of| self.arithmetic(op, &of))?,
            ops!(any_set) => self.values(of).and_then(|of| self.set_operator(op, of))?,
        })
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

    #[deny(clippy::wildcard_enum_match_arm, clippy::match_wildcard_for_single_variants)]
    fn atom(&mut self, op: Op, operands: &[Sym]) -> Result<Bit> {
        use Op::*;
        let (a, b) = (&operands[0], &operands[operands.len() - 1]);
        let holds = match op {
            Eq | Neq => self.equal(a, b)?,
            Lt | Ge => self.is_below(a, b)?,
            Gt | Le => self.is_below(b, a)?,
            In | NotIn => self.contains(b, a)?,
            SubsetEq | NotSubsetEq => self.is_subset(a, b)?,
            Subset | NotSubset => {
                let (within, around) = (self.is_subset(a, b)?, self.is_subset(b, a)?);
                self.circuit.and(within, !around)
            }
            Finite if a.is_finite() => Bit::TRUE,
            Finite => self.list(a).map(|_| Bit::TRUE)?,
            Partition => self.is_partition(a, &operands[1..])?,
            ops!(connective | integer | any_set | other) => unreachable!("{op:?} is no atom"),
        };
        Ok(holds.negated_if(matches!(op, Neq | Ge | Le | NotIn | NotSubsetEq | NotSubset)))
    }
}
