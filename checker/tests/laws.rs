//! Each law against the reference evaluator, and against the reader of models.

use std::sync::LazyLock;

use ebrust_checker::laws::{self, Law, Types, VARIABLES};
use ebrust_kernel::eval::{self, Env, Stuck};
use ebrust_kernel::value::Value;
use ebrust_kernel::{Decl, Op, Term, Type, wd};
use fastrand::Rng;

static INFINITE: LazyLock<[Term; 5]> = LazyLock::new(|| {
    ["ℕ", "ℤ ∖ ℕ", "ℤ", "ℕ × {0}", "{0} × ℕ"].map(|text| ebrust_notation::term(text, &[]).unwrap())
});

fn value(ty: &Type, rng: &mut Rng, size: usize) -> Value {
    match ty {
        Type::Int => Value::int([-1, 0, 0, 1, 1, 2, 3][rng.usize(..7)]),
        Type::Given(name) => Value::element(name.clone(), rng.usize(..size)),
        Type::Pair(a, b) => Value::pair(value(a, rng, size), value(b, rng, size)),
        Type::Set(member) => Value::set((0..rng.usize(..5)).map(|_| value(member, rng, size))),
        Type::Bool | Type::Pred => Value::Bool(rng.bool()),
    }
}

/// A formula over the laws' variables in a random state. Its types are a carrier set or `ℤ`. A set
/// may be infinite, and a predicate ill defined.
fn sample(formula: &Term, seed: u64, ill_defined: bool) -> (Term, Env) {
    let (mut rng, mut env, mut types) = (Rng::with_seed(seed), Env::default(), Types::default());
    let size = rng.usize(1..4);
    env.set_carrier("S", size);
    env.set_budget(20_000);
    for name in ["A", "B", "C", "D"] {
        let is_int = seed % 4 == 3 || (name == "B" && seed % 4 == 2);
        types.unify(
            &Type::Given(name.into()),
            &if is_int { Type::Int } else { Type::Given("S".into()) },
        );
    }
    let mut values = Vec::new();
    for Decl { name, ty } in formula.free_names().into_iter().filter(|own| !own.is_carrier()) {
        let (own, text) =
            (types.apply(&ty).unwrap(), |text| ebrust_notation::term(text, &[]).unwrap());
        let fitting = Vec::from_iter(INFINITE.iter().filter(|set| *set.ty() == own));
        let infinite = rng.choice(fitting).filter(|_| rng.u8(..3) == 0).cloned();
        let term = match own {
            Type::Pred => {
                text(["0 = 0", "0 = 1", "1 ÷ 0 = 0"][rng.usize(..2 + usize::from(ill_defined))])
            }
            _ => infinite.unwrap_or_else(|| Term::free(name.clone(), own.clone())),
        };
        env.set(name.clone(), value(&own, &mut rng, size));
        values.push((Term::free(name, ty), term));
    }
    let value = |name: &Term| Some(values.iter().find(|own| own.0 == *name)?.1.clone());
    (types.instance(formula, &value, false).unwrap(), env)
}

fn truth(predicate: &Term, env: &Env) -> Option<bool> {
    eval::holds(predicate, env)
        .ok()
        .filter(|_| eval::holds(&wd::condition(predicate), env) == Ok(true))
}

/// One total interpretation of the applications that give integers.
fn totalised(term: &Term) -> Term {
    let term = term.map_children(totalised);
    match term.as_app() {
        Some((Op::Apply, [f, x])) if *term.ty() == Type::Int && !f.is_builtin_function() => {
            let image = Term::binary(Op::Image, f, &Term::unary(Op::Enum, x));
            Term::unary(
                Op::Min,
                &Term::binary(Op::Union, &image, &Term::unary(Op::Enum, &Term::int(99))),
            )
        }
        _ => term,
    }
}

/// How often the fact was seen to hold with its premise true, or a state in which it fails.
fn try_fact(formula: &Term) -> Result<usize, String> {
    let mut confirmed = 0;
    for seed in 0..samples(formula) {
        let (instance, env) = sample(formula, seed, false);
        let instance = totalised(&instance);
        let applies = instance.any(&mut |own| own.is(Op::Apply));
        let is_ill_defined =
            !applies && matches!(eval::holds(&instance, &env), Err(Stuck::IllDefined(..)));
        match truth(&instance, &env) {
            Some(true) => {
                confirmed += usize::from(
                    !instance.is(Op::Implies) || truth(&instance.children()[0], &env) == Some(true),
                )
            }
            None if !is_ill_defined => {}
            _ => return Err(format!("{instance} in {env:?}")),
        }
    }
    Ok(confirmed)
}

/// The same for the contract of a rewrite.
fn try_rewrite(formula: &Term) -> Result<usize, String> {
    let mut confirmed = 0;
    for seed in 0..samples(formula) {
        let (instance, env) = sample(formula, seed, true);
        let (conditions, left, right) = laws::sides(&instance).unwrap();
        let is_defined = |term: &Term| eval::holds(&wd::condition(term), &env).ok();
        if is_defined(left) != Some(true) {
            continue;
        }
        let condition = Term::and(conditions.to_vec());
        let same =
            Term::binary(if *left.ty() == Type::Pred { Op::Iff } else { Op::Eq }, left, right);
        let applies = truth(&condition, &env) == Some(true);
        if is_defined(&condition) == Some(false)
            || (applies && (is_defined(right) == Some(false) || truth(&same, &env) == Some(false)))
        {
            return Err(format!("{instance} in {env:?}"));
        }
        confirmed += usize::from(applies && truth(&same, &env).is_some());
    }
    Ok(confirmed)
}

