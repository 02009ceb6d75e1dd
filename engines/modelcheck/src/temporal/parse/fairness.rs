//! Demands for fairness.

use nom::Parser as _;
use nom::sequence::{delimited, terminated};

use super::parser::{Parser, Read, fail, lookup, token};
use crate::temporal::{Events, Fairness, Group};

type Demand = fn(Group) -> Fairness;

const OF_SOME: [(&str, Demand); 2] = [("WF wf", Fairness::Weak), ("SF sf", Fairness::Strong)];
const OF_ALL: [(&str, Demand); 2] = [("WEF", Fairness::Weak), ("SEF", Fairness::Strong)];

impl<'a> Parser<'a> {
    pub fn fairness(&self, input: &'a str) -> Read<'a, Fairness> {
        let either = |left, right| Fairness::Or(vec![left, right]);
        self.junction(input, &|i| self.nested(i, || self.demand(i)), [both, either])
    }

    fn demand(&self, input: &'a str) -> Read<'a, Fairness> {
        let close = |i| self.expect(")", i);
        if let Ok((rest, _)) = token("(")(input) {
            terminated(|i| self.fairness(i), close).parse(rest)
        } else if let Some((rest, _, demand)) = lookup(&OF_ALL, input) {
            let whole = |event| Events { event, arguments: Vec::new() };
            let all = self.events().map(|event| whole(event.name.clone()));
            let groups = all.map(|events| Group { events, each: Vec::new() });
            Ok((rest, Fairness::And(groups.map(demand).collect())))
        } else if let Some((rest, _, demand)) = lookup(&OF_SOME, input) {
            let groups = delimited(|i| self.expect("(", i), |i| self.groups(i, true), close);
            groups.map(|all| Fairness::And(all.into_iter().map(demand).collect())).parse(rest)
        } else {
            Err(fail(self.unexpected("`WF(event)`, `SF(event)`, `WEF` or `SEF`", input)))
        }
    }
}

/// Whether fairness comes next, perhaps in parentheses.
pub(super) fn begins_fairness(input: &str) -> bool {
    let input = input.trim_start_matches(|c: char| c == '(' || c.is_whitespace());
    let of_some = lookup(&OF_SOME, input).is_some_and(|(rest, ..)| token("(")(rest).is_ok());
    let of_all = lookup(&OF_ALL, input);
    of_some || of_all.is_some_and(|(rest, ..)| !rest.starts_with(super::parser::is_in_word))
}

/// One flat conjunction.
pub(super) fn both(left: Fairness, right: Fairness) -> Fairness {
    let parts = |fairness| match fairness {
        Fairness::And(parts) => parts,
        other => vec![other],
    };
    Fairness::And([parts(left), parts(right)].concat())
}
