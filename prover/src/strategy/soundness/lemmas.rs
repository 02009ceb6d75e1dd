//! Every lemma of the encoder is well defined and true, on finite and on infinite sets.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use ebrust_kernel::eval::{self, Env, Stuck};
use ebrust_kernel::random::Generator;
use ebrust_kernel::value::Value;
use ebrust_kernel::{Decl, Op, Term, Type, wd};
use fastrand::Rng;
use rstest::rstest;

use super::cases::arrows;
use super::facts::application;
use super::{INFINITE, is_defined, truth};
use crate::encode::lemmas::{self, Schema};

struct World {
    generator: Generator,
    rng: Rng,
    infinite: Vec<(Type, Value)>,
    /// For each lemma, how often it was found true with its premises true.
    confirmed: BTreeMap<String, usize>,
}

impl World {
    fn new() -> World {
        let value = |text| {
            let term = ebrust_notation::term(text, &[]).unwrap();
            (term.ty().clone(), eval::value(&term, &Env::default()).unwrap())
        };
        let mut scope = Generator::default_scope();
        scope.push(Decl::new("l", Type::relation(Type::Int, Type::Int)));
        scope.push(Decl::new("L", Type::set(Type::set(Type::Int))));
        World {
            generator: Generator::with_scope(1, scope),
            rng: Rng::with_seed(1),
            infinite: INFINITE.split("; ").map(value).collect(),
            confirmed: BTreeMap::new(),
        }
    }

    fn env(&mut self, term: &Term) -> Env {
        let mut env = Env::default();
        env.set_budget(5000);
        env.set_carrier("S", self.rng.usize(1..5));
        match self.rng.usize(..5) {
            0 => env.set_infinite_carrier("T"),
            size => env.set_carrier("T", size.min(3)),
        }
        for name in term.free_names().into_iter().filter(|name| !name.is_carrier()) {
            let fitting: Vec<_> = self.infinite.iter().filter(|(ty, _)| *ty == name.ty).collect();
            let value = match self.rng.choice(fitting).filter(|_| self.rng.u8(..3) == 0) {
                Some((_, value)) => value.clone(),
                None => self.generator.value(&name.ty, &env),
            };
            env.set(name.name, value);
        }
        env
    }

    /// Tries `lemmas` in some states where `given` is true. The error describes one that fails.
    fn check(
        &mut self,
        of: &str,
        given: &Term,
        lemmas: &[Term],
        states: usize,
    ) -> Result<(), String> {
        let all = Term::and(lemmas.iter().chain([given]).cloned());
        let conditions: Vec<Term> = lemmas.iter().map(wd::condition).collect();
        for _ in 0..states {
            let env = self.env(&all);
            if !is_defined(given, &env) || eval::holds(given, &env) != Ok(true) {
                continue;
            }
            for (at, (lemma, condition)) in lemmas.iter().zip(&conditions).enumerate() {
                let holds = eval::holds(lemma, &env);
                if matches!(holds, Ok(false) | Err(Stuck::IllDefined(_)))
                    || eval::holds(condition, &env) == Ok(false)
                {
                    return Err(format!("{lemma} fails, given {given}, in {env:?}"));
                }
                let applies = match lemma.as_app() {
                    Some((Op::Implies, [premise, _])) => truth(premise, &env) == Some(true),
                    _ => true,
                };
                *self.confirmed.entry(format!("{of}, lemma {at}")).or_default() +=
                    usize::from(applies && holds.is_ok());
            }
        }
        Ok(())
    }

    fn assert_all_were_confirmed(&self) {
        let idle: Vec<_> = self.confirmed.iter().filter(|(_, count)| **count == 0).collect();
        assert!(!self.confirmed.is_empty() && idle.is_empty(), "never put to the test: {idle:?}");
    }

    fn check_set(&mut self, kind: &str, set: &Term) {
        // The lemmas are claimed only of a set that is well defined.
        let given = wd::condition(set);
        self.check(&format!("finite {kind}"), &given, &lemmas::finiteness(set), 6).unwrap();
        self.check(&format!("card {kind}"), &given, &lemmas::cardinality(set), 6).unwrap();
    }
}

fn parse(text: &str) -> Term {
    ebrust_notation::term(text, World::new().generator.scope()).unwrap()
}

#[test]
fn on_the_size_of_each_operator() {
    let mut world = World::new();
    for &op in Op::ALL {
        for _ in 0..40 {
            let term = application(&mut world.generator, op, 0);
            if term.ty().member().is_some() {
                world.check_set(&format!("{op:?}"), &term);
            }
        }
    }
    world.assert_all_were_confirmed();
}

#[test]
fn on_the_size_of_binders() {
    let mut world = World::new();
    let written = [
        "{x·x ∈ ℕ ∧ x < n ∣ x}",
        "{x·x ∈ ℕ ∧ x > n ∣ x}",
        "{x·m ≤ x ∧ n ≥ x ∣ x ∗ x}",
        "{x,y·x ∈ M ∧ y ≥ x ∣ y}",
        "{x,y·x ∈ M ∧ y ∈ N ∣ x + y}",
        "{x,y·x ↦ y ∈ k ∣ y}",
        "{x,y·x ↦ 0 ∈ k ∧ y ∈ ℕ ∣ x ↦ y}",
        "{x·x ≤ n ∧ x ≤ m ∣ x}",
        "{x·n ≠ 0 ∧ x ∈ 0 ‥ 6 ÷ n ∣ x}",
        "λx·x ∈ M ∣ 0",
    ];
    let mut sets: Vec<Term> = written.map(parse).iter().cycle().take(80).cloned().collect();
    while sets.len() < 400 {
        let ty = Type::set(world.generator.ty());
        sets.extend(Some(world.generator.term(&ty, 2)).filter(|set| set.binder().is_some()));
    }
    sets.iter().for_each(|set| world.check_set("binder", set));
    world.assert_all_were_confirmed();
}

