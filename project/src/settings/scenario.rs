//! The tables under `[scenarios]`, and what one inherits from another.

use ebrust_kernel::{Diagnostic, Name};

use super::read::{Item, Reader};
use super::{Placed, unknown};
use crate::codes;

/// Names or globs with their formulas, in the order of the file.
type Table = Vec<(Placed, Placed)>;

#[derive(Clone, Default)]
pub struct Scenario {
    pub name: Name,
    pub description: Option<String>,
    extends: Option<Placed>,
    pub machine: Option<Placed>,
    pub sizes: Vec<(Placed, usize)>,
    pub constants: Table,
    pub lets: Table,
    /// Names, and the sets that they are drawn from.
    pub random: Table,
    pub bound: Option<Placed>,
    pub final_states: Option<Placed>,
    /// As `--ints` has it.
    pub ints: Option<Placed>,
    /// By `EVENT.PARAMETER`.
    pub ranges: Table,
    pub deadlock: Option<bool>,
    pub concrete: Option<bool>,
    pub markov: ChainSettings,
}

/// What makes a Markov chain of an instance.
#[derive(Clone, Default)]
pub struct ChainSettings {
    pub weights: Table,
    pub costs: Table,
    pub immediate: Option<Vec<Placed>>,
    pub reach: Option<Placed>,
    pub avoid: Option<Placed>,
}

impl Reader<'_> {
    /// Each with all that it inherits.
    pub(super) fn scenarios(&mut self, table: Option<&Item>) -> Vec<Scenario> {
        let entries = self.entries(table);
        let all: Vec<_> = entries.iter().map(|(name, item)| self.scenario(name, item)).collect();
        all.iter().map(|own| self.complete(own, &all)).collect()
    }

    fn scenario(&mut self, name: &Placed, item: &Item) -> Scenario {
        #[rustfmt::skip]
        let [
            description, extends, machine, sizes, constants, bound, deadlock, concrete,
            lets, random, weights, costs, immediate, reach, avoid, final_states, ints, ranges,
        ] = self.fields(item, [
            "description", "extends", "machine", "sizes", "constants", "bound", "deadlock",
            "concrete", "let", "random", "weights", "costs", "immediate", "reach", "avoid",
            "final", "ints", "ranges",
        ]);
        let sizes = self.entries(sizes);
        let scenario = Scenario {
            name: name.text.as_str().into(),
            description: description.and_then(|text| Some(self.string(text)?.text)),
            extends: extends.and_then(|name| self.string(name)),
            machine: machine.and_then(|name| self.string(name)),
            sizes: sizes.into_iter().filter_map(|(set, n)| Some((set, self.size(n)?))).collect(),
            constants: self.expressions(constants),
            lets: self.expressions(lets),
            random: self.expressions(random),
            bound: bound.and_then(|predicate| self.string(predicate)),
            final_states: final_states.and_then(|predicate| self.string(predicate)),
            ints: ints.and_then(|range| self.string(range)),
            ranges: self.ranges(ranges),
            deadlock: deadlock.and_then(|switch| self.switch(switch)),
            concrete: concrete.and_then(|switch| self.switch(switch)),
            markov: ChainSettings {
                weights: self.expressions(weights),
                costs: self.expressions(costs),
                immediate: immediate.map(|events| self.strings(Some(events))),
                reach: reach.and_then(|predicate| self.string(predicate)),
                avoid: avoid.and_then(|predicate| self.string(predicate)),
            },
        };
        let names: Vec<_> = scenario.definitions().map(|(name, _)| name).collect();
        for (at, name) in names.iter().enumerate() {
            if names[..at].iter().any(|other| other.text == name.text) {
                let message = format!("`{}` is given a value twice", name.text);
                self.errors.push(Diagnostic::error(codes::SETTING_VALUE, message).at(name.span));
            }
        }
        scenario
    }

    /// TOML reads the key `put.n` as the table `put` with the key `n`.
    fn ranges(&mut self, table: Option<&Item>) -> Table {
        let mut ranges = Table::new();
        for (event, item) in self.entries(table) {
            let own = self.expressions(Some(item)).into_iter();
            ranges.extend(
                own.map(|(x, set)| {
                    (Placed { text: format!("{}.{}", event.text, x.text), ..x }, set)
                }),
            );
        }
        ranges
    }

    pub(super) fn expressions(&mut self, table: Option<&Item>) -> Table {
        let entries = self.entries(table).into_iter();
        entries.filter_map(|(name, value)| Some((name, self.expression(value)?))).collect()
    }

    /// A faulty `extends` is reported for the scenario that has it, and not for those below.
    fn complete(&mut self, own: &Scenario, all: &[Scenario]) -> Scenario {
        let mut line = vec![own];
        while let Some(base) = &line[line.len() - 1].extends {
            let found = all.iter().find(|other| *other.name == base.text);
            match found {
                Some(next) if line.iter().all(|seen| seen.name != next.name) => {
                    line.push(next);
                    continue;
                }
                Some(next) if next.name == own.name => {
                    let names: Vec<&str> = line.iter().chain([&own]).map(|s| &*s.name).collect();
                    let message = format!("a scenario extends itself: {}", names.join(" → "));
                    let mut error = Diagnostic::error(codes::SETTING_VALUE, message);
                    error.span = own.extends.as_ref().map(|own| own.span);
                    self.errors.push(error);
                }
                None if line.len() == 1 => {
                    let known: Vec<Name> = all.iter().map(|other| other.name.clone()).collect();
                    let error = unknown(codes::UNKNOWN_NAME, "scenario", &base.text, &known);
                    self.errors.push(error.at(base.span));
                }
                _ => {}
            }
            break;
        }
        line.into_iter().rev().fold(Scenario::default(), |base, own| own.clone().over(base))
    }
}

