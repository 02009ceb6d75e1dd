//! Names the cell of the tables that is probably to blame for an accident.
//! docs/reference/railway.md gives the method.

mod candidates;
mod history;
mod wording;

use std::collections::BTreeSet;

use ebrust_kernel::Span;
use ebrust_machine::Limits;
use serde::{Deserialize, Serialize};

use super::check::decide;
use super::{Accident, Cell, Column, Entry, Options, RouteId, Safety, Scheme, Tables};
use super::{Plan, TrackId, unsettable};
use crate::farm::{self, Farm};
use candidates::{Candidate, candidates};
use history::History;

/// How many repairs are tried for one accident.
const MOST_TRIALS: usize = 8;
/// How many faults are sought after the first.
const MOST_FAULTS: usize = 50;
/// Accidents that are more tracks apart are taken to have different causes.
const DISTANT: usize = 12;

/// A cell that may be to blame.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Suspect {
    pub route: RouteId,
    pub column: Column,
    /// The wrong entry, or for a missing one, a neighbour in its cell or row.
    pub span: Option<Span>,
    /// What is wrong, as in "route 3A does not require AC clear".
    pub message: String,
    pub repair: Repair,
    pub confirmation: Confirmation,
}

/// A change to one route's row.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Repair {
    pub route: RouteId,
    pub remove: Vec<Entry>,
    pub add: Vec<Entry>,
}

/// What checking the repaired tables showed, best first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Confirmation {
    Safe,
    /// The repair stops this accident, but the tables allow another.
    OtherAccident,
    /// A limit ended the check.
    Undecided,
    /// The tables are safe, but a route that could be set no longer can.
    Unsettable,
    /// The tables allow an accident far from this one. A [`Suspect`] has [`Confirmation::OtherAccident`] for it.
    #[doc(hidden)]
    DistantAccident,
}

/// The cells that may be to blame, best first. There are none if [`plan_fault`] finds a fault.
pub fn diagnose(
    scheme: &Scheme,
    accident: &Accident,
    options: &Options,
    limits: &Limits,
) -> Vec<Suspect> {
    let candidates = to_try(scheme, accident);
    let trials =
        candidates.iter().map(|own| confirm(scheme, &own.repair, accident.track, options, limits));
    suspects(scheme, &candidates, trials)
}

/// As [`diagnose`], with the repairs tried side by side on other machines.
pub fn diagnose_on(
    farm: &mut dyn Farm,
    scheme: &Scheme,
    accident: &Accident,
    options: &Options,
    limits: &Limits,
) -> Vec<Suspect> {
    let candidates = to_try(scheme, accident);
    let repairs: Vec<Repair> = candidates.iter().map(|own| own.repair.clone()).collect();
    suspects(
        scheme,
        &candidates,
        farm::trials(farm, (scheme, options, accident.track), &repairs, limits),
    )
}

/// The accidents that are left after the repair of the first suspect, each with its own suspects.
/// Each is of the tables with all the repairs before it. It ends where one makes them safe, or none is found.
#[doc(hidden)]
pub fn further_faults(
    scheme: &Scheme,
    suspects: &[Suspect],
    options: &Options,
    limits: &Limits,
) -> Vec<(Accident, Vec<Suspect>)> {
    let (mut scheme, mut faults, mut next) =
        (scheme.clone(), Vec::new(), suspects.first().cloned());
    while let Some(Suspect { repair, confirmation: Confirmation::OtherAccident, .. }) = next.take()
        && faults.len() < MOST_FAULTS
    {
        scheme.tables = repair.applied_to(&scheme.tables);
        let Safety::Unsafe(accident) = decide(&scheme, options, limits).verdict else { break };
        let suspects = diagnose(&scheme, &accident, options, limits);
        next = suspects.first().cloned();
        faults.push((accident, suspects));
    }
    faults
}

fn is_near(plan: &Plan, from: TrackId, to: TrackId) -> bool {
    let mut near = BTreeSet::from([from]);
    for _ in 0..DISTANT {
        near.extend(Vec::from_iter(near.iter().flat_map(|own| &plan.tracks[own.0].neighbours)));
    }
    near.contains(&to)
}

fn to_try(scheme: &Scheme, accident: &Accident) -> Vec<Candidate> {
    if plan_fault(scheme, accident).is_some() {
        return Vec::new();
    }
    let history = History::of(&scheme.plan, accident);
    candidates(scheme, &history).into_iter().take(MOST_TRIALS).collect()
}

