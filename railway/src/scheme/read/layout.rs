//! From a plan's statements to tracks, points and signals that fit together.

use std::collections::HashMap;

use ebrust_kernel::{Diagnostic, Span};

use super::names::{Names, Word};
use super::statement::{self, Statement};
use super::{Report, routes};
use crate::codes;
use crate::scheme::{Plan, Points, PointsId, Signal, Track, TrackId};

const MAX_STATEMENTS: usize = 20_000;
const MAX_TRACKS: usize = 10_000;

/// The plan with the routes that it declares, which may be none.
pub(super) fn read(text: &str, source: usize, report: &mut Report) -> Option<(Plan, Names)> {
    let statements = statement::read(text, source, report);
    report.passed()?;
    let plan = Plan {
        name: String::new(),
        tracks: Vec::new(),
        points: Vec::new(),
        signals: Vec::new(),
        routes: Vec::new(),
        driving_rules: true,
        overruns: false,
        long_trains: false,
        turning_back: false,
        hand_points: false,
    };
    let mut layout = Layout { plan, names: Names::new(), given: HashMap::new(), report };
    let start = Span { source, start: 0, end: 0 };
    // Statements come in any order, so each pass takes those that the one before prepared for.
    statements.iter().for_each(|statement| layout.lay(statement));
    layout.check_size(statements.len(), start)?;
    statements.iter().for_each(|statement| _ = layout.equip(statement));
    layout.report.passed()?;
    statements.iter().for_each(|statement| layout.pair(statement));
    (0..layout.plan.tracks.len()).for_each(|track| layout.finish(TrackId(track)));
    if !layout.plan.tracks.iter().any(|track| track.is_entry) {
        let error = Diagnostic::error(codes::LAYOUT, "the plan has no entry, so no train can run");
        layout.report.add(error.at(start).with_help("write `entry TRACK`"));
    }
    let Layout { mut plan, mut names, .. } = layout;
    report.passed()?;
    routes::add_declared(&statements, &mut plan, &mut names, report);
    report.passed().map(|()| (plan, names))
}

struct Layout<'r> {
    plan: Plan,
    names: Names,
    /// What may be said only once, and where it was.
    given: HashMap<String, Span>,
    report: &'r mut Report,
}

