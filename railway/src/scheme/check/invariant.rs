//! An inductive invariant of the model, in railway words and in Event-B.

use std::collections::HashMap;

use ebrust_kernel::value::Value;
use ebrust_modelcheck::inductive::{Exclusion, Fact};

use super::Search;
use crate::scheme::model::{self, Names};
use crate::scheme::{Options, Scheme};

/// Things that are never all so at once. The empty railway has none of them, no movement leads to the
/// first, and every accident is one.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Invariant {
    /// One for each, such as "never: a train is on AB; route 3A is set". The shortest come first.
    pub sentences: Vec<String>,
    predicates: Vec<String>,
}

impl Invariant {
    pub(super) fn new(search: &Search, exclusions: &[Exclusion]) -> Invariant {
        let (plan, env) = (&search.scheme.plan, &search.instance.env);
        let Names { tracks, points, signals, routes } = Names::new(plan);
        let written = (plan.tracks.iter().map(|own| &own.name))
            .chain(plan.points.iter().map(|own| &own.name))
            .chain(plan.signals.iter().map(|own| &own.name))
            .chain(plan.routes.iter().map(|own| &own.name));
        let identifiers = tracks.iter().chain(&points).chain(&signals).chain(&routes);
        let names: HashMap<&Value, &str> = identifiers
            .zip(written)
            .filter_map(|(own, name)| Some((env.get(own)?, &**name)))
            .collect();
        let predicate = |(Fact { term, value }, truth): &(Fact, bool)| {
            let signs = if term.ty().member().is_some() { ["∈", "∉"] } else { ["=", "≠"] };
            format!("{} {} {term}", env.show(value), signs[usize::from(*truth)])
        };
        let words = |(Fact { term, value }, truth): &(Fact, bool)| {
            let mut parts = Vec::new();
            leaves(value, &mut |leaf| {
                parts.push(names.get(leaf).map_or_else(|| env.show(leaf), |own| own.to_string()))
            });
            words(&term.to_string(), &parts, *truth)
        };
        let mut all = Vec::from_iter(exclusions.iter().map(|own| {
            let sentence = format!("never: {}", Vec::from_iter(own.iter().map(words)).join("; "));
            (own.len(), sentence, Vec::from_iter(own.iter().map(predicate)).join(" ∨ "))
        }));
        all.sort();
        let (sentences, predicates) =
            all.into_iter().map(|(_, sentence, own)| (sentence, own)).unzip();
        Invariant { sentences, predicates }
    }

    /// As [`components`](crate::scheme::components), with its clauses among the machine's invariants,
    /// and a file of its sentences. `options` are those of its [`Outcome`](super::Outcome).
    pub fn components(&self, scheme: &Scheme, options: &Options) -> Vec<(String, String)> {
        let line = |(own, at): (&String, usize)| format!("  @never{at} {own}\n");
        let mut files = model::files(
            scheme,
            options.trains,
            &String::from_iter(self.predicates.iter().zip(1..).map(line)),
        );
        let lines = self.sentences.iter().zip(1..).map(|(own, at)| format!("{at}. {own}\n"));
        files.push(("invariant.md".into(), lines.collect()));
        files
    }
}

fn leaves(value: &Value, visit: &mut impl FnMut(&Value)) {
    match value.as_pair() {
        Some((left, right)) => [left, right].into_iter().for_each(|own| leaves(own, visit)),
        None => visit(value),
    }
}

/// That a term of the machine has a member or a value, whose parts have these names, or that it has not.
fn words(term: &str, parts: &[String], truth: bool) -> String {
    let either = |yes: &'static str, no: &'static str| if truth { yes } else { no };
    let (a, is) = (either("a", "no"), either("is", "is not"));
    match (term, parts) {
        ("train", [t, u]) if t == u => format!("{a} train waits to leave {t}"),
        ("train", [t, u]) => format!("{a} train is on {t} from {u}"),
        ("tail", [t, v]) => format!("{a} train stretches from {t} to {v}"),
        ("train ∪ tail", [t, u]) if t == u => format!("{a} train waits to leave {t}"),
        ("train ∪ tail", [t, u]) => {
            format!("{a} train on {t} has come from {u} or stretches to it")
        }
        ("ran(tail)", [t]) => format!("{a} train stretches back from {t}"),
        ("dom(train)" | "dom(train ∪ tail)", [t]) => {
            format!("{t} is {}", either("occupied", "clear"))
        }
        ("rolling", [t]) => format!("{a} train is running up to the signal on {t}"),
        ("halted", [t]) => format!("{a} train has overrun onto {t}"),
        ("reverse", [p]) => format!("{p} lies {}", either("reverse", "normal")),
        ("proceed", [r]) => format!("route {r} {is} set"),
        ("signal_of[proceed]", [s]) => format!("{s} shows {}", either("proceed", "danger")),
        ("locks", [r, p]) => format!("{p} {is} locked by route {r}"),
        ("ran(locks)", [p]) => format!("{p} {is} locked"),
        ("holding", [t, o, r]) => format!("{a} train that took {o} holds off route {r} from {t}"),
        ("accident", [own]) if own == "none" => {
            format!("there has been {} accident", either("no", "an"))
        }
        ("accident", [own]) => format!("there has been {a} {}", own.replace('_', " ")),
        ("present", [count]) => format!("the number of trains {is} {count}"),
        _ => format!("{} {is} in {term}", parts.join(" ↦ ")),
    }
}
