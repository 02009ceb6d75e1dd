//! Spoils each entry of safe tables in turn, and asks for the accident and its cause.
//! docs/reference/benchmarks.md gives the method and the figures.

use std::collections::BTreeSet;
use std::fs;
use std::mem::discriminant;
use std::path::Path;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};

use ebrust_machine::Limits;
use ebrust_notation::Sources;
use ebrust_railway::scheme::{self, Confirmation, Engine, Entry, Options, RouteId, Safety};
use ebrust_railway::scheme::{Scheme, Suspect, Tables};

const LEAST_PERCENT_NAMED: usize = 90;

fn main() {
    let mut plans = vec![
        "models/double-junction/junction.plan",
        "models/stations/small/small.plan",
        "railway/tests/by-hand/by-hand.plan",
    ];
    if std::env::var_os("MUTATE_MEDIUM").is_some() {
        plans.push("models/stations/medium/medium.plan");
    }
    println!("{:16} mutants refused  safe accidents named repaired", "");
    let passed: Vec<bool> = plans.into_iter().map(mutate).collect();
    assert!(!passed.contains(&false), "under {LEAST_PERCENT_NAMED}% of the cells were named");
}

struct Mutant {
    route: RouteId,
    original: Entry,
    /// `None` if it is deleted.
    changed: Option<Entry>,
}

#[derive(Clone, Copy, PartialEq)]
enum Detection {
    Refused,
    Safe,
    Accident { named: bool, repaired: bool },
}

/// Prints a row of counts, and says whether enough cells were named.
fn mutate(plan: &str) -> bool {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(plan);
    let text = fs::read_to_string(&path).unwrap();
    let original = scheme::load(&path, &mut Sources::default()).0.unwrap();
    assert!(matches!(verdict(&original, Engine::Symbolic), Safety::Safe), "{plan} is not safe");
    let detections =
        on_all_cores(&mutants(&original), |mutant| detection(&text, &original, mutant));
    let count =
        |is: fn(&Detection) -> bool| detections.iter().filter(|detection| is(detection)).count();
    let accidents = count(|detection| matches!(detection, Detection::Accident { .. }));
    let named = count(|detection| matches!(detection, Detection::Accident { named: true, .. }));
    println!(
        "{:16} {:7} {:7} {:5} {accidents:9} {named:5} {:8}",
        path.file_stem().unwrap().to_string_lossy(),
        detections.len(),
        count(|detection| *detection == Detection::Refused),
        count(|detection| *detection == Detection::Safe),
        count(|detection| matches!(detection, Detection::Accident { repaired: true, .. })),
    );
    accidents > 0 && 100 * named >= LEAST_PERCENT_NAMED * accidents
}

fn mutants(scheme: &Scheme) -> Vec<Mutant> {
    let mut mutants = Vec::new();
    for cell in &scheme.tables.cells {
        let route = &scheme.plan.routes[cell.route.0];
        let flipped = match cell.entry {
            Entry::Points { points, reverse, flank } => {
                Some(Entry::Points { points, reverse: !reverse, flank })
            }
            Entry::Release { points, track } => {
                let step = route.path.windows(2).find(|step| step[1] == track);
                step.map(|step| Entry::Release { points, track: step[0] })
            }
            _ => None,
        };
        let mutant = |changed| Mutant { route: cell.route, original: cell.entry, changed };
        mutants.push(mutant(None));
        mutants.extend(flipped.map(|flipped| mutant(Some(flipped))));
    }
    mutants
}

