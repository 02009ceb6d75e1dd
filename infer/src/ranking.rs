//! Proposes the ranking and the helpers of a liveness property that has none.
//!
//! It takes simple terms for as long as one is not raised by any step that leaves those before it
//! alone, keeps the fair events that lower the result, and drops what is not needed.

use std::time::Duration;

use ebrust_kernel::model::{Machine, Project};
use ebrust_kernel::{Deadline, Decl, Name, Op, Sequent, Term, Type};
use ebrust_pog::liveness::{Argument, Claim, Clause, Helper, Means, Property, Ranking};
use ebrust_pog::{Family, Obligation};
use ebrust_prover::{Effort, Options, Prover, Verdict};
use rustc_hash::FxHashMap;

/// The time for one proof. Most of the sequents are false.
const PATIENCE: Duration = Duration::from_millis(if cfg!(debug_assertions) { 3000 } else { 300 });
/// The most choices of arguments for one event.
const CHOICES: usize = 16;

struct Trial<'a> {
    project: &'a Project,
    property: &'a Property,
    predicates: &'a [Term; 2],
    deadline: &'a Deadline,
    prover: Prover,
    known: FxHashMap<Sequent, bool>,
}

/// The lines to add to the property, with which the prover has accepted all its obligations.
pub fn ranking(project: &Project, property: &Property, deadline: &Deadline) -> Option<Vec<String>> {
    let Claim::Response(predicates, Argument::Ranking(given)) = &property.claim else {
        return None;
    };
    let machine = project.machine(&property.machine).filter(|_| given.ranks.is_empty())?;
    let (prover, known) = Default::default();
    let mut trial = Trial { project, property, predicates, deadline, prover, known };
    let mut ranking = Ranking { pending: given.pending.clone(), ..Ranking::default() };
    trial.passes(&ranking, |own| own.kind != Family::Hlp).then_some(())?;
    // A helper that the user has written has its own place in the file.
    let is_written = |own: &&Helper| property.fairness.iter().all(|demand| demand.span != own.span);
    let written = Vec::from_iter(given.helpers.iter().filter(is_written).cloned());
    let helpers = if written.is_empty() { helpers(property) } else { written.clone() };
    let mut terms = terms(machine, property, predicates);
    loop {
        let helps = |own: &&Helper| {
            let one = Ranking { helpers: vec![Helper::clone(own)], ..ranking.clone() };
            !written.is_empty() || trial.passes(&one, |own| own.kind != Family::Hlp)
        };
        let whole =
            Ranking { helpers: helpers.iter().filter(helps).cloned().collect(), ..ranking.clone() };
        if trial.passes(&whole, |_| true) {
            let Ranking { ranks, helpers, .. } = trial.pruned(whole, written.is_empty());
            let ranks = ranks.into_iter().map(|own| format!("rank {}", own.formula));
            let helpers = helpers
                .iter()
                .filter(|_| written.is_empty())
                .map(|own| spelt(own, machine, property));
            return Some(ranks.chain(helpers).collect());
        }
        let before = terms.len();
        terms.retain(|own| !trial.extend(&mut ranking, own));
        (terms.len() < before).then_some(())?;
    }
}

impl Trial<'_> {
    fn obligations(&self, ranking: &Ranking) -> Vec<Obligation> {
        let claim = Claim::Response(self.predicates.clone(), Argument::Ranking(ranking.clone()));
        ebrust_pog::premises(self.project, &Property { claim, ..self.property.clone() })
    }

    fn passes(&mut self, ranking: &Ranking, counts: impl Fn(&Obligation) -> bool) -> bool {
        let mut options = Options::default();
        (options.effort, options.timeout) = (Effort::Probe, PATIENCE);
        self.deadline.passed().is_none()
            && self.obligations(ranking).into_iter().filter(counts).all(|own| {
                *self.known.entry(own.sequent).or_insert_with_key(|sequent| {
                    matches!(
                        self.prover.decide(sequent, &options, self.deadline),
                        Some(Verdict::Proved(_))
                    )
                })
            })
    }

    /// Adds the term as the last rank, if that is allowed.
    fn extend(&mut self, ranking: &mut Ranking, term: &Term) -> bool {
        let label = format!("rank{}", ranking.ranks.len() + 1).into();
        ranking.ranks.push(Clause { label, span: self.property.span, formula: term.clone() });
        let is_allowed = self.passes(ranking, |own| own.kind != Family::Hlp);
        ranking.ranks.truncate(ranking.ranks.len() - usize::from(!is_allowed));
        is_allowed
    }

    fn pruned(&mut self, mut ranking: Ranking, with_helpers: bool) -> Ranking {
        for at in (0..ranking.helpers.len()).rev().filter(|_| with_helpers) {
            let helper = ranking.helpers.remove(at);
            if !self.passes(&ranking, |_| true) {
                ranking.helpers.insert(at, helper);
            }
        }
        for at in (0..ranking.ranks.len()).rev() {
            let rank = ranking.ranks.remove(at);
            if !self.passes(&ranking, |_| true) {
                ranking.ranks.insert(at, rank);
            }
        }
        ranking
    }
}

