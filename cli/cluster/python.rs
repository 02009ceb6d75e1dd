//! Finds a Python that has Dask, and installs Dask for this user if there is none.

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs};

use crate::terminal;

/// Names the interpreter to use, which has Dask already.
pub const OVERRIDE: &str = "EBRUST_PYTHON";
const DASK: &str = "2026.11.0";
/// Says which wheels fit the interpreter, and whether it has Dask.
const INQUIRY: &str = "import sys; sys.path[:] = filter(None, sys.path); import importlib.util; \
    print(sys.implementation.cache_tag, importlib.util.find_spec('distributed') is not None)";

/// A client's Dask must match its cluster's, so for a cluster of the user's, theirs comes first.
pub fn with_dask(is_local: bool) -> Result<Command, String> {
    if let Some(own) = env::var_os(OVERRIDE).filter(|own| !own.is_empty()) {
        return Ok(Command::new(own));
    }
    let mut python = Command::new("python3");
    let answer = output(Command::new("python3").args(["-c", INQUIRY]))?;
    let mut words = answer.split_whitespace().rev();
    let (has_dask, tag) = (words.next() == Some("True"), words.next().unwrap_or_default());
    if is_local || !has_dask {
        python.env("PYTHONPATH", installed(tag)?);
    }
    Ok(python)
}

/// Installed aside and then renamed, so that no run ever sees half of it.
fn installed(tag: &str) -> Result<PathBuf, String> {
    let home = dirs::data_local_dir().ok_or("this user has no home folder")?.join("ebrust");
    let folder = home.join(format!("dask-{DASK}-{tag}"));
    if folder.exists() {
        return Ok(folder);
    }
    if io::stderr().is_terminal() {
        let notice = format!("installing Dask {DASK} into {}", folder.display());
        terminal::warn(&terminal::plain_lines(&notice));
    }
    let unwritable = |error| format!("cannot write to `{}`: {error}", home.display());
    fs::create_dir_all(&home).map_err(unwritable)?;
    let scratch = tempfile::tempdir_in(&home).map_err(unwritable)?;
    let draft = scratch.path().join("packages");
    pip_install(&draft, scratch.path())?;
    match fs::rename(draft, &folder) {
        // A run beside this one may have got there first.
        Err(error) if !folder.exists() => Err(unwritable(error)),
        _ => Ok(folder),
    }
}

/// It runs in `scratch`, because `python -m` imports from the folder that it is started in.
fn pip_install(target: &Path, scratch: &Path) -> Result<(), String> {
    let mut pip = Command::new("python3");
    pip.current_dir(scratch).args(["-m", "pip", "install", "--quiet", "--only-binary", ":all:"]);
    pip.args([&format!("distributed=={DASK}"), "cryptography", "--target"]).arg(target);
    output(&mut pip).map(drop).map_err(|cause| format!("Dask cannot be installed: {cause}"))
}

fn output(python: &mut Command) -> Result<String, String> {
    let output = python.stdin(Stdio::null()).output();
    let output = output.map_err(|error| format!("`python3` does not run: {error}"))?;
    match output.status.success() {
        true => Ok(String::from_utf8_lossy(&output.stdout).into_owned()),
        false => Err(last_line(&output.stderr)),
    }
}

/// Python puts the cause of a failure last.
pub fn last_line(log: &[u8]) -> String {
    let log = String::from_utf8_lossy(log);
    let is_cause = |line: &&str| !line.trim().is_empty() && !line.starts_with("[notice]");
    log.lines().rfind(is_cause).unwrap_or("Python has ended").trim().into()
}
