//! `ebrust railway`

mod files;
mod gdl;
mod json;
pub mod scheme;
pub mod suspects;
pub mod text;

use std::fs;
use std::num::NonZero;
use std::path::{Path, PathBuf};
use std::time::Duration;

use ebrust_kernel::Diagnostic;
use ebrust_machine::Limits;
use ebrust_project::codes;
use ebrust_project::paths::has_extension;

use super::seconds;
use crate::report::Report;
use crate::{cluster, process};

#[derive(clap::Args)]
pub struct Args {
    /// A `.plan` file with its tables beside it, a `.gdl` file, or the folder of either
    path: PathBuf,
    /// How many trains may be on a scheme plan at once [default: 2]
    #[arg(long, value_name = "N|any", value_parser = trains)]
    trains: Option<usize>,
    /// How to search a scheme plan [default: symbolic where its states can be counted]
    #[arg(long, value_enum)]
    engine: Option<Engine>,
    /// Stop after this time
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
    timeout: Option<Duration>,
    /// How many threads search [default: one for each core]
    #[arg(short, long, value_name = "N")]
    jobs: Option<NonZero<usize>>,
    /// Check geographic data at once with the symbolic engine, and not in independent jobs
    #[arg(long, conflicts_with = "cluster")]
    whole: bool,
    /// Write the Event-B components that are checked into this folder
    #[arg(long, value_name = "DIR")]
    emit: Option<PathBuf>,
    /// Draw the track plan, with the accident if there is one
    #[arg(long, value_name = "FILE.svg")]
    svg: Option<PathBuf>,
    /// Do not look for the table cell that is to blame for an accident
    #[arg(long)]
    no_diagnosis: bool,
    /// Derive tables from the track plan alone, write them into this folder and check them
    #[arg(long, value_name = "DIR")]
    derive: Option<PathBuf>,
    /// Check nothing, but make PATH the folder of a station with at least this many routes
    #[arg(long, value_name = "ROUTES", value_parser = clap::value_parser!(u16).range(1..=2000))]
    #[arg(conflicts_with_all = ["trains", "engine", "timeout", "emit", "no_diagnosis", "derive"])]
    #[arg(conflicts_with = "cluster")]
    generate: Option<u16>,
    /// Make that a line of stations, junctions and termini that all differ
    #[arg(long, value_name = "SEED", requires = "generate")]
    irregular: Option<u64>,
    /// Replace the files that are in the way
    #[arg(long)]
    force: bool,
    #[command(flatten)]
    cluster: cluster::Args,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Engine {
    /// Hold the states as decision diagrams
    Symbolic,
    /// List the states one by one
    Explicit,
    /// Look for an inductive invariant, and count no states
    Inductive,
}

/// A `.plan` file, or a folder with one and no model.
pub fn is_scheme(path: &Path) -> bool {
    let is_plan =
        |file: &Path| ebrust_project::paths::has_extension(file, "plan") && file.is_file();
    let has_plan = || ebrust_project::paths::entries(path).iter().any(|own| is_plan(own));
    is_plan(path) || (has_plan() && ebrust_notation::projects(path).is_err())
}

pub fn trains(text: &str) -> Result<usize, &'static str> {
    match text.parse::<NonZero<u16>>() {
        _ if text == "any" => Ok(ebrust_railway::scheme::Options::ANY_NUMBER),
        count => count
            .map(|own| own.get().into())
            .map_err(|_| "expected `any`, or a number from 1 to 65535"),
    }
}

enum Data {
    Scheme,
    Geographic,
}

pub fn run(args: &Args, report: &mut Report) {
    match args.data() {
        Ok(Data::Scheme) if args.whole => {
            let message = "`--whole` needs geographic data, not a scheme plan";
            report.diagnose(Diagnostic::error(codes::CALL, message));
        }
        Ok(Data::Scheme) => scheme::run(args, report),
        Ok(Data::Geographic) => gdl::run(args, report),
        Err(message) => report.diagnose(Diagnostic::error(codes::CALL, message)),
    }
}

impl Args {
    fn data(&self) -> Result<Data, String> {
        if self.generate.is_some() {
            return Ok(Data::Scheme);
        }
        let path = self.path.display();
        let unreadable = |error| format!("cannot read `{path}`: {error}");
        if !self.path.metadata().map_err(unreadable)?.is_dir() {
            return if has_extension(&self.path, "gdl") {
                self.geographic()
            } else {
                Ok(Data::Scheme)
            };
        }
        let entries = fs::read_dir(&self.path).map_err(unreadable)?;
        let files: Vec<PathBuf> = entries.flatten().map(|entry| entry.path()).collect();
        let holds = |kind| files.iter().any(|file| has_extension(file, kind) && !file.is_dir());
        match (holds("plan"), holds("gdl")) {
            (true, false) => Ok(Data::Scheme),
            (false, true) => self.geographic(),
            (true, true) => {
                Err(format!("`{path}` has both a `.plan` and a `.gdl` file: name the one to check"))
            }
            (false, false) => Err(format!(
                "`{path}` has neither a track plan (`*.plan`) nor geographic data (`*.gdl`)"
            )),
        }
    }

    /// A flag that would have no effect is refused.
    fn geographic(&self) -> Result<Data, String> {
        let for_schemes = [
            ("--trains", self.trains.is_some()),
            ("--engine", self.engine.is_some()),
            ("--svg", self.svg.is_some()),
            ("--no-diagnosis", self.no_diagnosis),
            ("--derive", self.derive.is_some()),
        ];
        match for_schemes.iter().find(|(_, given)| *given) {
            Some((flag, _)) => Err(format!("`{flag}` needs a scheme plan, not geographic data")),
            None => Ok(Data::Geographic),
        }
    }

    /// The time starts now, and from now on Ctrl-C ends the search.
    fn limits(&self) -> Limits {
        process::limits(self.jobs, self.timeout)
    }
}
