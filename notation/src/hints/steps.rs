//! Entries and their steps.

use std::time::Duration;

use ebrust_kernel::syntax::{Assignment, Formula, Ident};
use ebrust_kernel::{Diagnostic, Span};

use super::lines::{self, Line};
use super::rest::{Parsed, Rest, error};
use super::{Action, Entry, Step};
use crate::codes;
use crate::quote::shortened;

/// How deep steps may nest.
const MAX_NESTING: usize = 50;
const STEPS: &str = "the steps are `instantiate`, `witness`, `obtain`, `unfold`, `apply`, `induct`, \
                     `case`, `cut`, `use only` and `time`";
const CASES: &str = "under `induct` go the lines `base` and `step`, each with its steps under it";

pub(super) struct Reader<'a> {
    pub code: &'a str,
    pub source: usize,
    pub diagnostics: Vec<Diagnostic>,
}

impl<'a> Reader<'a> {
    pub(super) fn entries(&mut self, lines: &[Line]) -> Vec<Entry> {
        let mut entries = Vec::new();
        for (head, body) in lines::blocks(lines) {
            let (before, mut rest) = (self.diagnostics.len(), self.rest(head));
            let span = rest.span;
            let Some(patterns) = self.note(rest.heading()) else { continue };
            if body.is_empty() {
                let error = error("this proof has no steps", span, "indent each step under it");
                self.diagnostics.extend(error);
            }
            let steps = self.steps(body, 0, false);
            if self.diagnostics.len() == before {
                entries.push(Entry { patterns, steps, span });
            }
        }
        entries
    }

    fn steps(&mut self, lines: &[Line], depth: usize, are_cases: bool) -> Vec<Step> {
        use Action::*;
        let mut steps: Vec<Step> = Vec::new();
        for (head, body) in lines::blocks(lines) {
            let mut rest = self.rest(head);
            let span = rest.span;
            let Some(action) = self.note(rest.action()) else { continue };
            let is_late = steps.last().is_some_and(|last| matches!(last.action, Induct { .. }));
            let misplaced = match matches!(action, BaseCase | StepCase) {
                true if !are_cases => Some("this case is not directly under an `induct`"),
                false if are_cases || is_late => Some("this step is in no case of the `induct`"),
                _ => None,
            };
            let refusal = match action {
                Instantiate { .. } | Witness(_) | Apply { .. } | UseOnly(_) | Time(_) => {
                    Some("the step above takes no steps under it".into())
                }
                _ if depth < MAX_NESTING => None,
                _ => Some(format!("steps nest at most {MAX_NESTING} deep")),
            };
            if let Some(message) = misplaced {
                self.diagnostics.extend(error(message, span, CASES));
            } else if let Some((message, &line)) = refusal.zip(body.first()) {
                let help = "a formula goes on over several lines only inside brackets";
                self.diagnostics.extend(error(&message, self.rest(line).span, help));
            } else {
                let inner = self.steps(body, depth + 1, matches!(action, Induct { .. }));
                steps.push(Step { action, inner, span });
            }
        }
        steps
    }

    fn rest(&self, Line { start, end, .. }: Line) -> Rest<'a> {
        Rest { code: self.code, span: Span { source: self.source, start, end } }
    }

    fn note<T>(&mut self, parsed: Parsed<T>) -> Option<T> {
        parsed.map_err(|errors| self.diagnostics.extend(errors)).ok()
    }
}

impl<'a> Rest<'a> {
    fn heading(&mut self) -> Parsed<Vec<Ident>> {
        self.keyword("proof", "an entry starts with a line like `proof m1/lock/inv3/INV`")?;
        let mut patterns = vec![self.name("the name of an obligation")?];
        while !self.text().is_empty() {
            patterns.push(self.name("the name of an obligation")?);
        }
        Ok(patterns)
    }

