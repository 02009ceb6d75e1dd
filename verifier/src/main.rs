//! `ebrust-verify`: `ebrust verify` for one project, in a program that links neither Z3 nor egg.

use std::ffi::OsString;
use std::io::{self, Write};
use std::path::Path;
use std::process::ExitCode;
use std::sync::atomic::AtomicBool;
use std::{env, thread};

use ebrust_kernel::Severity;
use ebrust_verifier::{STACK, full_name, status, tally, verify};

const USAGE: &str = "Usage: ebrust-verify [--deadlock-freedom] PATH DIR

Generates the obligations of the model at PATH, and replays their certificates from DIR.
Status 0 if all are checked or confirmed, 1 if one is rejected, 2 for an error, and else 3.";
const ERROR: u8 = 2;

fn main() -> ExitCode {
    let ended = thread::Builder::new().stack_size(STACK).spawn(run).map(thread::JoinHandle::join);
    ExitCode::from(if let Ok(Ok(Ok(status))) = ended { status } else { ERROR })
}

fn run() -> io::Result<u8> {
    let (flags, paths): (Vec<OsString>, Vec<OsString>) =
        env::args_os().skip(1).partition(|own| own.as_encoded_bytes().starts_with(b"-"));
    let (mut out, mut errors) = (io::stdout().lock(), io::stderr().lock());
    if flags.iter().any(|flag| flag == "--help" || flag == "-h") {
        return writeln!(out, "{USAGE}").map(|()| 0);
    }
    let ([path, folder], true) = (&paths[..], flags.iter().all(|own| own == "--deadlock-freedom"))
    else {
        return writeln!(errors, "{USAGE}").map(|()| ERROR);
    };
    let (mut loaded, folder) = (ebrust_notation::load(Path::new(path)), Path::new(folder));
    let properties = ebrust_pog::liveness::load(Path::new(path), &mut loaded);
    loaded.diagnostics.extend(properties.diagnostics);
    for diagnostic in &loaded.diagnostics {
        write!(errors, "{}", loaded.sources.render(diagnostic, false))?;
    }
    if loaded.diagnostics.iter().any(|own| own.severity == Severity::Error) {
        return Ok(ERROR);
    }
    if !folder.is_dir() {
        return writeln!(errors, "error: {folder:?} is no folder").map(|()| ERROR);
    }
    let mut obligations = ebrust_pog::obligations(&loaded.project);
    obligations
        .extend(properties.all.iter().flat_map(|own| ebrust_pog::premises(&loaded.project, own)));
    if !flags.is_empty() {
        obligations.extend(ebrust_pog::deadlock_freedom(&loaded.project));
    }
    let results = verify(&obligations, folder, None, &AtomicBool::new(false));
    let evidence = results.iter().map(|own| &own.evidence);
    for (obligation, own) in obligations.iter().zip(evidence.clone()) {
        let reason = own.reason().map(|reason| format!(": {reason}")).unwrap_or_default();
        let line = format!("{own:9}  {}{reason}", full_name(obligation));
        writeln!(out, "{}", line.replace(char::is_control, "\u{FFFD}"))?;
    }
    writeln!(out, "\nObligations: {}", tally(evidence.clone()))?;
    Ok(status(evidence))
}
