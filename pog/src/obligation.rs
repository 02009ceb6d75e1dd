//! An obligation, and the families that there are.

use std::fmt;

use ebrust_kernel::{Name, Sequent, Span};

/// A sequent that a model has to satisfy.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Obligation {
    /// The context or machine that it belongs to.
    pub component: Name,
    /// Rodin's name for it, such as `lock/inv3/INV`.
    pub name: String,
    pub kind: Family,
    /// The event that it is about, if any.
    pub event: Option<Name>,
    /// The liveness property that it is a premise of, if any.
    #[doc(hidden)]
    pub property: Option<Name>,
    /// The clause that is to be shown. For `GRD` and `SIM` it lies in the abstraction.
    pub span: Span,
    pub sequent: Sequent,
}

/// What an obligation shows. It is displayed as the last part of the obligation's name, but for
/// those of theories, such as `size/Op-WD` and `empty/S-THM`, which are `Wd` or `Thm`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Family {
    /// An axiom, invariant, guard or action is well defined.
    Wd,
    /// A theorem follows from what precedes it.
    Thm,
    /// An event establishes or preserves an invariant.
    Inv,
    /// An abstract guard follows from the concrete ones.
    Grd,
    /// The guards of a merged event imply those of one of its abstract events.
    Mrg,
    /// An event does what an abstract action allows.
    Sim,
    /// A nondeterministic action has an outcome.
    Fis,
    /// An event keeps the value of a variable that its abstraction leaves alone.
    Eql,
    /// A witness is well defined.
    Wwd,
    /// A witness can be satisfied.
    Wfis,
    /// A variant is well defined.
    Vwd,
    /// A set variant is finite.
    Fin,
    /// An integer variant is a natural number when an event relies on lowering it.
    Nat,
    /// A convergent event decreases the variant, or an anticipated one does not increase it.
    Var,
    /// Some event is enabled; see [`deadlock_freedom`](crate::deadlock_freedom).
    Dlf,
    /// The axioms contradict each other; see [`consistency`](crate::consistency).
    Axioms,
    /// No state satisfies the invariants; see [`consistency`](crate::consistency).
    Invariants,
    /// An event is never enabled; see [`consistency`](crate::consistency).
    Guards,
    /// What a liveness property has pending holds from its trigger until its goal.
    Pnd,
    /// No step raises the ranking of a liveness property.
    Rnk,
    /// While its goal is pending, some helper is due.
    Hlp,
    /// A helper stays due until the ranking falls.
    Per,
    /// The step of a helper that is due lowers the ranking.
    Prg,
    /// A fair event is enabled where a liveness property relies on it.
    Enb,
}

impl fmt::Display for Family {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&format!("{self:?}").to_ascii_uppercase())
    }
}
