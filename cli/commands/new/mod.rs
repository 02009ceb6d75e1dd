//! `ebrust new`

use std::fs;
use std::path::{Path, PathBuf};

use ebrust_kernel::Diagnostic;
use ebrust_project::{codes, paths};

use crate::output::{self, Existing};
use crate::report::Report;
use crate::terminal;

const FILES: [(&str, &str); 4] = [
    ("c0.eventb", include_str!("template/c0.eventb")),
    ("m0.eventb", include_str!("template/m0.eventb")),
    ("m1.eventb", include_str!("template/m1.eventb")),
    ("ebrust.toml", include_str!("template/ebrust.toml")),
];

#[derive(clap::Args)]
pub struct Args {
    /// The folder of the project, which must be new or empty
    #[arg(value_name = "DIR")]
    folder: PathBuf,
}

pub fn run(args: &Args, report: &mut Report) {
    match start(&args.folder) {
        Ok(written) => {
            written.iter().for_each(|path| report.line(format_args!("wrote {path}")));
            let folder = terminal::shell_word(&args.folder.to_string_lossy());
            report.line(format_args!(
                "`ebrust prove {folder}` proves it, and `ebrust animate {folder}` steps through it"
            ));
            report.field("written", written);
        }
        Err(error) => report.diagnose(*error),
    }
}

fn start(folder: &Path) -> Result<Vec<String>, Box<Diagnostic>> {
    let refusal = |cause: &dyn std::fmt::Display| {
        let message = format!("cannot start a project in `{}`: {cause}", folder.display());
        Box::new(Diagnostic::error(codes::OUTPUT, message))
    };
    if folder.is_file() {
        return Err(refusal(&"it is a file"));
    }
    fs::create_dir_all(folder).map_err(|error| refusal(&error))?;
    let entries = fs::read_dir(folder).map_err(|error| refusal(&error))?;
    // A folder that holds only `.git` and its like is as good as empty.
    if entries.flatten().any(|entry| !paths::is_hidden(&entry.path())) {
        return Err(refusal(&"the folder is not empty"));
    }
    let write = |(name, text): (&str, &str)| {
        let path = folder.join(name);
        output::write(&path, text.as_bytes(), Existing::Keep).map(|()| path.display().to_string())
    };
    FILES.into_iter().map(write).collect()
}
