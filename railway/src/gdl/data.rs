//! A layout and its rules, with every name resolved to an index.

use std::collections::BTreeMap;

use ebrust_kernel::{Name, Span};
use serde::{Deserialize, Serialize};

use crate::Inputs;

/// A layout with a rule for each route and each subroute.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Data {
    pub(super) circuits: Vec<Name>,
    pub(super) points: Vec<Points>,
    pub(super) subroutes: Vec<Subroute>,
    pub(super) routes: Vec<Route>,
    #[serde(with = "pairs")]
    pub(super) rules: BTreeMap<Head, Rule>,
    pub(super) inputs: Inputs,
}

/// The keys of a JSON object are strings, and a head is none.
mod pairs {
    use super::{BTreeMap, Deserialize, Head, Rule};

    type Rules = BTreeMap<Head, Rule>;

    pub fn serialize<S: serde::Serializer>(rules: &Rules, to: S) -> Result<S::Ok, S::Error> {
        to.collect_seq(rules)
    }

    pub fn deserialize<'a, D: serde::Deserializer<'a>>(from: D) -> Result<Rules, D::Error> {
        Vec::<(Head, Rule)>::deserialize(from).map(Rules::from_iter)
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Points {
    pub name: Name,
    pub circuit: usize,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Subroute {
    pub name: Name,
    #[serde(skip)]
    pub span: Span,
    pub circuit: usize,
    /// The points that it passes over, and how they must lie.
    pub lies: Vec<(usize, Lie)>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Route {
    pub name: Name,
    #[serde(skip)]
    pub span: Span,
    /// In the order in which a train passes them.
    pub subroutes: Vec<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(super) enum Lie {
    Normal,
    Reverse,
}

/// What a rule decides.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(super) enum Head {
    FreeToGo(usize, Lie),
    Set(usize),
    Release(usize),
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Rule {
    #[serde(skip)]
    pub span: Span,
    pub tests: Vec<Test>,
    /// Only a route's rule has any.
    pub commands: Vec<Literal>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) enum Test {
    Is(Literal),
    /// `cfn` or `cfr`: the points lie this way, or are free to go there.
    CanLie(usize, Lie),
}

/// A bit of the state. Each is false at the start.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(super) enum Variable {
    Occupied(usize),
    Reverse(usize),
    Set(usize),
    Locked(usize),
    /// This route has locked the subroute since it was last free. No rule can test that.
    LockedFor {
        subroute: usize,
        route: usize,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Literal {
    pub variable: Variable,
    pub value: bool,
}

impl Data {
    /// The files that were read, and those that look like data and were not.
    pub fn inputs(&self) -> &Inputs {
        &self.inputs
    }

    /// How many track circuits, points, routes and subroutes there are.
    #[doc(hidden)] // For the CLI.
    pub fn size(&self) -> [usize; 4] {
        [self.circuits.len(), self.points.len(), self.routes.len(), self.subroutes.len()]
    }

    /// Whether the route's rule has this command.
    pub(super) fn commands(&self, route: usize, command: Literal) -> bool {
        self.rules[&Head::Set(route)].commands.contains(&command)
    }

    /// The routes whose rules lock a subroute.
    pub(super) fn lockers(&self, subroute: usize) -> impl Iterator<Item = usize> {
        let lock = Variable::Locked(subroute).is(true);
        (0..self.routes.len()).filter(move |&route| self.commands(route, lock))
    }

    /// The name and the state by which the rules say this.
    pub(super) fn spell(&self, test: Test) -> (&str, &'static str) {
        let Literal { variable, value } = match test {
            Test::CanLie(points, Lie::Normal) => return (&self.points[points].name, "cfn"),
            Test::CanLie(points, Lie::Reverse) => return (&self.points[points].name, "cfr"),
            Test::Is(literal) => literal,
        };
        let (name, states) = match variable {
            Variable::Occupied(circuit) => (&self.circuits[circuit], ["c", "o"]),
            Variable::Reverse(points) => (&self.points[points].name, ["cn", "cr"]),
            Variable::Set(route) => (&self.routes[route].name, ["xs", "s"]),
            Variable::Locked(subroute) | Variable::LockedFor { subroute, .. } => {
                (&self.subroutes[subroute].name, ["f", "l"])
            }
        };
        (name, states[usize::from(value)])
    }

    /// As in `UAD_BA f`.
    pub(super) fn quote(&self, test: Test) -> String {
        let (name, state) = self.spell(test);
        format!("{name} {state}")
    }
}

impl Lie {
    pub const BOTH: [Lie; 2] = [Lie::Normal, Lie::Reverse];

    /// That these points lie this way.
    pub fn of(self, points: usize) -> Literal {
        Variable::Reverse(points).is(self == Lie::Reverse)
    }

    pub fn other(self) -> Lie {
        if self == Lie::Normal { Lie::Reverse } else { Lie::Normal }
    }

    pub fn word(self) -> &'static str {
        if self == Lie::Normal { "normal" } else { "reverse" }
    }

    /// What follows the points' name in the head of a free-to-go rule.
    pub fn letter(self) -> char {
        if self == Lie::Normal { 'N' } else { 'R' }
    }
}

impl Variable {
    pub fn is(self, value: bool) -> Literal {
        Literal { variable: self, value }
    }
}

impl std::ops::Not for Literal {
    type Output = Literal;

    fn not(self) -> Literal {
        self.variable.is(!self.value)
    }
}
