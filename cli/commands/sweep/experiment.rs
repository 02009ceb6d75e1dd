//! An experiment is a stored call: its keys are read as the flags of their names.

use std::env;
use std::ffi::OsString;

use clap::error::ErrorKind;
use clap::{Arg, ArgAction, Args as _, Command, FromArgMatches};
use ebrust_kernel::Diagnostic;
use ebrust_project::settings::Flag;
use ebrust_project::{Project, choices, codes};

use super::Args;
use crate::report::Report;

impl Args {
    /// With the experiment's flags before the call's own, which override them.
    pub(super) fn with_experiment(&self, project: &Project, report: &mut Report) -> Option<Args> {
        let mut axes = self.vary.iter().enumerate();
        let twice =
            axes.find(|(at, own)| self.vary[..*at].iter().any(|axis| axis.name == own.name));
        if let Some((_, axis)) = twice {
            let message = format!("`{}` is varied twice", axis.name);
            report.diagnose(Diagnostic::error(codes::CALL, message));
            return None;
        }
        // An experiment may describe a plot that this call does not draw.
        if self.svg.is_none() && (self.log || self.title.is_some()) {
            report.diagnose(Diagnostic::error(codes::CALL, "`--log` and `--title` need `--svg`"));
            return None;
        }
        let Some(name) = &self.experiment else { return Some(self.clone()) };
        let settings = project.settings(report)?;
        let flags = settings.experiment(name).map_err(|error| report.diagnose(*error)).ok()?;
        report.diagnose_all(flags.iter().filter_map(mistake));
        if report.errors() > 0 {
            return None;
        }
        let stored = flags.iter().filter(|flag| !self.overrides(flag)).map(word);
        let own = env::args_os().skip(1).skip_while(|word| word != "sweep").skip(1);
        let refuse = |error| report.diagnose(Diagnostic::error(codes::CALL, cause(&error)));
        let mut args = parse(stored.chain(own)).map_err(refuse).ok()?;
        // An axis of the call takes the place of the experiment's.
        for own in &self.vary {
            let mut same = args.vary.iter().enumerate().filter(|(_, axis)| axis.name == own.name);
            if let (Some((first, _)), Some((second, _))) = (same.next(), same.next()) {
                args.vary[first] = args.vary.remove(second);
            }
        }
        Some(args)
    }

    /// Whether the call fixes or varies the name that a stored flag is about, or has no use for it.
    fn overrides(&self, flag: &Flag) -> bool {
        let name = match flag.name {
            "size" | "const" | "vary" => flag.value.as_deref().map_or("", choices::defined),
            "draw" | "scenario" => flag.name,
            "precision" | "max-states" | "memory" => return self.simulate,
            _ => return false,
        };
        self.fixes(name) || flag.name != "vary" && self.vary.iter().any(|axis| axis.name == name)
    }
}

fn mistake(flag: &Flag) -> Option<Diagnostic> {
    let error = parse([word(flag), "PATH".into()]).err()?;
    (error.kind() != ErrorKind::MissingRequiredArgument)
        .then(|| Diagnostic::error(codes::SETTING_VALUE, cause(&error)).at(flag.span))
}

fn word(Flag { name, value, .. }: &Flag) -> OsString {
    value.as_ref().map_or(format!("--{name}"), |value| format!("--{name}={value}")).into()
}

fn parse(words: impl IntoIterator<Item = OsString>) -> Result<Args, clap::Error> {
    let json = Arg::new("json").long("json").action(ArgAction::SetTrue);
    let command = Command::new("sweep").no_binary_name(true).args_override_self(true).arg(json);
    Args::from_arg_matches(&Args::augment_args(command).try_get_matches_from(words)?)
}

fn cause(error: &clap::Error) -> String {
    crate::cause(&error.render().to_string())
}
