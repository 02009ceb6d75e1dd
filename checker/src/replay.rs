//! Taking the steps of a proof.

use ebrust_kernel::{Binder, Hypothesis, Kind, Op, Sequent, Term, Type, wd};

use crate::closure::{Closure, FALSE, Id, Saved, TRUE, Trigger};
use crate::proof::{Equation, Proof, Step};
use crate::{
    Checked, Query, evaluation, is_total, laws, linear, occurs, partition, require, rewriting,
};

/// How many lemmas may be under proof at once, how many queries there may be, and names in a step.
const MOST: usize = 1000;

/// The steps of the evaluator that count as one visit to a term.
const STEPS_OF_VISIT: u64 = 16;

/// The queries on which the proof rests.
pub(crate) fn replay(sequent: &Sequent, proof: &Proof) -> Checked<Vec<Query>> {
    let (Proof { equations, steps }, mut replay) = (proof, Replay::new(sequent)?);
    for (at, equation) in equations.iter().enumerate() {
        replay.facts.charge(rewriting::cost(equation))?;
        let checked = rewriting::check(equation, &equations[..at], &mut replay.facts.shapes);
        checked.map_err(|cause| format!("equation {at} is wrong: {cause}"))?;
    }
    for (at, step) in steps.iter().enumerate() {
        replay.take(step, equations).map_err(|cause| format!("step {at} is wrong: {cause}"))?;
    }
    require(replay.lemmas.is_empty(), "the proof of a lemma has no end")?;
    require(replay.facts.conflicts()?, "the steps do not prove the goal")?;
    Ok(replay.queries)
}

/// A proof in progress. The search keeps one too, to see what its steps have achieved.
pub struct Replay<'a> {
    sequent: &'a Sequent,
    pub facts: Closure,
    /// The lemmas under proof, each with the state before its denial.
    lemmas: Vec<(Id, Checkpoint)>,
    witnesses: Vec<Term>,
    queries: Vec<Query>,
}

pub struct Checkpoint {
    facts: Saved,
    lemmas: usize,
    witnesses: usize,
    queries: usize,
}

