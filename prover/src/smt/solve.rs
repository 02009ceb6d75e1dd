//! One question to Z3.

use std::sync::Once;
use std::time::Duration;

use z3::ast::Bool;
use z3::{Config, Params, SatResult, Solver, Tactic, with_z3_config};

/// How Z3 finds the instances of quantifiers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Search {
    /// By matching triggers: fast, and it stops by itself when nothing matches.
    Matching,
    /// From candidate models, which needs no triggers and follows no matching loop.
    Models,
    Both,
}

/// The `:qid` of the quantifiers that get instances from candidate models.
const STATED: &str = "stated";

impl Search {
    /// The `:qid` of a quantifier. Those with triggers are the theory's axioms, which have infinite
    /// models only. They lead the search for models astray, so it gets them only if it is alone.
    pub(super) fn quantifier_id(self, has_triggers: bool) -> &'static str {
        if has_triggers && self != Search::Models { "theory" } else { STATED }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Tuning {
    pub search: Search,
    /// Z3's own count of its work, which is the same on an idle and on a busy machine.
    pub budget: u32,
    /// How long a chain of instances may grow before the search considers it only as a last resort.
    pub depth: u8,
    /// Without it, a product or quotient of unknowns is just a function, which is often enough.
    pub nonlinear: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Answer {
    Unsatisfiable,
    /// There is a model. The lemmas are incomplete, so it need not be a counterexample.
    Satisfiable,
    /// No further instance was found.
    Saturated,
    OutOfBudget,
    OutOfTime,
    Failed(String),
}

/// Decides a script that was written for the tuning's search. Each gets a context of its own, so
/// that no answer depends on an earlier one.
pub(crate) fn solve(script: &str, tuning: Tuning, time: Duration) -> Answer {
    with_solver(tuning, time, false, |solver| {
        solver.from_string(script);
        if solver.get_assertions().is_empty() {
            return Answer::Failed("Z3 did not accept the query".into());
        }
        let started = std::time::Instant::now();
        match solver.check() {
            SatResult::Unsat => Answer::Unsatisfiable,
            SatResult::Sat => Answer::Satisfiable,
            SatResult::Unknown if started.elapsed() + Duration::from_millis(2) >= time => {
                Answer::OutOfTime
            }
            SatResult::Unknown => classify(solver.get_reason_unknown().unwrap_or_default()),
        }
    })
}

/// The places of some of the script's assertions that are unsatisfiable together.
pub(crate) fn core(script: &str, tuning: Tuning, time: Duration) -> Option<Vec<usize>> {
    with_solver(tuning, time, true, |solver| {
        solver.from_string(script);
        let assertions = solver.get_assertions();
        solver.reset();
        let guards: Vec<Bool> = assertions.iter().map(|_| Bool::fresh_const("used")).collect();
        guards.iter().zip(&assertions).for_each(|(guard, own)| solver.assert(guard.implies(own)));
        let core = (solver.check_assumptions(&guards) == SatResult::Unsat)
            .then(|| solver.get_unsat_core())?;
        Some((0..guards.len()).filter(|&at| core.contains(&guards[at])).collect())
    })
}

fn with_solver<T: Send + Sync>(
    tuning: Tuning,
    time: Duration,
    tracks: bool,
    work: impl FnOnce(&Solver) -> T + Send + Sync,
) -> T {
    static SETTINGS: Once = Once::new();
    SETTINGS.call_once(|| {
        // Z3 would print a warning for each trigger that it cannot use.
        z3::set_global_param("warning", "false");
        z3::set_global_param("smt.mbqi.id", STATED);
    });
    let mut config = Config::new();
    config.set_model_generation(false);
    with_z3_config(&config, || {
        let solver = Tactic::new("smt").solver();
        let mut params = Params::new();
        if tracks {
            params.set_bool("unsat_core", true);
        }
        params.set_u32("rlimit", tuning.budget);
        params.set_u32("timeout", u32::try_from(time.as_millis()).unwrap_or(u32::MAX).max(1));
        params.set_bool("auto_config", false);
        params.set_bool("ctrl_c", false);
        params.set_bool("mbqi", tuning.search != Search::Matching);
        params.set_bool("ematching", tuning.search != Search::Models);
        params.set_f64("qi.eager_threshold", tuning.depth.into());
        params.set_bool("arith.nl", tuning.nonlinear);
        solver.set_params(&params);
        work(&solver)
    })
}

fn classify(reason: String) -> Answer {
    if reason.contains("incomplete") {
        Answer::Saturated
    } else if reason.contains("memory") {
        Answer::Failed(format!("Z3: {reason}"))
    } else {
        Answer::OutOfBudget
    }
}