/// The mutant is written out and read again, so nothing of the original reaches the diagnosis.
fn detection(plan: &str, original: &Scheme, mutant: &Mutant) -> Detection {
    let tables = mutant.applied_to(&original.tables);
    let (control, release) =
        (tables.control_csv(&original.plan), tables.release_csv(&original.plan));
    let title = mutant.title(original);
    let (scheme, diagnostics) = scheme::parse(plan, &control, &release, &mut Sources::default());
    let Some(scheme) = scheme else {
        assert!(mutant.splits_paired_points(original), "{title} is refused: {diagnostics:?}");
        return Detection::Refused;
    };
    assert_eq!(entries(&scheme.tables), entries(&tables), "{title} is read back differently");
    let (first, inductive) =
        (verdict(&scheme, Engine::Symbolic), verdict(&scheme, Engine::Inductive));
    assert!(
        discriminant(&first) == discriminant(&inductive),
        "{title}: induction says {inductive:?}"
    );
    match first {
        Safety::Safe => {
            let second = verdict(&scheme, Engine::Explicit);
            assert!(matches!(second, Safety::Safe), "{title}: the explicit engine says {second:?}");
            Detection::Safe
        }
        Safety::Unsafe(accident) => {
            // On plans this small the explicit engine is the quicker at confirming a repair.
            let options = options(Engine::Explicit);
            let suspects = scheme::diagnose(&scheme, &accident, &options, &Limits::default());
            let first = suspects.first();
            let named = first.is_some_and(|first| mutant.is_named_by(first));
            if !named {
                println!("  missed {title}: {}", first.map_or("no suspect", |s| &s.message));
            }
            let repaired = first.is_some_and(|first| first.confirmation == Confirmation::Safe);
            Detection::Accident { named, repaired }
        }
        other => panic!("{title}: {other:?}"),
    }
}

impl Mutant {
    fn applied_to(&self, tables: &Tables) -> Tables {
        let mut tables = tables.clone();
        tables.cells.retain_mut(|cell| {
            if cell.route != self.route {
                return true;
            }
            match (self.original, self.changed, cell.entry) {
                (original, Some(changed), entry) if entry == original => cell.entry = changed,
                (original, None, entry) if entry == original => return false,
                // A release that was left behind would give the missing points away.
                (Entry::Points { points, .. }, None, Entry::Release { points: released, .. }) => {
                    return points != released;
                }
                // Holding has no place in a table but beside its opposing route.
                (
                    Entry::Opposes(route),
                    None,
                    Entry::Holding { opposing, .. } | Entry::Until { opposing, .. },
                ) => return route != opposing,
                _ => {}
            }
            true
        });
        tables
    }

    fn splits_paired_points(&self, scheme: &Scheme) -> bool {
        let Some(Entry::Points { points, .. }) = self.changed else { return false };
        scheme.plan.points[points.0].paired.len() > 1
    }

    fn is_named_by(&self, suspect: &Suspect) -> bool {
        let has_name = match self.changed {
            Some(changed) => suspect.repair.remove == [changed],
            None => suspect.repair.add.iter().any(|&added| plain(added) == plain(self.original)),
        };
        let column = self.changed.unwrap_or(self.original).column();
        suspect.route == self.route && suspect.column == column && has_name
    }

    fn title(&self, scheme: &Scheme) -> String {
        let route = &scheme.plan.routes[self.route.0].name;
        format!("{route}, {:?} to {:?}", self.original, self.changed)
    }
}

/// Without the mark of flank protection, which changes nothing.
fn plain(entry: Entry) -> Entry {
    match entry {
        Entry::Points { points, reverse, .. } => Entry::Points { points, reverse, flank: false },
        other => other,
    }
}

fn entries(tables: &Tables) -> BTreeSet<(RouteId, Entry)> {
    tables.cells.iter().map(|cell| (cell.route, cell.entry)).collect()
}

fn verdict(scheme: &Scheme, engine: Engine) -> Safety {
    scheme::check(scheme, &options(engine), &Limits::default()).verdict
}

fn options(engine: Engine) -> Options {
    let mut options = Options::default();
    options.engine = engine;
    options
}

fn on_all_cores(
    mutants: &[Mutant],
    detection: impl Fn(&Mutant) -> Detection + Sync,
) -> Vec<Detection> {
    let (next, detections) = (AtomicUsize::new(0), Mutex::new(Vec::new()));
    let work = || {
        while let Some(mutant) = mutants.get(next.fetch_add(1, Ordering::Relaxed)) {
            let detection = detection(mutant);
            detections.lock().unwrap().push(detection);
        }
    };
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    std::thread::scope(|scope| (0..cores).for_each(|_| _ = scope.spawn(work)));
    detections.into_inner().unwrap()
}