impl Layout<'_> {
    fn lay(&mut self, statement: &Statement) {
        match *statement {
            Statement::Plan(title) => {
                self.once("the title".into(), title.span);
                self.plan.name = title.text.to_string();
            }
            Statement::Option(ref keyword, on, span) => {
                self.once(format!("`{keyword}`"), span);
                *match &**keyword {
                    "driving-rules" => &mut self.plan.driving_rules,
                    "overruns" => &mut self.plan.overruns,
                    "long-trains" => &mut self.plan.long_trains,
                    "turning-back" => &mut self.plan.turning_back,
                    _ => &mut self.plan.hand_points,
                } = on;
            }
            Statement::Line(first, ref links) => {
                let mut last = self.declare(first);
                for &(arrow, word) in links {
                    let next = self.declare(word);
                    if next == last {
                        self.fault(word.span, format!("track `{}` joins itself", word.text));
                    }
                    self.join(last, next, arrow.contains('>'));
                    self.join(next, last, arrow.contains('<'));
                    last = next;
                }
            }
            _ => {}
        }
    }

    fn declare(&mut self, word: Word) -> TrackId {
        TrackId(self.names.tracks.exact(word.text).unwrap_or_else(|| {
            self.report.take(self.names.tracks.add(word));
            self.plan.tracks.push(Track {
                name: word.text.into(),
                span: word.span,
                neighbours: Vec::new(),
                leads_to: Vec::new(),
                passages: Vec::new(),
                is_entry: false,
                is_exit: false,
            });
            self.plan.tracks.len() - 1
        }))
    }

    fn join(&mut self, from: TrackId, to: TrackId, leads: bool) {
        let track = &mut self.plan.tracks[from.0];
        // Such a plan is refused anyway, and the searches below would be slow.
        if to.0 > MAX_TRACKS {
            return;
        }
        if !track.neighbours.contains(&to) {
            track.neighbours.push(to);
        }
        if leads && !track.leads_to.contains(&to) {
            track.leads_to.push(to);
        }
    }

    fn check_size(&mut self, statements: usize, start: Span) -> Option<()> {
        if statements > MAX_STATEMENTS || self.plan.tracks.len() > MAX_TRACKS {
            let limits = format!("{MAX_STATEMENTS} statements and {MAX_TRACKS} tracks");
            let message = format!("a plan may have at most {limits}");
            self.report.add(Diagnostic::error(codes::TOO_LARGE, message).at(start));
        }
        self.report.passed()
    }

    fn equip(&mut self, statement: &Statement) -> Option<()> {
        match *statement {
            Statement::Entry(ref words) => words.iter().for_each(|&word| _ = self.end(word, true)),
            Statement::Exit(ref words) => words.iter().for_each(|&word| _ = self.end(word, false)),
            Statement::Points { name, track, legs } => {
                let (track, [toe, normal, reverse]) = self.junction(track, legs)?;
                let id = PointsId(self.report.take(self.names.points.add(name))?);
                self.plan.tracks[track.0].passages = vec![[toe, normal], [toe, reverse]];
                let (name, span, paired) = (name.text.into(), name.span, vec![id]);
                self.plan.points.push(Points { name, span, track, toe, normal, reverse, paired });
            }
            Statement::Crossing { track, legs } => {
                let (track, [a, b, c, d]) = self.junction(track, legs)?;
                self.plan.tracks[track.0].passages = vec![[a, b], [c, d]];
            }
            Statement::Signal { name, berth, beyond } => self.signal(name, berth, beyond)?,
            _ => {}
        }
        Some(())
    }

    fn end(&mut self, word: Word, is_entry: bool) -> Option<()> {
        let id = self.track(word)?;
        let role = if is_entry { "an entry" } else { "an exit" };
        let [next] = self.plan.tracks[id.0].neighbours[..] else {
            let (name, joined) = (word.text, self.neighbours(id));
            let message = format!("{role} must be an end of the plan, but `{name}` joins {joined}");
            return self.fault(word.span, message);
        };
        let (from, to) = if is_entry { (id, next) } else { (next, id) };
        self.runs(from, to, word.span)?;
        let is_run_onto = self.plan.tracks[next.0].leads_to.contains(&id);
        self.plan.tracks[id.0].is_entry |= is_entry;
        self.plan.tracks[id.0].is_exit = is_run_onto;
        Some(())
    }

    /// The track of points or of a crossing, and its legs, which must be just its neighbours.
    fn junction<const N: usize>(
        &mut self,
        word: Word,
        words: [Word; N],
    ) -> Option<(TrackId, [TrackId; N])> {
        let track = self.track(word)?;
        let found = words.map(|leg| self.neighbour(track, leg));
        let legs: [TrackId; N] = found.into_iter().flatten().collect::<Vec<_>>().try_into().ok()?;
        if let Some(twice) = (1..N).find(|&n| legs[..n].contains(&legs[n])) {
            let Word { text, span } = words[twice];
            self.fault(span, format!("`{text}` is given as two legs"));
            return None;
        }
        if self.plan.tracks[track.0].neighbours.len() != N {
            let (name, joined) = (word.text, self.neighbours(track));
            self.fault(word.span, format!("{N} legs are given, but `{name}` joins {joined}"));
            return None;
        }
        self.once(format!("the junction on `{}`", word.text), word.span)?;
        Some((track, legs))
    }

    fn signal(&mut self, name: Word, from: Word, to: Word) -> Option<()> {
        let berth = self.track(from)?;
        let beyond = self.neighbour(berth, to)?;
        self.runs(berth, beyond, from.span.to(to.span))?;
        self.once(format!("a signal from `{}` to `{}`", from.text, to.text), name.span)?;
        self.report.take(self.names.signals.add(name))?;
        self.plan.signals.push(Signal { name: name.text.into(), span: name.span, berth, beyond });
        Some(())
    }

    fn pair(&mut self, statement: &Statement) {
        let Statement::Paired(words) = statement else { return };
        let mut paired = Vec::new();
        for &word in words {
            let Some(points) = self.names.points.find(word, self.report) else { continue };
            let fresh = self.once(format!("the pairing of `{}`", word.text), word.span);
            paired.extend(fresh.map(|()| PointsId(points)));
        }
        paired.sort();
        paired.iter().for_each(|points| self.plan.points[points.0].paired = paired.clone());
    }

    /// Connects plain line, and reports a track that is not accounted for.
    fn finish(&mut self, id: TrackId) {
        let track = &self.plan.tracks[id.0];
        let (name, span) = (&track.name, track.span);
        match track.neighbours[..] {
            [a, b] => self.plan.tracks[id.0].passages = vec![[a, b]],
            [next] if !track.is_entry && !self.plan.tracks[next.0].leads_to.contains(&id) => {
                let message = format!("no train can come from `{name}`, which is not an entry");
                let warning = Diagnostic::warning(codes::IDLE, message).at(span);
                self.report.add(warning.with_help(format!("write `entry {name}`")));
            }
            [_, _, _, ..] if track.passages.is_empty() => {
                let lack = match track.neighbours.len() {
                    3 => "has no points",
                    4 => "is no crossing; two sets of points need a track each",
                    _ => "four is the most",
                };
                let message = format!("track `{name}` joins {}, but {lack}", self.neighbours(id));
                self.fault(span, message);
            }
            _ => {}
        }
    }

    fn track(&mut self, word: Word) -> Option<TrackId> {
        self.names.tracks.find(word, self.report).map(TrackId)
    }

    fn neighbour(&mut self, track: TrackId, word: Word) -> Option<TrackId> {
        let other = self.track(word)?;
        if self.plan.tracks[track.0].neighbours.contains(&other) {
            return Some(other);
        }
        let (name, joined) = (&self.plan.tracks[track.0].name, self.neighbours(track));
        self.fault(word.span, format!("`{name}` does not join `{}`, but {joined}", word.text));
        None
    }

    fn runs(&mut self, from: TrackId, to: TrackId, span: Span) -> Option<()> {
        if self.plan.tracks[from.0].leads_to.contains(&to) {
            return Some(());
        }
        let [from, to] = [from, to].map(|track| &self.plan.tracks[track.0].name);
        self.fault(span, format!("no `line` lets trains run from `{from}` to `{to}`"))
    }

    fn neighbours(&self, track: TrackId) -> String {
        let all = &self.plan.tracks[track.0].neighbours;
        let names = all.iter().take(5).map(|track| format!("`{}`", self.plan.tracks[track.0].name));
        names.collect::<Vec<_>>().join(", ") + if all.len() > 5 { " and more" } else { "" }
    }

    fn once(&mut self, what: String, span: Span) -> Option<()> {
        let message = format!("{what} is given twice");
        let Some(before) = self.given.insert(what, span) else { return Some(()) };
        let error = Diagnostic::error(codes::DUPLICATE, message).at(span);
        self.report.add(error.with_related(before, "also here"));
        None
    }

    /// Reports a mistake, and gives `None`.
    fn fault(&mut self, span: Span, message: String) -> Option<()> {
        self.report.add(Diagnostic::error(codes::LAYOUT, message).at(span));
        None
    }
}