/// A partial operator is ill defined in most states, and a fault in its law shows in few of the rest.
fn samples(formula: &Term) -> u64 {
    if ebrust_checker::is_total(formula) { 200 } else { 1200 }
}

fn faults(
    laws: impl Iterator<Item = &'static Law>,
    test: fn(&Term) -> Result<usize, String>,
) -> Vec<String> {
    let fault = |law: &Law| match test(law.formula()) {
        Ok(0) => Some(format!("{} {} was never evaluated", law.name, law.text)),
        Ok(_) => None,
        Err(state) => Some(format!("{} {} fails: {state}", law.name, law.text)),
    };
    laws.filter_map(fault).collect()
}

#[test]
fn every_fact_is_true() {
    let faults = faults(laws::all().iter().filter(|law| law.is_fact()), try_fact);
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn every_rewrite_keeps_value_and_definedness() {
    let faults = faults(laws::all().iter().filter(|law| law.rewrites()), try_rewrite);
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

/// Another variable could be given an ill-defined value.
#[test]
fn a_rewrite_has_all_its_variables_on_the_left() {
    for law in laws::all().iter().filter(|law| law.rewrites()) {
        let (_, left, _) = laws::sides(law.formula()).unwrap();
        let is_there = |own: &Term| own.is_type() || ebrust_checker::occurs(own, left);
        assert!(law.variables().iter().all(is_there), "{}", law.name);
    }
}

/// Reads a formula over the laws' variables as a model would be read. `P` stands for `P = TRUE`.
fn read(text: &str) -> Term {
    let mut scope = Vec::from(["A", "B", "C", "D"].map(Decl::carrier));
    for (names, values) in VARIABLES {
        let ty = ebrust_notation::term(values, &scope).unwrap().ty().member().cloned();
        scope
            .extend(names.split(' ').map(|name| Decl::new(name, ty.clone().unwrap_or(Type::Bool))));
    }
    let mut text = text.replace("TRUE", "true1").replace("BOOL", "bool1");
    for name in ["P", "Q", "R"] {
        text = text.replace(name, &format!("({name} = true1)"));
    }
    let mut text = text.replace("true1", "TRUE").replace("bool1", "BOOL");
    for decl in &scope {
        text = text.replace(&format!("∅{}", decl.name), &format!("(∅ ⦂ {})", decl.ty));
    }
    for (word, ty) in [("id", "A × A"), ("prj1", "A × B × A"), ("prj2", "A × B × B")] {
        text = text.replace(word, &format!("({word} ⦂ ℙ({ty}))"));
    }
    let term =
        ebrust_notation::term(&text, &scope).unwrap_or_else(|errors| panic!("{text}: {errors:?}"));
    term.replace(&|own| match own.as_app()? {
        (Op::Eq, [name, _]) if ["P", "Q", "R"].contains(&&**name.as_free()?) => {
            Some(Term::free(name.as_free()?.clone(), Type::Pred))
        }
        _ => None,
    })
}

#[test]
fn every_law_reads_as_in_a_model_and_has_a_name_of_its_own() {
    for law in laws::all() {
        assert_eq!(*law.formula(), read(law.text), "{}", law.name);
        assert!(std::ptr::eq(laws::named(law.name).unwrap(), law), "{} is there twice", law.name);
    }
}

#[rstest::rstest]
#[case("(a ∪ b) ∖ b = a")]
#[case("ran(p <+ q) = ran(p) ∪ ran(q)")]
#[case("finite(a) ⇒ card(a ∪ {x}) = card(a) + 1")]
#[case("0 ≤ card(a)")]
#[case("finite(a ∖ b) ⇒ finite(a)")]
#[case("f(x) ∈ ran(f)")]
#[case("{y ↦ u}(x) = u")]
fn a_false_fact_is_caught(#[case] text: &str) {
    assert!(try_fact(&read(text)).is_err());
}

#[rstest::rstest]
#[case("P ∧ Q ⇔ Q ∧ P")]
#[case("(a ◁ f)(x) = f(x)")]
#[case("card(a × s) = card(a) ∗ card(s)")]
#[case("0 = n ∗ (0 ÷ n)")]
fn a_rewrite_that_loses_definedness_is_caught(#[case] text: &str) {
    assert!(try_rewrite(&read(text)).is_err());
}

/// `EBRUST_BLESS=1` writes the page.
#[test]
fn the_manual_lists_the_table() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/reference/laws.md");
    let page = std::fs::read_to_string(path).unwrap();
    let mut expected = page[..page.find("\n## ").unwrap()].to_owned();
    expected += "\n## Variables\n\n| Names | Are members of |\n|---|---|\n";
    for (names, values) in VARIABLES {
        let values = if values == "⊤" { "the predicates".into() } else { format!("`{values}`") };
        expected += &format!("| `{names}` | {values} |\n");
    }
    for section in laws::TABLE.split("# ").skip(1) {
        let (heading, rows) = section.split_once('\n').unwrap();
        expected += &format!("\n## {heading}\n\n```text\n{}\n```\n", rows.trim_end());
    }
    if std::env::var_os("EBRUST_BLESS").is_some() {
        return std::fs::write(path, expected).unwrap();
    }
    assert!(page == expected, "run this test with EBRUST_BLESS=1");
}
