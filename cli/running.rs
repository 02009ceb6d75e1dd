//! The flags of the commands that run a machine.

use std::ops::RangeInclusive;

use ebrust_project::{Config, choices, ints};
use serde::{Deserialize, Serialize};

#[derive(Clone, Default, clap::Args, Serialize, Deserialize)]
#[group(id = "running")]
pub struct Args {
    /// The machine to run [default: the scenario's, or else the most refined]
    #[arg(long, value_name = "NAME")]
    pub machine: Option<String>,
    /// A scenario of the model's ebrust.toml [default: the one that the file names]
    #[arg(long, value_name = "NAME")]
    pub scenario: Option<String>,
    /// Use no scenario, not even the default
    #[arg(long, conflicts_with = "scenario")]
    pub no_scenario: bool,
    /// Give a carrier set N members; may be repeated
    #[arg(long, value_name = "SET=N", value_parser = choices::size)]
    pub size: Vec<(String, usize)>,
    /// Give a constant a value; may be repeated
    #[arg(long = "const", value_name = "NAME=EXPRESSION")]
    pub constants: Vec<String>,
    /// Which of the scenario's random instances to take [default: 0]
    #[arg(long, value_name = "N")]
    pub draw: Option<u64>,
    /// Try no event in a state where this is false
    #[arg(long, value_name = "PREDICATE", allow_hyphen_values = true)]
    pub bound: Option<String>,
    /// Limit the integers of the choices that nothing else limits
    #[arg(long, value_name = "LOW..HIGH", value_parser = ints, allow_hyphen_values = true)]
    pub ints: Option<RangeInclusive<i64>>,
    /// Limit one parameter of an event; may be repeated
    #[arg(long = "range", value_name = "EVENT.PARAMETER=SET")]
    pub ranges: Vec<String>,
    /// Run the machine without the machines that it refines
    #[arg(long)]
    pub concrete: bool,
}

impl Args {
    pub fn config(&self) -> Config {
        let (mut config, own) = (Config::default(), self.clone());
        (config.machine, config.scenario, config.no_scenario) =
            (own.machine, own.scenario, own.no_scenario);
        (config.sizes, config.constants, config.draw) = (own.size, own.constants, own.draw);
        (config.bound, config.concrete) = (own.bound, own.concrete);
        (config.ints, config.ranges) = (own.ints, own.ranges);
        config
    }
}
