//! The grounding, extended piece by piece in one solver: what a bounded model checker needs.
//!
//! A [`Session`] begins with the axioms. Its user then gives further identifiers their values,
//! requires conditions and asks questions, and Z3 keeps what it has learnt in between.
//!
//! An ill-defined formula gets some value, so ask about its well-definedness too. A proposal is
//! only a candidate, to be confirmed by the evaluator. That there is none is a proof only while the
//! session [is exhaustive](Session::is_exhaustive).

use std::ops::Not;

use ebrust_kernel::eval::{self, Env};
use ebrust_kernel::{Decl, Name, Term, wd};

use super::Obstacle;
use super::circuit::{Answer, Assignment, Bit, Solver};
use super::ground::{Approximation, Ground, Grounded, Halt, Sizes};
use super::problem::Problem;

/// The steps of grounding that one formula may take.
const STEPS: usize = 4_000_000;

/// Carrier sets and constants with their axioms, from which sessions start.
pub struct Setting<'a> {
    problem: Problem<'a>,
}

/// Which values a session considers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Extent {
    /// All, if the sets that it meets allow that.
    All,
    /// Carrier sets and other sets of unknown size have up to about this many members.
    Small(usize),
}

pub struct Session<'a> {
    setting: &'a Setting<'a>,
    ground: Ground<'a>,
    solver: Solver,
}

/// A truth value that depends on the solver's choices. It belongs to the session that made it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Flag(Bit);

pub enum Reply {
    Proposal(Proposal),
    Impossible,
    /// The fuel or the time ran out, or the session was stopped.
    Unknown,
}

/// The solver's choices, for the flags and identifiers that there were when it made them.
pub struct Proposal(Assignment);

impl<'a> Setting<'a> {
    /// `names` include every carrier set that a session will meet. What `given` has is kept, and
    /// its deadline ends the sessions.
    pub fn new(names: &[Decl], axioms: &'a [Term], given: &'a Env) -> Setting<'a> {
        Setting { problem: Problem::new(names, axioms, given) }
    }

    pub fn session(&'a self, extent: Extent) -> Result<Session<'a>, Obstacle> {
        self.start(extent, &|_| true)
    }

    /// A session that is exhaustive so far, if there is one.
    pub fn exhaustive(&'a self) -> Option<Session<'a>> {
        self.start(Extent::All, &Session::is_exhaustive).ok().filter(Session::is_exhaustive)
    }

    fn start(
        &'a self,
        extent: Extent,
        is_useful: &dyn Fn(&Session<'a>) -> bool,
    ) -> Result<Session<'a>, Obstacle> {
        let go_on = |session: &Session<'a>| {
            is_useful(session).then_some(()).ok_or_else(|| Obstacle::new("values are left out"))
        };
        let (approximation, elements, window) = match extent {
            Extent::All => (Approximation::Covering, 1, 12),
            Extent::Small(size) => (Approximation::Witnessing, size.max(1), size + 1),
        };
        let sizes = Sizes {
            elements,
            distinct: false,
            slots: elements,
            entries: 1100,
            window,
            range: 256,
            long_ranges: false,
            counted: 0,
            infinite: false,
        };
        let mut ground = Ground::new(&self.problem, sizes, STEPS);
        ground.approximation = approximation;
        let mut session = Session { setting: self, ground, solver: Solver::new(None) };
        session.solver.decide_all();
        for decl in &self.problem.decls {
            go_on(&session)?;
            session.grounded(|ground| ground.declare(decl))?;
        }
        let mut axioms: Vec<Term> =
            self.problem.conditions.iter().map(|c| c.term.clone()).collect();
        if extent != Extent::All {
            // Without these there would only be more models, which the evaluator would refuse.
            axioms.extend(self.problem.predicates.iter().map(wd::condition));
        }
        for axiom in &axioms {
            go_on(&session)?;
            let flag = session.holds(axiom)?;
            session.require(flag);
        }
        Ok(session)
    }
}

