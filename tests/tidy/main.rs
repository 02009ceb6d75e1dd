//! The formatter on whole models: those of this project, and generated ones.

mod laws;

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use ebrust_kernel::random::Generator;
use ebrust_notation::format;
use fastrand::Rng;
use rstest::rstest;

/// The texts under a folder of this project, by the folder that they are in.
fn texts(folder: &Path, found: &mut BTreeMap<PathBuf, Vec<PathBuf>>) {
    for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        if path.is_dir() {
            texts(&path, found);
        } else if path.extension().is_some_and(|extension| extension == "eventb") {
            found.entry(folder.into()).or_default().push(path);
        }
    }
}

#[rstest]
fn the_texts_of_this_project_are_tidy_and_lawful(
    #[values("models", "bench", "cli/commands/new/template")] folder: &str,
) {
    let mut projects = BTreeMap::new();
    texts(&Path::new(env!("CARGO_MANIFEST_DIR")).join(folder), &mut projects);
    assert!(!projects.is_empty());
    for (project, files) in projects {
        let mut whole = String::new();
        for file in files {
            let text = fs::read_to_string(&file).unwrap();
            assert!(format(&text, None).unwrap() == text, "run `ebrust fmt {}`", file.display());
            whole += &text;
        }
        assert!(laws::hold_for(&whole) > 0, "{} has no obligations", project.display());
    }
}

const MACHINE: &str = "machine m0 sees c variables u w invariants @i u ∈ 0 ‥ 9 @j : w ⊆ { u , 1 } \
    variant u events event INITIALISATION then @a u , w ≔ 0 , { } end \
    convergent event down any d where @g d ∈ 1 ‥ u theorem @h d > − 1 then @a u ≔ u − d end end \
    machine m1 refines m0 sees c variables u w events \
    event INITIALISATION extends INITIALISATION end \
    event down refines down status ordinary when @g theorem u ≥ u with @d d = 1 \
    begin @a u :∣ u' = u − 1 end end";

const GAPS: &[&str] = &[
    "   ",
    "\t",
    "\u{A0}",
    "\n",
    "\n  ",
    "\n\t",
    "\n         ",
    "\n\n\n ",
    " // a ∈ b: \n",
    "\n    // end\n    ",
    " /* @x */ ",
    " /* one\n   two */ ",
    " /**/ /**/ // three\n   // four\n",
];

/// A model with random axioms, and with random white space and comments between its words.
fn generated(seed: u64) -> String {
    let (mut generator, mut rng) = (Generator::new(seed), Rng::with_seed(seed));
    let mut model = String::from("context c axioms");
    for index in 0..3 {
        let predicate = generator.predicate(3);
        let names = predicate.free_names().into_iter().filter(|name| !name.is_carrier());
        let names = names.map(|name| format!("{}⦂{}", name.name, name.ty));
        let binder: Vec<String> = names.chain(["unused⦂ℤ".into()]).collect();
        model += &format!(" theorem @t{index} ∀{}·{predicate:#}", binder.join(" , "));
    }
    model += &format!(" sets S T end {MACHINE}");
    scattered(model.split(' '), &mut rng)
}

fn scattered<'a>(words: impl Iterator<Item = &'a str>, rng: &mut Rng) -> String {
    let mess = rng.usize(2..12);
    let mut gap = || if rng.usize(..mess) == 0 { GAPS[rng.usize(..GAPS.len())] } else { " " };
    words.flat_map(|word| [word, gap()]).collect()
}

fn rounds() -> u64 {
    std::env::var("EBRUST_FUZZ_ROUNDS").map_or(40, |rounds| rounds.parse().unwrap())
}

#[test]
fn generated_texts_are_lawful() {
    for seed in 0..rounds() {
        assert!(laws::hold_for(&generated(seed)) > 0, "seed {seed} has no obligations");
    }
}

/// No keyword is reserved, so how such a text is read can hang on where its lines break.
#[test]
fn misplaced_keywords_are_kept_or_refused() {
    const ODD: &str =
        "end event theorem status any where then variant convergent sees the , − (u) @x";
    let (odd, mut lawful): (Vec<&str>, _) = (ODD.split(' ').collect(), 0);
    for seed in 0..rounds() * 4 {
        let mut rng = Rng::with_seed(seed);
        let mut words: Vec<&str> = MACHINE.split(' ').collect();
        let (at, word) = (rng.usize(..words.len()), odd[rng.usize(..odd.len())]);
        match rng.u8(..4) {
            0 => words[at] = word,
            1 => words.insert(at, word),
            2 => words.retain(|word| !word.starts_with('@') || rng.u8(..8) > 0),
            _ => words.iter_mut().filter(|old| **old == "u").for_each(|old| *old = word),
        }
        let text = scattered(words.into_iter(), &mut rng);
        if format(&text, None).is_ok() {
            laws::hold_for(&text);
            lawful += 1;
        }
    }
    assert!(lawful > rounds() / 2, "only {lawful} texts could be formatted");
}
