//! A move that the machine left out would hide every accident behind it. So in each reachable
//! state, its events are compared with what the plan and the tables allow, worked out afresh.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::ControlFlow::Continue;

use ebrust_kernel::value::Value;
use ebrust_machine::{State, Step, step};
use rstest::rstest;

use super::super::Search;
use super::super::elements::members;
use super::*;

/// An event, with its route or with its tracks from and to.
type Act = (String, Vec<usize>);

#[rstest]
#[case(&CROSSOVER.replace("A X Y D", "A")
    .replace("paired P1 P2", "paired P1 P2 | 1B: release P1 A"))]
#[case(&OVERLAP.replace("A X B; opposes 2A", "A; follows 3A").replace("X C B;", "X;"))]
#[case(&TRAILING.replace("1A: reverse P; clear A J", "1A: normal P"))]
#[case(&CATCH.replace("normal P; clear A J C", "reverse P | driving-rules off"))]
#[case(&TWO_WAY.replace("A B C; opposes 2A", "A; occupied West"))]
fn all_that_is_allowed_is_a_safe_event_or_an_accident(#[case] text: &str) {
    let scheme = scheme(text);
    let search = Search::new(&scheme, &Options::default(), None, &Limits::default()).unwrap();
    let (mut seen, mut accidents) = (BTreeSet::new(), 0);
    let mut waiting: Vec<State> = steps(&search, None).into_iter().map(|own| own.state).collect();
    while let Some(state) = waiting.pop() {
        let mut acts = BTreeSet::new();
        for step in steps(&search, Some(&state)) {
            acts.extend(act(&search, &step));
            if step::check_state(&search.instance, &step.state).is_err() {
                accidents += 1;
            } else if seen.insert(step.state.clone()) {
                waiting.push(step.state);
            }
        }
        let railway = Railway::new(&search, &state);
        assert_eq!(acts, railway.moves().into_iter().chain(railway.settings()).collect());
    }
    assert!(accidents > 0);
}

fn steps(search: &Search, state: Option<&State>) -> Vec<Step> {
    let mut steps = Vec::new();
    for (at, rule) in search.instance.system.rules.iter().enumerate() {
        if rule.is_initialisation() == state.is_none() {
            let keep = |step| {
                steps.push(step);
                Continue(())
            };
            step::successors(&search.instance, state, at, keep).unwrap();
        }
    }
    steps
}

fn act(search: &Search, step: &Step) -> Option<Act> {
    let track = |value| search.elements.track(value).unwrap().0;
    let subjects = match &step.parameters[0][..] {
        [route, _] => vec![search.elements.route(route).unwrap().0],
        [from, _, to] => vec![track(from), track(to)],
        _ => return None,
    };
    Some((search.instance.system.rules[step.rule].event().to_string(), subjects))
}

struct Railway<'a> {
    scheme: &'a Scheme,
    trains: BTreeMap<TrackId, TrackId>,
    rolling: Vec<TrackId>,
    halted: Vec<TrackId>,
    reverse: Vec<PointsId>,
    locked: Vec<PointsId>,
    proceed: Vec<RouteId>,
    held: Vec<RouteId>,
}

impl<'a> Railway<'a> {
    fn new(search: &Search<'a>, state: &State) -> Railway<'a> {
        fn halves(pair: &Value) -> (&Value, &Value) {
            pair.as_pair().unwrap()
        }
        let all = |variable| members(&search.instance, state, variable).iter();
        let track = |value| search.elements.track(value).unwrap();
        let points = |value| search.elements.points(value).unwrap();
        let route = |value| search.elements.route(value).unwrap();
        Railway {
            scheme: search.scheme,
            trains: all("train").map(halves).map(|(t, u)| (track(t), track(u))).collect(),
            rolling: all("rolling").map(track).collect(),
            halted: all("halted").map(track).collect(),
            reverse: all("reverse").map(points).collect(),
            locked: all("locks").map(|lock| points(halves(lock).1)).collect(),
            proceed: all("proceed").map(route).collect(),
            held: all("holding").map(|hold| route(halves(halves(hold).1).1)).collect(),
        }
    }

    fn moves(&self) -> Vec<Act> {
        let (plan, mut acts) = (&self.scheme.plan, Vec::new());
        for (&from, &behind) in self.trains.iter().filter(|own| !self.halted.contains(own.0)) {
            for to in plan.ahead(from, behind).into_iter().filter(|&to| !self.is_cut(from, to)) {
                let is_danger = plan.signal_between(from, to).is_some_and(|s| !self.is_off(s));
                if is_danger && plan.driving_rules && !self.rolling.contains(&from) {
                    continue;
                }
                let hazards = [
                    ("collide", self.trains.contains_key(&to) && !plan.tracks[to.0].is_exit),
                    ("run_through_points", self.is_cut(to, from)),
                    ("run_off_the_line", !plan.tracks[from.0].leads_to.contains(&to)),
                ];
                let safe = ("move", hazards.iter().all(|hazard| !hazard.1));
                let events = hazards.into_iter().chain([safe]).filter(|event| event.1);
                acts.extend(events.map(|event| (event.0.into(), vec![from.0, to.0])));
            }
        }
        acts
    }

    /// Whether points on the track lie away from this neighbour.
    fn is_cut(&self, track: TrackId, neighbour: TrackId) -> bool {
        self.scheme.plan.points_on(track).is_some_and(|id| {
            let points = &self.scheme.plan.points[id.0];
            neighbour == if self.reverse.contains(&id) { points.normal } else { points.reverse }
        })
    }

    fn is_off(&self, signal: scheme::SignalId) -> bool {
        self.proceed.iter().any(|route| self.scheme.plan.routes[route.0].signal == signal)
    }

    fn settings(&self) -> Vec<Act> {
        let Scheme { plan, tables, .. } = self.scheme;
        let is_met = |entry| match entry {
            Entry::Clear(track) => !self.trains.contains_key(&track),
            Entry::Occupied(track) => self.trains.contains_key(&track),
            Entry::Opposes(other) => !self.proceed.contains(&other),
            Entry::Follows(other) => self.proceed.contains(&other),
            _ => self.moved(entry).iter().all(|points| !self.locked.contains(points)),
        };
        let allowed = tables.listed.iter().filter(|&&route| {
            let is_free = !self.is_off(plan.routes[route.0].signal) && !self.held.contains(&route);
            is_free && tables.of(route).all(is_met)
        });
        let setting = |&route: &RouteId| {
            let mut moved = tables.of(route).flat_map(|entry| self.moved(entry));
            let derails =
                moved.any(|points| self.trains.contains_key(&plan.points[points.0].track));
            (if derails { "move_points_under_train" } else { "set_route" }.into(), vec![route.0])
        };
        allowed.map(setting).collect()
    }

    fn moved(&self, entry: Entry) -> Vec<PointsId> {
        match entry {
            Entry::Points { points, reverse, .. } if reverse != self.reverse.contains(&points) => {
                self.scheme.plan.points[points.0].paired.clone()
            }
            _ => Vec::new(),
        }
    }
}
