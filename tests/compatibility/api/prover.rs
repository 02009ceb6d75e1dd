//! What release 0.1.0 of `ebrust-prover` offered. No promise here is ever changed or removed.

use std::fmt::Debug;
use std::time::Duration;

use ebrust_kernel::Sequent;
use ebrust_prover::{Counterexample, Effort, Evidence, GaveUp, Options, Prover, Verdict};

use super::Auto;

items! {
    fn ebrust_prover::z3_version() -> &'static str;
}

promise! { Effort:
    some variants { Full, Probe }
    impl Auto, Copy, Debug, Eq;
}
promise! { Options:
    some fields { timeout: Duration, effort: Effort }
    impl Auto, Clone, Debug, Default, Eq;
}
promise! { Prover:
    impl Auto, Default;
    fn prove(&mut Self, &Sequent, &Options) -> Verdict;
    fn smt_script(&mut Self, &Sequent) -> Option<String>;
}
promise! { Counterexample:
    some fields { values: Vec<(String, String)>, relevant: usize, failing: String }
    impl Auto, Clone, Debug, Eq;
}
promise! { Evidence:
    some fields { method: String, used: Option<Vec<usize>> }
    impl Auto, Clone, Debug, Eq;
}
promise! { GaveUp:
    some fields { reason: String, subgoal: Option<String>, transient: bool }
    impl Auto, Clone, Debug, Eq;
}
promise! { Verdict:
    all variants { Proved(Evidence), Refuted(Counterexample), Unknown(GaveUp) }
    impl Auto, Clone, Debug, Eq;
}