impl<'a> Session<'a> {
    /// Whether no value has been left out so far, so that [`Reply::Impossible`] is a proof.
    pub fn is_exhaustive(&self) -> bool {
        self.ground.approximation == Approximation::Covering
            && !self.ground.limited
            && !self.ground.sampled
    }

    /// Whether every formula so far has its true meaning, so that proposals should be right.
    pub fn is_faithful(&self) -> bool {
        !self.ground.sampled && !self.ground.witnessed && self.ground.soft_constraints.is_empty()
    }

    /// Whether a larger extent would consider more values.
    pub fn is_limited(&self) -> bool {
        self.ground.limited
    }

    pub fn holds(&mut self, predicate: &Term) -> Result<Flag, Obstacle> {
        let flag = self.grounded(|ground| ground.predicate(predicate)).map(Flag);
        flag.map_err(|obstacle| Obstacle::new(&format!("{} in `{predicate}`", obstacle.reason)))
    }

    /// Gives a new name a value. No name may get a value twice, by this or any other means.
    pub fn define(&mut self, name: &Name, value: &Term) -> Result<(), Obstacle> {
        self.grounded(|ground| ground.define(name, value))
    }

    /// Like [`Session::define`] and cheaper to use, but right only where the value is a function.
    pub fn define_function(&mut self, name: &Name, value: &Term) -> Result<(), Obstacle> {
        self.grounded(|ground| ground.define_function(name, value))
    }

    /// Leaves the values of new names to the solver. Those that break the condition may be missing.
    pub fn leave_open(&mut self, names: &[Decl], condition: &Term) -> Result<(), Obstacle> {
        self.grounded(|ground| ground.leave_open(names, &condition.conjuncts()))
    }

    /// Gives a new name the value of the case that holds, of which there must be at most one.
    /// That it is likely to be a `function` only bears on speed.
    pub fn select(
        &mut self,
        name: &Name,
        cases: &[(Flag, Term)],
        otherwise: &Term,
        function: bool,
    ) -> Result<(), Obstacle> {
        let cases: Vec<_> = cases.iter().map(|(flag, value)| (flag.0, value.clone())).collect();
        self.grounded(|ground| ground.select(name, &cases, otherwise, function))
    }

    /// A flag that holds wherever the two differ, and everywhere if that is hard to tell.
    pub fn may_differ(&mut self, a: &Term, b: &Term) -> Result<Flag, Obstacle> {
        self.grounded(|ground| ground.may_differ(a, b)).map(Flag)
    }

    /// Flags of which the solver raises one or none.
    pub fn at_most_one(&mut self, count: usize) -> Vec<Flag> {
        let flags: Vec<Flag> = (0..count).map(|_| Flag(self.ground.circuit.flag())).collect();
        let mut earlier = Flag::FALSE;
        for &flag in &flags {
            let both = self.all([earlier, flag]);
            self.require(!both);
            earlier = self.any([earlier, flag]);
        }
        flags
    }

    pub fn all(&mut self, flags: impl IntoIterator<Item = Flag>) -> Flag {
        Flag(self.ground.circuit.all(flags.into_iter().map(|flag| flag.0)))
    }

    pub fn any(&mut self, flags: impl IntoIterator<Item = Flag>) -> Flag {
        Flag(self.ground.circuit.any(flags.into_iter().map(|flag| flag.0)))
    }

    pub fn require(&mut self, flag: Flag) {
        if flag != Flag::TRUE {
            self.solver.require(flag.0);
        }
    }

    /// Looks for choices that raise these flags. The work, in Z3's units, is taken from `fuel`.
    pub fn check(&mut self, flags: &[Flag], fuel: &mut u32) -> Reply {
        if flags.contains(&Flag::FALSE) {
            return Reply::Impossible;
        }
        let mut soft = self.ground.soft_constraints.clone();
        loop {
            let assumed = flags.iter().map(|flag| flag.0).chain(soft.iter().copied());
            let assumed: Vec<Bit> = assumed.collect();
            let deadline = self.setting.problem.given.deadline();
            match self.solver.check(&self.ground.circuit, &assumed, fuel, deadline) {
                Answer::Satisfied(choices) => return Reply::Proposal(Proposal(choices)),
                Answer::Conflict(blamed) if soft.iter().any(|bit| blamed.contains(bit)) => {
                    soft.retain(|bit| !blamed.contains(bit));
                }
                Answer::Conflict(_) => return Reply::Impossible,
                Answer::Unknown => return Reply::Unknown,
            }
        }
    }

