//! Finding the invariants that a machine lacks. `prove` is the judge of all that is found.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::{Duration, Instant};

use ebrust_kernel::model::Machine;
use ebrust_kernel::syntax::Component;
use ebrust_kernel::theory::Language;
use ebrust_kernel::{Deadline, Diagnostic, Name, Term};
use ebrust_machine::instance::Theory;
use ebrust_machine::{Instance, System, Verdict, Violation};
use ebrust_notation::TextFile;
use ebrust_pog::Obligation;

use crate::prove::{self, Proofs};
use crate::settings::Placed;
use crate::{Config, Log, Obligations, Project, Setup, Status, Workers, choices, codes, full_name};

#[doc(hidden)]
pub use ebrust_infer::Progress;

/// How long `prove` looks for a run that reaches a counterexample, for each machine.
const GLANCE: Duration = Duration::from_millis(if cfg!(debug_assertions) { 3000 } else { 300 });

/// The defaults are those of `ebrust infer`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// By default the first machine that has an open obligation.
    pub machine: Option<String>,
    /// The time for the whole call.
    pub timeout: Duration,
    /// Set from outside to end the search, which then gives what it has proved.
    pub stop: Arc<AtomicBool>,
}

/// What was found for one machine. The obligations of other components are assumed.
#[non_exhaustive]
pub struct Inferred {
    pub machine: Name,
    /// It holds if `prove` accepts every obligation of the machine with the invariants added.
    pub verdict: Verdict,
    /// The one in which a violation happens.
    pub instance: Option<Instance>,
    /// To be added in this order after the machine's own. While obligations are `open`, these rest
    /// on invariants that are not proved.
    pub invariants: Vec<Invariant>,
    /// The machine's obligations that `prove` does not accept, even with the invariants.
    pub open: Vec<String>,
    /// Those of other components, as `component/name`. `None` if they were not tried.
    pub open_elsewhere: Option<Vec<String>>,
    #[doc(hidden)]
    pub setup: Setup,
}

/// An invariant that the machine lacks.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[non_exhaustive]
pub struct Invariant {
    pub label: String,
    /// In the Unicode notation.
    pub predicate: String,
    /// The obligations that were open, and whose proofs need it, themselves or through another.
    pub mends: Vec<String>,
}

impl Default for Options {
    fn default() -> Options {
        Options { machine: None, timeout: Duration::from_secs(300), stop: Arc::default() }
    }
}

impl Project {
    /// Looks for invariants with which the machine's open obligations can be proved.
    pub fn infer(&self, workers: &Workers, options: &Options, log: &mut Log) -> Option<Inferred> {
        self.infer_with(workers, options, &|_| {}, log)
    }

    #[doc(hidden)]
    pub fn infer_with(
        &self,
        workers: &Workers,
        options: &Options,
        progress: &dyn Fn(Progress),
        log: &mut Log,
    ) -> Option<Inferred> {
        let deadline =
            Deadline::new(Instant::now().checked_add(options.timeout), options.stop.clone());
        let setup = |machine: Option<String>, log: &mut Log| {
            let config = Config { machine, no_scenario: true, ..Config::default() };
            config.setup(self, deadline.clone(), log).filter(|_| log.errors() == 0)
        };
        let chosen = options.machine.as_deref();
        let last = chosen.or(self.model.machines.last().map(|own| &*own.name));
        let last = setup(last.map(str::to_owned), log)?;
        let mut proving = prove::Options::default();
        // An obligation that needs an invariant may take all its time to fail.
        proving.timeout = proving.timeout.min(options.timeout / 15).max(Duration::from_secs(1));
        let (open, is_whole) = self.unproved(chosen, workers, &proving, &deadline, log);
        let is_open =
            |machine: &&Arc<Machine>| open.iter().any(|own| own.component == machine.name);
        let setup = match self.model.machines.iter().find(is_open) {
            _ if log.errors() > 0 => return None,
            Some(first) if first.name != last.system.machine.name => {
                setup(Some(first.name.to_string()), log)?
            }
            _ => last,
        };
        let machine = setup.system.machine.clone();
        let (open, others): (Vec<_>, Vec<_>) =
            open.into_iter().partition(|own| own.component == machine.name);
        let mut judge = |found: &[ebrust_infer::Invariant]| {
            let terms = found
                .iter()
                .map(|own| Some((own.label.clone(), spelt(&machine, &own.predicate)?.1)));
            let whole = self.with(machine.with_invariants(terms.collect::<Option<Vec<_>>>()?));
            // What is in hand when the time runs out is worth a short delay.
            let (deadline, log) = (deadline.extended(Duration::from_secs(2)), &mut Log::default());
            let (open, is_whole) = whole.unproved(
                Some(&machine.name),
                workers,
                &prove::Options::default(),
                &deadline,
                log,
            );
            is_whole.then(|| open.into_iter().map(|own| own.name).collect())
        };
        let found = ebrust_infer::infer(&machine, &open, &deadline, &mut judge, progress);
        let invariant = |own: ebrust_infer::Invariant| {
            let predicate = spelt(&machine, &own.predicate).expect("the judge has read it").0;
            Invariant { label: own.label.to_string(), predicate, mends: own.mends }
        };
        log.status = match found.verdict {
            Verdict::Holds => Status::Holds,
            Verdict::Violated(_) => Status::Refuted,
            Verdict::Incomplete(_) => Status::Undecided,
        };
        Some(Inferred {
            machine: machine.name.clone(),
            verdict: found.verdict,
            instance: found.instance,
            invariants: found.invariants.into_iter().map(invariant).collect(),
            open: found.open,
            open_elsewhere: (chosen.is_none() && is_whole)
                .then(|| others.iter().map(full_name).collect()),
            setup,
        })
    }

