//! What is the same in every state, and so is left to the reference evaluator.

use std::time::{Duration, Instant};

use ebrust_kernel::eval::{self, Env, Stuck};
use ebrust_kernel::value::Value;
use ebrust_kernel::{Deadline, Name, Op, Term};
use ebrust_machine::Instance;
use ebrust_machine::system::ill_defined;
use rustc_hash::FxHashMap;

/// The evaluator limits each question but does not say what one cost, so their sum is timed.
const PATIENCE: Duration = Duration::from_secs(5);

pub(super) struct Constants {
    env: Env,
    /// The right sides of axioms `c = E`. None leads back to its own constant.
    definitions: FxHashMap<Name, Term>,
    /// The predicate that a term is ill defined, where the evaluator could overlook that.
    audits: FxHashMap<Term, Option<Term>>,
    spent: Duration,
    pub patience: Duration,
}

impl Constants {
    pub fn new(instance: &Instance) -> Constants {
        let axioms = instance.system.machine.contexts.iter().flat_map(|context| &context.axioms);
        let mut definitions: FxHashMap<Name, Term> = FxHashMap::default();
        for axiom in axioms.flat_map(|axiom| axiom.formula.conjuncts()) {
            if let Some((Op::Eq, [constant, value])) = axiom.as_app()
                && let Some(name) = constant.as_free().filter(|_| !constant.is_type())
                && !definitions.contains_key(name)
                && !leads_to(value, name, &definitions, &mut Vec::new())
            {
                definitions.insert(name.clone(), value.clone());
            }
        }
        let audits = FxHashMap::default();
        Constants {
            env: instance.env.clone(),
            definitions,
            audits,
            spent: Duration::ZERO,
            patience: PATIENCE,
        }
    }

    pub fn deadline(&self) -> &Deadline {
        self.env.deadline()
    }

    pub fn is_exhausted(&self) -> bool {
        self.spent > self.patience
    }

    pub fn definition(&self, constant: &Term) -> Option<&Term> {
        self.definitions.get(constant.as_free()?)
    }

    /// The value of a term over the constants and these other names.
    pub fn value(&mut self, term: &Term, names: Vec<(Name, Value)>) -> Result<Value, Stuck> {
        if self.is_exhausted() {
            return Err(Stuck::Undecided("its constant parts take too long to evaluate".into()));
        }
        self.deadline().passed().map_or(Ok(()), |why| Err(Stuck::Undecided(why.into())))?;
        names.into_iter().for_each(|(name, value)| self.env.set(name, value));
        let start = Instant::now();
        let value = eval::value(term, &self.env);
        self.spent += start.elapsed();
        value
    }

    /// As [`Constants::value`], with the search for ill-defined cases under binders that a step on
    /// the evaluator makes too. Only a `partial` term can have any.
    pub fn audited_value(
        &mut self,
        term: &Term,
        partial: bool,
        names: Vec<(Name, Value)>,
    ) -> Result<Value, Stuck> {
        let value = self.value(term, names)?;
        if !partial {
            return Ok(value);
        }
        let audit = self.audits.entry(term.clone()).or_insert_with(|| ill_defined(&[], &[], term));
        match audit.clone().map(|audit| self.value(&audit, Vec::new())) {
            None | Some(Ok(Value::Bool(false))) => Ok(value),
            Some(_) => Err(Stuck::Undecided("it may be ill defined for some values".into())),
        }
    }

    /// Whether a set is better tested than listed, going by the way that it is written.
    pub fn is_vast(&self, term: &Term) -> bool {
        use Op::*;
        match term.as_app() {
            Some((Integers | Naturals | Naturals1 | Succ | Pred | Pow | Pow1 | UpTo, _)) => true,
            Some((Union | Inter | Product, operands)) => operands.iter().any(|x| self.is_vast(x)),
            Some((Diff, [whole, _])) => self.is_vast(whole),
            Some((op, _)) => op.arrow().is_some(),
            None => self.definition(term).is_some_and(|definition| self.is_vast(definition)),
        }
    }
}

fn leads_to(term: &Term, to: &Name, via: &FxHashMap<Name, Term>, seen: &mut Vec<Name>) -> bool {
    term.free_names().into_iter().any(|decl| {
        let is_new = !seen.contains(&decl.name);
        seen.push(decl.name.clone());
        let next = via.get(&decl.name).filter(|_| is_new);
        decl.name == *to || next.is_some_and(|next| leads_to(next, to, via, seen))
    })
}

/// Whether every set in a value is listed, so that `==` and the order of values can be relied on.
pub(super) fn is_listed(value: &Value) -> bool {
    match value {
        Value::Pair(pair) => is_listed(&pair.0) && is_listed(&pair.1),
        Value::Set(set) => set.members().is_some_and(|members| members.iter().all(is_listed)),
        _ => true,
    }
}

/// The value of an integer that is small enough to calculate with.
pub(super) fn small(value: &Value) -> Option<i128> {
    i128::try_from(value.as_int()?).ok().filter(|number| number.unsigned_abs() < 1 << 120)
}