fn suspects(
    scheme: &Scheme,
    candidates: &[Candidate],
    trials: impl IntoIterator<Item = Confirmation>,
) -> Vec<Suspect> {
    let mut suspects = Vec::new();
    for (candidate, confirmation) in candidates.iter().zip(trials) {
        let is_safe = matches!(confirmation, Confirmation::Safe | Confirmation::Unsettable);
        let is_distant = confirmation == Confirmation::DistantAccident;
        // Short of safety, only the rules and the accident together speak for a repair.
        if is_safe || (candidate.is_expected && candidate.intervenes) {
            let shown = if is_distant { Confirmation::OtherAccident } else { confirmation };
            suspects.push(suspect(scheme, candidate.repair.clone(), shown));
        }
        // With a second fault elsewhere, no further trial could end in safety.
        if confirmation.is_last() || (is_distant && !suspects.is_empty()) {
            break;
        }
    }
    suspects.sort_by_key(|suspect| suspect.confirmation);
    suspects
}

/// What is wrong with the plan itself, if no table could have prevented the accident.
pub fn plan_fault(scheme: &Scheme, accident: &Accident) -> Option<String> {
    let plan = &scheme.plan;
    let history = History::of(plan, accident);
    if let Some(signal) = history.passed_at_danger.filter(|_| !plan.driving_rules) {
        let signal = &plan.signals[signal.0].name;
        return Some(format!("the driving rules are off, so a train passes {signal} at danger"));
    }
    let entry = &plan.tracks[history.unsignalled_entry?.0].name;
    let track = &plan.tracks[accident.track.0].name;
    Some(format!("a signal is missing: none stands between {entry} and {track}"))
}

pub(crate) fn confirm(
    scheme: &Scheme,
    repair: &Repair,
    site: TrackId,
    options: &Options,
    limits: &Limits,
) -> Confirmation {
    // A repair is to the tables that were read, and is judged by them alone.
    let (plan, tables) = (scheme.plan.clone(), repair.applied_to(&scheme.tables));
    let repaired = Scheme { plan, tables, inputs: Default::default() };
    // Any route can be set on an empty railway, unless it waits for a train or another route.
    let waits = |cell: &Cell| matches!(cell.entry, Entry::Occupied(_) | Entry::Follows(_));
    let lost = |scheme| unsettable(scheme, options, limits).len();
    match decide(&repaired, options, limits).verdict {
        Safety::Safe if scheme.tables.cells.iter().any(waits) && lost(&repaired) > lost(scheme) => {
            Confirmation::Unsettable
        }
        Safety::Safe => Confirmation::Safe,
        Safety::Unsafe(own) if is_near(&scheme.plan, site, own.track) => {
            Confirmation::OtherAccident
        }
        Safety::Unsafe(_) => Confirmation::DistantAccident,
        Safety::Undecided(_) => Confirmation::Undecided,
    }
}

fn suspect(scheme: &Scheme, repair: Repair, confirmation: Confirmation) -> Suspect {
    let (route, column) = (repair.route, repair.subject().column());
    let row = scheme.tables.cells.iter().filter(|cell| cell.route == route);
    let is_release = |column| matches!(column, Column::Release(_));
    let same_table = row.filter(|cell| is_release(cell.entry.column()) == is_release(column));
    let nearest = same_table
        .min_by_key(|cell| (cell.entry != repair.subject(), cell.entry.column() != column));
    let message = wording::fault(&scheme.plan, &repair);
    Suspect {
        route,
        column,
        span: nearest.and_then(|cell| cell.span),
        message,
        repair,
        confirmation,
    }
}

impl Confirmation {
    /// Whether no further repair is worth a trial.
    pub(crate) fn is_last(self) -> bool {
        matches!(self, Confirmation::Safe | Confirmation::Undecided)
    }
}

impl Repair {
    pub fn applied_to(&self, tables: &Tables) -> Tables {
        let mut tables = tables.clone();
        let route = self.route;
        tables.cells.retain(|cell| cell.route != route || !self.remove.contains(&cell.entry));
        tables.cells.extend(self.add.iter().map(|&entry| Cell { route, entry, span: None }));
        tables
    }

    /// The entry that is wrong, or else the first that is missing.
    fn subject(&self) -> Entry {
        *self.remove.first().or(self.add.first()).expect("a repair changes something")
    }
}