    fn action(&mut self) -> Parsed<Action> {
        let word = self.word();
        let keyword = self.pass(word.len());
        Ok(match word {
            "instantiate" => {
                let label = self.label()?;
                self.keyword("with", "write `instantiate @label with x ≔ E`")?;
                Action::Instantiate { label, values: self.values()? }
            }
            "witness" => Action::Witness(self.values()?),
            "case" => Action::Case(self.formula(|parser| parser.whole_formula())?),
            "cut" => {
                let label = self.text().starts_with('@').then(|| self.label()).transpose()?;
                Action::Cut { label, predicate: self.formula(|parser| parser.whole_formula())? }
            }
            "use" => {
                self.keyword("only", "write `use only @label @label`")?;
                let labels = std::iter::from_fn(|| (!self.text().is_empty()).then(|| self.label()));
                Action::UseOnly(labels.collect::<Parsed<_>>()?)
            }
            "obtain" => self.obtain()?,
            "unfold" => self.unfold()?,
            "apply" => {
                let is_bare = !self.text().starts_with('@');
                let label = if is_bare { self.name("a label")? } else { self.label()? };
                Action::Apply {
                    label, values: self.any_values("write `apply @label with x ≔ E`")?
                }
            }
            "induct" => self.induct()?,
            "base" => self.end(CASES).map(|()| Action::BaseCase)?,
            "step" => self.end(CASES).map(|()| Action::StepCase)?,
            "time" => Action::Time(self.seconds()?),
            "" => return Err(self.expected("a step", STEPS)),
            _ => {
                let message = format!("`{}` is no step that this release knows", shortened(word));
                let error = Diagnostic::error(codes::HINT_STEP, message).at(keyword);
                return Err(vec![error.with_help(STEPS)]);
            }
        })
    }

    fn obtain(&mut self) -> Parsed<Action> {
        let help = "write `obtain x, y from @label`";
        let label = self.text().starts_with('@').then(|| self.label()).transpose()?;
        let names = self.identifiers(help)?;
        self.keyword("from", help)?;
        let source = self.label()?;
        self.end(help).map(|()| Action::Obtain { label, names, source })
    }

    fn unfold(&mut self) -> Parsed<Action> {
        let is_label = self.text().starts_with('@');
        let name = if is_label { self.label()? } else { self.name("what to unfold")? };
        let target = self.eat("in").then(|| self.label()).transpose()?;
        let values = self.any_values("write `unfold f`, or `unfold f in @label with x ≔ E`")?;
        Ok(Action::Unfold { name, is_label, target, values })
    }

    fn induct(&mut self) -> Parsed<Action> {
        let help = "write `induct n`, `induct n for any a, b from 1` or `induct x using @label`";
        let (variable, mut general) = (self.identifier(help)?, Vec::new());
        if self.eat("for") {
            self.keyword("any", help)?;
            general = self.identifiers(help)?;
        }
        if self.eat("from") {
            let start = Some(self.formula(|parser| parser.whole_formula())?);
            return Ok(Action::Induct { variable, general, start, principle: None });
        }
        let principle = self.eat("using").then(|| self.label()).transpose()?;
        self.end(help).map(|()| Action::Induct { variable, general, start: None, principle })
    }

    /// The values after `with`, or none at the end of the line.
    fn any_values(&mut self, help: &str) -> Parsed<Vec<(Ident, Formula)>> {
        if self.eat("with") { self.values() } else { self.end(help).map(|()| Vec::new()) }
    }

    fn seconds(&self) -> Parsed<Duration> {
        let seconds = self.text().parse().ok().filter(|seconds| (0.001..=1e6).contains(seconds));
        let help = "give a number from 0.001 to 1000000, as in `time 60`";
        seconds.map(Duration::from_secs_f64).ok_or_else(|| self.expected("seconds", help))
    }

    fn values(&self) -> Parsed<Vec<(Ident, Formula)>> {
        let Assignment::Equal(names, values) = self.formula(|parser| parser.whole_assignment())?
        else {
            return Err(self.expected("values for variables", "write `x, y ≔ E, F`"));
        };
        for (at, name) in names.iter().enumerate() {
            if names[..at].iter().any(|other| other.name == name.name) {
                return Err(error("this variable has a value already", name.span, "give it one"));
            }
        }
        Ok(names.into_iter().zip(values).collect())
    }
}
