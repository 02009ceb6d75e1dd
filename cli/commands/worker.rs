//! `ebrust worker`

use crate::cluster;
use crate::report::Status;

#[derive(clap::Args)]
pub struct Args {
    /// Answer one job of `--cluster`
    #[arg(long)]
    pub job: bool,
}

pub fn run(args: &Args) -> Status {
    super::served(if args.job { cluster::job::serve() } else { ebrust_prover::serve() })
}
