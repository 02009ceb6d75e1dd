//! Animates every machine in a folder of Rodin projects, with no flags.
//!
//! `cargo test --release --test walks -- [CORPUS]` lists each machine that does
//! not run, with the obstacle, and fails if they are too many. A relative path starts at the
//! workspace's root. Each machine has a process of its own, which is ended when its time is up.

mod walk;

use std::collections::BTreeMap;
use std::os::unix::process::ExitStatusExt;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};
use std::sync::Mutex;
use std::time::{Duration, Instant};
use std::{env, io, thread};

const DEFAULT_CORPUS: &str = "../shared/corpus/rodin";
const TIME: Duration = Duration::from_secs(10);
const PERCENT: usize = 90;

fn main() -> ExitCode {
    let arguments: Vec<String> = env::args().skip(1).collect();
    if let [project, machine] = &arguments[..] {
        limit_processor_time();
        println!("{}", walk::outcome(Path::new(project), machine));
        return ExitCode::SUCCESS;
    }
    let argument = arguments.first().map_or(DEFAULT_CORPUS, String::as_str);
    let corpus = Path::new(env!("CARGO_MANIFEST_DIR")).with_file_name(argument);
    let machines = machines(&corpus);
    if machines.is_empty() {
        eprintln!("error: no Rodin machine in {}", corpus.display());
        return ExitCode::FAILURE;
    }
    let counts = run_all(&machines);
    println!();
    counts.iter().for_each(|(kind, count)| println!("{count:5}  {kind}"));
    let good: usize = counts.iter().filter(|(kind, _)| walk::is_good(kind)).map(|(_, n)| n).sum();
    let share = 100.0 * good as f64 / machines.len() as f64;
    println!("{good} of {} machines run: {share:.1}%", machines.len());
    if 100 * good >= PERCENT * machines.len() { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}

/// Each machine's file in the folder or in a folder just below it, as its project and its name.
fn machines(corpus: &Path) -> Vec<(PathBuf, String)> {
    let entries = |folder: &Path| {
        let listing = std::fs::read_dir(folder).into_iter().flatten().flatten();
        listing.map(|entry| entry.path()).collect::<Vec<_>>()
    };
    let mut files = entries(corpus);
    files.extend(files.clone().iter().flat_map(|folder| entries(folder)));
    files.retain(|file| file.extension().is_some_and(|end| end == "bum"));
    files.sort();
    let split = |file: &PathBuf| Some((file.parent()?.into(), file.file_stem()?.to_str()?.into()));
    files.iter().filter_map(split).collect()
}

/// How many machines had each kind of outcome.
fn run_all(machines: &[(PathBuf, String)]) -> BTreeMap<String, usize> {
    let (queue, counts) = (Mutex::new(machines.iter()), Mutex::new(BTreeMap::new()));
    let next = || queue.lock().unwrap().next();
    let work = || {
        while let Some((project, machine)) = next() {
            let start = Instant::now();
            let outcome = run(project, machine).unwrap_or_else(|error| format!("crash: {error}"));
            let kind = outcome.split(':').next().unwrap_or_default();
            if !walk::is_good(kind) || start.elapsed() > TIME / 4 {
                let project = project.file_name().unwrap_or_default().display();
                println!("{project}/{machine} ({:.1?}): {outcome}", start.elapsed());
            }
            *counts.lock().unwrap().entry(kind.to_string()).or_default() += 1;
        }
    };
    let jobs = thread::available_parallelism().map_or(1, usize::from);
    thread::scope(|scope| (0..jobs).for_each(|_| drop(scope.spawn(work))));
    counts.into_inner().unwrap()
}

fn run(project: &Path, machine: &str) -> io::Result<String> {
    let output = Command::new(env::current_exe()?).arg(project).arg(machine).output()?;
    Ok(match output.status.signal() {
        Some(libc::SIGKILL) => "out of time".into(),
        _ if output.status.success() => String::from_utf8_lossy(&output.stdout).trim().into(),
        _ => format!("crash: {}", String::from_utf8_lossy(&output.stderr).trim()),
    })
}

/// A walk uses one thread, so this is the time that it would take on an idle machine.
fn limit_processor_time() {
    let limit = libc::rlimit { rlim_cur: TIME.as_secs(), rlim_max: TIME.as_secs() };
    // SAFETY: the pointer is to a value that lives through the call.
    assert_eq!(unsafe { libc::setrlimit(libc::RLIMIT_CPU, &limit) }, 0);
}
