//! Many-sorted first-order logic, and Z3 as its judge. Nothing here knows about sets.

mod bounds;
mod instantiate;
mod logic;
mod print;
mod quantify;
mod solve;

pub(crate) use logic::{Builtin, Id, Logic, Node, Sort, Symbol};
pub(crate) use solve::{Answer, Search, Tuning, core, solve};