    /// The obligations of one component or of all that are not proved, and whether all were tried.
    fn unproved(
        &self,
        component: Option<&str>,
        workers: &Workers,
        options: &prove::Options,
        deadline: &Deadline,
        log: &mut Log,
    ) -> (Vec<Obligation>, bool) {
        let is_selected = |own: &Obligation| component.is_none_or(|name| *own.component == *name);
        let (selected, skipped) =
            self.all_obligations(&self.model).into_iter().partition(is_selected);
        let mut options = options.clone();
        // With a pattern, no time goes to the probes for contradictions.
        options.selection.only = vec!["*".into()];
        let (plan, stop) =
            (self.plan(Obligations { selected, skipped }, &options, log), AtomicBool::new(false));
        let Proofs { attempts, interrupted, .. } = thread::scope(|scope| {
            let timer = scope.spawn(|| {
                while !stop.load(Ordering::Relaxed) && deadline.passed().is_none() {
                    thread::park_timeout(Duration::from_millis(20));
                }
                stop.store(true, Ordering::Relaxed);
            });
            let proofs = plan.run(workers, None, &stop, &mut |_| {}, &mut Log::default());
            stop.store(true, Ordering::Relaxed);
            timer.thread().unpark();
            proofs
        });
        (
            attempts.into_iter().filter(|own| !own.is_proved()).map(|own| own.obligation).collect(),
            !interrupted,
        )
    }

    /// The project with this in place of its machine of the same name, and without what follows that.
    fn with(&self, machine: Machine) -> Project {
        let mut model = self.model.clone();
        model
            .machines
            .truncate(model.machines.iter().take_while(|own| own.name != machine.name).count());
        model.machines.push(machine.into());
        let (path, written, sources) =
            (self.path.clone(), self.written.clone(), self.sources.clone());
        Project {
            path,
            model,
            written,
            sources,
            diagnostics: Vec::new(),
            liveness: self.liveness.clone(),
        }
    }

    /// A run that breaks a claim of the machine, or else the number of states that a short search
    /// has reached without one.
    #[doc(hidden)]
    pub fn glance(
        &self,
        machine: &str,
        deadline: &Deadline,
    ) -> Result<(Instance, Violation), usize> {
        ebrust_infer::violation(self.model.machine(machine).ok_or(0_usize)?, deadline, GLANCE)
    }

    /// The machine's file, and its bytes with the invariants added and nothing else changed.
    ///
    /// It writes nothing. It fails if the file has changed since the project was opened, lies in a
    /// zip, or would not read back with these invariants.
    pub fn with_invariants(
        &self,
        inferred: &Inferred,
        log: &mut Log,
    ) -> Option<(PathBuf, Vec<u8>)> {
        let written = self.written.iter().find_map(|own| match own {
            Component::Machine(own) if own.name.name == inferred.machine => Some(own),
            _ => None,
        })?;
        let path = PathBuf::from(self.sources.locate(written.name.span).file);
        let mut refuse = |cause: &str| {
            let message = format!("cannot add the invariants to `{}`: {cause}", path.display());
            log.diagnose(
                Diagnostic::error(codes::OUTPUT, message)
                    .with_help("paste them after the machine's own"),
            );
            None
        };
        let Ok(file) = TextFile::open(&path) else {
            return refuse("it is not a file of text or of Rodin's XML on its own");
        };
        if file.text() != self.sources.text(written.name.span.source) {
            return refuse("it has changed since it was read");
        }
        let added =
            Vec::from_iter(inferred.invariants.iter().map(|own| (&*own.label, &*own.predicate)));
        let (at, addition) = ebrust_notation::insertion(&self.sources, written, &added);
        let text = [&file.text()[..at], &addition, &file.text()[at..]].concat();
        let again = ebrust_notation::load_edited(&self.path, &[(path.clone(), text.clone())]);
        let old = self.model.machine(&inferred.machine)?;
        let formulas = |machine: &Machine| {
            Vec::from_iter(machine.invariants.iter().map(|own| Some(own.formula.clone())))
        };
        let expected = formulas(old).into_iter().chain(added.iter().map(|own| read(old, own.1)));
        match again.project.machine(&inferred.machine) {
            Some(new) if !again.has_errors() && expected.eq(formulas(new)) => {
                Some((path, file.encode(&text)))
            }
            _ => refuse("it would not read back with them"),
        }
    }
}

/// A text for the predicate that reads back as such, with types only if it needs them.
fn spelt(machine: &Arc<Machine>, predicate: &Term) -> Option<(String, Term)> {
    let texts = [predicate.to_string(), format!("{predicate:#}")];
    texts.into_iter().find_map(|text| read(machine, &text).map(|term| (text, term)))
}

fn read(machine: &Arc<Machine>, text: &str) -> Option<Term> {
    let system = System::new(machine);
    let scope = [Theory::of(&system).scope(""), system.variables].concat();
    let text = Placed { text: text.to_owned(), span: Log::default().source("", text) };
    choices::formula("", &text, &scope, &Language::of(&machine.contexts)).ok()
}
