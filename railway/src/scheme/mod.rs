//! Scheme plans: a track plan with its control and release tables.
//!
//! [`load`] reads them, [`check`] looks for an accident, and [`diagnose`] names the cell to blame.
//! docs/reference/railway.md gives the formats.

mod accident;
mod check;
mod derive;
mod diagnosis;
mod drawing;
mod generate;
mod irregular;
mod model;
mod plan;
mod read;
mod story;
mod tables;
mod write;

use serde::{Deserialize, Serialize};

use crate::Inputs;
pub use accident::{Accident, Hazard, Movement};
pub(crate) use check::summary;
pub use check::{Engine, Invariant, Options, Outcome, Safety, check, unsettable};
pub(crate) use diagnosis::confirm;
pub use diagnosis::{Confirmation, Repair, Suspect, diagnose, plan_fault};
pub use model::components;
pub use plan::{Plan, Points, PointsId, Route, RouteId, Signal, SignalId, Track, TrackId};
pub(crate) use read::text_of;
pub use read::{load, parse};
pub use tables::{Cell, Column, Entry, Tables};

#[doc(hidden)] // For the CLI, and its `--cluster`.
pub use {check::check_on, diagnosis::diagnose_on, diagnosis::further_faults, drawing::picture};
#[doc(hidden)] // For the CLI's options that make plans, tables and pictures.
pub use {
    derive::derive, drawing::draw, generate::generate, irregular::irregular, read::load_plan,
    read::parse_plan,
};

/// A plan and its tables. Every index in them must be that of something in the plan.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Scheme {
    pub plan: Plan,
    pub tables: Tables,
    pub inputs: Inputs,
}
