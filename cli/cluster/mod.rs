//! `--cluster`: sharing a command's work among the workers of a Dask cluster.
//!
//! Work is a run of numbered items, and a job is a range of them. No result depends on where the
//! ranges end, so their sizes follow the cluster's.

mod driver;
pub mod job;
mod model;
mod prove;
mod python;
mod railway;
mod setups;
mod share;
mod simulate;

use std::num::NonZero;
use std::path::{Path, PathBuf};
use std::time::Duration;

use ebrust_kernel::Diagnostic;
use ebrust_project::Log;

use crate::commands::seconds;
use share::Session;

pub use setups::Searches;
pub use simulate::Runs;

const LOCAL: &str = "local";

#[derive(Clone, clap::Args)]
#[group(id = "clustering")]
#[command(next_help_heading = "Cluster")]
pub struct Args {
    /// Work on the Dask cluster with this scheduler, or start one here with `local`
    #[arg(long, value_name = "ADDRESS", value_parser = address)]
    cluster: Option<String>,
    /// How long to wait while the cluster has no worker
    #[arg(long, value_name = "SECONDS", value_parser = seconds, default_value = "20")]
    #[arg(requires = "cluster", allow_negative_numbers = true)]
    cluster_wait: Duration,
    /// The cluster's certificate authority [default: as Dask is configured]
    #[arg(long, value_name = "FILE", requires = "cluster")]
    tls_ca_file: Option<PathBuf>,
    /// This client's certificate
    #[arg(long, value_name = "FILE", requires = "cluster")]
    tls_cert: Option<PathBuf>,
    /// This client's key, unless the certificate's file has it
    #[arg(long, value_name = "FILE", requires = "cluster")]
    tls_key: Option<PathBuf>,
}

/// It connects when the first job is due, and cancels the jobs that are left when it is dropped.
pub struct Cluster {
    args: Args,
    /// The size of a local cluster.
    workers: usize,
    session: Option<Session>,
    /// After an error among these, no more work is done.
    problems: Vec<Diagnostic>,
    /// How many of them have been reported.
    told: usize,
}

impl Args {
    /// `None` without `--cluster`.
    pub fn cluster(&self, jobs: Option<NonZero<usize>>) -> Option<Cluster> {
        let workers = crate::process::threads(jobs);
        let (args, problems) = (self.clone(), Vec::new());
        self.cluster.as_ref().map(|_| Cluster { args, workers, session: None, problems, told: 0 })
    }

    /// `None` for a local cluster.
    fn address(&self) -> Option<&str> {
        self.cluster.as_deref().filter(|address| *address != LOCAL)
    }

    /// Under the names that Dask's `Security` has for them.
    fn tls(&self) -> impl Iterator<Item = (&'static str, &Path)> {
        let files = [
            ("tls_ca_file", &self.tls_ca_file),
            ("tls_client_cert", &self.tls_cert),
            ("tls_client_key", &self.tls_key),
        ];
        files.into_iter().filter_map(|(name, file)| Some((name, file.as_deref()?)))
    }

    /// What is wrong with the flags, which Dask would say less clearly.
    fn mistake(&self) -> Option<String> {
        if self.address().is_none() && self.tls().next().is_some() {
            return Some("a local cluster makes its own keys, and takes no `--tls` flag".into());
        }
        self.tls().find_map(|(_, file)| {
            ebrust_notation::inputs::note(file);
            let error = std::fs::File::open(file).err()?;
            Some(format!("cannot read `{}`: {error}", file.display()))
        })
    }
}

impl Cluster {
    /// Why the work that has no result has none.
    fn excuse(&self) -> Option<&'static str> {
        self.problems.iter().any(Diagnostic::is_error).then_some("the cluster has failed")
    }

    /// Reports what has gone wrong since the last call.
    pub fn tell(&mut self, log: &mut Log) {
        log.diagnose_all(self.problems[self.told..].iter().cloned());
        self.told = self.problems.len();
    }
}

/// Dask would take a port above 65535 for another one.
fn address(text: &str) -> Result<String, &'static str> {
    let place = text.split_once("://").map_or(text, |(_, place)| place);
    let sides = place.split('/').next().and_then(|socket| socket.rsplit_once(':'));
    let is_sound =
        sides.is_some_and(|(host, port)| !host.is_empty() && port.parse::<NonZero<u16>>().is_ok());
    match is_sound || text == LOCAL {
        true => Ok(text.into()),
        false => Err("expected `local`, or a host and a port such as tls://scheduler:8786"),
    }
}

#[cfg(test)]
mod tests {
    use rstest::rstest;

    #[rstest]
    #[case::local("local", true)]
    #[case::bare("scheduler:8786", true)]
    #[case::ipv6("tls://[::1]:8786", true)]
    #[case::with_a_path("wss://scheduler:443/dask", true)]
    #[case::empty("", false)]
    #[case::misspelt("locl", false)]
    #[case::no_host("tcp://:8786", false)]
    #[case::no_port("tcp://[::1]", false)]
    #[case::port_too_high("tcp://scheduler:99999", false)]
    fn an_address_has_a_host_and_a_port(#[case] text: &str, #[case] is_sound: bool) {
        assert_eq!(super::address(text).is_ok(), is_sound);
    }
}
