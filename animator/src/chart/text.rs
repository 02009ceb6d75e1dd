//! A sequence chart in characters.
//!
//! A message leaves its sender's lifeline, runs down a track of its own for as long as it is in
//! transit, and turns to its receiver. Each row has one horizontal line at most, so lines that
//! meet always cross and never join. The words are in the right margin.

use super::Chart;

const LIFELINE: char = '┊';
/// The columns between two lifelines that no track may use: the arrows' heads and tails.
const CLEARANCE: usize = 5;

enum Row {
    /// A step, with the last message that it receives.
    Event(usize, Option<usize>),
    Receive(usize),
    Send(usize),
}

/// Where a message runs. Gap `g` is to the left of lifeline `g`.
#[derive(Clone, Copy)]
struct Track {
    gap: usize,
    slot: usize,
}

pub(super) fn draw(chart: &Chart) -> Vec<String> {
    let tracks = tracks(chart);
    let (lifelines, gaps, width) = columns(chart, &tracks);
    let column = |message: usize| gaps[tracks[message].gap] + 2 * tracks[message].slot;
    let digits = chart.events.len().saturating_sub(1).to_string().len();
    let mut lines = vec![format!("{:digits$} {}", "", heading(chart, &lifelines))];
    let mut in_transit: Vec<usize> = Vec::new();
    for row in rows(chart) {
        let mut cells = vec![' '; width];
        lifelines.iter().for_each(|&at| cells[at] = LIFELINE);
        in_transit.iter().for_each(|&message| cells[column(message)] = '│');
        if let Row::Event(_, Some(message)) | Row::Receive(message) = row {
            let receiver = chart.ends(&chart.messages[message])[1];
            receiver.inspect(|&to| arrive(&mut cells, column(message), lifelines[to]));
            in_transit.retain(|other| *other != message);
        }
        let mut number = String::new();
        match row {
            Row::Event(step, _) => {
                chart.events[step].lifeline.inspect(|&own| cells[lifelines[own]] = '●');
                number = step.to_string();
            }
            Row::Send(message) => {
                let sender = chart.ends(&chart.messages[message])[0];
                depart(&mut cells, sender.map(|from| lifelines[from]), column(message));
                in_transit.push(message);
            }
            Row::Receive(_) => {}
        }
        let cells: String = cells.into_iter().collect();
        lines.push(format!("{number:>digits$} {cells} {}", caption(chart, &row)));
    }
    if !in_transit.is_empty() {
        let mut cells = vec![' '; width];
        in_transit.iter().for_each(|&message| cells[column(message)] = '▽');
        lines.push(format!("{:digits$} {} still in transit", "", String::from_iter(cells)));
    }
    lines
}

fn rows(chart: &Chart) -> Vec<Row> {
    let mut rows = Vec::new();
    let all = || 0..chart.messages.len();
    for step in 0..chart.events.len() {
        let mut received: Vec<_> =
            all().filter(|&at| chart.messages[at].received == Some(step)).collect();
        let last = received.pop();
        rows.extend(received.into_iter().map(Row::Receive));
        rows.push(Row::Event(step, last));
        rows.extend(all().filter(|&at| chart.messages[at].sent == step).map(Row::Send));
    }
    rows
}

fn caption(chart: &Chart, row: &Row) -> String {
    let taken = |message: usize| {
        let message = &chart.messages[message];
        format!("← {} of step {}", message.label, message.sent)
    };
    match *row {
        Row::Event(step, None) => chart.events[step].label.clone(),
        Row::Event(step, Some(last)) => format!("{}  {}", chart.events[step].label, taken(last)),
        Row::Receive(message) => format!("  {}", taken(message)),
        Row::Send(message) => {
            let message = &chart.messages[message];
            match chart.ends(message)[1] {
                Some(to) => format!("  {} → {}", message.label, chart.lifelines[to]),
                None => format!("  {}", message.label),
            }
        }
    }
}

/// A track lies beside the sender, on the receiver's side, and is used again once it is free.
fn tracks(chart: &Chart) -> Vec<Track> {
    let mut busy_until: Vec<Vec<usize>> = vec![Vec::new(); chart.lifelines.len() + 1];
    let mut tracks = Vec::new();
    for message in &chart.messages {
        let gap = match chart.ends(message) {
            [Some(from), Some(to)] if to < from => from,
            [Some(from), _] => from + 1,
            [None, to] => to.unwrap_or(0),
        };
        let slots = &mut busy_until[gap];
        let slot = slots.iter().position(|until| *until <= message.sent).unwrap_or(slots.len());
        slots.resize(slots.len().max(slot + 1), 0);
        slots[slot] = message.received.unwrap_or(usize::MAX);
        tracks.push(Track { gap, slot });
    }
    tracks
}

/// The column of each lifeline, that of each gap's first track, and the width of the whole.
fn columns(chart: &Chart, tracks: &[Track]) -> (Vec<usize>, Vec<usize>, usize) {
    let (mut lifelines, mut gaps, mut at) = (Vec::new(), Vec::new(), 0);
    let name = |index: Option<usize>| Some(chart.lifelines.get(index?)?.chars().count());
    for gap in 0..=chart.lifelines.len() {
        let slots = tracks.iter().filter(|t| t.gap == gap).map(|t| t.slot + 1).max().unwrap_or(0);
        let [left, right] = [gap.checked_sub(1), Some(gap)].map(name);
        let for_tracks = if slots == 0 { 0 } else { 2 * slots - 1 + CLEARANCE };
        let for_names = left.map_or(0, |n| n.div_ceil(2) + 1) + right.map_or(0, |n| n / 2 + 1);
        let width = for_tracks.max(for_names);
        gaps.push(at + (width - for_tracks) / 2 + 3);
        at += width;
        lifelines.extend(right.map(|_| at));
    }
    (lifelines, gaps, at)
}

fn heading(chart: &Chart, lifelines: &[usize]) -> String {
    let mut line = String::new();
    for (name, column) in chart.lifelines.iter().zip(lifelines) {
        let start = column - name.chars().count() / 2;
        line = format!("{line:start$}{name}");
    }
    line
}

fn depart(cells: &mut [char], lifeline: Option<usize>, track: usize) {
    let Some(lifeline) = lifeline else { return cells[track] = '╷' };
    join(cells, lifeline, track);
    (cells[lifeline], cells[track]) =
        if lifeline < track { ('├', '╮') } else { ('┤', '╭') };
}

fn arrive(cells: &mut [char], track: usize, lifeline: usize) {
    join(cells, track, lifeline);
    match track < lifeline {
        true => (cells[track], cells[lifeline - 1]) = ('╰', '▶'),
        false => (cells[track], cells[lifeline + 1]) = ('╯', '◀'),
    }
}

/// A horizontal line, which passes over lifelines and under tracks.
fn join(cells: &mut [char], one: usize, other: usize) {
    let between = &mut cells[one.min(other) + 1..one.max(other)];
    between.iter_mut().filter(|cell| **cell != '│').for_each(|cell| *cell = '─');
}
