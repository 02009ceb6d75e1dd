//! `ebrust worker`

use crate::report::Status;
use crate::{cluster, terminal};

#[derive(clap::Args)]
pub struct Args {
    /// Answer one job of `--cluster`
    #[arg(long)]
    job: bool,
}

pub fn run(args: &Args) -> Status {
    match if args.job { cluster::job::serve() } else { ebrust_prover::serve() } {
        Ok(()) => Status::Holds,
        Err(error) => {
            terminal::warn(&terminal::plain_lines(&format!("error: {error}")));
            Status::Errors
        }
    }
}
