//! What release 0.1.0 of `ebrust-pog` offered. No promise here is ever changed or removed.

use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::path::{Path, PathBuf};

use ebrust_kernel::model::Project;
use ebrust_kernel::{Decl, Diagnostic, Name, Sequent, Span, Term};
use ebrust_notation::{Loaded, Location, Sources};
use ebrust_pog::{Family, Obligation};

use super::Auto;

#[allow(unused_imports)]
mod through_pog {
    use ebrust_pog::kernel::eval::{Coverage, Env, Fault, Stuck, holds, solutions, value};
    use ebrust_pog::kernel::model::{
        Action, Assignment, Clause, Context, Convergence, Event, INITIALISATION, Machine, Project,
    };
    use ebrust_pog::kernel::value::{Element, Set, Value};
    use ebrust_pog::kernel::wd::{assignment_condition, condition};
    use ebrust_pog::kernel::{
        Arrow, Binder, Decl, Diagnostic, Hypotheses, Hypothesis, IBig, IllTyped, Kind, Name, Op,
        Sequent, Severity, Span, Term, Type,
    };
}

items! {
    type ebrust_pog::kernel::Term = Term;
    type ebrust_pog::Loaded = Loaded;
    type ebrust_pog::Location = Location;
    type ebrust_pog::Sources = Sources;
    fn ebrust_pog::obligations(&Project) -> Vec<Obligation>;
    fn ebrust_pog::deadlock_freedom(&Project) -> Vec<Obligation>;
    fn ebrust_pog::consistency(&Project) -> Vec<Obligation>;
    fn ebrust_pog::load(&Path) -> Loaded;
    fn ebrust_pog::load_text(&str, &str) -> Loaded;
    fn ebrust_pog::projects(&Path) -> Result<Vec<PathBuf>, Box<Diagnostic>>;
    fn ebrust_pog::term(&str, &[Decl]) -> Result<Term, Vec<Diagnostic>>;
    fn ebrust_pog::terms(&[&str], &[Decl]) -> Result<Vec<Term>, Vec<Diagnostic>>;
}

promise! { Family:
    some variants { Wd, Thm, Inv, Grd, Mrg, Sim, Fis, Eql, Wwd, Wfis, Vwd, Fin, Nat, Var, Dlf,
        Axioms, Invariants, Guards }
    impl Auto, Copy, Debug, Display, Hash, Ord;
}
promise! { Obligation:
    some fields { component: Name, name: String, kind: Family, event: Option<Name>, span: Span,
        sequent: Sequent }
    impl Auto, Clone, Debug;
}