#[test]
fn on_what_follows_from_an_atom() {
    let mut world = World::new();
    let mut atoms = Vec::from(["A ⊆ B", "M ⊆ N", "k ⊆ l", "C ⊆ T"].map(parse));
    let partitions = ["A", "S, A, B", "A, {a}, B", "A, {a, b}, B", "M, N, {0}", "ℤ, M, N"];
    atoms.extend(partitions.map(|operands| parse(&format!("partition({operands})"))));
    for op in arrows() {
        for (r, from, to) in [("f", "A", "C"), ("f", "S", "T"), ("k", "M", "N")] {
            atoms.push(parse(&format!("{r} ∈ {from} {} {to}", op.unicode())));
        }
        atoms.push(parse(&format!("k ∈ dom(k) {} ran(k)", op.unicode())));
    }
    for atom in atoms {
        let (kind, lemmas) = match atom.as_app().unwrap() {
            (Op::SubsetEq, [a, b]) => (Op::SubsetEq, lemmas::of_subset(a, b)),
            (Op::In, [r, family]) => {
                let (op, ends) = family.as_app().unwrap();
                (op, lemmas::of_arrow(r, op, &ends[0], &ends[1]))
            }
            (op, operands) => (op, lemmas::of_partition(&operands[0], &operands[1..])),
        };
        world.check(&format!("{kind:?}"), &atom, &lemmas, 120).unwrap();
    }
    world.assert_all_were_confirmed();
}

fn schemas() -> Vec<(String, Schema)> {
    let mut all = Vec::new();
    let mut add = |name: &str, schema| all.push((name.to_owned(), schema));
    for (set, carriers) in [("A", Some("S")), ("F", Some("S")), ("f", Some("S T")), ("M", None)] {
        let ty = parse(set).ty().clone();
        let carriers = carriers.map(|names| names.split(' ').map(parse).collect());
        for (at, schema) in lemmas::on_finite(&ty, carriers.as_ref()).into_iter().enumerate() {
            add(&format!("on_finite {at}"), schema);
        }
        add("on_two_finite", lemmas::on_two_finite(&ty));
        add("on_card", lemmas::on_card(&ty));
        add("on_two_cards", lemmas::on_two_cards(&ty));
        let card = lemmas::on_card(&ty);
        add("on_two_members", Schema { claim: lemmas::on_two_members(&card.variables[0]), ..card });
    }
    add("min", lemmas::on_extremum(Op::Min));
    add("max", lemmas::on_extremum(Op::Max));
    add("on_power", lemmas::on_power());
    add("on_power_step", lemmas::on_power_step());
    add("on_two_powers", lemmas::on_two_powers());
    all
}

#[test]
fn schemas_hold_for_all_values() {
    let mut world = World::new();
    for (name, Schema { variables, claim, .. }) in schemas() {
        let states = if variables.iter().all(|x| *x.ty() == Type::Int) { 1500 } else { 100 };
        world.check(&name, &Term::truth(true), &[claim], states).unwrap();
    }
    world.assert_all_were_confirmed();
}

#[rstest]
#[case::finite_domain("finite(dom(k)) ⇒ finite(k)")]
#[case::finite_range("finite(ran(k)) ∧ k ∈ ℤ ⇸ ℤ ⇒ finite(k)")]
#[case::finite_difference("finite(M ∖ N) ⇒ finite(M)")]
#[case::empty_factor("finite(M × N) ⇒ finite(M)")]
#[case::infinite_member("finite(L) ⇒ finite(union(L))")]
#[case::infinite_carrier("finite(T)")]
#[case::overlap("card(A ∪ B) = card(A) + card(B)")]
#[case::no_function("card(dom(f)) = card(f)")]
#[case::empty_interval("card(m ‥ n) = n − m + 1")]
#[case::ill_defined_count("card(M) ≥ 0")]
#[case::ill_defined_minimum("finite(M) ⇒ min(M) ∈ M")]
#[case::base_one("m ≥ 1 ∧ n ≥ 0 ⇒ m ^ n > n")]
fn a_near_miss_is_caught(#[case] text: &str) {
    assert!(World::new().check("", &Term::truth(true), &[parse(text)], 100).is_err());
}

/// A new arm of `finiteness` or `cardinality` is covered as it is. A new function needs a call.
#[test]
fn no_family_of_lemmas_is_left_out() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("src/encode/lemmas");
    let files = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let source: String = files.map(|file| fs::read_to_string(file).unwrap()).collect();
    let names = source.split("pub(crate) fn ").skip(1).filter_map(|rest| rest.split('(').next());
    let is_called = |name: &&str| include_str!("lemmas.rs").contains(&format!("lemmas::{name}("));
    let (called, missing): (Vec<_>, Vec<_>) = names.partition(is_called);
    assert!(!called.is_empty() && missing.is_empty(), "not tested: {missing:?}");
}
