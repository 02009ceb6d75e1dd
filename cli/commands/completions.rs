//! `ebrust completions`

use clap_complete::Shell;

use crate::report::Report;

#[derive(clap::Args)]
pub struct Args {
    /// The shell that is to read the script
    shell: Shell,
}

pub fn run(args: &Args, report: &mut Report) {
    // The generator would offer hidden commands too.
    let all = crate::parser();
    let shown = all.get_subcommands().filter(|command| !command.is_hide_set()).cloned();
    let mut parser = clap::Command::new("ebrust").version(env!("CARGO_PKG_VERSION"));
    parser = parser.disable_version_flag(true).args(all.get_arguments()).subcommands(shown);
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut parser, "ebrust", &mut script);
    let script = String::from_utf8_lossy(&script);
    script.lines().for_each(|line| report.line(line));
    report.field("script", script);
}
