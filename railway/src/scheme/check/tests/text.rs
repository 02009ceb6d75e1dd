//! The generated text.

use std::collections::BTreeSet;

use ebrust_machine::{Choices, Instance, System};
use ebrust_modelcheck::explicit;

use super::*;
use crate::scheme::components;
use crate::scheme::model::Names;

#[test]
fn the_files_are_the_model_that_is_checked() {
    let (scheme, folder) = (scheme(OVERLAP), tempfile::tempdir().unwrap());
    for (name, text) in components(&scheme, &Options::default()) {
        assert!(text.lines().all(|line| line.chars().count() <= 100), "{text}");
        std::fs::write(folder.path().join(name), text).unwrap();
    }
    let loaded = ebrust_notation::load(folder.path());
    assert!(loaded.diagnostics.is_empty(), "{:#?}", loaded.diagnostics);
    let system = System::new(&loaded.project.machines[0]);
    let instance = Instance::new(system, &Choices::default()).unwrap();
    let mut limits = Limits::default();
    limits.deadlock = false;
    let answer = explicit::check(&instance, &limits, &Default::default(), &|_| ());
    assert_eq!(answer.counts().states, check(&scheme, &Options::default(), &limits).counts.states);
}

#[test]
fn any_names_will_do() {
    let plain = scheme(CROSSOVER);
    let mut odd = plain.clone();
    let plan = &mut odd.plan;
    plan.name = "two\nlines */ end".into();
    let slots = (plan.tracks.iter_mut().map(|own| &mut own.name))
        .chain(plan.points.iter_mut().map(|own| &mut own.name))
        .chain(plan.signals.iter_mut().map(|own| &mut own.name))
        .chain(plan.routes.iter_mut().map(|own| &mut own.name));
    let names = "end AXIOMS t or NAT1 run_off 1 T_1 a-b a_b ℕ λx he2(1m) he2(1m) TRACK1 Путь x'";
    slots.zip(names.split(' ')).for_each(|(slot, name)| *slot = name.into());
    let Names { tracks, points, signals, routes } = Names::new(&odd.plan);
    assert_eq!(routes[..2], ["TRACK1", "Путь"]);
    assert_eq!(BTreeSet::from_iter([tracks, points, signals, routes].concat()).len(), 17);
    let [plain, odd] = [plain, odd].map(|own| check(&own, &Options::default(), &Limits::default()));
    assert_eq!((odd.verdict, odd.counts), (Safety::Safe, plain.counts));
}
