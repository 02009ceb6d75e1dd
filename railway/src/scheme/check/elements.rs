//! Between the things of a plan and the values that stand for them in an instance.

use ebrust_kernel::value::Value;
use ebrust_machine::{Instance, State};

use crate::scheme::model::Names;
use crate::scheme::{PointsId, RouteId, TrackId};

/// Indexed as the things are in the plan.
#[derive(Clone)]
pub(super) struct Elements {
    pub tracks: Vec<Value>,
    pub points: Vec<Value>,
    pub routes: Vec<Value>,
}

impl Elements {
    pub fn new(names: &Names, instance: &Instance) -> Option<Elements> {
        let values = |names: &[String]| {
            names.iter().map(|name| instance.env.get(name).cloned()).collect::<Option<_>>()
        };
        let Names { tracks, points, routes, .. } = names;
        Some(Elements { tracks: values(tracks)?, points: values(points)?, routes: values(routes)? })
    }

    pub fn track(&self, value: &Value) -> Option<TrackId> {
        self.tracks.iter().position(|own| own == value).map(TrackId)
    }

    pub fn points(&self, value: &Value) -> Option<PointsId> {
        self.points.iter().position(|own| own == value).map(PointsId)
    }

    pub fn route(&self, value: &Value) -> Option<RouteId> {
        self.routes.iter().position(|own| own == value).map(RouteId)
    }
}

/// The members of a variable that is a set.
pub(super) fn members<'a>(instance: &Instance, state: &'a State, variable: &str) -> &'a [Value] {
    let at = instance.system.variables.iter().position(|own| *own.name == *variable);
    at.and_then(|at| state[at].members()).expect("the machine has this set")
}
