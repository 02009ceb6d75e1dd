//! `ebrust worker`

use ebrust_project::Status;

use crate::cluster;

#[derive(clap::Args)]
pub struct Args {
    /// Answer one job of `--cluster`
    #[arg(long)]
    pub job: bool,
}

pub fn run(args: &Args) -> Status {
    super::served(if args.job { cluster::job::serve() } else { ebrust_prover::serve() })
}
