//! From a trace of the machine to the movements of numbered trains.

use std::collections::BTreeMap;

use ebrust_kernel::value::Value;
use ebrust_machine::{State, Step};

use super::Search;
use super::elements::members;
use crate::scheme::{Accident, Hazard, Movement, PointsId, RouteId, TrackId};

/// `None` if the trace does not end with an accident.
pub(super) fn accident(search: &Search, trace: &[Step]) -> Option<Accident> {
    let mut reader = Reader { search, trains: BTreeMap::new(), tails: BTreeMap::new(), entered: 0 };
    let movements = trace.windows(2).map(|steps| reader.movement(&steps[0].state, &steps[1]));
    let movements: Vec<Movement> = movements.collect::<Option<_>>()?;
    let plan = &search.scheme.plan;
    let (hazard, track) = match (reader.event(trace.last()?), movements.last()?) {
        ("collide", &Movement::Move { to, .. }) => (Hazard::Collision, to),
        ("run_off_the_line", &Movement::Move { to, .. }) => (Hazard::RunOff, to),
        ("run_through_points", &Movement::Move { to, .. }) => {
            (Hazard::RunThrough(plan.points_on(to)?), to)
        }
        ("move_points_under_train", Movement::Set { moved, .. }) => {
            let mut sites = moved.iter().map(|&(points, _)| (points, plan.points[points.0].track));
            let (points, track) = sites.find(|(_, track)| {
                reader.trains.contains_key(track) || reader.tails.contains_key(track)
            })?;
            (Hazard::PointsMoved(points), track)
        }
        _ => return None,
    };
    Some(Accident { hazard, track, movements })
}

struct Reader<'a> {
    search: &'a Search<'a>,
    /// The number of the train on each track that has one.
    trains: BTreeMap<TrackId, usize>,
    /// The same for the tracks that a long train covers behind its front.
    tails: BTreeMap<TrackId, usize>,
    entered: usize,
}

impl<'a> Reader<'a> {
    fn event(&self, step: &Step) -> &'a str {
        self.search.instance.system.rules[step.rule].event()
    }

    fn movement(&mut self, before: &State, step: &Step) -> Option<Movement> {
        let elements = &self.search.elements;
        Some(match (self.event(step), &step.parameters[0][..]) {
            ("set_route" | "move_points_under_train", [route, moved]) => {
                Movement::Set { route: elements.route(route)?, moved: self.moved(before, moved)? }
            }
            ("cancel_route", [route]) => Movement::Cancel { route: elements.route(route)? },
            ("enter", [track]) => {
                let track = elements.track(track)?;
                self.entered += 1;
                self.trains.insert(track, self.entered);
                Movement::Enter { train: self.entered, track }
            }
            ("stop", [track]) => {
                let track = elements.track(track)?;
                Movement::Stop { train: *self.trains.get(&track)?, track }
            }
            ("clear_track", [track, _]) => {
                let (track, released) =
                    (elements.track(track)?, self.released(before, &step.state)?);
                Movement::Clear { train: self.tails.remove(&track)?, track, released }
            }
            ("turn_back", [track, ..]) => {
                let track = elements.track(track)?;
                Movement::TurnBack { train: *self.trains.get(&track)?, track }
            }
            ("move_by_hand", [_, moved]) => Movement::ByHand { moved: self.moved(before, moved)? },
            (_, [from, _, to]) => {
                self.run(elements.track(from)?, elements.track(to)?, before, &step.state)?
            }
            _ => return None,
        })
    }

    fn moved(&self, before: &State, moved: &Value) -> Option<Vec<(PointsId, bool)>> {
        let reverse = members(&self.search.instance, before, "reverse");
        let turned = |own| Some((self.search.elements.points(own)?, !reverse.contains(own)));
        moved.members()?.iter().map(turned).collect()
    }

    fn run(
        &mut self,
        from: TrackId,
        to: TrackId,
        before: &State,
        after: &State,
    ) -> Option<Movement> {
        let Search { scheme, instance, elements, .. } = self.search;
        let train = self.trains.remove(&from)?;
        self.tails.extend(scheme.plan.long_trains.then_some((from, train)));
        if !scheme.plan.tracks[to.0].is_exit {
            self.trains.insert(to, train);
        }
        let passes = scheme.plan.signal_between(from, to).map(|signal| {
            let mut set =
                members(instance, before, "proceed").iter().flat_map(|r| elements.route(r));
            (signal, set.find(|route| scheme.plan.routes[route.0].signal == signal))
        });
        Some(Movement::Move { train, from, to, passes, released: self.released(before, after)? })
    }

    fn released(&self, before: &State, after: &State) -> Option<Vec<(RouteId, PointsId)>> {
        let Search { instance, elements, .. } = self.search;
        let kept = members(instance, after, "locks");
        let ended = members(instance, before, "locks").iter().filter(|lock| !kept.contains(lock));
        let read = |lock: &Value| {
            let (route, points) = lock.as_pair()?;
            elements.route(route).zip(elements.points(points))
        };
        ended.map(read).collect()
    }
}
