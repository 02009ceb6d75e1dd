//! One question to cvc5, which runs as a process of its own.

use std::ffi::OsString;
use std::io::{self, Read, Write};
use std::process::{Command, Stdio};
use std::sync::mpsc;
use std::time::Duration;
use std::{env, thread};

use ebrust_checker::Query;
use ebrust_kernel::Term;

use crate::translate;

/// The tactic of a query that was not confirmed when it was written.
pub const UNTRIED: u8 = 0;
/// The options of each tactic. They steer the search alone.
const TACTICS: [&[&str]; 4] = [
    &["--enum-inst"],
    &["--enum-inst"],
    &["--enum-inst", "--enum-inst-interleave"],
    &["--no-e-matching", "--enum-inst"],
];
/// The time for a query that was confirmed when it was written, and for one that was not.
const TIME: Duration = Duration::from_secs(60);
const TIME_UNTRIED: Duration = Duration::from_secs(2);

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Answer {
    Unsatisfiable,
    /// With the reason. The axioms are incomplete, so not even `sat` shows the query to be wrong.
    Unconfirmed(String),
}

fn program() -> OsString {
    env::var_os("EBRUST_CVC5").filter(|own| !own.is_empty()).unwrap_or_else(|| "cvc5".into())
}

/// The first line that it prints of its version, if it is installed.
pub fn version() -> Option<String> {
    let output = run(&["--version"], "", TIME).ok()?;
    output.lines().next().filter(|line| line.contains("cvc5")).map(String::from)
}

pub(crate) fn confirm(query: &Query) -> Answer {
    ask(&query.premises, query.tactic, if query.tactic == UNTRIED { TIME_UNTRIED } else { TIME })
}

/// Whether the premises contradict each other.
pub fn ask(premises: &[Term], tactic: u8, time: Duration) -> Answer {
    let Some(options) = TACTICS.get(usize::from(tactic)) else {
        return Answer::Unconfirmed(format!("there is no tactic {tactic}"));
    };
    let Some(script) = translate::script(premises) else {
        return Answer::Unconfirmed("the query is too large for cvc5".into());
    };
    // Its own limit ends it even if this process is killed first.
    let limit = format!("--tlimit={}", time.as_millis() + 1000);
    let reason = match run(&[&["--lang=smt2", &limit], *options].concat(), &script, time) {
        Ok(output) if output.trim() == "unsat" => return Answer::Unsatisfiable,
        Ok(output) => format!("cvc5 answered `{}`", output.lines().next().unwrap_or_default()),
        Err(error) if error.kind() == io::ErrorKind::TimedOut => "cvc5 ran out of time".into(),
        Err(error) if error.kind() == io::ErrorKind::NotFound => "cvc5 is not installed".into(),
        Err(error) => format!("cvc5 cannot be run: {error}"),
    };
    Answer::Unconfirmed(reason)
}

fn run(arguments: &[&str], input: &str, time: Duration) -> io::Result<String> {
    let mut command = Command::new(program());
    command.args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null());
    let mut child = command.spawn()?;
    let (stdin, stdout) = child.stdin.take().zip(child.stdout.take()).expect("both are pipes");
    let ((sender, receiver), input) = (mpsc::channel(), input.to_owned());
    let talk = move || {
        // If it has stopped reading, its output says why.
        let _ = { stdin }.write_all(input.as_bytes());
        let mut output = String::new();
        let _ = sender.send(stdout.take(1 << 16).read_to_string(&mut output).map(|_| output));
    };
    let output = thread::Builder::new().spawn(talk).and_then(|_| {
        receiver.recv_timeout(time).unwrap_or_else(|_| Err(io::ErrorKind::TimedOut.into()))
    });
    let _ = child.kill();
    child.wait()?;
    output
}
