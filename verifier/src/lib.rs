//! Verifies the certificates of an Event-B project, without Z3 and without egg.
//!
//! `ebrust verify` and the program `ebrust-verify` both call [`verify`], with obligations that they
//! have generated from the model. There is no search, no cache and no hint.

use std::collections::HashMap;
use std::fs::{self, File};
use std::io::{self, ErrorKind, Read};
use std::num::NonZero;
use std::path::Path;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::thread;
use std::time::{Duration, Instant};

use ebrust_certificate::digest::Fields;
use ebrust_certificate::{Verifier, file};
use ebrust_pog::Obligation;

pub use ebrust_certificate::Evidence;

/// The end of the name of each certificate.
pub const EXTENSION: &str = ".cert.json";
/// Replaying recurses over formulas. Only the pages that are touched cost memory.
#[doc(hidden)]
pub const STACK: usize = 256 << 20;
/// Well below what any file system allows, with room for a hash and the extension.
const LONGEST_STEM: usize = 120;

/// What has become of one obligation.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Verified {
    pub evidence: Evidence,
    pub time: Duration,
}

/// The name of each obligation's certificate. It is plain, and differs from the others even where a
/// file system ignores case.
pub fn file_names<'a>(obligations: impl IntoIterator<Item = &'a Obligation>) -> Vec<String> {
    let mut seen: HashMap<String, u32> = HashMap::new();
    let name = |obligation: &Obligation| {
        let name = full_name(obligation);
        let earlier = *seen.entry(name.clone()).and_modify(|count| *count += 1).or_default();
        let hash = file::hex(Fields::default().add(&name).add(earlier.to_le_bytes()).digest());
        format!("{}.{}{EXTENSION}", file_stem(&name), &hash[..12])
    };
    obligations.into_iter().map(name).collect()
}

/// An obligation's name in letters, digits, `_` and `-`.
#[doc(hidden)]
pub fn file_stem(name: &str) -> String {
    let safe = |(at, c): (usize, char)| match c {
        '/' if at > 0 => '-',
        _ if c.is_ascii_alphanumeric() => c,
        _ => '_',
    };
    name.chars().take(LONGEST_STEM).enumerate().map(safe).collect()
}

/// `COMPONENT/NAME`
#[doc(hidden)]
pub fn full_name(obligation: &Obligation) -> String {
    format!("{}/{}", obligation.component, obligation.name)
}

/// Replays the certificate that the folder has for each obligation.
///
/// `jobs` is one for each core by default. What is left when `stop` is set is not accepted.
pub fn verify(
    obligations: &[Obligation],
    folder: &Path,
    jobs: Option<NonZero<usize>>,
    stop: &AtomicBool,
) -> Vec<Verified> {
    let names = file_names(obligations);
    verify_texts(&Vec::from_iter(obligations), &|at| read(&folder.join(&names[at])), jobs, stop)
}

/// One byte beyond the limit is enough to reject a file. A pipe or a device is never opened.
fn read(path: &Path) -> io::Result<Vec<u8>> {
    if !fs::metadata(path)?.is_file() {
        return Err(io::Error::other("it is no plain file"));
    }
    let mut text = Vec::new();
    File::open(path)?.take(file::LONGEST as u64 + 1).read_to_end(&mut text).map(|_| text)
}

/// As [`verify`], with the certificate for the obligation at each place from `text`.
#[doc(hidden)]
pub fn verify_texts(
    obligations: &[&Obligation],
    text: &(dyn Fn(usize) -> io::Result<Vec<u8>> + Sync),
    jobs: Option<NonZero<usize>>,
    stop: &AtomicBool,
) -> Vec<Verified> {
    let (results, next) = (vec![OnceLock::new(); obligations.len()], AtomicUsize::new(0));
    let work = || {
        let mut verifier = Verifier::default();
        while !stop.load(Ordering::Relaxed) {
            let (at, start) = (next.fetch_add(1, Ordering::Relaxed), Instant::now());
            let Some(obligation) = obligations.get(at) else { break };
            let evidence = match text(at) {
                Ok(text) => verifier.verify(&full_name(obligation), &obligation.sequent, &text),
                Err(error) if error.kind() == ErrorKind::NotFound => Evidence::Missing,
                Err(error) => Evidence::Rejected(format!("it cannot be read: {error}")),
            };
            let _ = results[at].set(Verified { evidence, time: start.elapsed() });
        }
    };
    let threads = jobs.or_else(|| thread::available_parallelism().ok()).map_or(1, NonZero::get);
    thread::scope(|scope| {
        let start = |_| thread::Builder::new().stack_size(STACK).spawn_scoped(scope, work).ok();
        // A thread that fails leaves its obligation without evidence.
        Vec::from_iter((0..threads).filter_map(start)).into_iter().for_each(|own| drop(own.join()));
    });
    let evidence = Evidence::Solver("its certificate was not replayed to the end".into());
    let left = Verified { evidence, time: Duration::ZERO };
    results.into_iter().map(|own| own.into_inner().unwrap_or_else(|| left.clone())).collect()
}

/// The exit status: 1 if a certificate is rejected, 0 if all are accepted, and else 3.
#[doc(hidden)]
pub fn status<'a>(all: impl IntoIterator<Item = &'a Evidence> + Clone) -> u8 {
    match all.clone().into_iter().any(|own| matches!(own, Evidence::Rejected(_))) {
        true => 1,
        false if all.into_iter().all(Evidence::is_accepted) => 0,
        false => 3,
    }
}

/// How many there are of each kind, as in `3 checked, 1 confirmed`.
#[doc(hidden)]
pub fn tally<'a>(all: impl IntoIterator<Item = &'a Evidence>) -> String {
    let words: Vec<String> = all.into_iter().map(Evidence::to_string).collect();
    let kinds = ["checked", "confirmed", "evaluated", "solver", "missing", "rejected"];
    let counts = kinds.map(|kind| (words.iter().filter(|own| *own == kind).count(), kind));
    let shown = counts.iter().filter(|(count, kind)| *count > 0 || *kind == "checked");
    Vec::from_iter(shown.map(|(count, kind)| format!("{count} {kind}"))).join(", ")
}

/// The files in the folder that look like certificates, but are for none of the obligations.
#[doc(hidden)]
pub fn strays<'a>(
    obligations: impl IntoIterator<Item = &'a Obligation>,
    folder: &Path,
) -> Vec<String> {
    let mut known = file_names(obligations);
    known.sort_unstable();
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    let names = entries.map(|entry| entry.file_name().to_string_lossy().into_owned());
    let mut names: Vec<String> = names
        .filter(|name| name.ends_with(EXTENSION) && known.binary_search(name).is_err())
        .collect();
    names.sort_unstable();
    names
}
