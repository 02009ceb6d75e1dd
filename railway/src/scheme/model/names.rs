//! An Event-B identifier for each thing in a plan.

use std::collections::BTreeSet;

use ebrust_kernel::Name;

use super::machine;
use crate::scheme::Plan;

/// The identifiers are distinct, and indexed as the things are in the plan.
pub(in crate::scheme) struct Names {
    pub tracks: Vec<String>,
    pub points: Vec<String>,
    pub signals: Vec<String>,
    pub routes: Vec<String>,
}

/// What the context declares besides the words of the machine.
const DECLARED: [&str; 6] = ["SIGNAL", "ROUTE", "HAZARD", "no_POINTS", "no_SIGNAL", "no_ROUTE"];

impl Names {
    pub fn new(plan: &Plan) -> Names {
        let machine = machine::text(plan, 1, "");
        let code = machine.lines().filter_map(|line| line.split("//").next());
        let words = code.flat_map(|line| line.split(|c| !is_letter(c)));
        let mut taken: BTreeSet<String> = words.chain(DECLARED).map(String::from).collect();
        let mut all = |prefix, names: Vec<&Name>| {
            names.into_iter().map(|name| fresh(name, prefix, &mut taken)).collect()
        };
        Names {
            tracks: all('T', plan.tracks.iter().map(|own| &own.name).collect()),
            points: all('P', plan.points.iter().map(|own| &own.name).collect()),
            signals: all('S', plan.signals.iter().map(|own| &own.name).collect()),
            routes: all('R', plan.routes.iter().map(|own| &own.name).collect()),
        }
    }
}

/// The name itself if it will do, and otherwise one like it behind the prefix.
fn fresh(name: &str, prefix: char, taken: &mut BTreeSet<String>) -> String {
    let spelled = |keeps: fn(char) -> bool| {
        let letters = name.chars().map(|c| if keeps(c) { c } else { '_' });
        [prefix, '_'].into_iter().chain(letters).collect::<String>()
    };
    let stem = Some(spelled(is_letter)).filter(|own| is_identifier(own));
    let stem = stem.unwrap_or_else(|| spelled(|c| c.is_ascii_alphanumeric()));
    let own = (is_identifier(name) && !may_be_keyword(name)).then(|| name.to_owned());
    let numbered = (2..).map(|number| format!("{stem}_{number}"));
    let mut candidates = own.into_iter().chain([stem.clone()]).chain(numbered);
    candidates.find(|own| taken.insert(own.clone())).expect("there is no end of numbers")
}

fn is_letter(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

/// The parser decides, as it knows the words of the operators.
fn is_identifier(word: &str) -> bool {
    let is_named = |term: ebrust_kernel::Term| {
        let names = Vec::from_iter(term.free_names());
        matches!(&names[..], [own] if *own.name == *word)
    };
    word.chars().all(is_letter)
        && ebrust_notation::term(&format!("{word} = 0"), &[]).is_ok_and(is_named)
}

/// Every keyword of the notation has three letters or more, all small or all capital.
fn may_be_keyword(word: &str) -> bool {
    let is_all = |case: fn(&u8) -> bool| word.as_bytes().iter().all(case);
    word.len() >= 3 && (is_all(u8::is_ascii_lowercase) || is_all(u8::is_ascii_uppercase))
}
