//! Checking the properties, and one verdict from many.

use ebrust_kernel::{Name, Term};
use ebrust_machine::system::Source;
use ebrust_machine::{Answer, Instance, Limits, Progress, Verdict};
use ebrust_modelcheck::temporal;

use super::Request;
use super::cases::Case;
use crate::settings::Property;

/// A machine with a violation may run away from its invariants, and have no end of states.
const MOST_STATES_IF_FAULTY: u64 = 1_000_000;

/// What has become of a property.
#[non_exhaustive]
pub struct Finding {
    #[doc(hidden)]
    pub property: Property,
    /// That of its worst case.
    pub verdict: Verdict,
    /// The values of `each` in that case, unless it holds.
    pub values: Vec<(Name, Term)>,
    /// How many values its `each` has.
    pub cases: usize,
}

impl Request {
    /// Checks the properties after the `usual` search, if there was one, and answers for both.
    pub fn check(
        &self,
        usual: Option<Answer>,
        cases: Vec<Vec<Case>>,
        instance: &Instance,
        limits: &Limits,
        progress: &dyn Fn(Progress),
    ) -> (Answer, Vec<Finding>) {
        let mut limits = limits.clone();
        if usual.as_ref().is_some_and(|usual| matches!(usual.verdict, Verdict::Violated(_))) {
            limits.states.get_or_insert(MOST_STATES_IF_FAULTY);
        }
        let all: Vec<_> = cases.iter().flatten().map(|case| case.property.clone()).collect();
        let answers = match all.is_empty() {
            true => Vec::new(),
            false => temporal::check(instance, &all, &limits, progress),
        };
        let (findings, notes) = self.findings(cases, &answers, instance);
        let unconfirmed = answers.iter().find_map(|answer| answer.unconfirmed.clone());
        let widest = answers.into_iter().max_by_key(|answer| answer.covered.states);
        let blank = widest.map(|mut answer| {
            (answer.verdict, answer.notes) = (Verdict::Holds, Vec::new());
            answer
        });
        let mut answer = usual.or(blank).unwrap_or_else(|| Answer::new(Verdict::Holds));
        answer.verdict = overall(answer.verdict, &findings);
        answer.unconfirmed = answer.unconfirmed.or(unconfirmed);
        for note in notes {
            if !answer.notes.contains(&note) {
                answer.notes.push(note);
            }
        }
        (answer, findings)
    }

    /// For a `usual` search that cannot be followed by one for properties.
    pub fn decline(&self, mut usual: Answer, reason: &str) -> (Answer, Vec<Finding>) {
        let findings =
            Vec::from_iter(self.properties.iter().map(|own| Finding::incomplete(own, reason)));
        usual.verdict = overall(usual.verdict, &findings);
        (usual, findings)
    }

    /// From an answer for each case to a finding for each property, and the notes of all.
    fn findings(
        &self,
        cases: Vec<Vec<Case>>,
        answers: &[Answer],
        instance: &Instance,
    ) -> (Vec<Finding>, Vec<String>) {
        let mut notes = Vec::new();
        let mut rest = answers;
        let finding = |(property, cases): (&Property, Vec<Case>)| {
            let own = rest.split_off(..cases.len()).expect("each case has an answer");
            // A note that not all have is about this property.
            let is_common = |note| answers.iter().all(|answer| answer.notes.contains(note));
            for (case, answer) in cases.iter().zip(own) {
                notes.extend(answer.notes.iter().map(|note| match is_common(note) {
                    true => note.clone(),
                    false => format!("{}{}: {note}", property.name, for_values(&case.values)),
                }));
            }
            Finding::of(property, &cases, own, instance)
        };
        let findings = self.properties.iter().zip(cases).map(finding).collect();
        (findings, notes)
    }
}

impl Finding {
    /// The name of the property in the settings, or else its logic, numbered if need be.
    pub fn name(&self) -> &str {
        &self.property.name
    }

    fn incomplete(property: &Property, reason: &str) -> Finding {
        let verdict = Verdict::Incomplete(reason.into());
        Finding { property: property.clone(), verdict, values: Vec::new(), cases: 0 }
    }

    fn of(property: &Property, cases: &[Case], answers: &[Answer], instance: &Instance) -> Finding {
        let length = |verdict: &Verdict| match verdict {
            Verdict::Violated(violation) => violation.trace.len(),
            _ => 0,
        };
        let all = cases.iter().zip(answers.iter().map(|answer| &answer.verdict));
        let worst = all.min_by_key(|(_, verdict)| (rank(verdict), length(verdict)));
        let Some((case, verdict)) = worst else {
            let reason =
                "this instance has no values for its parameters, or too many, or lacks a variable";
            return Finding::incomplete(property, reason);
        };
        let (mut verdict, mut values) = (verdict.clone(), case.values.clone());
        match &mut verdict {
            Verdict::Holds => values.clear(),
            Verdict::Incomplete(_) => {}
            Verdict::Violated(violation) => {
                let (machine, span) = (&instance.system.machine.name, property.texts[0].span);
                violation.source.get_or_insert(Source::new(machine, &property.name, span));
                if !values.is_empty() {
                    violation.message += &format!(",{}", for_values(&values));
                }
            }
        }
        Finding { property: property.clone(), verdict, values, cases: cases.len() }
    }
}

/// The worst of `usual` and the findings, and of those the first.
fn overall(usual: Verdict, findings: &[Finding]) -> Verdict {
    let worst = findings.iter().min_by_key(|finding| rank(&finding.verdict));
    match worst.filter(|worst| rank(&worst.verdict) < rank(&usual)) {
        None => usual,
        Some(Finding { verdict: Verdict::Incomplete(reason), property, values, .. }) => {
            Verdict::Incomplete(format!("`{}`{}: {reason}", property.name, for_values(values)))
        }
        Some(worst) => worst.verdict.clone(),
    }
}

/// The worst comes first.
fn rank(verdict: &Verdict) -> u8 {
    match verdict {
        Verdict::Violated(_) => 0,
        Verdict::Incomplete(_) => 1,
        Verdict::Holds => 2,
    }
}

/// Nothing, or ` for a = A1, b = B2`.
pub fn for_values(values: &[(Name, Term)]) -> String {
    let values: Vec<String> = values.iter().map(|(x, value)| format!("{x} = {value}")).collect();
    if values.is_empty() { String::new() } else { format!(" for {}", values.join(", ")) }
}