impl Scenario {
    /// Whether one of its formulas has this word.
    pub fn mentions(&self, word: &str) -> bool {
        let markov = &self.markov;
        let tables =
            self.definitions().chain(&markov.weights).chain(&markov.costs).chain(&self.ranges);
        let others =
            [&self.bound, &self.final_states, &markov.reach, &markov.avoid].into_iter().flatten();
        tables.map(|(_, text)| text).chain(others).any(|text| text.has_word(word))
    }

    fn definitions(&self) -> impl Iterator<Item = &(Placed, Placed)> {
        self.constants.iter().chain(&self.lets).chain(&self.random)
    }

    /// The description is not inherited, since it tells what is particular to the other.
    fn over(self, mut base: Scenario) -> Scenario {
        // A name that is drawn there may be fixed here, and the other way round.
        for table in [&mut base.constants, &mut base.lets, &mut base.random] {
            table.retain(|(name, _)| self.definitions().all(|(own, _)| own.text != name.text));
        }
        Scenario {
            machine: self.machine.or(base.machine),
            sizes: overlay(base.sizes, self.sizes),
            constants: overlay(base.constants, self.constants),
            lets: overlay(base.lets, self.lets),
            random: overlay(base.random, self.random),
            bound: self.bound.or(base.bound),
            final_states: self.final_states.or(base.final_states),
            ints: self.ints.or(base.ints),
            ranges: overlay(base.ranges, self.ranges),
            deadlock: self.deadlock.or(base.deadlock),
            concrete: self.concrete.or(base.concrete),
            markov: ChainSettings {
                weights: overlay(base.markov.weights, self.markov.weights),
                costs: overlay(base.markov.costs, self.markov.costs),
                immediate: self.markov.immediate.or(base.markov.immediate),
                reach: self.markov.reach.or(base.markov.reach),
                avoid: self.markov.avoid.or(base.markov.avoid),
            },
            ..self
        }
    }
}

fn overlay<T>(mut base: Vec<(Placed, T)>, own: Vec<(Placed, T)>) -> Vec<(Placed, T)> {
    base.retain(|(name, _)| own.iter().all(|(own, _)| own.text != name.text));
    base.extend(own);
    base
}
