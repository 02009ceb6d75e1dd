//! Which obligations belong to which label, and their verdicts in words.

use std::collections::{BTreeMap, HashMap};
use std::rc::Rc;

use ebrust_kernel::Span;
use ebrust_kernel::syntax::{Component, Ident};

use super::outline;
use super::project::Project;
use super::prover::{Attempt, Place, Verdict};

/// A label, or the name of an event or a component, with its obligations.
pub struct Mark<'a> {
    pub span: Span,
    pub attempts: Vec<&'a Attempt>,
    /// The open lemmas that its proofs may rest on.
    pub rests_on: Rc<[String]>,
}

#[derive(Default)]
pub struct Statuses<'a> {
    pub marks: Vec<Mark<'a>>,
    /// Each obligation that is refuted or unknown, with its marks, the narrowest first.
    pub failures: Vec<(&'a Attempt, Vec<Span>)>,
}

/// An obligation counts at its component, at its event, and at its label if the component has that.
/// So an abstraction never shows what a refinement owes it.
pub fn of<'a>(project: &'a Project, component: &Component) -> Statuses<'a> {
    let (name, mut statuses) = (component.name(), Statuses::default());
    let Some((obligations, rests_on)) = project.verdicts(&name.name) else { return statuses };
    let rests_on: Rc<[String]> = rests_on.into();
    let place = |label: &Ident| {
        let at = project.analysis.loaded.sources.locate(label.span);
        (Place { file: at.file.into(), line: at.line, column: at.column }, label.span)
    };
    let labels: HashMap<Place, Span> = outline::labels(component).into_iter().map(place).collect();
    let events = outline::events(component).iter().map(|event| &event.name);
    let events: HashMap<&str, Span> = events.map(|event| (&*event.name, event.span)).collect();

    let mut marks = BTreeMap::<Span, Vec<&Attempt>>::new();
    for attempt in obligations.iter().filter(|each| each.component == *name.name) {
        let event = attempt.event.as_deref().and_then(|event| events.get(event));
        let spans = [labels.get(&attempt.place), event, Some(&name.span)];
        let spans: Vec<Span> = spans.into_iter().flatten().copied().collect();
        spans.iter().for_each(|span| marks.entry(*span).or_default().push(attempt));
        if !matches!(attempt.verdict, Verdict::Proved | Verdict::Pending) {
            statuses.failures.push((attempt, spans));
        }
    }
    statuses.marks.extend(marks.into_iter().map(|(span, attempts)| Mark {
        span,
        attempts,
        rests_on: Rc::clone(&rests_on),
    }));
    statuses
}

impl Mark<'_> {
    pub fn is_proved(&self) -> bool {
        self.attempts.iter().all(|attempt| attempt.is_proved())
    }

    /// `2 proved, 1 refuted`, with the star that `prove` gives for open lemmas.
    pub fn summary(&self) -> String {
        let part = |word| {
            let count = self.attempts.iter().filter(|attempt| attempt.word() == word).count();
            let star = if word == "proved" && !self.rests_on.is_empty() { "*" } else { "" };
            (count > 0).then(|| format!("{count} {word}{star}"))
        };
        ["proved", "refuted", "unknown", "pending"]
            .into_iter()
            .filter_map(part)
            .collect::<Vec<_>>()
            .join(", ")
    }

    /// The summary, then each obligation, with the failures first.
    pub fn details(&self) -> String {
        let (proved, failed): (Vec<&Attempt>, _) =
            self.attempts.iter().partition(|a| a.is_proved());
        let mut lines = vec![self.summary()];
        if !proved.is_empty() && !self.rests_on.is_empty() {
            lines.push(format!("* may rest on what is not proved: {}", self.rests_on.join(", ")));
        }
        lines.extend(failed.into_iter().chain(proved).map(Attempt::describe));
        lines.join("\n")
    }
}

impl Attempt {
    pub fn is_proved(&self) -> bool {
        matches!(self.verdict, Verdict::Proved)
    }

    pub fn word(&self) -> &'static str {
        match self.verdict {
            Verdict::Pending => "pending",
            Verdict::Proved => "proved",
            Verdict::Refuted { .. } => "refuted",
            Verdict::Unknown { .. } => "unknown",
        }
    }

    /// Its first line says most, since an editor may show no more.
    pub fn describe(&self) -> String {
        let mut text = format!("{}: {}", self.word(), self.name);
        match &self.verdict {
            Verdict::Pending | Verdict::Proved => {}
            Verdict::Refuted { counterexample, relevant, after, failing } => {
                let (first, others): (Vec<_>, _) =
                    counterexample.iter().partition(|(name, _)| relevant.contains(name));
                text += &values(", for ", first);
                text += &values("\n  also: ", others);
                text += &values("\n  after: ", after.iter().collect());
                text += &format!("\n  false: {failing}");
            }
            Verdict::Unknown { reason, subgoal, contradict } => {
                let goal = subgoal.as_ref().unwrap_or(&self.goal);
                text += &format!("\n  left to prove: {goal}");
                text.extend(contradict.iter().map(|own| format!("\n  so contradict: {own}")));
                text += &format!("\n  stopped: {reason}");
            }
        }
        text
    }
}

fn values(title: &str, values: Vec<(&String, &String)>) -> String {
    let all: Vec<String> = values.iter().map(|(name, value)| format!("{name} = {value}")).collect();
    if all.is_empty() { String::new() } else { format!("{title}{}", all.join(", ")) }
}