impl Replay<'_> {
    pub fn new(sequent: &Sequent) -> Checked<Replay<'_>> {
        let (facts, (lemmas, witnesses, queries)) = (Closure::new(), Default::default());
        let mut replay = Replay { sequent, facts, lemmas, witnesses, queries };
        let goal = replay.predicate(&sequent.goal)?;
        replay.facts.merge(goal, FALSE);
        replay.facts.mark(goal);
        Ok(replay)
    }

    pub fn checkpoint(&mut self) -> Checked<Checkpoint> {
        let (lemmas, witnesses) = (self.lemmas.len(), self.witnesses.len());
        Ok(Checkpoint { facts: self.facts.save()?, lemmas, witnesses, queries: self.queries.len() })
    }

    /// Undoes the steps since the checkpoint.
    pub fn go_back(&mut self, checkpoint: Checkpoint) {
        self.queries.truncate(checkpoint.queries);
        self.forget(checkpoint);
    }

    /// The queries stay, since a lemma that is kept may rest on them.
    fn forget(&mut self, Checkpoint { facts, lemmas, witnesses, .. }: Checkpoint) {
        self.facts.restore(facts);
        self.lemmas.truncate(lemmas);
        self.witnesses.truncate(witnesses);
    }

    pub fn take(&mut self, step: &Step, equations: &[Equation]) -> Checked {
        match step {
            Step::Hypothesis(predicate) => self.hypothesis(predicate),
            Step::Law { name, values, any } => {
                let law = laws::named(name).filter(|law| law.is_fact());
                let instance = law.ok_or("there is no such law")?.instance(values)?;
                self.facts.charge(instance.size().saturating_mul(any.len()))?;
                self.assume(&Term::forall(variables(any)?, instance))
            }
            Step::Rewrite(at) => {
                let equation = equations.get(*at).ok_or("there is no such equation")?;
                let (from, to) = (self.term(&equation.from)?, self.term(&equation.to)?);
                self.facts.triggers.push(Trigger::Marks(vec![from], to));
                self.facts.triggers.push(Trigger::Equates(from, to));
                Ok(())
            }
            Step::Defined(term) => {
                // The condition of each partial operator may repeat all that guards it.
                self.facts.charge(term.size())?;
                let mut partial = 0;
                term.walk(&mut |own| partial += usize::from(own.is_partial()));
                self.facts.charge(term.size().saturating_mul(partial))?;
                let (id, condition) = (self.term(term)?, self.term(&wd::condition(term))?);
                self.facts.mark(condition);
                self.facts.triggers.push(Trigger::Defines(id, condition));
                Ok(())
            }
            Step::Instance { quantifier, values, any } => self.instance(quantifier, values, any),
            Step::Witness { quantifier, names } => self.witness(quantifier, names),
            Step::Linear(comparisons) => {
                comparisons.iter().try_for_each(|(own, _)| self.predicate(own).map(drop))?;
                linear::contradict(comparisons, &mut self.facts.shapes)?;
                self.assume(&!&Term::and(comparisons.iter().map(|(own, _)| own.clone())))
            }
            Step::Parts(whole, i, j) => {
                let parts = partition::parts(whole, *i, *j).ok_or("there are no such parts")?;
                self.assume(&Term::binary(Op::Implies, whole, &parts))
            }
            Step::Solver { premises, tactic } => {
                premises.iter().try_for_each(|premise| self.predicate(premise).map(drop))?;
                require(self.queries.len() < MOST, "there are too many queries")?;
                self.queries.push(Query { premises: premises.clone(), tactic: *tactic });
                self.assume(&!&Term::and(premises.iter().cloned()))
            }
            Step::Evaluate { tables, premises, claim, steps } => {
                self.facts.charge(self.sequent.hypotheses.len().saturating_mul(tables.len()))?;
                self.evaluate(&evaluation::cited(self.sequent, tables)?, premises, claim, *steps)
            }
            Step::Deny(lemma) => {
                require(self.lemmas.len() < MOST, "lemmas nest too deeply")?;
                let (lemma, before) = (self.predicate(lemma)?, self.checkpoint()?);
                self.lemmas.push((lemma, before));
                self.facts.merge(lemma, FALSE);
                Ok(())
            }
            Step::Conclude => {
                let (lemma, before) = self.lemmas.pop().ok_or("no lemma is denied")?;
                require(self.facts.conflicts()?, "the steps do not prove the lemma")?;
                self.forget(before);
                self.facts.merge(lemma, TRUE);
                Ok(())
            }
        }
    }

    fn hypothesis(&mut self, predicate: &Term) -> Checked {
        self.facts.charge(self.sequent.hypotheses.len())?;
        let is_stated = self.sequent.hypotheses.backwards().any(|own| own.predicate == *predicate);
        require(is_stated, "the sequent has no such hypothesis")?;
        let is_free = !self.witnesses.iter().any(|name| occurs(name, predicate));
        require(is_free, "one of its names was taken for a witness")?;
        let id = self.predicate(predicate)?;
        self.facts.mark(id);
        self.assume(predicate)
    }

    fn evaluate(
        &mut self,
        tables: &[&Hypothesis],
        premises: &[Term],
        claim: &Term,
        steps: u64,
    ) -> Checked {
        let size = tables.iter().map(|own| own.predicate.size()).sum::<usize>();
        self.facts.charge(size.saturating_mul(1 + self.witnesses.len()))?;
        self.facts.charge(usize::try_from(steps / STEPS_OF_VISIT).unwrap_or(usize::MAX))?;
        let is_taken = |name| tables.iter().any(|table| occurs(name, &table.predicate));
        require(!self.witnesses.iter().any(is_taken), "one of its names was taken for a witness")?;
        let parts = premises.iter().chain([claim]).map(|own| self.predicate(own));
        let parts = parts.collect::<Checked<_>>()?;
        evaluation::confirm(tables, premises, claim, steps)?;
        let fact = self.term(&Term::binary(Op::Implies, &Term::and(premises.to_vec()), claim))?;
        self.facts.triggers.extend([Trigger::Marks(parts, fact), Trigger::Equates(fact, TRUE)]);
        Ok(())
    }

    fn instance(&mut self, quantifier: &Term, values: &[Term], any: &[Term]) -> Checked {
        let (binder, body) = filled(quantifier, values)?;
        let size = values.iter().chain([quantifier, &body]).map(Term::size).sum::<usize>();
        self.facts.charge(size.saturating_mul(1 + any.len()))?;
        let is_bound = variables(any)?.iter().all(|name| !occurs(name, quantifier));
        require(is_bound, "the quantifier mentions a name that is to be bound")?;
        let instance = Term::bind(binder, any, &[body]);
        let partial: Vec<&Term> = values.iter().filter(|value| !is_total(value)).collect();
        // A mark speaks of one value of a name, and not of all.
        if !partial.iter().any(|value| any.iter().any(|name| occurs(name, value))) {
            self.inherit_mark([quantifier].into_iter().chain(partial), &instance)?;
        }
        self.assume(&match binder {
            Binder::Forall => Term::binary(Op::Implies, quantifier, &instance),
            _ => Term::binary(Op::Implies, &instance, quantifier),
        })
    }

    fn witness(&mut self, quantifier: &Term, names: &[Term]) -> Checked {
        let (binder, body) = filled(quantifier, variables(names)?)?;
        self.predicate(quantifier)?;
        for name in names {
            require(!self.facts.mentions(name)?, "a witness is not new")?;
        }
        self.witnesses.extend(names.iter().cloned());
        self.inherit_mark([quantifier].into_iter(), &body)?;
        self.assume(&match binder {
            Binder::Forall => Term::binary(Op::Implies, &body, quantifier),
            _ => Term::binary(Op::Implies, quantifier, &body),
        })
    }

    /// A quantifier is well defined only if its body is, for all values.
    fn inherit_mark<'t>(&mut self, from: impl Iterator<Item = &'t Term>, body: &Term) -> Checked {
        let from = from.map(|term| self.term(term)).collect::<Checked<_>>()?;
        let body = self.term(body)?;
        self.facts.triggers.push(Trigger::Marks(from, body));
        Ok(())
    }

    fn assume(&mut self, fact: &Term) -> Checked {
        let id = self.predicate(fact)?;
        self.facts.merge(id, TRUE);
        Ok(())
    }

    fn predicate(&mut self, term: &Term) -> Checked<Id> {
        require(*term.ty() == Type::Pred, "an expression stands for a predicate")?;
        self.term(term)
    }

    fn term(&mut self, term: &Term) -> Checked<Id> {
        require(term.is_closed(), "a bound variable has no binder")?;
        self.facts.charge(term.size())?;
        Ok(self.facts.add(term))
    }
}

/// Names that may stand for any values, each for its own. A carrier set may not.
fn variables(names: &[Term]) -> Checked<&[Term]> {
    let fits = |(at, name): (usize, &Term)| {
        name.as_free().is_some() && !name.is_type() && !names[..at].contains(name)
    };
    require(names.len() <= MOST, "there are too many variables")?;
    require(names.iter().enumerate().all(fits), "the variables are not distinct names")?;
    Ok(names)
}

/// The kind of a quantifier, and its body for these values.
fn filled(quantifier: &Term, values: &[Term]) -> Checked<(Binder, Term)> {
    let Kind::Bind(binder @ (Binder::Forall | Binder::Exists), decls, _) = quantifier.kind() else {
        return Err("a term is no quantifier".into());
    };
    let fit = decls.iter().map(|decl| &decl.ty).eq(values.iter().map(Term::ty));
    require(fit && values.iter().all(Term::is_closed), "the values do not fit the quantifier")?;
    Ok((*binder, quantifier.instantiate(values).remove(0)))
}
