//! Loads a project and walks its sequents.
//!
//! `cargo run -p ebrust-pog --example sequents -- models/reservation`

use std::path::PathBuf;
use std::process::ExitCode;

fn main() -> ExitCode {
    let Some(path) = std::env::args_os().nth(1).map(PathBuf::from) else {
        eprintln!("usage: sequents PATH, where PATH is a folder, a file or a Rodin zip");
        return ExitCode::from(2);
    };
    let loaded = ebrust_pog::load(&path);
    for diagnostic in &loaded.diagnostics {
        eprint!("{}", loaded.sources.render(diagnostic, false));
    }
    // Components with errors are left out of the project, so its obligations would be too few.
    if loaded.has_errors() {
        return ExitCode::from(2);
    }
    for obligation in ebrust_pog::obligations(&loaded.project) {
        println!("{} {}", obligation.component, obligation.name);
        for hypothesis in &obligation.sequent.hypotheses {
            println!("    {}    ({})", hypothesis.predicate, hypothesis.origin);
        }
        println!("  ⊢ {}\n", obligation.sequent.goal);
    }
    ExitCode::SUCCESS
}