    /// As [`Session::check`], but it keeps to short ranges even where that leaves no choice. With
    /// [`Reply::Impossible`] come those of the flags that are enough for it.
    pub fn check_with_core(&mut self, flags: &[Flag], fuel: &mut u32) -> (Reply, Vec<Flag>) {
        if flags.contains(&Flag::FALSE) {
            return (Reply::Impossible, vec![Flag::FALSE]);
        }
        let soft = self.ground.soft_constraints.iter().copied();
        let assumed: Vec<Bit> = flags.iter().map(|flag| flag.0).chain(soft).collect();
        let deadline = self.setting.problem.given.deadline();
        match self.solver.check(&self.ground.circuit, &assumed, fuel, deadline) {
            Answer::Satisfied(choices) => (Reply::Proposal(Proposal(choices)), Vec::new()),
            Answer::Conflict(blamed) => (Reply::Impossible, blamed.into_iter().map(Flag).collect()),
            Answer::Unknown => (Reply::Unknown, Vec::new()),
        }
    }

    /// What has become of Z3, if it answers no more.
    pub fn fault(&self) -> Option<&str> {
        self.solver.fault()
    }

    /// The proposal's carrier sets and constants, if the evaluator finds the axioms true of them.
    pub fn instance(&self, proposal: &Proposal) -> Option<Env> {
        let problem = &self.setting.problem;
        let mut env = problem.given.clone();
        for (name, present) in &self.ground.carriers {
            if problem.given.get(name).is_none() {
                let size = present.iter().filter(|&&bit| proposal.0.bit(bit)).count();
                env.set_carrier(name.clone(), size);
            }
        }
        for unknown in &self.ground.unknowns {
            let Decl { name, ty } = &unknown.decl;
            let defined = unknown.definition.as_ref().and_then(|d| eval::value(d, &env).ok());
            let value =
                defined.or_else(|| self.ground.concrete(unknown.value, ty, &proposal.0, &env));
            env.set(name.clone(), value?);
        }
        problem.predicates.iter().all(|axiom| eval::holds(axiom, &env) == Ok(true)).then_some(env)
    }

    /// Adds a name's value to `env`, if it has one. `env` has the names that it was defined from.
    pub fn read(&self, proposal: &Proposal, decl: &Decl, env: &mut Env) {
        let symbolic = self.ground.defined(&decl.name);
        let value = symbolic.and_then(|x| self.ground.concrete(x, &decl.ty, &proposal.0, env));
        value.into_iter().for_each(|value| env.set(decl.name.clone(), value));
    }

    fn grounded<T>(
        &mut self,
        build: impl FnOnce(&mut Ground<'a>) -> Grounded<T>,
    ) -> Result<T, Obstacle> {
        if let Some(reason) = self.setting.problem.given.deadline().passed() {
            return Err(Obstacle::new(reason));
        }
        self.ground.steps = STEPS;
        let result = build(&mut self.ground);
        // What was built halfway is not to be relied on.
        self.ground.sampled |= result.is_err();
        result.map_err(|halt| match halt {
            Halt::Unlisted => Obstacle::new("a set or a number is too large for the solver"),
            Halt::Exhausted => Obstacle::new("there are too many cases for the solver"),
        })
    }
}

impl Flag {
    pub const TRUE: Flag = Flag(Bit::TRUE);
    pub const FALSE: Flag = Flag(Bit::FALSE);
}

impl Not for Flag {
    type Output = Flag;

    fn not(self) -> Flag {
        Flag(!self.0)
    }
}

impl Proposal {
    pub fn raises(&self, flag: Flag) -> bool {
        self.0.bit(flag.0)
    }
}
