//! What it means to run an Event-B machine: the ground that all engines share.
//!
//! A machine and its abstractions are flattened into a [`System`]. With values for its carrier sets
//! and constants that is an [`Instance`], which takes a [`step`] on the reference evaluator. Every
//! engine is given [`Limits`] and gives an [`Answer`], and is tested against [`mod@reference`].
//!
//! It is one of ebrust's inner crates, whose interfaces may change in any release. Programs use
//! what `ebrust-animator` re-exports. On those types, the members that only engines need are hidden.

mod answer;
pub mod instance;
pub mod interpreter;
mod limits;
pub mod memory;
pub mod reference;
pub mod scc;
pub mod solve;
mod start;
pub mod step;
pub mod system;
pub mod testing;
pub mod trace;
pub mod weights;

pub use answer::{
    Answer, Counts, EMPTY_BOUND, Occurrence, Progress, State, Step, Verdict, Violation, never_fired,
};
pub use instance::{Choices, Instance, Unsettled};
pub use limits::Limits;
pub use start::Start;
pub use system::{Ranges, System};

/// `Struct { field: value, ..base }`, which Rust forbids outside the crate of a non-exhaustive
/// struct. `updated!(base, field)` takes the value from a variable of that name.
#[macro_export]
macro_rules! updated {
    ($base:expr $(, $field:ident $(= $value:expr)?)+ $(,)?) => {{
        let mut updated = $base;
        $(updated.$field = $crate::updated!(@value $field $($value)?);)+
        updated
    }};
    (@value $field:ident) => { $field };
    (@value $field:ident $value:expr) => { $value };
}