/// Each way to put the property's parameters for some of these, the fewest first.
fn choices(property: &Property, parameters: &[Decl]) -> Vec<Vec<Option<Term>>> {
    parameters.iter().fold(vec![Vec::new()], |all, parameter| {
        let fitting = property.parameters.iter().filter(|own| own.0.ty == parameter.ty);
        let values = [None].into_iter().chain(fitting.map(|own| Some(Term::from(&own.0))));
        let longer = values.flat_map(|value| {
            all.iter().map(move |own| [&own[..], std::slice::from_ref(&value)].concat())
        });
        longer.take(CHOICES).collect()
    })
}

fn helpers(property: &Property) -> Vec<Helper> {
    let all = property.fairness.iter();
    all.flat_map(|demand| {
        choices(property, &demand.each).into_iter().map(move |own| Helper::of(demand, own))
    })
    .collect()
}

/// The machine's variants, the distances in its comparisons, its variables, and its conditions.
fn terms(machine: &Machine, property: &Property, predicates: &[Term; 2]) -> Vec<Term> {
    let mut conditions = Vec::from_iter(predicates.iter().rev().flat_map(Term::conjuncts));
    for event in &machine.events {
        for values in choices(property, &event.parameters) {
            let place = |name: &Name| event.parameters.iter().position(|own| own.name == *name);
            let is_closed = |own: &Term| {
                own.free_names()
                    .iter()
                    .filter_map(|own| place(&own.name))
                    .all(|at| values[at].is_some())
            };
            let guards =
                event.guards.iter().flat_map(|own| own.formula.conjuncts()).filter(is_closed);
            conditions
                .extend(guards.map(|own| own.substitute(&|name| values[place(name)?].clone())));
        }
    }
    let mut all = Vec::from_iter(machine.variants.iter().map(|own| own.formula.clone()));
    for sides in conditions
        .iter()
        .map(Term::children)
        .filter(|own| own.len() == 2 && own.iter().all(|own| *own.ty() == Type::Int))
    {
        let distance = |[a, b]: [usize; 2]| match sides[b] == Term::int(0) {
            true => sides[a].clone(),
            false => Term::binary(Op::Sub, &sides[a], &sides[b]),
        };
        all.extend([[0, 1], [1, 0]].map(distance));
    }
    for variable in machine.variables.iter().map(Term::from) {
        if let Some(member) = variable.ty().member() {
            conditions.push(Term::binary(
                Op::Eq,
                &variable,
                &Term::generic(Op::Empty, variable.ty()),
            ));
            all.extend([
                variable.clone(),
                Term::binary(Op::Diff, &Term::all_of(member), &variable),
            ]);
        }
        all.extend((*variable.ty() == Type::Int).then_some(variable));
    }
    all.extend(conditions.iter().flat_map(|own| [own.clone(), crate::phrase::negation(own)]));
    let mut seen = rustc_hash::FxHashSet::default();
    all.retain(|own| {
        machine.variables.iter().any(|x| own.mentions(&x.name)) && seen.insert(own.clone())
    });
    all
}

/// The line for a helper that is an event.
fn spelt(helper: &Helper, machine: &Machine, property: &Property) -> String {
    let is_plain = helper.label.chars().all(|c| c.is_alphanumeric() || c == '_');
    let name = if is_plain { helper.label.to_string() } else { format!("{:?}", &*helper.label) };
    let Means::Event { demand, arguments, .. } = &helper.means else {
        unreachable!("only events are proposed")
    };
    if helper.variables.len() == arguments.len() {
        return format!("help {name}");
    }
    let is_taken = |name: &String| {
        let mut all = machine.variables.iter().chain(property.parameters.iter().map(|own| &own.0));
        all.any(|own| *own.name == **name)
    };
    let argument = |(own, parameter): (&Term, &Decl)| match helper.variables.contains(own) {
        true => (0..)
            .map(|count| parameter.name.to_string() + &"_".repeat(count))
            .find(|own| !is_taken(own))
            .unwrap_or_default(),
        false => own.to_string(),
    };
    format!(
        "help {name}({})",
        Vec::from_iter(arguments.iter().zip(&demand.each).map(argument)).join(", ")
    )
}
