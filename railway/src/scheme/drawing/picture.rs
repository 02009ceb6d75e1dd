//! The plan as a VisB picture of the machine `interlocking`.

use serde_json::{Value, json};

use super::layout::Layout;
use super::{draw, equipment::BESIDE, heading, offset};
use crate::scheme::model::Names;
use crate::scheme::{Plan, TrackId};

const ON_TRACKS: [&str; 6] =
    ["enter", "move", "collide", "run_through_points", "run_off_the_line", "stop"];
const AT_SIGNALS: [&str; 3] = ["set_route", "move_points_under_train", "cancel_route"];

struct Picture<'a> {
    plan: &'a Plan,
    layout: Layout,
    names: Names,
    objects: Vec<Value>,
    items: Vec<Value>,
    events: Vec<Value>,
}

/// The names and texts of its two files, which belong beside the [components](crate::scheme::components).
pub fn picture(plan: &Plan) -> Vec<(String, String)> {
    let (objects, items, events) = Default::default();
    let mut own = Picture {
        plan,
        layout: Layout::new(plan),
        names: Names::new(plan),
        objects,
        items,
        events,
    };
    (0..plan.points.len()).for_each(|at| own.points(at));
    (0..plan.tracks.len()).for_each(|at| own.track(at));
    (0..plan.signals.len()).for_each(|at| own.signal(at));
    let file = json!({"svg": "plan.svg", "svg_objects": own.objects, "items": own.items, "events": own.events});
    vec![
        ("interlocking.visb.json".into(), format!("{file:#}")),
        ("plan.svg".into(), draw(plan, None)),
    ]
}

impl Picture<'_> {
    fn item(&mut self, id: &str, attribute: &str, test: &str, [then, otherwise]: [&str; 2]) {
        let value = format!("IF {test} THEN \"{then}\" ELSE \"{otherwise}\" END");
        self.items.push(json!({"id": id, "attr": attribute, "value": value}));
    }

    fn clicks<'e>(&mut self, id: &str, events: impl IntoIterator<Item = &'e str>, predicate: &str) {
        let click =
            |event| json!({"id": id, "event": event, "predicates": [predicate], "ask": true});
        self.events.extend(events.into_iter().map(click));
    }

    /// The leg for which they lie is blue, or amber while they are locked.
    fn points(&mut self, at: usize) {
        let (points, name) = (&self.plan.points[at], self.names.points[at].clone());
        for (leg, word, sign) in [(points.normal, "normal", "/:"), (points.reverse, "reverse", ":")]
        {
            let id = format!("{word} {name}");
            let line = String::from_iter(
                self.layout.arm(points.track, leg).iter().take(2).map(|(x, y)| format!("{x},{y} ")),
            );
            self.objects.push(
                json!({"svg_class": "polyline", "id": id, "points": line, "stroke-width": 7}),
            );
            self.item(&id, "visibility", &format!("{name} {sign} reverse"), ["visible", "hidden"]);
            self.item(&id, "stroke", &format!("{name} : ran(locks)"), ["#d4a72c", "#54aeff"]);
            self.clicks(
                &id,
                self.plan.hand_points.then_some("move_by_hand"),
                &format!("p = {name}"),
            );
        }
    }

    fn track(&mut self, at: usize) {
        let (plan, name, (x, y)) =
            (self.plan, self.names.tracks[at].clone(), self.layout.middles[at]);
        let (id, arrow) = (format!("track {name}"), format!("train {name}"));
        self.objects.push(json!({"svg_class": "rect", "id": id, "x": x - 16.0, "y": y - 9.0, "width": 32, "height": 18, "rx": 4}));
        let covered = if plan.long_trains { "train \\/ tail" } else { "train" };
        self.item(&id, "fill", &format!("{name} : dom({covered})"), ["#cf222e", "#8c959f22"]);
        let options =
            [plan.long_trains.then_some("clear_track"), plan.turning_back.then_some("turn_back")];
        self.clicks(
            &id,
            ON_TRACKS.into_iter().chain(options.into_iter().flatten()),
            &format!("t = {name}"),
        );

        self.objects.push(json!({
            "svg_class": "text", "id": arrow, "x": x, "y": y + 4.0, "fill": "white", "text-anchor": "middle", "pointer-events": "none",
        }));
        self.item(&arrow, "visibility", &format!("{name} : dom(train)"), ["visible", "hidden"]);
        let is_left = |own: &&TrackId| self.layout.middles[own.0].0 < x;
        let mut behind = Vec::from_iter(
            plan.tracks[at].neighbours.iter().filter(is_left).map(|own| &*self.names.tracks[own.0]),
        );
        // A train on an entry has come from that entry.
        behind.extend(behind.is_empty().then_some(&*name));
        self.item(
            &arrow,
            "text",
            &format!("train[{{{name}}}] <: {{{}}}", behind.join(", ")),
            ["▶", "◀"],
        );
    }

    fn signal(&mut self, at: usize) {
        let (signal, name) = (&self.plan.signals[at], self.names.signals[at].clone());
        let (x, y) = offset(heading(self.layout.arm(signal.berth, signal.beyond)), -8.0, BESIDE);
        let id = format!("signal {name}");
        self.objects.push(
            json!({"svg_class": "circle", "id": id, "cx": x, "cy": y, "r": 9, "stroke": "black"}),
        );
        self.item(&id, "fill", &format!("{name} : signal_of[proceed]"), ["#2da44e", "#cf222e"]);
        self.clicks(&id, AT_SIGNALS, &format!("r |-> {name} : signal_of"));
    }
}
