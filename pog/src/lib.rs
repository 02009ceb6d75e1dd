//! Generates the proof obligations of an Event-B project.
//!
//! Obligations have Rodin's names, and there is none where Rodin finds the goal trivial or already
//! shown in the abstraction. This crate knows no prover and links no solver.
//!
//! An obligation may rest on others: a theorem is a hypothesis of whatever follows it, and each
//! formula is taken to be well defined. A model is correct when all of them hold.
//!
//! [`load`] reads a folder, a file or a Rodin zip, and [`load_text`] a string. Components with
//! errors are left out of the project, so look at the diagnostics first.
//!
//! ```
//! let loaded = ebrust_pog::load_text("counter.eventb", "
//!     machine counter
//!     variables n
//!     invariants @bounded n ∈ 0‥9
//!     events
//!       event INITIALISATION then @zero n ≔ 0 end
//!       event tick where @room n < 9 then @step n ≔ n + 1 end
//!     end");
//! assert!(loaded.diagnostics.is_empty());
//!
//! let obligations = ebrust_pog::obligations(&loaded.project);
//! let tick = &obligations[1];
//! assert_eq!(tick.name, "tick/bounded/INV");
//! assert_eq!(&*tick.sequent.hypotheses[1].origin, "counter/tick/room");
//! assert_eq!(tick.sequent.to_string(), "  n ∈ 0 ‥ 9\n  n < 9\n⊢ n + 1 ∈ 0 ‥ 9");
//! ```
//!
//! [`kernel`] has the models, the terms and their evaluator, and [`term`] reads a single formula.
//! The crate `ebrust-prover` proves a sequent.
//!
//! # What stays compatible
//!
//! What these pages show. Hidden items, here and in [`kernel`], serve the `ebrust` command and may
//! change in any release.

mod family;
mod index;
mod obligation;
mod scope;
mod step;
mod transition;

pub use ebrust_kernel as kernel;
#[doc(hidden)] // For `prove` and `verify`.
pub use ebrust_notation::liveness;
#[doc(inline)]
pub use ebrust_notation::{Loaded, Location, Sources, load, load_text, projects, term, terms};
pub use obligation::{Family, Obligation};
#[doc(hidden)] // For inference.
pub use transition::{Transition, invariants, transitions};

use ebrust_kernel::model::{Machine, Project};
use index::Index;
use scope::Scope;
use step::Step;

/// Every obligation of the project, by component and then in the order of the source.
pub fn obligations(project: &Project) -> Vec<Obligation> {
    let mut all = Vec::new();
    for context in &project.contexts {
        family::theory::generate(context, &mut all);
        let mut scope = Scope::new(&context.name, &context.facts(), &context.ancestors);
        family::clause::in_turn(&mut scope, &context.axioms, &mut all);
    }
    for machine in &project.machines {
        of_machine(machine, &mut all);
    }
    all
}

fn of_machine(machine: &Machine, out: &mut Vec<Obligation>) {
    let axioms = Scope::new(&machine.name, &machine.facts(), &machine.contexts);
    let mut invariants = axioms.clone().with_abstract_invariants(machine);
    family::clause::in_turn(&mut invariants, &machine.invariants, out);
    family::variant::of_machine(&invariants, machine, out);
    let index = Index::new(machine);
    for event in &machine.events {
        let before = if event.is_initialisation() { &axioms } else { &invariants };
        let mut scope = before.clone().within(event);
        let step = Step::new(&index, event);
        family::clause::guards(&mut scope, &step, out);
        family::witness::generate(&scope, &step, out);
        family::guard::generate(&scope, &step, out);
        family::invariant::generate(&scope, &step, out);
        family::action::generate(&scope, &step, out);
        family::simulation::generate(&scope, &step, out);
        family::equality::generate(&scope, &step, out);
        family::variant::of_event(&scope, &step, out);
    }
}

/// One obligation `DLF` for each machine: some event is enabled in every state that the invariants
/// allow. A refinement has to show this only where some event of its abstraction is enabled.
pub fn deadlock_freedom(project: &Project) -> Vec<Obligation> {
    project.machines.iter().map(|machine| family::deadlock::generate(machine)).collect()
}

/// The premises of the rule for a liveness property of one of the project's machines.
///
/// The property holds if these do, with those of the properties that it uses, and all of
/// [`obligations`] for the machine and what it sees and refines.
#[doc(hidden)]
pub fn premises(project: &Project, property: &liveness::Property) -> Vec<Obligation> {
    let machine = project.machine(&property.machine);
    machine.map_or(Vec::new(), |machine| family::liveness::generate(machine, property))
}

/// Probes for vacuity. Each has the goal `⊥`, so it is bad news when one can be proved.
///
/// Their kinds are [`Family::Axioms`], [`Family::Invariants`] and [`Family::Guards`]. A probe comes
/// after those whose hypotheses it includes, and no theorem is a hypothesis.
pub fn consistency(project: &Project) -> Vec<Obligation> {
    let mut all = Vec::new();
    project.contexts.iter().for_each(|context| family::vacuity::of_context(context, &mut all));
    project.machines.iter().for_each(|machine| family::vacuity::of_machine(machine, &mut all));
    all
}
