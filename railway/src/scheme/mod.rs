//! Scheme plans: a track plan with its control and release tables.

mod accident;
mod check;
mod derive;
mod diagnosis;
mod drawing;
mod generate;
mod model;
mod plan;
mod read;
mod story;
mod tables;
mod write;

use serde::{Deserialize, Serialize};

pub use accident::{Accident, Hazard, Movement};
pub(crate) use check::summary;
pub use check::{Engine, Options, Outcome, Safety, check, check_on, unsettable};
pub use derive::derive;
pub(crate) use diagnosis::confirm;
pub use diagnosis::{Confirmation, Repair, Suspect, diagnose, diagnose_on, plan_fault};
pub use drawing::draw;
pub use generate::generate;
pub use model::components;
pub use plan::{Plan, Points, PointsId, Route, RouteId, Signal, SignalId, Track, TrackId};
pub use read::{load, load_plan, parse, parse_plan};
pub use tables::{Cell, Column, Entry, Tables};

#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Scheme {
    pub plan: Plan,
    pub tables: Tables,
}
