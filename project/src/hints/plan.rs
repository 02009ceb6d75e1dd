//! The parts of an obligation that a hint's steps leave to prove.

use ebrust_checker::proof;
use ebrust_kernel::model::Project;
use ebrust_kernel::{Diagnostic, Sequent, Span};
use ebrust_notation::hints::{Action, Entry, Step as Written};
use ebrust_pog::Obligation;
use ebrust_prover::hints::{Branch, Duty};
use ebrust_prover::{Job, Options};

use super::typing::{take, unfit};
use crate::selection::full_name;

/// One of the sequents that a hint asks for.
pub struct Part {
    pub branch: Branch,
    pub sequent: Sequent,
    pub options: Options,
    /// What it is to show, for a message.
    pub what: &'static str,
    pub span: Span,
    /// Otherwise it holds by the way that its step is made, and only a certificate has its proof.
    pub is_needed: bool,
    /// The checker's steps between the proof of the part before and its own.
    pub lead: Vec<proof::Step>,
}

impl Part {
    /// The sequents on which the verdict rests.
    pub fn jobs(parts: &[Part]) -> impl Iterator<Item = Job<'_>> {
        let needed = parts.iter().filter(|part| part.is_needed);
        needed.map(|Part { sequent, options, .. }| Job { sequent, options })
    }
}

pub(super) type Fitted<T> = Result<T, Box<Diagnostic>>;

/// The sequents that imply `obligation` together, or the warning that the hint does not fit.
pub fn parts(
    entry: &Entry,
    obligation: &Obligation,
    project: &Project,
    options: &Options,
) -> Fitted<Vec<Part>> {
    let (mut planner, mut branch) = (Planner::default(), Branch::new(&obligation.sequent));
    branch.language = project.language(&obligation.component);
    planner.follow(&entry.steps, branch, options.clone(), (None, entry.span)).map_err(
        |mut warning| {
            let name = full_name(obligation);
            warning.message = format!("{}, so this hint does not fit `{name}`", warning.message);
            warning
        },
    )?;
    Ok(planner.parts)
}

#[derive(Default)]
struct Planner {
    parts: Vec<Part>,
    /// The checker's steps since the last part.
    lead: Vec<proof::Step>,
}

impl Planner {
    fn follow(
        &mut self,
        steps: &[Written],
        mut branch: Branch,
        mut options: Options,
        (duty, span): (Option<Duty>, Span),
    ) -> Fitted<()> {
        self.lead.extend(branch.record());
        for written in steps {
            if let Action::Time(time) = written.action {
                options.timeout = options.timeout.max(time);
                continue;
            }
            let sides = take(written, &mut branch)?;
            let (inner, mut cases) = (&written.inner[..], Vec::from_iter(&written.inner));
            // Of several premises in turn, the steps under `obtain` or `unfold` are for the last.
            let premise = sides.iter().rposition(|(duty, _)| *duty == Duty::Premise);
            for (at, (duty, side)) in sides.into_iter().enumerate() {
                let (steps, span) = match duty {
                    Duty::Case | Duty::Cut => (inner, written.span),
                    _ if premise == Some(at) => (inner, written.span),
                    _ => match cases.iter().position(|own| is_for(own, duty)) {
                        Some(at) => (&cases[at].inner[..], cases.remove(at).span),
                        None => (&[][..], written.span),
                    },
                };
                self.follow(steps, side, options.clone(), (Some(duty), span))?;
                self.lead.push(proof::Step::Conclude);
            }
            let is_cut = matches!(written.action, Action::Case(_) | Action::Cut { .. });
            if let Some(spare) = cases.first().filter(|_| !is_cut && premise.is_none()) {
                return Err(unfit("the step above leaves nothing for this to prove", spare.span));
            }
            self.lead.extend(branch.record());
        }
        let (what, span) = match steps.last() {
            Some(Written { action: Action::Induct { .. }, span, .. }) => {
                ("the case that the induction does not reach", *span)
            }
            _ => (describe(duty), span),
        };
        let (sequent, lead) = (branch.sequent(), std::mem::take(&mut self.lead));
        let is_needed = duty != Some(Duty::Justification);
        self.parts.push(Part { branch, sequent, options, what, span, is_needed, lead });
        Ok(())
    }
}

fn is_for(case: &Written, duty: Duty) -> bool {
    matches!(
        (&case.action, duty),
        (Action::BaseCase, Duty::BaseCase) | (Action::StepCase, Duty::StepCase)
    )
}

fn describe(duty: Option<Duty>) -> &'static str {
    match duty {
        None => "the goal after the last step",
        Some(Duty::Case) => "the goal in this case",
        Some(Duty::Cut) => "the cut",
        Some(Duty::Premise) => "the condition of the step",
        Some(Duty::BaseCase) => "the base case",
        Some(Duty::StepCase) => "the inductive step",
        Some(_) => "the well-definedness of the step",
    }
}
