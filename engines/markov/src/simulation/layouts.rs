//! Which layout each run is in. See "Repeatability" in the module above.

use std::rc::Rc;
use std::sync::Mutex;

use ebrust_circuit::lower::Layout;
use ebrust_circuit::packed::widening::{Attempt, widening};

use super::Task;
use super::scheduler::{Paused, Queue, Results, Scheduler};
use super::sliced::Sliced;
use super::tally::End;

/// About one run in this many is left to outgrow the pilots' layout.
const PILOTS: u64 = 128;
/// How many circuits for wider layouts are kept.
const KEPT: usize = 8;

/// An error says why the interpreter must be used.
type Engine = Result<Rc<Sliced>, String>;

pub(super) struct Engines {
    first: Engine,
    wider: Vec<(Layout, Engine)>,
}

fn engine(task: &Task, layout: &Layout) -> Engine {
    Sliced::new(task, layout).map(Rc::new)
}

impl Engines {
    pub fn piloted(task: &Task) -> Engines {
        Engines { first: pilot(task), wider: Vec::new() }
    }

    /// Takes all of the scheduler's runs to their ends.
    pub fn finish(&mut self, scheduler: &Scheduler) -> Results {
        let (mut results, mut waiting) = (work(scheduler, &self.first, Queue::Fresh), Vec::new());
        if let Ok(first) = &self.first {
            let layout = Rc::new(first.layout.clone());
            waiting.extend(results.outgrown.drain(..).map(|paused| (paused, layout.clone())));
        }
        while !waiting.is_empty() {
            for group in grouped(scheduler, std::mem::take(&mut waiting), &mut results) {
                let engine = group.layout.and_then(|layout| self.wider(scheduler, &layout));
                let mut more = work(scheduler, &engine, Queue::Paused(Mutex::new(group.runs)));
                for paused in more.outgrown.drain(..) {
                    let own = group.own.binary_search_by_key(&paused.0.number, |own| own.0);
                    waiting.push((paused, group.own[own.expect("it was in the group")].1.clone()));
                }
                results.merge(more);
            }
        }
        results
    }

    fn wider(&mut self, scheduler: &Scheduler, layout: &Layout) -> Engine {
        if let Some(known) = self.wider.iter().find(|known| are_alike(&known.0, layout)) {
            return known.1.clone();
        } else if scheduler.is_overdue() {
            return Err("time ran out".into());
        }
        let engine = engine(scheduler.task, layout);
        self.wider.insert(0, (layout.clone(), engine.clone()));
        self.wider.truncate(KEPT);
        engine
    }
}

fn pilot(task: &Task) -> Engine {
    let (scheduler, mut queue) = (Scheduler::pilot(task, PILOTS), Queue::Fresh);
    widening(&task.chain.instance, &task.start, |layout| {
        let sliced = engine(task, layout)?;
        let outgrown = scheduler.work(Some(&sliced), &queue).outgrown;
        if outgrown.is_empty() || task.limits.interruption().is_some() {
            return Ok(Attempt::Answered(sliced));
        }
        let misfits = outgrown.iter().map(|paused| paused.1.clone()).collect();
        queue = Queue::Paused(Mutex::new(outgrown));
        Ok(Attempt::Outgrown(misfits))
    })
}

fn work(scheduler: &Scheduler, engine: &Engine, queue: Queue) -> Results {
    let mut results = scheduler.work(engine.as_deref().ok(), &queue);
    if let (Err(reason), true) = (engine, results.tally.steps > 0 || results.tally.unfinished == 0)
    {
        let note = format!("runs were made on the interpreter, which is slower: {reason}");
        results.tally.notes.insert(note);
    }
    results
}

/// Runs whose layouts give the bits the same meaning, and so have the same circuit.
struct Group {
    layout: Result<Rc<Layout>, String>,
    runs: Vec<Paused>,
    /// Each run's own layout, which remembers the states that have widened it, by number.
    own: Vec<(u64, Rc<Layout>)>,
}

fn grouped(
    scheduler: &Scheduler,
    mut waiting: Vec<(Paused, Rc<Layout>)>,
    results: &mut Results,
) -> Vec<Group> {
    let mut groups: Vec<Group> = Vec::new();
    waiting.sort_by_key(|(paused, _)| paused.0.number);
    for ((walk, state), layout) in waiting {
        if scheduler.is_overdue() || scheduler.is_needless(walk.number) {
            results.end(&walk, End::Unfinished);
            continue;
        }
        let instance = &scheduler.task.chain.instance;
        let layout = layout.widened(instance, std::slice::from_ref(&state)).map(Rc::new);
        let known = groups.iter().position(|group| match (&group.layout, &layout) {
            (Ok(a), Ok(b)) => are_alike(a, b),
            (a, b) => a.as_ref().err() == b.as_ref().err(),
        });
        let at = known.unwrap_or_else(|| {
            groups.push(Group { layout: layout.clone(), runs: Vec::new(), own: Vec::new() });
            groups.len() - 1
        });
        groups[at].own.extend(layout.ok().map(|layout| (walk.number, layout)));
        groups[at].runs.push((walk, state));
    }
    groups
}

fn are_alike(a: &Layout, b: &Layout) -> bool {
    a.fields().eq(b.fields())
}
